//! Following a straight way from triangle to triangle.

use super::triangulation::{HalfEdge, Triangulation};
use crate::geometry::Id;
use crate::obstacles::predicates::Position;

/// Where a position lies in a triangulation.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(in crate::obstacles) enum Location {
    Vertex(Id),
    /// Strictly between the ends of this edge.
    Edge(HalfEdge),
    /// Strictly inside the triangle of this edge.
    Triangle(HalfEdge),
}

/// Why a walk ended.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(in crate::obstacles) enum WalkEnd {
    /// The goal lies in the triangle of this edge, or on its boundary.
    Arrived(HalfEdge),
    /// The way runs through this vertex before the goal.
    Vertex(Id),
    /// The way leaves the triangle of this edge through it, which was not allowed.
    Stopped(HalfEdge),
}

impl Triangulation {
    /// The edges that face a location: those of the triangles that touch it, which do not touch it
    /// themselves. It lies strictly left of each, and so sees each origin on its right hand.
    #[inline]
    pub fn facing(&self, location: Location) -> impl Iterator<Item = HalfEdge> {
        let first = match location {
            Location::Vertex(vertex) => self.leaving[vertex as usize].next(),
            Location::Edge(edge) | Location::Triangle(edge) => edge.next(),
        };
        // They form a ring. It goes on in the next triangle wherever an edge touches the location.
        let following = move |edge: HalfEdge| {
            let next = edge.next();
            let touches = match location {
                Location::Vertex(_) => true,
                Location::Edge(own) => next == own || next == self.twin(own),
                Location::Triangle(_) => false,
            };
            if touches { self.twin(next).next() } else { next }
        };
        std::iter::successors(Some(first), move |&edge| {
            Some(following(edge)).filter(|&it| it != first)
        })
    }

    /// The edges that face the position `from`, at `location`, in the direction of `goal`. There are two if
    /// that is the direction of a vertex.
    #[inline]
    pub fn facing_towards<'a>(
        &'a self,
        location: Location,
        [from, goal]: [&'a Position; 2],
    ) -> impl Iterator<Item = HalfEdge> + 'a {
        self.facing(location).filter(move |&edge| {
            let [right, left] = self.end_points(edge);
            self.surface.orient(from, right, goal) >= 0
                && self.surface.orient(from, left, goal) <= 0
        })
    }

    /// Follows the way from `from` to `goal`, which starts towards `edge`. `may_cross` is asked about each
    /// edge that the way crosses, as a half-edge of the triangle that it leaves.
    pub fn walk(
        &self,
        mut edge: HalfEdge,
        [from, goal]: [&Position; 2],
        mut may_cross: impl FnMut(HalfEdge) -> bool,
    ) -> WalkEnd {
        let side = |vertex: Id| self.surface.orient(from, goal, self.point(vertex));
        // The end of `edge` that lies on the way, if one does.
        let mut met = self.ends(edge).into_iter().find(|&end| side(end) == 0);
        loop {
            let [right, left] = self.end_points(edge);
            if self.surface.orient(right, left, goal) >= 0 {
                return WalkEnd::Arrived(edge);
            }
            if let Some(vertex) = met {
                return WalkEnd::Vertex(vertex);
            }
            if !may_cross(edge) {
                return WalkEnd::Stopped(edge);
            }
            let entry = self.twin(edge);
            let apex_side = side(self.apex(entry));
            edge = if apex_side < 0 { entry.previous() } else { entry.next() };
            met = (apex_side == 0).then(|| self.apex(entry));
        }
    }

    /// Like [`walk`](Self::walk), from a vertex.
    pub fn walk_from(
        &self,
        vertex: Id,
        goal: &Position,
        may_cross: impl FnMut(HalfEdge) -> bool,
    ) -> WalkEnd {
        let way = [self.point(vertex), goal];
        let first = self.facing_towards(Location::Vertex(vertex), way).next();
        self.walk(first.expect("the triangles at a vertex cover all directions"), way, may_cross)
    }

    /// Whether the straight way from a position to `goal` stays in the triangles whose regions are open.
    pub fn sees<'a>(
        &'a self,
        (mut from, mut location): (&'a Position, Location),
        goal: &Position,
        is_open: &[bool],
    ) -> bool {
        if self.surface.are_nearly_antipodes(from, goal) {
            return false;
        }
        let is_open = |edge: HalfEdge| is_open[self.region(edge) as usize];
        loop {
            let first = self.facing_towards(location, [from, goal]).find(|&edge| is_open(edge));
            match first.map(|edge| self.walk(edge, [from, goal], |it| is_open(self.twin(it)))) {
                Some(WalkEnd::Arrived(_)) => return true,
                Some(WalkEnd::Vertex(vertex)) => {
                    (from, location) = (self.point(vertex), Location::Vertex(vertex))
                }
                Some(WalkEnd::Stopped(_)) | None => return false,
            }
        }
    }

    /// Where a position lies, found from a vertex that should be near it.
    pub fn locate(&self, mut near: Id, position: &Position) -> Location {
        loop {
            match self.walk_from(near, position, |_| true) {
                WalkEnd::Vertex(vertex) => near = vertex,
                WalkEnd::Arrived(edge) | WalkEnd::Stopped(edge) => {
                    return self.locate_in(edge, position);
                }
            }
        }
    }

    /// Where a position lies that is in the triangle of `edge`, or on its boundary.
    pub fn locate_in(&self, edge: HalfEdge, position: &Position) -> Location {
        let mut touched = edge.ring().into_iter().filter(|&own| {
            let [a, b] = self.end_points(own);
            self.surface.orient(a, b, position) == 0
        });
        match (touched.next(), touched.next()) {
            (None, _) => Location::Triangle(edge),
            (Some(only), None) => Location::Edge(only),
            (Some(one), Some(other)) if one.next() == other => Location::Vertex(self.origin(other)),
            (Some(one), Some(_)) => Location::Vertex(self.origin(one)),
        }
    }

    /// The half-edge from one vertex to another.
    pub fn edge_between(&self, from: Id, to: Id) -> Option<HalfEdge> {
        self.around(from).find(|&edge| self.ends(edge)[1] == to)
    }
}
