//! Adding vertices and sides to a triangulation, which stays Delaunay wherever the sides allow.

use std::collections::{HashMap, VecDeque};

use super::regions::{BLOCKED, Windings};
use super::triangulation::{HalfEdge, Triangulation};
use super::walk::{Location, WalkEnd};
use crate::geometry::{Id, Link, vector};
use crate::obstacles::boundary::{DirectedSide, ring_sides};
use crate::obstacles::predicates::{MapPoint, Position, TOUCHING};
use crate::{Error, Result};

/// A side is given up after it was led through this many existing vertices in a row, beyond one for
/// each of them. Only a tangle of sides within rounding of each other could take so many.
const MOST_DETOURS: usize = 1 << 16;

/// Sides that have been led through this many in a row, beyond one for each, go round in a circle. Vertices must then
/// be ever nearer to stand for a crossing, by half after each further `HALVING` detours, until one is made.
const CIRCLING: usize = 1 << 10;
const HALVING: usize = 64;

/// A side, across which the winding numbers grow by `step` from its right to its left.
pub(super) struct Constraint {
    pub from: Id,
    pub to: Id,
    pub step: Windings,
}

#[derive(Debug, Clone)]
pub(in crate::obstacles) struct Constrained {
    pub mesh: Triangulation,
    /// The edges that no flip removes, each with its step as it runs from its lower end.
    pub(super) steps: HashMap<Link, Windings>,
    /// Edges that may not be Delaunay.
    suspects: Vec<HalfEdge>,
}

impl Constrained {
    pub(super) fn new(mesh: Triangulation) -> Self {
        Constrained { mesh, steps: HashMap::new(), suspects: Vec::new() }
    }

    fn link(&self, edge: HalfEdge) -> Link {
        let [from, to] = self.mesh.ends(edge);
        Link::new(from, to)
    }

    pub(super) fn is_fixed(&self, edge: HalfEdge) -> bool {
        self.steps.contains_key(&self.link(edge))
    }

    /// The layers that have a side at an edge.
    pub(super) fn layers_at(&self, edge: HalfEdge) -> impl Iterator<Item = Id> {
        self.steps.get(&self.link(edge)).into_iter().flat_map(Windings::layers)
    }

    fn fix(&mut self, Constraint { from, to, step }: Constraint) {
        let own = self.steps.entry(Link::new(from, to)).or_default();
        own.add(&step, if from < to { 1 } else { -1 });
    }

    /// Blocks the triangle of an edge, which is then a wall that no flip removes. Its other two must be walls.
    pub fn wall_off(&mut self, edge: HalfEdge) {
        self.mesh.regions[edge.triangle()] = BLOCKED;
        self.steps.entry(self.link(edge)).or_default();
    }

    fn release(&mut self, edge: HalfEdge) -> Option<Constraint> {
        let link = self.link(edge);
        Some(Constraint { from: link.low, to: link.high, step: self.steps.remove(&link)? })
    }

    /// The vertex at a place, which is added unless it is there.
    pub fn insert(&mut self, place: MapPoint, location: Location) -> Id {
        let vertex = match location {
            Location::Vertex(vertex) => return vertex,
            Location::Triangle(edge) => self.mesh.split(edge, place),
            Location::Edge(edge) => {
                let side = self.release(edge);
                // The split leaves a triangle without area at the edge, which the flip takes away.
                let vertex = self.mesh.split(edge, place);
                self.mesh.flip(edge);
                side.into_iter().flat_map(|it| it.through(vertex)).for_each(|half| self.fix(half));
                vertex
            }
        };
        self.suspects.extend(self.mesh.facing(Location::Vertex(vertex)));
        self.restore_delaunay();
        vertex
    }

    /// Lawson's flips.
    fn restore_delaunay(&mut self) {
        while let Some(edge) = self.suspects.pop() {
            if self.mesh.is_illegal(edge) && !self.is_fixed(edge) && self.mesh.can_flip(edge) {
                self.mesh.flip(edge);
                self.suspects.extend(self.mesh.facing(Location::Edge(edge)));
            }
        }
    }

    /// Makes a chain of edges of a side. Where it crosses an earlier side, both are led through a vertex at
    /// the crossing, which is rounded.
    pub(super) fn constrain(&mut self, side: Constraint) -> Result<()> {
        let mut pending = vec![side];
        let mut crossed = VecDeque::new();
        let mut detours = 0_usize;
        let known = self.mesh.points.len();
        while let Some(side) = pending.pop() {
            if side.from == side.to {
                continue;
            }
            crossed.clear();
            let end = self.mesh.walk_from(side.from, self.mesh.point(side.to), |edge| {
                crossed.push_back(self.mesh.ends(edge));
                !self.is_fixed(edge)
            });
            match end {
                WalkEnd::Arrived(_) => self.flip_away(&mut crossed, side),
                WalkEnd::Vertex(vertex) => pending.extend(side.through(vertex)),
                WalkEnd::Stopped(edge) => {
                    let count = self.mesh.points.len();
                    let other = self.release(edge).expect("only a side stops the walk");
                    let halvings = detours.saturating_sub(known + CIRCLING) / HALVING;
                    let vertex =
                        self.meeting(&side, &other, TOUCHING / f64::from(1 << halvings.min(8)));
                    pending.extend(side.through(vertex).into_iter().chain(other.through(vertex)));
                    detours =
                        if vertex as usize == count && halvings == 0 { 0 } else { detours + 1 };
                    if detours > known + MOST_DETOURS {
                        let what = "these polygons";
                        let reason =
                            "many of their sides cross within a rounding error of each other";
                        return Err(Error::Unsupported { what, reason });
                    }
                }
            }
        }
        Ok(())
    }

    pub(super) fn add_ring(&mut self, ring: &[Id], step: &Windings) -> Result<()> {
        ring_sides(ring).try_for_each(|DirectedSide { from, to, .. }| {
            self.constrain(Constraint { from, to, step: step.clone() })
        })
    }

    /// The vertex where two sides cross. An end of one that touches the other, but for rounding, stands for the
    /// crossing. Otherwise the sides are far enough from parallel that the rounded crossing lies within both.
    ///
    /// Of several vertices that would do it is the first, so that sides agree on one and are not led back and forth.
    fn meeting(&mut self, side: &Constraint, other: &Constraint, touching: f64) -> Id {
        let mesh = &self.mesh;
        let [one, two] = [side, other].map(|it| [mesh.point(it.from), mesh.point(it.to)]);
        let rounding = touching * one.into_iter().chain(two).map(vector::norm).fold(0.0, f64::max);
        let is_at = |vertex: Id, position: &Position| {
            vector::chord(mesh.point(vertex), position) <= rounding
        };
        let ends = [(side.from, two), (side.to, two), (other.from, one), (other.to, one)];
        let touches =
            |&(end, way): &(Id, _)| is_at(end, &mesh.surface.nearest_between(way, mesh.point(end)));
        if let Some(end) = ends.into_iter().filter(touches).map(|it| it.0).min() {
            return end;
        }
        let place = mesh.surface.rounded_place(&mesh.surface.crossing(one, two));
        let position = mesh.surface.position_of(place);
        let location = mesh.locate(other.from, &position);
        let neighbours = mesh.facing(location).map(|edge| mesh.origin(edge));
        let existing = neighbours.filter(|&vertex| is_at(vertex, &position)).min();
        existing.unwrap_or_else(|| self.insert(place, location))
    }

    /// Flips the edges that cross a side until none does (Sloan, "A fast algorithm for generating constrained
    /// Delaunay triangulations"). One of them can always be flipped.
    fn flip_away(&mut self, crossed: &mut VecDeque<[Id; 2]>, side: Constraint) {
        let [a, b]: [Position; 2] = [side.from, side.to].map(|end| *self.mesh.point(end));
        while let Some(ends @ [from, to]) = crossed.pop_front() {
            let edge = self.mesh.edge_between(from, to).expect("only the edge at hand is flipped");
            if !self.mesh.can_flip(edge) {
                crossed.push_back(ends);
                continue;
            }
            self.mesh.flip(edge);
            let [one, other] =
                self.mesh.end_points(edge).map(|it| self.mesh.surface.orient(&a, &b, it));
            if one * other < 0 {
                crossed.push_back(self.mesh.ends(edge));
            }
            self.suspects.extend(self.mesh.facing(Location::Edge(edge)).chain([edge]));
        }
        debug_assert!(self.mesh.edge_between(side.from, side.to).is_some());
        self.fix(side);
        self.restore_delaunay();
    }
}

impl Constraint {
    /// Its two halves.
    fn through(self, vertex: Id) -> [Constraint; 2] {
        [
            Constraint { from: vertex, to: self.to, step: self.step.clone() },
            Constraint { to: vertex, ..self },
        ]
    }
}
