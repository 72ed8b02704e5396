//! Trips from the points of one file to those of another: their lengths as CSV, and their paths as GeoJSON.

use std::io::{self, Write};

use super::geojson::{self, Collection};
use super::lines::{Arcs, line};
use super::tables::{csv_labels, text_cell};
use super::{buffered, float, json};
use crate::io::PointSet;
use crate::io::geometry::written_longitude;
use crate::obstacles::Trip;

/// A source and a target by their numbers, and the way between them. One without places has only its length.
pub(crate) struct TripRecord {
    pub ends: [usize; 2],
    pub trip: Option<Trip<[f64; 2]>>,
}

const PREFIXES: [&str; 2] = ["source_", "target_"];

/// Writes `source,target,length`, and then the ids and names of the source and of the target.
pub(crate) fn write_trip_lengths(
    out: &mut dyn Write,
    points: [&PointSet; 2],
    trips: impl Iterator<Item = TripRecord>,
) -> io::Result<()> {
    let labels = points.map(csv_labels);
    buffered(out, |out| {
        write!(out, "source,target,length")?;
        for (prefix, labels) in PREFIXES.iter().zip(&labels) {
            labels.iter().try_for_each(|(key, _)| write!(out, ",{prefix}{key}"))?;
        }
        for TripRecord { ends, trip } in trips {
            out.write_all(b"\n")?;
            ends.iter().try_for_each(|end| json(out, end, ","))?;
            trip.map_or(Ok(()), |trip| float(out, trip.length, ""))?;
            for (end, labels) in ends.into_iter().zip(&labels) {
                labels.iter().try_for_each(|(_, labels)| text_cell(out, labels, end))?;
            }
        }
        writeln!(out)
    })
}

/// Writes a line for each trip that has a way, in the coordinate system of `system`.
pub(crate) fn write_trip_lines(
    out: &mut dyn Write,
    system: &PointSet,
    points: [&PointSet; 2],
    trips: impl Iterator<Item = TripRecord>,
) -> io::Result<()> {
    let is_globe = system.geometry.is_globe();
    let position = |&[x, y]: &[f64; 2]| vec![if is_globe { written_longitude(x) } else { x }, y];
    buffered(out, |out| {
        let mut features = Collection::open(out, system, false)?;
        for TripRecord { ends: [source, target], trip } in trips {
            let Some(trip) = trip else { continue };
            let path = line(is_globe, trip.places.iter().map(position).collect(), Arcs::Followed);
            features.add(Some(path), |out| {
                write!(out, r#""source":{source},"target":{target},"length":"#)?;
                float(out, trip.length, r#","passages":"#)?;
                json(out, &trip.passages, "")?;
                geojson::labels(out, points[0], PREFIXES[0], source as u32)?;
                geojson::labels(out, points[1], PREFIXES[1], target as u32)
            })?;
        }
        features.close()
    })
}
