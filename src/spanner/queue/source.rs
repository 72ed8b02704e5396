//! One source of the queue, and the sweep that finds its nearest unserved pair.

use crate::geometry::{Bounds, Id};
use crate::graph::Adjacency;
use crate::spanner::rounds::{Candidate, Parameters, Shortlist};
use crate::witness::{GeometricGraph, Landmarks, Outcome, Path, Query, Search, Sweep, Visitor};

/// Sites that a search may expand during a sweep, where a failure only lists the pair.
const BUDGET: usize = 96;

/// A sweep lists its pairs unsearched after this many failures, since more are likely.
const FAILURES: usize = 2;

/// Paths for each cone at which a source starts to require slack, and at which it requires all.
const PATHS_PER_CONE: [f64; 2] = [3.0, 7.0];

/// The share of `t − 1` that the paths of such a source must leave as slack.
const SPARE: f64 = 0.1;

/// A site that queues its pairs one by one.
#[derive(Debug, Default)]
pub(crate) struct Source {
    pub site: Id,
    /// Pairs up to this chord need no queueing.
    pub settled: f64,
    /// Paths from the site that have served a pair.
    pub paths: Vec<Path>,
}

/// The graph as it stands while sources sweep.
#[derive(Clone, Copy)]
pub(crate) struct SearchContext<'a> {
    pub graph: &'a Adjacency,
    pub landmarks: &'a Landmarks,
    /// Longer pairs are listed unsearched.
    pub range: f64,
}

impl Source {
    pub fn new(site: Id, settled: f64) -> Self {
        Source { site, settled, paths: Vec::new() }
    }

    /// Asks for a path that serves `other`.
    ///
    /// A path that only just fits serves little else, so a source that has needed many requires
    /// slack: it asks for one that leaves some of `t − 1` unused.
    fn query<const D: usize>(&self, parameters: &Parameters<D>, other: Id) -> Query {
        let [from, to] = PATHS_PER_CONE;
        let share = (self.paths.len() as f64 / parameters.cones as f64 - from) / (to - from);
        let unused = SPARE * share.clamp(0.0, 1.0) * (1.0 - 1.0 / parameters.stretch);
        let query = parameters.query(self.site, other, BUDGET);
        Query { limit: query.limit * (1.0 - unused), ..query }
    }

    /// Appends the nearest unserved pair and its ties to `nearest`, and settles all up to them.
    pub(super) fn advance<const D: usize>(
        &mut self,
        parameters: &Parameters<D>,
        context: SearchContext,
        (sweep, search): &mut (Sweep<D>, Search),
        nearest: &mut Vec<Candidate>,
    ) {
        let Source { site, settled, .. } = *self;
        sweep.settle(&Bounds::at(&parameters.tree.points()[site as usize]), 0.0);
        sweep.begin(site, context.graph.arcs(site), parameters.stretch);
        self.paths.retain(|&path| sweep.add(path));
        let list = Shortlist::new(nearest, site, 1);
        let mut finder =
            NearestFinder { parameters, context, search, source: self, list, failures: 0 };
        sweep.run(context.graph, settled, &mut finder);
        finder.list.trim();
        self.settled = finder.list.range;
    }
}

/// Passes the pairs for which a landmark or a short search has a path, and lists the others.
struct NearestFinder<'a, const D: usize> {
    parameters: &'a Parameters<'a, D>,
    context: SearchContext<'a>,
    search: &'a mut Search,
    source: &'a mut Source,
    list: Shortlist<'a>,
    failures: usize,
}

impl<const D: usize> Visitor for NearestFinder<'_, D> {
    fn range(&self) -> f64 {
        self.list.range
    }

    fn unserved(&mut self, site: Id, chord: f64) -> Option<Path> {
        let SearchContext { graph, landmarks, range } = self.context;
        if chord <= range && self.failures < FAILURES {
            let query = self.source.query(self.parameters, site);
            let search =
                || self.search.serve(&GeometricGraph::new(self.parameters.tree, graph), &query);
            match landmarks.known(&query).map_or_else(search, Outcome::Served) {
                Outcome::Served(path) => {
                    self.source.paths.push(path);
                    return Some(path);
                }
                Outcome::TooFar | Outcome::Unknown => self.failures += 1,
            }
        }
        self.list.offer(site, chord);
        None
    }
}
