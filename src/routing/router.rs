//! The caller's node names in, distances and paths out.

use std::collections::HashMap;
use std::fmt;
use std::hash::Hash;
use std::sync::Arc;

use petgraph::visit::EdgeRef;

use super::hierarchy::ContractionHierarchy;
use super::search::UpwardSearch;
use super::shortcuts::{WeightedArcs, Weights, customize};
use crate::control::Control;
use crate::geometry::Id;
use crate::graph::network::{Network, WeightedEdge};
use crate::{Error, GraphView, Result, Weight};

/// Exact distances and shortest paths in an undirected graph whose node identifiers are `N`.
///
/// It does not borrow the graph. Queries take `&self` and no lock, so threads can share one
/// router, and a clone shares its memory.
///
/// A distance is a sum of the edge weights along a shortest path. The sum is grouped differently
/// from Dijkstra's, so its last bits can differ. A sum beyond `f64::MAX` counts as no path.
///
/// ```
/// use geospanner::petgraph::graph::NodeIndex;
/// use geospanner::routing::Router;
///
/// let points = geospanner::Shape::Uniform.generate::<2>(1000, 1);
/// let graph = geospanner::spanner(&points, 1.5)?;
/// let router = Router::new(&graph)?;
///
/// let (from, to) = (NodeIndex::new(3), NodeIndex::new(700));
/// let route = router.route(from, to)?.expect("a spanner is connected");
/// assert!(route.length <= 1.5 * geospanner::distance(&points[3], &points[700]));
///
/// let rush_hour = router.reweighted_with(&graph, |edge| 2.0 * edge.weight())?;
/// assert_eq!(rush_hour.distance(from, to)?, Some(2.0 * route.length));
/// # Ok::<(), geospanner::Error>(())
/// ```
#[derive(Clone)]
pub struct Router<N> {
    topology: Arc<Topology<N>>,
    weights: Arc<Weights>,
}

/// All that does not depend on the weights.
struct Topology<N> {
    order: Vec<N>,
    ranks: HashMap<N, Id>,
    hierarchy: ContractionHierarchy,
}

/// A shortest path.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Route<N> {
    /// The sum of its edge weights. Of parallel edges the lightest is taken.
    pub length: f64,
    /// Its nodes from start to goal, both included, none twice.
    pub nodes: Vec<N>,
}

/// A query named a node that was not in the router's graph.
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
#[error("node {node:?} is not in the router's graph")]
#[non_exhaustive]
pub struct UnknownNode<N> {
    /// The node.
    pub node: N,
}

impl<N: fmt::Debug> From<UnknownNode<N>> for Error {
    fn from(UnknownNode { node }: UnknownNode<N>) -> Self {
        Error::UnknownNode { node: format!("{node:?}") }
    }
}

impl<N: Copy + Eq + Hash> Router<N> {
    pub(super) fn contract(network: Network<N>, order: Vec<N>, control: &Control) -> Result<Self> {
        check_length("nodes in the order", network.nodes.len(), order.len())?;
        let ranks = HashMap::from_iter(order.iter().copied().zip(0..));
        let edges = ranked_edges(network, &ranks)?;
        let hierarchy = ContractionHierarchy::new(order.len(), &edges, control)?;
        let weights = Arc::new(customize(&hierarchy, &edges, control)?);
        Ok(Router { topology: Arc::new(Topology { order, ranks, hierarchy }), weights })
    }

    /// The length of a shortest path, or `None` if there is no path.
    ///
    /// # Complexity
    /// It reads the arcs of both ends' ancestors: O(n) at worst on a spanner in the plane.
    ///
    /// # Errors
    /// Names the node that was not in the graph.
    pub fn distance(&self, from: N, to: N) -> Result<Option<f64>, UnknownNode<N>> {
        Ok(self.search(from, to)?.map(|search| search.length))
    }

    /// A shortest path, or `None` if there is none. From a node to itself it is that one node.
    ///
    /// # Complexity
    /// That of [`distance`](Self::distance), and a binary search for each edge of the path.
    ///
    /// # Errors
    /// Names the node that was not in the graph.
    pub fn route(&self, from: N, to: N) -> Result<Option<Route<N>>, UnknownNode<N>> {
        Ok(self.search(from, to)?.map(|search| Route {
            length: search.length,
            nodes: search.path().iter().map(|&rank| self.topology.order[rank as usize]).collect(),
        }))
    }

    fn search(&self, from: N, to: N) -> Result<Option<UpwardSearch<'_>>, UnknownNode<N>> {
        let rank = |node| self.topology.ranks.get(&node).copied().ok_or(UnknownNode { node });
        let Weights { lengths, middles } = &*self.weights;
        let shortcuts = WeightedArcs { hierarchy: &self.topology.hierarchy, lengths, middles };
        Ok(UpwardSearch::run(shortcuts, [rank(from)?, rank(to)?]))
    }

    /// A router for the same graph with its present edge weights, in a fraction of the time that
    /// a new one takes. The two share the order and the arcs, and this one still answers as before.
    ///
    /// `graph` must have the same nodes. It may lack edges, which closes them, and a later call
    /// may bring them back.
    ///
    /// # Errors
    /// - [`LengthMismatch`](Error::LengthMismatch) if the nodes differ.
    /// - [`Unsupported`](Error::Unsupported) for a directed graph.
    /// - [`NewEdge`](Error::NewEdge) for an edge between nodes that the first graph did not join.
    /// - [`InvalidEdgeWeight`](Error::InvalidEdgeWeight) for a negative, NaN or infinite weight.
    pub fn reweighted<G: GraphView<NodeId = N>>(&self, graph: G) -> Result<Self>
    where
        G::EdgeWeight: Weight,
    {
        self.reweighted_with(graph, |edge| edge.weight().length())
    }

    /// Like [`reweighted`](Self::reweighted), where `cost` gives the length of each edge.
    pub fn reweighted_with<G: GraphView<NodeId = N>>(
        &self,
        graph: G,
        cost: impl FnMut(G::EdgeRef) -> f64,
    ) -> Result<Self> {
        let network = read_undirected(graph, cost)?;
        check_length("nodes", self.topology.order.len(), network.nodes.len())?;
        let edges = ranked_edges(network, &self.topology.ranks)?;
        let index = |rank: usize| graph.to_index(self.topology.order[rank]);
        match customize(&self.topology.hierarchy, &edges, &Control::default()) {
            Err(Error::NewEdge { from, to }) => {
                Err(Error::NewEdge { from: index(from), to: index(to) })
            }
            weights => {
                Ok(Router { topology: Arc::clone(&self.topology), weights: Arc::new(weights?) })
            }
        }
    }
}

impl<N> Router<N> {
    /// The nodes, first eliminated first.
    /// [`RouterBuilder::build_in_order`](super::RouterBuilder::build_in_order) takes such a list.
    pub fn order(&self) -> &[N] {
        &self.topology.order
    }

    /// The pairs of nodes that are joined by an edge or a shortcut. This is the order's fill: the
    /// entries below the diagonal of a Cholesky factor.
    pub fn arc_count(&self) -> usize {
        self.topology.hierarchy.arc_count()
    }

    /// About how many bytes it holds, with those that it shares.
    pub fn memory(&self) -> usize {
        let Topology { order, ranks, hierarchy } = &*self.topology;
        let names = size_of_val(&order[..]) + ranks.capacity() * (size_of::<(N, Id)>() + 1);
        names + hierarchy.bytes() + self.arc_count() * (size_of::<f64>() + size_of::<Id>())
    }
}

impl<N> fmt::Debug for Router<N> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut router = f.debug_struct("Router");
        router.field("nodes", &self.order().len()).field("arcs", &self.arc_count());
        router.finish_non_exhaustive()
    }
}

pub(super) fn read_undirected<G: GraphView>(
    graph: G,
    cost: impl FnMut(G::EdgeRef) -> f64,
) -> Result<Network<G::NodeId>> {
    if graph.is_directed() {
        return Err(Error::Unsupported {
            what: "routing in a directed graph",
            reason: "the router travels every edge both ways; give it an undirected graph",
        });
    }
    Network::read(graph, cost)
}

/// The edges between the ranks of their ends, without loops.
fn ranked_edges<N: Eq + Hash>(
    network: Network<N>,
    ranks: &HashMap<N, Id>,
) -> Result<Vec<WeightedEdge>> {
    let Network { nodes, mut edges, .. } = network;
    let known = Vec::from_iter(nodes.iter().filter_map(|node| ranks.get(node).copied()));
    check_length("of the graph's nodes in the router's order", nodes.len(), known.len())?;
    edges.retain(|edge| edge.from != edge.to);
    for edge in &mut edges {
        (edge.from, edge.to) = (known[edge.from as usize], known[edge.to as usize]);
    }
    Ok(edges)
}

fn check_length(what: &'static str, expected: usize, found: usize) -> Result<()> {
    if found == expected { Ok(()) } else { Err(Error::LengthMismatch { what, expected, found }) }
}
