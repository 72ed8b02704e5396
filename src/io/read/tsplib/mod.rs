//! TSPLIB files (G. Reinelt, ORSA Journal on Computing 3(4), 1991).

mod header;
mod matrix;

use self::header::{Header, Keyword, content_lines, number};
use crate::io::PointSet;
use crate::io::Reader;
use crate::io::error::{Result, Setting, Warning};
use crate::io::geometry::Geometry;
use crate::io::labels::Labels;
use crate::io::read::text::{Line, Text};

/// Lines in which a file must show that it is TSPLIB. Only comments make a header long.
const HEADER_LINES: usize = 1000;

pub(super) fn is_tsplib(text: &Text) -> bool {
    text.lines(0).take(HEADER_LINES).filter_map(Keyword::of).any(|entry| {
        matches!(
            &*entry.key,
            "NODE_COORD_SECTION" | "EDGE_WEIGHT_SECTION" | "EDGE_WEIGHT_TYPE" | "TOUR_SECTION"
        )
    })
}

/// What the coordinates stand for.
#[derive(Clone, Copy, PartialEq)]
enum Units {
    Flat,
    /// Latitude and longitude in degrees.
    Degrees,
    /// Latitude and longitude as `degrees.minutes`.
    Minutes,
}

/// The units and, if the file states it, the number of coordinates.
fn units(
    text: &Text,
    header: &Header,
    reader: &Reader,
    warnings: &mut Vec<Warning>,
) -> Result<(Units, Option<usize>)> {
    let unstated = if reader.geo { (Units::Degrees, Some(2)) } else { (Units::Flat, None) };
    let Some(entry) = &header.weight_type else { return Ok(unstated) };
    let name = entry.value.to_ascii_uppercase();
    let place = text.locate(entry.start);
    let stated = [("_2D", 2), ("_3D", 3)].into_iter().find(|(end, _)| name.ends_with(end));
    match &*name {
        "GEO" | "GEOM" if !reader.is_globe(true) => return Ok((Units::Flat, Some(2))),
        "GEO" => return Ok((Units::Minutes, Some(2))),
        "GEOM" => return Ok((Units::Degrees, Some(2))),
        "EXPLICIT" if header.coordinates.is_none() => {
            let message = "expected an EDGE_WEIGHT_SECTION, but the file has none";
            return Err(place.invalid(message));
        }
        "EUC_2D" | "EUC_3D" | "CEIL_2D" | "ATT" => {}
        _ => warnings.push(place.warning(format!(
            "distances will be measured between the coordinates, not as {name:?}"
        ))),
    }
    Ok((unstated.0, unstated.1.or(stated.map(|(_, dimension)| dimension))))
}

pub(super) fn read(text: &Text, reader: &Reader) -> Result<PointSet> {
    reader.refuse_columns(text, "a TSPLIB file")?;
    let header = Header::read(text)?;
    let mut warnings = text.warnings();
    let is_explicit =
        header.weight_type.as_ref().is_none_or(|e| e.value.eq_ignore_ascii_case("EXPLICIT"));
    if let Some(start) = header.weights.filter(|_| is_explicit) {
        if reader.geo {
            let message = "the globe needs coordinates, but this file has a matrix of distances";
            return Err(text.whole().unsupported(message).with_hint(Setting::Geo));
        }
        return matrix::read(text, &header, start, reader);
    }
    let stated_count = header.stated_count(text)?;
    let (units, dimension) = units(text, &header, reader, &mut warnings)?;
    let Some(start) = header.coordinates else {
        let message = "expected a NODE_COORD_SECTION, but the file has none";
        return Err(text.whole().invalid(message));
    };
    let mut nodes =
        content_lines(text, start).take_while(|&line| Keyword::of(line).is_none()).peekable();
    let shown = nodes.peek().map(|line| line.text.split_whitespace().count() - 1);
    let dimension = dimension.or(shown).unwrap_or(2).clamp(2, 3);

    let mut geometry = Geometry::empty(dimension, units != Units::Flat);
    let mut ids = Labels::default();
    let mut point = vec![0.0; dimension];
    for line in nodes {
        ids.push(read_node(text, line, &mut point)?);
        if units == Units::Minutes {
            point.iter_mut().for_each(|angle| *angle = degrees(*angle));
        }
        geometry.push(&point, |axis| text.locate(line.start).cell(axis + 1))?;
    }
    if let (Some(entry), Some(count)) = (&header.dimension, stated_count)
        && count != geometry.len()
    {
        let message =
            format!("expected {count} points, as DIMENSION says, but found {}", geometry.len());
        return Err(text.locate(entry.start).invalid(message));
    }
    Ok(PointSet { ids: Some(ids), warnings, has_node_numbers: true, ..geometry.into() })
}

/// Fills `point` from a line of the coordinate section, and returns the node's number as written.
fn read_node<'a>(text: &Text, line: Line<'a>, point: &mut [f64]) -> Result<&'a str> {
    let expected = |column, what, found| text.locate(line.start).cell(column).expected(what, found);
    let mut cells = line.text.split_whitespace();
    let id = cells.next().unwrap_or("");
    if !id.bytes().all(|byte| byte.is_ascii_digit()) {
        return Err(expected(0, "a node's number", id));
    }
    for (axis, value) in point.iter_mut().enumerate() {
        let cell = cells.next().unwrap_or("");
        *value = number(cell).ok_or_else(|| expected(axis + 1, "a coordinate", cell))?;
    }
    match cells.next() {
        Some(extra) => Err(expected(point.len() + 1, "the end of the line", extra)),
        None => Ok(id),
    }
}

/// In `degrees.minutes`, 12.30 is twelve and a half degrees.
fn degrees(angle: f64) -> f64 {
    angle.trunc() + angle.fract() * 100.0 / 60.0
}
