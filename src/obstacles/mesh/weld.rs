//! Closing the seams that rounding left, by snap rounding: vertices within rounding of each other become one,
//! and a side is led through each vertex that is within rounding of it.
//!
//! ```text
//!     +-----+              +-----+
//!     +-----+       to     |     |
//!   +---------+          +-+-----+-+
//! ```
//!
//! Two sides of a seam then are one edge. Closed chains stay closed, so winding numbers keep their meaning.

use std::collections::HashMap;

use crate::Surface;
use crate::geometry::{BallTree, BoundingBall, Id, vector};
use crate::obstacles::boundary::DirectedSide;
use crate::obstacles::predicates::{MapPoint, Position};

/// A seam is narrower than this share of its coordinates. That is some thousand roundings, or twelve digits.
const SEAM: f64 = 4096.0 * f64::EPSILON;

/// Coordinates near zero may be differences of those up to this many times the size of most others.
const MOST_CANCELLATION: f64 = 1024.0;

/// The width of a seam near the origin.
#[derive(Debug, Clone, Copy, Default)]
pub(in crate::obstacles) struct Rounding(pub f64);

impl Rounding {
    /// It follows the largest coordinate that is no giant among the rest, as those of a box around all may be.
    pub fn of(Welded { points, layers, .. }: &Welded) -> Self {
        let size = |end: Id| vector::norm(&points[end as usize]);
        let sides = layers.iter().flatten();
        let mut sizes: Vec<f64> = sides.map(|side| size(side.from).max(size(side.to))).collect();
        sizes.sort_unstable_by(f64::total_cmp);
        let ordinary = sizes.iter().rfind(|&&it| it <= MOST_CANCELLATION * sizes[sizes.len() / 4]);
        Rounding(SEAM * ordinary.unwrap_or(&0.0))
    }

    /// The width of a seam at a position.
    pub fn at(self, position: &Position) -> f64 {
        self.0.max(SEAM * vector::norm(position))
    }

    /// The same for coordinates that were rounded to `f32`, where only a few roundings can be spared.
    pub fn in_single_precision(self, position: &Position) -> f64 {
        self.at(position) / SEAM * 3.0 * f64::from(f32::EPSILON)
    }
}

/// Sides between numbered vertices.
pub(in crate::obstacles) struct Welded {
    pub places: Vec<MapPoint>,
    pub points: Vec<Position>,
    /// The sides of each layer.
    pub layers: Vec<Vec<DirectedSide>>,
}

impl Welded {
    /// Gives each distinct position a number. Nothing is moved yet.
    pub fn numbered<'a>(
        surface: Surface,
        layers: impl Iterator<Item = &'a [DirectedSide<MapPoint>]>,
    ) -> Self {
        let (mut places, mut points) = (Vec::new(), Vec::new());
        let mut numbers = HashMap::new();
        let mut number = |place: MapPoint| {
            let point = surface.position_of(place);
            *numbers.entry(point.map(f64::to_bits)).or_insert_with(|| {
                places.push(place);
                points.push(point);
                points.len() as Id - 1
            })
        };
        let layers =
            layers.map(|sides| sides.iter().map(|side| side.map(&mut number)).collect()).collect();
        Welded { places, points, layers }
    }

    /// Welds all that lies within `reach` of a vertex to it.
    pub fn weld(&mut self, surface: Surface, reach: impl Fn(&Position) -> f64) {
        let ball = |point: &Position| BoundingBall { centre: *point, radius: reach(point) };
        let balls: Vec<_> = self.points.iter().map(ball).collect();
        let tree = BallTree::new(&balls);
        let leaders = leaders(&balls, &tree);
        let mut stops: Vec<(f64, Id)> = Vec::new();
        for sides in &mut self.layers {
            for side in std::mem::take(sides) {
                let side = side.map(|end| leaders[end as usize]).ascending();
                if side.from == side.to {
                    continue;
                }
                let [a, b] = [side.from, side.to].map(|end| &self.points[end as usize]);
                tree.visit(surface.corridor(*a, *b), |vertex| {
                    if leaders[vertex as usize] == vertex {
                        let along = passing(surface, [a, b], &balls[vertex as usize]);
                        stops.extend(along.map(|along| (along, vertex)));
                    }
                });
                stops.sort_by(|p, q| p.0.total_cmp(&q.0));
                let mut from = side.from;
                for to in stops.drain(..).map(|stop| stop.1).chain([side.to]) {
                    sides.push(DirectedSide { from, to, ..side });
                    from = to;
                }
            }
        }
    }
}

/// The vertex that stands for each. No leader follows another, so nothing drifts along a row of near vertices.
fn leaders(balls: &[BoundingBall<3>], tree: &BallTree<3>) -> Vec<Id> {
    let mut leaders = vec![Id::MAX; balls.len()];
    for (vertex, own) in (0..).zip(balls) {
        if leaders[vertex as usize] != Id::MAX {
            continue;
        }
        let follow = |other: Id| leaders[other as usize] = leaders[other as usize].min(vertex);
        tree.visit(|ball| ball.gap(&own.centre) == 0.0, follow);
    }
    leaders
}

/// How far the way from `a` to `b` has come when it passes through a ball, if it does so between its ends.
fn passing(surface: Surface, [a, b]: [&Position; 2], ball: &BoundingBall<3>) -> Option<f64> {
    if ball.centre == *a || ball.centre == *b {
        return None;
    }
    let foot = surface.nearest_between([a, b], &ball.centre);
    let is_near = foot != *a && foot != *b && ball.gap(&foot) == 0.0;
    is_near.then(|| vector::chord(a, &foot))
}
