//! The inequality behind every guarantee in this crate.
//!
//! A path of length δ from `p` to `q` *serves* `v` when `δ + t·|qv| ≤ t·|pv|`. Then `|qv| < |pv|`,
//! so if every shorter pair is within stretch `t`, so is `(p, v)`.
//!
//! With `c = δ/t` and `p` at the origin, squaring `|v − q| ≤ |v| − c` leaves
//! `q·v − (|q|² − c²)/2 ≥ c·|v|`. This form subtracts no two long distances, so it stays accurate
//! when `|v|` dwarfs `|q|`, and it shows that the served region is convex. On the globe the law of
//! cosines gives the same form, with the part of `v` tangent to the globe at `p` in place of `|v|`.

use crate::geometry::vector::{self, rounding};
use crate::geometry::{Bounds, EARTH_RADIUS, Surface};

/// Metres by which rounding can move a position off the globe, with room to spare.
const GLOBE_NOISE: f64 = 1e-7;

/// A point from which others are seen.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Viewpoint<const D: usize> {
    pub position: [f64; D],
    pub surface: Surface,
}

/// The region that one path serves: the offsets `v` with `axis·v − setback ≥ slope·reach(v)`.
///
/// The slope is rounded up by more than the error of that test, so doubt means "not served".
#[derive(Debug, Clone, Copy)]
pub(crate) struct Witness<const D: usize> {
    pub axis: [f64; D],
    pub setback: f64,
    pub slope: f64,
}

/// A box as seen from a viewpoint, prepared for tests against many witnesses.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Patch<const D: usize> {
    pub(super) centre: [f64; D],
    pub(super) half_sides: [f64; D],
    /// The gradient of the reach at the centre.
    pub(super) outward: [f64; D],
    /// At `centre + x` in the box, the reach is at most `reach + outward·x`.
    pub(super) reach: f64,
}

impl<const D: usize> Viewpoint<D> {
    #[inline]
    pub fn new(position: &[f64; D], surface: Surface) -> Self {
        Viewpoint { position: *position, surface }
    }

    /// The part of an offset whose length is its reach.
    #[inline(always)]
    pub fn tangent(&self, offset: &[f64; D]) -> [f64; D] {
        match self.surface {
            Surface::Globe if D == 3 => {
                let height = vector::dot(offset, &self.position) / (EARTH_RADIUS * EARTH_RADIUS);
                vector::add_scaled(offset, &self.position, -height)
            }
            _ => *offset,
        }
    }

    /// The witness of a path to `end`, or `None` if the path is too long to serve anything.
    ///
    /// `cost` is the path's length divided by the stretch.
    #[inline]
    pub fn witness(&self, end: &[f64; D], cost: f64) -> Option<Witness<D>> {
        if D == 3 && self.surface == Surface::Globe {
            return self.witness_on_globe(end, cost + GLOBE_NOISE);
        }
        let offset = vector::sub(end, &self.position);
        let length = vector::norm(&offset);
        let inverse = 1.0 / length;
        let slope = cost * inverse;
        (slope < 1.0).then(|| Witness {
            axis: vector::scale(&offset, inverse),
            setback: 0.5 * length * (1.0 - slope) * (1.0 + slope),
            slope: slope + rounding::<D>(),
        })
    }

    fn witness_on_globe(&self, end: &[f64; D], cost: f64) -> Option<Witness<D>> {
        let offset = vector::sub(end, &self.position);
        let inverse = 1.0 / vector::norm(&offset);
        let far = self.surface.distance(&self.position, end) / EARTH_RADIUS;
        let near = cost / EARTH_RADIUS;
        (near < far).then(|| {
            let cosine_gap = 2.0 * sine(0.5 * (far + near)) * sine(0.5 * (far - near));
            // The part of the axis that points down is too small to take from the offset itself.
            let axis = vector::add_scaled(&self.tangent(&offset), &self.position, -cosine_gap);
            Witness {
                axis: vector::scale(&axis, inverse),
                setback: EARTH_RADIUS * EARTH_RADIUS * cosine_gap * inverse + GLOBE_NOISE,
                slope: EARTH_RADIUS * sine(near) * inverse + rounding::<D>(),
            }
        })
    }

    /// The points of `bounds` that lie more than `depth` along an axis, forwards or backwards by
    /// `sign`, in the form of a witness for a table of directions.
    ///
    /// On the globe, a point at an angle θ lies `reach·tan(θ/2)` below the tangent plane, which
    /// takes a slope, and its reach is `cos(θ/2)` of its chord.
    #[inline]
    pub fn half_space(&self, axis: usize, sign: f64, depth: f64, bounds: &Bounds<D>) -> Witness<D> {
        let normal = std::array::from_fn(|k| if k == axis { sign } else { 0.0 });
        if D != 3 || self.surface != Surface::Globe {
            return Witness { axis: normal, setback: depth, slope: 0.0 };
        }
        let sine = bounds.span(&Bounds::at(&self.position)) / (2.0 * EARTH_RADIUS);
        let cosine = vector::larger(1.0 - sine * sine, 1e-18).sqrt();
        let upward = vector::larger(sign * self.position[axis] / EARTH_RADIUS, 0.0);
        let slope = upward * sine / cosine;
        Witness { axis: normal, setback: depth / cosine + GLOBE_NOISE, slope }
    }

    /// How fast a coordinate can change along the surface.
    #[inline]
    pub fn steepness(&self, axis: usize) -> f64 {
        match self.surface {
            Surface::Globe if D == 3 => (1.0 - (self.position[axis] / EARTH_RADIUS).powi(2)).sqrt(),
            _ => 1.0,
        }
    }

    /// A single point as a patch.
    #[inline]
    pub fn point(&self, point: &[f64; D]) -> Patch<D> {
        let centre = vector::sub(point, &self.position);
        let reach = vector::norm(&self.tangent(&centre));
        Patch { centre, half_sides: [0.0; D], outward: [0.0; D], reach }
    }

    /// Everything within `radius` of a point, as a patch.
    #[inline]
    pub fn ball(&self, centre: &[f64; D], radius: f64) -> Patch<D> {
        self.enclose(vector::sub(centre, &self.position), [radius; D])
    }

    /// A box as a patch.
    #[inline]
    pub fn patch(&self, bounds: &Bounds<D>) -> Patch<D> {
        // Subtracting first keeps the error relative to the offsets, not to the coordinates.
        let low = vector::sub(&bounds.low, &self.position);
        let high = vector::sub(&bounds.high, &self.position);
        self.enclose(Bounds { low, high }.centre(), vector::scale(&vector::sub(&high, &low), 0.5))
    }

    /// Uses `|c + x| ≤ |c| + x·c/|c| + |x|²/2|c|`. A centre of no reach gives NaN, which no
    /// witness serves.
    #[inline]
    fn enclose(&self, centre: [f64; D], half_sides: [f64; D]) -> Patch<D> {
        let tangent = self.tangent(&centre);
        let reach = vector::norm(&tangent);
        let inverse = 1.0 / reach;
        let bulge = 0.5 * vector::dot(&half_sides, &half_sides) * inverse;
        Patch {
            centre,
            half_sides,
            outward: vector::scale(&tangent, inverse),
            reach: reach + bulge,
        }
    }
}

/// The sine of an angle that is not negative. Most are so small that four terms give it in full.
#[inline]
fn sine(angle: f64) -> f64 {
    let x = angle * angle;
    if angle < 0.04 {
        angle - angle * x * (1.0 / 6.0 - x * (1.0 / 120.0 - x * (1.0 / 5040.0)))
    } else {
        angle.sin()
    }
}

impl<const D: usize> Witness<D> {
    /// Not negative if the point at this offset and reach is served.
    #[inline(always)]
    pub fn surplus(&self, offset: &[f64; D], reach: f64) -> f64 {
        vector::dot(&self.axis, offset) - self.setback - self.slope * reach
    }

    /// Whether every point of the patch is served. A large patch may be refused although it is.
    #[inline(always)]
    pub fn serves(&self, patch: &Patch<D>) -> bool {
        let gradient = vector::add_scaled(&self.axis, &patch.outward, -self.slope);
        let worst_corner = vector::dot(&gradient.map(f64::abs), &patch.half_sides);
        self.surplus(&patch.centre, patch.reach) >= worst_corner
    }
}
