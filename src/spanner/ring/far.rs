//! The second phase of `ring`: the pairs still owed, in rounds of growing length.
//!
//! Long edges make much of a graph's length, and one that comes out of turn, or for a pair that has
//! a path, is wasted. So this phase keeps close to the greedy rule, and the closer the larger an
//! edge's share of the length is. A few sites follow the rule itself, and many sweep in batches.

use super::descent::Descent;
use super::hubs::Hubs;
use super::local::PartialSpanner;
use super::waves::{clashes, waves};
use crate::Result;
use crate::control::Control;
use crate::geometry::{Id, Link};
use crate::graph::Adjacency;
use crate::parallel;
use crate::spanner::greedy::Greedy;
use crate::spanner::queue::Source;
use crate::spanner::rounds::Parameters;
use crate::witness::batch::{Backlog, Batch, BatchSweep, OwedPair, Plan, Report, Scratch};
use crate::witness::{GeometricGraph, Query};

/// The factor between the ranges of two rounds. More is a little faster, and gives longer graphs.
const GROWTH: f64 = 1.9;

/// The same for small inputs, where one edge out of turn is a large share and time is short anyway.
const FINE_GROWTH: f64 = 1.4;

/// The most sites of a small input.
const SMALL: usize = 4096;

/// A cluster's radius over the distance to its nearest target, as a share of `1 − 1/t`. An edge
/// from a hub serves the cluster as long as this is below 0.43.
const RADIUS: f64 = 0.2;

/// Sites that fail only by their cluster's margin wait for the next round, in which their clusters
/// are this much finer than in this one. If they fail there too, they get an edge.
const FINER: f64 = 8.0;

/// Before an edge is added, a search may expand this many times its share of the sites, where that
/// share is the one that it would have of the graph's length.
const EFFORT: f64 = 4.0;

/// A walk of a descent ends after this many steps that get no nearer. More get past larger bumps.
const PATIENCE: usize = 32;

/// It takes one more for this many that a search may take.
const EFFORT_PER_PATIENCE: usize = 8;

/// A round whose edges can have this share of the graph's length compares them all in one wave.
const VERY_LONG: f64 = 0.02;

/// Batches that have clashed this many times sweep one after another.
const REPEATS: usize = 3;

/// The most descents for one pair. After that it gets an edge of its own.
const DESCENTS: usize = 3;

/// A path counts as at most this many times its limit, which keeps a descent near its batch.
const WORST_DETOUR: f64 = 3.0;

/// Serves every pair that is still owed. Rounds of at most `few` sites need no batches.
pub(super) fn complete<const D: usize>(
    parameters: &Parameters<D>,
    partial: &mut PartialSpanner,
    few: usize,
    seed: u64,
    control: &Control,
) -> Result<()> {
    let PartialSpanner { graph, edges, backlog } = partial;
    let arcs = (0..parameters.tree.len() as Id).flat_map(|site| graph.arcs(site));
    let length = arcs.map(|arc| 0.5 * arc.weight).sum();
    let hubs = &Hubs::new(parameters, seed);
    let mut phase = FarPhase { parameters, hubs, control, graph, backlog, edges, length };
    let mut greedy = Greedy::new(parameters);
    // A target may be nearer to a cluster's centre than to the site that owes it.
    let radius = RADIUS * (1.0 - 1.0 / parameters.stretch);
    let growth = if parameters.tree.len() <= SMALL { FINE_GROWTH } else { GROWTH };
    while let Some(due) = phase.backlog.next_round(growth) {
        if due.len() <= few {
            phase.take_in_order(&mut greedy, &due)?;
            continue;
        }
        // A copy of the graph pays only if the batches are about to read all of it many times.
        if 2 * due.len() > parameters.tree.len() {
            phase.graph.compact();
        }
        phase.sweep(due, radius / (1.0 + radius))?;
    }
    Ok(())
}

struct FarPhase<'a, const D: usize> {
    parameters: &'a Parameters<'a, D>,
    hubs: &'a Hubs<'a, D>,
    control: &'a Control,
    graph: &'a mut Adjacency,
    backlog: &'a mut Backlog,
    edges: &'a mut usize,
    /// The sum of the graph's weights.
    length: f64,
}

/// What a batch has done.
struct Swept {
    links: Vec<Link>,
    /// The sites that need a smaller cluster, ascending.
    deferred: Vec<Id>,
    /// With those links, its other sites owe no pair up to this chord.
    settled: f64,
}

impl<const D: usize> FarPhase<'_, D> {
    /// Takes the round's pairs of some sites shortest first, each with a search of its own.
    fn take_in_order(&mut self, greedy: &mut Greedy<D>, sites: &[Id]) -> Result<()> {
        let FarPhase { parameters, hubs, control, graph, backlog, edges, length } = self;
        for &site in sites {
            greedy.queue.admit(Source::new(site, backlog.settled(site)));
        }
        let report = backlog.reporter(control, 0.0);
        report()?;
        greedy.take_pairs(
            graph,
            backlog.chords().end,
            &[],
            &|_, _| report(),
            &mut |graph, pair| {
                let limit = parameters.stretch * parameters.tree.distance(pair.owner, pair.other);
                let mut links = Vec::new();
                let [.., bridged, _] =
                    hubs.path([pair.owner, pair.other], limit, graph, &mut links);
                for Link { low, high } in links {
                    let weight = parameters.tree.distance(low, high);
                    graph.join(low, high, weight);
                    **edges += 1;
                    *length += weight;
                }
                control.check_size("edges", **edges).map(|()| bridged)
            },
        )?;
        for &site in sites {
            backlog.settle([site], greedy.queue.dismiss(site));
        }
        greedy.queue.clear();
        Ok(())
    }

    /// Sweeps from some sites in batches, with clusters whose radius is `share` of what they owe.
    fn sweep(&mut self, sites: Vec<Id>, share: f64) -> Result<()> {
        let Parameters { tree, stretch, ref directions, .. } = *self.parameters;
        let report = self.backlog.reporter(self.control, 0.0);
        let demand = self.parameters.demand(self.graph);
        let plan = self.backlog.plan(demand, directions, sites, share, &report)?;
        let costs: Vec<usize> = plan.batches.iter().map(|batch| batch.cost).collect();
        let mut waves = waves(&costs, plan.range > VERY_LONG * self.length);
        let mut repeats = 0;
        while let Some(wave) = waves.pop_front() {
            let results = parallel::try_map(&wave, |&number| {
                let batch = &plan.batches[number];
                let serve = |it: &mut Scratch| self.serve(&plan, batch, it, &report);
                self.backlog.scratch.with(Scratch::new, serve)
            })?;
            let links = results.iter().map(|swept| &swept.links[..]);
            let clashes = clashes(tree, stretch, self.length, links);
            let mut again = Vec::new();
            for ((number, swept), clash) in wave.into_iter().zip(results).zip(clashes) {
                self.add(&swept.links, clash)?;
                if clash < f64::INFINITY {
                    again.push(number);
                    continue;
                }
                let is_served = |site: &Id| swept.deferred.binary_search(site).is_err();
                let sites = plan.sites_in(&plan.batches[number]).filter(is_served);
                self.backlog.settle(sites, swept.settled);
                self.backlog.postpone(&swept.deferred, 1.0 / FINER);
            }
            repeats = if again.is_empty() { 0 } else { repeats + 1 };
            for wave in again.chunks(if repeats > REPEATS { 1 } else { usize::MAX }) {
                waves.push_front(wave.to_vec());
            }
        }
        Ok(())
    }

    /// Adds the links that are shorter than `longest`.
    fn add(&mut self, links: &[Link], longest: f64) -> Result<()> {
        for &Link { low, high } in links {
            let length = self.parameters.tree.distance(low, high);
            // Another batch may have added the same edge. A kept one may be longer than it.
            let is_new =
                self.graph.arcs(low).iter().all(|arc| arc.to != high || arc.weight > length);
            if is_new && length < longest {
                self.graph.join(low, high, length);
                *self.edges += 1;
                self.length += length;
            }
        }
        self.control.check_size("edges", *self.edges)
    }

    /// The sites that a search may expand to spare an edge of this round.
    fn effort(&self) -> usize {
        let share = (self.backlog.chords().end / self.length).min(1.0);
        (EFFORT * share * self.parameters.tree.len() as f64) as usize
    }

    /// Sweeps one batch on the graph as it stands.
    fn serve(
        &self,
        plan: &Plan<D>,
        batch: &Batch<D>,
        scratch: &mut Scratch,
        report: Report,
    ) -> Result<Swept> {
        let Parameters { tree, stretch, .. } = *self.parameters;
        let demand = self.parameters.demand(self.graph);
        let mut sweep =
            BatchSweep::new(demand, plan, batch, scratch, report)?.shortest_first(self.effort());
        let mut links = Vec::new();
        let mut deferred = Vec::new();
        let mut last = None;
        let mut descents = 0;
        while let Some(pair) = sweep.next_pair()? {
            let ends = [pair.source, pair.target];
            descents = if last.replace(ends) == Some(ends) { descents + 1 } else { 0 };
            let centre_fails =
                sweep.length(&pair) > stretch * tree.distance(pair.source, pair.target);
            let cluster = &plan.clusters_of(batch)[pair.lane];
            let is_coarse = cluster.radius > 0.0 && cluster.settled >= self.backlog.chords().start;
            if !centre_fails && is_coarse {
                deferred.extend(sweep.split_off(&pair));
            } else if centre_fails
                && descents < DESCENTS
                && self.bridge_nearby(&pair, &mut sweep, &mut links)
            {
                sweep.retry(pair);
            } else {
                sweep.add_path(self.hubs.path(ends, pair.limit, self.graph, &mut links));
            }
            self.control.check_size("edges", links.len())?;
        }
        deferred.sort_unstable();
        Ok(Swept { links, deferred, settled: sweep.settled() })
    }

    /// Descends from a pair, and serves the pair that it comes to, if that is another one.
    fn bridge_nearby(
        &self,
        pair: &OwedPair,
        sweep: &mut BatchSweep<D>,
        links: &mut Vec<Link>,
    ) -> bool {
        let Parameters { tree, stretch, .. } = *self.parameters;
        let limit = sweep.length(pair).min(WORST_DETOUR * pair.limit);
        let budget = PATIENCE + self.effort() / EFFORT_PER_PATIENCE;
        let query = Query { from: pair.source, to: pair.target, stretch, limit, budget };
        let graph = GeometricGraph::new(tree, self.graph);
        let descent =
            Descent::new(&graph, query, self.backlog.chords().start / GROWTH, sweep.search());
        let ends @ [from, to] = descent.ends();
        if ends == [pair.source, pair.target] {
            return false;
        }
        let bridge = self.hubs.path(ends, stretch * tree.distance(from, to), self.graph, links);
        sweep.add_path(descent.path(bridge));
        true
    }
}
