//! Distances to many nodes: a climb from the sources, and one sweep down the tree (Delling, Goldberg, Nowatzyk and
//! Werneck, "PHAST: Hardware-Accelerated Shortest Path Trees").
//!
//! From the highest rank down, the last node at each depth is the ancestor there. So one label for each
//! depth is enough here too.

use super::hierarchy::ContractionHierarchy;
use super::shortcuts::WeightedArcs;
use crate::geometry::Id;
use crate::geometry::vector::smaller;

/// What a search knows of the ways to a node.
pub(crate) trait Label: Copy {
    /// That there is none.
    const NONE: Self;

    /// The better of this, and of going on for a `length` from a node with the `other` label.
    fn or_via(self, other: &Self, length: f64) -> Self;
}

/// The lengths from `L` sources, one in each vector lane.
impl<const L: usize> Label for [f64; L] {
    const NONE: Self = [f64::INFINITY; L];

    #[inline(always)]
    fn or_via(self, other: &Self, length: f64) -> Self {
        std::array::from_fn(|lane| smaller(self[lane], other[lane] + length))
    }
}

/// The nodes of a sweep: its targets and all their ancestors.
pub(super) struct Swept {
    /// Ascending.
    pub nodes: Vec<Id>,
    /// For each 64 ranks, which are among the nodes, and how many nodes come before them.
    words: Vec<(u64, u32)>,
}

impl Swept {
    pub fn new(tree: &ContractionHierarchy, targets: impl Iterator<Item = Id>) -> Self {
        let mut words = vec![(0_u64, 0); tree.node_count().div_ceil(64)];
        for target in targets {
            let mut next = Some(target);
            while let Some(node) =
                next.filter(|&it| words[it as usize / 64].0 >> (it % 64) & 1 == 0)
            {
                words[node as usize / 64].0 |= 1 << (node % 64);
                next = tree.parent(node);
            }
        }
        let mut nodes = Vec::new();
        for ((bits, before), first) in words.iter_mut().zip((0..).step_by(64)) {
            *before = nodes.len() as u32;
            let mut left = *bits;
            while left != 0 {
                nodes.push(first + left.trailing_zeros());
                left &= left - 1;
            }
        }
        Swept { nodes, words }
    }

    /// The place of a node among the nodes.
    #[inline]
    pub fn place(&self, node: Id) -> Option<usize> {
        let (bits, before) = self.words[node as usize / 64];
        let up_to_own = bits << (63 - node % 64);
        (up_to_own >> 63 == 1).then(|| (before + up_to_own.count_ones() - 1) as usize)
    }
}

impl<const W: usize> WeightedArcs<'_, W> {
    /// Some nodes and their ancestors, ascending, each with the best of the labels that it was given.
    pub fn ancestries_with<T: Label>(
        &self,
        starts: impl Iterator<Item = (Id, T)> + Clone,
    ) -> Vec<(Id, T)> {
        let ancestries = self.tree.ancestries(starts.clone().map(|start| start.0));
        let mut nodes: Vec<_> = ancestries.into_iter().map(|node| (node, T::NONE)).collect();
        for (node, label) in starts {
            let place = nodes.partition_point(|it| it.0 < node);
            nodes[place].1 = nodes[place].1.or_via(&label, 0.0);
        }
        nodes
    }

    /// The same, with the labels of the paths that only climb along one `way` of the arcs.
    pub fn climb_from<T: Label>(
        &self,
        starts: impl Iterator<Item = (Id, T)> + Clone,
        way: usize,
    ) -> Vec<(Id, T)> {
        let mut nodes = self.ancestries_with(starts);
        let mut labels = vec![T::NONE; self.tree.height];
        // In postorder, all that a depth's label holds has come from below the next node at that depth.
        for (node, label) in &mut nodes {
            let own = std::mem::replace(&mut labels[self.tree.depth(*node)], T::NONE);
            let own = own.or_via(label, 0.0);
            for (depth, lengths) in self.along(self.tree.arcs(*node)) {
                labels[depth] = labels[depth].or_via(&own, lengths[way]);
            }
            *label = own;
        }
        nodes
    }

    /// Makes the label of each node final, where `found` has those of the climbs.
    pub fn descend<T: Label>(&self, swept: &Swept, found: &mut [T], way: usize) {
        let mut labels = vec![T::NONE; self.tree.height];
        for (&node, own) in swept.nodes.iter().zip(found).rev() {
            *own = self.settle(node, *own, &mut labels, way);
        }
    }

    /// Each node within a finite `limit` of the starts, which are in one tree, with its distance.
    pub fn within(&self, starts: &[(Id, f64)], limit: f64) -> Vec<(Id, f64)> {
        let tree = self.tree;
        let starts = starts.iter().map(|&(node, offset)| (node, [offset]));
        let mut climbed = self.climb_from(starts, Self::way(false));
        let mut labels = vec![Label::NONE; tree.height];
        let mut found = Vec::new();
        let Some(&(root, _)) = climbed.last() else { return found };
        let mut end = root + 1;
        while let Some(node) = end.checked_sub(1).filter(|&node| node >= tree.first_below(root)) {
            let own = climbed.pop_if(|it| it.0 == node).map(|it| it.1);
            let [length] =
                self.settle(node, own.unwrap_or(Label::NONE), &mut labels, Self::way(true));
            end = node;
            let is_beyond = |&depth: &u32| labels[depth as usize][0] > limit;
            if length <= limit {
                found.push((node, length));
            } else if own.is_none() && tree.heads(tree.arcs(node)).iter().all(is_beyond) {
                // Every way into a subtree is through a head of its root.
                end = tree.first_below(node);
            }
        }
        found
    }

    /// The label of a node whose ancestors are settled.
    #[inline(always)]
    fn settle<T: Label>(&self, node: Id, mut best: T, labels: &mut [T], way: usize) -> T {
        for (depth, lengths) in self.along(self.tree.arcs(node)) {
            best = best.or_via(&labels[depth], lengths[way]);
        }
        labels[self.tree.depth(node)] = best;
        best
    }
}
