//! The second pass of `stretch`: batches, for the sites whose witnesses left pairs unserved.
//!
//! A site that its cluster cannot serve sweeps again in a smaller one. A single site has its pair
//! measured exactly.

use super::record::{Orientation, Record};
use crate::Result;
use crate::geometry::Id;
use crate::parallel;
use crate::witness::batch::{Backlog, Batch, BatchSweep, OwedPair, Plan, Report, Scratch};
use crate::witness::{Outcome, Path, Query};

/// The factor between the ranges of two rounds. More takes fewer rounds, with smaller clusters.
const GROWTH: f64 = 3.0;

/// A cluster's first radius over the chord that it owes, as a share of what the record has to
/// spare. More takes fewer batches, and leaves more sites to sweep again.
const SHARE: f64 = 0.27;

/// Each time that a site sweeps again, its cluster is this much finer.
const FINER: f64 = 4.0;

/// Clusters of this many sites are given up on, if making them finer has not helped.
const LARGE_CLUSTER: usize = 16;

/// The exact searches of a batch may expand this many sites for each unit of its cost.
const EFFORT_PER_COST: usize = 4;

/// What a batch has found.
struct BatchResult {
    record: Record,
    /// Its other sites owe no pair up to this chord.
    settled: f64,
    unserved: Unserved,
}

/// The sites that a sweep gave up on.
#[derive(Default)]
struct Unserved {
    /// Sites that need a smaller cluster. Those of one batch are ascending.
    deferred: Vec<Id>,
    /// Single sites with more pairs close to the record than their batch could measure.
    tied: Vec<Id>,
}

impl<const D: usize> Orientation<'_, D> {
    /// Serves the backlog.
    pub fn second_pass(&self, mut backlog: Backlog, record: &mut Record) -> Result<()> {
        while let Some(mut due) = backlog.next_round(GROWTH).filter(|_| !record.is_final()) {
            let report = backlog.reporter(self.control, 0.0);
            let first = SHARE * (1.0 - self.site_graph.usual_ratio / record.stretch()).max(0.0);
            let mut share = first;
            while !due.is_empty() && !record.is_final() {
                let directions = self.directions(record);
                let plan = backlog.plan(self.demand(record), &directions, due, share, &report)?;
                let Unserved { mut deferred, mut tied } =
                    self.sweep_plan(&plan, &mut backlog, record, &report)?;
                let most = (plan.sites.len() / 2).max(LARGE_CLUSTER * plan.clusters.len());
                if share < first && deferred.len() > most {
                    tied.append(&mut deferred);
                }
                // They may hold the worst pair, and a higher record eases every later sweep.
                tied.sort_unstable();
                *record = self.finish_tied(&tied, *record)?;
                backlog.settle(tied, f64::INFINITY);
                due = deferred;
                share /= FINER;
            }
        }
        Ok(())
    }

    /// Sweeps the batches of a plan, and settles the sites that they serve.
    fn sweep_plan(
        &self,
        plan: &Plan<D>,
        backlog: &mut Backlog,
        record: &mut Record,
        report: Report,
    ) -> Result<Unserved> {
        let results = parallel::try_map(&plan.batches, |batch| {
            backlog.scratch.with(Scratch::new, |it| self.sweep(plan, batch, *record, it, report))
        })?;
        let mut all = Unserved::default();
        for (batch, found) in plan.batches.iter().zip(results) {
            let Unserved { deferred, tied } = found.unserved;
            let is_kept = |site: &Id| deferred.binary_search(site).is_err();
            backlog.settle(plan.sites_in(batch).filter(is_kept), found.settled);
            *record = record.or_worse(found.record);
            all.deferred.extend(deferred);
            all.tied.extend(tied);
        }
        Ok(all)
    }

    fn sweep(
        &self,
        plan: &Plan<D>,
        batch: &Batch<D>,
        mut record: Record,
        scratch: &mut Scratch,
        report: Report,
    ) -> Result<BatchResult> {
        let mut sweep = BatchSweep::new(self.demand(&record), plan, batch, scratch, report)?;
        let mut deferred = Vec::new();
        let mut tied = Vec::new();
        let deadline = sweep.search().effort + EFFORT_PER_COST * batch.cost;
        while let Some(pair) = sweep.next_pair()? {
            if plan.clusters_of(batch)[pair.lane].radius > 0.0 {
                deferred.extend(sweep.split_off(&pair));
            } else if let Some(path) = self.measure(&pair, &mut sweep, &mut record, deadline) {
                sweep.raise_stretch(record.stretch());
                sweep.add_path([Path { end: pair.source, length: 0.0 }, path]);
            } else {
                sweep.close(pair.lane);
                tied.push(pair.source);
            }
        }
        deferred.sort_unstable();
        Ok(BatchResult { record, settled: sweep.settled(), unserved: Unserved { deferred, tied } })
    }

    /// A path that serves a single site's pair, if need be by raising the record. `None` if the
    /// search's effort reaches the deadline first.
    fn measure(
        &self,
        &OwedPair { source: from, target: to, limit, .. }: &OwedPair,
        sweep: &mut BatchSweep<D>,
        record: &mut Record,
        deadline: usize,
    ) -> Option<Path> {
        let search = sweep.search();
        let geometric = self.geometric();
        let budget = deadline.saturating_sub(search.effort);
        let query = Query { from, to, stretch: record.stretch(), limit, budget };
        if let Outcome::Served(path) = search.serve(&geometric, &query) {
            return Some(path);
        }
        let Outcome::Served(path) = search.shortest(&geometric, from, to, budget) else {
            return None;
        };
        *record = record.or_worse(self.record(from, to, path.length));
        Some(path)
    }
}
