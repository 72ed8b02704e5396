//! The arcs among a batch's targets, copied out in the order of the visits.
//!
//! Visits go round and round the batch, so in the graph itself nearly each would miss the cache.
//! The copy reads the graph in its own order, and is then read from first to last.

use super::table::{UNREACHED, units};
use super::targets::Targets;
use crate::paths::Adjacency;

/// An arc to or from a target.
#[derive(Clone, Copy)]
pub(super) struct Neighbour {
    /// The target's place in the order of the visits. It is beyond all if the site is no target.
    pub rank: u32,
    pub weight: i32,
}

#[derive(Default)]
pub(super) struct Subgraph {
    /// Where the neighbours of each target start, and where those of the last end.
    starts: Vec<usize>,
    /// How many of them are visited before it. They come first.
    earlier: Vec<u32>,
    neighbours: Vec<Neighbour>,
}

impl Subgraph {
    /// Copies the arcs of the targets, with `scale` units for each unit of weight.
    pub fn copy(&mut self, graph: &Adjacency, targets: &Targets, scale: f64) {
        let Subgraph { starts, earlier, neighbours } = self;
        starts.resize(targets.len() + 1, 0);
        earlier.resize(targets.len(), 0);
        for site in targets.by_site() {
            starts[targets.rank(site) as usize + 1] = graph.hops(site).len();
        }
        let mut count = 0;
        for start in &mut starts[1..] {
            count += *start;
            *start = count;
        }
        if neighbours.len() < count {
            neighbours.resize(count, Neighbour { rank: u32::MAX, weight: UNREACHED });
        }
        for site in targets.by_site() {
            let (own, hops) = (targets.rank(site), graph.hops(site));
            let slots = &mut neighbours[starts[own as usize]..][..hops.len()];
            let mut before = 0;
            // Later neighbours fill the slots from the back, which takes no branch.
            for (seen, hop) in hops.iter().enumerate() {
                let rank = targets.rank(hop.to);
                let is_earlier = rank < own;
                let behind = hops.len() - 1 - (seen - before);
                let slot = std::hint::select_unpredictable(is_earlier, before, behind);
                slots[slot] = Neighbour { rank, weight: units(scale, hop.weight) };
                before += usize::from(is_earlier);
            }
            earlier[own as usize] = before as u32;
        }
    }

    /// The number of arcs.
    pub fn len(&self) -> usize {
        self.starts.last().copied().unwrap_or(0)
    }

    #[inline(always)]
    pub fn neighbours(&self, rank: usize) -> &[Neighbour] {
        &self.neighbours[self.starts[rank]..self.starts[rank + 1]]
    }

    /// The neighbours that are visited before a target.
    #[inline(always)]
    pub fn earlier(&self, rank: usize) -> &[Neighbour] {
        &self.neighbours[self.starts[rank]..][..self.earlier[rank] as usize]
    }
}
