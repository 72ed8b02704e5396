//! Trips from the points of one file to those of another: their lengths as CSV, and their paths as GeoJSON.

use std::io::{self, Write};

use super::graph::Graph;
use super::lines::{Arcs, line};
use super::tables::{csv_labels, text_cell};
use super::{buffered, float, geojson, json};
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
    let [system, sources, targets] =
        [system, points[0], points[1]].map(|it| Graph::new(it, Vec::new()));
    buffered(out, |out| {
        geojson::open(out, &system)?;
        for (number, ([source, target], trip)) in
            trips.filter_map(|it| Some((it.ends, it.trip?))).enumerate()
        {
            writeln!(out, "{}", if number == 0 { "" } else { "," })?;
            let wrapped = |x: f64| if system.is_globe() { written_longitude(x) } else { x };
            let positions = trip.places.iter().map(|&[x, y]| vec![wrapped(x), y]).collect();
            geojson::begin(out, &line(system.is_globe(), positions, Arcs::Followed))?;
            write!(out, r#""source":{source},"target":{target},"length":"#)?;
            float(out, trip.length, r#","passages":"#)?;
            json(out, &trip.passages, "")?;
            geojson::labels(out, &sources, PREFIXES[0], source as u32)?;
            geojson::labels(out, &targets, PREFIXES[1], target as u32)?;
            write!(out, "}}}}")?;
        }
        writeln!(out, "\n]}}")
    })
}
