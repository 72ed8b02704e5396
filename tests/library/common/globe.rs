//! Hard places, and great-circle distance without the crate's Cartesian positions.

use geospanner::{EARTH_RADIUS, LatLon, Shape};

/// The unit vector of a place.
pub fn direction(place: &LatLon) -> [f64; 3] {
    let [lat, lon] = [place.lat, place.lon].map(f64::to_radians);
    [lat.cos() * lon.cos(), lat.cos() * lon.sin(), lat.sin()]
}

pub fn haversine(a: &LatLon, b: &LatLon) -> f64 {
    let half = |degrees: f64| (0.5 * degrees).to_radians().sin().powi(2);
    let cosines = a.lat.to_radians().cos() * b.lat.to_radians().cos();
    let sum = half(a.lat - b.lat) + cosines * half(a.lon - b.lon);
    2.0 * EARTH_RADIUS * sum.sqrt().min(1.0).asin()
}

/// Places on every fifteenth parallel, the poles too. Half are on such meridians, so some are antipodes.
pub fn places_with_poles(count: usize, seed: u64) -> Vec<LatLon> {
    let place = |[x, y]: [f64; 2]| {
        let steps = if x < 0.5 { (48.0 * x).round() } else { 48.0 * x };
        LatLon::new(15.0 * (12.0 * y).round() - 90.0, 15.0 * steps)
    };
    Shape::Uniform.points(count, seed).map(place).collect()
}
