//! A bound for points along a line, which an axis-parallel box fits badly.

use super::vector::{self, larger, rounding};

/// A capsule counts as thin below this ratio of radius to length.
const THIN: f64 = 0.05;

/// Everything within `radius` of the segment between two `ends`.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Capsule<const D: usize> {
    pub ends: [[f64; D]; 2],
    pub radius: f64,
}

impl<const D: usize> Capsule<D> {
    pub const NONE: Self = Capsule { ends: [[0.0; D]; 2], radius: 0.0 };

    /// A capsule that holds the convex hull of some balls, each a centre and a radius. It runs
    /// between the centres that are first and last along `axis`.
    pub fn around(balls: impl Iterator<Item = ([f64; D], f64)> + Clone, axis: usize) -> Self {
        let mut ends = [[f64::INFINITY; D], [f64::NEG_INFINITY; D]];
        for (centre, _) in balls.clone() {
            ends[0] = if centre[axis] < ends[0][axis] { centre } else { ends[0] };
            ends[1] = if centre[axis] > ends[1][axis] { centre } else { ends[1] };
        }
        let along = vector::sub(&ends[1], &ends[0]);
        let length = vector::norm(&along);
        let inverse = if length > 0.0 { 1.0 / (length * length) } else { 0.0 };
        let radius = balls.fold(0.0, |most, (centre, radius)| {
            let offset = vector::sub(&centre, &ends[0]);
            let share = (vector::dot(&offset, &along) * inverse).clamp(0.0, 1.0);
            larger(vector::norm(&vector::add_scaled(&offset, &along, -share)) + radius, most)
        });
        Capsule { ends, radius: radius + rounding::<D>() * (length + radius) }
    }

    pub fn is_thin(&self) -> bool {
        self.radius < THIN * vector::chord(&self.ends[0], &self.ends[1])
    }
}
