//! The first phase of `ring`: greedy among near neighbours, with a budget for each site.

use super::Draft;
use crate::control::Control;
use crate::parallel::{self, Pool};
use crate::paths::batch::Backlog;
use crate::paths::{BlocksMut, Hop, Outcome, Roads, Search};
use crate::space::{BLOCK, Bounds, Id, LEAF};
use crate::spanner::rounds::{Candidate, Rounds, Terms};
use crate::{Result, Stage};

/// Sites that leave this phase together. Neighbours share their batches in the second, so there the
/// last of them cost little more.
const GROUP: usize = 64;

/// A group leaves once this many of its sites have.
const MOST_LEFT: usize = 20;

/// Or once its next pair is beyond this many times the neighbours that count as near.
const FAR: usize = 4;

/// Adds the edges between near neighbours.
pub(super) fn span<const D: usize>(terms: &Terms<D>, control: &Control) -> Result<Draft> {
    let mut rounds = Rounds::new(terms);
    let mut owed_beyond = vec![f64::INFINITY; terms.tree.len()];
    let searches = Pool::new();
    while let Some(surveys) = rounds.next(control)? {
        let judge = Judge { terms, range: rounds.range };
        let mut lists = vec![Vec::new(); terms.tree.len().div_ceil(BLOCK)];
        let mut retired = Vec::new();
        let finished = rounds.finished;
        let report = || control.report(Stage::Points, finished, terms.tree.len());
        for survey in surveys {
            for site in survey.crowded.into_iter().chain(survey.blocked) {
                owed_beyond[site as usize] = rounds.settled[site as usize];
                retired.push(site);
            }
            lists[survey.first_site / BLOCK].push(survey.candidates);
        }

        // Each block decides alone what it can see whole. The pairs along the seams come after.
        let blocks = rounds.graph.blocks_mut().zip(owed_beyond.chunks_mut(BLOCK));
        let regions = blocks.map(|(blocks, owed_beyond)| Region { blocks, owed_beyond });
        let tasks = lists.into_iter().zip(regions).filter(|(lists, _)| !lists.is_empty());
        let verdicts = parallel::map(tasks, |(lists, region)| {
            report()?;
            let candidates = lists.into_iter().flatten().collect();
            Ok(searches.with(Search::new, |search| judge.decide(candidates, region, search)))
        });
        let verdicts = verdicts.into_iter().collect::<Result<Vec<_>>>()?;
        let seams = verdicts.iter().flat_map(|verdict| &verdict.undecided).copied().collect();
        let whole = Region { blocks: rounds.graph.whole_mut(), owed_beyond: &mut owed_beyond };
        let last = searches.with(Search::new, |search| judge.decide(seams, whole, search));
        for verdict in verdicts.into_iter().chain([last]) {
            rounds.edges += verdict.edges;
            retired.extend(verdict.retired);
        }
        for site in retired {
            rounds.settled[site as usize] = f64::INFINITY;
        }
        let groups = owed_beyond.chunks_mut(GROUP).zip(rounds.settled.chunks_mut(GROUP));
        for (first, (owed, settled)) in (0..).step_by(GROUP).zip(groups) {
            let left = owed.iter().filter(|chord| chord.is_finite()).count();
            if left >= MOST_LEFT || owes_only_far_pairs(terms, first, settled) {
                for (owed, settled) in owed.iter_mut().zip(settled) {
                    *owed = owed.min(std::mem::replace(settled, f64::INFINITY));
                }
            }
        }
    }
    Ok(Draft {
        graph: rounds.graph,
        edges: rounds.edges,
        backlog: Backlog::new(terms.tree, owed_beyond),
    })
}

/// Whether the group's next pair is well beyond the near neighbours of the site that owes it.
fn owes_only_far_pairs<const D: usize>(terms: &Terms<D>, first: Id, settled: &[f64]) -> bool {
    let unfinished = (first..).zip(settled).filter(|(_, chord)| chord.is_finite());
    unfinished.min_by(|a, b| a.1.total_cmp(b.1)).is_some_and(|(site, &chord)| {
        let here = Bounds::at(&terms.tree.points()[site as usize]);
        !terms.tree.holds_at_most(&here, chord, FAR * terms.rank)
    })
}

/// Consecutive blocks of the draft, which one thread may change.
struct Region<'a> {
    blocks: BlocksMut<'a>,
    owed_beyond: &'a mut [f64],
}

#[derive(Default)]
struct Verdict {
    edges: usize,
    /// Candidates whose search left the region.
    undecided: Vec<Candidate>,
    /// Sites that need an edge beyond their near neighbours.
    retired: Vec<Id>,
}

struct Judge<'a, const D: usize> {
    terms: &'a Terms<'a, D>,
    range: f64,
}

impl<const D: usize> Judge<'_, D> {
    /// Takes the candidates shortest first, and adds an edge where no path serves.
    fn decide(
        &self,
        mut candidates: Vec<Candidate>,
        region: Region,
        search: &mut Search,
    ) -> Verdict {
        let Region { mut blocks, owed_beyond } = region;
        let tree = self.terms.tree;
        let sites = blocks.first_site..blocks.first_site + owed_beyond.len();
        let is_whole = sites.len() == tree.len();
        let mut sparse_leaves = vec![None; if is_whole { 0 } else { sites.len().div_ceil(LEAF) }];
        let mut verdict = Verdict::default();
        candidates.sort_unstable_by(|a, b| a.order(b, &tree.inputs));
        for candidate in candidates {
            let Candidate { chord, owner, other } = candidate;
            let own = owner as usize - sites.start;
            if chord > owed_beyond[own] {
                continue;
            }
            let outcome = if sites.contains(&(other as usize)) {
                let query = self.terms.query(owner, other, self.terms.rank / 2);
                search.serve(&Roads::within(tree, blocks.shared()), &query)
            } else {
                Outcome::Unknown
            };
            match outcome {
                Outcome::Served(_) => {}
                Outcome::Unknown if !is_whole => verdict.undecided.push(candidate),
                _ if self.is_near(&candidate, sparse_leaves.get_mut(own / LEAF)) => {
                    let weight = tree.distance(owner, other);
                    for (from, to) in [(owner, other), (other, owner)] {
                        blocks.push(from, Hop { weight, to });
                    }
                    verdict.edges += 1;
                }
                _ => {
                    owed_beyond[own] = chord.next_down();
                    verdict.retired.push(owner);
                }
            }
        }
        verdict
    }

    /// Whether one end of the pair is among the nearest neighbours of the other. One count, kept
    /// in `leaf_is_sparse`, mostly answers for the owner's whole leaf and round.
    fn is_near(&self, pair: &Candidate, leaf_is_sparse: Option<&mut Option<bool>>) -> bool {
        let Terms { tree, rank, .. } = *self.terms;
        let whole_leaf =
            || tree.holds_at_most(&Bounds::around(tree.leaf(pair.owner)), self.range, rank);
        leaf_is_sparse.is_some_and(|known| *known.get_or_insert_with(whole_leaf))
            || self.terms.is_near([pair.owner, pair.other], pair.chord, rank)
    }
}
