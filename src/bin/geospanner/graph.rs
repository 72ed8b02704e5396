//! The one type of graph that the commands pass around, whatever the type of its points.

use geospanner::io::{Edge, Geometry};
use geospanner::metric::{DistanceMatrix, Metric};
use geospanner::petgraph::graph::{EdgeReference, UnGraph};
use geospanner::petgraph::{self, EdgeType, Undirected};
use geospanner::{Point, distance};

use crate::failure::Result;
use crate::output::tell;
use crate::task::{Task, dispatch};

/// How far a given length may be from the distance, relatively, before a warning. Lengths printed
/// with six digits pass.
const LENGTH_TOLERANCE: f64 = 1e-5;

/// Node `i` is point `i`.
pub type Graph<Ty = Undirected> = petgraph::Graph<(), f64, Ty>;

pub fn without_points<P>(graph: UnGraph<P, f64>) -> Graph {
    graph.map_owned(|_, _| (), |_, length| length)
}

/// The graph of an edge file, with one length for each edge.
fn with_lengths<Ty: EdgeType>(
    points: usize,
    edges: &[Edge],
    lengths: impl Iterator<Item = f64>,
) -> Graph<Ty> {
    let mut graph = Graph::with_capacity(points, edges.len());
    for _ in 0..points {
        graph.add_node(());
    }
    for (edge, length) in edges.iter().zip(lengths) {
        graph.add_edge(edge.source.into(), edge.target.into(), length);
    }
    graph
}

/// For work in which lengths play no part.
pub fn unweighted(geometry: &Geometry, edges: Vec<Edge>) -> Graph {
    with_lengths(geometry.len(), &edges, std::iter::repeat(1.0))
}

/// An edge without a length gets the distance between its ends.
pub fn weighted<Ty: EdgeType>(geometry: &Geometry, edges: Vec<Edge>) -> Result<Graph<Ty>> {
    let ends = edges.iter().map(|edge| [edge.source as usize, edge.target as usize]);
    let distances = distances(geometry, &Vec::from_iter(ends))?;
    warn_of_odd_lengths(&edges, &distances);
    let lengths = edges.iter().zip(distances).map(|(edge, direct)| edge.length.unwrap_or(direct));
    Ok(with_lengths(geometry.len(), &edges, lengths))
}

/// The distance between the two points of each pair.
pub fn distances(geometry: &Geometry, pairs: &[[usize; 2]]) -> Result<Vec<f64>> {
    dispatch(geometry, Distances(pairs))
}

struct Distances<'a>(&'a [[usize; 2]]);

impl Task for Distances<'_> {
    type Output = Vec<f64>;

    fn run<P: Point<D> + Copy, const D: usize>(self, points: &[P]) -> Result<Vec<f64>> {
        Ok(self.0.iter().map(|&[a, b]| distance(&points[a], &points[b])).collect())
    }

    fn run_matrix(self, matrix: &DistanceMatrix) -> Result<Vec<f64>> {
        Ok(self.0.iter().map(|[a, b]| matrix.distance(a, b)).collect())
    }
}

/// Lengths that are not the distances are allowed, but more often mean that the two files do not
/// belong together, or that `--geo` is missing.
fn warn_of_odd_lengths(edges: &[Edge], distances: &[f64]) {
    let mut odd = edges.iter().zip(distances).filter_map(|(edge, &direct)| {
        let length = edge.length?;
        ((length - direct).abs() > LENGTH_TOLERANCE * direct).then_some((edge, length, direct))
    });
    if let Some((Edge { source, target, .. }, length, direct)) = odd.next() {
        let given =
            edges.iter().zip(distances).filter_map(|(edge, direct)| Some([edge.length?, *direct]));
        let [lengths, directs] =
            given.fold([0.0; 2], |sums, own| [sums[0] + own[0], sums[1] + own[1]]);
        let advice = match lengths / directs {
            ratio if (0.5..2.0).contains(&ratio) || !ratio.is_finite() => String::new(),
            ratio => format!(
                "; they add up to {ratio:.3} times the distances, and --length-scale changes their unit"
            ),
        };
        tell(format_args!(
            "warning: the edge {source},{target} has length {length:?}, but its ends are {direct:?} apart \
             ({} of {} edges differ); the file's lengths are used, unless you pass --ignore-lengths{advice}",
            1 + odd.count(),
            edges.len()
        ));
    }
}

pub fn length(edge: EdgeReference<f64>) -> f64 {
    *edge.weight()
}
