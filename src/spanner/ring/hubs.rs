//! The second phase of `ring`: hub edges of the ring decomposition, for the pairs still owed.
//!
//! It runs in rounds of growing length. In each, the unfinished sites sweep in batches. A pair for
//! which its batch has no path is located in the ring decomposition, and gets an edge from the hub
//! of the semi-separated pair that covers it.

use std::cmp::Reverse;
use std::sync::{Mutex, PoisonError};

use super::Draft;
use super::pace::{Pace, Yield};
use crate::Result;
use crate::control::Control;
use crate::pairs::{HubSide, LazyRing};
use crate::parallel;
use crate::paths::batch::{Batch, BatchSweep, Pair, Plan, Report, Scratch};
use crate::paths::{Adjacency, Path};
use crate::space::vector::rounding;
use crate::space::{Id, Link};
use crate::spanner::rounds::Terms;

/// The separation of the decomposition, times `1 − 1/t`. Going by way of a hub then takes at most an
/// eighth of what the stretch has to spare.
const SEPARATION: f64 = 16.0;

/// The batches of a round go in at most this many waves, and each sees the edges of those before.
/// More add fewer edges twice over, and keep fewer threads busy.
const WAVES: usize = 32;

/// The fewest batches in a wave.
const LEAST_WAVE: usize = 4;

/// What stays the same from round to round.
pub(super) struct Hubs<'a, const D: usize> {
    terms: &'a Terms<'a, D>,
    /// `1 − 1/t`.
    spare: f64,
    ring: Mutex<LazyRing<'a, D>>,
    control: &'a Control,
}

/// What a batch has done.
struct Served {
    links: Vec<Link>,
    /// Its sites owe no pair up to this chord.
    settled: f64,
    arcs: usize,
}

impl<'a, const D: usize> Hubs<'a, D> {
    pub fn new(terms: &'a Terms<'a, D>, seed: u64, control: &'a Control) -> Self {
        let spare = 1.0 - 1.0 / terms.stretch;
        let ring = Mutex::new(LazyRing::new(terms.tree.points(), SEPARATION / spare, seed));
        Hubs { terms, spare, ring, control }
    }

    /// Serves the pairs of the next round. `None` if the draft owes none.
    pub fn round(&self, draft: &mut Draft, pace: Pace) -> Result<Option<Yield>> {
        let (Hubs { terms, control, .. }, Draft { graph, edges, backlog }) = (self, draft);
        let Some(due) = backlog.next_round(pace.growth) else { return Ok(None) };
        // A target may be nearer to a cluster's centre than to the site that owes it.
        let share = pace.radius * self.spare / (1.0 + pace.radius * self.spare);
        let report = backlog.reporter(control, 0.0);
        let plan = backlog.plan(terms.demand(graph), &terms.compass, due, share, &report)?;
        let (waves, mut done) =
            (waves(&plan.batches), Yield { sites: plan.sites.len(), arcs: 0, edges: 0 });
        for (number, wave) in waves.iter().enumerate() {
            let report = backlog.reporter(control, number as f64 / waves.len() as f64);
            let results = parallel::map(wave, |batch| {
                backlog
                    .scratch
                    .with(Scratch::new, |it| self.serve(graph, &plan, batch, it, &report))
            });
            for (batch, result) in wave.iter().zip(results) {
                let Served { links, settled, arcs } = result?;
                for Link { low, high } in links {
                    if graph.hops(low).iter().all(|hop| hop.to != high) {
                        graph.join(low, high, terms.tree.distance(low, high));
                        done.edges += 1;
                    }
                }
                backlog.settle(plan.sites_in(batch), settled);
                done.arcs += arcs;
            }
            control.check_size("edges", *edges + done.edges)?;
        }
        *edges += done.edges;
        Ok(Some(done))
    }

    fn serve(
        &self,
        graph: &Adjacency,
        plan: &Plan<D>,
        batch: &Batch<D>,
        scratch: &mut Scratch,
        report: Report,
    ) -> Result<Served> {
        let mut sweep = BatchSweep::new(self.terms.demand(graph), plan, batch, scratch, report)?;
        let mut links = Vec::new();
        while let Some(pair) = sweep.next_pair()? {
            sweep.add_path(self.by_way_of_hub(&pair, graph, &mut links));
            self.control.check_size("edges", links.len())?;
        }
        Ok(Served { links, settled: sweep.settled(), arcs: sweep.arcs() })
    }

    /// A path for a pair through the hub of its side: by an edge that the hub has, or else by a new
    /// one to the far end. The legs off that edge are shorter than the pair, so they count at full
    /// stretch.
    fn by_way_of_hub(&self, pair: &Pair, graph: &Adjacency, links: &mut Vec<Link>) -> [Path; 4] {
        let Terms { tree, stretch, .. } = *self.terms;
        let HubSide { hub, member } = self.locate(pair);
        let far = if member == pair.source { pair.target } else { pair.source };
        let leg = |a: Id, b: Id| stretch * (1.0 + rounding::<D>()) * tree.distance(a, b);
        let length = |next: Id| leg(member, hub) + tree.distance(hub, next) + leg(next, far);
        let added = links.iter().filter(|link| link.low == hub || link.high == hub);
        let added = added.map(|link| if link.low == hub { link.high } else { link.low });
        let mut known = graph.hops(hub).iter().map(|hop| hop.to).chain(added);
        let next = known.find(|&next| next == far || length(next) <= pair.limit);
        if next.is_none() {
            links.push(Link::new(hub, far));
        }
        let next = next.unwrap_or(far);
        debug_assert!(length(next) <= pair.limit * (1.0 + 1e-12));
        let [a, b, c, d] = match member == pair.source {
            true => [member, hub, next, far],
            false => [far, next, hub, member],
        };
        let (first, second) = (leg(a, b), leg(a, b) + tree.distance(b, c));
        [(a, 0.0), (b, first), (c, second), (d, second + leg(c, d))]
            .map(|(end, length)| Path { end, length })
    }

    fn locate(&self, &Pair { source, target, chord, .. }: &Pair) -> HubSide {
        // Where no other site is close enough to share a side with either end, one is the hub.
        let widest_side = chord * self.spare / SEPARATION;
        if [source, target].iter().all(|&end| self.terms.tree.is_alone(end, widest_side)) {
            return HubSide { hub: source, member: source };
        }
        self.ring.lock().unwrap_or_else(PoisonError::into_inner).locate([source, target])
    }
}

/// Sets of batches that sweep at the same time. Those of one wave lie far apart, and so do those of
/// one wave and the next. The largest start first.
fn waves<const D: usize>(batches: &[Batch<D>]) -> Vec<Vec<&Batch<D>>> {
    let count = (batches.len() / LEAST_WAVE).clamp(1, WAVES);
    let mut firsts = Vec::from_iter(0..count);
    firsts.sort_by_key(|first| first.reverse_bits());
    let wave = |first: usize| {
        let mut wave = Vec::from_iter(batches.iter().skip(first).step_by(count));
        wave.sort_by_key(|batch| Reverse(batch.cost));
        wave
    };
    firsts.into_iter().map(wave).collect()
}
