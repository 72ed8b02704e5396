//! Routes between points: their lengths as CSV, and their paths as GeoJSON.

use std::io::{self, Write};

use super::graph::Graph;
use super::lines::{Arcs, line};
use super::tables::{edge_header, edge_row};
use super::{Format, buffered, geojson, invalid, json};
use crate::Error;
use crate::io::PointSet;

/// A route between two points, all by their numbers.
#[derive(Debug, Clone, PartialEq)]
pub struct RouteRecord {
    /// Where it starts.
    pub source: u32,
    /// Where it ends.
    pub target: u32,
    /// It is `None` if there is no path.
    pub length: Option<f64>,
    /// The points that its line runs through.
    pub path: Vec<u32>,
    /// The edges that it takes.
    pub edges: Vec<usize>,
}

fn check(points: &PointSet, route: &RouteRecord) -> io::Result<()> {
    let mut named = [route.source, route.target].into_iter().chain(route.path.iter().copied());
    let unknown = named.find(|&point| point as usize >= points.geometry.len());
    unknown.map_or(Ok(()), |point| Err(invalid(Error::UnknownIndex { index: point as usize })))
}

/// Writes CSV `source,target,length`, and then the ids and names of the ends if the points have them. The
/// length is empty where there is no path.
///
/// # Errors
/// Any error of `out`, or `InvalidInput` at a route that names no point.
pub fn write_lengths(
    mut out: impl Write,
    points: &PointSet,
    routes: impl IntoIterator<Item = RouteRecord>,
) -> io::Result<()> {
    buffered(&mut out, |out| {
        let labels = edge_header(out, points)?;
        writeln!(out)?;
        routes.into_iter().try_for_each(|route| {
            check(points, &route)?;
            edge_row(out, &labels, [route.source, route.target], route.length)?;
            out.write_all(b"\n")
        })
    })
}

/// Writes GeoJSON with a line for each route, which has the properties `source`, `target`, `length` and
/// `edges`. The geometry and the length are null where there is no path.
///
/// # Errors
/// Any error of `out`, or `InvalidInput` if GeoJSON cannot hold the points or a route names no point.
pub fn write_routes(
    mut out: impl Write,
    points: &PointSet,
    routes: impl IntoIterator<Item = RouteRecord>,
) -> io::Result<()> {
    Format::GeoJson
        .check(&points.geometry)
        .and_then(|()| points.geometry.check())
        .map_err(invalid)?;
    let graph = Graph::new(points, Vec::new());
    buffered(&mut out, |out| {
        geojson::open(out, &graph)?;
        for (number, route) in routes.into_iter().enumerate() {
            check(points, &route)?;
            // A line needs two positions, even if it stays in one place.
            let stops =
                route.path.iter().chain(route.path.first().filter(|_| route.path.len() == 1));
            let positions: Vec<_> =
                stops.map(|&point| graph.coordinates(point as usize).collect::<Vec<_>>()).collect();
            writeln!(out, "{}", if number == 0 { "" } else { "," })?;
            geojson::begin(
                out,
                &(!positions.is_empty()).then(|| line(graph.is_globe(), positions, Arcs::Followed)),
            )?;
            write!(out, r#""source":{},"target":{},"length":"#, route.source, route.target)?;
            json(out, &route.length, r#","edges":"#)?;
            json(out, &route.edges, "")?;
            geojson::labels(out, &graph, "source_", route.source)?;
            geojson::labels(out, &graph, "target_", route.target)?;
            write!(out, "}}}}")?;
        }
        writeln!(out, "\n]}}")
    })
}
