//! Anyone's graph, handed to the writer of a format.

use std::hash::Hash;
use std::io::{self, Write};

use petgraph::visit::EdgeRef;

use super::graph::Graph;
use super::lines::Arcs;
use super::{Format, buffered, dimacs, dot, geojson, graphml, invalid, metis, tables};
use crate::graph::network::{Network, WeightedEdge};
use crate::io::{Labels, PointSet};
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
    write_checked(&mut out, format, points, graph, || {
        Ok(Graph::new(points, Network::read(graph, |edge| edge.weight().length())?.edges))
    })
}

/// Like [`write_graph`], with the edges as they are: in the graph's own order, each from its source,
/// and directed if the graph is. Only METIS loses the directions.
///
/// # Errors
/// Those of [`write_graph`].
pub fn write_network<G>(
    mut out: impl Write,
    format: Format,
    points: &PointSet,
    graph: G,
) -> io::Result<()>
where
    G: GraphView<NodeId: Eq + Hash, EdgeWeight: Weight>,
{
    write_checked(&mut out, format, points, graph, || {
        let Network { edges, directed, .. } =
            Network::read_in_order(graph, |edge| edge.weight().length())?;
        Ok(Graph { points, edges, directed, ids: None })
    })
}

/// Writes `edges` in their order, in any format but SVG, with their `ids` where it can hold them.
/// The edges join points of the set, and have valid lengths.
pub(crate) fn write_edges(
    out: &mut dyn Write,
    format: Format,
    points: &PointSet,
    edges: Vec<WeightedEdge>,
    directed: bool,
    ids: Option<&Labels>,
) -> io::Result<()> {
    format.check_points(&points.geometry)?;
    points.check_count(points.geometry.len()).map_err(invalid)?;
    write(out, format, &Graph { points, edges, directed, ids })
}

/// A picture needs no `lists`.
fn write_checked<'a>(
    out: &mut dyn Write,
    format: Format,
    points: &PointSet,
    graph: impl GraphView<NodeId: Eq + Hash>,
    lists: impl FnOnce() -> crate::Result<Graph<'a>>,
) -> io::Result<()> {
    format.check_points(&points.geometry)?;
    if format == Format::Svg {
        let picture = points.picture(graph).map_err(invalid)?;
        return buffered(out, |out| write!(out, "{picture}"));
    }
    let lists = lists().map_err(invalid)?;
    points.check_count(graph.node_identifiers().count()).map_err(invalid)?;
    write(out, format, &lists)
}

fn write(out: &mut dyn Write, format: Format, graph: &Graph) -> io::Result<()> {
    buffered(out, |out| match format {
        Format::GeoJson => geojson::write(out, graph, Arcs::Ends),
        Format::GraphMl => graphml::write(out, graph),
        Format::Dot => dot::write(out, graph),
        Format::Dimacs => dimacs::arcs(out, graph),
        Format::DimacsCoordinates => dimacs::coordinates(out, graph),
        Format::Metis => metis::write(out, graph),
        Format::Csv | Format::Svg => tables::edges(out, graph),
    })
}
