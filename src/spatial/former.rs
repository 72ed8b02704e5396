//! Routers that were saved when their files were read by earlier rules: with no directions, with degrees as
//! flat numbers, or with lines that meet only at equal vertices.
//!
//! The edges of that reading are rebuilt from today's graph, and must have the saved hash. The file then gives
//! only an order and closed roads. All edges and lengths are today's, so no route of the old reading can result.

use std::collections::HashSet;

use super::graph::{FormerPieces, SpatialGraph};
use crate::graph::network::WeightedEdge;
use crate::io::write::Street;
use crate::routing::SavedRouter;

/// An edge of an earlier reading, and the road that it is part of. Closing it closes today's edges of that road.
type FormerEdge = (WeightedEdge, u32);

impl SpatialGraph {
    /// The edges to close, if a router was `saved` for today's nodes with other directions or on another surface.
    pub(super) fn closed_in_former_edges(&self, saved: &SavedRouter) -> Option<Vec<usize>> {
        let (former, roads) = self.former_edges(saved.is_directed);
        let mut edges: Vec<_> = former.iter().map(|it| it.0).collect();
        // On another surface, or with heights, the same lines have other lengths.
        let has_heights = self.geometry().dimension() == 3 && self.streets.of(0) != Street::PLAIN;
        if has_heights || saved.surface() != self.geometry().surface() {
            saved.check_ends(self.node_count(), saved.is_directed, &edges).ok()?;
        } else {
            saved.apply(self.node_count(), saved.is_directed, &mut edges).ok()?;
        }
        closed_today(saved, &former, &roads)
    }

    /// The same, if it was saved for lines that were cut at other points.
    pub(super) fn closed_in_former_pieces(&self, saved: &SavedRouter) -> Option<Vec<usize>> {
        let cut = self.former.as_deref()?;
        let former = self.former_pieces(cut, saved.is_directed);
        let edges: Vec<_> = former.iter().map(|it| it.0).collect();
        saved.check_ends(cut.nodes, saved.is_directed, &edges).ok()?;
        // If the pieces are today's edges after all, their lengths could be checked, and were refused.
        let whole: Vec<_> = self.former_edges(saved.is_directed).0.iter().map(|it| it.0).collect();
        saved.check_ends(self.node_count(), saved.is_directed, &whole).err()?;
        let records = (0..self.edge_count()).map(|edge| self.streets.of(edge).record);
        closed_today(saved, &former, &records.collect::<Vec<_>>())
    }

    /// Today's edges, with the two arcs of a record as one unless `is_directed`, and the road of each of today's.
    fn former_edges(&self, is_directed: bool) -> (Vec<FormerEdge>, Vec<u32>) {
        let (mut former, mut roads) = (Vec::<FormerEdge>::new(), Vec::new());
        let joins_arcs = self.is_directed() && !is_directed;
        for (number, mut edge) in self.weighted_edges().into_iter().enumerate() {
            let street = self.streets.of(number);
            let is_way_back = joins_arcs && street.is_reversed;
            if is_way_back {
                (edge.from, edge.to) = (edge.to, edge.from);
            }
            let follows_way_there = is_way_back
                && former
                    .last()
                    .is_some_and(|(last, _)| (last.from, last.to) == (edge.from, edge.to))
                && self.streets.of(number - 1) == street.reversed();
            if !follows_way_there {
                former.push((edge, former.len() as u32));
            }
            roads.push(former.len() as u32 - 1);
        }
        (former, roads)
    }

    /// The pieces of the lines, and if `is_directed` their arcs in the directions that their records have today.
    fn former_pieces(&self, cut: &FormerPieces, is_directed: bool) -> Vec<FormerEdge> {
        let streets = (0..self.edge_count()).map(|edge| self.streets.of(edge));
        let ways: HashSet<_> = streets.map(|it| (it.record, it.is_reversed)).collect();
        let mut former = Vec::new();
        for &([a, b], record) in &cut.pieces {
            for (from, to, is_back) in [(a, b, false), (b, a, true)] {
                if if is_directed { ways.contains(&(record, is_back)) } else { !is_back } {
                    former.push((WeightedEdge { from, to, weight: 0.0 }, record));
                }
            }
        }
        former
    }
}

/// The edges of the `roads` that were closed. Where only a part of one was, nothing tells which of its edges that is.
fn closed_today(saved: &SavedRouter, former: &[FormerEdge], roads: &[u32]) -> Option<Vec<usize>> {
    let closed: HashSet<u32> = saved.closed.iter().map(|&edge| former[edge as usize].1).collect();
    let is_whole = former.iter().filter(|it| closed.contains(&it.1)).count() == saved.closed.len();
    is_whole.then(|| (0..roads.len()).filter(|&edge| closed.contains(&roads[edge])).collect())
}
