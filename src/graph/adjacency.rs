//! Adjacency lists with weights, in blocks that threads can grow independently.

use std::ops::Range;

use super::network::WeightedEdge;
use crate::geometry::{BLOCK, Id};

/// One direction of an edge.
#[derive(Debug, Clone, Copy, Default)]
#[repr(C, packed(4))]
pub(crate) struct Arc {
    pub weight: f64,
    pub to: Id,
}

/// Which arcs stand for an edge.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Direction {
    Forward,
    Backward,
    Both,
}

impl Direction {
    /// The arcs of a graph as it is.
    pub fn of(is_directed: bool) -> Self {
        if is_directed { Direction::Forward } else { Direction::Both }
    }

    /// The arcs of an edge, each with the node that it leaves.
    #[inline]
    pub fn arcs(self, edge: WeightedEdge) -> impl Iterator<Item = (Id, Arc)> + Clone {
        let WeightedEdge { from, to, weight } = edge;
        let forward = (self != Direction::Backward).then_some((from, Arc { weight, to }));
        let backward = (self != Direction::Forward).then_some((to, Arc { weight, to: from }));
        forward.into_iter().chain(backward)
    }
}

/// Set in the start of a site that has outgrown its first room.
const MOVED: usize = 1 << (usize::BITS - 1);

/// Where the arcs of one site stand: in the shared list, or else in that of its block.
#[derive(Debug, Clone, Copy)]
struct Slot {
    start: usize,
    len: u32,
    capacity: u32,
}

/// The arcs that leave some consecutive blocks of [`BLOCK`] sites.
#[derive(Clone, Copy)]
pub(crate) struct Blocks<'a> {
    first_site: usize,
    first_arc: usize,
    slots: &'a [Slot],
    arcs: &'a [Arc],
    moved: &'a [Vec<Arc>],
}

impl<'a> Blocks<'a> {
    /// The sites of these blocks.
    #[inline(always)]
    pub fn sites(&self) -> Range<usize> {
        self.first_site..self.first_site + self.slots.len()
    }

    /// The arcs from a site, or `None` if it lies outside these blocks.
    #[inline(always)]
    pub fn arcs(&self, site: Id) -> Option<&'a [Arc]> {
        let at = (site as usize).wrapping_sub(self.first_site);
        let slot = self.slots.get(at)?;
        let (list, start) = std::hint::select_unpredictable(
            slot.start & MOVED == 0,
            (self.arcs, slot.start.wrapping_sub(self.first_arc)),
            (&self.moved[at / BLOCK][..], slot.start & !MOVED),
        );
        Some(&list[start..start + slot.len as usize])
    }
}

/// The same for a thread that adds arcs.
pub(crate) struct BlocksMut<'a> {
    first_site: usize,
    first_arc: usize,
    slots: &'a mut [Slot],
    arcs: &'a mut [Arc],
    moved: &'a mut [Vec<Arc>],
}

impl BlocksMut<'_> {
    #[inline(always)]
    pub fn shared(&self) -> Blocks<'_> {
        let BlocksMut { first_site, first_arc, .. } = *self;
        Blocks { first_site, first_arc, slots: self.slots, arcs: self.arcs, moved: self.moved }
    }

    #[inline]
    pub fn push(&mut self, site: Id, arc: Arc) {
        let at = site as usize - self.first_site;
        let slot = &mut self.slots[at];
        let moved = &mut self.moved[at / BLOCK];
        if slot.len == slot.capacity {
            let start = moved.len();
            let len = slot.len as usize;
            slot.capacity = slot.capacity.saturating_add(slot.capacity / 2 + 2);
            match slot.start & MOVED {
                0 => moved.extend_from_slice(&self.arcs[slot.start - self.first_arc..][..len]),
                _ => moved.extend_from_within(slot.start - MOVED..slot.start - MOVED + len),
            }
            moved.resize(start + slot.capacity as usize, Arc::default());
            slot.start = start | MOVED;
        }
        match slot.start & MOVED {
            0 => self.arcs[slot.start - self.first_arc + slot.len as usize] = arc,
            _ => moved[slot.start - MOVED + slot.len as usize] = arc,
        }
        slot.len += 1;
    }
}

/// The arcs that leave each site. Most stand in one list, which an allocator hands back to the
/// system when it is dropped, where it would keep a list for each block.
#[derive(Debug)]
pub(crate) struct Adjacency {
    slots: Vec<Slot>,
    arcs: Vec<Arc>,
    /// Where the room of each block ends in that list.
    ends: Vec<usize>,
    /// For each block, the arcs of the sites that have outgrown their room.
    moved: Vec<Vec<Arc>>,
}

impl Adjacency {
    /// No arcs yet, and room for `capacity(site)` at each of `len` sites.
    pub fn new(len: usize, capacity: impl Fn(usize) -> u32) -> Self {
        let mut end = 0;
        let slots: Vec<_> = (0..len)
            .map(capacity)
            .map(|capacity| {
                end += capacity as usize;
                Slot { start: end - capacity as usize, len: 0, capacity }
            })
            .collect();
        let lasts = slots.chunks(BLOCK).filter_map(<[Slot]>::last);
        let ends: Vec<_> = lasts.map(|slot| slot.start + slot.capacity as usize).collect();
        Adjacency {
            slots,
            arcs: vec![Arc::default(); end],
            moved: vec![Vec::new(); ends.len()],
            ends,
        }
    }

    pub fn of_edges(nodes: usize, edges: &[WeightedEdge], direction: Direction) -> Self {
        let mut degrees = vec![0_u32; nodes];
        let arcs = edges.iter().flat_map(|&edge| direction.arcs(edge));
        arcs.clone().for_each(|(from, _)| {
            degrees[from as usize] = degrees[from as usize].saturating_add(1)
        });
        let mut graph = Adjacency::new(nodes, |node| degrees[node]);
        arcs.for_each(|(from, arc)| graph.push(from, arc));
        graph
    }

    /// Lays the arcs out again in the order of the sites, once those that have moved take a quarter
    /// of the memory. Reading the sites in turn then reads memory in turn.
    pub fn compact(&mut self) {
        let moved: usize = self.moved.iter().map(Vec::len).sum();
        if 3 * moved <= self.arcs.len() {
            return;
        }
        let room = |len: u32| len.saturating_add(len / 4 + 1);
        let mut compact = Adjacency::new(self.slots.len(), |site| room(self.slots[site].len));
        for (site, slot) in (0..).zip(&mut compact.slots) {
            let arcs = self.arcs(site);
            compact.arcs[slot.start..][..arcs.len()].copy_from_slice(arcs);
            slot.len = arcs.len() as u32;
        }
        *self = compact;
    }

    pub fn node_count(&self) -> usize {
        self.slots.len()
    }

    #[inline(always)]
    pub fn whole(&self) -> Blocks<'_> {
        let Adjacency { slots, arcs, moved, .. } = self;
        Blocks { first_site: 0, first_arc: 0, slots, arcs, moved }
    }

    #[inline(always)]
    pub fn whole_mut(&mut self) -> BlocksMut<'_> {
        let Adjacency { slots, arcs, moved, .. } = self;
        BlocksMut { first_site: 0, first_arc: 0, slots, arcs, moved }
    }

    /// Each block on its own.
    pub fn blocks_mut(&mut self) -> impl Iterator<Item = BlocksMut<'_>> {
        let mut rest = &mut self.arcs[..];
        let mut start = 0;
        let blocks = self.slots.chunks_mut(BLOCK).zip(self.moved.chunks_mut(1)).zip(&self.ends);
        blocks.enumerate().map(move |(number, ((slots, moved), &end))| {
            let first_arc = std::mem::replace(&mut start, end);
            let arcs = rest.split_off_mut(..end - first_arc).unwrap_or_default();
            BlocksMut { first_site: number * BLOCK, first_arc, slots, arcs, moved }
        })
    }

    #[inline]
    pub fn arcs(&self, site: Id) -> &[Arc] {
        self.whole().arcs(site).unwrap_or_default()
    }

    #[inline]
    pub fn push(&mut self, site: Id, arc: Arc) {
        self.whole_mut().push(site, arc);
    }

    /// Adds an edge in both directions.
    #[inline]
    pub fn join(&mut self, a: Id, b: Id, weight: f64) {
        self.push(a, Arc { weight, to: b });
        self.push(b, Arc { weight, to: a });
    }
}
