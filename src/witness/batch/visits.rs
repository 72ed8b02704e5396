//! The inner loop of a batch, in the widest vectors that the processor has. It is compiled once
//! for all dimensions.

use std::collections::VecDeque;

use fearless_simd::{Level, Simd, dispatch};

use super::filter::Filter;
use super::subgraph::{Subgraph, UNREACHED, units};
use super::table::{LaneRow, LengthTable};
use super::targets::Targets;
use crate::geometry::Id;
use crate::witness::Path;

/// Passes inward and outward over the rows around the sources, before the queue takes over.
const PASSES: usize = 3;

/// Each visit allows this many rows to pass on a gain. About one does. Where the allowance runs
/// out, rows stay too long, which costs searches and edges.
const REVISITS: usize = 32;

/// Rows that are visited or revisited in one call, so that a sweep can be stopped.
const STEPS: usize = 1 << 15;

/// The memory of a sweep, reused from one batch to the next.
#[derive(Default)]
pub(super) struct Visits {
    pub targets: Targets,
    pub outgoing: Subgraph,
    /// Only for a directed graph.
    pub incoming: Option<Subgraph>,
    pub table: LengthTable,
    /// Units of the table for each unit of weight.
    pub scale: f64,
    pub filter: Filter,
    /// The targets' positions in the filter's frame.
    pub offsets: Vec<f32>,
    /// The targets before this one are due in no lane.
    first_due: usize,
    /// A target in doubt waits until the visits are this many times as far out. The best path to it
    /// may overshoot, and is not known before.
    lag: f32,
    waiting: VecDeque<u32>,
    /// How many more rows may pass on a gain.
    allowance: usize,
    passes_left: usize,
}

/// A target, and a bit for each lane in which it may be due and not served.
pub(super) struct Doubt {
    pub target: Id,
    pub lanes: u64,
}

impl Visits {
    /// Starts on a table in which the rows around the sources are there, and not yet filled.
    pub fn begin(&mut self, first_due: usize, lag: f32) {
        self.first_due = first_due;
        self.lag = lag;
        self.passes_left = PASSES;
        self.allowance = REVISITS * self.table.visited;
        self.waiting.clear();
        self.waiting.extend(first_due as u32..self.table.visited as u32);
    }

    pub fn is_done(&self) -> bool {
        self.table.visited == self.targets.len() && self.waiting.is_empty()
    }

    /// The length of a path from the source of a lane to a site, or infinity.
    #[inline]
    pub fn length(&self, lane: usize, site: Id) -> f64 {
        self.length_of(self.table.entry(self.targets.rank(site), lane))
    }

    /// The length of a path between two sites that passes a source, or infinity. The rows of a
    /// directed graph do not tell the way to a source.
    #[inline]
    pub fn length_via_source(&self, from: Id, to: Id) -> f64 {
        match self.incoming {
            Some(_) => f64::INFINITY,
            None => {
                self.length_of(self.table.via_source([from, to].map(|it| self.targets.rank(it))))
            }
        }
    }

    #[inline]
    fn length_of(&self, units: i32) -> f64 {
        if units < UNREACHED { f64::from(units) / self.scale } else { f64::INFINITY }
    }

    /// Passes rows along a path, from each visited target on it to the next.
    pub fn add_path(&mut self, steps: impl Iterator<Item = Path>) {
        let mut last: Option<Path> = None;
        for step in steps {
            let rank = self.targets.rank(step.end);
            if (rank as usize) < self.table.visited
                && let Some(from) = last.replace(step)
            {
                let weight = units(self.scale, step.length - from.length);
                self.table.relax(self.targets.rank(from.end), rank, weight);
            }
        }
    }

    /// Goes on for a while, and stops at the first target that is still in doubt after its wait.
    pub fn advance(&mut self) -> Option<Doubt> {
        let level = Level::new();
        match self.table.width {
            1 => dispatch!(level, simd => self.advance_in::<_, 1>(simd)),
            2 => dispatch!(level, simd => self.advance_in::<_, 2>(simd)),
            3 => dispatch!(level, simd => self.advance_in::<_, 3>(simd)),
            _ => dispatch!(level, simd => self.advance_in::<_, 4>(simd)),
        }
    }

    #[inline(always)]
    fn advance_in<S: Simd, const W: usize>(&mut self, simd: S) -> Option<Doubt> {
        if self.passes_left > 0 {
            self.passes_left -= 1;
            self.table.pass_both_ways::<S, W>(simd, &self.outgoing);
            return None;
        }
        for _ in 0..STEPS {
            let next = self.table.visited;
            if self.allowance > 0 && self.table.pass_on_next::<S, W>(simd, &self.outgoing) {
                self.allowance -= 1;
            } else if let Some(&rank) = self.waiting.front()
                && self.targets.chord(next) >= self.lag * self.targets.chord(rank as usize)
            {
                self.waiting.pop_front();
                let row = self.table.load::<S, W>(simd, rank as usize);
                let lanes = self.doubts(simd, &row, rank as usize);
                if lanes != 0 {
                    return Some(Doubt { target: self.targets.site(rank), lanes });
                }
            } else if next < self.targets.len() {
                let incoming = self.incoming.as_ref().unwrap_or(&self.outgoing);
                let row = self.table.visit::<S, W>(simd, incoming, &self.outgoing);
                self.allowance += REVISITS;
                if next >= self.first_due && self.doubts(simd, &row, next) != 0 {
                    self.waiting.push_back(next as u32);
                }
            } else {
                break;
            }
        }
        None
    }

    #[inline(always)]
    fn doubts<S: Simd, const W: usize>(&self, simd: S, row: &LaneRow<S, W>, rank: usize) -> u64 {
        let dimension = self.filter.dimension();
        self.filter.doubts(simd, row, &self.offsets[rank * dimension..][..dimension])
    }
}
