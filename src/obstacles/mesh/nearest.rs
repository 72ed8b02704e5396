//! Finding any position in a triangulation, and the nearest place in some of its triangles.

use std::collections::HashSet;

use super::triangulation::{FRAME, HalfEdge, Triangulation};
use super::walk::Location;
use crate::Surface;
use crate::geometry::{BallTree, BoundingBall, Id, vector, wrapped_longitude};
use crate::graph::Heap;
use crate::obstacles::globe;
use crate::obstacles::predicates::{MapPoint, Position, TOUCHING, nudged};

/// One vertex in this many is kept to start walks from. More makes the tree smaller, and the walks longer.
const SAMPLE_STEP: usize = 8;

/// The most times that a position on an edge is [`nudged`] into its triangle.
const NUDGES: i32 = 12;

#[derive(Debug, Clone)]
pub(in crate::obstacles) struct Locator {
    starts: Vec<Id>,
    tree: BallTree<3>,
}

/// A place in a triangulation.
#[derive(Clone, Copy)]
pub(in crate::obstacles) struct Located {
    pub place: MapPoint,
    pub position: Position,
    pub location: Location,
}

impl Locator {
    pub fn new(mesh: &Triangulation) -> Self {
        let vertices = (0..mesh.points.len() as Id).filter(|&vertex| !mesh.is_far(vertex));
        let starts: Vec<Id> = vertices.step_by(SAMPLE_STEP).collect();
        let balls: Vec<_> = starts.iter().map(|&it| BoundingBall::at(*mesh.point(it))).collect();
        Locator { starts, tree: BallTree::new(&balls) }
    }

    fn locate(&self, mesh: &Triangulation, place: MapPoint) -> Located {
        let position = mesh.surface.position_of(place);
        let mut near = 0;
        self.tree.visit_near(&position, |item| {
            near = self.starts[item as usize];
            0.0
        });
        Located { place, position, location: mesh.locate(near, &position) }
    }

    /// Where a place is, if that is in a wanted triangle or on its boundary. An edge may have strayed from its side
    /// by a rounding, or as an arc from a line on the map. A place that it covers for that is moved onto it.
    pub fn locate_among(
        &self,
        mesh: &Triangulation,
        place: MapPoint,
        is_wanted: impl Fn(HalfEdge) -> bool,
    ) -> Option<Located> {
        let from = self.locate(mesh, place);
        if mesh.facing(from.location).any(&is_wanted) {
            return Some(from);
        }
        let limit = match mesh.surface {
            Surface::Globe => globe::DEVIATION,
            _ => TOUCHING * mesh.size(),
        };
        let (edge, foot) = mesh.nearest_edge(&from, limit, &is_wanted)?;
        let mut strayed =
            TOUCHING * mesh.end_points(edge).map(vector::norm).into_iter().fold(0.0, f64::max);
        if mesh.surface == Surface::Globe {
            let [a, [lon, lat]] = mesh.ends(edge).map(|end| mesh.places[end as usize]);
            strayed += globe::deviation(a, [a[0] + wrapped_longitude(lon - a[0]), lat]);
        }
        (vector::chord(&foot, &from.position) <= strayed)
            .then(|| mesh.shore_at(edge, foot, is_wanted))
    }

    /// The nearest place in a wanted triangle, to a place that lies in none.
    pub fn nearest(
        &self,
        mesh: &Triangulation,
        place: MapPoint,
        is_wanted: impl Fn(HalfEdge) -> bool,
    ) -> Option<Located> {
        let (edge, foot) =
            mesh.nearest_edge(&self.locate(mesh, place), f64::INFINITY, &is_wanted)?;
        Some(mesh.shore_at(edge, foot, is_wanted))
    }
}

impl Triangulation {
    /// In the plane, the largest size of a vertex. The corners of the square around all others follow the frame.
    fn size(&self) -> f64 {
        self.points.iter().skip(FRAME as usize).take(4).map(vector::norm).fold(0.0, f64::max)
    }

    /// The nearest edge of a wanted triangle within a chord of `limit`, and the nearest position on it. The search
    /// goes from triangle to triangle, always across the nearest edge.
    fn nearest_edge(
        &self,
        from: &Located,
        limit: f64,
        is_wanted: impl Fn(HalfEdge) -> bool,
    ) -> Option<(HalfEdge, Position)> {
        let foot =
            |edge: HalfEdge| self.surface.nearest_between(self.end_points(edge), &from.position);
        let mut visited: HashSet<usize> =
            self.facing(from.location).map(HalfEdge::triangle).collect();
        let mut queue = Heap::default();
        let enqueue = |queue: &mut Heap, edge: HalfEdge| {
            // An edge to the frame is too long to measure, and has the same region on both hands.
            let chord = match self.ends(edge).map(|end| self.is_far(end)) {
                [true, true] => return,
                [false, false] => vector::chord(&foot(edge), &from.position),
                _ => 0.0,
            };
            queue.push(chord, edge.0);
        };
        self.facing(from.location).for_each(|edge| enqueue(&mut queue, edge));
        while let Some((_, number)) = queue.pop().filter(|&(chord, _)| chord <= limit) {
            let entry = self.twin(HalfEdge(number));
            if is_wanted(entry) {
                return Some((entry, foot(entry)));
            }
            if visited.insert(entry.triangle()) {
                enqueue(&mut queue, entry.next());
                enqueue(&mut queue, entry.previous());
            }
        }
        None
    }

    /// A place in a wanted triangle at a position on the edge of one, or else the edge's nearer end.
    fn shore_at(
        &self,
        edge: HalfEdge,
        foot: Position,
        is_wanted: impl Fn(HalfEdge) -> bool,
    ) -> Located {
        let [a, b] = self.end_points(edge);
        let left = self.surface.left_of(a, &self.surface.heading(a, b));
        let rounding = vector::norm(a).max(vector::norm(b)) * f64::EPSILON;
        let is_between = foot != *a && foot != *b;
        let mut beside = nudged(foot, left, rounding, NUDGES).filter(|_| is_between).map(|moved| {
            let place = self.surface.rounded_place(&moved);
            let position = self.surface.position_of(place);
            Located { place, position, location: self.locate(self.origin(edge), &position) }
        });
        beside.find(|it| self.facing(it.location).any(&is_wanted)).unwrap_or_else(|| {
            let end =
                self.ends(edge)[usize::from(vector::chord(b, &foot) < vector::chord(a, &foot))];
            Located {
                place: self.places[end as usize],
                position: *self.point(end),
                location: Location::Vertex(end),
            }
        })
    }
}
