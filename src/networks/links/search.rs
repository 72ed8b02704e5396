//! The best link by a table: a best-first branch and bound over pairs of places.
//!
//! Each pair has a bound on the worth of its links. The highest is made tighter, by scoring more trips or by
//! splitting a group, until it is one link that all trips have scored. Where too many links nearly tie for that, the
//! best one that was met is improved by a local search.

use std::cmp::Ordering;
use std::collections::BinaryHeap;

use super::report::Candidate;
use super::table::{Sums, Table};
use crate::geometry::{Bounds, Id, Node, Tree};
use crate::{Result, parallel};

/// A bound from some of the trips allows for this many standard deviations.
const DEVIATIONS: f64 = 3.0;

/// Groups are split once their bound is within this factor of their score. Less scores more trips for fewer pairs.
const TIGHT: f64 = 1.5;

/// The pairs that are taken up at once. More keep more threads busy, and waste more work on pairs that lose.
const BATCH: usize = 512;

/// The pairs of one task.
const TASK: usize = 32;

/// What a pair costs besides its trips, in blocks.
const OVERHEAD: usize = 256;

/// After this many blocks the search settles for the links that it has met. More finds slightly better long links.
const MOST_WORK: usize = 100_000_000;

/// A small network, whose table fits the processor's cache, gets this many times as much.
const SMALL_FACTOR: usize = 8;

/// A search that has met no link that gains, as behind long barriers, goes on for this many times as long.
const PATIENCE: usize = 4;

/// The links that are still scored then.
const FINALISTS: usize = 1024;

/// The ends of the best are moved as long as that adds this share to its worth.
const LEAST_STEP: f64 = 1e-3;

/// Up to this many nodes a network is small, and the search passes over nothing by a rule of thumb.
const FEW_NODES: usize = 2048;

/// No one link starts at the nearest node of a group for all trips. So in a large network a link between groups weighs
/// more by this share of their widths, or of its length if that is less. More rules out more, and at last the best.
const ACCESS: f64 = 0.6;

/// In a large network, two groups are given up if this many links between them are all refused.
const PROBES: usize = 16;

/// That needs the groups to be this many times their width apart, so that their links are alike.
const SEPARATION: f64 = 4.0;

/// The links that may be built.
pub(super) struct Offer<'a> {
    pub tree: &'a Tree<3>,
    pub is_open: &'a [bool],
    /// Without a list, any two open nodes may be joined, if the way between them is free.
    pub candidates: Option<&'a [Candidate]>,
    pub distance: &'a (dyn Fn(Id, Id) -> f64 + Sync),
    pub is_free: &'a (dyn Fn(Id, Id) -> bool + Sync),
    pub speed: f64,
}

pub(super) struct Search<'a> {
    pub offer: &'a Offer<'a>,
    pub table: &'a Table<'a>,
    pub max_length: f64,
    /// With this, a link is worth its gain over its length, which counts as at least so much. Else its gain.
    pub least_price: Option<f64>,
    /// It is called often, and stops the search if it fails.
    pub poll: &'a (dyn Fn() -> Result<()> + Sync),
}

#[derive(Clone, Copy)]
struct Pair {
    /// Its ends are places, and for groups it is as short as any of their links.
    link: Candidate,
    /// No link of it is worth more.
    bound: f64,
    /// The most that one trip gains.
    greatest: f64,
    /// The stages that have scored it, and what their trips gain.
    stages: usize,
    sums: Sums,
}

impl Ord for Pair {
    fn cmp(&self, other: &Self) -> Ordering {
        let name = |pair: &Pair| (pair.link.number, pair.link.ends);
        self.bound.total_cmp(&other.bound).then_with(|| name(other).cmp(&name(self)))
    }
}

impl PartialOrd for Pair {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Pair {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Pair {}

/// The pairs that some steps leave, and the blocks that those took.
#[derive(Default)]
struct Outcome {
    pairs: Vec<Pair>,
    /// The best link whose worth is final.
    best: Option<Pair>,
    work: usize,
}

impl Search<'_> {
    /// The link of the greatest worth and its gain, if any has one.
    pub fn best(&self) -> Result<Option<(Candidate, f64)>> {
        let root = self.offer.tree.len() as Id;
        let all = [self.between([root; 2])];
        let most = if self.is_large() { MOST_WORK } else { SMALL_FACTOR * MOST_WORK };
        let (mut best, mut is_open) =
            self.among(self.offer.candidates.unwrap_or(&all), None, most)?;
        // Unless it is known to be the best, each of its ends moves to where it suits the other most.
        while let Some(known) = best.filter(|_| is_open && self.offer.candidates.is_none()) {
            let moves = known.link.ends.map(|end| self.between([end, root]));
            best = self.among(&moves, best, most / 16)?.0;
            is_open = best.is_some_and(|it| it.bound > (1.0 + LEAST_STEP) * known.bound);
        }
        Ok(best.map(|pair| (pair.link, pair.sums.gain)))
    }

    /// The best of what `first` stands for and of a known `best`, and whether `most` blocks were too few to be sure.
    fn among(
        &self,
        first: &[Candidate],
        mut best: Option<Pair>,
        most: usize,
    ) -> Result<(Option<Pair>, bool)> {
        let mut outcomes = parallel::try_map(first.chunks(BATCH), |links| {
            let mut outcome = Outcome::default();
            links.iter().for_each(|&link| self.open(link, &mut outcome));
            (self.poll)().map(|()| outcome)
        })?;
        let mut queue = BinaryHeap::new();
        let (mut work, mut is_cut) = (0, false);
        loop {
            for outcome in outcomes {
                work += outcome.work;
                best = best.max(outcome.best);
                queue.extend(outcome.pairs.into_iter().filter(|&pair| Some(pair) > best));
            }
            let has_link = || best.is_some() || queue.iter().any(|pair| self.is_link(pair));
            if work > most && !is_cut && (work / PATIENCE > most || has_link()) {
                queue.retain(|pair| self.is_link(pair));
                queue = std::iter::from_fn(|| queue.pop()).take(FINALISTS).collect();
                is_cut = true;
            }
            let better = std::iter::from_fn(|| queue.pop().filter(|&pair| Some(pair) > best));
            let batch: Vec<Pair> = better.take(if is_cut { 2 * TASK } else { BATCH }).collect();
            if batch.is_empty() {
                return Ok((best, is_cut));
            }
            outcomes = parallel::try_map(batch.chunks(TASK), |pairs| {
                let mut outcome = Outcome::default();
                pairs.iter().for_each(|&pair| self.tighten(pair, &mut outcome));
                self.dive(pairs[0], &mut outcome);
                (self.poll)().map(|()| outcome)
            })?;
        }
    }

    /// Follows the best part of a pair of groups down to one link, so that good ones are known if the work runs out.
    fn dive(&self, mut pair: Pair, outcome: &mut Outcome) {
        while !self.is_link(&pair) {
            let mut parts = Outcome::default();
            self.split(pair, &mut parts);
            outcome.work += parts.work;
            let Some(best) = parts.pairs.into_iter().max() else { return };
            pair = best;
            outcome.pairs.extend(self.is_link(&pair).then_some(pair));
        }
    }

    fn is_large(&self) -> bool {
        self.offer.tree.len() > FEW_NODES
    }

    fn group(&self, place: Id) -> Option<&Node<3>> {
        self.offer.tree.nodes.get((place as usize).checked_sub(self.offer.tree.len())?)
    }

    fn is_link(&self, pair: &Pair) -> bool {
        pair.link.ends.iter().all(|&place| self.group(place).is_none())
    }

    fn is_scored(&self, pair: &Pair) -> bool {
        pair.stages == self.table.stages.len()
    }

    fn bounds(&self, place: Id) -> Bounds<3> {
        let points = self.offer.tree.points();
        self.group(place).map_or_else(|| Bounds::at(&points[place as usize]), |it| it.bounds)
    }

    /// The straight link between two places.
    fn between(&self, [a, b]: [Id; 2]) -> Candidate {
        let [first, second] = [a, b].map(|place| self.bounds(place));
        let length = match self.group(a.max(b)) {
            Some(_) => first.gap(&second),
            None => (self.offer.distance)(a, b),
        };
        let share = if self.is_large() { ACCESS } else { 0.0 };
        let access = share * (first.diameter() + second.diameter()).min(length);
        let weights = [(length + access) / self.offer.speed; 2];
        Candidate { ends: [a, b], length, weights, number: None }
    }

    /// The two halves of a group, or the open nodes of a leaf.
    fn parts(&self, place: Id) -> Vec<Id> {
        let first = self.offer.tree.len() as Id;
        let Some(group) = self.group(place) else { return vec![place] };
        match group.children(place - first) {
            Some(children) => children.map(|child| first + child).to_vec(),
            None => group.sites().filter(|&it| self.offer.is_open[it]).map(|it| it as Id).collect(),
        }
    }

    /// Gives a new pair its first score, unless it cannot be built or gains nothing.
    fn open(&self, link: Candidate, outcome: &mut Outcome) {
        if link.length > self.max_length {
            return;
        }
        outcome.work += OVERHEAD;
        let greatest = self.table.greatest_gain(link.ends, link.weights);
        if greatest > 0.0 && (link.number.is_some() || !self.is_refused(link)) {
            self.score(
                Pair { link, bound: 0.0, greatest, stages: 0, sums: Sums::default() },
                outcome,
            );
        }
    }

    fn is_refused(&self, Candidate { ends, length, .. }: Candidate) -> bool {
        let Offer { is_open, is_free, .. } = self.offer;
        if ends.iter().all(|&place| self.group(place).is_none()) {
            return !is_free(ends[0], ends[1]);
        }
        let is_far = |&place: &Id| length > SEPARATION * self.bounds(place).diameter();
        let [from, to] = ends.map(|place| match self.group(place) {
            Some(group) => group.sites(),
            None => place as usize..place as usize + 1,
        });
        if !self.is_large() || from.len() * to.len() <= PROBES || !ends.iter().all(is_far) {
            return false;
        }
        // The odd step pairs each part of one group with another part of the other.
        let probes = (0..PROBES).map(|probe| {
            [(&from, probe), (&to, 7 * probe % PROBES)]
                .map(|(nodes, part)| nodes.start + nodes.len() * part / PROBES)
        });
        let mut probes = probes.filter(|ends| ends.iter().all(|&node| is_open[node])).peekable();
        probes.peek().is_some() && !probes.any(|[a, b]| is_free(a as Id, b as Id))
    }

    /// Scores a pair by the next stage.
    ///
    /// The bound is an empirical Bernstein bound for a sample that has each trip by the same chance. One term is for
    /// the spread of the gains that were seen, and one for a few great gains that all were missed.
    fn score(&self, mut pair: Pair, outcome: &mut Outcome) {
        let blocks = self.table.blocks_of(pair.stages);
        let chance = self.table.stages[pair.stages].1;
        outcome.work += blocks.len();
        self.table.score(&pair.link, blocks, &mut pair.sums);
        pair.stages += 1;
        let spread = DEVIATIONS * (1.0 - chance).sqrt() * pair.sums.norm;
        let missed = DEVIATIONS.powi(2) * (1.0 - chance) * self.table.heaviest * pair.greatest;
        let most = ((pair.sums.gain + spread + missed) / chance).min(pair.greatest);
        pair.bound = most / self.price(&pair);
        outcome.pairs.extend((most > 0.0).then_some(pair));
    }

    fn price(&self, pair: &Pair) -> f64 {
        self.least_price.map_or(1.0, |least| pair.link.length.max(least))
    }

    fn tighten(&self, pair: Pair, outcome: &mut Outcome) {
        if self.is_link(&pair) && self.is_scored(&pair) {
            outcome.work += self.table.stages[pair.stages - 1].0;
            // A link that is all luck is still better than none.
            let gain = (pair.sums.gain - self.table.luck(&pair.link)).max(0.1 * pair.sums.gain);
            let (bound, sums) = (gain / self.price(&pair), Sums { gain, ..pair.sums });
            outcome.best = outcome.best.max(Some(Pair { bound, sums, ..pair }));
            return;
        }
        let estimate = pair.sums.gain / self.table.stages[pair.stages - 1].1 / self.price(&pair);
        if !self.is_scored(&pair) && (self.is_link(&pair) || pair.bound > TIGHT * estimate) {
            return self.score(pair, outcome);
        }
        self.split(pair, outcome);
    }

    /// Opens the pairs of the parts of the wider group.
    fn split(&self, pair: Pair, outcome: &mut Outcome) {
        let [a, b] = pair.link.ends;
        let mut open = |ends| self.open(self.between(ends), outcome);
        if a == b {
            let parts = self.parts(a);
            for (at, &first) in parts.iter().enumerate() {
                let others = &parts[at + usize::from(self.group(first).is_none())..];
                others.iter().for_each(|&second| open([first, second]));
            }
            return;
        }
        let size = |place| self.group(place).map_or(-1.0, |it| it.bounds.diameter());
        let [larger, other] = if size(a) >= size(b) { [a, b] } else { [b, a] };
        self.parts(larger).into_iter().for_each(|part| open([part, other]));
    }
}
