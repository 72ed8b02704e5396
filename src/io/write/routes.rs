//! The routes of a router and the trips of a navigator: their lengths as CSV, and their paths as GeoJSON.

use std::io::{self, Write};

use super::geojson::{self, Collection};
use super::lines::{Arcs, line};
use super::tables::{edge_header, edge_row, text_cell};
use super::{Format, buffered, json};
use crate::io::PointSet;

/// A route from a point of one set to a point of another, both by their numbers.
pub(crate) struct RouteRecord {
    pub ends: [u32; 2],
    /// It is `None` if there is no path.
    pub length: Option<f64>,
    /// The coordinates of one position after another, if its path was asked for.
    pub line: Vec<f64>,
    pub via: Via,
}

/// What a route passes.
pub(crate) enum Via {
    Edges(Vec<usize>),
    Passages(Vec<String>),
}

impl RouteRecord {
    /// In place of the closest source of a target that none reaches.
    pub const NO_SOURCE: u32 = u32::MAX;

    /// The route to a target from its closest source.
    pub fn from_closest(target: usize, found: Option<(usize, f64)>) -> Self {
        let source = found.map_or(Self::NO_SOURCE as usize, |it| it.0);
        Self::without_path([source, target], found.map(|it| it.1))
    }

    pub fn without_path(ends: [usize; 2], length: Option<f64>) -> Self {
        let ends = ends.map(|end| end as u32);
        RouteRecord { ends, length, line: Vec::new(), via: Via::Edges(Vec::new()) }
    }

    /// Writes CSV `source,target,length`, and then the ids and names of the ends. The length is empty where
    /// there is no path, and so is a source that there is not.
    pub fn write_lengths(
        out: &mut dyn Write,
        points: [&PointSet; 2],
        routes: &mut dyn Iterator<Item = RouteRecord>,
    ) -> io::Result<()> {
        buffered(out, |out| {
            let labels = edge_header(out, points)?;
            writeln!(out)?;
            for route in routes {
                if let [Self::NO_SOURCE, target] = route.ends {
                    write!(out, ",{target},")?;
                    labels.iter().try_for_each(|&(labels, end)| match end {
                        0 => out.write_all(b","),
                        _ => text_cell(out, labels, target as usize),
                    })?;
                } else {
                    edge_row(out, &labels, route.ends, route.length)?;
                }
                out.write_all(b"\n")?;
            }
            Ok(())
        })
    }

    /// Writes GeoJSON with a line for each route, on the surface and in the system of `map`. The geometry and
    /// the length are null where there is no path.
    pub fn write_lines(
        out: &mut dyn Write,
        map: &PointSet,
        points: [&PointSet; 2],
        routes: &mut dyn Iterator<Item = RouteRecord>,
    ) -> io::Result<()> {
        Format::GeoJson.check_points(&map.geometry)?;
        buffered(out, |out| {
            let mut features = Collection::open(out, map, false)?;
            for RouteRecord { ends: [source, target], length, line: mut stops, via } in routes {
                // A line needs two positions, even if it stays in one place.
                if stops.len() == map.geometry.dimension() {
                    stops.extend_from_within(..);
                }
                let path = (!stops.is_empty()).then(|| line(&map.geometry, &stops, Arcs::Followed));
                features.add(path, |out| {
                    out.write_all(br#""source":"#)?;
                    json(out, &Some(source).filter(|&it| it != Self::NO_SOURCE), ",")?;
                    write!(out, r#""target":{target},"length":"#)?;
                    match &via {
                        Via::Edges(edges) => {
                            json(out, &length, r#","edges":"#).and(json(out, edges, ""))
                        }
                        Via::Passages(names) => {
                            json(out, &length, r#","passages":"#).and(json(out, names, ""))
                        }
                    }?;
                    geojson::labels(out, points[0], "source_", source)?;
                    geojson::labels(out, points[1], "target_", target)
                })?;
            }
            features.close()
        })
    }
}
