//! The length of every arc, and the edges that an arc stands for.

use std::ops::Range;

use super::hierarchy::{ContractionHierarchy, NODES_PER_REPORT, NONE};
use crate::control::{Control, Stage};
use crate::geometry::Id;
use crate::graph::network::WeightedEdge;
use crate::{Error, Result};

/// The lesser of two lengths. Neither is ever NaN, so this can be one instruction.
#[inline]
pub(super) fn shorter(a: f64, b: f64) -> f64 {
    if a < b { a } else { b }
}

/// All that depends on the edge weights, for each arc.
pub(super) struct Weights {
    /// The length of the shortest path between its ends through nodes below both, or infinity.
    pub lengths: Vec<f64>,
    /// The highest inner node of that path, or `NONE`.
    pub middles: Vec<Id>,
}

/// A hierarchy with its [`Weights`].
#[derive(Clone, Copy)]
pub(super) struct WeightedArcs<'a> {
    pub hierarchy: &'a ContractionHierarchy,
    pub lengths: &'a [f64],
    pub middles: &'a [Id],
}

/// Weighs every arc. `edges` must have no loops. An error names nodes by their ranks.
///
/// The highest inner node of an arc's path has arcs to both ends, which make a *lower triangle*.
/// It is lower than the arc's tail, so going upwards those two are final when they are needed.
/// Of equal triangles the lowest is kept, so that zero-length edges do not unpack into circles: if
/// its two halves met at a lower node, that would give a lower triangle that is no longer.
pub(super) fn customize(
    hierarchy: &ContractionHierarchy,
    edges: &[WeightedEdge],
    control: &Control,
) -> Result<Weights> {
    let mut lengths = vec![f64::INFINITY; hierarchy.arc_count()];
    for edge in edges {
        let new_edge = Error::NewEdge { from: edge.from as usize, to: edge.to as usize };
        let arc = hierarchy.edge(edge.from, edge.to).ok_or(new_edge)?;
        lengths[arc] = shorter(lengths[arc], edge.weight);
    }
    let nodes = 0..hierarchy.node_count() as Id;
    // Each node's first arc whose head is still to come.
    let mut cursors = Vec::from_iter(nodes.clone().map(|node| hierarchy.arcs(node).start));
    let mut middles = vec![NONE; lengths.len()];
    let (mut labels, mut vias) = (vec![f64::INFINITY; nodes.len()], vec![NONE; nodes.len()]);
    for node in nodes {
        if (node as usize).is_multiple_of(NODES_PER_REPORT) {
            control.report(Stage::Customization, hierarchy.arcs(node).start, lengths.len())?;
        }
        let own = hierarchy.arcs(node).zip(hierarchy.heads(hierarchy.arcs(node)));
        for (arc, &depth) in own.clone() {
            (labels[depth as usize], vias[depth as usize]) = (lengths[arc], NONE);
        }
        let shortcuts = WeightedArcs { hierarchy, lengths: &lengths, middles: &middles };
        for &middle in hierarchy.tails(node) {
            let down = cursors[middle as usize];
            cursors[middle as usize] += 1;
            let first_half = lengths[down];
            for (depth, up) in shortcuts.along(down + 1..hierarchy.arcs(middle).end) {
                if first_half + up < labels[depth] {
                    (labels[depth], vias[depth]) = (first_half + up, middle);
                }
            }
        }
        for (arc, &depth) in own {
            (lengths[arc], middles[arc]) = (labels[depth as usize], vias[depth as usize]);
        }
    }
    Ok(Weights { lengths, middles })
}

impl WeightedArcs<'_> {
    /// The depth of the head, and the length, of each of some arcs.
    #[inline]
    pub fn along(&self, arcs: Range<usize>) -> impl Iterator<Item = (usize, f64)> {
        let depths = self.hierarchy.heads(arcs.clone()).iter().map(|&depth| depth as usize);
        depths.zip(self.lengths[arcs].iter().copied())
    }

    /// The length of the arc between a node and an ancestor, infinite if there is none.
    #[inline]
    pub fn length(&self, a: Id, b: Id) -> f64 {
        self.hierarchy.arc(a, b).map_or(f64::INFINITY, |arc| self.lengths[arc])
    }

    /// The walk along edges that a walk along arcs stands for. It must not be empty.
    pub fn unpack(&self, mut ahead: Vec<Id>) -> Vec<Id> {
        ahead.reverse();
        let mut walk = Vec::from_iter(ahead.pop());
        while let (Some(&here), Some(&next)) = (walk.last(), ahead.last()) {
            match self.middle(here, next) {
                Some(middle) => ahead.push(middle),
                None => walk.extend(ahead.pop()),
            }
        }
        walk
    }

    /// The node at which an arc splits into two, or `None` if it is as long as its own edge.
    fn middle(&self, a: Id, b: Id) -> Option<Id> {
        Some(self.middles[self.hierarchy.arc(a, b)?]).filter(|&middle| middle != NONE)
    }
}
