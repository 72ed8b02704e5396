//! The first phase of `ring`: greedy among near neighbours, with a budget for each site.

use super::partial::PartialSpanner;
use crate::control::Control;
use crate::geometry::{BLOCK, Bounds, Id, LEAF};
use crate::graph::{Arc, BlocksMut};
use crate::parallel::{self, Pool};
use crate::spanner::rounds::{Candidate, Parameters, Rounds};
use crate::witness::batch::Backlog;
use crate::witness::{GeometricGraph, Outcome, Search};
use crate::{Result, Stage};

/// Sites that leave this phase together. Neighbours share their batches in the second, so there the
/// last of them cost little more.
const GROUP: usize = 64;

/// A group leaves once this many of its sites have.
const MOST_LEFT: usize = 20;

/// Or once its next pair is beyond this many times the neighbours that count as near.
const FAR: usize = 4;

/// Adds the edges between near neighbours.
pub(super) fn span<const D: usize>(
    parameters: &Parameters<D>,
    control: &Control,
) -> Result<PartialSpanner> {
    let mut rounds = Rounds::new(parameters);
    let mut owed_beyond = vec![f64::INFINITY; parameters.tree.len()];
    let searches = Pool::new();
    while let Some(listings) = rounds.next(control)? {
        let greedy = LocalGreedy { parameters, range: rounds.range };
        let mut lists = vec![Vec::new(); parameters.tree.len().div_ceil(BLOCK)];
        let mut retired = Vec::new();
        let finished = rounds.finished;
        let report = || control.report(Stage::Points, finished, parameters.tree.len());
        for listing in listings {
            for site in listing.overflowed.into_iter().chain(listing.blocked) {
                owed_beyond[site as usize] = rounds.settled[site as usize];
                retired.push(site);
            }
            lists[listing.first_site / BLOCK].push(listing.candidates);
        }

        // Each block decides alone what it can see whole. The pairs along the seams come after.
        let blocks = rounds.graph.blocks_mut().zip(owed_beyond.chunks_mut(BLOCK));
        let regions = blocks.map(|(blocks, owed_beyond)| BlockRange { blocks, owed_beyond });
        let tasks = lists.into_iter().zip(regions).filter(|(lists, _)| !lists.is_empty());
        let all_decisions = parallel::map(tasks, |(lists, region)| {
            report()?;
            let candidates = lists.into_iter().flatten().collect();
            Ok(searches.with(Search::new, |search| greedy.decide(candidates, region, search)))
        });
        let all_decisions = all_decisions.into_iter().collect::<Result<Vec<_>>>()?;
        let seams =
            all_decisions.iter().flat_map(|decisions| &decisions.undecided).copied().collect();
        let whole = BlockRange { blocks: rounds.graph.whole_mut(), owed_beyond: &mut owed_beyond };
        let last = searches.with(Search::new, |search| greedy.decide(seams, whole, search));
        for decisions in all_decisions.into_iter().chain([last]) {
            rounds.edges += decisions.edges;
            retired.extend(decisions.retired);
        }
        for site in retired {
            rounds.settled[site as usize] = f64::INFINITY;
        }
        let groups = owed_beyond.chunks_mut(GROUP).zip(rounds.settled.chunks_mut(GROUP));
        for (first, (owed, settled)) in (0..).step_by(GROUP).zip(groups) {
            let left = owed.iter().filter(|chord| chord.is_finite()).count();
            if left >= MOST_LEFT || owes_only_far_pairs(parameters, first, settled) {
                for (owed, settled) in owed.iter_mut().zip(settled) {
                    *owed = owed.min(std::mem::replace(settled, f64::INFINITY));
                }
            }
        }
    }
    Ok(PartialSpanner {
        graph: rounds.graph,
        edges: rounds.edges,
        backlog: Backlog::new(parameters.tree, owed_beyond),
    })
}

/// Whether the group's next pair is well beyond the near neighbours of the site that owes it.
fn owes_only_far_pairs<const D: usize>(
    parameters: &Parameters<D>,
    first: Id,
    settled: &[f64],
) -> bool {
    let unfinished = (first..).zip(settled).filter(|(_, chord)| chord.is_finite());
    unfinished.min_by(|a, b| a.1.total_cmp(b.1)).is_some_and(|(site, &chord)| {
        let here = Bounds::at(&parameters.tree.points()[site as usize]);
        !parameters.tree.holds_at_most(&here, chord, FAR * parameters.rank)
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
    /// Sites that need an edge beyond their near neighbours.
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
        let sites = blocks.first_site..blocks.first_site + owed_beyond.len();
        let is_whole = sites.len() == tree.len();
        let mut sparse_leaves = vec![None; if is_whole { 0 } else { sites.len().div_ceil(LEAF) }];
        let mut decisions = Decisions::default();
        Candidate::sort(&mut candidates, &tree.inputs);
        for candidate in candidates {
            let Candidate { chord, owner, other } = candidate;
            let own = owner as usize - sites.start;
            if chord > owed_beyond[own] {
                continue;
            }
            let outcome = if sites.contains(&(other as usize)) {
                let query = self.parameters.query(owner, other, self.parameters.rank / 2);
                search.serve(&GeometricGraph::within(tree, blocks.shared()), &query)
            } else {
                Outcome::Unknown
            };
            match outcome {
                Outcome::Served(_) => {}
                Outcome::Unknown if !is_whole => decisions.undecided.push(candidate),
                _ if self.is_near(&candidate, sparse_leaves.get_mut(own / LEAF)) => {
                    let weight = tree.distance(owner, other);
                    for (from, to) in [(owner, other), (other, owner)] {
                        blocks.push(from, Arc { weight, to });
                    }
                    decisions.edges += 1;
                }
                _ => {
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
        leaf_is_sparse.is_some_and(|known| *known.get_or_insert_with(whole_leaf))
            || self.parameters.is_near([pair.owner, pair.other], pair.chord, rank)
    }
}
