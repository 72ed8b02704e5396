//! Weighing again only the arcs that some changed edges affect. The result is that of weighing all.

use std::collections::BTreeMap;

use super::edges::EdgeTable;
use super::hierarchy::{ContractionHierarchy, NONE};
use super::shortcuts::{NO_WAY, Via, Weights, reversed};
use crate::geometry::Id;

/// An arc whose lengths may change.
struct Touched<const W: usize> {
    tail: Id,
    before: [f64; W],
    /// Whether what it stood for has got longer, so that all its triangles must be tried.
    is_stale: bool,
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
    let (lengths, vias) = (lengths.as_chunks_mut().0, vias.as_chunks_mut().0);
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
        let (tree, mut changed) = (self.tree, Vec::new());
        // The ancestor of the tail at each depth.
        let mut chain = vec![NONE; tree.height];
        while let Some(tail) = self.queue.first_key_value().map(|(_, first)| first.tail) {
            for node in tree.ancestry(tail) {
                if std::mem::replace(&mut chain[tree.depth(node)], node) == node {
                    break;
                }
            }
            let (arcs, all) = (tree.arcs(tail), tree.heads(0..tree.arc_count()));
            let head = |arc: usize| chain[all[arc] as usize];
            while let Some(entry) = self.queue.first_entry().filter(|it| it.get().tail == tail) {
                let (arc, touched) = entry.remove_entry();
                if touched.is_stale {
                    self.weigh(arc, [tail, head(arc)]);
                }
                changed.extend((self.lengths[arc] != touched.before).then_some(arc));
            }
            let Some(&last) = changed.last() else { continue };
            for low in arcs.start..=last {
                let (above, later) =
                    (tree.arcs(head(low)), &changed[changed.partition_point(|&it| it < low)..]);
                // The heads of a node's later arcs are among those of its head's arcs, in the same order.
                let mut across = above.start;
                let mut offer = |high: usize| {
                    if all[across] != all[high] {
                        across +=
                            all[across..above.end].partition_point(|&depth| depth > all[high]);
                    }
                    self.offer(head(low), across, [low, high]);
                    across += 1;
                };
                match later[0] == low {
                    true => (low + 1..arcs.end).for_each(&mut offer),
                    false => later.iter().copied().for_each(&mut offer),
                }
            }
            changed.clear();
        }
    }

    /// Tells an arc of the new lengths of a lower triangle.
    #[inline]
    fn offer(&mut self, tail: Id, arc: usize, [low, high]: [usize; 2]) {
        let (half, via) = (reversed(self.lengths[low]), [low as u32, high as u32]);
        for (way, half) in half.into_iter().enumerate() {
            let (length, known, own) =
                (half + self.lengths[high][way], self.lengths[arc][way], self.vias[arc][way]);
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
        let (mut lengths, mut vias) = ([f64::INFINITY; W], [NO_WAY; W]);
        let mut offer = |way: usize, length: f64, via: Via| {
            if length < lengths[way] {
                (lengths[way], vias[way]) = (length, via);
            }
        };
        for own in self.table.at[tail].iter().filter(|own| own.arc as usize == arc) {
            offer(
                usize::from(own.is_down).min(W - 1),
                self.edges[own.edge as usize],
                [NONE, own.edge],
            );
        }
        let (lows, highs) = (self.tree.lower_arcs(tail), self.tree.lower_arcs(head));
        let mut at = lows.first().map_or(0, |low| highs.partition_point(|high| high.end < low.end));
        for low in lows {
            while highs.get(at).is_some_and(|high| high.end < low.end) {
                at += 1;
            }
            if let Some(high) = highs.get(at).filter(|high| high.end == low.end) {
                let (half, other) =
                    (reversed(self.lengths[low.arc as usize]), self.lengths[high.arc as usize]);
                (0..W).for_each(|way| offer(way, half[way] + other[way], [low.arc, high.arc]));
            }
        }
        (self.lengths[arc], self.vias[arc]) = (lengths, vias);
    }
}
