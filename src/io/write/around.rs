//! Graphs around obstacles, whose nodes are points and then corners.

use std::io::{self, Write};

use petgraph::graph::UnGraph;

use super::dispatch::write_graph;
use super::graph::Graph;
use super::lines::Arcs;
use super::tables::point_rows;
use super::{Format, buffered, float, geojson, invalid};
use crate::Surface;
use crate::graph::network::Network;
use crate::io::{Geometry, Labels, PointSet};
use crate::obstacles::{Obstacles, Place, Waypoint};

/// Writes a spanner around `obstacles` as [`write_graph`] does, with the ids, names and coordinate
/// system of the `points` that it was built on. A picture shows the obstacles. On the globe, the lines of
/// GeoJSON follow their great circles to within 10 m, so that no map draws them over land.
///
/// # Errors
/// Those of [`write_graph`].
pub fn write_around<P: Place>(
    mut out: impl Write,
    format: Format,
    points: &PointSet,
    graph: &UnGraph<Waypoint<P>, f64>,
    obstacles: &Obstacles<P>,
) -> io::Result<()> {
    let nodes = waypoints(points, graph).map_err(invalid)?;
    match format {
        Format::Svg => {
            let given = graph.node_indices().take(points.geometry.len());
            let picture = nodes.picture(graph).map_err(invalid)?.obstacles(obstacles).points(given);
            buffered(&mut out, |out| write!(out, "{picture}"))
        }
        Format::GeoJson => {
            let edges = Network::read(graph, |edge| *edge.weight()).map_err(invalid)?.edges;
            buffered(&mut out, |out| {
                geojson::write(out, &Graph::new(&nodes, edges), Arcs::Followed)
            })
        }
        _ => write_graph(out, format, &nodes, graph),
    }
}

/// Writes the nodes of a spanner around obstacles as CSV: `x,y` or `lon,lat`, a `kind` that is `point` or
/// `corner`, and then the `id` and `name` if the `points` that it was built on have them.
///
/// # Errors
/// Any error of `out`, or `InvalidInput` if the graph is not on as many points.
pub fn write_waypoints<P: Place>(
    mut out: impl Write,
    points: &PointSet,
    graph: &UnGraph<Waypoint<P>, f64>,
) -> io::Result<()> {
    let nodes = waypoints(points, graph).map_err(invalid)?;
    point_rows(&mut out, &nodes, &format!("{},kind", nodes.axes().join(",")), |out, node| {
        nodes.coordinates(node).try_for_each(|value| float(out, value, ","))?;
        let is_point = matches!(graph.raw_nodes()[node].weight, Waypoint::Point(_));
        write!(out, "{}", if is_point { "point" } else { "corner" })
    })
}

/// All nodes as points. Where there are ids, that of a corner is `corner` and its number as a node.
pub(crate) fn waypoints<P: Place>(
    points: &PointSet,
    graph: &UnGraph<Waypoint<P>, f64>,
) -> crate::Result<PointSet> {
    let given = graph.node_weights().take_while(|node| matches!(node, Waypoint::Point(_))).count();
    points.check_count(given)?;
    let places: Vec<_> = graph.node_weights().map(|node| node.place().to_map()).collect();
    let surface = if points.geometry.is_globe() { Surface::Globe } else { P::MAP };
    let geometry = Geometry::on_map(surface, &places);
    geometry.check()?;
    let extended = |labels: &Option<Labels>, label: fn(usize) -> String| {
        let own = labels.as_ref()?.iter().map(str::to_owned);
        Some(own.chain((given..graph.node_count()).map(label)).collect())
    };
    let ids = extended(&points.ids, |node| format!("corner{node}"));
    Ok(PointSet {
        ids,
        names: extended(&points.names, |_| String::new()),
        crs: points.crs.clone(),
        ..geometry.into()
    })
}
