//! Edge weights with a total order, for petgraph's algorithms that refuse `f64`.

use std::fmt;
use std::iter::Sum;
use std::ops::{Add, Sub};

use ordered_float::OrderedFloat;
use petgraph::algo::BoundedMeasure;
use petgraph::graph::{Graph, IndexType, NodeIndex};
use petgraph::visit::EdgeRef;

use crate::graph::network::Network;
use crate::{GraphView, Result, Weight};

/// An `f64` that is `Ord`, `Eq` and `Hash`, and is petgraph's `BoundedMeasure` too, which
/// `OrderedFloat` is not. NaN equals itself, and is above every number.
///
/// ```
/// use geospanner::routing::Length;
///
/// let longest = [2.0, 0.5].map(Length::from).into_iter().max();
/// assert_eq!(longest.map(f64::from), Some(2.0));
/// ```
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Length(OrderedFloat<f64>);

/// A copy of `graph` for `petgraph::algo::steiner_tree` and other algorithms that need `Ord`
/// weights, in O(n + m) time and space. It is a `Graph` whatever `graph` is, as those algorithms want.
///
/// Every node keeps its index, so results can be looked up in `graph`. A hole of a `StableGraph` becomes a
/// node without edges. Edges keep their order, so [`edge_ids`](super::edge_ids) leads back to them. The
/// points are left out, because `steiner_tree` wants node weights that are `Eq` and `Hash`.
///
/// # Errors
/// [`InvalidEdgeWeight`](crate::Error::InvalidEdgeWeight) if a weight is negative, NaN or infinite.
///
/// ```
/// use geospanner::petgraph::algo::steiner_tree;
/// use geospanner::routing::{Length, ordered_weights};
///
/// let graph = geospanner::spanner(&[[0.0], [1.0], [2.5], [7.0]], 1.5)?;
/// let tree = steiner_tree(&ordered_weights(&graph)?, &[0.into(), 2.into()]);
/// assert_eq!(tree.edge_weights().copied().sum::<Length>(), Length::from(2.5));
/// # Ok::<(), geospanner::Error>(())
/// ```
pub fn ordered_weights<G, Ix>(graph: G) -> Result<Graph<(), Length, G::EdgeType, Ix>>
where
    G: GraphView<NodeId = NodeIndex<Ix>, EdgeWeight: Weight>,
    Ix: IndexType,
{
    let Network { nodes, edges, .. } =
        Network::read_in_order(graph, |edge| edge.weight().length())?;
    let mut copy = Graph::with_capacity(graph.node_bound(), edges.len());
    for _ in 0..graph.node_bound() {
        copy.add_node(());
    }
    for edge in edges {
        copy.add_edge(nodes[edge.from as usize], nodes[edge.to as usize], edge.weight.into());
    }
    Ok(copy)
}

impl From<f64> for Length {
    fn from(value: f64) -> Self {
        Length(OrderedFloat(value))
    }
}

impl From<Length> for f64 {
    fn from(length: Length) -> Self {
        length.0.0
    }
}

impl Weight for Length {
    fn length(&self) -> f64 {
        self.0.0
    }
}

impl fmt::Display for Length {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

impl Add for Length {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Length(self.0 + other.0)
    }
}

impl Sub for Length {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        Length(self.0 - other.0)
    }
}

impl Sum for Length {
    fn sum<I: Iterator<Item = Self>>(lengths: I) -> Self {
        lengths.fold(Length::default(), Add::add)
    }
}

impl BoundedMeasure for Length {
    fn min() -> Self {
        f64::MIN.into()
    }

    fn max() -> Self {
        f64::MAX.into()
    }

    fn overflowing_add(self, other: Self) -> (Self, bool) {
        let (sum, overflowed) = BoundedMeasure::overflowing_add(self.length(), other.length());
        (sum.into(), overflowed)
    }

    fn from_f32(value: f32) -> Self {
        f64::from(value).into()
    }

    fn from_f64(value: f64) -> Self {
        value.into()
    }
}
