//! The arcs that eliminating nodes in order leaves behind. They do not depend on edge weights.
//!
//! Eliminating a node joins its later neighbours to each other, and its *arcs* lead to those
//! neighbours. The first of them is its parent in the elimination tree, and all the others are
//! ancestors too. So a depth in the tree is enough to name an arc's head, and a search needs one label
//! for each depth, not for each node. A node's *rank* is its place in a postorder of the tree, so each
//! subtree has consecutive ranks and arcs.

use std::ops::Range;

use crate::Result;
use crate::control::{Control, Counter, Stage};
use crate::geometry::Id;
use crate::graph::AdjacencyArray;

/// Stands for no node, arc or edge.
pub(super) const NONE: Id = Id::MAX;

type Lists = AdjacencyArray<Id>;

/// Nodes between two reports of progress.
pub(super) const NODES_PER_REPORT: usize = 1024;

#[derive(Debug, Clone, Copy, Default)]
struct TreeNode {
    parent: Id,
    depth: u32,
    /// The lowest rank of its subtree.
    first: Id,
    /// Its first arc. The next node's follows its last.
    start: u32,
}

/// An arc as its head has it.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct LowerArc {
    pub arc: u32,
    /// Where the arcs of its tail end.
    pub end: u32,
}

/// The elimination tree, and every arc from both of its ends.
pub(super) struct ContractionHierarchy {
    /// By rank, and one more to end the arcs.
    nodes: Vec<TreeNode>,
    /// The depths of each node's heads, deepest first. An arc's number is its place in here.
    heads: Vec<u32>,
    /// The arcs to each node, ascending.
    lower: AdjacencyArray<LowerArc>,
    /// Whether each arc is an edge of the graph, and not only a shortcut.
    pub is_edge: Vec<bool>,
    /// The number of depths.
    pub height: usize,
}

impl ContractionHierarchy {
    /// Eliminates nodes `0..count` in turn, and gives the rank of each too. The arcs are counted, and
    /// checked against the size limit, before any is stored.
    pub fn new(count: usize, edges: &[[Id; 2]], control: &Control) -> Result<(Self, Vec<Id>)> {
        let counter = control.counter(Stage::Contraction, 2 * count);
        let edges = edges.iter().filter(|[a, b]| a != b).map(|&[a, b]| (a.max(b), a.min(b)));
        let (mut nodes, ranks) =
            postorder(&elimination_tree(count, &Lists::new(count, edges.clone())));
        let edges = edges.map(|(high, low)| (ranks[high as usize], ranks[low as usize]));
        let earlier = Lists::new(count, edges.clone());
        let parents: Vec<_> = nodes.iter().map(|node| node.parent).collect();

        let mut ends = vec![0; count];
        let mut downs = vec![0; count];
        let mut arcs = 0;
        for_each_head(&earlier, &parents, &counter, |head, tails| {
            tails.iter().for_each(|&tail| ends[tail as usize] += 1);
            downs[head as usize] = tails.len();
            arcs += tails.len();
            control.check_size("arcs", arcs)
        })?;
        let mut start = 0;
        for (node, end) in nodes.iter_mut().zip(&mut ends) {
            (node.start, *end, start) = (start, start, start + *end);
        }
        nodes.push(TreeNode { start, ..TreeNode::default() });
        let mut heads = vec![0; arcs];
        for_each_head(&earlier, &parents, &counter, |head, tails| {
            for &tail in tails {
                heads[ends[tail as usize] as usize] = nodes[head as usize].depth;
                ends[tail as usize] += 1;
            }
            Ok(())
        })?;

        let height = nodes.iter().map(|node| node.depth as usize + 1).max().unwrap_or(1);
        let mut lower = AdjacencyArray::default();
        lower.resize(count, (0..).zip(downs));
        let mut tree =
            ContractionHierarchy { nodes, heads, lower, is_edge: vec![false; arcs], height };
        tree.list_lower_arcs();
        for (high, low) in edges {
            tree.arc(low, high).into_iter().for_each(|arc| tree.is_edge[arc] = true);
        }
        Ok((tree, ranks))
    }

    /// From the highest rank down, the last node at each depth is the ancestor there.
    fn list_lower_arcs(&mut self) {
        let mut cursors = vec![0; self.height];
        for node in (0..self.node_count() as Id).rev() {
            cursors[self.depth(node)] = self.lower.range(node).end;
            let arcs = self.arcs(node);
            let all = self.lower.items_mut();
            for (&depth, arc) in self.heads[arcs.clone()].iter().zip(arcs.start as u32..) {
                cursors[depth as usize] -= 1;
                all[cursors[depth as usize]] = LowerArc { arc, end: arcs.end as u32 };
            }
        }
    }

    pub fn node_count(&self) -> usize {
        self.nodes.len() - 1
    }

    pub fn arc_count(&self) -> usize {
        self.heads.len()
    }

    #[inline]
    pub fn parent(&self, node: Id) -> Option<Id> {
        Some(self.nodes[node as usize].parent).filter(|&parent| parent != NONE)
    }

    /// A node and its ancestors, upwards.
    #[inline]
    pub fn ancestry(&self, node: Id) -> impl Iterator<Item = Id> {
        std::iter::successors(Some(node), |&node| self.parent(node))
    }

    /// Some nodes and all their ancestors, ascending and each once.
    pub fn ancestries(&self, nodes: impl Iterator<Item = Id>) -> Vec<Id> {
        let mut nodes: Vec<_> = nodes.collect();
        nodes.sort_unstable();
        let limits = nodes.iter().skip(1).chain([&NONE]);
        nodes
            .iter()
            .zip(limits)
            .flat_map(|(&node, &next)| self.ancestry(node).take_while(move |&it| it < next))
            .collect()
    }

    #[inline]
    pub fn depth(&self, node: Id) -> usize {
        self.nodes[node as usize].depth as usize
    }

    /// The lowest rank of a node's subtree.
    #[inline]
    pub fn first_below(&self, node: Id) -> Id {
        self.nodes[node as usize].first
    }

    /// The numbers of a node's arcs, lowest head first.
    #[inline]
    pub fn arcs(&self, node: Id) -> Range<usize> {
        self.arcs_of(node..node + 1)
    }

    #[inline]
    pub fn arcs_of(&self, nodes: Range<Id>) -> Range<usize> {
        self.nodes[nodes.start as usize].start as usize
            ..self.nodes[nodes.end as usize].start as usize
    }

    /// The depths of the heads of some arcs.
    #[inline]
    pub fn heads(&self, arcs: Range<usize>) -> &[u32] {
        &self.heads[arcs]
    }

    /// The arcs to a node, ascending.
    #[inline]
    pub fn lower_arcs(&self, node: Id) -> &[LowerArc] {
        &self.lower[node]
    }

    /// The arc from a node to a higher one, if there is any.
    #[inline]
    pub fn arc(&self, low: Id, high: Id) -> Option<usize> {
        let TreeNode { depth, first, .. } = self.nodes[high as usize];
        let arcs = Some(self.arcs(low)).filter(|_| first <= low)?;
        Some(arcs.start + self.heads(arcs).binary_search_by(|other| depth.cmp(other)).ok()?)
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.nodes[..])
            + size_of_val(&self.heads[..])
            + self.lower.bytes()
            + self.is_edge.len()
    }
}

/// The nodes of a forest in postorder, and the rank of each in it. Parents must follow their children.
fn postorder(parents: &[Id]) -> (Vec<TreeNode>, Vec<Id>) {
    let mut sizes = vec![1; parents.len()];
    for (node, &parent) in parents.iter().enumerate().filter(|it| *it.1 != NONE) {
        sizes[parent as usize] += sizes[node];
    }
    let mut nodes = vec![TreeNode::default(); parents.len()];
    let mut ranks = vec![0; parents.len()];
    // Where the ranks end that are left for each node's children, and for the roots.
    let mut ends = vec![0; parents.len()];
    let mut roots_end = parents.len() as Id;
    for (node, &parent) in parents.iter().enumerate().rev() {
        let end = ends.get_mut(parent as usize).unwrap_or(&mut roots_end);
        let rank = *end - 1;
        let first = *end - sizes[node];
        *end = first;
        (ranks[node], ends[node]) = (rank, rank);
        let parent = ranks.get(parent as usize).copied().unwrap_or(NONE);
        let depth = nodes.get(parent as usize).map_or(0, |parent| parent.depth + 1);
        nodes[rank as usize] = TreeNode { parent, depth, first, start: 0 };
    }
    (nodes, ranks)
}

/// The parent of each node. A node adopts the present root of each lower neighbour's tree, since
/// that root is the last of a connected set of earlier nodes which touches it. `skips` shortens the
/// way to those roots.
fn elimination_tree(count: usize, lower: &Lists) -> Vec<Id> {
    let mut parents = vec![NONE; count];
    let mut skips = vec![NONE; count];
    for node in 0..count as Id {
        for mut below in lower[node].iter().copied() {
            while below < node {
                let next = std::mem::replace(&mut skips[below as usize], node);
                if next == NONE {
                    parents[below as usize] = node;
                }
                below = next;
            }
        }
    }
    parents
}

/// Visits the nodes in order, each with the tails of the arcs to it. Those are the nodes on the
/// tree's paths up from its lower neighbours, because each hands its arcs on to its parent.
fn for_each_head(
    lower: &Lists,
    parents: &[Id],
    counter: &Counter,
    mut visit: impl FnMut(Id, &[Id]) -> Result<()>,
) -> Result<()> {
    let mut last_heads: Vec<_> = (0..parents.len() as Id).collect();
    let mut tails = Vec::new();
    for head in 0..parents.len() as Id {
        if (head as usize).is_multiple_of(NODES_PER_REPORT) {
            counter.add(NODES_PER_REPORT.min(parents.len() - head as usize))?;
        }
        tails.clear();
        for mut tail in lower[head].iter().copied() {
            while std::mem::replace(&mut last_heads[tail as usize], head) != head {
                tails.push(tail);
                tail = parents[tail as usize];
            }
        }
        visit(head, &tails)?;
    }
    Ok(())
}
