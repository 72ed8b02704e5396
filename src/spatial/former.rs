//! Routers that were saved when their files were read by earlier rules: with other directions, with degrees as
//! flat numbers, or with lines that are cut at every vertex and meet only there.
//!
//! The edges of that reading are rebuilt from today's graph, and must have the saved hash. The file then gives
//! only an order and closed roads. All edges and lengths are today's, so no route of the old reading can result.

use std::collections::{HashMap, HashSet};

use super::graph::SpatialGraph;
use crate::graph::network::WeightedEdge;
use crate::io::write::Street;
use crate::routing::SavedRouter;

/// An earlier reading, without its directions. Its edges and today's are matched by the roads they are part of.
struct Reading {
    nodes: usize,
    /// Each as its record lists it, with its road.
    edges: Vec<(WeightedEdge, u32)>,
    /// The road of each of today's edges.
    roads: Vec<u32>,
}

impl SpatialGraph {
    /// The edges to close, if a router was `saved` for today's nodes with other directions or on another surface.
    pub(super) fn closed_in_former_edges(&self, saved: &SavedRouter) -> Option<Vec<usize>> {
        // On another surface, with heights, or with a unit in their name, the same lines have other lengths.
        let has_heights = self.geometry().dimension() == 3 && self.streets.of(0) != Street::PLAIN;
        let has_unit = self.streets.columns().any(|it| it.1.to_lowercase().starts_with("length_"));
        let is_remeasured = has_heights || has_unit || saved.surface() != self.geometry().surface();
        self.closed_in(&self.whole_edges(), saved, !is_remeasured)
    }

    /// The same, if it was saved for lines that were cut at other points.
    pub(super) fn closed_in_former_pieces(&self, saved: &SavedRouter) -> Option<Vec<usize>> {
        let cut = self.former.as_deref()?;
        // If the pieces are today's edges after all, their lengths could be checked, and were refused.
        if self.closed_in(&self.whole_edges(), saved, false).is_some() {
            return None;
        }
        let edges =
            cut.pieces.iter().map(|&([from, to], it)| (WeightedEdge { from, to, weight: 0.0 }, it));
        let roads = (0..self.edge_count()).map(|edge| self.streets.of(edge).record).collect();
        self.closed_in(&Reading { nodes: cut.nodes, edges: edges.collect(), roads }, saved, false)
    }

    /// Today's edges, with the two arcs of a record as one.
    fn whole_edges(&self) -> Reading {
        let (mut edges, mut roads) = (Vec::<(WeightedEdge, u32)>::new(), Vec::new());
        for (number, mut edge) in self.weighted_edges().into_iter().enumerate() {
            let street = self.streets.of(number);
            let is_way_back = self.is_directed() && street.is_reversed;
            if is_way_back {
                (edge.from, edge.to) = (edge.to, edge.from);
            }
            let follows_way_there = is_way_back
                && edges
                    .last()
                    .is_some_and(|(last, _)| (last.from, last.to) == (edge.from, edge.to))
                && self.streets.of(number - 1) == street.reversed();
            if !follows_way_there {
                edges.push((edge, edges.len() as u32));
            }
            roads.push(edges.len() as u32 - 1);
        }
        Reading { nodes: self.node_count(), edges, roads }
    }

    fn closed_in(
        &self,
        reading: &Reading,
        saved: &SavedRouter,
        checks_weights: bool,
    ) -> Option<Vec<usize>> {
        let Reading { nodes, roads, .. } = reading;
        let is_saved = |former: &Vec<(WeightedEdge, u32)>| {
            let mut edges: Vec<_> = former.iter().map(|it| it.0).collect();
            saved.check_ends(*nodes, saved.is_directed, &edges).is_ok()
                && (!checks_weights || saved.apply(*nodes, saved.is_directed, &mut edges).is_ok())
        };
        let former = if saved.is_directed {
            self.former_ways(roads)?.iter().map(|ways| reading.arcs(ways)).find(is_saved)?
        } else {
            Some(reading.edges.clone()).filter(is_saved)?
        };
        let closed: HashSet<u32> =
            saved.closed.iter().map(|&edge| former[edge as usize].1).collect();
        // Where only a part of a road was closed, nothing tells which of today's edges that is.
        let is_whole =
            former.iter().filter(|it| closed.contains(&it.1)).count() == saved.closed.len();
        is_whole.then(|| (0..roads.len()).filter(|&edge| closed.contains(&roads[edge])).collect())
    }

    /// Whether each road had a way there and a way back: as today, or else by its attribute `oneway` alone, as
    /// before roundabouts and the columns `from` and `to` had a say.
    fn former_ways(&self, roads: &[u32]) -> Option<[HashMap<u32, [bool; 2]>; 2]> {
        let is_oneway = |name: &str| name.eq_ignore_ascii_case("oneway");
        let unstated = [true, self.streets.columns().any(|it| is_oneway(it.1))];
        let [mut today, mut stated] = [HashMap::new(), HashMap::new()];
        for (edge, &road) in roads.iter().enumerate() {
            today.entry(road).or_insert([false; 2])
                [usize::from(self.streets.of(edge).is_reversed)] = true;
            let value = self.streets.values(edge).find(|it| is_oneway(it.1));
            let ways = match value.map(|it| it.2.to_lowercase()).as_deref() {
                Some("yes" | "true" | "1") => [true, false],
                Some("-1") => [false, true],
                _ => unstated,
            };
            stated.insert(road, ways);
        }
        self.is_directed().then_some([today, stated])
    }
}

impl Reading {
    /// The way there and then the way back of each edge, as far as its road has those `ways`.
    fn arcs(&self, ways: &HashMap<u32, [bool; 2]>) -> Vec<(WeightedEdge, u32)> {
        let mut arcs = Vec::new();
        for &(edge, road) in &self.edges {
            let [there, back] = ways.get(&road).copied().unwrap_or_default();
            arcs.extend(there.then_some((edge, road)));
            arcs.extend(
                back.then_some((WeightedEdge { from: edge.to, to: edge.from, ..edge }, road)),
            );
        }
        arcs
    }
}
