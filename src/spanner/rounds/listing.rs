//! One round's sweeps.

use super::{Parameters, Shortlist};
use crate::geometry::vector::smaller;
use crate::geometry::{Bounds, Id, LEAF};
use crate::graph::Adjacency;
use crate::witness::{GeometricGraph, Outcome, Path, Search, Sweep, Visitor};

/// What the sites of one chunk found in a round.
pub(crate) struct Listing {
    pub first_site: usize,
    /// The owner and the other end of each. Chords would double what a round keeps in memory.
    pub candidates: Vec<[Id; 2]>,
    /// Sites that must leave the rounds: they have too many candidates, a long pair with no quick
    /// answer, or no searches left. Each has listed its pairs up to its settled chord.
    pub leaving: Vec<Id>,
}

/// The graph as a round finds it, and the longest chord that the round lists.
pub(super) struct Round<'a, const D: usize> {
    pub parameters: &'a Parameters<'a, D>,
    pub graph: &'a Adjacency,
    pub range: f64,
}

impl<const D: usize> Round<'_, D> {
    /// Sweeps from the sites of a chunk that are due, and moves their `settled` chords on.
    pub fn list(
        &self,
        first_site: usize,
        settled: &mut [f64],
        sweep: &mut Sweep<D>,
        search: &mut Search,
    ) -> Listing {
        let Round { parameters, graph, range } = *self;
        let geometric = GeometricGraph::new(parameters.tree, graph);
        let mut candidates = Vec::new();
        let mut leaving = Vec::new();
        for (first, settled) in (first_site..).step_by(LEAF).zip(settled.chunks_mut(LEAF)) {
            let leaf = geometric.points[first..].iter().zip(&*settled);
            let due = leaf.filter(|&(_, &chord)| chord <= range);
            let bounds = Bounds::around(due.map(|(point, _)| point));
            if bounds == Bounds::EMPTY {
                continue;
            }
            sweep.settle(&bounds, range);
            let due = (first as Id..).zip(settled).filter(|(_, chord)| **chord <= range);
            for (site, settled) in due {
                let mut collector = CandidateCollector {
                    parameters,
                    geometric: &geometric,
                    search,
                    list: Shortlist::new(&mut candidates, site, parameters.limits.candidates),
                    range,
                    searches: parameters.limits.searches,
                    is_blocked: false,
                };
                sweep.begin(site, graph.arcs(site), parameters.stretch);
                sweep.run(graph, *settled, &mut collector);
                *settled = collector.list.range;
                let has_overflowed = *settled < range;
                if has_overflowed || (collector.is_blocked && *settled < f64::INFINITY) {
                    leaving.push(site);
                }
            }
        }
        let candidates = candidates.iter().map(|pair| [pair.owner, pair.other]).collect();
        Listing { first_site, candidates, leaving }
    }
}

/// Lists a site's candidates within the round. If it has none, looks ahead for the first one that
/// the graph does not serve yet, so that the site can sleep until then, or finish.
struct CandidateCollector<'a, const D: usize> {
    parameters: &'a Parameters<'a, D>,
    geometric: &'a GeometricGraph<'a, D>,
    search: &'a mut Search,
    list: Shortlist<'a>,
    range: f64,
    /// How many more it may make.
    searches: usize,
    /// Its pairs need too many searches, or too long ones, so the site lists no more.
    is_blocked: bool,
}

impl<const D: usize> Visitor for CandidateCollector<'_, D> {
    #[inline]
    fn range(&self) -> f64 {
        self.list.range
    }

    #[inline]
    fn unserved(&mut self, site: Id, chord: f64) -> Option<Path> {
        let owner = self.list.owner;
        let is_due = chord <= self.range;
        if self.searches > 0 {
            self.searches -= 1;
            let query = self.parameters.query(owner, site, self.parameters.limits.budget);
            match self.search.serve(self.geometric, &query) {
                Outcome::Served(path) => {
                    self.is_blocked |= self.searches == 0;
                    return Some(path);
                }
                Outcome::Unknown => self.is_blocked = is_due,
                Outcome::TooFar => {}
            }
            // More failures are likely, so the other pairs are listed unsearched.
            self.searches = 0;
        }
        if is_due && !self.is_blocked {
            self.list.range = smaller(self.list.range, self.range);
            self.list.offer(site, chord);
        } else {
            self.list.range = chord.next_down();
        }
        None
    }
}
