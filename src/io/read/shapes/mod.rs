//! Geometries, whether GeoJSON, well-known text or PostGIS's hexadecimal form spells them: the
//! points, the lines and the polygons in each.

mod binary;
mod literal;
#[cfg(feature = "wkt")]
mod parse;
mod paths;

pub(super) use geojson::{GeometryValue as Figure, Position};

pub(super) use self::binary::of_wkb;
pub(super) use self::literal::{Literal, is_wkt};
pub(super) use self::paths::{Vertex, chained, fill_heights, key, length, step, vertex};
use crate::Surface;
use crate::io::crs::Placement;
use crate::io::error::Result;
use crate::io::geometry::{rounded_to_pole, written_longitude};
use crate::io::point_set::check_degrees;
use crate::io::{Location, ReadError};
use crate::limits::MAX_COORDINATE;

/// A geometry of GeoJSON. One without coordinates counts as none (RFC 7946, section 3.1).
pub(super) fn of_json(json: &str) -> serde_json::Result<Option<Figure>> {
    serde_json::from_str::<geojson::Geometry>(json).map(|it| Some(it.value)).or_else(|error| {
        let whole = serde_json::from_str::<serde_json::Value>(json).unwrap_or_default();
        let is_empty = whole["coordinates"].as_array().is_some_and(Vec::is_empty);
        if is_empty { Ok(None) } else { Err(error) }
    })
}

/// The error for JSON that could not be parsed, at a `place` in the whole file.
pub(super) fn malformed(place: Location, error: &serde_json::Error) -> ReadError {
    let message = error.to_string();
    let cause = match message.rsplit_once(" at line ").map_or(&*message, |(cause, _)| cause) {
        _ if error.is_eof() => "the file ends too soon",
        "recursion limit exceeded" => "it is nested more than 128 levels deep",
        cause => cause,
    };
    place.invalid(format!("not GeoJSON: {cause}"))
}

/// The geometry itself, or the members of a collection at any depth.
pub(super) fn members(figure: &Figure) -> Vec<&Figure> {
    match figure {
        Figure::GeometryCollection { geometries } => {
            geometries.iter().flat_map(|member| members(&member.value)).collect()
        }
        _ => vec![figure],
    }
}

/// The positions of a geometry, if it holds nothing but points.
pub(super) fn points(figure: &Figure) -> Option<Vec<&[f64]>> {
    match figure {
        Figure::Point { coordinates } => Some(vec![coordinates.as_slice()]),
        Figure::MultiPoint { coordinates } => {
            Some(coordinates.iter().map(Position::as_slice).collect())
        }
        Figure::GeometryCollection { geometries } => {
            let all: Option<Vec<_>> = geometries.iter().map(|it| points(&it.value)).collect();
            Some(all?.concat())
        }
        _ => None,
    }
}

/// The lines of a geometry, without anything else that it holds.
pub(super) fn lines(figure: &Figure) -> Vec<&[Position]> {
    let own = members(figure).into_iter().flat_map(|member| match member {
        Figure::LineString { coordinates } => std::slice::from_ref(coordinates),
        Figure::MultiLineString { coordinates } => coordinates,
        _ => &[],
    });
    own.map(Vec::as_slice).collect()
}

/// The first two coordinates of a position. Every parser gives at least that many.
pub(super) fn xy(position: &Position) -> [f64; 2] {
    position.as_slice().first_chunk().copied().unwrap_or([f64::NAN; 2])
}

/// The lines of a geometry that are not empty, where a `placement` puts them.
pub(super) fn placed_lines(
    figure: &Figure,
    placement: &Placement,
    place: impl Fn() -> Location,
) -> Result<Vec<Vec<Vertex>>> {
    let vertex = |position: &Position| {
        let [x, y] = placement.place(xy(position));
        let height = position.as_slice().get(2).copied().filter(|it| it.abs() <= MAX_COORDINATE);
        if placement.surface == Surface::Globe {
            check_degrees([x, y], &place)?;
            Ok([written_longitude(x), rounded_to_pole(y), height.unwrap_or(f64::NAN)])
        } else if x.abs() <= MAX_COORDINATE && y.abs() <= MAX_COORDINATE {
            Ok([x, y, height.unwrap_or(f64::NAN)])
        } else {
            let wanted = format!("finite coordinates of at most {MAX_COORDINATE:e} in size");
            Err(place().invalid(format!("expected {wanted}, but found {x:e}, {y:e}")))
        }
    };
    let lines = lines(figure).into_iter().filter(|line| !line.is_empty());
    lines.map(|line| line.iter().map(vertex).collect()).collect()
}

/// The rings of each polygon, if the geometry is one or several.
#[cfg(feature = "obstacles")]
pub(super) fn polygons(figure: &Figure) -> Option<&[Vec<Vec<Position>>]> {
    match figure {
        Figure::Polygon { coordinates } => Some(std::slice::from_ref(coordinates)),
        Figure::MultiPolygon { coordinates } => Some(coordinates),
        _ => None,
    }
}

/// The vertices of the lines and the outer rings of a geometry.
#[cfg(feature = "obstacles")]
pub(super) fn outline(figure: &Figure) -> impl Iterator<Item = [f64; 2]> {
    let rings =
        members(figure).into_iter().filter_map(polygons).flatten().filter_map(|it| it.first());
    rings.flatten().chain(lines(figure).into_iter().flatten()).map(xy)
}
