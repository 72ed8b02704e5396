//! The arcs among a batch's targets, copied out in the order of the visits.
//!
//! Visits go round and round the batch, so in the graph itself nearly each would miss the cache.
//! The copy reads the graph in its own order, and is then read from first to last.

use super::targets::Targets;
use crate::geometry::vector::smaller;
use crate::graph::{Adjacency, AdjacencyArray};

/// Stands for any length from here on. Twice this does not overflow.
pub(super) const UNREACHED: i32 = (1 << 30) - 1;

/// A weight in whole units, rounded up by more than the error of the product.
#[inline(always)]
pub(super) fn units(scale: f64, weight: f64) -> i32 {
    // Adding 2^52 leaves the nearest whole number in the low bits.
    let sum = smaller(weight * scale + 0.501, f64::from(UNREACHED)) + (1_u64 << 52) as f64;
    sum.to_bits() as i32
}

/// An arc to or from a target.
#[derive(Clone, Copy, Default)]
pub(super) struct Neighbour {
    /// The target's place in the order of the visits. It is beyond all if the site is no target.
    pub rank: u32,
    pub weight: i32,
}

#[derive(Default)]
pub(super) struct Subgraph {
    neighbours: AdjacencyArray<Neighbour>,
    /// How many neighbours of each target are visited before it. They come first.
    earlier: Vec<u32>,
}

impl Subgraph {
    /// Copies the arcs of the targets, with `scale` units for each unit of weight.
    pub fn copy(&mut self, graph: &Adjacency, targets: &Targets, scale: f64) {
        let Subgraph { neighbours, earlier } = self;
        let degrees = targets.by_site().map(|site| (targets.rank(site), graph.arcs(site).len()));
        neighbours.resize(targets.len(), degrees);
        earlier.resize(targets.len(), 0);
        for site in targets.by_site() {
            let own = targets.rank(site);
            let arcs = graph.arcs(site);
            let slots = &mut neighbours[own];
            let mut before = 0;
            // Later neighbours fill the slots from the back, which takes no branch.
            for (seen, arc) in arcs.iter().enumerate() {
                let rank = targets.rank(arc.to);
                let is_earlier = rank < own;
                let behind = arcs.len() - 1 - (seen - before);
                let slot = std::hint::select_unpredictable(is_earlier, before, behind);
                slots[slot] = Neighbour { rank, weight: units(scale, arc.weight) };
                before += usize::from(is_earlier);
            }
            earlier[own as usize] = before as u32;
        }
    }

    #[inline(always)]
    pub fn neighbours(&self, rank: usize) -> &[Neighbour] {
        &self.neighbours[rank as u32]
    }

    /// The neighbours that are visited before a target.
    #[inline(always)]
    pub fn earlier(&self, rank: usize) -> &[Neighbour] {
        &self.neighbours[rank as u32][..self.earlier[rank] as usize]
    }
}
