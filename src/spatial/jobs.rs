//! The constructions and measures, each handed to the generic function for the graph's shape.

use std::sync::Arc;

use petgraph::graph::{EdgeIndex, NodeIndex};

use super::dispatch::{Topology, length, needs_coordinates, stand_ins, with_graph, with_points};
use super::graph::SpatialGraph;
use crate::analysis::check_lengths;
use crate::geometry::Cloud;
use crate::io::Geometry;
use crate::networks::Pruner;
use crate::pairs::{Sspd, SspdBuilder};
use crate::routing::Route;
use crate::separator::{Cutter, Dissection, Partition, Separator};
use crate::{Builder, ConeBuilder, DegreeStats, Error, Point, Result, Stretch, StretchMeter};

/// The weight of a decomposition is first estimated from one point in this many.
const SAMPLE_STEP: usize = 16;

impl SpatialGraph {
    /// A spanner of the points, by [`Builder::build`], or [`Builder::build_metric`] on a matrix. Points of
    /// over four coordinates are filled up with zeros to 8, 32 or 256, which changes no distance.
    ///
    /// # Errors
    /// Those of the two functions.
    pub fn spanner(&self, builder: &Builder) -> Result<SpatialGraph> {
        with_points!(
            &self.points.geometry,
            |points| {
                // Dropping the points from a finished graph would hold its edges twice.
                let graph = builder.build_on(&vec![(); points.len()], &Cloud::new(points)?)?;
                Ok(self.with_topology(Topology::Undirected(graph)))
            },
            |matrix| Ok(self.with_built(builder.build_metric(&matrix.points(), matrix)?)),
        )
    }

    /// A graph of cones on the points, by [`ConeBuilder::build`].
    ///
    /// # Errors
    /// Those of that function, or the points have no coordinates.
    pub fn cone_spanner(&self, builder: &ConeBuilder) -> Result<SpatialGraph> {
        let points = &self.points.geometry;
        builder.cone_count(self.dimension()).map_err(|error| match self.dimension() {
            0 => needs_coordinates("a graph of cones"),
            _ => error,
        })?;
        Ok(match (points, points.flat::<2>()) {
            (Geometry::Globe(places), _) => self.with_built(builder.build(places)?),
            (_, Some(plane)) => self.with_built(builder.build(plane)?),
            _ => self.with_built(builder.build(points.flat::<3>().unwrap_or_default())?),
        })
    }

    /// A spanner whose edges all join different `colours`, by [`Builder::partite`].
    ///
    /// # Errors
    /// Those of that function.
    pub fn partite_spanner(&self, builder: &Builder, colours: &[usize]) -> Result<SpatialGraph> {
        with_points!(
            &self.points.geometry,
            |points| Ok(self.with_built(builder.partite(points, colours)?)),
            |matrix| Ok(self.with_built(builder.partite_metric(
                &matrix.points(),
                matrix,
                colours
            )?)),
        )
    }

    /// A spanner in which a trip also pays the `weights` of its points, by [`Builder::weighted`].
    ///
    /// # Errors
    /// Those of that function.
    pub fn weighted_spanner(&self, builder: &Builder, weights: &[f64]) -> Result<SpatialGraph> {
        with_points!(
            &self.points.geometry,
            |points| Ok(self.with_built(builder.weighted(points, weights)?)),
            |matrix| Ok(self.with_built(builder.weighted_metric(
                &matrix.points(),
                matrix,
                weights
            )?)),
        )
    }

    /// These edges, and after them those of [`Builder::missing_edges`].
    ///
    /// # Errors
    /// Those of that function, the points have no coordinates, or the weights
    /// [cannot be lengths](Stretch::check_lengths).
    pub fn complete(&self, builder: &Builder) -> Result<SpatialGraph> {
        let distance = |a, b| self.geometry().distance(a as usize, b as usize);
        check_lengths(&self.weighted_edges(), &distance)?;
        let missing = with_points!(
            &self.points.geometry,
            |points| with_graph!(&*self.topology, |graph| {
                builder.missing_edges(graph, position(points), length)
            }),
            |_| Err(needs_coordinates("completing a graph")),
        )?;
        self.with_more_edges(self.node_count(), &missing)
    }

    /// These edges and some more, on as many nodes or more.
    pub(super) fn with_more_edges(
        &self,
        nodes: usize,
        more: &[(NodeIndex, NodeIndex, f64)],
    ) -> Result<Self> {
        Error::check_count("edges", self.edge_count() + more.len(), crate::limits::MAX_EDGES)?;
        let mut topology = Topology::clone(&self.topology);
        with_graph!(&mut topology, |graph| {
            (graph.node_count()..nodes).for_each(|_| _ = graph.add_node(()));
            graph.extend_with_edges(more);
        });
        let ids = Arc::new(self.ids.extended(more.len()));
        Ok(SpatialGraph {
            ids,
            topology: Arc::new(topology),
            former: None,
            kept: self.edge_count(),
            ..self.clone()
        })
    }

    /// The edges that [`Pruner::edges`] keeps, with their ids, lines and attributes. Arcs stay in their order.
    /// Undirected edges are ordered as those of a spanner: each from its lower end, by that end and then the
    /// higher.
    ///
    /// # Errors
    /// Those of that function.
    pub fn prune(&self, pruner: &Pruner) -> Result<SpatialGraph> {
        let mut kept = with_graph!(&*self.topology, |graph| pruner.edges(graph))?;
        let all: Vec<_> = self.edges().collect();
        let edge = |index: &EdgeIndex| {
            let (source, target, length) = all[index.index()];
            let is_reversed = !self.is_directed() && source > target;
            let [from, to] = if is_reversed { [target, source] } else { [source, target] };
            (from.index(), to.index(), Some(length))
        };
        let pruned = if self.is_directed() {
            self.with_arcs(kept.iter().map(edge))?
        } else {
            kept.sort_by_key(|index| (edge(index).0, edge(index).1));
            self.with_edges(kept.iter().map(edge))?
        };
        let streets = kept.iter().zip(pruned.edges()).map(|(index, (source, ..))| {
            let street = self.streets.of(index.index());
            if source == all[index.index()].0 { street } else { street.reversed() }
        });
        let streets = Arc::new(self.streets.for_edges(streets));
        Ok(SpatialGraph { ids: Arc::new(self.ids.of_some(&kept)), streets, ..pruned })
    }

    /// The exact [`stretch`](crate::stretch()), with the worst pair.
    ///
    /// # Errors
    /// Those of that function, or the meter's monitor cancels.
    pub fn stretch(&self, meter: &StretchMeter) -> Result<Stretch<NodeIndex>> {
        with_graph!(&*self.topology, |graph| with_points!(
            &self.points.geometry,
            |points| meter.stretch_with(graph, position(points), length),
            |matrix| meter.metric_stretch_with(graph, matrix, NodeIndex::index, length),
        ))
    }

    /// The exact [`StretchMeter::subgraph_stretch`] of `part` over this graph.
    ///
    /// # Errors
    /// Those of that function, or the meter's monitor cancels.
    pub fn subgraph_stretch(
        &self,
        part: &SpatialGraph,
        meter: &StretchMeter,
    ) -> Result<Stretch<NodeIndex>> {
        with_graph!(&*self.topology, |whole| {
            with_graph!(&*part.topology, |part| meter.subgraph_stretch(whole, part))
        })
    }

    /// The [`lightness`](crate::lightness): the total length over that of a minimum spanning tree.
    ///
    /// # Errors
    /// Those of that function, or the meter's monitor cancels.
    pub fn lightness(&self, meter: &StretchMeter) -> Result<f64> {
        with_graph!(&*self.topology, |graph| with_points!(
            &self.points.geometry,
            |points| meter.lightness_with(graph, position(points), length),
            |matrix| meter
                .metric_lightness(&graph.map(|node, ()| node.index(), |_, it| *it), matrix),
        ))
    }

    /// The sum of the lengths.
    pub fn total_length(&self) -> f64 {
        // Only a length that is negative or not finite is refused, and none is.
        with_graph!(&*self.topology, |graph| crate::total_length(graph)).unwrap_or(f64::NAN)
    }

    /// The [`degree_stats`](crate::degree_stats).
    pub fn degrees(&self) -> DegreeStats {
        with_graph!(&*self.topology, |graph| crate::degree_stats(graph))
    }

    /// One shortest path, by Dijkstra's algorithm. A [`router`](Self::router) is quicker for many.
    ///
    /// # Errors
    /// An end is not in the graph.
    pub fn shortest_path(
        &self,
        from: NodeIndex,
        to: NodeIndex,
    ) -> Result<Option<Route<NodeIndex>>> {
        self.node_at(from.index().max(to.index()))?;
        // A file's lengths may be below the distances, so no estimate is safe.
        let found = with_graph!(&*self.topology, |graph| {
            petgraph::algo::astar(graph, from, |node| node == to, length, |_| 0.0)
        });
        Ok(found.map(|(length, nodes)| Route { length, nodes }))
    }

    /// A small set of nodes whose removal splits the graph, by [`Cutter::separate`]. The points of a matrix
    /// are placed by their distances to four of them.
    ///
    /// # Errors
    /// Those of that function.
    pub fn separate(&self, cutter: &Cutter) -> Result<Separator<NodeIndex>> {
        with_graph!(&*self.topology, |graph| with_points!(
            &self.points.geometry,
            |points| cutter.separate_with(graph, position(points)),
            |matrix| cutter.separate_with(graph, position(&stand_ins(matrix))),
        ))
    }

    /// Any number of `parts`, by [`Cutter::partition`], with positions as in [`separate`](Self::separate).
    ///
    /// # Errors
    /// Those of that function.
    pub fn partition(&self, cutter: &Cutter, parts: usize) -> Result<Partition<NodeIndex>> {
        with_graph!(&*self.topology, |graph| with_points!(
            &self.points.geometry,
            |points| cutter.partition_with(graph, parts, position(points)),
            |matrix| cutter.partition_with(graph, parts, position(&stand_ins(matrix))),
        ))
    }

    /// The nested dissection of [`Cutter::dissect`], with positions as in [`separate`](Self::separate).
    ///
    /// # Errors
    /// Those of that function.
    pub fn dissect(&self, cutter: &Cutter) -> Result<Dissection<NodeIndex>> {
        with_graph!(&*self.topology, |graph| with_points!(
            &self.points.geometry,
            |points| cutter.dissect_with(graph, position(points)),
            |matrix| cutter.dissect_with(graph, position(&stand_ins(matrix))),
        ))
    }

    /// A pair decomposition of the points, by [`SspdBuilder::build`].
    ///
    /// Sides share their memory, so a decomposition that fits in it can still fill any disk. Whoever will
    /// list the sides gives the `most_weight`, in point numbers, and most excess is then refused early.
    ///
    /// # Errors
    /// Those of that function, or [`TooMany`](Error::TooMany) beyond that weight.
    pub fn pairs(&self, builder: &SspdBuilder, most_weight: Option<usize>) -> Result<Sspd> {
        let most = most_weight.unwrap_or(usize::MAX);
        let pairs = with_points!(
            &self.points.geometry,
            |points| refuse_by_sample(builder, points, most).and_then(|()| builder.build(points)),
            |matrix| builder.build_metric(&matrix.points(), matrix),
        )?;
        check_weight("point numbers in the pairs", pairs.weight(), most)?;
        Ok(pairs)
    }
}

pub(super) fn position<P: Copy>(points: &[P]) -> impl Fn(NodeIndex) -> P {
    |node| points[node.index()]
}

fn check_weight(what: &'static str, weight: u64, most: usize) -> Result<()> {
    Error::check_count(what, weight.try_into().unwrap_or(usize::MAX), most)
}

/// A point is in more pairs the more points there are, so a sample gives too low a weight. Half of that
/// allows for chance.
fn refuse_by_sample<P: Point<D> + Copy, const D: usize>(
    builder: &SspdBuilder,
    points: &[P],
    most: usize,
) -> Result<()> {
    if points.len().saturating_pow(2) / 2 <= most {
        return Ok(());
    }
    let sample: Vec<P> = points.iter().copied().step_by(SAMPLE_STEP).collect();
    let least = builder.build(&sample).map_or(0, |pairs| pairs.weight() * SAMPLE_STEP as u64 / 2);
    check_weight("or more point numbers in the pairs", least, most)
}
