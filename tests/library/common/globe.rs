//! Great-circle distance without the crate's Cartesian positions.

use geospanner::{EARTH_RADIUS, LatLon};

pub fn haversine(a: &LatLon, b: &LatLon) -> f64 {
    let half = |degrees: f64| (0.5 * degrees).to_radians().sin().powi(2);
    let cosines = a.lat.to_radians().cos() * b.lat.to_radians().cos();
    let sum = half(a.lat - b.lat) + cosines * half(a.lon - b.lon);
    2.0 * EARTH_RADIUS * sum.sqrt().min(1.0).asin()
}
