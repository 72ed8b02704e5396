//! Points as vertices of the triangulation, so that a wave finds them and they can be its witnesses.

use std::cmp::Reverse;

use super::mesh::{BLOCKED, Constrained, HalfEdge, Locator};
use super::predicates::{MapPoint, Position};
use super::prepared::PreparedObstacles;
use super::tangents::FreeMesh;
use crate::control::{Control, Stage};
use crate::geometry::{Id, Tree};
use crate::graph::AdjacencyArray;
use crate::random::golden_share;
use crate::{Error, Result, Surface};

pub(super) struct Sites {
    pub space: FreeMesh,
    /// Of every node, as it was given. A point's vertex may differ from that by a rounding.
    pub positions: Vec<Position>,
    /// The nodes that are points, in spatial order.
    pub points: Vec<Id>,
    /// For each node that is a point.
    pub vertices: Vec<Id>,
    /// For each vertex, its points.
    at_vertex: AdjacencyArray<Id>,
}

impl Sites {
    /// For those nodes at `places` that are `points`, and that must be free.
    pub fn new(
        obstacles: &PreparedObstacles,
        places: &[MapPoint],
        points: impl Iterator<Item = Id>,
        control: &Control,
    ) -> Result<Self> {
        let surface = obstacles.layout.surface;
        let positions: Vec<_> = places.iter().map(|&place| surface.position_of(place)).collect();
        let points = Tree::new(&positions, points, Surface::Flat).into_inputs();
        let mut built = obstacles.walls(&positions, control)?;
        let locator = Locator::new(&built.mesh);
        let mut insertions = Vec::with_capacity(points.len());
        for &point in &points {
            let (mesh, place) = (&built.mesh, places[point as usize]);
            let found = locator.locate_free(mesh, place);
            let found = found.ok_or(Error::PointInObstacle { point: point as usize, place })?;
            insertions.push((point, found.place));
        }
        // A biased randomised insertion order: growing samples keep the flips few, and spatial order the walks short.
        insertions.sort_by_key(|&(point, _)| Reverse(golden_share(point).leading_zeros() / 2));
        let counter = control.counter(Stage::Points, points.len());
        let mut pacer = counter.pacer();
        let mut vertices = vec![0; places.len()];
        let mut last = built.mesh.points.len() as Id - 1;
        for (point, place) in insertions {
            last = built.insert(place, built.mesh.locate(last, &surface.position_of(place)));
            vertices[point as usize] = last;
            pacer.add(1, 32)?;
        }
        pacer.finish()?;
        let mut is_point = vec![false; built.mesh.points.len()];
        points.iter().for_each(|&point| is_point[vertices[point as usize] as usize] = true);
        fill_dead_ends(&mut built, &is_point);
        built.refine(control)?;
        let mesh = built.mesh;
        is_point.resize(mesh.points.len(), false);
        let pairs = points.iter().map(|&point| (vertices[point as usize], point));
        let at_vertex = AdjacencyArray::new(mesh.points.len(), pairs);
        Ok(Sites { space: FreeMesh::new(mesh, is_point), positions, points, vertices, at_vertex })
    }

    /// The points at a vertex.
    pub fn at(&self, vertex: Id) -> &[Id] {
        &self.at_vertex[vertex]
    }

    /// The position of a point's vertex.
    pub fn position(&self, point: Id) -> &Position {
        self.space.mesh.point(self.vertices[point as usize])
    }

    /// The straight distance between two points. Their vertices may be nearer.
    pub fn distance(&self, from: Id, to: Id) -> f64 {
        let [from, to] = [from, to].map(|point| &self.positions[point as usize]);
        self.space.mesh.surface.distance(from, to)
    }
}

/// Blocks the bays without points. A path that enters a triangle with one way out leaves it by the same edge, and
/// is no shorter than along that edge.
fn fill_dead_ends(built: &mut Constrained, is_point: &[bool]) {
    let mut exits: Vec<HalfEdge> = built.mesh.half_edges().collect();
    while let Some(exit) = exits.pop() {
        let mesh = &built.mesh;
        let is_wall = |edge| mesh.region(mesh.twin(edge)) == BLOCKED;
        let is_dead_end = is_wall(exit.next()) && is_wall(exit.previous()) && !is_wall(exit);
        if is_dead_end && mesh.region(exit) != BLOCKED && !is_point[mesh.apex(exit) as usize] {
            exits.extend(mesh.twin(exit).ring());
            built.wall_off(exit);
        }
    }
}
