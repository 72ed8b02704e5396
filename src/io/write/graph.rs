//! Anyone's graph as plain lists, handed to the writer of a format.

use std::hash::Hash;
use std::io::{self, Write};

use petgraph::visit::EdgeRef;

use super::{
    Format, Out, axis_names, buffered, dimacs, dot, geojson, graphml, json, metis, tables,
};
use crate::io::{Geometry, PointSet};
use crate::network::{Edge, Network};
use crate::{GraphView, Weight};

/// Writes a graph on `points`, with their coordinates, ids and names as far as `format` holds them.
///
/// The graph's nodes, in its own order, are the points. Edges are written as undirected, by their
/// lower end and then their higher. It takes O(n + m log m) time.
///
/// # Errors
/// Any error of `out`. `InvalidInput`, around an [`Error`](crate::Error) and before anything is
/// written, if the numbers of nodes, points and labels differ, a coordinate or length is not
/// valid, or [`Format::check`] fails.
///
/// ```
/// use geospanner::io::{Format, PointSet, write_graph};
///
/// let points = [[0.0, 0.0], [3.0, 4.0]];
/// let graph = geospanner::spanner(&points, 1.5)?;
/// let mut set = PointSet::from(&points[..]);
/// set.names = Some(["Home", "Work"].into_iter().collect());
///
/// let mut csv = Vec::new();
/// write_graph(&mut csv, Format::Csv, &set, &graph)?;
/// assert_eq!(csv, b"source,target,length,source_name,target_name\n0,1,5.0,\"Home\",\"Work\"\n");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn write_graph<G>(
    mut out: impl Write,
    format: Format,
    points: &PointSet,
    graph: G,
) -> io::Result<()>
where
    G: GraphView<NodeId: Eq + Hash, EdgeWeight: Weight>,
{
    let invalid = |error| io::Error::new(io::ErrorKind::InvalidInput, error);
    format.check(&points.geometry).and_then(|()| points.geometry.check()).map_err(invalid)?;
    if format == Format::Svg {
        let picture = points.picture(graph).map_err(invalid)?;
        return buffered(&mut out, |out| write!(out, "{picture}"));
    }
    let network = Network::read(graph, |edge| edge.weight().length()).map_err(invalid)?;
    points.check_count(network.nodes.len()).map_err(invalid)?;
    Graph::new(points, network.edges).write(&mut out, format)
}

pub(super) struct Graph<'a> {
    pub points: &'a PointSet,
    /// Ascending, each from its lower end.
    pub edges: Vec<Edge>,
}

impl<'a> Graph<'a> {
    fn new(points: &'a PointSet, mut edges: Vec<Edge>) -> Self {
        for edge in &mut edges {
            (edge.from, edge.to) = (edge.from.min(edge.to), edge.from.max(edge.to));
        }
        // Edges mostly come by their lower end already, and sorting them all at once takes memory.
        if !edges.is_sorted_by_key(|edge| edge.from) {
            edges.sort_by_key(|edge| edge.from);
        }
        for edges in edges.chunk_by_mut(|a, b| a.from == b.from) {
            edges.sort_by_key(|edge| edge.to);
        }
        Graph { points, edges }
    }

    fn write(&self, out: &mut dyn Write, format: Format) -> io::Result<()> {
        buffered(out, |out| match format {
            Format::GeoJson => geojson::write(out, self),
            Format::GraphMl => graphml::write(out, self),
            Format::Dot => dot::write(out, self),
            Format::Dimacs => dimacs::arcs(out, self),
            Format::DimacsCoordinates => dimacs::coordinates(out, self),
            Format::Metis => metis::write(out, self),
            Format::Csv | Format::Svg => tables::edges(out, self),
        })
    }

    pub fn len(&self) -> usize {
        self.points.geometry.len()
    }

    pub fn is_globe(&self) -> bool {
        matches!(self.points.geometry, Geometry::Globe(_))
    }

    /// The names of the values that [`coordinates`](Self::coordinates) gives.
    pub fn axes(&self) -> Vec<String> {
        if self.is_globe() {
            return vec!["lon".to_owned(), "lat".to_owned()];
        }
        axis_names(self.points.geometry.dimension())
    }

    /// On the globe, the longitude from -180 to 180 and then the latitude.
    pub fn coordinates(&self, point: usize) -> impl Iterator<Item = f64> {
        let geometry = &self.points.geometry;
        (0..geometry.dimension()).map(move |axis| geometry.coordinate(point, axis))
    }

    /// The id and the name of a point under their keys, if it has them.
    pub fn labels(&self, point: usize) -> impl Iterator<Item = (&'static str, &str)> {
        self.points.labels().filter_map(move |(key, labels)| Some((key, labels.get(point)?)))
    }

    /// For formats without text: a comment for each point, counted from 1, with JSON strings.
    pub fn label_comments(&self, out: &mut Out, mark: char) -> io::Result<()> {
        for point in (0..self.len()).filter(|&point| self.labels(point).next().is_some()) {
            write!(out, "{mark} node {}", point + 1)?;
            for (key, text) in self.labels(point) {
                write!(out, " {key} ")?;
                json(out, text, "")?;
            }
            writeln!(out)?;
        }
        Ok(())
    }
}
