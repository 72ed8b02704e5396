//! The boundary to petgraph's visit traits: anyone's graph is copied into plain lists here.

use ordered_float::{NotNan, OrderedFloat};
use petgraph::visit::{
    EdgeRef, GraphProp, IntoEdges, IntoNodeIdentifiers, IntoNodeReferences, NodeIndexable, NodeRef,
};

use crate::geometry::{Cloud, Id};
use crate::{Error, Point, Result, limits};

/// A graph that can be measured: a reference to petgraph's `Graph`, `StableGraph`, `GraphMap` or
/// `Csr`, directed or not. It is implemented for every type with these visit traits.
pub trait GraphView: IntoEdges + IntoNodeIdentifiers + NodeIndexable + GraphProp {}

impl<G: IntoEdges + IntoNodeIdentifiers + NodeIndexable + GraphProp> GraphView for G {}

/// A stored edge weight that can be read as a length.
pub trait Weight {
    /// The length of the edge.
    fn length(&self) -> f64;
}

macro_rules! weights {
    ($($number:ty),*) => {$(
        impl Weight for $number {
            fn length(&self) -> f64 {
                *self as f64
            }
        }
    )*};
}
weights!(f64, f32, usize, u64, u32, u16, u8, isize, i64, i32, i16, i8);

impl<T: Weight> Weight for OrderedFloat<T> {
    fn length(&self) -> f64 {
        self.0.length()
    }
}

impl<T: Weight + ordered_float::FloatCore> Weight for NotNan<T> {
    fn length(&self) -> f64 {
        self.into_inner().length()
    }
}

/// An edge of a [`Network`].
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct WeightedEdge {
    pub from: Id,
    pub to: Id,
    pub weight: f64,
}

/// A caller's graph with its nodes numbered from 0, without holes.
#[derive(Debug, Clone)]
pub(crate) struct Network<N> {
    /// The caller's name for each node.
    pub nodes: Vec<N>,
    /// Every edge once, loops and parallel edges too. Weights are finite and not negative.
    pub edges: Vec<WeightedEdge>,
    pub directed: bool,
}

impl<N: Copy> Network<N> {
    pub fn read<G: GraphView<NodeId = N>>(
        graph: G,
        cost: impl FnMut(G::EdgeRef) -> f64,
    ) -> Result<Self> {
        Self::of_edges(graph, each_edge(graph), cost)
    }

    /// Like [`read`](Self::read), with each edge at its place among the graph's `edge_references`.
    pub fn read_in_order<G: GraphView<NodeId = N>>(
        graph: G,
        cost: impl FnMut(G::EdgeRef) -> f64,
    ) -> Result<Self> {
        Self::of_edges(graph, graph.edge_references(), cost)
    }

    fn of_edges<G: GraphView<NodeId = N>>(
        graph: G,
        list: impl Iterator<Item = G::EdgeRef>,
        mut cost: impl FnMut(G::EdgeRef) -> f64,
    ) -> Result<Self> {
        let nodes = Vec::from_iter(graph.node_identifiers());
        Error::check_count("nodes", nodes.len(), limits::MAX_POINTS)?;
        let mut numbers = vec![Id::MAX; graph.node_bound()];
        for (number, &node) in nodes.iter().enumerate() {
            numbers[graph.to_index(node)] = number as Id;
        }
        let (directed, mut edges) = (graph.is_directed(), Vec::with_capacity(list.size_hint().0));
        for edge in list {
            let (from, to) = (graph.to_index(edge.source()), graph.to_index(edge.target()));
            let weight = cost(edge);
            if !(weight >= 0.0 && weight.is_finite()) {
                return Err(Error::InvalidEdgeWeight { from, to, value: weight });
            }
            edges.push(WeightedEdge { from: numbers[from], to: numbers[to], weight: weight + 0.0 });
        }
        Error::check_count("edges", edges.len(), limits::MAX_EDGES)?;
        Ok(Network { nodes, edges, directed })
    }
}

impl<N> Network<N> {
    /// The caller's names, and the graph with numbers for names. The lengths of its paths must not
    /// overflow.
    pub fn numbered(self) -> Result<(Vec<N>, Network<Id>)> {
        let Network { nodes, edges, directed } = self;
        if !edges.iter().map(|edge| edge.weight).sum::<f64>().is_finite() {
            let reason = "the lengths of paths would overflow; scale the weights down";
            return Err(Error::Unsupported { what: "a total edge weight beyond f64", reason });
        }
        let numbers = Vec::from_iter(0..nodes.len() as Id);
        Ok((nodes, Network { nodes: numbers, edges, directed }))
    }
}

/// Every edge once, node by node. An undirected edge is listed at both of its ends, and
/// `UndirectedAdaptor` lists all the loops of a node a second time.
pub(crate) fn each_edge<G: GraphView>(graph: G) -> impl Iterator<Item = G::EdgeRef> {
    graph.node_identifiers().flat_map(move |node| {
        let (mut first_loop, mut loops_repeat) = (None, false);
        graph.edges(node).filter(move |edge| {
            if edge.target() == node && !graph.is_directed() {
                loops_repeat |= first_loop == Some(edge.id());
                first_loop.get_or_insert(edge.id());
                return !loops_repeat;
            }
            graph.is_directed() || graph.to_index(node) < graph.to_index(edge.target())
        })
    })
}

/// The checked position of each node, in the order of [`Network::nodes`].
pub(crate) fn positions<G: GraphView, P: Point<D>, const D: usize>(
    graph: G,
    position: impl FnMut(G::NodeId) -> P,
) -> Result<Cloud<D>> {
    let indices = Vec::from_iter(graph.node_identifiers().map(|node| graph.to_index(node)));
    Cloud::with_names(graph.node_identifiers().map(position), |number| indices[number])
}

/// Like [`positions`], for a graph whose node weights are the points.
pub(crate) fn stored_positions<G, const D: usize>(graph: G) -> Result<Cloud<D>>
where
    G: GraphView + IntoNodeReferences,
    G::NodeWeight: Point<D>,
{
    let nodes = Vec::from_iter(graph.node_references());
    Cloud::with_names(nodes.iter().map(NodeRef::weight), |number| {
        graph.to_index(nodes[number].id())
    })
}
