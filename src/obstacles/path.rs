//! Exact shortest paths, by A* over the tangents between corners.

use std::sync::OnceLock;

use super::free_space::{FreeSpace, Turning};
use super::sectors::WindingSectors;
use super::sweep::{AngularSweep, SweepSource};
use crate::geometry::Id;
use crate::graph::{Arc, Dijkstra};

/// The corners that each vertex has tangents to, found when a search first needs them.
#[derive(Debug, Clone)]
pub(super) struct TangentCache(Vec<OnceLock<Vec<Id>>>);

impl TangentCache {
    pub fn new(vertices: usize) -> Self {
        TangentCache(vec![OnceLock::new(); vertices])
    }

    /// The corners of a shortest path between two free positions, if there is one.
    pub fn corners(
        &self,
        space: &FreeSpace,
        turnings: &[Turning],
        ends: [&WindingSectors; 2],
    ) -> Option<Vec<Id>> {
        if space.sees(ends[0], &ends[1].centre) {
            return Some(Vec::new());
        }
        let mut sweep = AngularSweep::default();
        let mut search = Dijkstra::default();
        let [firsts, lasts] =
            ends.map(|end| sweep.run(space, turnings, SweepSource::Free(end, None)).corners);
        let start = self.0.len() as Id;
        let goal = self.0.len() as Id + 1;
        let point = |node: Id| match node.checked_sub(start) {
            Some(end) => &ends[end as usize].centre,
            None => space.boundary.point(node),
        };
        let distance = |a: Id, b: Id| space.surface().distance(point(a), point(b));
        let mut arcs = |node: Id| {
            let source = SweepSource::Corner { vertex: node, lowest: 0 };
            let onwards = match self.0.get(node as usize) {
                Some(known) => known.get_or_init(|| sweep.run(space, turnings, source).corners),
                None => &firsts,
            };
            let last = lasts.binary_search(&node).is_ok().then_some(goal);
            let estimate = distance(node, goal);
            // Dijkstra's algorithm on these weights is A*.
            let weight = move |to| (distance(node, to) + distance(to, goal) - estimate).max(0.0);
            onwards.iter().copied().chain(last).map(move |to| Arc { weight: weight(to), to })
        };
        search.start(self.0.len() + 2, start);
        while search.settle_along(&mut arcs, f64::INFINITY)? != goal {}
        Some(search.path(goal).into_iter().filter(|&node| node < start).collect())
    }
}
