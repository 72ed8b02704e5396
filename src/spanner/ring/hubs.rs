//! The second phase of `ring`: hub edges of the ring decomposition, for the pairs still owed.
//!
//! It runs in rounds of growing length. In each, the unfinished sites sweep in batches. A pair for
//! which its batch has no path is located in the ring decomposition, and gets an edge from the hub
//! of the semi-separated pair that covers it.

use std::cmp::Reverse;
use std::sync::{Mutex, PoisonError};

use super::local::PartialSpanner;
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

/// How finely the rounds work. Narrow rounds and small clusters come closest to the greedy spanner,
/// and take the most sweeps.
#[derive(Debug, Clone, Copy)]
pub(super) struct Pace {
    /// The factor between the ranges of two rounds.
    growth: f64,
    /// A cluster's radius over the distance to its nearest target, as a share of `1 − 1/t`. An edge
    /// from a hub serves the cluster as long as this is below 0.43.
    radius: f64,
}

/// The usual pace. A coarser one is a little faster, and gives longer graphs.
pub(super) const COARSE: Pace = Pace { growth: 1.9, radius: 0.2 };

/// The pace for small inputs, where long edges are a large share of all and time is short anyway.
pub(super) const FINE: Pace = Pace { growth: 1.2, radius: 0.05 };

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
}

impl<'a, const D: usize> Hubs<'a, D> {
    pub fn new(parameters: &'a Parameters<'a, D>, seed: u64, control: &'a Control) -> Self {
        let spare = 1.0 - 1.0 / parameters.stretch;
        let ring = Mutex::new(LazyRing::new(parameters.tree.points(), SEPARATION / spare, seed));
        Hubs { parameters, spare, ring, control }
    }

    /// Serves every pair that is still owed.
    pub fn complete(&self, partial: &mut PartialSpanner, pace: Pace) -> Result<()> {
        // A target may be nearer to a cluster's centre than to the site that owes it.
        let share = pace.radius * self.spare / (1.0 + pace.radius * self.spare);
        while let Some(due) = partial.backlog.next_round(pace.growth) {
            // A copy of the graph pays only if the batches are about to read all of it many times.
            if 2 * due.len() > self.parameters.tree.len() {
                partial.graph.compact();
            }
            let demand = self.parameters.demand(&partial.graph);
            let report = partial.backlog.reporter(self.control, 0.0);
            let directions = &self.parameters.directions;
            let plan = partial.backlog.plan(demand, directions, due, share, &report)?;
            let costs: Vec<usize> = plan.batches.iter().map(|batch| batch.cost).collect();
            let waves = waves(&costs);
            for (number, wave) in waves.iter().enumerate() {
                let done = number as f64 / waves.len() as f64;
                let report = partial.backlog.reporter(self.control, done);
                self.serve_wave(partial, &plan, wave, &report)?;
            }
        }
        Ok(())
    }

    /// Sweeps some batches side by side on the graph as it stands, and then adds their edges.
    fn serve_wave(
        &self,
        PartialSpanner { graph, edges, backlog }: &mut PartialSpanner,
        plan: &Plan<D>,
        wave: &[usize],
        report: Report,
    ) -> Result<()> {
        let batches = wave.iter().map(|&number| &plan.batches[number]);
        let results = parallel::try_map(batches.clone(), |batch| {
            backlog.scratch.with(Scratch::new, |it| self.serve(graph, plan, batch, it, report))
        })?;
        for (batch, Served { links, settled }) in batches.zip(results) {
            for Link { low, high } in links {
                let length = self.parameters.tree.distance(low, high);
                // Another batch may have added the same edge. A kept one may be longer than it.
                if graph.arcs(low).iter().all(|arc| arc.to != high || arc.weight > length) {
                    graph.join(low, high, length);
                    *edges += 1;
                }
            }
            backlog.settle(plan.sites_in(batch), settled);
        }
        self.control.check_size("edges", *edges)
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
        Ok(Served { links, settled: sweep.settled() })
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
        let [a, b, c, d] =
            if near == pair.source { [near, hub, next, far] } else { [far, next, hub, near] };
        let first = leg(a, b);
        let second = leg(a, b) + arc.weight;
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
    let mut firsts: Vec<_> = (0..count).collect();
    firsts.sort_by_key(|first| first.reverse_bits());
    let wave = |first: usize| {
        let mut wave: Vec<_> = (first..costs.len()).step_by(count).collect();
        wave.sort_by_key(|&batch| Reverse(costs[batch]));
        wave
    };
    firsts.into_iter().map(wave).collect()
}
