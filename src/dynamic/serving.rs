//! Which points the known paths from one source serve.
//!
//! A path of length δ from `p` to `q` serves `v` if its *gain* `g(v) = |pv| − |qv|` is at least
//! `δ/t`. By the law of cosines the gradient of `g` has the length `√((|pq|² − g²)/(|pv|·|qv|))`.
//! On the globe it is at most that, with `R·sin(x/R)` for each distance `x` of the divisor. So the
//! gain at the centre of a ball decides for all of the ball.

use std::f64::consts::PI;

use crate::geometry::vector::{self, larger, rounding, smaller};
use crate::geometry::{Bounds, EARTH_RADIUS, Surface};

/// Metres that a gain on the globe gives up, since each position may lie 1e-8 m off the surface.
const OFF_SURFACE: f64 = 2e-7;

/// The end of a path that is shorter than the stretch allows.
struct PathEnd<const D: usize> {
    position: [f64; D],
    /// The gain at which it serves.
    needed: f64,
    /// `|pq|² − needed²`, which bounds the gradient wherever the path serves.
    steepness: f64,
}

/// The paths from a source that have served some point.
pub(super) struct Served<const D: usize> {
    source: [f64; D],
    surface: Surface,
    stretch: f64,
    /// One that serves moves to the front, because it is likely to serve again.
    ends: Vec<PathEnd<D>>,
}

impl<const D: usize> Served<D> {
    pub fn new(source: [f64; D], surface: Surface, stretch: f64) -> Self {
        Served { source, surface, stretch, ends: Vec::new() }
    }

    /// Notes a path of some `length` to `position`.
    pub fn add(&mut self, position: [f64; D], length: f64) {
        let needed = length / self.stretch;
        let direct = self.surface.distance(&self.source, &position);
        if needed < direct {
            let most = direct + self.error(direct);
            let steepness = (most - needed) * (most + needed);
            self.ends.insert(0, PathEnd { position, needed, steepness });
        }
    }

    /// Whether a path of some `length` serves a target that is `direct` from the source and `onward`
    /// from the path's end. Rounding only ever makes it say no.
    #[inline]
    pub fn would_serve(&self, length: f64, direct: f64, onward: f64) -> bool {
        direct - self.error(direct) - onward >= length / self.stretch
    }

    /// Whether one path serves every point in a box. Doubt means no.
    #[inline]
    pub fn covers(&mut self, bounds: &Bounds<D>) -> bool {
        let Some((centre, radius)) = self.ball_around(bounds) else { return false };
        let direct = self.surface.distance(&self.source, &centre);
        let from_source = self.least_sine(direct, radius);
        if radius > 0.0 && from_source == 0.0 {
            return false;
        }
        let sure = direct - self.error(direct);
        let serves = |end: &PathEnd<D>| {
            let onward = self.surface.distance(&end.position, &centre);
            let surplus = sure - onward - end.needed;
            if surplus <= 0.0 || radius == 0.0 {
                return surplus > 0.0;
            }
            // Each quotient is free of the unit, so nothing overflows. A NaN compares as false.
            let gradient_squared = end.steepness / (from_source * self.least_sine(onward, radius));
            (surplus / radius).powi(2) > gradient_squared * (1.0 + rounding::<D>())
        };
        let found = self.ends.iter().position(serves);
        found.map(|at| self.ends[..=at].rotate_right(1)).is_some()
    }

    /// A centre on the surface, and a distance from it that holds all points of a box.
    #[inline]
    fn ball_around(&self, bounds: &Bounds<D>) -> Option<([f64; D], f64)> {
        if bounds.low == bounds.high {
            return Some((bounds.low, 0.0));
        }
        let centre = bounds.centre();
        if !self.is_globe() {
            return Some((centre, bounds.span(&Bounds::at(&centre))));
        }
        let centre = vector::scale(&centre, EARTH_RADIUS / vector::norm(&centre));
        let chord = bounds.span(&Bounds::at(&centre)) + OFF_SURFACE;
        // This bounds the arc over a chord of up to one radius. A centre of NaN gives no such chord.
        let arc = chord * (1.0 + (chord / EARTH_RADIUS).powi(2) / 16.0);
        (chord <= EARTH_RADIUS && centre[0].is_finite()).then_some((centre, arc))
    }

    /// A lower bound of `x`, or on the globe of `R·sin(x/R)`, for all `x` within `radius` of `distance`.
    #[inline]
    fn least_sine(&self, distance: f64, radius: f64) -> f64 {
        let margin = radius + self.error(distance);
        if !self.is_globe() {
            return larger(distance - margin, 0.0);
        }
        let x = larger(smaller(distance, PI * EARTH_RADIUS - distance) - margin, 0.0);
        x * (1.0 - (x / EARTH_RADIUS).powi(2) / 6.0)
    }

    /// A bound on the error of a few distances of this size.
    #[inline]
    fn error(&self, distance: f64) -> f64 {
        rounding::<D>() * distance + if self.is_globe() { OFF_SURFACE } else { 0.0 }
    }

    #[inline]
    fn is_globe(&self) -> bool {
        D == 3 && self.surface == Surface::Globe
    }
}
