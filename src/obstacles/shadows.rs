//! The directions in which things lie from one position, each with a bound on its rounding.

use super::angles::{TURN, Wedge, angle};
use super::boundary::Boundary;
use super::predicates::Position;
use crate::geometry::{BoundingBall, Id, vector};
use crate::{EARTH_RADIUS, Surface};

/// The least margin of an angle. It covers the rounding of sums of a few.
const MARGIN: f64 = 1e-10;

/// The error of an offset from the centre, relative to the largest that it was computed from.
const ROUNDING: f64 = 1e-14;

/// Directions that are right to within a margin.
#[derive(Clone, Copy)]
pub(super) struct Bearing {
    pub wedge: Wedge,
    pub margin: f64,
}

impl Bearing {
    /// All directions that it may have.
    pub fn outer(self) -> Wedge {
        self.wedge.grown(self.margin)
    }

    /// Only directions that it has.
    pub fn inner(self) -> Wedge {
        self.wedge.grown(-self.margin)
    }
}

/// Two axes along the surface at `centre`. Seen along them, every straight way from there is a ray.
pub(super) struct TangentPlane {
    surface: Surface,
    pub centre: Position,
    axes: [Position; 2],
}

impl TangentPlane {
    pub fn new(surface: Surface, centre: Position) -> Self {
        let is_polar = centre[2].abs() > centre[0].abs();
        let first = match surface {
            Surface::Globe if is_polar => surface.heading(&centre, &[EARTH_RADIUS, 0.0, 0.0]),
            Surface::Globe => surface.heading(&centre, &[0.0, 0.0, EARTH_RADIUS]),
            _ => [1.0, 0.0, 0.0],
        };
        TangentPlane { surface, centre, axes: [first, surface.left_of(&centre, &first)] }
    }

    #[inline]
    pub fn project(&self, offset: &Position) -> [f64; 2] {
        [vector::dot(offset, &self.axes[0]), vector::dot(offset, &self.axes[1])]
    }

    /// The bearing of an offset that was computed from lengths up to `size`.
    #[inline]
    fn towards(&self, offset: &Position, size: f64) -> Bearing {
        let direction = self.project(offset);
        let margin = MARGIN + ROUNDING * size / (direction[0].abs() + direction[1].abs());
        let angle = if margin < TURN { angle(direction) } else { 0.0 };
        Bearing { wedge: Wedge { low: angle, high: angle }, margin: margin.min(TURN) }
    }

    #[inline]
    pub fn of_point(&self, point: &Position) -> Bearing {
        let offset = vector::sub(point, &self.centre);
        self.towards(&offset, offset.iter().map(|x| x.abs()).sum())
    }

    /// All directions in which a part of the ball may lie.
    #[inline]
    pub fn of_ball(&self, ball: &BoundingBall<3>) -> Wedge {
        let offset = vector::sub(&ball.centre, &self.centre);
        let radius = ball.radius + MARGIN * offset.iter().map(|x| x.abs()).sum::<f64>();
        let direction = self.project(&offset);
        let tangent = vector::dot(&direction, &direction) - radius * radius;
        if tangent > 0.0 { Wedge::around(direction, tangent.sqrt(), radius) } else { Wedge::ALL }
    }

    /// Lists the bearings of the unbroken pieces of a run, and of the side after it, within a chord of
    /// `radius`. With a `bias` of 1 the pieces hold all that is so near, and with -1 nothing else.
    pub fn of_run(
        &self,
        boundary: &Boundary,
        run: Id,
        radius: f64,
        bias: f64,
        mut list: impl FnMut(Bearing),
    ) {
        let vertices = boundary.vertices(run);
        let ends =
            vertices.iter().zip(vertices[1..].iter().chain(&boundary.runs[run as usize].next));
        // The piece so far, and the angle of its last vertex.
        let mut open: Option<(Bearing, f64)> = None;
        for (&from, &to) in ends {
            let ends = [boundary.point(from), boundary.point(to)];
            let [c, d] = ends.map(|end| vector::sub(end, &self.centre));
            let step = vector::sub(&d, &c);
            let size = vector::norm(&c) + vector::norm(&d);
            let bulge = if self.surface == Surface::Globe {
                vector::dot(&step, &step) / EARTH_RADIUS
            } else {
                0.0
            };
            let shares =
                clip(&c, &step, radius + bias * (bulge + ROUNDING * size + MARGIN * radius));
            let turn = shares.map_or(0, |_| self.surface.orient(&self.centre, ends[0], ends[1]));
            if turn == 0 || shares.is_some_and(|[start, _]| start > 0.0) {
                open.take().into_iter().for_each(|(piece, _)| list(piece));
            }
            let Some(shares) = shares else { continue };
            if turn == 0 {
                ends.into_iter()
                    .filter(|&end| *end != self.centre)
                    .for_each(|end| list(self.of_point(end)));
                continue;
            }
            let [first, last] =
                shares.map(|share| self.towards(&vector::add_scaled(&c, &step, share), size));
            let (piece, at) = open.get_or_insert((first, first.wedge.low));
            let width = f64::from(turn) * (last.wedge.low - first.wedge.low);
            let width = if width < 0.0 { width + TURN } else { width };
            // No side takes over half a turn, so more is a rounded zero.
            *at += f64::from(turn) * if width < 3.0 { width } else { width - TURN };
            piece.wedge = Wedge { low: piece.wedge.low.min(*at), high: piece.wedge.high.max(*at) };
            piece.margin += first.margin + last.margin;
            if shares[1] < 1.0 {
                open.take().into_iter().for_each(|(piece, _)| list(piece));
            }
        }
        open.into_iter().for_each(|(piece, _)| list(piece));
    }
}

/// From and to which share of `step` the segment from `start` is within `radius` of the origin.
#[inline]
fn clip(start: &Position, step: &Position, radius: f64) -> Option<[f64; 2]> {
    let square = vector::dot(step, step);
    let foot = -vector::dot(start, step) / square;
    let nearest = vector::add_scaled(start, step, foot);
    let room = radius * radius - vector::dot(&nearest, &nearest);
    let half = (room / square).sqrt();
    let shares = [(foot - half).max(0.0), (foot + half).min(1.0)];
    (radius > 0.0 && room >= 0.0 && shares[0] <= shares[1]).then_some(shares)
}
