//! Routers that were saved when their files were read by earlier rules: with other directions, with degrees as
//! flat numbers, with no heights, or with lines that are cut at every vertex or not at all.
//!
//! The edges of that reading are rebuilt from today's graph, and must have the saved hash. The file then gives
//! only an order and closed roads. All edges and lengths are today's, so no route of the old reading can result.

use std::cmp::Ordering;
use std::collections::{HashMap, HashSet};

use super::graph::SpatialGraph;
use crate::geometry::wrapped_longitude;
use crate::graph::network::WeightedEdge;
use crate::io::Segments;
use crate::routing::SavedRouter;

/// The share of a segment's length by which rounding may have put a junction beside it.
const MOST_ASIDE: f64 = 0.02;

type Segment = [[f64; 2]; 2];

/// Two ends, and a record.
type Piece = ([u32; 2], u32);

/// A road, and whether it is taken against its record.
type Way = (u32, bool);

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
        let has_heights = self.points.has_heights;
        let has_unit = self.streets.columns().any(|it| it.1.to_lowercase().starts_with("length_"));
        let is_remeasured = has_heights || has_unit || saved.surface() != self.geometry().surface();
        let reading = self.whole_edges();
        Some(self.closed_ways(&reading, &self.saved_edges(&reading, saved, !is_remeasured)?, saved))
    }

    /// The same, if it was saved for lines that were cut at other points.
    pub(super) fn closed_in_former_pieces(&self, saved: &SavedRouter) -> Option<Vec<usize>> {
        let Segments { vertices, all } = self.former.as_deref()?;
        // If the pieces are today's edges after all, their lengths could be checked, and were refused.
        if self.saved_edges(&self.whole_edges(), saved, false).is_some() {
            return None;
        }
        let roads: Vec<_> =
            (0..self.edge_count()).map(|edge| self.streets.of(edge).record).collect();
        let reading = |nodes, pieces: &[Piece]| {
            let edge = |&([from, to], road): &Piece| (WeightedEdge { from, to, weight: 0.0 }, road);
            Reading { nodes, edges: pieces.iter().map(edge).collect(), roads: roads.clone() }
        };
        let segments: Vec<_> = all.iter().copied().filter(|([a, b], _)| a != b).collect();
        if let Some(former) = self.saved_edges(&reading(vertices.len(), &segments), saved, false) {
            let mut closed: HashMap<u32, Vec<Segment>> = HashMap::new();
            for (edge, (road, _)) in saved.closed.iter().map(|&edge| former[edge as usize]) {
                closed
                    .entry(road)
                    .or_default()
                    .push([edge.from, edge.to].map(|it| vertices[it as usize]));
            }
            let is_closed = |&edge: &usize| {
                let mut segments = closed.get(&roads[edge]).into_iter().flatten();
                segments.any(|&segment| self.runs_along(edge, segment, saved.is_directed))
            };
            return Some((0..roads.len()).filter(is_closed).collect());
        }
        let (nodes, lines) = whole_lines(vertices, all);
        let reading = reading(nodes, &lines);
        Some(self.closed_ways(&reading, &self.saved_edges(&reading, saved, false)?, saved))
    }

    /// Today's edges on the roads whose `former` edges were `saved` as closed, but for the ways that were open.
    fn closed_ways(
        &self,
        reading: &Reading,
        former: &[(WeightedEdge, Way)],
        saved: &SavedRouter,
    ) -> Vec<usize> {
        let closed: HashSet<Way> =
            saved.closed.iter().map(|&edge| former[edge as usize].1).collect();
        let known: HashSet<Way> = former.iter().map(|it| it.1).collect();
        let is_closed = |&edge: &usize| {
            let (road, is_back) = (reading.roads[edge], self.streets.of(edge).is_reversed);
            // A way that the road did not have is closed with the one that it had.
            let is_known = known.contains(&(road, is_back));
            closed.contains(&(road, if is_known { is_back } else { !is_back }))
        };
        (0..reading.roads.len()).filter(is_closed).collect()
    }

    /// Whether the middle of some step of an edge lies on a segment of its own road, which a junction may have cut.
    fn runs_along(&self, edge: usize, [from, to]: Segment, is_directed: bool) -> bool {
        let offset = |[x, y]: [f64; 2]| {
            let east = x - from[0];
            [if self.geometry().is_globe() { wrapped_longitude(east) } else { east }, y - from[1]]
        };
        let [dx, dy] = offset(to);
        // How far along the segment and beside it, in its lengths.
        let place = |[x, y]: [f64; 2]| {
            [x * dx + y * dy, x * dy - y * dx].map(|it| it / (dx * dx + dy * dy))
        };
        let places: Vec<_> =
            self.line(edge).as_chunks().0.iter().map(|&it| place(offset(it))).collect();
        places.windows(2).any(|two| {
            (0.0..1.0).contains(&two[0][0].midpoint(two[1][0]))
                && two.iter().all(|it| it[1].abs() < MOST_ASIDE)
                && (!is_directed || two[0][0] < two[1][0])
        })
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

    /// The edges of a `reading` with their ways, in the directions with which they were `saved`, if they were.
    fn saved_edges(
        &self,
        reading: &Reading,
        saved: &SavedRouter,
        checks_weights: bool,
    ) -> Option<Vec<(WeightedEdge, Way)>> {
        let Reading { nodes, roads, .. } = reading;
        let is_saved = |former: &Vec<(WeightedEdge, Way)>| {
            let mut edges: Vec<_> = former.iter().map(|it| it.0).collect();
            saved.check_ends(*nodes, saved.is_directed, &edges).is_ok()
                && (!checks_weights || saved.apply(*nodes, saved.is_directed, &mut edges).is_ok())
        };
        if saved.is_directed {
            self.former_ways(roads)?.iter().map(|ways| reading.arcs(ways)).find(is_saved)
        } else {
            Some(reading.edges.iter().map(|&(edge, road)| (edge, (road, false))).collect())
                .filter(is_saved)
        }
    }

    /// Whether each road had a way there and a way back: as today, or else by its attribute `oneway` alone, as
    /// before roundabouts and the columns `from` and `to` had a say, or else only the first, as in a data frame.
    fn former_ways(&self, roads: &[u32]) -> Option<[HashMap<u32, [bool; 2]>; 3]> {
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
        let as_listed = roads.iter().map(|&road| (road, [true, false])).collect();
        self.is_directed().then_some([today, stated, as_listed])
    }
}

/// The number of nodes and an edge for each line, as Python read a data frame: its nodes were the ends of the
/// lines, in ascending order.
fn whole_lines(vertices: &[[f64; 2]], segments: &[Piece]) -> (usize, Vec<Piece>) {
    let lines = || segments.chunk_by(|a, b| a.1 == b.1);
    let tips = |line: &[Piece]| [line[0].0[0], line[line.len() - 1].0[1]];
    let order = |a: &u32, b: &u32| {
        vertices[*a as usize].partial_cmp(&vertices[*b as usize]).unwrap_or(Ordering::Equal)
    };
    let mut nodes: Vec<u32> = lines().flat_map(tips).collect();
    nodes.sort_unstable_by(order);
    nodes.dedup();
    let node = |tip: u32| nodes.partition_point(|it| order(it, &tip).is_lt()) as u32;
    (nodes.len(), lines().map(|line| (tips(line).map(node), line[0].1)).collect())
}

impl Reading {
    /// The way there and then the way back of each edge, as far as its road has those `ways`.
    fn arcs(&self, ways: &HashMap<u32, [bool; 2]>) -> Vec<(WeightedEdge, Way)> {
        let mut arcs = Vec::new();
        for &(edge, road) in &self.edges {
            let [there, back] = ways.get(&road).copied().unwrap_or_default();
            arcs.extend(there.then_some((edge, (road, false))));
            arcs.extend(
                back.then_some((
                    WeightedEdge { from: edge.to, to: edge.from, ..edge },
                    (road, true),
                )),
            );
        }
        arcs
    }
}
