//! Points as vertices of the triangulation, so that a wave finds them and they can be its witnesses.

use std::cmp::Reverse;

use super::mesh::{BLOCKED, Constrained, HalfEdge, Location, Locator, NameSets};
use super::predicates::{MapPoint, Position};
use super::prepared::PreparedObstacles;
use super::tangents::FreeMesh;
use super::walls::triangulate;
use super::wavefront::Wavefront;
use crate::control::{Control, Stage};
use crate::geometry::{Id, Tree};
use crate::graph::{AdjacencyArray, Dijkstra};
use crate::random::golden_share;
use crate::{Error, Result, Surface};

pub(super) struct Sites {
    pub space: FreeMesh,
    /// Of every node, as it was given. A point's vertex may differ from that by a rounding.
    positions: Vec<Position>,
    /// The nodes that are points, in spatial order.
    pub points: Vec<Id>,
    /// For each node that is a point.
    pub vertices: Vec<Id>,
    /// For each vertex, its points.
    at_vertex: AdjacencyArray<Id>,
}

/// The memory of one thread: a wave in the free space, and a search in the graph from the same point.
#[derive(Default)]
pub(super) struct Searches {
    pub wave: Wavefront,
    pub graph: Dijkstra,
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
        let mut built =
            triangulate(&obstacles.layout, &[], &positions, &mut NameSets::new(), control)?;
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

    /// Spreads a wave from a point to its end. `cost` hears of each shorter path to another point, with its
    /// length, and gives that point's cost as a witness.
    pub fn spread(&self, wave: &mut Wavefront, source: Id, mut cost: impl FnMut(Id, f64) -> f64) {
        let mesh = &self.space.mesh;
        let arrival = &mut |vertex: Id, length: f64| {
            let others = self.at_vertex[vertex].iter().filter(|&&point| point != source);
            others.map(|&it| cost(it, self.at_least_straight(source, it, length))).reduce(f64::min)
        };
        let vertex = self.vertices[source as usize];
        wave.start(&self.space, (mesh.point(vertex), Location::Vertex(vertex)), None, arrival);
        while let Some(corner) = wave.next_corner(&self.space, arrival) {
            wave.spread_from(&self.space, corner, arrival);
        }
    }

    /// The length of a path between the vertices of two points, which may be nearer than the points are.
    fn at_least_straight(&self, from: Id, to: Id, length: f64) -> f64 {
        let [from, to] = [from, to].map(|point| &self.positions[point as usize]);
        length.max(self.space.mesh.surface.distance(from, to))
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
