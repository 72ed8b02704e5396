//! Well-separated pair decompositions, in which both sides of each pair are small.

use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering};

use super::block::{Block, StoredPair};
use super::hierarchy::{Hierarchy, HierarchyId};
use crate::control::{Control, Stage};
use crate::geometry::{Id, places_in};
use crate::{Result, parallel};

/// Nodes in one task. Fewer share work more evenly, and more save scheduling.
const NODES_PER_TASK: usize = 256;

/// New pairs between two looks at the size limit.
const COUNT_EVERY: usize = 1 << 12;

/// The well-separated decomposition of a tree. Its pairs are found on demand.
pub(super) struct Wspd<const D: usize> {
    tree: Hierarchy<D>,
    /// The ratio of gap to diameter that is asked of boxes.
    separation: f64,
}

impl<const D: usize> Wspd<D> {
    pub fn new(tree: Hierarchy<D>, separation: f64) -> Self {
        Wspd { tree, separation }
    }

    /// The nodes that take the place of `a` and of `b`, or `None` if the two are separated.
    ///
    /// A fair-split tree splits the larger. A quadtree takes both down a level, so that a cell is
    /// only paired with cells of its own size, of which `O(s^d)` are near enough.
    fn step(&self, [a, b]: [HierarchyId; 2]) -> Option<[Range<HierarchyId>; 2]> {
        let [first, second] = [a, b].map(|node| &self.tree.nodes[node as usize]);
        let gap = first.bounds.gap(&second.bounds);
        if self.separation * first.diameter.max(second.diameter) <= gap {
            return None;
        }
        let (split_a, split_b) = if self.tree.is_quadtree {
            (first.level <= second.level, second.level <= first.level)
        } else {
            (first.diameter >= second.diameter, first.diameter < second.diameter)
        };
        Some([
            if split_a { first.children.clone() } else { a..a + 1 },
            if split_b { second.children.clone() } else { b..b + 1 },
        ])
    }

    /// All pairs. Two points part at one node, and then follow one chain of steps, so they are
    /// covered exactly once.
    pub fn into_block(self, control: &Control) -> Result<Block> {
        let total = AtomicUsize::new(0);
        let count =
            |new| control.check_size("pairs", total.fetch_add(new, Ordering::Relaxed) + new);
        let counter = control.counter(Stage::Decomposition, self.tree.nodes.len());
        let pieces = parallel::map(self.tree.nodes.chunks(NODES_PER_TASK), |nodes| {
            // Stops this task too, once another has passed the size limit.
            count(0)?;
            counter.add(nodes.len())?;
            let mut records = Vec::new();
            for children in nodes.iter().map(|node| &node.children) {
                for child in children.clone().skip(1) {
                    self.separate([children.start..child, child..child + 1], |record| {
                        records.push(record);
                        if records.len() % COUNT_EVERY == 0 { count(COUNT_EVERY) } else { Ok(()) }
                    })?;
                }
            }
            count(records.len() % COUNT_EVERY).map(|()| records)
        });
        let pieces: Vec<_> = pieces.into_iter().collect::<Result<_>>()?;
        let mut records = Vec::with_capacity(total.into_inner());
        pieces.into_iter().for_each(|piece| records.extend(piece));
        Ok(Block { ids: self.tree.ids, records })
    }

    /// Covers each node of one run against each node of another.
    fn separate(
        &self,
        runs: [Range<HierarchyId>; 2],
        mut emit: impl FnMut(StoredPair) -> Result<()>,
    ) -> Result<()> {
        // Keeping runs whole bounds the stack, although a cell may have 2^d children.
        let mut stack = vec![runs];
        while let Some([these, those]) = stack.pop() {
            let a = these.start;
            let b = those.start;
            if a + 1 < these.end {
                stack.push([a + 1..these.end, those.clone()]);
            }
            if b + 1 < those.end {
                stack.push([a..a + 1, b + 1..those.end]);
            }
            if let Some(runs) = self.step([a, b]) {
                stack.push(runs);
                continue;
            }
            let [a, b] = [a, b].map(|node| &self.tree.nodes[node as usize]);
            let [small, large] = if a.diameter <= b.diameter { [a, b] } else { [b, a] };
            emit(StoredPair { small: small.span, large: large.span, hub: small.hub })?;
        }
        Ok(())
    }

    /// Pair location without the pairs, for a tree of all points: a function from two points to
    /// the node that holds the first in their pair. It takes time linear in the tree's height.
    pub fn side_finder(&self) -> impl Fn(Id, Id) -> HierarchyId + Sync {
        let places = places_in(&self.tree.ids, self.tree.ids.len());
        move |a, b| {
            let holder = |run: Range<HierarchyId>, id: Id| {
                let nodes = &self.tree.nodes[run.start as usize..run.end as usize];
                let before = nodes.iter().take_while(|node| node.span.end <= places[id as usize]);
                run.start + before.count() as HierarchyId
            };
            let mut pair = [0, 0];
            loop {
                let runs = if pair[0] == pair[1] {
                    let children = &self.tree.nodes[pair[0] as usize].children;
                    (!children.is_empty()).then(|| [children.clone(), children.clone()])
                } else {
                    self.step(pair)
                };
                let Some([these, those]) = runs else { return pair[0] };
                pair = [holder(these, a), holder(those, b)];
            }
        }
    }
}
