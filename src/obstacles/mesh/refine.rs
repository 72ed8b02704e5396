//! Steiner points in open space, spaced ever wider away from dense shores.
//!
//! Without them, each vertex of one shore has an edge to the shore across, and any look along the water
//! crosses them all. With them, every position has vertices all around it at about the distance of the
//! nearest, so that nothing farther needs to be seen.

use super::constraints::Constrained;
use super::regions::BLOCKED;
use super::triangulation::HalfEdge;
use super::walk::{Location, WalkEnd};
use crate::control::{Control, Stage};
use crate::geometry::vector;
use crate::graph::Heap;
use crate::obstacles::predicates::Position;
use crate::{EARTH_RADIUS, Result, Surface};

/// A new point stands this many times an edge's length in front of it. Less makes more points, and more
/// leaves each of them more to see.
const REACH: f64 = 6.0;

/// An edge below this share of its coordinates is too near to rounding to be built on.
const LEAST_LENGTH: f64 = 1e-10;

/// The farthest that a new point stands from its edge on the globe.
const MOST_REACH: f64 = 0.3 * EARTH_RADIUS;

impl Constrained {
    /// Takes the edges shortest first, and puts a point in front of each whose triangle reaches farther: an
    /// off-centre (Üngör, "Off-centers: A new type of Steiner points"). It lies in the triangle's empty circle,
    /// so its edges are several times as long as the one that it was put for, and the work comes to an end.
    pub fn refine(&mut self, control: &Control) -> Result<()> {
        let most = 2 * self.mesh.points.len();
        let counter = control.counter(Stage::Polygons, most);
        let mut pacer = counter.pacer();
        let mut queue = Heap::default();
        self.mesh.half_edges().for_each(|edge| self.enqueue(&mut queue, edge));
        while let Some((length, number)) = queue.pop().filter(|_| self.mesh.points.len() < most) {
            let edge = HalfEdge(number);
            // A flip may have given the number to another edge, which has its own entry.
            let Some(centre) = self.off_centre(edge).filter(|_| self.length(edge) == length) else {
                continue;
            };
            let place = self.mesh.surface.rounded_place(&centre);
            let position = self.mesh.surface.position_of(place);
            let end =
                self.mesh.walk_from(self.mesh.origin(edge), &position, |it| !self.is_fixed(it));
            let WalkEnd::Arrived(found) = end else { continue };
            let location = self.mesh.locate_in(found, &position);
            let is_on_side = matches!(location, Location::Edge(own) if self.is_fixed(own));
            if is_on_side || self.mesh.region(found) != self.mesh.region(edge) {
                continue;
            }
            let vertex = self.insert(place, location);
            self.mesh
                .around(vertex)
                .flat_map(HalfEdge::ring)
                .for_each(|it| self.enqueue(&mut queue, it));
            pacer.add(1, 64)?;
        }
        pacer.finish()
    }

    fn length(&self, edge: HalfEdge) -> f64 {
        let [a, b] = self.mesh.end_points(edge);
        vector::chord(a, b)
    }

    fn enqueue(&self, queue: &mut Heap, edge: HalfEdge) {
        if self.off_centre(edge).is_some() {
            queue.push(self.length(edge), edge.0);
        }
    }

    /// The point in front of an edge, if the circle around it through the edge's ends misses the apex.
    fn off_centre(&self, edge: HalfEdge) -> Option<Position> {
        let mesh = &self.mesh;
        if mesh.region(edge) == BLOCKED
            || edge.ring().iter().any(|&it| mesh.is_far(mesh.origin(it)))
        {
            return None;
        }
        let [a, b] = mesh.end_points(edge);
        let length = self.length(edge);
        let is_globe = mesh.surface == Surface::Globe;
        if length < LEAST_LENGTH * vector::norm(a) || (is_globe && REACH * length > MOST_REACH) {
            return None;
        }
        let middle = vector::add_scaled(a, &vector::sub(b, a), 0.5);
        let left = mesh.surface.left_of(a, &mesh.surface.heading(a, b));
        let mut centre = vector::add_scaled(&middle, &left, REACH * length);
        if is_globe {
            centre = vector::scale(&centre, EARTH_RADIUS / vector::norm(&centre));
        }
        let apex = mesh.point(mesh.apex(edge));
        (vector::chord(&centre, apex) > vector::chord(&centre, a)).then_some(centre)
    }
}
