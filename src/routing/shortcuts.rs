//! The length of every arc, and the edges that an arc stands for.

use std::ops::Range;

use super::hierarchy::Hierarchy;
use crate::network::Edge;
use crate::space::Id;
use crate::{Error, Result};

/// The lesser of two lengths. Neither is ever NaN, so this can be one instruction.
#[inline]
pub(super) fn shorter(a: f64, b: f64) -> f64 {
    if a < b { a } else { b }
}

/// A hierarchy with its lengths. An arc is as long as the shortest path between its ends through
/// nodes below both, and infinite if there is none.
#[derive(Clone, Copy)]
pub(super) struct Shortcuts<'a> {
    pub hierarchy: &'a Hierarchy,
    pub lengths: &'a [f64],
}

/// The lengths for [`Shortcuts`]. `edges` must have no loops.
///
/// The highest inner node of an arc's path has arcs to both ends, which make a *lower triangle*.
/// It is lower than the arc's tail, so going upwards those two are final when they are needed.
pub(super) fn customize(hierarchy: &Hierarchy, edges: &[Edge]) -> Result<Vec<f64>> {
    let mut lengths = vec![f64::INFINITY; hierarchy.arc_count()];
    for edge in edges {
        let arc = hierarchy.edge(edge.from, edge.to).ok_or(Error::Unsupported {
            what: "reweighting with an edge that the router was not built with",
            reason: "a new edge needs a new router, which can reuse the order of this one",
        })?;
        lengths[arc] = shorter(lengths[arc], edge.weight);
    }
    let nodes = 0..hierarchy.node_count() as Id;
    // Each node's first arc whose head is still to come.
    let mut cursors = Vec::from_iter(nodes.clone().map(|node| hierarchy.arcs(node).start));
    let mut labels = vec![f64::INFINITY; nodes.len()];
    for node in nodes {
        let own = hierarchy.arcs(node).zip(hierarchy.heads(hierarchy.arcs(node)));
        own.clone().for_each(|(arc, &depth)| labels[depth as usize] = lengths[arc]);
        let shortcuts = Shortcuts { hierarchy, lengths: &lengths };
        for &middle in hierarchy.tails(node) {
            let down = cursors[middle as usize];
            cursors[middle as usize] += 1;
            for (depth, up) in shortcuts.along(down + 1..hierarchy.arcs(middle).end) {
                labels[depth] = shorter(labels[depth], lengths[down] + up);
            }
        }
        own.for_each(|(arc, &depth)| lengths[arc] = labels[depth as usize]);
    }
    Ok(lengths)
}

impl Shortcuts<'_> {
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

    /// The lowest node whose triangle is as long as the arc, or `None` if only an edge is. The sum
    /// is the very one that set the length, so the comparison is exact.
    ///
    /// If the two halves met at a lower node, that would give a lower triangle that is no longer.
    /// So even among zero-length edges the lowest triangle does not unpack into circles.
    fn middle(&self, a: Id, b: Id) -> Option<Id> {
        let length = self.length(a, b);
        let lower = self.hierarchy.tails(a.min(b));
        let higher = self.hierarchy.tails(a.max(b));
        let mut at = higher.partition_point(|tail| Some(tail) < lower.first());
        lower.iter().copied().find(|&middle| {
            while higher.get(at).is_some_and(|&tail| tail < middle) {
                at += 1;
            }
            higher.get(at) == Some(&middle)
                && self.length(middle, a) + self.length(middle, b) == length
        })
    }
}
