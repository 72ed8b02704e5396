//! Weighing again only the arcs that some changed edges affect. The result is that of weighing all.

use std::collections::BTreeMap;

use super::edges::EdgeTable;
use super::hierarchy::{ContractionHierarchy, NONE};
use super::shortcuts::{NO_WAY, Via, WeightedArcs, Weights, reversed};
use crate::geometry::Id;
use crate::geometry::vector::smaller;

/// An arc whose lengths may change.
struct Touched<const W: usize> {
    tail: Id,
    before: [f64; W],
    /// Whether what it stood for has got longer, so that all its triangles must be tried.
    is_stale: bool,
}

/// The arcs of one tail, once they are settled.
#[derive(Default)]
struct ChangedRow<const W: usize> {
    /// The number of the first.
    start: usize,
    /// The lengths that each had before the update.
    before: Vec<[f64; W]>,
    /// The places of those that differ now, ascending.
    changed: Vec<usize>,
}

struct Update<'a, const W: usize> {
    tree: &'a ContractionHierarchy,
    table: &'a EdgeTable,
    edges: &'a [f64],
    lengths: &'a mut [[f64; W]],
    vias: &'a mut [[Via; W]],
    queue: BTreeMap<usize, Touched<W>>,
}

/// The weights of the `changed` edges have been replaced already.
pub(super) fn update<const W: usize>(
    tree: &ContractionHierarchy,
    table: &EdgeTable,
    weights: &mut Weights,
    changed: &[usize],
) {
    let Weights { edges, lengths, vias } = weights;
    let lengths = lengths.as_chunks_mut().0;
    let vias = vias.as_chunks_mut().0;
    let mut work = Update::<W> { tree, table, edges, lengths, vias, queue: BTreeMap::new() };
    for [a, b] in changed.iter().map(|&edge| table.ends[edge]) {
        if let Some(arc) = tree.arc(a.min(b), a.max(b)) {
            work.touch(a.min(b), arc).is_stale = true;
        }
    }
    work.run();
}

impl<const W: usize> Update<'_, W> {
    fn touch(&mut self, tail: Id, arc: usize) -> &mut Touched<W> {
        self.queue.entry(arc).or_insert(Touched {
            tail,
            before: self.lengths[arc],
            is_stale: false,
        })
    }

    /// Settles all arcs of the lowest tail, and then tells the arcs of whose triangles they are halves.
    fn run(&mut self) {
        let tree = self.tree;
        let mut row = ChangedRow::default();
        // The ancestor of the tail at each depth.
        let mut chain = vec![NONE; tree.height];
        while let Some(tail) = self.queue.first_key_value().map(|(_, first)| first.tail) {
            for node in tree.ancestry(tail) {
                if std::mem::replace(&mut chain[tree.depth(node)], node) == node {
                    break;
                }
            }
            let arcs = tree.arcs(tail);
            let depths = tree.heads(tree.arcs(tail));
            row.start = arcs.start;
            row.changed.clear();
            row.before.clear();
            row.before.extend_from_slice(&self.lengths[arcs]);
            while let Some(entry) = self.queue.first_entry().filter(|it| it.get().tail == tail) {
                let (arc, touched) = entry.remove_entry();
                let place = arc - row.start;
                if touched.is_stale {
                    self.weigh(arc, [tail, chain[depths[place] as usize]]);
                }
                row.before[place] = touched.before;
                row.changed.extend((self.lengths[arc] != touched.before).then_some(place));
            }
            let mut later = &row.changed[..];
            for (low, &depth) in depths.iter().enumerate() {
                match later {
                    [] => break,
                    [first, rest @ ..] if *first == low => {
                        self.offer_all(&row, chain[depth as usize], low, low + 1..depths.len());
                        later = rest;
                    }
                    _ => self.offer_all(&row, chain[depth as usize], low, later.iter().copied()),
                }
            }
        }
    }

    /// Offers the triangles of one arc of a row, which leads to `head`, with some later arcs.
    #[inline]
    fn offer_all(
        &mut self,
        row: &ChangedRow<W>,
        head: Id,
        low: usize,
        highs: impl Iterator<Item = usize>,
    ) {
        let own = row.start..row.start + row.before.len();
        let above = self.tree.arcs(head);
        let depths = self.tree.heads(own.clone());
        let depths_above = self.tree.heads(above.clone());
        let half = reversed(self.lengths[row.start + low]);
        let old_half = reversed(row.before[low]);
        // The row's later heads are among the head's own, in the same order, with this many others.
        let others = above.len() - (depths.len() - low - 1);
        let mut passed = 0;
        for high in highs {
            let least = high - low - 1;
            if depths_above[least + passed] != depths[high] {
                passed += depths_above[least + passed..=least + others]
                    .partition_point(|&depth| depth > depths[high]);
            }
            let across = above.start + least + passed;
            let known = self.lengths[across];
            let new = self.lengths[row.start + high];
            let old = row.before[high];
            let is_involved =
                |way: usize| smaller(half[way] + new[way], old_half[way] + old[way]) <= known[way];
            if (0..W).any(is_involved) {
                self.offer(head, across, [row.start + low, row.start + high]);
            }
        }
    }

    /// Tells an arc of the new lengths of a lower triangle.
    fn offer(&mut self, tail: Id, arc: usize, [low, high]: [usize; 2]) {
        let half = reversed(self.lengths[low]);
        let via = [low as u32, high as u32];
        for (way, half) in half.into_iter().enumerate() {
            let length = half + self.lengths[high][way];
            let known = self.lengths[arc][way];
            let own = self.vias[arc][way];
            let is_lower = length == known && own[0] != NONE && via < own;
            if length < known || is_lower {
                self.touch(tail, arc);
                (self.lengths[arc][way], self.vias[arc][way]) = (length, via);
            } else if own == via && length > known {
                self.touch(tail, arc).is_stale = true;
            }
        }
    }

    /// Weighs one arc from its edges and all its lower triangles.
    fn weigh(&mut self, arc: usize, [tail, head]: [Id; 2]) {
        let mut lengths = [f64::INFINITY; W];
        let mut vias = [NO_WAY; W];
        let mut offer = |way: usize, length: f64, via: Via| {
            if length < lengths[way] {
                (lengths[way], vias[way]) = (length, via);
            }
        };
        for own in self.table.at[tail].iter().filter(|own| own.arc as usize == arc) {
            offer(
                WeightedArcs::<W>::way(own.is_down),
                self.edges[own.edge as usize],
                [NONE, own.edge],
            );
        }
        let lows = self.tree.lower_arcs(tail);
        let highs = self.tree.lower_arcs(head);
        let mut at = lows.first().map_or(0, |low| highs.partition_point(|high| high.end < low.end));
        for low in lows {
            while highs.get(at).is_some_and(|high| high.end < low.end) {
                at += 1;
            }
            if let Some(high) = highs.get(at).filter(|high| high.end == low.end) {
                let half = reversed(self.lengths[low.arc as usize]);
                let other = self.lengths[high.arc as usize];
                (0..W).for_each(|way| offer(way, half[way] + other[way], [low.arc, high.arc]));
            }
        }
        (self.lengths[arc], self.vias[arc]) = (lengths, vias);
    }
}
