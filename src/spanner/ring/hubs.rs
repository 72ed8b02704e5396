//! The second phase of `ring`: hub edges of the ring decomposition, for the pairs still owed.
//!
//! It runs in rounds of growing length. At the start of each, unfinished sites that are close
//! together merge into clusters. Pairs are taken shortest first, in narrow batches. One that no
//! witness and no bounded search serves is located in the ring decomposition, and gets an edge from
//! the hub of the pair that covers it.

use super::{Draft, clusters};
use crate::control::Control;
use crate::pairs::{HubSide, LazyRing};
use crate::paths::{Landmarks, Outcome, Path, Roads};
use crate::space::Id;
use crate::space::vector::{rounding, smaller};
use crate::spanner::crowd::{Crowd, Member, Scene};
use crate::spanner::rounds::{Candidate, Terms};
use crate::{Result, Stage};

/// The factor between the ranges of two rounds. Less merges clusters sooner, and takes more sweeps.
const GROWTH: f64 = 1.5;

/// The share of `t − 1` that a fully strained member's path must leave to spare, or else its pair
/// gets an edge. More takes fewer searches and more edges.
const SPARE: f64 = 0.2;

/// Clusters are this much finer than the guarantee needs, and it must be at least 2. Finer ones
/// accept paths closer to the limit, so they take more searches and fewer edges.
const FINER: f64 = 2.0;

/// Sites that the searches may expand in all, for each site of the input.
const EFFORT_PER_SITE: usize = 256;

/// And on top of that, so that small inputs are never short of it.
const EFFORT_TO_START: usize = 1 << 22;

/// What a single site's search may expand when the shared effort is spent.
const LEAST_BUDGET: usize = 128;

/// Serves every pair that the draft owes.
pub(super) fn complete<const D: usize>(
    terms: &Terms<D>,
    draft: &mut Draft,
    seed: u64,
    control: &Control,
) -> Result<()> {
    let Terms { tree, stretch, .. } = *terms;
    // An edge serves a cone of angle Ω(t − 1) from a cluster whose radius is this share of it.
    let share = (stretch - 1.0) / (4.0 * stretch);
    let owing = (0..).zip(&draft.owed_beyond).filter(|(_, owed)| owed.is_finite());
    let mut waiting = Vec::from_iter(owing.map(|(site, &owed)| Member::single(site, owed)));
    waiting.sort_by(|a, b| b.settled.total_cmp(&a.settled));
    let (mut crowd, total) = (Crowd::new(terms), waiting.len());
    let ring = LazyRing::new(tree.points(), 2.0 / share, seed);
    let mut mender = Mender { terms, draft, ring, landmarks: Landmarks::new() };
    let mut range = 0.0;
    loop {
        let first_waiting = waiting.last().map_or(f64::INFINITY, |member| member.settled);
        let earliest = smaller(first_waiting, crowd.earliest());
        if earliest == f64::INFINITY {
            return Ok(());
        }
        range = GROWTH * earliest.max(range);
        let done = total.saturating_sub(waiting.len() + crowd.len());
        let report = || control.report(Stage::Pairs, done, total);
        let mut due = crowd.withdraw(range);
        due.extend(waiting.drain(waiting.partition_point(|member| member.settled > range)..));
        clusters::merge(tree, due, share / FINER).into_iter().for_each(|it| crowd.admit(it));
        let mut steps = 0_usize;
        loop {
            let Mender { draft, landmarks, .. } = &mender;
            crowd.refill(Scene { graph: &draft.graph, landmarks, range }, report)?;
            if crowd.earliest() > range {
                break;
            }
            // The pairs of a batch are so alike in length that their order hardly matters.
            let last = smaller(range, (1.0 + share) * crowd.earliest());
            while let Some(turn) = crowd.pop_if(|pair| pair.chord <= last) {
                if steps.is_multiple_of(256) {
                    report()?;
                    control.check_size("edges", mender.draft.edges)?;
                }
                steps += 1;
                let path = mender.serve(crowd.member(&turn), turn.pair);
                crowd.record(turn, path);
            }
        }
    }
}

/// Decides the pairs that the sweeps could not serve, one at a time.
struct Mender<'a, const D: usize> {
    terms: &'a Terms<'a, D>,
    draft: &'a mut Draft,
    ring: LazyRing<'a, D>,
    landmarks: Landmarks,
}

impl<const D: usize> Mender<'_, D> {
    /// A path that serves a member's pair, by a search or else through a hub.
    fn serve(&mut self, member: &Member, pair: Candidate) -> Path {
        let (terms, graph) = (self.terms, &self.draft.graph);
        let effort = EFFORT_TO_START + EFFORT_PER_SITE * terms.tree.len();
        // No one search takes more than a part of what is left, so the effort runs out slowly.
        let part = effort.saturating_sub(self.landmarks.search.effort) / 256;
        let query = member.query(terms, pair.other, member.budget(LEAST_BUDGET) + part, SPARE);
        match self.landmarks.serve(&Roads::new(terms.tree, graph), graph, None, &query) {
            Outcome::Served(path) => path,
            Outcome::TooFar | Outcome::Unknown => {
                self.by_way_of_hub(pair, member.query(terms, pair.other, 0, 0.0).limit)
            }
        }
    }

    /// Serves a pair through the hub of its side: by an edge that the hub has, or else by a new one
    /// to the far end. The legs off that edge are shorter than the pair, so they count at full stretch.
    fn by_way_of_hub(&mut self, pair: Candidate, limit: f64) -> Path {
        let Mender { terms, draft, ring, landmarks } = self;
        let HubSide { hub, member } = ring.locate([pair.owner, pair.other]);
        let far = if member == pair.owner { pair.other } else { pair.owner };
        let leg =
            |a: Id, b: Id| terms.stretch * (1.0 + rounding::<D>()) * terms.tree.distance(a, b);
        let onward = draft.graph.hops(hub).iter().map(|hop| hop.weight + leg(hop.to, far));
        let mut length = leg(member, hub) + onward.fold(f64::INFINITY, smaller);
        if length > limit {
            let weight = terms.tree.distance(hub, far);
            landmarks.join(&mut draft.graph, hub, far, weight);
            draft.edges += 1;
            length = leg(member, hub) + weight;
        }
        Path { end: pair.other, length }
    }
}
