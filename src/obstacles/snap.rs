//! The nearest free place to one in an obstacle.

use super::boundary::DirectedSide;
use super::free_space::FreeSpace;
use super::predicates::{MapPoint, Position, nudged};
use crate::geometry::{Id, vector};

/// The most times that a position on a side is [`nudged`] outwards.
const NUDGES: i32 = 10;

struct Snapping<'a> {
    space: &'a FreeSpace,
    from: &'a Position,
    best: Option<MapPoint>,
    chord: f64,
}

/// It lies on a side, in a vertex, or where two sides cross. There is none if nothing is free.
pub(super) fn nearest_free(space: &FreeSpace, from: &Position) -> Option<MapPoint> {
    let mut search = Snapping { space, from, best: None, chord: f64::INFINITY };
    space.boundary.tree.visit_near(from, |run| {
        space.boundary.sides_of(run).for_each(|side| search.try_side(side));
        search.chord
    });
    search.best
}

impl Snapping<'_> {
    fn try_side(&mut self, side: DirectedSide) {
        let boundary = &self.space.boundary;
        let surface = self.space.surface();
        let ends = boundary.ends(side);
        let foot = surface.nearest_between(ends, self.from);
        if vector::chord(&foot, self.from) >= self.chord {
            return;
        }
        self.try_vertex(side.from);
        self.try_vertex(side.to);
        if ends.contains(&&foot) || !self.try_near(foot, &[side]) {
            for other in boundary.crossers(side) {
                self.try_near(surface.crossing(ends, boundary.ends(other)), &[side, other]);
            }
        }
    }

    fn try_vertex(&mut self, vertex: Id) {
        let sectors = &self.space.sectors[vertex as usize];
        let chord = vector::chord(&sectors.centre, self.from);
        if chord < self.chord && sectors.is_free() {
            (self.best, self.chord) = (Some(self.space.boundary.places[vertex as usize]), chord);
        }
    }

    /// Takes a position on some sides if it is nearer, and free once it is right of them.
    fn try_near(&mut self, position: Position, sides: &[DirectedSide]) -> bool {
        let space = self.space;
        let surface = self.space.surface();
        let chord = vector::chord(&position, self.from);
        if chord >= self.chord {
            return false;
        }
        let mut outwards = [0.0; 3];
        let mut size = 0.0;
        for [a, b] in sides.iter().map(|&side| space.boundary.ends(side)) {
            outwards = vector::sub(&outwards, &surface.left_of(a, &surface.heading(a, b)));
            size = vector::norm(a).max(vector::norm(b)).max(size);
        }
        let unit = size * f64::EPSILON / vector::norm(&outwards);
        let mut places = nudged(position, outwards, unit, NUDGES).map(|it| surface.place_of(&it));
        let found = places.find(|&place| space.locate(surface.position_of(place)).is_free());
        if found.is_some() {
            (self.best, self.chord) = (found, chord);
        }
        found.is_some()
    }
}
