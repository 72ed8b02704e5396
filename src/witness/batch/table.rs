//! Path lengths from the sources of a batch, as a row of whole numbers for each visited target.
//!
//! Every weight is rounded up, so an entry is never below the length of some path, whatever the
//! order of the visits. Whole numbers add exactly, and alike on every processor.

use std::collections::VecDeque;

use fearless_simd::{Level, Simd, dispatch, i32x16, prelude::*};

use super::subgraph::{Neighbour, Subgraph, UNREACHED};

/// The lanes that fill a cache line.
pub(super) const LINE: usize = 16;

/// The most lanes of a row. More share the cost of a visit, and widen the batch.
pub(super) const LANES: usize = 64;

#[derive(Clone, Copy)]
#[repr(align(64))]
struct CacheLine([i32; LINE]);

/// A row in vector registers.
pub(super) type LaneRow<S, const W: usize> = [i32x16<S>; W];

#[derive(Default)]
pub(super) struct LengthTable {
    /// Lines in a row.
    pub width: usize,
    /// The targets that have a row.
    pub visited: usize,
    /// A row that gains more than this from another passes the gain on.
    tolerance: i32,
    lines: Vec<CacheLine>,
    /// Rows with a gain to pass on, and a mark for each.
    queue: VecDeque<u32>,
    is_queued: Vec<bool>,
    /// Arcs that the graph does not have, each with the place of the one before from its row.
    shortcuts: Vec<(Neighbour, u32)>,
    /// The place of the last of those from each row.
    last_shortcut: Vec<u32>,
}

impl LengthTable {
    /// Makes room for `rows` rows, of which the first `visited` hold no path yet.
    pub fn clear(&mut self, rows: usize, visited: usize, lanes: usize, tolerance: i32) {
        self.width = lanes.div_ceil(LINE);
        self.visited = visited;
        self.tolerance = tolerance;
        if self.lines.len() < rows * self.width {
            // Nothing needs copying, and the old lines are freed first.
            self.lines = Vec::new();
            self.lines.resize(rows * self.width * 9 / 8, CacheLine([0; LINE]));
        }
        self.lines[..visited * self.width].fill(CacheLine([UNREACHED; LINE]));
        self.queue.clear();
        self.is_queued.clear();
        self.is_queued.resize(rows, false);
        self.shortcuts.clear();
        self.last_shortcut.clear();
    }

    /// The lines of a target's row. There are none before its visit.
    #[inline]
    fn row(&self, rank: u32) -> &[CacheLine] {
        let rank = rank as usize;
        if rank < self.visited { &self.lines[rank * self.width..][..self.width] } else { &[] }
    }

    #[inline]
    pub fn entry(&self, rank: u32, lane: usize) -> i32 {
        self.row(rank).get(lane / LINE).map_or(UNREACHED, |line| line.0[lane % LINE])
    }

    /// In an undirected graph, the shortest way between two targets through one of the sources.
    pub fn via_source(&self, [a, b]: [u32; 2]) -> i32 {
        dispatch!(Level::new(), simd => {
            let mut least = i32x16::splat(simd, UNREACHED);
            for (a, b) in self.row(a).iter().zip(self.row(b)) {
                least = least.min(load(simd, a) + load(simd, b));
            }
            least.reduce_min()
        })
    }

    /// Makes a visited target the source of a lane.
    pub fn start(&mut self, rank: u32, lane: usize) {
        self.lines[rank as usize * self.width + lane / LINE].0[lane % LINE] = 0;
        self.enqueue(rank);
    }

    /// Takes a path between two visited targets, for every lane.
    pub fn relax(&mut self, from: u32, to: u32, weight: i32) {
        for line in 0..self.width {
            let known = self.lines[from as usize * self.width + line].0;
            let entries = self.lines[to as usize * self.width + line].0.iter_mut().zip(known);
            for (entry, known) in entries {
                *entry = (known + weight).min(*entry);
            }
        }
        self.enqueue(to);
    }

    /// Lets gains pass along a path between two visited targets, as they do along an arc.
    pub fn add_shortcut(&mut self, from: u32, to: u32, weight: i32) {
        self.last_shortcut.resize(self.is_queued.len(), u32::MAX);
        let before =
            std::mem::replace(&mut self.last_shortcut[from as usize], self.shortcuts.len() as u32);
        self.shortcuts.push((Neighbour { rank: to, weight }, before));
    }

    #[inline(always)]
    fn enqueue(&mut self, rank: u32) {
        if !std::mem::replace(&mut self.is_queued[rank as usize], true) {
            self.queue.push_back(rank);
        }
    }

    #[inline(always)]
    pub fn load<S: Simd, const W: usize>(&self, simd: S, rank: usize) -> LaneRow<S, W> {
        let mut row = [i32x16::splat(simd, 0); W];
        for (lanes, line) in row.iter_mut().zip(&self.lines.as_chunks::<W>().0[rank]) {
            *lanes = load(simd, line);
        }
        row
    }

    /// Gives the next target the best of the rows that lead to it, and offers that row in return.
    #[inline(always)]
    pub fn visit<S: Simd, const W: usize>(
        &mut self,
        simd: S,
        incoming: &Subgraph,
        outgoing: &Subgraph,
    ) -> LaneRow<S, W> {
        let own = self.visited;
        let mut row = [i32x16::splat(simd, UNREACHED); W];
        for &Neighbour { rank, weight } in incoming.earlier(own) {
            for (lanes, known) in row.iter_mut().zip(self.load::<S, W>(simd, rank as usize)) {
                *lanes = lanes.min(known + weight);
            }
        }
        for (lanes, line) in row.iter().zip(&mut self.lines.as_chunks_mut::<W>().0[own]) {
            lanes.store_array(&mut line.0);
        }
        self.visited += 1;
        for &neighbour in outgoing.earlier(own) {
            self.offer(simd, &row, neighbour);
        }
        row
    }

    #[inline(always)]
    fn offer<S: Simd, const W: usize>(&mut self, simd: S, row: &LaneRow<S, W>, to: Neighbour) {
        let mut gain = i32x16::splat(simd, 0);
        for (&lanes, line) in
            row.iter().zip(&mut self.lines.as_chunks_mut::<W>().0[to.rank as usize])
        {
            let old = load(simd, line);
            let new = lanes + to.weight;
            gain = gain.max(old - new);
            old.min(new).store_array(&mut line.0);
        }
        if gain.simd_gt(self.tolerance).any_true() {
            self.enqueue(to.rank);
        }
    }

    #[inline(always)]
    fn pass_on<S: Simd, const W: usize>(&mut self, simd: S, outgoing: &Subgraph, rank: usize) {
        if std::mem::take(&mut self.is_queued[rank]) {
            let row = self.load::<S, W>(simd, rank);
            for &neighbour in outgoing.neighbours(rank) {
                if (neighbour.rank as usize) < self.visited {
                    self.offer(simd, &row, neighbour);
                }
            }
            let mut at = self.last_shortcut.get(rank).copied().unwrap_or(u32::MAX);
            while let Some(&(neighbour, before)) = self.shortcuts.get(at as usize) {
                self.offer(simd, &row, neighbour);
                at = before;
            }
        }
    }

    /// Passes on the gains of all rows, last to first and back. Where most rows have one, that
    /// settles them sooner than the order of the queue.
    #[inline(always)]
    pub fn pass_both_ways<S: Simd, const W: usize>(&mut self, simd: S, outgoing: &Subgraph) {
        for rank in (0..self.visited).rev().chain(0..self.visited) {
            self.pass_on::<S, W>(simd, outgoing, rank);
        }
        self.queue.clear();
        self.queue.extend((0..self.visited as u32).filter(|&rank| self.is_queued[rank as usize]));
    }

    /// Passes on the next gain in the queue, and returns whether there was one.
    #[inline(always)]
    pub fn pass_on_next<S: Simd, const W: usize>(&mut self, simd: S, outgoing: &Subgraph) -> bool {
        let Some(rank) = self.queue.pop_front() else { return false };
        self.pass_on::<S, W>(simd, outgoing, rank as usize);
        true
    }
}

#[inline(always)]
fn load<S: Simd>(simd: S, line: &CacheLine) -> i32x16<S> {
    i32x16::load_array_ref(simd, &line.0)
}
