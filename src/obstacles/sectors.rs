//! The surroundings of a position: the sides that end there, and the winding numbers between them.

use std::cmp::Ordering;

use super::boundary::Boundary;
use super::predicates::Position;
use crate::geometry::Id;

/// A side as seen from a position on it.
#[derive(Debug, Clone, Copy)]
pub(super) struct Ray {
    /// The vertex that it leads to.
    pub to: Id,
    /// The winding number counterclockwise of it.
    pub winding: i32,
}

/// A position is in an obstacle if the winding number is not zero in any direction.
#[derive(Debug, Clone)]
pub(super) struct WindingSectors {
    pub centre: Position,
    /// Counterclockwise.
    pub rays: Vec<Ray>,
    /// The winding number before the first ray, or all around.
    winding: i32,
}

/// The winding numbers on the two sides of a direction.
pub(super) struct Flanks {
    pub left: i32,
    pub right: i32,
}

impl WindingSectors {
    /// For a position on no side.
    pub fn uniform(centre: Position, winding: i32) -> Self {
        WindingSectors { centre, rays: Vec::new(), winding }
    }

    /// Each of `rays` holds the change of the winding number across it, counterclockwise. Just right of
    /// the direction to `start` that number is `winding`.
    pub fn new(
        boundary: &Boundary,
        centre: Position,
        mut rays: Vec<Ray>,
        start: &Position,
        winding: i32,
    ) -> Self {
        rays.sort_unstable_by(|a, b| {
            order(boundary, &centre, start, [a, b].map(|ray| boundary.point(ray.to)))
        });
        let mut sum = winding;
        for ray in &mut rays {
            sum += ray.winding;
            ray.winding = sum;
        }
        WindingSectors { centre, rays, winding }
    }

    pub fn windings(&self) -> impl Iterator<Item = i32> {
        self.rays.iter().map(|ray| ray.winding).chain([self.winding])
    }

    pub fn is_free(&self) -> bool {
        self.windings().any(|winding| winding == 0)
    }

    /// The vertices that bound each free sector, counterclockwise. There are none off the boundary.
    pub fn free_sectors(&self) -> impl Iterator<Item = [Id; 2]> {
        let neighbours = self.rays.iter().zip(self.rays.iter().cycle().skip(1));
        neighbours.filter(|(ray, _)| ray.winding == 0).map(|(ray, next)| [ray.to, next.to])
    }

    pub fn flanks(&self, boundary: &Boundary, target: &Position) -> Flanks {
        let Some(first) = self.rays.first() else {
            return Flanks { left: self.winding, right: self.winding };
        };
        let start = boundary.point(first.to);
        let compare =
            |ray: &Ray| order(boundary, &self.centre, start, [boundary.point(ray.to), target]);
        let before = |count: usize| {
            count.checked_sub(1).map_or(self.winding, |last| self.rays[last].winding)
        };
        match self.rays.binary_search_by(compare) {
            Ok(along) => Flanks { left: self.rays[along].winding, right: before(along) },
            Err(count) => Flanks { left: before(count), right: before(count) },
        }
    }

    /// Whether a path can leave towards `target`.
    pub fn is_open(&self, boundary: &Boundary, target: &Position) -> bool {
        let Flanks { left, right } = self.flanks(boundary, target);
        left == 0 || right == 0
    }
}

/// Compares two directions from `centre` by their angle counterclockwise from that of `start`.
pub(super) fn order(
    boundary: &Boundary,
    centre: &Position,
    start: &Position,
    [a, b]: [&Position; 2],
) -> Ordering {
    let surface = boundary.surface;
    let is_late = |point: &Position| match surface.orient(centre, start, point) {
        0 => point != start && !surface.is_ahead(centre, start, point),
        turn => turn < 0,
    };
    is_late(a).cmp(&is_late(b)).then_with(|| 0.cmp(&surface.orient(centre, a, b)))
}
