//! The assertion for tests, and how its failure is told to a person.

use petgraph::visit::{EdgeRef, IntoNodeReferences};

use super::{Stretch, WorstPair, measure_network};
use crate::control::Control;
use crate::geometry::{Cloud, Id, precompiled};
use crate::graph::network::{self, Network, WeightedEdge};
use crate::{Error, GraphView, LatLon, Point, Result, Surface, Weight};

/// Nodes of a path that a failure message lists at each end.
const SHOWN: usize = 8;

/// The relative error of a length that was computed in `f32`: a few roundings.
const SINGLE_PRECISION: f64 = 2.0 * f32::EPSILON as f64;

/// Panics unless the [`stretch`](super::stretch()) of the graph is at most `t·(1 + 1e-9)`. It is meant for
/// tests.
///
/// # Panics
/// If the stretch is greater, with the worst pair, its path and what would mend it. The message says so if
/// the only cause is the directions of the edges, or weights that were rounded to `f32`. Also if `t` is NaN,
/// infinite or not positive, if the stretch cannot be measured, or if the weights
/// [cannot be lengths](Stretch::check_lengths).
///
/// # Example
/// ```
/// let points: Vec<[f64; 2]> = geospanner::Shape::Circle.generate(500, 1);
/// geospanner::assert_stretch(&geospanner::spanner(&points, 1.2)?, 1.2);
/// # Ok::<(), geospanner::Error>(())
/// ```
#[track_caller]
pub fn assert_stretch<G, const D: usize>(graph: G, t: f64)
where
    G: GraphView + IntoNodeReferences,
    G::NodeWeight: Point<D>,
    G::EdgeWeight: Weight,
{
    assert_at(graph, t, network::stored_positions(graph), |edge| edge.weight().length());
}

/// Like [`assert_stretch`], where `position` gives the point of each node and `cost` the length of each edge.
///
/// # Panics
/// As [`assert_stretch`] does.
///
/// # Example
/// ```
/// use geospanner::petgraph::graph::UnGraph;
///
/// let stops = [(0.0, 0.0), (3.0, 0.0), (3.0, 4.0)];
/// let line = UnGraph::<(), u8>::from_edges([(0, 1, 3), (1, 2, 4)]);
/// geospanner::assert_stretch_with(&line, 1.4, |node| stops[node.index()], |edge| (*edge.weight()).into());
/// ```
#[track_caller]
pub fn assert_stretch_with<G: GraphView, P: Point<D>, const D: usize>(
    graph: G,
    t: f64,
    position: impl FnMut(G::NodeId) -> P,
    cost: impl FnMut(G::EdgeRef) -> f64,
) {
    assert_at(graph, t, network::positions(graph, position), cost);
}

#[track_caller]
fn assert_at<G: GraphView, const D: usize>(
    graph: G,
    t: f64,
    cloud: Result<Cloud<D>>,
    cost: impl FnMut(G::EdgeRef) -> f64,
) {
    let found = cloud.and_then(|ref cloud| {
        let (_, network) = Network::read(graph, cost)?.numbered()?;
        let indices = &network::node_indices(graph);
        precompiled!(complaint(cloud, network: Network<Id>, indices: &[usize], t: f64) -> Result<Option<String>>)
    });
    match found {
        Ok(None) => {}
        Ok(Some(complaint)) => panic!("{complaint}"),
        Err(error) => panic!("the stretch cannot be checked: {error}"),
    }
}

/// Why the stretch is above `t` and what would mend it, unless it holds. Nodes are called by their `indices`.
fn complaint<const D: usize>(
    cloud: &Cloud<D>,
    network: Network<Id>,
    indices: &[usize],
    t: f64,
) -> Result<Option<String>> {
    if !(t > 0.0 && t.is_finite()) {
        let expected = "finite and above 0";
        return Err(Error::InvalidParameter { name: "the stretch t", value: t, expected });
    }
    let measured = measure_network(cloud, &network, &Control::default())?;
    measured.check_lengths()?;
    if measured.holds(t) {
        return Ok(None);
    }
    let Stretch { value, worst, .. } = measured;
    let headline = format!("the stretch is {value}, above the allowed {t}");
    let Some(WorstPair { from, to, distance, length, path }) = worst else {
        return Ok(Some(headline));
    };
    let [start, end] =
        [from, to].map(|node| format!("node {} at {}", indices[node as usize], place(cloud, node)));
    let route = match &path[..] {
        [] if network.directed => "none along the directions of the edges".to_owned(),
        [] => "none: the graph is disconnected".to_owned(),
        path => format!("{length}, by {}", steps(path, indices)),
    };
    let advice = match side_cause(cloud, network, t) {
        Some(cause) => format!("the only cause: {cause}"),
        None => format!(
            "to mend it:    give this pair an edge, or a path no longer than {}",
            t * distance
        ),
    };
    Ok(Some(format!(
        "{headline}\n  worst pair:    {start} to {end}\n  distance:      {distance}\n  \
         shortest path: {route}\n  {advice}"
    )))
}

/// The cause of a failure that lies in how the graph is stored, and not in which edges it has.
fn side_cause<const D: usize>(
    cloud: &Cloud<D>,
    mut network: Network<Id>,
    t: f64,
) -> Option<String> {
    const DIRECTIONS: &str =
        "the edges are directed; use an undirected graph, or add the ways back";
    const ROUNDING: &str =
        "the weights were rounded to f32; store f64, or allow a little more stretch";
    let holds = |network: &Network<Id>| {
        measure_network(cloud, network, &Control::default()).is_ok_and(|it| it.holds(t))
    };
    let directed = std::mem::take(&mut network.directed);
    if directed && holds(&network) {
        return Some(DIRECTIONS.to_owned());
    }
    if !undo_rounding(cloud, &mut network.edges) || !holds(&network) {
        return None;
    }
    network.directed = directed;
    let needs_both = directed && !holds(&network);
    Some(if needs_both { format!("{DIRECTIONS}; and {ROUNDING}") } else { ROUNDING.to_owned() })
}

/// Gives the true distance to each edge that has it in `f32`, and tells whether that shortened any.
fn undo_rounding<const D: usize>(cloud: &Cloud<D>, edges: &mut [WeightedEdge]) -> bool {
    let mut is_shorter = false;
    for WeightedEdge { from, to, weight } in edges {
        let distance = cloud.distance(*from, *to);
        let is_single = f64::from(*weight as f32) == *weight;
        if is_single && distance < *weight && *weight <= distance * (1.0 + SINGLE_PRECISION) {
            *weight = distance;
            is_shorter = true;
        }
    }
    is_shorter
}

/// The nodes of a path, without the middle of a long one.
fn steps(path: &[Id], indices: &[usize]) -> String {
    let mut steps: Vec<_> = path.iter().map(|&node| indices[node as usize].to_string()).collect();
    if steps.len() > 2 * SHOWN + 1 {
        steps[SHOWN] = format!("({} more)", steps.len() - 2 * SHOWN);
        steps.drain(SHOWN + 1..steps.len() - SHOWN);
    }
    steps.join(" -> ")
}

/// A point in the terms that its owner knows it by.
fn place<const D: usize>(cloud: &Cloud<D>, node: Id) -> String {
    match (cloud.surface, &cloud.points[node as usize][..]) {
        (Surface::Globe, &[x, y, z]) => {
            let LatLon { lat, lon } = LatLon::of_position([x, y, z]);
            format!("latitude {lat:.6}, longitude {lon:.6}")
        }
        (_, position) => format!("{position:?}"),
    }
}
