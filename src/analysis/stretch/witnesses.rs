//! The first pass of `stretch`: every site's own witnesses, on a small budget.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use super::record::{Orientation, Record, waves};
use crate::geometry::{Bounds, Id, LEAF};
use crate::parallel::{self, Pool};
use crate::witness::{Budget, LookAhead, Search};
use crate::{Result, Stage};

/// Sites in one task.
const CHUNK: usize = 256;

/// A sweep is expected to end within this many diameters of its leaf. Less takes more walks that
/// explore, and more takes more leaves.
const REACH: f64 = 2.0;

/// What a site may spend. A search that needs more is cheaper in a batch.
const BUDGET: Budget = Budget { in_all: 2048, each_search: 12 };

/// In a run of unfinished sites the budget halves, at most this many times.
const HALVINGS: usize = 8;

/// And every this many get the whole of it again.
const RETRY: usize = 64;

/// What a chunk has found.
struct ChunkResult {
    record: Record,
    settled: Vec<f64>,
}

impl<const D: usize> Orientation<'_, D> {
    /// Sweeps from every site, and returns the chords that they are settled to.
    pub fn first_pass(&self, record: &mut Record) -> Result<Vec<f64>> {
        let tree = &self.site_graph.tree;
        let searches = Pool::new();
        let mut settled = vec![0.0; tree.len()];
        let swept = AtomicUsize::new(0);
        for chunks in waves(tree.len().div_ceil(CHUNK)) {
            let directions = self.directions(record);
            let results = parallel::map(&chunks, |chunk| -> Result<_> {
                let done = swept.fetch_add(CHUNK, Relaxed);
                self.control.report(Stage::Points, done.min(tree.len()), tree.len())?;
                Ok(searches.with(Search::new, |search| {
                    let least_ratio = self.site_graph.least_ratio;
                    let ahead =
                        LookAhead::new(tree, self.forward, least_ratio, &directions, search);
                    self.sweep_chunk(ahead, chunk * CHUNK, *record)
                }))
            });
            for (chunk, found) in chunks.into_iter().zip(results) {
                let found = found?;
                *record = record.or_worse(found.record);
                settled[chunk * CHUNK..][..found.settled.len()].copy_from_slice(&found.settled);
            }
        }
        Ok(settled)
    }

    fn sweep_chunk(
        &self,
        mut ahead: LookAhead<D>,
        first: usize,
        mut record: Record,
    ) -> ChunkResult {
        let tree = &self.site_graph.tree;
        let mut chords = Vec::new();
        let mut failures = 0;
        for site in first as Id..tree.len().min(first + CHUNK) as Id {
            if (site as usize).is_multiple_of(LEAF) {
                let bounds = Bounds::around(tree.leaf(site));
                ahead.settle(&bounds, REACH * bounds.diameter());
            }
            // Where site after site is hard, spend less on finding that out.
            let deadline = ahead.effort() + (BUDGET.in_all >> (failures % RETRY).min(HALVINGS));
            let left = |ahead: &LookAhead<D>| deadline.saturating_sub(ahead.effort());
            let mut settled = 0.0;
            while !record.is_final() {
                let budget = Budget { in_all: left(&ahead), ..BUDGET };
                let reach = ahead.run(site, settled, record.stretch(), budget);
                settled = reach.settled;
                let Some(to) = reach.violation else { break };
                let Some(length) = ahead.shortest(site, to, left(&ahead)) else { break };
                record = record.or_worse(self.record(site, to, length));
            }
            failures = if settled < f64::INFINITY { failures + 1 } else { 0 };
            chords.push(settled);
        }
        ChunkResult { record, settled: chords }
    }
}
