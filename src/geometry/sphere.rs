//! Distances along great circles.

use super::vector;

/// The radius in metres of the sphere on which [`LatLon`](crate::LatLon) points lie: the Earth's
/// mean radius.
pub const EARTH_RADIUS: f64 = 6_371_008.8;

/// Below this chord in metres, five terms give its arc.
const SHORT_CHORD: f64 = 400_000.0;

/// Whether a position is as close to the surface as that of a [`LatLon`](crate::LatLon).
pub(super) fn is_on_globe<const D: usize>(position: &[f64; D]) -> bool {
    (vector::norm(position) - EARTH_RADIUS).abs() <= 1e-8
}

/// The great-circle distance between two positions on the globe.
#[inline]
pub(super) fn arc<const D: usize>(a: &[f64; D], b: &[f64; D]) -> f64 {
    let chord = vector::chord(a, b);
    if chord < SHORT_CHORD {
        // The series of the arcsine, whose next term is below the rounding.
        let x = (chord * (0.5 / EARTH_RADIUS)).powi(2);
        return chord
            + chord * x * (1.0 / 6.0 + x * (3.0 / 40.0 + x * (5.0 / 112.0 + x * (35.0 / 1152.0))));
    }
    long_arc(a, b, chord)
}

fn long_arc<const D: usize>(a: &[f64; D], b: &[f64; D], chord: f64) -> f64 {
    if chord < 1.5 * EARTH_RADIUS {
        return arc_of_chord(chord);
    }
    // Near the antipode the chord hardly changes, so measure from there.
    std::f64::consts::PI * EARTH_RADIUS - arc_of_chord(vector::chord(a, &vector::scale(b, -1.0)))
}

fn arc_of_chord(chord: f64) -> f64 {
    let diameter = 2.0 * EARTH_RADIUS;
    (diameter * (chord / diameter).min(1.0).asin()).max(chord)
}
