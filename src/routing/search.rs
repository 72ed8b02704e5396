//! Shortest paths, by climbing the elimination tree from both ends.
//!
//! Some shortest path climbs along arcs and then descends: a node lower than both of its neighbours can
//! be skipped by the arc between them. Arcs lead only to ancestors, so visiting those in order settles
//! them, with no queue. Side 0 of a label is from the start, and side 1 is to the end.

use std::collections::HashMap;

use super::shortcuts::{ArcStep, WeightedArcs};
use crate::geometry::Id;
use crate::geometry::vector::smaller;

/// A circle of a shortest walk has only edges below this share of its length, which rounding hides.
const NEGLIGIBLE: f64 = 1e-9;

/// A node at which a path may start or end, at a cost.
#[derive(Debug, Clone, Copy)]
pub(super) struct Terminal {
    pub node: Id,
    pub offset: f64,
}

impl Terminal {
    /// A node that costs nothing.
    pub fn at(node: Id) -> Self {
        Terminal { node, offset: 0.0 }
    }
}

/// A shortest path by ranks, with no node twice.
pub(super) struct RankedPath {
    pub length: f64,
    pub nodes: Vec<Id>,
    pub edges: Vec<usize>,
}

/// A visited node with its label.
#[derive(Clone, Copy)]
struct Labelled {
    node: Id,
    label: [f64; 2],
}

/// The highest node of the shortest path so far.
struct Summit {
    at: Option<Labelled>,
    length: f64,
}

impl<const W: usize> WeightedArcs<'_, W> {
    pub fn distance(&self, ends: [&[Terminal]; 2]) -> Option<f64> {
        Some(self.climb(ends, |_| {})?.length).filter(|length| length.is_finite())
    }

    pub fn path(&self, ends: [&[Terminal]; 2]) -> Option<RankedPath> {
        let depths = ends.into_iter().flat_map(<[_]>::first).map(|it| self.tree.depth(it.node) + 2);
        let mut visited = Vec::with_capacity(depths.sum());
        let summit = self.climb(ends, |own| visited.push(own))?;
        self.retrace(&visited, summit, |side, own| {
            ends[side].iter().any(|it| it.node == own.node && it.offset == own.label[side])
        })
    }

    /// The best path from any start to any end. Its length includes both offsets.
    pub fn best_path(&self, terminals: [&[Terminal]; 2]) -> Option<RankedPath> {
        let starts = terminals[0].iter().map(|it| (it.node, [it.offset, f64::INFINITY]));
        let ends = terminals[1].iter().map(|it| (it.node, [f64::INFINITY, it.offset]));
        let nodes = self.ancestries_with(starts.chain(ends));
        let mut labels = vec![[f64::INFINITY; 2]; self.tree.height];
        let mut summit = Summit { at: None, length: f64::INFINITY };
        let mut visited = Vec::with_capacity(nodes.len());
        // In postorder, all that a depth's label holds has come from below the next node at that depth.
        for &(node, offsets) in &nodes {
            let below = std::mem::replace(&mut labels[self.tree.depth(node)], [f64::INFINITY; 2]);
            let own =
                Labelled { node, label: [0, 1].map(|side| smaller(below[side], offsets[side])) };
            self.relax_both(own, &mut labels, &mut summit);
            visited.push(own);
        }
        let offsets = |node: Id| nodes[nodes.partition_point(|it| it.0 < node)].1;
        self.retrace(&visited, summit, |side, own| own.label[side] == offsets(own.node)[side])
    }

    /// Visits the ancestors of both ends, ascending. It fails if they have none in common. The terminals of an end are
    /// ancestors of the lowest, as the two nodes of an edge are.
    #[inline(always)]
    fn climb(
        &self,
        terminals: [&[Terminal]; 2],
        mut visit: impl FnMut(Labelled),
    ) -> Option<Summit> {
        let tree = self.tree;
        let [from, to] = terminals.map(|own| own.iter().map(|it| it.node).min());
        let ends = [from?, to?];
        let mut labels = vec![[f64::INFINITY; 2]; tree.depth(ends[0]).max(tree.depth(ends[1])) + 1];
        for (side, own) in terminals.into_iter().enumerate() {
            for &Terminal { node, offset } in own {
                let label = &mut labels[tree.depth(node)][side];
                *label = smaller(*label, offset);
            }
        }
        let mut meeting = ends[0];
        // The lower end's own ancestors all come before the other's.
        for side in if ends[0] < ends[1] { [0, 1] } else { [1, 0] } {
            let other = ends[1 - side];
            let way = Self::way(side == 1);
            meeting = ends[side];
            while !(tree.first_below(meeting)..=meeting).contains(&other) {
                let here = labels[tree.depth(meeting)][side];
                if here < f64::INFINITY {
                    for (depth, lengths) in self.along(tree.arcs(meeting)) {
                        labels[depth][side] = smaller(labels[depth][side], here + lengths[way]);
                    }
                    let label =
                        if side == 0 { [here, f64::INFINITY] } else { [f64::INFINITY, here] };
                    visit(Labelled { node: meeting, label });
                }
                meeting = tree.parent(meeting)?;
            }
        }
        let mut summit = Summit { at: None, length: f64::INFINITY };
        for node in tree.ancestry(meeting) {
            let own = Labelled { node, label: labels[tree.depth(node)] };
            self.relax_both(own, &mut labels, &mut summit);
            visit(own);
        }
        Some(summit)
    }

    #[inline(always)]
    fn relax_both(&self, own: Labelled, labels: &mut [[f64; 2]], summit: &mut Summit) {
        let [from, to] = own.label;
        if from + to < summit.length {
            *summit = Summit { at: Some(own), length: from + to };
        }
        if smaller(from, to) < summit.length {
            for (depth, lengths) in self.along(self.tree.arcs(own.node)) {
                let old = labels[depth];
                labels[depth] =
                    [smaller(old[0], from + lengths[0]), smaller(old[1], to + lengths[W - 1])];
            }
        }
    }

    /// Every finite label but a terminal's own is the exact sum of a lower label and an arc, so the way
    /// back needs no record.
    fn retrace(
        &self,
        visited: &[Labelled],
        summit: Summit,
        is_terminal: impl Fn(usize, &Labelled) -> bool,
    ) -> Option<RankedPath> {
        let top = summit.at?;
        let below = &visited[..visited.partition_point(|own| own.node < top.node)];
        let mut steps = Vec::with_capacity(32);
        let mut start = top.node;
        for side in [1, 0] {
            let mut last = top;
            let mut lower = below.iter().rev();
            while !is_terminal(side, &last) {
                let goal = last.label[side];
                let (own, step) =
                    lower.by_ref().filter(|own| own.label[side] <= goal).find_map(|own| {
                        let step = ArcStep {
                            arc: self.tree.arc(own.node, last.node)? as u32,
                            is_down: side == 1,
                        };
                        (own.label[side] + self.length(step) == goal).then_some((own, step))
                    })?;
                steps.push(step);
                last = *own;
            }
            if side == 1 {
                steps.reverse();
            }
            start = last.node;
        }
        Some(self.follow(start, self.unpack(steps), summit.length))
    }

    fn follow(&self, start: Id, edges: Vec<usize>, length: f64) -> RankedPath {
        let mut nodes = Vec::with_capacity(edges.len() + 1);
        let mut here = start;
        nodes.push(start);
        nodes.extend(edges.iter().map(|&edge| {
            here = self.table.other_end(edge as u32, here);
            here
        }));
        let is_negligible = |edge: usize| self.weights.edges[edge] <= NEGLIGIBLE * length;
        // Of two neighbouring edges one is at an even place, so those are enough to look at first.
        let may_circle = |at: usize| {
            let neighbours =
                [at.wrapping_sub(1), at + 1].into_iter().filter_map(|it| edges.get(it).copied());
            is_negligible(edges[at]) && neighbours.into_iter().any(is_negligible)
        };
        if !(0..edges.len()).step_by(2).any(may_circle) {
            return RankedPath { length, nodes, edges };
        }
        let last_visits: HashMap<Id, usize> = nodes.iter().copied().zip(0..).collect();
        let next = |&at: &usize| nodes.get(at + 1).map(|node| last_visits[node]);
        let places: Vec<_> = std::iter::successors(Some(last_visits[&start]), next).collect();
        let edges = places.iter().filter_map(|&at| edges.get(at).copied()).collect();
        RankedPath { length, nodes: places.iter().map(|&at| nodes[at]).collect(), edges }
    }
}
