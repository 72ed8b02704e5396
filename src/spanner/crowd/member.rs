//! One member of a crowd, and the sweep that finds its nearest unserved pair.

use crate::paths::{Adjacency, Landmarks, Outcome, Path, Query, Roads, Search, Sweep, Visitor};
use crate::space::{Bounds, Id};
use crate::spanner::rounds::{Candidate, Shortlist, Terms};

/// Sites that a search may expand during a sweep, where a failure only lists the pair.
const BUDGET: usize = 96;

/// A sweep lists its pairs unsearched after this many failures, since more are likely.
const FAILURES: usize = 2;

/// Paths for each cone at which a member starts to be strained, and at which it is fully so.
const STRAIN: [f64; 2] = [3.0, 7.0];

/// The share of `t − 1` that the paths of a fully strained member's sweep must leave to spare.
const SPARE: f64 = 0.1;

/// A site that queues its pairs one by one.
#[derive(Debug, Default)]
pub(crate) struct Member {
    pub site: Id,
    /// Pairs up to this chord need no queueing.
    pub settled: f64,
    /// Paths from the site that have served a pair.
    pub paths: Vec<Path>,
}

/// The graph as it stands while members sweep.
#[derive(Clone, Copy)]
pub(crate) struct Scene<'a> {
    pub graph: &'a Adjacency,
    pub landmarks: &'a Landmarks,
    /// Longer pairs are listed unsearched.
    pub range: f64,
}

impl Member {
    pub fn new(site: Id, settled: f64) -> Self {
        Member { site, settled, paths: Vec::new() }
    }

    /// Asks for a path that serves `other`.
    ///
    /// A path that only just fits serves little else, so a member that has needed many is *strained*.
    /// It asks for one that leaves some of `t − 1` unused.
    fn query<const D: usize>(&self, terms: &Terms<D>, other: Id) -> Query {
        let [from, to] = STRAIN;
        let strain = (self.paths.len() as f64 / terms.cones as f64 - from) / (to - from);
        let unused = SPARE * strain.clamp(0.0, 1.0) * (1.0 - 1.0 / terms.stretch);
        let query = terms.query(self.site, other, BUDGET);
        Query { limit: query.limit * (1.0 - unused), ..query }
    }

    /// Appends the nearest unserved pair and its ties to `nearest`, and settles all up to them.
    pub(super) fn advance<const D: usize>(
        &mut self,
        terms: &Terms<D>,
        scene: Scene,
        (sweep, search): &mut (Sweep<D>, Search),
        nearest: &mut Vec<Candidate>,
    ) {
        let Member { site, settled, .. } = *self;
        sweep.settle(&Bounds::at(&terms.tree.points()[site as usize]), 0.0);
        sweep.begin(site, scene.graph.hops(site), terms.stretch);
        self.paths.retain(|&path| sweep.add(path));
        let list = Shortlist::new(nearest, site, 1);
        let mut finder = Finder { terms, scene, search, member: self, list, failures: 0 };
        sweep.run(scene.graph, settled, &mut finder);
        finder.list.trim();
        self.settled = finder.list.range;
    }
}

/// Passes the pairs for which a landmark or a short search has a path, and lists the others.
struct Finder<'a, const D: usize> {
    terms: &'a Terms<'a, D>,
    scene: Scene<'a>,
    search: &'a mut Search,
    member: &'a mut Member,
    list: Shortlist<'a>,
    failures: usize,
}

impl<const D: usize> Visitor for Finder<'_, D> {
    fn range(&self) -> f64 {
        self.list.range
    }

    fn unserved(&mut self, site: Id, chord: f64) -> Option<Path> {
        let Scene { graph, landmarks, range } = self.scene;
        if chord <= range && self.failures < FAILURES {
            let query = self.member.query(self.terms, site);
            let search = || self.search.serve(&Roads::new(self.terms.tree, graph), &query);
            match landmarks.known(&query).map_or_else(search, Outcome::Served) {
                Outcome::Served(path) => {
                    self.member.paths.push(path);
                    return Some(path);
                }
                Outcome::TooFar | Outcome::Unknown => self.failures += 1,
            }
        }
        self.list.offer(site, chord);
        None
    }
}
