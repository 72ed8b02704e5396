//! One query: a climb of the elimination tree from each end.

use std::collections::HashMap;

use super::shortcuts::{WeightedArcs, shorter};
use crate::geometry::Id;

/// A finished search between two nodes that are connected.
pub(super) struct UpwardSearch<'a> {
    shortcuts: WeightedArcs<'a>,
    ends: [Id; 2],
    /// At each depth, the length of an upward path from each end to its ancestor there.
    labels: Vec<[f64; 2]>,
    /// The highest node of a shortest path.
    summit: Id,
    pub length: f64,
}

impl<'a> UpwardSearch<'a> {
    /// Some shortest path climbs along arcs and then descends: a node lower than both of its
    /// neighbours can be skipped by the arc between them. Arcs lead only to ancestors, so visiting
    /// those in order settles them, with no queue.
    pub fn run(shortcuts: WeightedArcs<'a>, ends: [Id; 2]) -> Option<Self> {
        let tree = shortcuts.hierarchy;
        let depths = ends.map(|end| tree.depth(end));
        let mut labels = vec![[f64::INFINITY; 2]; depths[0].max(depths[1]) + 1];
        labels[depths[0]][0] = 0.0;
        labels[depths[1]][1] = 0.0;

        let mut climbers = ends;
        while climbers[0] != climbers[1] {
            let side = usize::from(climbers[1] < climbers[0]);
            let node = climbers[side];
            let here = labels[tree.depth(node)][side];
            if here < f64::INFINITY {
                for (depth, length) in shortcuts.along(tree.arcs(node)) {
                    labels[depth][side] = shorter(labels[depth][side], here + length);
                }
            }
            climbers[side] = tree.parent(node)?;
        }

        let (mut summit, mut best) = (None, f64::INFINITY);
        for node in tree.ancestry(climbers[0]) {
            let here = labels[tree.depth(node)];
            if here[0] + here[1] < best {
                (summit, best) = (Some(node), here[0] + here[1]);
            }
            if shorter(here[0], here[1]) < best {
                for (depth, length) in shortcuts.along(tree.arcs(node)) {
                    let old = labels[depth];
                    labels[depth] = [0, 1].map(|side| shorter(old[side], here[side] + length));
                }
            }
        }
        Some(UpwardSearch { shortcuts, ends, labels, summit: summit?, length: best })
    }

    /// The nodes of a shortest path, from the first end to the second, none twice.
    pub fn path(&self) -> Vec<Id> {
        let mut stops = self.descent(0);
        stops.reverse();
        stops.extend(&self.descent(1)[1..]);
        without_circles(self.shortcuts.unpack(stops))
    }

    /// The stops from the summit down to one end. Every finite label but the end's own is the
    /// exact sum of a lower label and an arc, so the way back needs no record.
    fn descent(&self, side: usize) -> Vec<Id> {
        let tree = self.shortcuts.hierarchy;
        let label = |node| self.labels[tree.depth(node)][side];
        let below = tree.ancestry(self.ends[side]).take_while(|&node| node != self.summit);
        let (mut stops, mut last) = (vec![self.summit], self.summit);
        for node in Vec::from_iter(below).into_iter().rev() {
            let goal = label(last);
            if label(node) <= goal && label(node) + self.shortcuts.length(node, last) == goal {
                stops.push(node);
                last = node;
            }
        }
        stops
    }
}

/// Drops the circles of a shortest walk. They have no length, or one that is lost in rounding.
fn without_circles(walk: Vec<Id>) -> Vec<Id> {
    let last_visits: HashMap<Id, usize> = walk.iter().copied().zip(0..).collect();
    let next = |node: &Id| walk.get(last_visits[node] + 1).copied();
    std::iter::successors(walk.first().copied(), next).collect()
}
