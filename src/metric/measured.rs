//! Anyone's graph beside the metric on its nodes.

use petgraph::visit::{EdgeRef, IntoNodeReferences, NodeRef};

use super::Metric;
use super::space::MetricSpace;
use crate::geometry::Id;
use crate::graph::network::{Network, WeightedEdge};
use crate::graph::{Adjacency, Direction};
use crate::{Error, GraphView, Result, Stretch, Weight};

/// A graph to be measured, with its nodes numbered as the points of its space.
pub(crate) struct MetricGraph<'a> {
    pub space: MetricSpace<'a>,
    pub edges: Vec<WeightedEdge>,
    pub directed: bool,
}

impl MetricGraph<'_> {
    /// Runs `work` on a graph whose node weights are the points and whose edge weights are lengths.
    /// It also gets the caller's name for each node.
    pub fn stored<G, R>(
        graph: G,
        metric: &impl Metric<G::NodeWeight>,
        work: impl FnOnce(&MetricGraph, &[G::NodeId]) -> Result<R>,
    ) -> Result<R>
    where
        G: GraphView + IntoNodeReferences,
        G::NodeWeight: Sync,
        G::EdgeWeight: Weight,
    {
        let nodes: Vec<_> = graph.node_references().collect();
        let points: Vec<_> = nodes.iter().map(NodeRef::weight).collect();
        let distance = |a: Id, b: Id| metric.distance(points[a as usize], points[b as usize]);
        Self::with(graph, distance, |edge| edge.weight().length(), work)
    }

    /// Like [`stored`](Self::stored), with distances by the order of `node_identifiers`.
    pub fn with<G: GraphView, R>(
        graph: G,
        distance: impl Fn(Id, Id) -> f64 + Sync,
        cost: impl FnMut(G::EdgeRef) -> f64,
        work: impl FnOnce(&MetricGraph, &[G::NodeId]) -> Result<R>,
    ) -> Result<R> {
        let Network { nodes, edges, directed, .. } = Network::read(graph, cost)?;
        let names = nodes.iter().map(|&node| graph.to_index(node)).collect();
        let space = MetricSpace::from_fn(nodes.len(), Box::new(distance), Some(names))?;
        let measured = MetricGraph { space, edges, directed };
        if !measured.total_length().is_finite() {
            let reason = "the lengths of paths would overflow; scale the weights down";
            return Err(Error::Unsupported { what: "a total edge weight beyond f64", reason });
        }
        let result = work(&measured, &nodes);
        measured.space.check().and(result)
    }

    pub fn total_length(&self) -> f64 {
        self.edges.iter().fold(0.0, |sum, edge| sum + edge.weight)
    }

    /// The arcs along each edge, whose ends `place` may renumber or swap.
    pub fn adjacency(&self, place: impl Fn([Id; 2]) -> [Id; 2]) -> Adjacency {
        let edges: Vec<_> = self
            .edges
            .iter()
            .map(|edge| {
                let [from, to] = place([edge.from, edge.to]);
                WeightedEdge { from, to, ..*edge }
            })
            .collect();
        Adjacency::of_edges(self.space.len(), &edges, Direction::of(self.directed))
    }
}

/// A stretch in the caller's names for the nodes.
pub(crate) fn named<N: Copy>(stretch: Stretch<Id>, nodes: &[N]) -> Stretch<N> {
    stretch.map(|number| nodes[number as usize])
}
