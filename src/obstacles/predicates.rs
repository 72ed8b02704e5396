//! Exact tests on positions. The plane is `z = 0`. On the globe only a position's direction counts.

use robust::{Coord, Coord3D};

use super::polygon::Place;
use crate::geometry::{BoundingBall, vector};
use crate::limits::MIN_OBSTACLE_COORDINATE;
use crate::{LatLon, Point, Surface};

/// `[x, y]`, or `[lon, lat]` in degrees.
pub(super) type MapPoint = [f64; 2];

pub(super) type Position = [f64; 3];

/// Positions that differ by this share of their size are the same, but for the rounding of a few steps.
pub(super) const TOUCHING: f64 = 64.0 * f64::EPSILON;

/// Degrees below this count as zero, so that no product of coordinates underflows.
const LEAST_DEGREES: f64 = 1e-30;

pub(super) fn cross(a: &Position, b: &Position) -> Position {
    [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]]
}

pub(super) fn is_f32(x: f64) -> bool {
    f64::from(x as f32) == x
}

/// Whole numbers and simple fractions are no sign of rounding, however large they are.
pub(super) fn has_long_fraction(x: f64) -> bool {
    (x * 256.0).fract() != 0.0
}

impl Surface {
    /// No coordinate of it is -0.0.
    pub(super) fn position_of(self, place: MapPoint) -> Position {
        let [lon, lat] = place.map(|it| if it.abs() < LEAST_DEGREES { 0.0 } else { it });
        let position = match self {
            Surface::Globe => LatLon { lat, lon }.position(),
            _ => [place[0], place[1], 0.0],
        };
        position.map(|x| x + 0.0)
    }

    pub(super) fn place_of(self, position: &Position) -> MapPoint {
        match self {
            Surface::Globe => LatLon::of_position(*position).to_map(),
            _ => [position[0], position[1]],
        }
    }

    /// The place of a position that was computed, on which the tests are exact.
    pub(super) fn rounded_place(self, position: &Position) -> MapPoint {
        self.place_of(position).map(|it| if it.abs() < MIN_OBSTACLE_COORDINATE { 0.0 } else { it })
    }

    /// The length of a line through places.
    pub(super) fn length_of(self, places: &[MapPoint]) -> f64 {
        let positions: Vec<Position> =
            places.iter().map(|&place| self.position_of(place)).collect();
        positions
            .windows(2)
            .map(|two| self.distance(&two[0], &two[1]))
            .fold(0.0, |sum, it| sum + it)
    }

    /// The unit direction at `a` that points to the left of a heading.
    pub(super) fn left_of(self, a: &Position, heading: &Position) -> Position {
        match self {
            Surface::Globe => cross(&vector::scale(a, vector::norm(a).recip()), heading),
            _ => [-heading[1], heading[0], 0.0],
        }
    }

    /// 1 if `c` is left of the line from `a` to `b`, -1 if it is right, and 0 if it is on it.
    #[inline(always)]
    pub(super) fn orient(self, a: &Position, b: &Position, c: &Position) -> i32 {
        let [u, v] = [b, c].map(|it| vector::sub(it, a));
        let minor = |i: usize, j: usize| {
            (u[i] * v[j] - u[j] * v[i], (u[i] * v[j]).abs() + (u[j] * v[i]).abs())
        };
        let (area, terms) = match self {
            Surface::Globe => {
                let [x, y, z] = [minor(1, 2), minor(2, 0), minor(0, 1)];
                (vector::dot(a, &[x.0, y.0, z.0]), vector::dot(&a.map(f64::abs), &[x.1, y.1, z.1]))
            }
            _ => minor(0, 1),
        };
        // No term has been rounded more than eight times, each by half an epsilon.
        if area.abs() > 8.0 * f64::EPSILON * terms + f64::MIN_POSITIVE {
            return if area > 0.0 { 1 } else { -1 };
        }
        self.orient_exactly(a, b, c)
    }

    #[cold]
    fn orient_exactly(self, a: &Position, b: &Position, c: &Position) -> i32 {
        if c == a || c == b {
            return 0;
        }
        let flat = |&[x, y, _]: &Position| Coord { x, y };
        let solid = |&[x, y, z]: &Position| Coord3D { x, y, z };
        let area = match self {
            Surface::Globe => robust::orient3d(solid(a), solid(b), solid(c), solid(&[0.0; 3])),
            _ => robust::orient2d(flat(a), flat(b), flat(c)),
        };
        i32::from(area > 0.0) - i32::from(area < 0.0)
    }

    /// Whether `c`, which is on the line from `a` to `b`, lies in the same direction from `a`.
    fn is_ahead(self, a: &Position, b: &Position, c: &Position) -> bool {
        if self == Surface::Flat {
            return vector::dot(&vector::sub(b, a), &vector::sub(c, a)) > 0.0;
        }
        let axes = [[1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]];
        axes.iter().any(|axis| self.orient(a, b, axis) * self.orient(a, c, axis) > 0)
    }

    /// Whether `c`, which is on the line through `a` and `b`, lies strictly between them.
    pub(super) fn is_between(self, a: &Position, b: &Position, c: &Position) -> bool {
        self.is_ahead(a, b, c) && self.is_ahead(b, a, c)
    }

    /// Whether two segments cross in a point inside both. On the globe this also tells a crossing from its antipode.
    pub(super) fn crosses(self, [a, b]: [&Position; 2], [c, d]: [&Position; 2]) -> bool {
        let hand = self.orient(a, b, c);
        let mut others = [[b, a, d], [c, d, b], [d, c, a]].into_iter();
        hand != 0 && others.all(|[from, to, end]| self.orient(from, to, end) == hand)
    }

    /// Where two segments that cross do so, but for rounding.
    pub(super) fn crossing(self, [a, b]: [&Position; 2], [c, d]: [&Position; 2]) -> Position {
        let left = self.left_of(a, &self.heading(a, b));
        let [near, far] = [c, d].map(|end| vector::dot(&vector::sub(end, a), &left).abs());
        let share = if near > 0.0 { near / (near + far) } else { 0.0 };
        let on_chord = vector::add_scaled(c, &vector::sub(d, c), share);
        self.position_of(self.place_of(&on_chord))
    }

    /// Whether two positions are within a millimetre of being antipodes. Rounding would choose the arc between them.
    pub(super) fn are_nearly_antipodes(self, a: &Position, b: &Position) -> bool {
        self == Surface::Globe && vector::chord_squared(a, &b.map(|x| -x)) < 1e-6
    }

    /// A test that passes every ball which meets the way from `a` to `b`.
    pub(super) fn corridor(self, a: Position, b: Position) -> impl Fn(&BoundingBall<3>) -> bool {
        let forward = self.heading(&a, &b);
        let backward = self.heading(&b, &a);
        let left = self.left_of(&a, &forward);
        move |ball| {
            let from_a = vector::sub(&ball.centre, &a);
            let from_b = vector::sub(&ball.centre, &b);
            let size = from_a.iter().chain(&from_b).map(|x| x.abs()).sum::<f64>();
            let reach = ball.radius + 1e-12 * size;
            // A heading that is NaN refuses nothing.
            !(vector::dot(&from_a, &left).abs() > reach
                || vector::dot(&from_a, &forward) < -reach
                || vector::dot(&from_b, &backward) < -reach)
        }
    }
}
