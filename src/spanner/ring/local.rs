//! The first phase of `ring`: greedy among near neighbours, with a budget for each site.

use crate::control::Control;
use crate::geometry::{BLOCK, Bounds, Id, LEAF};
use crate::graph::{Adjacency, Arc, BlocksMut};
use crate::parallel::{self, Pool};
use crate::spanner::rounds::{Candidate, Listing, Parameters, Rounds};
use crate::witness::batch::Backlog;
use crate::witness::{GeometricGraph, Outcome, Search};
use crate::{Result, Stage};

/// Sites that leave this phase together. Neighbours share their batches in the second, so there the
/// last of them cost little more.
const GROUP: usize = 64;

/// A group leaves once this many of its sites have, or its next pair is not near.
const MOST_LEFT: usize = 12;

/// A search may expand one site for this many near neighbours. A longer path is cheaper in a batch.
const RANK_PER_STEP: usize = 16;

/// But it may always expand this many.
const LEAST_BUDGET: usize = 32;

/// One site in this many counts as few. So few are cheaper one by one than in rounds or batches.
pub(super) const FEW: usize = 32;

/// A graph that serves every pair except those in the backlog.
pub(super) struct PartialSpanner {
    pub graph: Adjacency,
    pub edges: usize,
    pub backlog: Backlog,
}

/// Adds the edges between near neighbours.
pub(super) fn span<const D: usize>(
    parameters: &Parameters<D>,
    control: &Control,
) -> Result<PartialSpanner> {
    let mut phase = LocalPhase {
        parameters,
        rounds: Rounds::new(parameters),
        owed_beyond: vec![f64::INFINITY; parameters.tree.len()],
        searches: Pool::new(),
        seam_search: Search::new(),
    };
    while let Some(listings) = phase.rounds.next(control)? {
        for &site in listings.iter().flat_map(|listing| &listing.leaving) {
            phase.retire(site);
        }
        let seams = phase.decide_blocks(listings, control)?;
        phase.decide_seams(seams);
        phase.retire_groups();
        phase.retire_stragglers();
    }
    let LocalPhase { rounds, owed_beyond, .. } = phase;
    let backlog = Backlog::new(parameters.tree, owed_beyond);
    Ok(PartialSpanner { graph: rounds.graph, edges: rounds.edges, backlog })
}

/// Between two rounds, the graph serves every pair that a site owns up to the lesser of its two
/// chords, `rounds.settled` and `owed_beyond`. At most one of them is finite: the first while the
/// site is in the rounds, the second once it has *retired* to the backlog, and neither if it is
/// finished.
struct LocalPhase<'a, const D: usize> {
    parameters: &'a Parameters<'a, D>,
    rounds: Rounds<'a, D>,
    owed_beyond: Vec<f64>,
    /// Those of the blocks stay small. Only that of the seams has a label for every site.
    searches: Pool<Search>,
    seam_search: Search,
}

impl<const D: usize> LocalPhase<'_, D> {
    /// Takes a site out of the rounds. What it has not settled is left to the second phase.
    fn retire(&mut self, site: Id) {
        let settled = std::mem::replace(&mut self.rounds.settled[site as usize], f64::INFINITY);
        let owed_beyond = &mut self.owed_beyond[site as usize];
        *owed_beyond = owed_beyond.min(settled);
    }

    /// Each block decides its own candidates, on any thread, and changes only its own sites.
    /// Returns the candidates along the seams, whose searches left their block.
    fn decide_blocks(
        &mut self,
        listings: Vec<Listing>,
        control: &Control,
    ) -> Result<Vec<Candidate>> {
        let tree = self.parameters.tree;
        let mut lists = vec![Vec::new(); tree.len().div_ceil(BLOCK)];
        for listing in listings {
            lists[listing.first_site / BLOCK].push(listing.candidates);
        }
        let greedy = LocalGreedy { parameters: self.parameters, range: self.rounds.range };
        let finished = self.rounds.finished;
        let blocks = self.rounds.graph.blocks_mut().zip(self.owed_beyond.chunks_mut(BLOCK));
        let regions = blocks.map(|(blocks, owed_beyond)| BlockRange { blocks, owed_beyond });
        let tasks = lists.into_iter().zip(regions).filter(|(lists, _)| !lists.is_empty());
        let all_decisions = parallel::try_map(tasks, |(lists, region)| -> Result<_> {
            control.report(Stage::Points, finished, tree.len())?;
            let mut candidates = Vec::with_capacity(lists.iter().map(Vec::len).sum());
            candidates.extend(lists.into_iter().flatten().map(|ends| Candidate::new(tree, ends)));
            Ok(self.searches.with(Search::new, |search| greedy.decide(candidates, region, search)))
        })?;
        Ok(all_decisions.into_iter().flat_map(|decisions| self.apply(decisions)).collect())
    }

    /// Decides the candidates that no block could, on the whole graph.
    fn decide_seams(&mut self, seams: Vec<Candidate>) {
        let greedy = LocalGreedy { parameters: self.parameters, range: self.rounds.range };
        let blocks = self.rounds.graph.whole_mut();
        let whole = BlockRange { blocks, owed_beyond: &mut self.owed_beyond };
        let decisions = greedy.decide(seams, whole, &mut self.seam_search);
        let undecided = self.apply(decisions);
        debug_assert!(undecided.is_empty(), "each candidate is served, joined or owed");
    }

    /// Counts the new edges and retires the sites that gave up. Returns the undecided candidates.
    fn apply(&mut self, decisions: Decisions) -> Vec<Candidate> {
        self.rounds.edges += decisions.edges;
        for site in decisions.retired {
            self.retire(site);
        }
        decisions.undecided
    }

    /// Retires the last few sites. Their pairs are the long ones, which must wait for the shorter
    /// pairs of the sites that have retired before.
    fn retire_stragglers(&mut self) {
        let count = self.parameters.tree.len();
        let active = self.rounds.settled.iter().filter(|chord| chord.is_finite()).count();
        if active * FEW <= count {
            (0..count as Id).for_each(|site| self.retire(site));
        }
    }

    /// Retires whole groups of neighbours, where batches will serve them sooner than rounds.
    fn retire_groups(&mut self) {
        let count = self.parameters.tree.len();
        for first in (0..count).step_by(GROUP) {
            let group = first..count.min(first + GROUP);
            let settled = &self.rounds.settled[group.clone()];
            let owed = &self.owed_beyond[group.clone()];
            debug_assert!(settled.iter().zip(owed).all(|(a, b)| a.max(*b) == f64::INFINITY));
            let left = owed.iter().filter(|chord| chord.is_finite()).count();
            if left >= MOST_LEFT || owes_only_far_pairs(self.parameters, first as Id, settled) {
                for site in group {
                    self.retire(site as Id);
                }
            }
        }
    }
}

/// Whether the group's next pair is beyond the near neighbours of the site that owes it.
fn owes_only_far_pairs<const D: usize>(
    parameters: &Parameters<D>,
    first: Id,
    settled: &[f64],
) -> bool {
    let unfinished = (first..).zip(settled).filter(|(_, chord)| chord.is_finite());
    unfinished.min_by(|a, b| a.1.total_cmp(b.1)).is_some_and(|(site, &chord)| {
        let here = Bounds::at(&parameters.tree.points()[site as usize]);
        !parameters.tree.holds_at_most(&here, chord, parameters.rank)
    })
}

/// Consecutive blocks of the partial spanner, which one thread may change.
struct BlockRange<'a> {
    blocks: BlocksMut<'a>,
    owed_beyond: &'a mut [f64],
}

#[derive(Default)]
struct Decisions {
    edges: usize,
    /// Candidates whose search left the region.
    undecided: Vec<Candidate>,
    /// Sites that need a longer search, or an edge beyond their near neighbours.
    retired: Vec<Id>,
}

struct LocalGreedy<'a, const D: usize> {
    parameters: &'a Parameters<'a, D>,
    range: f64,
}

impl<const D: usize> LocalGreedy<'_, D> {
    /// Takes the candidates shortest first, and adds an edge where no path serves.
    fn decide(
        &self,
        mut candidates: Vec<Candidate>,
        region: BlockRange,
        search: &mut Search,
    ) -> Decisions {
        let BlockRange { mut blocks, owed_beyond } = region;
        let tree = self.parameters.tree;
        let sites = blocks.shared().sites();
        let is_whole = sites.len() == tree.len();
        let mut sparse_leaves = vec![None; if is_whole { 0 } else { sites.len().div_ceil(LEAF) }];
        let budget = LEAST_BUDGET.max(self.parameters.rank / RANK_PER_STEP);
        let mut decisions = Decisions::default();
        Candidate::sort(&mut candidates, &tree.inputs);
        for candidate in candidates {
            let Candidate { chord, owner, other } = candidate;
            let own = owner as usize - sites.start;
            if chord > owed_beyond[own] {
                // The owner has retired at a shorter pair, so the second phase sees this one too.
                continue;
            }
            let outcome = if sites.contains(&(other as usize)) {
                let query = self.parameters.query(owner, other, budget);
                search.serve(&GeometricGraph::within(tree, blocks.shared()), &query)
            } else {
                Outcome::Unknown
            };
            match outcome {
                Outcome::Served(_) => {}
                Outcome::Unknown if !is_whole => decisions.undecided.push(candidate),
                Outcome::TooFar if self.is_near(&candidate, sparse_leaves.get_mut(own / LEAF)) => {
                    let weight = tree.distance(owner, other);
                    for (from, to) in [(owner, other), (other, owner)] {
                        blocks.push(from, Arc { weight, to });
                    }
                    decisions.edges += 1;
                }
                _ => {
                    // An edge between far sites must come from a hub, for the paper's bounds,
                    // and a pair whose search ran out may need none.
                    owed_beyond[own] = chord.next_down();
                    decisions.retired.push(owner);
                }
            }
        }
        decisions
    }

    /// Whether one end of the pair is among the nearest neighbours of the other. One count, kept
    /// in `leaf_is_sparse`, mostly answers for the owner's whole leaf and round.
    fn is_near(&self, pair: &Candidate, leaf_is_sparse: Option<&mut Option<bool>>) -> bool {
        let Parameters { tree, rank, .. } = *self.parameters;
        let whole_leaf =
            || tree.holds_at_most(&Bounds::around(tree.leaf(pair.owner)), self.range, rank);
        let is_sparse_around = |site: Id| {
            tree.holds_at_most(&Bounds::at(&tree.points()[site as usize]), pair.chord, rank)
        };
        leaf_is_sparse.is_some_and(|known| *known.get_or_insert_with(whole_leaf))
            || is_sparse_around(pair.owner)
            || is_sparse_around(pair.other)
    }
}
