//! The free space, and the tangents from each vertex, which are found once for all the waves that pass it.

use std::sync::OnceLock;

use super::mesh::{BLOCKED, Location, Triangulation, Turning, Viewer, Window};
use super::predicates::Position;
use crate::geometry::{Id, vector};

/// Without zones there are two regions, and only the free one is open.
pub(super) const IS_OPEN: [bool; 2] = [BLOCKED != 0, BLOCKED == 0];

/// A vertex keeps no tangents if finding them takes more steps than this, or than there are corners. Each wave
/// then looks for itself, and only as far as it needs to.
const MOST_STEPS: usize = 1 << 14;

/// Nor may they take more than this for each wave that could use them.
const STEPS_PER_WAVE: usize = 16;

/// None are kept if most of a sample of corners have more than `MANY`, as along straight streets. Bounds would
/// then cross the whole map in a few steps, for every wave.
const MANY: usize = 128;
const SAMPLE: usize = 64;

/// A point counts as this many steps, since witnesses soon end a look among many.
const STEPS_PER_POINT: usize = 64;

/// A direction at a corner, counterclockwise from its first wall. It grows with the angle, though not evenly.
pub(super) type Bearing = u16;

/// Opposite bearings differ by this much, less what rounding may take.
const HALF_TURN: Bearing = (1 << 15) - 2;

/// A straight step to a point or a corner.
#[derive(Debug, Clone, Copy)]
pub(super) struct Tangent {
    pub length: f64,
    pub to: Id,
    bearing: Bearing,
    /// That of the way back, at `to`.
    pub back: Bearing,
}

/// Those of a corner's tangents by which a path goes on taut, but for rounding, if it came from `back`.
#[inline]
pub(super) fn taut_ones(tangents: &[Tangent], back: Bearing) -> &[Tangent] {
    let is_taut = |it: &&Tangent| it.bearing.abs_diff(back) >= HALF_TURN;
    match tangents.iter().take_while(is_taut).count() {
        0 => &tangents[tangents.len() - tangents.iter().rev().take_while(is_taut).count()..],
        count => &tangents[..count],
    }
}

/// A triangulation without zones, and how paths can turn at its vertices.
#[derive(Debug, Clone)]
pub(super) struct FreeMesh {
    pub mesh: Triangulation,
    turnings: Vec<Turning>,
    /// For each vertex. It and the `tangents` are empty where there are no points.
    is_point: Vec<bool>,
    tangents: Vec<OnceLock<Option<Box<[Tangent]>>>>,
    most_steps: usize,
}

impl FreeMesh {
    pub fn new(mesh: Triangulation, is_point: Vec<bool>) -> Self {
        let turnings: Vec<_> = (0..mesh.points.len() as Id).map(|it| mesh.turning(it)).collect();
        let is_corner = |&it: &Id| matches!(turnings[it as usize], Turning::Around(_));
        let corners: Vec<Id> = (0..turnings.len() as Id).filter(is_corner).collect();
        let points = is_point.iter().filter(|&&it| it).count();
        let most_steps = corners.len().min(points * STEPS_PER_WAVE).min(MOST_STEPS);
        let tangents = vec![OnceLock::new(); is_point.len()];
        let mut space = FreeMesh { mesh, turnings, is_point, tangents, most_steps };
        let sample = corners.iter().step_by(corners.len().div_ceil(SAMPLE).max(1));
        let are_few = |&&corner: &&Id| space.tangents(corner).is_some_and(|it| it.len() <= MANY);
        if 2 * sample.clone().filter(are_few).count() < sample.len() {
            space.tangents.fill(OnceLock::from(None));
        }
        space
    }

    /// The two walls of a corner, each with the hand on which a path from `behind` has it. There are none unless
    /// that path is a tangent, and only touches the obstacle.
    #[inline]
    pub fn tangent_walls(&self, corner: Id, behind: &Position) -> Option<[(Id, i32); 2]> {
        let mesh = &self.mesh;
        let Turning::Around(walls) = self.turnings[corner as usize] else { return None };
        let hand = |wall| mesh.surface.orient(behind, mesh.point(corner), mesh.point(wall));
        let walls = walls.map(|wall| (wall, hand(wall)));
        (walls[0].1 * walls[1].1 >= 0).then_some(walls)
    }

    /// Every straight step from a point or a corner that a shortest path between points can take, unless they are
    /// too costly to find. They are sorted by bearing.
    pub fn tangents(&self, vertex: Id) -> Option<&[Tangent]> {
        let find = || {
            let mut look = TangentLook { space: self, vertex, arcs: Vec::new(), steps: 0 };
            let start = (self.mesh.point(vertex), Location::Vertex(vertex));
            self.mesh.expand(start, &IS_OPEN, &mut look);
            look.arcs.sort_unstable_by_key(|it| (it.bearing, it.to));
            look.arcs.dedup_by_key(|it| it.to);
            (look.steps <= self.most_steps).then(|| look.arcs.into())
        };
        let is_kept = *self.is_point.get(vertex as usize)?
            || matches!(self.turnings[vertex as usize], Turning::Around(_));
        is_kept.then(|| self.tangents[vertex as usize].get_or_init(find).as_deref())?
    }

    fn bearing(&self, vertex: Id, towards: &Position) -> Bearing {
        let Turning::Around([wall, _]) = self.turnings[vertex as usize] else { return 0 };
        let (surface, [corner, wall]) =
            (self.mesh.surface, [vertex, wall].map(|it| self.mesh.point(it)));
        let cos = vector::dot(&surface.heading(corner, wall), &surface.heading(corner, towards));
        let quarters =
            if surface.orient(corner, wall, towards) < 0 { 3.0 + cos } else { 1.0 - cos };
        (quarters * f64::from(1 << 14)) as Bearing
    }

    /// Whether a shortest path between points can go from a vertex towards a position.
    fn can_leave(&self, vertex: Id, towards: &Position) -> bool {
        self.is_point[vertex as usize] || self.tangent_walls(vertex, towards).is_some()
    }
}

struct TangentLook<'a> {
    space: &'a FreeMesh,
    vertex: Id,
    arcs: Vec<Tangent>,
    steps: usize,
}

impl Viewer for TangentLook<'_> {
    /// Whether a path can leave in its direction.
    type Border = bool;

    fn see(&mut self, vertex: Id) -> bool {
        let FreeMesh { mesh, is_point, .. } = self.space;
        let [from, to] = [self.vertex, vertex].map(|it| mesh.point(it));
        let can_leave = self.space.can_leave(self.vertex, to);
        if can_leave && self.space.can_leave(vertex, from) {
            let (bearing, back) =
                (self.space.bearing(self.vertex, to), self.space.bearing(vertex, from));
            self.arcs.push(Tangent {
                length: mesh.surface.distance(from, to),
                to: vertex,
                bearing,
                back,
            });
            self.steps += usize::from(is_point[vertex as usize]) * STEPS_PER_POINT;
            // No edge leads to an antipode, so a wave must find its own way there.
            self.steps += usize::from(mesh.surface.are_nearly_antipodes(from, to)) * 2 * MOST_STEPS;
        }
        can_leave
    }

    fn graze(&mut self, vertex: Id) {
        self.see(vertex);
    }

    /// The free directions that are no tangents form one wedge, opposite to the obstacle.
    fn wants(&mut self, window: &Window<bool>) -> bool {
        self.steps += 1;
        self.steps <= self.space.most_steps && (window.right.1 || window.left.1)
    }
}
