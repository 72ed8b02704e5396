//! The points and the lines in a geometry, and vertices by their position.

use geojson::{GeometryValue, Position};

/// Collects the positions of a geometry, and tells whether it holds nothing but points.
pub(super) fn points<'a>(geometry: &'a GeometryValue, found: &mut Vec<&'a [f64]>) -> bool {
    match geometry {
        GeometryValue::Point { coordinates } => found.push(coordinates.as_slice()),
        GeometryValue::MultiPoint { coordinates } => {
            found.extend(coordinates.iter().map(Position::as_slice))
        }
        GeometryValue::GeometryCollection { geometries } => {
            return geometries.iter().all(|part| points(&part.value, found));
        }
        _ => return false,
    }
    true
}

/// The lines of a geometry, without anything else that it holds.
pub(super) fn lines(geometry: &GeometryValue) -> Vec<&[Position]> {
    match geometry {
        GeometryValue::LineString { coordinates } => vec![coordinates],
        GeometryValue::MultiLineString { coordinates } => {
            coordinates.iter().map(Vec::as_slice).collect()
        }
        GeometryValue::GeometryCollection { geometries } => {
            geometries.iter().flat_map(|part| lines(&part.value)).collect()
        }
        _ => Vec::new(),
    }
}

/// Equal for two vertices at one place. On the globe the date line has two longitudes.
pub(super) fn key(x: f64, y: f64, is_globe: bool) -> [u64; 2] {
    let x = if is_globe && x.abs() > 180.0 { (x + 180.0).rem_euclid(360.0) - 180.0 } else { x };
    [if is_globe && x == -180.0 { 180.0 } else { x }, y].map(|value| (value + 0.0).to_bits())
}
