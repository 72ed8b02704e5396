//! Latitude and longitude.

use super::{EARTH_RADIUS, Point, Surface, vector};
use crate::{Error, Result};

/// A place on the globe, in degrees. Distances between places are great-circle metres.
///
/// ```
/// use geospanner::{LatLon, distance};
///
/// let across_the_date_line = distance(&LatLon::new(0.0, 179.5), &LatLon::new(0.0, -179.5));
/// assert_eq!(across_the_date_line.round(), 111_195.0);
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Default)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct LatLon {
    /// Degrees north of the equator, from -90 to 90.
    pub lat: f64,
    /// Degrees east of Greenwich. Values that differ by 360 are the same place.
    pub lon: f64,
}

impl LatLon {
    /// The place at a latitude and a longitude, in that order.
    pub const fn new(lat: f64, lon: f64) -> Self {
        LatLon { lat, lon }
    }

    /// The place in the direction of a [`position`](Point::position), with a longitude from -180 to 180.
    pub fn of_position([x, y, z]: [f64; 3]) -> Self {
        LatLon {
            lat: libm::atan2(z, libm::hypot(x, y)).to_degrees(),
            lon: libm::atan2(y, x).to_degrees(),
        }
    }
}

impl Point<3> for LatLon {
    const SURFACE: Surface = Surface::Globe;

    /// Metres from the centre of the globe, with the last axis through the north pole.
    fn position(&self) -> [f64; 3] {
        let (sin_lat, cos_lat) = sin_cos_degrees(self.lat);
        let (sin_lon, cos_lon) = sin_cos_degrees(self.lon);
        vector::scale(&[cos_lat * cos_lon, cos_lat * sin_lon, sin_lat], EARTH_RADIUS)
    }

    fn validate(&self, index: usize) -> Result<()> {
        if self.lat.abs() <= 90.0 && self.lon.is_finite() {
            return Ok(());
        }
        Err(Error::InvalidLatLon { point: index, lat: self.lat, lon: self.lon })
    }
}

/// The same longitude from -180 to 180, where the date line is -180. It may round one that is in that range.
pub(crate) fn wrapped_longitude(lon: f64) -> f64 {
    (lon + 180.0).rem_euclid(360.0) - 180.0
}

/// Exact at right angles, so that every longitude of a pole, and both names of the date line,
/// give one position.
fn sin_cos_degrees(degrees: f64) -> (f64, f64) {
    let degrees = degrees % 360.0;
    let quarters = (degrees / 90.0 + 0.5).floor();
    let (sin, cos) = (degrees - 90.0 * quarters).to_radians().sin_cos();
    match (quarters as i32).rem_euclid(4) {
        0 => (sin, cos),
        1 => (cos, -sin),
        2 => (-sin, -cos),
        _ => (-cos, sin),
    }
}
