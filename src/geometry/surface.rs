//! The plane and the globe, and the shortest way between two positions on each: a line segment, or an
//! arc of a great circle.

use super::vector::{self, add_scaled, chord, dot, norm, scale, sub};

/// The radius in metres of the sphere on which [`LatLon`](crate::LatLon) points lie: the Earth's
/// mean radius.
pub const EARTH_RADIUS: f64 = 6_371_008.8;

/// Below this chord in metres, five terms give its arc.
const SHORT_CHORD: f64 = 400_000.0;

/// Where the distance between two points is measured.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Surface {
    /// Along the straight line: the Euclidean distance.
    Flat,
    /// Along the great circle, in metres, on a sphere of radius
    /// [`EARTH_RADIUS`].
    Globe,
    /// On the globe for positions that are those of a [`LatLon`](crate::LatLon), and else flat. A
    /// type of your own has this unless it names another.
    Inferred,
}

impl Surface {
    /// Flat or the globe, for some positions of a type that has this surface. It is `None` if several lie
    /// on the globe among others that do not, because a pair of those would be measured in two ways.
    pub(crate) fn of<const D: usize>(self, positions: &[[f64; D]]) -> Option<Surface> {
        if self != Surface::Inferred {
            return Some(self);
        }
        if D != 3 {
            return Some(Surface::Flat);
        }
        let mut on_globe = positions.iter().filter(|position| is_on_globe(position));
        match on_globe.next() {
            Some(_) if positions.iter().all(is_on_globe) => Some(Surface::Globe),
            Some(first) if on_globe.any(|other| other != first) => None,
            _ => Some(Surface::Flat),
        }
    }

    /// The distance between two positions. It is never below their chord.
    #[inline(always)]
    pub(crate) fn distance<const D: usize>(self, a: &[f64; D], b: &[f64; D]) -> f64 {
        match self {
            Surface::Globe if D == 3 => arc(a, b),
            _ => chord(a, b),
        }
    }

    /// Positions within this chord are within `distance`.
    #[inline]
    pub(crate) fn chord_within(self, distance: f64) -> f64 {
        match self {
            Surface::Globe => distance * (1.0 - (distance / EARTH_RADIUS).powi(2) / 24.0),
            _ => distance,
        }
    }

    /// The unit direction in which the way from `a` to `b` starts. It is NaN if there is none.
    #[inline]
    pub(crate) fn heading<const D: usize>(self, a: &[f64; D], b: &[f64; D]) -> [f64; D] {
        let mut direction = sub(b, a);
        if self == Surface::Globe {
            // Measuring from the nearer of `a` and its antipode keeps the digits.
            if dot(a, b) < 0.0 {
                direction = add_scaled(b, a, 1.0);
            }
            direction = add_scaled(&direction, a, -dot(&direction, a) / dot(a, a));
        }
        scale(&direction, norm(&direction).recip())
    }

    /// The position on the way from `a` to `b` that is nearest to `point`.
    pub(crate) fn nearest_between<const D: usize>(
        self,
        [a, b]: [&[f64; D]; 2],
        point: &[f64; D],
    ) -> [f64; D] {
        let heading = self.heading(a, b);
        let along = dot(&sub(point, a), &heading);
        if !(along > 0.0 && dot(&sub(point, b), &self.heading(b, a)) > 0.0) {
            return if chord(a, point) <= chord(b, point) { *a } else { *b };
        }
        match self {
            Surface::Globe => {
                let foot = add_scaled(&scale(a, dot(point, a) / dot(a, a)), &heading, along);
                scale(&foot, EARTH_RADIUS / norm(&foot))
            }
            _ => add_scaled(a, &heading, along),
        }
    }
}

/// Whether a position is as close to the surface as that of a [`LatLon`](crate::LatLon).
pub(super) fn is_on_globe<const D: usize>(position: &[f64; D]) -> bool {
    (norm(position) - EARTH_RADIUS).abs() <= 1e-8
}

/// The great-circle distance between two positions on the globe.
#[inline]
fn arc<const D: usize>(a: &[f64; D], b: &[f64; D]) -> f64 {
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
    std::f64::consts::PI * EARTH_RADIUS - arc_of_chord(vector::chord(a, &scale(b, -1.0)))
}

fn arc_of_chord(chord: f64) -> f64 {
    let diameter = 2.0 * EARTH_RADIUS;
    (diameter * (chord / diameter).min(1.0).asin()).max(chord)
}
