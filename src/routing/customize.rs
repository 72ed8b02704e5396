//! Weighing every arc.
//!
//! The highest inner node of an arc's path has arcs to both ends, which make a *lower triangle*. It is
//! lower than the arc's tail, so going upwards those two are final when they are needed. Of equal
//! triangles the lowest is kept, so that zero-length edges do not unpack into circles: if its two halves
//! met at a lower node, that would give a lower triangle that is no longer.

use std::ops::Range;

use super::edges::EdgeTable;
use super::hierarchy::{ContractionHierarchy, NODES_PER_REPORT, NONE};
use super::shortcuts::{NO_WAY, Via, WeightedArcs, Weights, reversed};
use crate::control::{Control, Counter, Stage};
use crate::geometry::Id;
use crate::{Result, parallel};

/// Fewer arcs than this are not shared between threads.
const TASK: usize = 8192;

/// The most times that the work is halved.
const SPLITS: u32 = 8;

/// `edges` holds the weight of each edge of `table`.
pub(super) fn customize(
    tree: &ContractionHierarchy,
    table: &EdgeTable,
    edges: Vec<f64>,
    control: &Control,
) -> Result<Weights> {
    let ways = tree.arc_count() * (1 + usize::from(table.is_directed));
    let mut lengths = vec![0.0; ways];
    let mut vias = vec![[0; 2]; ways];
    let counter = &control.counter(Stage::Customization, tree.arc_count());
    let work = Customization { tree, table, edges: &edges, counter };
    let nodes = 0..tree.node_count() as Id;
    if table.is_directed {
        work.subtrees::<2>(nodes, lengths.as_chunks_mut().0, vias.as_chunks_mut().0, SPLITS)?
    } else {
        work.subtrees::<1>(nodes, lengths.as_chunks_mut().0, vias.as_chunks_mut().0, SPLITS)?
    }
    Ok(Weights { edges, lengths, vias })
}

struct Customization<'a> {
    tree: &'a ContractionHierarchy,
    table: &'a EdgeTable,
    edges: &'a [f64],
    counter: &'a Counter<'a>,
}

impl Customization<'_> {
    /// Weighs the arcs of whole subtrees, which the slices hold from their start.
    fn subtrees<const W: usize>(
        &self,
        nodes: Range<Id>,
        lengths: &mut [[f64; W]],
        vias: &mut [[Via; W]],
        splits: u32,
    ) -> Result<()> {
        let base = self.tree.arcs_of(nodes.clone()).start;
        let mut rest = nodes.clone();
        if let Some([left, right]) = self.halves(nodes).filter(|_| splits > 0) {
            rest.start = right.end;
            let middle = self.tree.arcs_of(left.clone()).len();
            let (lengths, more_lengths) = lengths.split_at_mut(middle);
            let (vias, more_vias) = vias.split_at_mut(middle);
            let (first, second) = parallel::join(
                || self.subtrees(left, lengths, vias, splits - 1),
                || self.subtrees(right, more_lengths, more_vias, splits - 1),
            );
            first.and(second)?;
        }
        let mut labels = vec![[0.0; W]; self.tree.height];
        let mut label_vias = vec![[NO_WAY; W]; self.tree.height];
        for start in rest.clone().step_by(NODES_PER_REPORT) {
            let batch = start..rest.end.min(start + NODES_PER_REPORT as Id);
            for node in batch.clone() {
                self.node(node, base, lengths, &mut labels, &mut label_vias);
                let arcs = self.tree.arcs(node);
                for (arc, &depth) in (arcs.start - base..).zip(self.tree.heads(arcs)) {
                    (lengths[arc], vias[arc]) =
                        (labels[depth as usize], label_vias[depth as usize]);
                }
            }
            self.counter.add(self.tree.arcs_of(batch).len())?;
        }
        Ok(())
    }

    /// Two runs of whole subtrees from the start of `nodes`, neither of them small.
    fn halves(&self, nodes: Range<Id>) -> Option<[Range<Id>; 2]> {
        let size = |nodes: Range<Id>| self.tree.arcs_of(nodes).len();
        let least = TASK.max(size(nodes.clone()) / 16);
        // Before the first rank of any subtree, all that is left is whole subtrees and their ancestors.
        let fits = |&node: &Id| size(nodes.start..self.tree.first_below(node)) >= least;
        let roots =
            (nodes.start..nodes.end).rev().take_while(|&node| size(nodes.start..node) >= 2 * least);
        let middle = roots
            .filter(fits)
            .map(|root| self.tree.first_below(root)..root + 1)
            .find(|tree| size(tree.clone()) >= least)?;
        Some([nodes.start..middle.start, middle])
    }

    /// Leaves the lengths of a node's arcs in the labels at the depths of their heads.
    #[inline]
    fn node<const W: usize>(
        &self,
        node: Id,
        base: usize,
        lengths: &[[f64; W]],
        labels: &mut [[f64; W]],
        vias: &mut [[Via; W]],
    ) {
        let tree = self.tree;
        let vias = &mut vias[..labels.len()];
        for &depth in tree.heads(tree.arcs(node)) {
            (labels[depth as usize], vias[depth as usize]) = ([f64::INFINITY; W], [NO_WAY; W]);
        }
        for own in &self.table.at[node] {
            let depth = tree.heads(0..tree.arc_count())[own.arc as usize] as usize;
            let way = WeightedArcs::<W>::way(own.is_down);
            if self.edges[own.edge as usize] < labels[depth][way] {
                (labels[depth][way], vias[depth][way]) =
                    (self.edges[own.edge as usize], [NONE, own.edge]);
            }
        }
        for lower in tree.lower_arcs(node) {
            let first = lower.arc as usize + 1;
            let end = lower.end as usize;
            let half = reversed(lengths[first - 1 - base]);
            let others = tree.heads(first..end).iter().zip(&lengths[first - base..end - base]);
            for ((&depth, other), arc) in others.zip(lower.arc + 1..) {
                for way in 0..W {
                    let length = half[way] + other[way];
                    if length < labels[depth as usize][way] {
                        (labels[depth as usize][way], vias[depth as usize][way]) =
                            (length, [lower.arc, arc]);
                    }
                }
            }
        }
    }
}
