//! The shortest way between two positions: a line segment, or an arc of a great circle.

use super::vector::{add_scaled, chord, dot, norm, scale, sub};
use super::{EARTH_RADIUS, Surface};

impl Surface {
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
            Surface::Flat => add_scaled(a, &heading, along),
            Surface::Globe => {
                let foot = add_scaled(&scale(a, dot(point, a) / dot(a, a)), &heading, along);
                scale(&foot, EARTH_RADIUS / norm(&foot))
            }
        }
    }
}
