//! Adjacency lists over the sites of a tree, in blocks that threads can grow independently.

use crate::space::{BLOCK, Id};

/// One direction of an edge.
#[derive(Debug, Clone, Copy, Default)]
#[repr(C, packed(4))]
pub(crate) struct Hop {
    pub weight: f64,
    pub to: Id,
}

/// Where the hops of one site stand in its block.
#[derive(Debug, Clone, Copy, Default)]
struct Slot {
    start: usize,
    len: u32,
    capacity: u32,
}

/// The hops that leave [`BLOCK`] consecutive sites.
#[derive(Debug)]
pub(crate) struct Block {
    slots: Vec<Slot>,
    hops: Vec<Hop>,
}

impl Block {
    /// A block with the given room for each site. A site that outgrows its room is moved.
    pub fn new(capacities: impl Iterator<Item = u32>) -> Self {
        let mut end = 0;
        let slots = Vec::from_iter(capacities.map(|capacity| {
            let start = end;
            end += capacity as usize;
            Slot { start, len: 0, capacity }
        }));
        // Spare capacity costs nothing until it is used, where moving the list leaves a hole behind.
        let mut hops = Vec::with_capacity(end + end / 2);
        hops.resize(end, Hop::default());
        Block { slots, hops }
    }

    #[inline]
    pub fn hops(&self, site: Id) -> &[Hop] {
        let slot = self.slots[site as usize % BLOCK];
        &self.hops[slot.start..slot.start + slot.len as usize]
    }

    #[inline]
    pub fn push(&mut self, site: Id, hop: Hop) {
        let slot = &mut self.slots[site as usize % BLOCK];
        if slot.len == slot.capacity {
            let start = self.hops.len();
            slot.capacity = slot.capacity.saturating_add(slot.capacity / 2 + 2);
            if self.hops.capacity() < start + slot.capacity as usize {
                self.hops.reserve_exact(start / 8 + slot.capacity as usize);
            }
            self.hops.extend_from_within(slot.start..slot.start + slot.len as usize);
            self.hops.resize(start + slot.capacity as usize, Hop::default());
            slot.start = start;
        }
        self.hops[slot.start + slot.len as usize] = hop;
        slot.len += 1;
    }
}

/// The hops that leave each site.
#[derive(Debug)]
pub(crate) struct Adjacency {
    pub blocks: Vec<Block>,
}

impl Adjacency {
    /// No hops yet, and room for `capacity(site)` at each of `len` sites.
    pub fn new(len: usize, capacity: impl Fn(usize) -> u32 + Sync) -> Self {
        let block = |start: usize| Block::new((start..len.min(start + BLOCK)).map(&capacity));
        Adjacency { blocks: crate::parallel::map((0..len).step_by(BLOCK), block) }
    }

    #[inline]
    pub fn hops(&self, site: Id) -> &[Hop] {
        self.blocks[site as usize / BLOCK].hops(site)
    }

    #[inline]
    pub fn push(&mut self, site: Id, hop: Hop) {
        self.blocks[site as usize / BLOCK].push(site, hop);
    }

    /// Adds an edge in both directions.
    #[inline]
    pub fn join(&mut self, a: Id, b: Id, weight: f64) {
        self.push(a, Hop { weight, to: b });
        self.push(b, Hop { weight, to: a });
    }
}
