//! Adjacency lists over the sites of a tree, in blocks that threads can grow independently.

use crate::space::{BLOCK, Id};

/// One direction of an edge.
#[derive(Debug, Clone, Copy, Default)]
#[repr(C, packed(4))]
pub(crate) struct Hop {
    pub weight: f64,
    pub to: Id,
}

/// Set in the start of a site that has outgrown its first room.
const MOVED: usize = 1 << (usize::BITS - 1);

/// Where the hops of one site stand: in the shared list, or else in that of its block.
#[derive(Debug, Clone, Copy)]
struct Slot {
    start: usize,
    len: u32,
    capacity: u32,
}

/// The hops that leave some consecutive blocks of [`BLOCK`] sites.
#[derive(Clone, Copy)]
pub(crate) struct Blocks<'a> {
    first_site: usize,
    first_hop: usize,
    slots: &'a [Slot],
    hops: &'a [Hop],
    moved: &'a [Vec<Hop>],
}

impl<'a> Blocks<'a> {
    /// The hops from a site, or `None` if it lies outside these blocks.
    #[inline(always)]
    pub fn hops(&self, site: Id) -> Option<&'a [Hop]> {
        let at = (site as usize).wrapping_sub(self.first_site);
        let slot = self.slots.get(at)?;
        let (list, start) = std::hint::select_unpredictable(
            slot.start & MOVED == 0,
            (self.hops, slot.start.wrapping_sub(self.first_hop)),
            (&self.moved[at / BLOCK][..], slot.start & !MOVED),
        );
        Some(&list[start..start + slot.len as usize])
    }
}

/// The same for a thread that adds hops.
pub(crate) struct BlocksMut<'a> {
    pub first_site: usize,
    first_hop: usize,
    slots: &'a mut [Slot],
    hops: &'a mut [Hop],
    moved: &'a mut [Vec<Hop>],
}

impl BlocksMut<'_> {
    #[inline(always)]
    pub fn shared(&self) -> Blocks<'_> {
        let BlocksMut { first_site, first_hop, .. } = *self;
        Blocks { first_site, first_hop, slots: self.slots, hops: self.hops, moved: self.moved }
    }

    #[inline]
    pub fn push(&mut self, site: Id, hop: Hop) {
        let at = site as usize - self.first_site;
        let (slot, moved) = (&mut self.slots[at], &mut self.moved[at / BLOCK]);
        if slot.len == slot.capacity {
            let (start, len) = (moved.len(), slot.len as usize);
            slot.capacity = slot.capacity.saturating_add(slot.capacity / 2 + 2);
            match slot.start & MOVED {
                0 => moved.extend_from_slice(&self.hops[slot.start - self.first_hop..][..len]),
                _ => moved.extend_from_within(slot.start - MOVED..slot.start - MOVED + len),
            }
            moved.resize(start + slot.capacity as usize, Hop::default());
            slot.start = start | MOVED;
        }
        match slot.start & MOVED {
            0 => self.hops[slot.start - self.first_hop + slot.len as usize] = hop,
            _ => moved[slot.start - MOVED + slot.len as usize] = hop,
        }
        slot.len += 1;
    }
}

/// The hops that leave each site. Most stand in one list, which an allocator hands back to the
/// system when it is dropped, where it would keep a list for each block.
#[derive(Debug)]
pub(crate) struct Adjacency {
    slots: Vec<Slot>,
    hops: Vec<Hop>,
    /// Where the room of each block ends in that list.
    ends: Vec<usize>,
    /// For each block, the hops of the sites that have outgrown their room.
    moved: Vec<Vec<Hop>>,
}

impl Adjacency {
    /// No hops yet, and room for `capacity(site)` at each of `len` sites.
    pub fn new(len: usize, capacity: impl Fn(usize) -> u32) -> Self {
        let mut end = 0;
        let slots = Vec::from_iter((0..len).map(capacity).map(|capacity| {
            end += capacity as usize;
            Slot { start: end - capacity as usize, len: 0, capacity }
        }));
        let lasts = slots.chunks(BLOCK).filter_map(<[Slot]>::last);
        let ends = Vec::from_iter(lasts.map(|slot| slot.start + slot.capacity as usize));
        Adjacency {
            slots,
            hops: vec![Hop::default(); end],
            moved: vec![Vec::new(); ends.len()],
            ends,
        }
    }

    #[inline(always)]
    pub fn whole(&self) -> Blocks<'_> {
        let Adjacency { slots, hops, moved, .. } = self;
        Blocks { first_site: 0, first_hop: 0, slots, hops, moved }
    }

    #[inline(always)]
    pub fn whole_mut(&mut self) -> BlocksMut<'_> {
        let Adjacency { slots, hops, moved, .. } = self;
        BlocksMut { first_site: 0, first_hop: 0, slots, hops, moved }
    }

    /// Each block on its own.
    pub fn blocks_mut(&mut self) -> impl Iterator<Item = BlocksMut<'_>> {
        let (mut rest, mut start) = (&mut self.hops[..], 0);
        let blocks = self.slots.chunks_mut(BLOCK).zip(self.moved.chunks_mut(1)).zip(&self.ends);
        blocks.enumerate().map(move |(number, ((slots, moved), &end))| {
            let first_hop = std::mem::replace(&mut start, end);
            let hops = rest.split_off_mut(..end - first_hop).unwrap_or_default();
            BlocksMut { first_site: number * BLOCK, first_hop, slots, hops, moved }
        })
    }

    #[inline]
    pub fn hops(&self, site: Id) -> &[Hop] {
        self.whole().hops(site).unwrap_or_default()
    }

    #[inline]
    pub fn push(&mut self, site: Id, hop: Hop) {
        self.whole_mut().push(site, hop);
    }

    /// Adds an edge in both directions.
    #[inline]
    pub fn join(&mut self, a: Id, b: Id, weight: f64) {
        self.push(a, Hop { weight, to: b });
        self.push(b, Hop { weight, to: a });
    }
}
