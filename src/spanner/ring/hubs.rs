//! The second phase of `ring`: hub edges of the ring decomposition, for the pairs still owed.
//!
//! It runs in rounds of growing length. In each, the unfinished sites sweep in batches. A pair for
//! which its batch has no path is located in the ring decomposition, and gets an edge from the hub
//! of the semi-separated pair that covers it.

use std::cmp::Reverse;
use std::sync::{Mutex, PoisonError};

use super::pace::{Pace, Yield};
use super::partial::PartialSpanner;
use crate::Result;
use crate::control::Control;
use crate::geometry::vector::rounding;
use crate::geometry::{Id, Link};
use crate::graph::{Adjacency, Arc};
use crate::pairs::{HubSide, LazyRing};
use crate::parallel;
use crate::spanner::rounds::Parameters;
use crate::witness::Path;
use crate::witness::batch::{Batch, BatchSweep, OwedPair, Plan, Report, Scratch};

/// The separation of the decomposition, times `1 − 1/t`. Going by way of a hub then takes at most
/// an eighth of what the stretch has to spare.
const SEPARATION: f64 = 16.0;

/// The batches of a round go in at most this many waves, and each sees the edges of those before.
/// More add fewer edges twice over, and keep fewer threads busy.
const WAVES: usize = 32;

/// The fewest batches in a wave.
const LEAST_WAVE: usize = 4;

/// What stays the same from round to round.
pub(super) struct Hubs<'a, const D: usize> {
    parameters: &'a Parameters<'a, D>,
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
    pub fn new(parameters: &'a Parameters<'a, D>, seed: u64, control: &'a Control) -> Self {
        let spare = 1.0 - 1.0 / parameters.stretch;
        let ring = Mutex::new(LazyRing::new(parameters.tree.points(), SEPARATION / spare, seed));
        Hubs { parameters, spare, ring, control }
    }

    /// Serves the pairs of the next round. `None` if the partial spanner owes none.
    pub fn round(&self, partial: &mut PartialSpanner, pace: Pace) -> Result<Option<Yield>> {
        let (Hubs { parameters, control, .. }, PartialSpanner { graph, edges, backlog }) =
            (self, partial);
        let Some(due) = backlog.next_round(pace.growth) else { return Ok(None) };
        // A target may be nearer to a cluster's centre than to the site that owes it.
        let share = pace.radius * self.spare / (1.0 + pace.radius * self.spare);
        let report = backlog.reporter(control, 0.0);
        let plan =
            backlog.plan(parameters.demand(graph), &parameters.directions, due, share, &report)?;
        let waves = waves(&Vec::from_iter(plan.batches.iter().map(|batch| batch.cost)));
        let mut done = Yield { sites: plan.sites.len(), arcs: 0, edges: 0 };
        for (number, wave) in waves.iter().enumerate() {
            let wave = &Vec::from_iter(wave.iter().map(|&batch| &plan.batches[batch]));
            let report = backlog.reporter(control, number as f64 / waves.len() as f64);
            let results = parallel::map(wave, |batch| {
                backlog
                    .scratch
                    .with(Scratch::new, |it| self.serve(graph, &plan, batch, it, &report))
            });
            for (batch, result) in wave.iter().zip(results) {
                let Served { links, settled, arcs } = result?;
                for Link { low, high } in links {
                    let length = parameters.tree.distance(low, high);
                    // A kept edge may be longer than the straight line.
                    if graph.arcs(low).iter().all(|arc| arc.to != high || arc.weight > length) {
                        graph.join(low, high, length);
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
        let mut sweep =
            BatchSweep::new(self.parameters.demand(graph), plan, batch, scratch, report)?;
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
    fn by_way_of_hub(
        &self,
        pair: &OwedPair,
        graph: &Adjacency,
        links: &mut Vec<Link>,
    ) -> [Path; 4] {
        let Parameters { tree, stretch, .. } = *self.parameters;
        let HubSide { hub, near } = self.locate(pair);
        let far = if near == pair.source { pair.target } else { pair.source };
        let leg = |a: Id, b: Id| stretch * (1.0 + rounding::<D>()) * tree.distance(a, b);
        let length = |arc: &Arc| leg(near, hub) + arc.weight + leg(arc.to, far);
        let straight = |to: Id| Arc { to, weight: tree.distance(hub, to) };
        let added = links.iter().filter(|link| link.low == hub || link.high == hub);
        let added = added.map(|link| straight(if link.low == hub { link.high } else { link.low }));
        let mut known = graph.arcs(hub).iter().copied().chain(added);
        let is_direct = |arc: &Arc| arc.to == far && arc.weight <= straight(far).weight;
        let arc =
            known.find(|arc| is_direct(arc) || length(arc) <= pair.limit).unwrap_or_else(|| {
                links.push(Link::new(hub, far));
                straight(far)
            });
        debug_assert!(length(&arc) <= pair.limit * (1.0 + 1e-12));
        let next = arc.to;
        let [a, b, c, d] = match near == pair.source {
            true => [near, hub, next, far],
            false => [far, next, hub, near],
        };
        let (first, second) = (leg(a, b), leg(a, b) + arc.weight);
        [(a, 0.0), (b, first), (c, second), (d, second + leg(c, d))]
            .map(|(end, length)| Path { end, length })
    }

    fn locate(&self, &OwedPair { source, target, chord, .. }: &OwedPair) -> HubSide {
        // Where no other site is close enough to share a side with either end, one is the hub.
        let widest_side = chord * self.spare / SEPARATION;
        if [source, target].iter().all(|&end| self.parameters.tree.is_alone(end, widest_side)) {
            return HubSide { hub: source, near: source };
        }
        self.ring.lock().unwrap_or_else(PoisonError::into_inner).locate([source, target])
    }
}

/// The numbers of the batches that sweep at the same time. Those of one wave lie far apart, and so
/// do those of one wave and the next. The largest start first.
fn waves(costs: &[usize]) -> Vec<Vec<usize>> {
    let count = (costs.len() / LEAST_WAVE).clamp(1, WAVES);
    let mut firsts = Vec::from_iter(0..count);
    firsts.sort_by_key(|first| first.reverse_bits());
    let wave = |first: usize| {
        let mut wave = Vec::from_iter((first..costs.len()).step_by(count));
        wave.sort_by_key(|&batch| Reverse(costs[batch]));
        wave
    };
    firsts.into_iter().map(wave).collect()
}
