//! All shortest paths in a graph of at most 64 nodes, kept exact while edges come and go.
//!
//! Lengths are whole numbers, so sums are exact and every width of vector lanes gives the same result.

use fearless_simd::{Simd, i32x16, mask32x16, prelude::*};

/// The most nodes: a set of them is one word.
pub(super) const NODES: usize = 64;

/// The length where there is no path. Three of these add up without overflow.
pub(super) const UNREACHED: i32 = 1 << 29;

const LANES: usize = 16;

/// A length for each node.
#[derive(Clone, Copy)]
#[repr(align(64))]
pub(super) struct Row(pub [i32; NODES]);

/// A symmetric table of lengths.
pub(super) type Matrix = [Row; NODES];

/// A set of nodes, with a bit for each.
pub(super) type Set = u64;

/// The nodes of a set, ascending.
#[inline(always)]
pub(super) fn members(mut set: Set) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let node = (set != 0).then_some(set.trailing_zeros() as usize % NODES);
        set &= set.wrapping_sub(1);
        node
    })
}

/// A [`Row`] in vector lanes.
#[derive(Clone, Copy)]
pub(super) struct Lanes<S: Simd>([i32x16<S>; NODES / LANES]);

impl<S: Simd> Lanes<S> {
    #[inline(always)]
    pub fn load(simd: S, row: &Row) -> Self {
        let (parts, _) = row.0.as_chunks::<LANES>();
        Lanes([
            i32x16::load_array_ref(simd, &parts[0]),
            i32x16::load_array_ref(simd, &parts[1]),
            i32x16::load_array_ref(simd, &parts[2]),
            i32x16::load_array_ref(simd, &parts[3]),
        ])
    }

    #[inline(always)]
    pub fn splat(simd: S, length: i32) -> Self {
        Lanes([i32x16::splat(simd, length); 4])
    }

    #[inline(always)]
    fn store(self, row: &mut Row) {
        let (parts, _) = row.0.as_chunks_mut::<LANES>();
        self.0[0].store_array(&mut parts[0]);
        self.0[1].store_array(&mut parts[1]);
        self.0[2].store_array(&mut parts[2]);
        self.0[3].store_array(&mut parts[3]);
    }

    #[inline(always)]
    pub fn plus(self, length: i32) -> Self {
        let [a, b, c, d] = self.0;
        Lanes([a + length, b + length, c + length, d + length])
    }

    #[inline(always)]
    pub fn sum(self, Lanes(other): Self) -> Self {
        let [a, b, c, d] = self.0;
        Lanes([a + other[0], b + other[1], c + other[2], d + other[3]])
    }

    #[inline(always)]
    fn min(self, Lanes(other): Self) -> Self {
        let [a, b, c, d] = self.0;
        Lanes([a.min(other[0]), b.min(other[1]), c.min(other[2]), d.min(other[3])])
    }

    /// The nodes whose length is greater here than in `other`.
    #[inline(always)]
    pub fn above(self, Lanes(other): Self) -> Set {
        let [a, b, c, d] = self.0;
        a.simd_gt(other[0]).to_bitmask()
            | b.simd_gt(other[1]).to_bitmask() << LANES
            | c.simd_gt(other[2]).to_bitmask() << (2 * LANES)
            | d.simd_gt(other[3]).to_bitmask() << (3 * LANES)
    }

    /// The same lengths, with [`UNREACHED`] for each that is not below its own in `bound`.
    #[inline(always)]
    fn forget_from(mut self, simd: S, bound: Self) -> Self {
        for part in 0..NODES / LANES {
            let is_kept: mask32x16<S> = self.0[part].simd_lt(bound.0[part]);
            self.0[part] = is_kept.select(self.0[part], i32x16::splat(simd, UNREACHED));
        }
        self
    }
}

/// An undirected graph, and the length of the shortest path between every two nodes.
#[derive(Clone)]
pub(super) struct Paths {
    pub neighbours: [Set; NODES],
    pub lengths: Matrix,
}

impl Paths {
    /// The graph with no edge.
    pub fn new() -> Self {
        let mut lengths = [Row([UNREACHED; NODES]); NODES];
        (0..NODES).for_each(|node| lengths[node].0[node] = 0);
        Paths { neighbours: [0; NODES], lengths }
    }

    /// Takes the `changed` rows from `other`. No other row may differ.
    #[inline(always)]
    pub fn copy_rows(&mut self, other: &Paths, changed: Set) {
        for node in members(changed) {
            self.neighbours[node] = other.neighbours[node];
            self.lengths[node] = other.lengths[node];
        }
    }

    /// Adds an edge, and returns the nodes whose rows may have changed.
    #[inline(always)]
    pub fn join<S: Simd>(&mut self, simd: S, [u, v]: [usize; 2], weight: i32) -> Set {
        self.neighbours[u] |= 1 << v;
        self.neighbours[v] |= 1 << u;
        let from_u = Lanes::load(simd, &self.lengths[u]);
        let from_v = Lanes::load(simd, &self.lengths[v]);
        // A path from a node gains by the edge only if its path to the far end does.
        let near_u = from_v.above(from_u.plus(weight));
        let near_v = from_u.above(from_v.plus(weight));
        for (side, near_end, onward) in [(near_u, u, from_v), (near_v, v, from_u)] {
            for node in members(side) {
                let row = &mut self.lengths[node];
                Lanes::load(simd, row).min(onward.plus(row.0[near_end] + weight)).store(row);
            }
        }
        near_u | near_v | 1 << u | 1 << v
    }

    /// Removes an edge, and returns the nodes whose rows may have changed.
    #[inline(always)]
    pub fn cut<S: Simd>(&mut self, simd: S, [u, v]: [usize; 2], weights: &Matrix) -> Set {
        self.neighbours[u] &= !(1 << v);
        self.neighbours[v] &= !(1 << u);
        let weight = weights[u].0[v];
        let from_u = Lanes::load(simd, &self.lengths[u]);
        let from_v = Lanes::load(simd, &self.lengths[v]);
        // Every shortest path over the edge has an end in each of these sets. The table is
        // symmetric, so only the rows of the smaller set are searched again.
        let near_u = !from_u.plus(weight).above(from_v);
        let near_v = !from_v.plus(weight).above(from_u);
        let (side, near_end, onward) = if near_u.count_ones() <= near_v.count_ones() {
            (near_u, u, from_v)
        } else {
            (near_v, v, from_u)
        };
        let mut forgotten = [0; NODES];
        for node in members(side) {
            let row = &mut self.lengths[node];
            let old = Lanes::load(simd, row);
            let kept = old.forget_from(simd, onward.plus(row.0[near_end] + weight));
            forgotten[node] = kept.above(old);
            kept.store(row);
        }
        self.relax(simd, side, weights);
        for node in members(side) {
            for other in members(forgotten[node]) {
                self.lengths[other].0[node] = self.lengths[node].0[other];
            }
        }
        near_u | near_v | 1 << u | 1 << v
    }

    /// The algorithm of Bellman and Ford on the rows of `side`, for all targets at once.
    #[inline(always)]
    fn relax<S: Simd>(&mut self, simd: S, side: Set, weights: &Matrix) {
        let mut due = side;
        while due != 0 {
            for node in members(due) {
                due &= !(1 << node);
                let old = Lanes::load(simd, &self.lengths[node]);
                let mut best = old;
                for next in members(self.neighbours[node]) {
                    let onward = Lanes::load(simd, &self.lengths[next]);
                    best = best.min(onward.plus(weights[node].0[next]));
                }
                best.store(&mut self.lengths[node]);
                due |= if old.above(best) == 0 { 0 } else { self.neighbours[node] & side };
            }
        }
    }
}
