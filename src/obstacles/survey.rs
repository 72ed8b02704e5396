//! A wave from a point beside a search of a graph from it, to find the points whose paths are too long.

use super::mesh::Location;
use super::predicates::Position;
use super::sites::Sites;
use super::wavefront::{DOUBT, Guide, Wavefront};
use crate::geometry::{Id, vector};
use crate::graph::{Adjacency, Dijkstra};

/// A whole search takes as long as this many steps of a wave for each point and each edge.
const STEPS_PER_EDGE: usize = 4;

/// The memory of one thread.
#[derive(Default)]
pub(super) struct Searches {
    pub wave: Wavefront,
    graph: Dijkstra,
}

/// A position, and the length below which free paths to it matter.
pub(super) type Target = (Position, f64);

pub(super) struct Survey<'a> {
    pub sites: &'a Sites,
    pub graph: &'a Adjacency,
    pub edge_count: usize,
    pub stretch: f64,
    pub source: Id,
    /// The wave keeps to the ellipses of these. If none are given, they are found once it has cost as much as a
    /// whole search: the points whose paths exceed the stretch of their straight distance.
    pub targets: Option<Vec<Target>>,
}

impl Survey<'_> {
    /// Spreads the wave to its end. `cost` hears of each shorter free path to another point, with its length, and
    /// gives that point's cost as a witness.
    pub fn run(self, searches: &mut Searches, cost: impl FnMut(&mut Dijkstra, Id, f64) -> f64) {
        let Survey { sites, source, .. } = self;
        let (wave, space) = (&mut searches.wave, &sites.space);
        let search = searches.graph.start(self.graph.node_count(), source);
        let budget = STEPS_PER_EDGE * (sites.points.len() + self.edge_count);
        let guide = &mut Running { survey: self, search, cost, budget };
        let start = (sites.position(source), Location::Vertex(sites.vertices[source as usize]));
        wave.start(space, start, None, guide);
        while let Some(corner) = wave.next_corner(space, guide) {
            wave.spread_from(space, corner, guide);
        }
    }

    /// Gives the wave's points for which `is_wanted` holds, given whether their paths are within the stretch, each
    /// with its least free length. A point that lacks such a path is a witness only if the wave `is_hopeful`, and then
    /// as if it had the shortest.
    pub fn list(
        self,
        searches: &mut Searches,
        is_hopeful: bool,
        is_wanted: impl Fn(Id, bool) -> bool,
    ) -> Vec<(Id, f64)> {
        let Survey { graph, stretch, .. } = self;
        let mut listed = Vec::new();
        self.run(searches, |search, point, length| {
            let path = search.distance_within(graph, point, stretch * length);
            let holds = path <= stretch * length;
            listed.extend(is_wanted(point, holds).then_some((point, length)));
            match (holds, is_hopeful) {
                (true, _) => path / stretch,
                (false, true) => length / stretch,
                (false, false) => length,
            }
        });
        listed.sort_unstable_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)));
        listed.dedup_by_key(|it| it.0);
        listed
    }

    #[cold]
    fn find_targets(&mut self, search: &mut Dijkstra) {
        let target = |&point: &Id| {
            let limit = search.distance(self.graph, point) / self.stretch;
            (limit > self.sites.distance(self.source, point))
                .then(|| (*self.sites.position(point), limit))
        };
        self.targets = Some(self.sites.points.iter().filter_map(target).collect());
    }
}

struct Running<'a, C> {
    survey: Survey<'a>,
    search: &'a mut Dijkstra,
    cost: C,
    /// The steps that are left until the targets are found.
    budget: usize,
}

impl<C: FnMut(&mut Dijkstra, Id, f64) -> f64> Guide for Running<'_, C> {
    #[inline]
    fn arrive(&mut self, vertex: Id, length: f64) -> Option<f64> {
        let Survey { sites, source, .. } = self.survey;
        let others = sites.at(vertex).iter().filter(|&&point| point != source);
        let cost = |&it| (self.cost)(self.search, it, length.max(sites.distance(source, it)));
        others.map(cost).reduce(f64::min)
    }

    #[inline]
    fn wants(&mut self, steps: usize, path: impl FnOnce() -> (Position, f64)) -> bool {
        let Some(targets) = &mut self.survey.targets else {
            self.budget = self.budget.saturating_sub(steps);
            if self.budget == 0 {
                self.survey.find_targets(self.search);
            }
            return true;
        };
        let (position, length) = path();
        let is_near =
            |(target, limit): &Target| length + vector::chord(&position, target) <= limit * DOUBT;
        // The next path is likely to have the same target.
        targets.iter().position(is_near).map(|at| targets.swap(0, at)).is_some()
    }
}
