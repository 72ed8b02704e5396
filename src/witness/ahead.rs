//! A sweep that serves a site's pairs by witnesses and short searches, as far as a budget allows.

use super::search::WALK_STEPS_PER_EFFORT;
use super::{DirectionGrid, GeometricGraph, Outcome, Path, Query, Search, Sweep, Visitor};
use crate::geometry::{Bounds, Id, Tree};
use crate::graph::Adjacency;

/// The effort, in expanded sites, that a pair costs besides its search.
const PAIR: usize = 4;

/// What a site may spend, in expanded sites.
#[derive(Clone, Copy)]
pub(crate) struct Budget {
    pub in_all: usize,
    /// On one search that is not a greedy walk.
    pub each_search: usize,
}

/// How far a site got.
#[derive(Clone, Copy)]
pub(crate) struct Reach {
    /// Every pair that it owns is served up to this chord. Infinite if it is finished.
    pub settled: f64,
    /// The next pair's other end, if that pair is known to be beyond the stretch.
    pub violation: Option<Id>,
}

/// The state of such sweeps, reused from one to the next.
pub(crate) struct LookAhead<'a, const D: usize> {
    sweep: Sweep<'a, D>,
    finder: PathFinder<'a, D>,
    graph: &'a Adjacency,
}

struct PathFinder<'a, const D: usize> {
    geometric: GeometricGraph<'a, D>,
    search: &'a mut Search,
    site: Id,
    stretch: f64,
    /// The effort at which searches end.
    deadline: usize,
    each_search: usize,
    reach: Reach,
}

impl<'a, const D: usize> LookAhead<'a, D> {
    pub fn new(
        tree: &'a Tree<D>,
        graph: &'a Adjacency,
        least_ratio: f64,
        directions: &'a DirectionGrid,
        search: &'a mut Search,
    ) -> Self {
        let geometric = GeometricGraph::new(tree, graph).at_least(least_ratio);
        let reach = Reach { settled: 0.0, violation: None };
        let finder = PathFinder {
            geometric,
            search,
            site: 0,
            stretch: 1.0,
            deadline: 0,
            each_search: 0,
            reach,
        };
        LookAhead { sweep: Sweep::new(tree, directions), finder, graph }
    }

    /// Prepares for sites inside `bounds`, which are expected to finish within `radius`.
    pub fn settle(&mut self, bounds: &Bounds<D>, radius: f64) {
        self.sweep.settle(bounds, radius);
    }

    /// The effort of all searches so far.
    pub fn effort(&self) -> usize {
        self.finder.search.effort
    }

    /// The length of a shortest path, if it is found within the budget.
    pub fn shortest(&mut self, from: Id, to: Id, budget: usize) -> Option<f64> {
        match self.finder.search.shortest(&self.finder.geometric, from, to, budget) {
            Outcome::Served(path) => Some(path.length),
            Outcome::TooFar | Outcome::Unknown => None,
        }
    }

    /// Serves the pairs of a site beyond the chord `settled`.
    pub fn run(&mut self, site: Id, settled: f64, stretch: f64, budget: Budget) -> Reach {
        let finder = &mut self.finder;
        finder.site = site;
        finder.stretch = stretch;
        finder.deadline = finder.search.effort.saturating_add(budget.in_all);
        finder.each_search = budget.each_search;
        finder.reach = Reach { settled: f64::INFINITY, violation: None };
        self.sweep.begin(site, self.graph.arcs(site), stretch);
        self.sweep.run(self.graph, settled, finder);
        finder.reach
    }
}

impl<const D: usize> Visitor for PathFinder<'_, D> {
    #[inline]
    fn range(&self) -> f64 {
        self.reach.settled
    }

    #[inline]
    fn unserved(&mut self, to: Id, chord: f64) -> Option<Path> {
        let PathFinder { geometric, site: from, stretch, .. } = *self;
        self.search.effort += PAIR;
        let budget = self.deadline.saturating_sub(self.search.effort);
        let limit = stretch * geometric.distance(from, &geometric.points[to as usize]);
        let query = Query { from, to, stretch, limit, budget: budget.min(self.each_search) };
        let outcome = match budget {
            0 => Outcome::Unknown,
            _ => self.search.serve_walking(&geometric, &query, WALK_STEPS_PER_EFFORT * budget),
        };
        if let Outcome::Served(path) = outcome {
            return Some(path);
        }
        let violation = matches!(outcome, Outcome::TooFar).then_some(to);
        self.reach = Reach { settled: chord.next_down(), violation };
        None
    }
}
