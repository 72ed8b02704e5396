//! The arcs that eliminating nodes in order leaves behind. They do not depend on edge weights.
//!
//! Nodes are numbered by their place in the order. Eliminating one joins its higher neighbours to
//! each other, and its *arcs* lead to those neighbours. The lowest of them is its parent in the
//! elimination tree, and all the others are ancestors too. So a depth in the tree is enough to name
//! an arc's head, and a search needs one label for each depth, not for each node.

use std::ops::Range;

use crate::Result;
use crate::control::{Control, Counter, Stage};
use crate::geometry::Id;
use crate::graph::AdjacencyArray;
use crate::graph::network::WeightedEdge;

/// Stands for no node.
pub(super) const NONE: Id = Id::MAX;

type Lists = AdjacencyArray<Id>;

/// Nodes between two reports of progress.
pub(super) const NODES_PER_REPORT: usize = 1024;

/// The elimination tree, and every arc from both of its ends.
pub(super) struct ContractionHierarchy {
    parents: Vec<Id>,
    depths: Vec<u32>,
    /// The depths of each node's heads, deepest first. An arc's number is its place in here.
    heads: Lists,
    /// The nodes that have an arc to each node, ascending.
    tails: Lists,
    /// Whether each arc is an edge of the graph, and not only a shortcut.
    is_edge: Vec<bool>,
}

impl ContractionHierarchy {
    /// Eliminates nodes `0..count` in turn. `edges` must have no loops. The arcs are counted, and
    /// checked against the size limit, before any is stored.
    pub fn new(count: usize, edges: &[WeightedEdge], control: &Control) -> Result<Self> {
        let counter = control.counter(Stage::Contraction, 2 * count);
        let downwards = edges.iter().map(|edge| (edge.from.max(edge.to), edge.from.min(edge.to)));
        let lower = Lists::new(count, downwards);
        let parents = elimination_tree(count, &lower);
        let mut depths = vec![0; count];
        for node in (0..count).rev().filter(|&node| parents[node] != NONE) {
            depths[node] = depths[parents[node] as usize] + 1;
        }

        let (mut ups, mut downs, mut arcs) = (vec![0; count], vec![0; count], 0);
        for_each_head(&lower, &parents, &counter, |head, found| {
            found.iter().for_each(|&tail| ups[tail as usize] += 1);
            downs[head as usize] = found.len();
            arcs += found.len();
            control.check_size("arcs", arcs)
        })?;
        let (mut heads, mut tails) = (Lists::default(), Lists::default());
        heads.resize(count, (0..).zip(ups));
        tails.resize(count, (0..).zip(downs));
        let mut ends = vec![0; count];
        for_each_head(&lower, &parents, &counter, |head, found| {
            for &tail in &*found {
                heads[tail][ends[tail as usize]] = depths[head as usize];
                ends[tail as usize] += 1;
            }
            found.sort();
            tails[head].copy_from_slice(found);
            Ok(())
        })?;

        let mut hierarchy =
            ContractionHierarchy { parents, depths, heads, tails, is_edge: Vec::new() };
        let mut is_edge = vec![false; arcs];
        let own = edges.iter().filter_map(|edge| hierarchy.arc(edge.from, edge.to));
        own.for_each(|arc| is_edge[arc] = true);
        hierarchy.is_edge = is_edge;
        Ok(hierarchy)
    }

    pub fn node_count(&self) -> usize {
        self.parents.len()
    }

    pub fn arc_count(&self) -> usize {
        self.is_edge.len()
    }

    #[inline]
    pub fn parent(&self, node: Id) -> Option<Id> {
        Some(self.parents[node as usize]).filter(|&parent| parent != NONE)
    }

    /// A node and its ancestors, upwards.
    pub fn ancestry(&self, node: Id) -> impl Iterator<Item = Id> {
        std::iter::successors(Some(node), |&node| self.parent(node))
    }

    #[inline]
    pub fn depth(&self, node: Id) -> usize {
        self.depths[node as usize] as usize
    }

    /// The numbers of a node's arcs, lowest head first.
    #[inline]
    pub fn arcs(&self, node: Id) -> Range<usize> {
        self.heads.range(node)
    }

    /// The depths of the heads of some arcs.
    #[inline]
    pub fn heads(&self, arcs: Range<usize>) -> &[u32] {
        &self.heads.items()[arcs]
    }

    /// The nodes that have an arc to `node`, ascending.
    #[inline]
    pub fn tails(&self, node: Id) -> &[Id] {
        &self.tails[node]
    }

    /// The arc between two nodes, one of which must be an ancestor of the other.
    #[inline]
    pub fn arc(&self, a: Id, b: Id) -> Option<usize> {
        let (tail, depth) = (a.min(b), self.depths[a.max(b) as usize]);
        let place = self.heads[tail].binary_search_by(|other| depth.cmp(other)).ok()?;
        Some(self.arcs(tail).start + place)
    }

    /// The arc between any two nodes, if the graph had an edge there.
    pub fn edge(&self, a: Id, b: Id) -> Option<usize> {
        self.tails(a.max(b)).binary_search(&a.min(b)).ok()?;
        self.arc(a, b).filter(|&arc| self.is_edge[arc])
    }

    pub fn bytes(&self) -> usize {
        let tree = size_of_val(&self.parents[..]) + size_of_val(&self.depths[..]);
        tree + self.heads.bytes() + self.tails.bytes() + self.is_edge.len()
    }
}

/// The parent of each node. A node adopts the present root of each lower neighbour's tree, since
/// that root is the last of a connected set of earlier nodes which touches it. `skips` shortens the
/// way to those roots.
fn elimination_tree(count: usize, lower: &Lists) -> Vec<Id> {
    let (mut parents, mut skips) = (vec![NONE; count], vec![NONE; count]);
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
    mut visit: impl FnMut(Id, &mut [Id]) -> Result<()>,
) -> Result<()> {
    let mut last_heads = Vec::from_iter(0..parents.len() as Id);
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
        visit(head, &mut tails)?;
    }
    Ok(())
}
