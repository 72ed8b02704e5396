//! The boundary to petgraph's visit traits: anyone's graph is copied into plain lists here.

use ordered_float::{NotNan, OrderedFloat};
use petgraph::visit::{EdgeRef, IntoNodeReferences, NodeRef};

use super::listing::{EdgeOrder, GraphView, visit_edges};
use crate::geometry::{Cloud, Id, Link};
use crate::{Error, Point, Result, limits};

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

impl WeightedEdge {
    /// The edge from the lower end of a link to the higher, as long as their distance.
    pub fn of<const D: usize>(Link { low, high }: Link, cloud: &Cloud<D>) -> Self {
        WeightedEdge { from: low, to: high, weight: cloud.distance(low, high) }
    }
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
        Self::of_edges(graph, EdgeOrder::ByNode, cost)
    }

    /// Like [`read`](Self::read), in the order of the graph's `edge_references`.
    pub fn read_in_order<G: GraphView<NodeId = N>>(
        graph: G,
        cost: impl FnMut(G::EdgeRef) -> f64,
    ) -> Result<Self> {
        Self::of_edges(graph, EdgeOrder::OnceInOrder, cost)
    }

    /// Like [`read`](Self::read), in the order by which routers number edges.
    pub fn read_as_listed<G: GraphView<NodeId = N>>(
        graph: G,
        cost: impl FnMut(G::EdgeRef) -> f64,
    ) -> Result<Self> {
        Self::of_edges(graph, EdgeOrder::AsListed, cost)
    }

    /// It only copies, and leaves the rest to a function that is not generic.
    fn of_edges<G: GraphView<NodeId = N>>(
        graph: G,
        order: EdgeOrder,
        mut cost: impl FnMut(G::EdgeRef) -> f64,
    ) -> Result<Self> {
        Error::check_count("nodes", graph.node_bound(), limits::MAX_POINTS)?;
        // No list here is longer than `edge_references`, whose length most graphs know.
        let mut edges = Vec::with_capacity(graph.edge_references().size_hint().0);
        visit_edges(graph, order, |edge| {
            let from = graph.to_index(edge.source()) as Id;
            let to = graph.to_index(edge.target()) as Id;
            edges.push(WeightedEdge { from, to, weight: cost(edge) + 0.0 });
        });
        check_and_number(&mut edges, &node_indices(graph), graph.node_bound())?;
        Ok(Network {
            nodes: graph.node_identifiers().collect(),
            edges,
            directed: graph.is_directed(),
        })
    }
}

/// Checks the weights, and turns the ends from the `indices` of nodes, which are below `bound`, into their places.
fn check_and_number(edges: &mut [WeightedEdge], indices: &[usize], bound: usize) -> Result<()> {
    Error::check_count("edges", edges.len(), limits::MAX_EDGES)?;
    let mut numbers = vec![Id::MAX; bound];
    (0..).zip(indices).for_each(|(number, &index)| numbers[index] = number);
    for edge in edges {
        let [from, to] = [edge.from as usize, edge.to as usize];
        if !(edge.weight >= 0.0 && edge.weight.is_finite()) {
            return Err(Error::InvalidEdgeWeight { from, to, value: edge.weight });
        }
        (edge.from, edge.to) = (numbers[from], numbers[to]);
    }
    Ok(())
}

/// The index of each node, in the graph's order.
pub(crate) fn node_indices<G: GraphView>(graph: G) -> Vec<usize> {
    graph.node_identifiers().map(|node| graph.to_index(node)).collect()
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
        let numbers: Vec<_> = (0..nodes.len() as Id).collect();
        Ok((nodes, Network { nodes: numbers, edges, directed }))
    }
}

/// The checked position of each node, in the order of [`Network::nodes`].
pub(crate) fn positions<G: GraphView, P: Point<D>, const D: usize>(
    graph: G,
    position: impl FnMut(G::NodeId) -> P,
) -> Result<Cloud<D>> {
    let indices = node_indices(graph);
    Cloud::with_names(graph.node_identifiers().map(position), |number| indices[number])
}

/// Like [`positions`], for a graph whose node weights are the points.
pub(crate) fn stored_positions<G, const D: usize>(graph: G) -> Result<Cloud<D>>
where
    G: GraphView + IntoNodeReferences,
    G::NodeWeight: Point<D>,
{
    let nodes: Vec<_> = graph.node_references().collect();
    Cloud::with_names(nodes.iter().map(NodeRef::weight), |number| {
        graph.to_index(nodes[number].id())
    })
}
