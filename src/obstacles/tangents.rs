//! The free space, and the tangents from each vertex, which are found once for all the waves that pass it.

use std::sync::OnceLock;

use super::mesh::{BLOCKED, Location, Triangulation, Turning, Viewer, Window};
use super::predicates::Position;
use crate::geometry::Id;
use crate::graph::Arc;

/// Without zones there are two regions, and only the free one is open.
pub(super) const IS_OPEN: [bool; 2] = [BLOCKED != 0, BLOCKED == 0];

/// A vertex keeps no tangents if finding them takes more steps than this, or than there are corners. Each wave
/// then looks for itself, and only as far as it needs to.
const MOST_STEPS: usize = 1 << 14;

/// A point counts as this many steps, since witnesses soon end a look among many.
const STEPS_PER_POINT: usize = 64;

/// A triangulation without zones, and how paths can turn at its vertices.
#[derive(Debug, Clone)]
pub(super) struct FreeMesh {
    pub mesh: Triangulation,
    turnings: Vec<Turning>,
    /// For each vertex. It and the `tangents` are empty where there are no points.
    is_point: Vec<bool>,
    tangents: Vec<OnceLock<Option<Box<[Arc]>>>>,
    most_steps: usize,
}

impl FreeMesh {
    pub fn new(mesh: Triangulation, is_point: Vec<bool>) -> Self {
        let turnings: Vec<_> = (0..mesh.points.len() as Id).map(|it| mesh.turning(it)).collect();
        let corners = turnings.iter().filter(|it| matches!(it, Turning::Around(_))).count();
        let tangents = vec![OnceLock::new(); is_point.len()];
        FreeMesh { mesh, turnings, is_point, tangents, most_steps: corners.min(MOST_STEPS) }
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
    /// too costly to find.
    pub fn tangents(&self, vertex: Id) -> Option<&[Arc]> {
        let find = || {
            let mut look = TangentLook { space: self, vertex, arcs: Vec::new(), steps: 0 };
            let start = (self.mesh.point(vertex), Location::Vertex(vertex));
            self.mesh.expand(start, &IS_OPEN, &mut look);
            (look.steps <= self.most_steps).then(|| look.arcs.into())
        };
        let is_kept = *self.is_point.get(vertex as usize)?
            || matches!(self.turnings[vertex as usize], Turning::Around(_));
        is_kept.then(|| self.tangents[vertex as usize].get_or_init(find).as_deref())?
    }

    /// Whether a shortest path between points can go from a vertex towards a position.
    fn can_leave(&self, vertex: Id, towards: &Position) -> bool {
        self.is_point[vertex as usize] || self.tangent_walls(vertex, towards).is_some()
    }
}

struct TangentLook<'a> {
    space: &'a FreeMesh,
    vertex: Id,
    arcs: Vec<Arc>,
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
            self.arcs.push(Arc { weight: mesh.surface.distance(from, to), to: vertex });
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
