//! Axis-parallel boxes.

use super::vector::{self, larger, smaller};

/// An axis-parallel box. The empty box has `low` above `high`.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Bounds<const D: usize> {
    pub low: [f64; D],
    pub high: [f64; D],
}

impl<const D: usize> Bounds<D> {
    pub const EMPTY: Self = Bounds { low: [f64::INFINITY; D], high: [f64::NEG_INFINITY; D] };

    #[inline]
    pub fn at(point: &[f64; D]) -> Self {
        Bounds { low: *point, high: *point }
    }

    /// The smallest box around some points.
    pub fn around<'a>(points: impl IntoIterator<Item = &'a [f64; D]>) -> Self {
        points.into_iter().fold(Self::EMPTY, |bounds, point| bounds.union(&Self::at(point)))
    }

    #[inline]
    pub fn union(&self, other: &Self) -> Self {
        Bounds {
            low: std::array::from_fn(|k| smaller(self.low[k], other.low[k])),
            high: std::array::from_fn(|k| larger(self.high[k], other.high[k])),
        }
    }

    #[inline]
    pub fn centre(&self) -> [f64; D] {
        std::array::from_fn(|k| 0.5 * (self.low[k] + self.high[k]))
    }

    /// The length of the diagonal: no two points of the box are farther apart.
    #[inline]
    pub fn diameter(&self) -> f64 {
        vector::chord(&self.low, &self.high)
    }

    pub fn longest_axis(&self) -> usize {
        let side = |k: usize| self.high[k] - self.low[k];
        (1..D).fold(0, |best, k| if side(k) > side(best) { k } else { best })
    }

    /// The least distance between the boxes. Rounding never lifts it above the
    /// [`chord`](vector::chord) between a point of each, because every step is monotone.
    #[inline]
    pub fn gap(&self, other: &Self) -> f64 {
        vector::norm::<D>(&std::array::from_fn(|k| {
            larger(larger(self.low[k] - other.high[k], other.low[k] - self.high[k]), 0.0)
        }))
    }

    /// The greatest distance between the boxes, and never below the chord between a point of each.
    #[inline]
    pub fn span(&self, other: &Self) -> f64 {
        vector::norm::<D>(&std::array::from_fn(|k| {
            larger(self.high[k] - other.low[k], other.high[k] - self.low[k])
        }))
    }
}
