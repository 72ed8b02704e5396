//! Geometries, whether GeoJSON, well-known text or PostGIS's hexadecimal form spells them: the
//! points, the lines and the polygons in each.

mod binary;
mod literal;
#[cfg(feature = "wkt")]
mod parse;

pub(super) use geojson::{GeometryValue as Figure, Position};

pub(super) use self::binary::of_wkb;
pub(super) use self::literal::{Literal, is_wkt};
use crate::geometry::wrapped_longitude;
use crate::io::geometry::rounded_to_pole;
use crate::io::{Geometry, Location, ReadError};
use crate::{LatLon, distance};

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

/// The length of a line, measured as the distances between `points` are.
pub(super) fn length(line: &[Position], points: &Geometry) -> f64 {
    let place = |[lon, lat]: [f64; 2]| LatLon::new(rounded_to_pole(lat), lon);
    let step = |two: &[Position]| match points {
        Geometry::Globe(_) => distance(&place(xy(&two[0])), &place(xy(&two[1]))),
        _ => {
            let axes = two[0].as_slice().iter().zip(two[1].as_slice()).take(points.dimension());
            axes.map(|(a, b)| (a - b).powi(2)).sum::<f64>().sqrt()
        }
    };
    line.windows(2).map(step).sum()
}

/// Equal for two vertices at one place. On the globe the date line has two longitudes.
pub(super) fn key([mut x, mut y]: [f64; 2], points: &Geometry) -> [u64; 2] {
    if points.is_globe() {
        if x.abs() >= 180.0 {
            x = wrapped_longitude(x);
        }
        y = rounded_to_pole(y);
    }
    // Adding zero takes the sign off a negative zero.
    [x, y].map(|value| (value + 0.0).to_bits())
}
