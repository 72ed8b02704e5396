//! The best new links of a graph, and those as a graph of their own.

use std::collections::BTreeMap;
use std::sync::Arc;

use petgraph::graph::NodeIndex;

use super::candidates::{Candidates, Cost, Proposal};
use super::dispatch::needs_coordinates;
use super::graph::SpatialGraph;
use crate::analysis::check_unit;
use crate::geometry::Id;
use crate::graph::network::WeightedEdge;
use crate::io::write::{Lines, RecordTable, Street, Streets};
use crate::io::{Geometry, is_time};
use crate::networks::{Candidate, Improvement, Improver, NewLink, Task};
#[cfg(feature = "obstacles")]
use crate::obstacles::Obstacles;
use crate::routing::lines::shares_along;
use crate::{Error, Result};

/// Whether the straight way between two places on the map enters no barrier.
type IsFree<'a> = &'a (dyn Fn([f64; 2], [f64; 2]) -> bool + Sync);

/// The attributes of a new link. The first stands beside its length in a table.
const COLUMNS: [&str; 8] =
    ["saving", "error", "rank", "joined", "weight", "candidate", "name", "oneway"];

impl SpatialGraph {
    /// The new links of [`Improver::improve`], chosen from any `candidates` in place of the improver's, and a graph
    /// of only those links.
    ///
    /// That graph has their lines, and the attributes `saving`, `error` and `rank`. Where they apply it also has
    /// `joined`, `weight`, `oneway`, and the row and the `name` of the `candidate`. Its picture shows them on this
    /// network. A link that ends inside a street goes by the nearer end of that.
    ///
    /// # Errors
    /// Those of that function, the points have no coordinates, or the candidates were read for another graph. If
    /// this one is [weighed](crate::io::Reader::weight) by time, links need a speed or times of their own.
    pub fn improve(
        &self,
        improver: &Improver,
        candidates: Option<&Candidates>,
    ) -> Result<(Improvement<NodeIndex>, SpatialGraph)> {
        self.improve_where(improver, candidates, None)
    }

    /// Like [`improve`](Self::improve), where no new link enters an obstacle. Edges that are there already may.
    ///
    /// # Errors
    /// Those of that function, or the points do not have two coordinates on the obstacles' surface.
    #[cfg(feature = "obstacles")]
    pub fn improve_around(
        &self,
        improver: &Improver,
        candidates: Option<&Candidates>,
        obstacles: &Obstacles<[f64; 2]>,
    ) -> Result<(Improvement<NodeIndex>, SpatialGraph)> {
        for place in super::layout::places_on(obstacles.surface(), &self.points)? {
            obstacles.contains(place)?;
        }
        let is_free = |from, to| obstacles.is_free(from, to).unwrap_or(false);
        let network =
            SpatialGraph { around: Some(Arc::new(obstacles.layout().clone())), ..self.clone() };
        network.improve_where(improver, candidates, Some(&is_free))
    }

    fn improve_where(
        &self,
        improver: &Improver,
        candidates: Option<&Candidates>,
        barriers: Option<IsFree>,
    ) -> Result<(Improvement<NodeIndex>, SpatialGraph)> {
        let geometry = self.geometry();
        if let Geometry::Matrix(_) = geometry {
            return Err(needs_coordinates("choosing new links"));
        }
        let is_free =
            |a: Id, b: Id| barriers.is_none_or(|it| it(self.place_of(a), self.place_of(b)));
        let distance = |a: Id, b: Id| geometry.distance(a as usize, b as usize);
        let nodes: Vec<_> = self.nodes().collect();
        let mut task =
            improver.task(&nodes, self.network()?, geometry.drawn().1, &distance, &is_free)?;
        let may_end = |node: Id| node as usize >= nodes.len() || is_free(node, node);
        task.may_end = &may_end;
        self.check_weights(improver, candidates, &task.network.edges)?;

        let mut warnings = Vec::new();
        let mut proposals = Vec::new();
        if let Some(Candidates { list, file, counts, .. }) = candidates {
            if *counts != [self.node_count(), self.edge_count()] {
                let reason = "they were read for another graph";
                return Err(Error::Unsupported { what: "choosing among these candidates", reason });
            }
            let is_clear = |it: &&Proposal| match barriers {
                Some(free) if !it.line.is_empty() => {
                    it.line.windows(2).all(|two| free(two[0], two[1]))
                }
                _ => is_free(it.stops[0].node, it.stops[1].node),
            };
            let blocked: Vec<&Proposal>;
            (proposals, blocked) = list.iter().partition(is_clear);
            warnings.extend(blocked.first().map(|first| {
                let (count, row) = (blocked.len(), first.row);
                file.clone().warning(format!(
                    "left out {count} of the candidates for entering a barrier, first that in row {row} from 0"
                ))
            }));
            self.propose(&proposals, improver, &mut task)?;
        }

        let mut found = task.solve(&improver.options)?;
        let mut chosen = Vec::new();
        for link in &mut found.links {
            let proposal = link.candidate.and_then(|number| proposals.get(number).copied());
            if let Some(Proposal { row, stops, .. }) = proposal {
                (link.source, link.target, link.candidate) =
                    (stops[0].node, stops[1].node, Some(*row));
            }
            chosen.push(proposal);
        }
        let links = self.of_links(&found.links, &chosen)?;
        Ok((found.map(NodeIndex::from), SpatialGraph { warnings: warnings.into(), ..links }))
    }

    fn place_of(&self, node: Id) -> [f64; 2] {
        [0, 1].map(|axis| self.geometry().coordinate(node as usize, axis))
    }

    /// Fails unless every new link has a weight in the unit of the `edges`.
    fn check_weights(
        &self,
        improver: &Improver,
        candidates: Option<&Candidates>,
        edges: &[WeightedEdge],
    ) -> Result<()> {
        let are_weighed = |it: &Candidates| {
            it.list
                .iter()
                .flat_map(|link| link.costs)
                .flatten()
                .all(|cost| matches!(cost, Cost::Weight(_)))
        };
        if improver.options.speed.is_some() || candidates.is_some_and(are_weighed) {
            return Ok(());
        }
        if self.weight.as_deref().is_some_and(is_time) {
            let reason = "give the speed on a new link, or candidates with times of their own";
            return Err(Error::Unsupported {
                what: "adding lengths to a network of times",
                reason,
            });
        }
        let geometry = self.geometry();
        let along = |edge: usize| match self.streets.bends(edge) {
            [] => geometry.distance(edges[edge].from as usize, edges[edge].to as usize),
            _ => shares_along(&self.line(edge), geometry.dimension(), geometry.surface()).1,
        };
        check_unit(edges, &|a, b| geometry.distance(a as usize, b as usize), &along)
    }

    /// Makes these the candidates of a task, with a new node wherever one ends inside a street.
    fn propose(&self, proposals: &[&Proposal], improver: &Improver, task: &mut Task) -> Result<()> {
        let mut inner = BTreeMap::new();
        let mut candidates = Vec::new();
        for (number, proposal) in proposals.iter().enumerate() {
            let ends = proposal.stops.map(|stop| match stop.inside {
                Some((edge, share)) => *inner.entry((edge, share.to_bits())).or_insert_with(|| {
                    task.points.push(task.points[stop.node as usize]);
                    task.points.len() as Id - 1
                }),
                None => stop.node,
            });
            let weights = proposal.costs.map(|cost| match cost {
                Some(Cost::Length(length)) => improver.options.weight(length),
                Some(Cost::Weight(weight)) => weight,
                None => f64::INFINITY,
            });
            candidates.push(Candidate {
                ends,
                length: proposal.length,
                weights,
                number: Some(number),
            });
        }
        Error::check_count("points", task.points.len(), crate::limits::MAX_POINTS)?;
        task.candidates = Some(candidates);
        task.network.nodes = (0..task.points.len() as Id).collect();
        if !inner.is_empty() {
            self.divide(&Vec::from_iter(inner), &mut task.network.edges);
        }
        Ok(())
    }

    /// Adds the pieces of the streets between some nodes inside them, for each direction of a street. Each node comes
    /// after its edge and the bits of its share, and they ascend.
    fn divide(&self, inner: &[((usize, u64), Id)], edges: &mut Vec<WeightedEdge>) {
        let twins = self.twins();
        for own in inner.chunk_by(|a, b| a.0.0 == b.0.0) {
            let street = own[0].0.0;
            let between = own.iter().map(|&((_, share), node)| (f64::from_bits(share), node));
            let (first, last) = ((0.0, edges[street].from), (1.0, edges[street].to));
            let stops: Vec<_> = [first].into_iter().chain(between).chain([last]).collect();
            let same: Vec<_> = twins.of(street).collect();
            for &(twin, is_flipped) in &same {
                let whole = edges[twin].weight;
                for two in stops.windows(2) {
                    let [from, to] =
                        if is_flipped == same[0].1 { [0, 1] } else { [1, 0] }.map(|at| two[at].1);
                    edges.push(WeightedEdge { from, to, weight: whole * (two[1].0 - two[0].0) });
                }
            }
        }
    }

    /// The `links` as edges between these points, each with the proposal that it comes from.
    fn of_links(
        &self,
        links: &[NewLink<Id>],
        chosen: &[Option<&Proposal>],
    ) -> Result<SpatialGraph> {
        let (mut lines, mut records) = (Lines::default(), RecordTable::new(COLUMNS));
        let mut streets = Vec::new();
        let joins = links.iter().any(|link| link.joined > 0.0);
        let has_weights = links.iter().any(|link| link.weight != link.length);
        for ((link, proposal), rank) in links.iter().zip(chosen).zip(1..) {
            let number = |value: f64| Some(format!("{value:?}"));
            let values = [
                number(link.saving),
                number(link.error),
                Some(format!("{rank}")),
                number(link.joined).filter(|_| joins),
                number(link.weight).filter(|_| has_weights),
                link.candidate.map(|row| row.to_string()),
                proposal.map(|it| it.name.clone()).filter(|name| !name.is_empty()),
                proposal.filter(|it| it.costs[1].is_none()).map(|_| "yes".to_owned()),
            ];
            for (field, value) in values.iter().enumerate() {
                value.iter().for_each(|it| records.set(field, it, COLUMNS[field] == "name"));
            }
            let line = lines.add(self.line_of(link, proposal.map_or(&[], |it| &it.line)));
            streets.push(Street { line, record: records.end_record(), ..Street::PLAIN });
        }
        let edges =
            links.iter().map(|it| (it.source as usize, it.target as usize, Some(it.length)));
        Ok(SpatialGraph {
            streets: Arc::new(Streets::of_plan(streets, lines, records)),
            improved: Some(Arc::new(self.clone())),
            ..self.with_edges(edges)?
        })
    }

    /// The coordinates of a link. A line that was `drawn` on the map rises evenly from one end to the other.
    fn line_of(&self, link: &NewLink<Id>, drawn: &[[f64; 2]]) -> Vec<f64> {
        let ends = [link.source, link.target].map(|node| self.points.coordinates(node as usize));
        if drawn.is_empty() {
            return ends.into_iter().flatten().collect();
        }
        let heights = ends.map(|mut coordinates| coordinates.nth(2));
        let vertex = |(at, &[x, y]): (usize, &[f64; 2])| {
            let share = at as f64 / (drawn.len() - 1) as f64;
            [x, y].into_iter().chain(heights[0].zip(heights[1]).map(|(a, b)| a + share * (b - a)))
        };
        drawn.iter().enumerate().flat_map(vertex).collect()
    }
}
