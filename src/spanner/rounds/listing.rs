//! One round's sweeps.

use super::{Candidate, Parameters, Shortlist, SweepLimits};
use crate::geometry::vector::smaller;
use crate::geometry::{Bounds, Id, LEAF};
use crate::graph::Adjacency;
use crate::witness::{GeometricGraph, Outcome, Path, Search, Sweep, Visitor};

/// A sweep lists its pairs unsearched after this many failures, since more are likely.
const FAILURES: usize = 2;

/// What the sites of one chunk found in a round.
#[derive(Default)]
pub(crate) struct Listing {
    pub first_site: usize,
    pub candidates: Vec<Candidate>,
    /// Sites with too many candidates. They listed the nearest, and are settled only that far.
    pub overflowed: Vec<Id>,
    /// Sites that met a long pair with no quick answer, or ran out of searches. They are settled up
    /// to the next pair.
    pub blocked: Vec<Id>,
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
        let mut listing = Listing { first_site, ..Listing::default() };
        let most = parameters.limits.candidates;
        for (first, settled) in (first_site..).step_by(LEAF).zip(settled.chunks_mut(LEAF)) {
            let points = geometric.points[first..].iter().zip(&*settled);
            let bounds = Bounds::around(
                points.filter(|&(_, &chord)| chord <= range).map(|(point, _)| point),
            );
            if bounds == Bounds::EMPTY {
                continue;
            }
            sweep.settle(&bounds, range);
            for (site, settled) in
                (first as Id..).zip(settled).filter(|(_, chord)| **chord <= range)
            {
                let list = Shortlist::new(&mut listing.candidates, site, most);
                let mut collector = CandidateCollector {
                    parameters,
                    geometric: &geometric,
                    search,
                    list,
                    range,
                    // With fewer than two edges, hardly a search succeeds.
                    searches: if graph.arcs(site).len() < 2 {
                        0
                    } else {
                        parameters.limits.searches
                    },
                    failures: 0,
                    is_blocked: false,
                };
                sweep.begin(site, graph.arcs(site), parameters.stretch);
                sweep.run(graph, *settled, &mut collector);
                *settled = collector.list.range;
                if collector.is_blocked && *settled < f64::INFINITY {
                    listing.blocked.push(site);
                } else if *settled < range {
                    listing.overflowed.push(site);
                }
            }
        }
        listing.candidates.shrink_to_fit();
        listing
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
    failures: usize,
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
        let (owner, is_due) = (self.list.owner, chord <= self.range);
        if self.searches > 0 && self.failures < FAILURES {
            let SweepLimits { budget, rank, .. } = self.parameters.limits;
            self.searches -= 1;
            match self.search.serve(self.geometric, &self.parameters.query(owner, site, budget)) {
                Outcome::Served(path) => {
                    self.is_blocked |= self.searches == 0;
                    return Some(path);
                }
                Outcome::Unknown
                    if !is_due || !self.parameters.is_near([owner, site], chord, rank) =>
                {
                    (self.searches, self.is_blocked) = (0, is_due);
                }
                Outcome::TooFar | Outcome::Unknown => self.failures += 1,
            }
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
