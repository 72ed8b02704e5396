//! TSPLIB files (G. Reinelt, ORSA Journal on Computing 3(4), 1991).

mod matrix;

use crate::io::error::{ReadErrorKind, Result, Warning};
use crate::io::geometry::Geometry;
use crate::io::labels::Labels;
use crate::io::number::DecimalMark;
use crate::io::points::PointSet;
use crate::io::reader::Reader;
use crate::io::text::{Line, Text};
use crate::limits;

/// Lines in which a file must show that it is TSPLIB. Only comments make a header long.
const HEADER_LINES: usize = 1000;

/// A line that starts with a word, as `KEY : value`, `KEY: value` or `KEY value`.
struct Entry<'a> {
    /// In upper case.
    key: String,
    value: &'a str,
    start: usize,
}

impl<'a> Entry<'a> {
    fn of(line: Line<'a>) -> Option<Self> {
        line.text.starts_with(|c: char| c.is_ascii_alphabetic()).then(|| {
            let (key, value) =
                line.text.split_once([':', '=', ' ', '\t']).unwrap_or((line.text, ""));
            let value = value.trim_start_matches([':', '=', ' ', '\t']);
            Entry { key: key.trim().to_ascii_uppercase(), value, start: line.start }
        })
    }

    /// Whether the numbers below belong to this entry.
    fn opens_section(&self) -> bool {
        self.key.ends_with("_SECTION")
    }
}

pub(super) fn is_tsplib(text: &Text) -> bool {
    text.lines(0).take(HEADER_LINES).filter_map(Entry::of).any(|entry| {
        matches!(
            &*entry.key,
            "NODE_COORD_SECTION" | "EDGE_WEIGHT_SECTION" | "EDGE_WEIGHT_TYPE" | "TOUR_SECTION"
        )
    })
}

/// The entries that matter, wherever they stand in the file.
#[derive(Default)]
struct Header<'a> {
    dimension: Option<Entry<'a>>,
    weight_type: Option<Entry<'a>>,
    /// Where the lines of the coordinate section start.
    coordinates: Option<usize>,
    weight_format: Option<Entry<'a>>,
    /// Where the lines of the matrix start.
    weights: Option<usize>,
}

impl<'a> Header<'a> {
    fn read(text: &'a Text) -> Result<Self> {
        let (mut header, mut in_section, mut ended) = (Header::default(), false, false);
        for line in content_lines(text, 0) {
            let unexpected = |what| Err(text.locate(line.start).expected(what, line.text));
            let Some(entry) = Entry::of(line) else {
                match (ended, in_section) {
                    (true, _) => return unexpected("nothing after EOF"),
                    (_, false) if header.coordinates.or(header.weights).is_some() => {
                        return unexpected("a keyword");
                    }
                    _ => continue,
                }
            };
            if in_section
                && !entry.opens_section()
                && entry.key != "EOF"
                && !line.text.contains(':')
            {
                return unexpected("a node's number, a distance, a section or EOF");
            }
            in_section = entry.opens_section();
            match &*entry.key {
                "DIMENSION" => header.dimension = Some(entry),
                "EDGE_WEIGHT_TYPE" => header.weight_type = Some(entry),
                "NODE_COORD_SECTION" if header.coordinates.is_some() => {
                    return unexpected("only one section of coordinates");
                }
                "NODE_COORD_SECTION" => header.coordinates = Some(line.end),
                "EDGE_WEIGHT_FORMAT" => header.weight_format = Some(entry),
                "EDGE_WEIGHT_SECTION" if header.weights.is_some() => {
                    return unexpected("only one section of distances");
                }
                "EDGE_WEIGHT_SECTION" if !entry.value.is_empty() => {
                    return unexpected("the distances to start on the next line");
                }
                "EDGE_WEIGHT_SECTION" => header.weights = Some(line.end),
                "EOF" => ended = true,
                _ => {}
            }
        }
        Ok(header)
    }

    /// The stated number of points. It is checked against the file, and never sizes an allocation.
    fn stated_count(&self, text: &Text) -> Result<Option<usize>> {
        let Some(entry) = &self.dimension else { return Ok(None) };
        let place = text.locate(entry.start);
        match entry.value.parse::<u128>() {
            Ok(count) if count <= limits::MAX_POINTS as u128 => Ok(Some(count as usize)),
            Ok(count) => {
                let message = format!(
                    "DIMENSION is {count}, more than the limit of {} points",
                    limits::MAX_POINTS
                );
                Err(place.error(ReadErrorKind::TooLarge, message))
            }
            Err(_) => Err(place.expected("a whole number of points", entry.value)),
        }
    }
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
    let (name, place) = (entry.value.to_ascii_uppercase(), text.locate(entry.start));
    let stated = [("_2D", 2), ("_3D", 3)].into_iter().find(|(end, _)| name.ends_with(end));
    match &*name {
        "GEO" => return Ok((Units::Minutes, Some(2))),
        "GEOM" => return Ok((Units::Degrees, Some(2))),
        "EXPLICIT" if header.coordinates.is_none() => {
            let message = "expected an EDGE_WEIGHT_SECTION, but the file has none";
            return Err(place.error(ReadErrorKind::Invalid, message));
        }
        "EUC_2D" | "EUC_3D" | "CEIL_2D" | "ATT" => {}
        _ => warnings.push(place.warning(format!(
            "distances will be measured between the coordinates, not as {name:?}"
        ))),
    }
    Ok((unstated.0, unstated.1.or(stated.map(|(_, dimension)| dimension))))
}

pub(super) fn read(text: &Text, reader: &Reader) -> Result<PointSet> {
    if !reader.columns.is_empty() {
        let message = "--columns is for tables, but this is a TSPLIB file";
        return Err(text.whole().error(ReadErrorKind::Unsupported, message));
    }
    let (header, mut warnings) = (Header::read(text)?, text.warnings());
    let is_explicit =
        header.weight_type.as_ref().is_none_or(|e| e.value.eq_ignore_ascii_case("EXPLICIT"));
    if let Some(start) = header.weights.filter(|_| is_explicit) {
        if reader.geo {
            let message = "--geo is for coordinates, but this file has a matrix of distances";
            return Err(text.whole().error(ReadErrorKind::Unsupported, message));
        }
        return matrix::read(text, &header, start);
    }
    let stated_count = header.stated_count(text)?;
    let (units, dimension) = units(text, &header, reader, &mut warnings)?;
    let Some(start) = header.coordinates else {
        let message = "expected a NODE_COORD_SECTION, but the file has none";
        return Err(text.whole().error(ReadErrorKind::Invalid, message));
    };
    let mut nodes =
        content_lines(text, start).take_while(|&line| Entry::of(line).is_none()).peekable();
    let shown = nodes.peek().map(|line| line.text.split_whitespace().count() - 1);
    let dimension = dimension.or(shown).unwrap_or(2).clamp(2, 3);

    let (mut geometry, mut ids) =
        (Geometry::empty(dimension, units != Units::Flat), Labels::default());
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
        return Err(text.locate(entry.start).error(ReadErrorKind::Invalid, message));
    }
    Ok(PointSet { geometry, ids: Some(ids), names: None, warnings, has_node_numbers: true })
}

fn content_lines(text: &Text, start: usize) -> impl Iterator<Item = Line<'_>> {
    text.lines(start).filter(|line| !line.text.starts_with('#'))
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

/// The format has no commas, so "1,234" is refused and not read as thousands.
fn number(cell: &str) -> Option<f64> {
    DecimalMark::Point.parse(cell).filter(|_| !cell.contains(','))
}

/// In `degrees.minutes`, 12.30 is twelve and a half degrees.
fn degrees(angle: f64) -> f64 {
    angle.trunc() + angle.fract() * 100.0 / 60.0
}
