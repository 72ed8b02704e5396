//! The inner loop of a batch, in the widest vectors that the processor has. It is compiled once
//! for all dimensions.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};
use std::ops::Range;

use fearless_simd::{Level, Simd, dispatch, f32x16, mask32x16, prelude::*};

use super::filter::Filter;
use super::subgraph::{Subgraph, UNREACHED, units};
use super::table::{LINE, LaneRow, LengthTable};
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

/// Pairs whose squared chords differ by less than this factor count as equally long. More takes
/// fewer looks at a row, and gives longer graphs.
const WINDOW: f32 = 1.03;

/// How far out the visits must be before a pair has its turn. All shorter pairs have been met by
/// then, and so has its best path, which may overshoot.
#[derive(Clone, Copy, Default)]
pub(super) struct Wait {
    /// In the targets' units of distance, for each of the filter's.
    pub per_chord: f32,
    /// And more by this, since the sources are not at the centre of the visits.
    pub spread: f32,
}

impl Wait {
    #[inline(always)]
    fn is_over(self, square: f32, reached: f32) -> bool {
        reached >= self.per_chord * square.sqrt() + self.spread
    }
}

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
    /// The targets in doubt. They are looked at after all visits, when their rows are at their best.
    doubtful: VecDeque<u32>,
    /// Whether those that a centre has no path to are looked at before, shortest pair first.
    pub is_ordered: bool,
    /// Each of them, below the bits of that pair's squared chord.
    failing: BinaryHeap<Reverse<u64>>,
    wait: Wait,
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
    pub fn begin(&mut self, first_due: usize, wait: Wait) {
        self.first_due = first_due;
        self.wait = wait;
        self.passes_left = PASSES;
        self.allowance = REVISITS * self.table.visited;
        self.doubtful.clear();
        self.failing.clear();
    }

    pub fn is_done(&self) -> bool {
        self.passes_left == 0
            && self.table.visited == self.targets.len()
            && self.doubtful.is_empty()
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

    /// Passes rows along a path, from each visited target on it to the next. If it `is_new` to the
    /// graph, later gains pass that way too, and both ways unless the graph is directed.
    pub fn add_path(&mut self, steps: impl Iterator<Item = Path>, is_new: bool) {
        let mut last: Option<Path> = None;
        for step in steps {
            let rank = self.targets.rank(step.end);
            if (rank as usize) < self.table.visited
                && let Some(from) = last.replace(step)
                && from.end != step.end
            {
                let weight = units(self.scale, step.length - from.length);
                let from = self.targets.rank(from.end);
                self.table.relax(from, rank, weight);
                if is_new {
                    self.table.add_shortcut(from, rank, weight);
                }
                if is_new && self.incoming.is_none() {
                    self.table.relax(rank, from, weight);
                    self.table.add_shortcut(rank, from, weight);
                }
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
            let filled = if self.passes_left == 0 { self.table.visited } else { 0 };
            for rank in self.first_due..filled {
                self.screen(simd, &self.table.load::<S, W>(simd, rank), rank);
            }
            return None;
        }
        for _ in 0..STEPS {
            let next = self.table.visited;
            let (rank, lanes);
            if self.allowance > 0 && self.table.pass_on_next::<S, W>(simd, &self.outgoing) {
                self.allowance -= 1;
                continue;
            } else if let Some(&Reverse(first)) = self.failing.peek()
                && let square = f32::from_bits((first >> 32) as u32)
                && self.wait.is_over(square, self.targets.chord(next))
            {
                self.failing.pop();
                rank = first as u32 as usize;
                lanes = self.failures::<S, W>(simd, rank, square..square * WINDOW);
            } else if next < self.targets.len() {
                let incoming = self.incoming.as_ref().unwrap_or(&self.outgoing);
                let row = self.table.visit::<S, W>(simd, incoming, &self.outgoing);
                self.allowance += REVISITS;
                if next >= self.first_due {
                    self.screen(simd, &row, next);
                }
                continue;
            } else {
                rank = self.doubtful.pop_front()? as usize;
                lanes = self.doubts(simd, &self.table.load::<S, W>(simd, rank), rank);
            }
            if lanes != 0 {
                return Some(Doubt { target: self.targets.site(rank as u32), lanes });
            }
        }
        None
    }

    /// Lists a new row if it is in doubt.
    #[inline(always)]
    fn screen<S: Simd, const W: usize>(&mut self, simd: S, row: &LaneRow<S, W>, rank: usize) {
        if self.doubts(simd, row, rank) != 0 {
            self.doubtful.push_back(rank as u32);
            if self.is_ordered {
                self.failures::<S, W>(simd, rank, 0.0..0.0);
            }
        }
    }

    #[inline(always)]
    fn doubts<S: Simd, const W: usize>(&self, simd: S, row: &LaneRow<S, W>, rank: usize) -> u64 {
        let target = self.offset(rank);
        self.filter.doubts(simd, row, &self.filter.squares(simd, target), target, true)
    }

    /// The lanes whose centres have no path to a target, and a squared chord in the range `now`. If
    /// any such lane is farther, the target waits for the turn of the nearest.
    #[inline(always)]
    fn failures<S: Simd, const W: usize>(&mut self, simd: S, rank: usize, now: Range<f32>) -> u64 {
        let target = self.offset(rank);
        let squares = self.filter.squares::<S, W>(simd, target);
        let row = self.table.load(simd, rank);
        let failures = self.filter.doubts(simd, &row, &squares, target, false);
        if failures == 0 {
            return 0;
        }
        let never = f32x16::splat(simd, f32::INFINITY);
        let mut nearest = never;
        let mut lanes = 0;
        for (k, &square) in squares.iter().enumerate() {
            let fails = mask32x16::from_bitmask(simd, failures >> (k * LINE));
            let is_later = square.simd_ge(now.end);
            lanes |= (fails & square.simd_ge(now.start) & !is_later).to_bitmask() << (k * LINE);
            nearest = nearest.min((fails & is_later).select(square, never));
        }
        let nearest = nearest.reduce_min();
        if nearest.is_normal() {
            self.failing.push(Reverse(u64::from(nearest.to_bits()) << 32 | rank as u64));
        }
        lanes
    }

    #[inline(always)]
    fn offset(&self, rank: usize) -> &[f32] {
        let dimension = self.filter.dimension();
        &self.offsets[rank * dimension..][..dimension]
    }
}
