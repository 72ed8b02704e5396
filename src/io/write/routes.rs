//! Routes between points: their lengths as CSV, and their paths as GeoJSON.

use std::io::{self, Write};

use super::geojson::{self, Collection};
use super::lines::{Arcs, line};
use super::tables::{edge_header, edge_row};
use super::{Format, buffered, invalid, json};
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
    Format::GeoJson.check_points(&points.geometry)?;
    let position = |&point: &u32| points.coordinates(point as usize).collect();
    buffered(&mut out, |out| {
        let mut features = Collection::open(out, points, false)?;
        for route in routes {
            check(points, &route)?;
            let mut positions: Vec<Vec<f64>> = route.path.iter().map(position).collect();
            // A line needs two positions, even if it stays in one place.
            if positions.len() == 1 {
                positions.extend_from_within(..);
            }
            let is_globe = points.geometry.is_globe();
            let path = (!positions.is_empty()).then(|| line(is_globe, positions, Arcs::Followed));
            features.add(path, |out| {
                write!(out, r#""source":{},"target":{},"length":"#, route.source, route.target)?;
                json(out, &route.length, r#","edges":"#)?;
                json(out, &route.edges, "")?;
                geojson::labels(out, points, "source_", route.source)?;
                geojson::labels(out, points, "target_", route.target)
            })?;
        }
        features.close()
    })
}
