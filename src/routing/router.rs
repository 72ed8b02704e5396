//! The caller's node names in, distances and paths out.

use std::collections::{BTreeMap, HashMap};
use std::fmt;
use std::hash::Hash;
use std::sync::Arc;

use petgraph::visit::EdgeRef;

use super::prepared::PreparedGraph;
use super::search::{RankedPath, Terminal};
use super::twins::Twins;
use crate::control::Control;
use crate::geometry::Id;
use crate::graph::listing::EdgeListing;
use crate::graph::network::Network;
use crate::{Error, GraphView, Result, Surface, Weight};

/// Exact distances and shortest paths in a graph, directed or not, whose node identifiers are `N`.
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
/// let rush_hour = router.reweighted(&graph.map(|_, point| *point, |_, length| 2.0 * length))?;
/// assert_eq!(rush_hour.distance(from, to)?, Some(2.0 * route.length));
/// # Ok::<(), geospanner::Error>(())
/// ```
#[derive(Clone)]
pub struct Router<N> {
    pub(super) names: Arc<NodeNames<N>>,
    pub(super) graph: PreparedGraph,
    pub(super) origin: Origin,
    /// The length that each closed edge had last, by its number.
    pub(super) closed: BTreeMap<usize, f64>,
    /// Without them, all edges between the same two nodes are one street.
    pub(crate) twins: Option<Arc<Twins>>,
}

/// What a router remembers of its graph, besides the edges.
#[derive(Clone, Copy)]
pub(super) struct Origin {
    pub listing: EdgeListing,
    /// Where its nodes lie. It counts as flat if they came without positions.
    pub surface: Surface,
}

impl Origin {
    pub fn new(graph: impl GraphView, surface: Surface) -> Self {
        Origin { listing: EdgeListing::of(graph), surface }
    }
}

pub(super) struct NodeNames<N> {
    order: Vec<N>,
    by_rank: Vec<N>,
    ranks: HashMap<N, Id>,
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

/// A shortest path with its edges.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct EdgeRoute<N> {
    /// What it costs.
    pub length: f64,
    /// Its nodes in order, none twice.
    pub nodes: Vec<N>,
    /// The [numbers](edge_ids) of its edges, in order. In a `Graph` each is the index of the edge. Of
    /// parallel edges the lightest is taken, and of those the first.
    pub edges: Vec<usize>,
}

/// The id of each edge by its number, which is its place among the graph's `edge_references`.
///
/// Routes, updates and places name edges by number, in the graph that the router was last given. In a
/// `Graph` the number is the index. In a `StableGraph` with holes it is not, so change an edge by its
/// id, with [`Router::close_edge`] and the like. An undirected `Csr` lists an edge from both ends, and
/// either number names it.
pub fn edge_ids<G: GraphView>(graph: G) -> Vec<G::EdgeId> {
    graph.edge_references().map(|edge| edge.id()).collect()
}

impl<N: Copy + Eq + Hash> Router<N> {
    /// `places` has the number in `network` of each node, first eliminated first. `more` joins further
    /// nodes by their numbers, so that edges can come back there.
    pub(super) fn contract(
        network: Network<N>,
        origin: Origin,
        places: &[Id],
        more: &[[Id; 2]],
        control: &Control,
    ) -> Result<Self> {
        let Network { nodes, edges, directed } = network;
        let graph = PreparedGraph::contract(&edges, directed, places, more, control)?;
        let order: Vec<_> = places.iter().map(|&number| nodes[number as usize]).collect();
        let mut by_rank = order.clone();
        let ranks = &graph.table.ranks;
        nodes.iter().zip(ranks).for_each(|(&node, &rank)| by_rank[rank as usize] = node);
        let ranks = nodes.into_iter().zip(ranks.iter().copied()).collect();
        Ok(Router {
            names: Arc::new(NodeNames { order, by_rank, ranks }),
            graph,
            origin,
            closed: BTreeMap::new(),
            twins: None,
        })
    }

    /// The rank of a node, if it is in the graph.
    pub(super) fn find(&self, node: N) -> Option<Id> {
        self.names.ranks.get(&node).copied()
    }

    pub(super) fn node(&self, rank: Id) -> N {
        self.names.by_rank[rank as usize]
    }

    pub(super) fn named(&self, RankedPath { length, nodes, edges }: RankedPath) -> EdgeRoute<N> {
        EdgeRoute { length, nodes: nodes.into_iter().map(|rank| self.node(rank)).collect(), edges }
    }

    /// Changes the weights of some edges, each by its [number](edge_ids). `None` closes an edge, and a
    /// later weight opens it again. [`update_edges`](Self::update_edges) takes petgraph's ids.
    ///
    /// # Complexity
    /// Only the arcs that a change affects are weighed again. The first update of a router that shares
    /// its weights with a clone copies them.
    ///
    /// # Errors
    /// [`UnknownEdge`](Error::UnknownEdge), or [`InvalidParameter`](Error::InvalidParameter) for a
    /// negative, NaN or infinite weight. Nothing is changed then.
    ///
    /// ```
    /// use geospanner::petgraph::graph::DiGraph;
    ///
    /// let streets = DiGraph::<[f64; 2], f64>::from_edges([(0, 1, 2.0), (0, 1, 5.0)]);
    /// let mut router = geospanner::routing::Router::new(&streets)?;
    /// router.update([(0, None)])?;
    /// assert_eq!(router.edge_route(0.into(), 1.into())?.unwrap().edges, [1]);
    /// # Ok::<(), geospanner::Error>(())
    /// ```
    pub fn update(
        &mut self,
        changes: impl IntoIterator<Item = (usize, Option<f64>)>,
    ) -> Result<()> {
        let count = self.graph.table.ends.len();
        let checked = changes.into_iter().map(|(edge, weight)| match weight {
            _ if edge >= count => Err(Error::UnknownEdge { edge }),
            Some(value) if !(value >= 0.0 && value.is_finite()) => Err(Error::InvalidParameter {
                name: "a new weight",
                value,
                expected: "finite and not negative",
            }),
            _ => Ok((edge, weight.map_or(f64::INFINITY, |value| value + 0.0))),
        });
        let mut changes = checked.collect::<Result<Vec<_>>>()?;
        if self.origin.listing == EdgeListing::Doubled {
            let both_listings = |(edge, weight)| {
                std::iter::once(edge).chain(self.graph.table.twin(edge)).map(move |it| (it, weight))
            };
            changes = changes.into_iter().flat_map(both_listings).collect();
        }
        self.remember_closed(&changes);
        self.graph.update(&changes)
    }

    /// Keeps the last length of each edge that `changes` are about to leave closed.
    fn remember_closed(&mut self, changes: &[(usize, f64)]) {
        // One list may give an edge a length and then close it.
        let mut given = HashMap::new();
        for &(edge, weight) in changes {
            if weight.is_finite() {
                given.insert(edge, weight);
                self.closed.remove(&edge);
            } else {
                let last = given.get(&edge).copied().unwrap_or(self.graph.weights.edges[edge]);
                self.closed.entry(edge).or_insert(last);
            }
        }
    }

    /// A router for the same graph with its present edge weights, in a fraction of the time that
    /// a new one takes. The two share the order and the arcs, and this one still answers as before.
    ///
    /// `graph` must have the same nodes. It may lack edges, which closes them, and a later call
    /// may bring them back. [`RouterBuilder::reweight`](super::RouterBuilder::reweight) takes the weights from
    /// a closure.
    ///
    /// # Errors
    /// - [`LengthMismatch`](Error::LengthMismatch) if the nodes differ.
    /// - [`NewEdge`](Error::NewEdge) for an edge between nodes that the first graph did not join.
    /// - [`InvalidEdgeWeight`](Error::InvalidEdgeWeight) for a negative, NaN or infinite weight.
    pub fn reweighted<G: GraphView<NodeId = N>>(&self, graph: G) -> Result<Self>
    where
        G::EdgeWeight: Weight,
    {
        self.reweigh(graph, |edge| edge.weight().length(), &Control::default())
    }

    pub(super) fn reweigh<G: GraphView<NodeId = N>>(
        &self,
        graph: G,
        cost: impl FnMut(G::EdgeRef) -> f64,
        control: &Control,
    ) -> Result<Self> {
        let Network { nodes, edges, directed } = Network::read_as_listed(graph, cost)?;
        let known = &self.graph.table.ranks;
        check_length("nodes", known.len(), nodes.len())?;
        // Most graphs list their nodes as before, which spares looking them up.
        let rank = |(&node, &rank): (&N, &Id)| {
            if self.node(rank) == node { Some(rank) } else { self.find(node) }
        };
        let ranks: Vec<_> = nodes.iter().zip(known).filter_map(rank).collect();
        check_length("of the graph's nodes in the router's order", nodes.len(), ranks.len())?;
        let table = self.graph.table_of(&edges, directed, ranks).map_err(|ends| {
            let [mut from, mut to] = ends.map(|rank| graph.to_index(self.node(rank)));
            if !directed && from > to {
                (from, to) = (to, from);
            }
            Error::NewEdge { from, to }
        })?;
        let weights = edges.iter().map(|edge| edge.weight).collect();
        Ok(Router {
            names: Arc::clone(&self.names),
            graph: PreparedGraph::new(Arc::clone(&self.graph.tree), table, weights, control)?,
            origin: Origin::new(graph, self.origin.surface),
            closed: BTreeMap::new(),
            twins: None,
        })
    }
}

impl<N: Copy + Eq + Hash + fmt::Debug> Router<N> {
    pub(super) fn rank(&self, node: N) -> Result<Id> {
        self.find(node).ok_or_else(|| Error::UnknownNode { node: format!("{node:?}") })
    }

    pub(super) fn ranks(&self, nodes: &[N]) -> Result<Vec<Id>> {
        nodes.iter().map(|&node| self.rank(node)).collect()
    }

    /// The length of a shortest path, or `None` if there is no path.
    ///
    /// # Complexity
    /// It reads the arcs of both ends' ancestors: O(n) at worst on a spanner in the plane.
    ///
    /// # Errors
    /// Names the node that was not in the graph.
    pub fn distance(&self, from: N, to: N) -> Result<Option<f64>> {
        let [from, to] = [self.rank(from)?, self.rank(to)?].map(Terminal::at);
        Ok(self.graph.distance([&[from], &[to]]))
    }

    /// A shortest path, or `None` if there is none. From a node to itself it is that one node.
    ///
    /// # Complexity
    /// That of [`distance`](Self::distance), and constant time for each edge of the path.
    ///
    /// # Errors
    /// Names the node that was not in the graph.
    pub fn route(&self, from: N, to: N) -> Result<Option<Route<N>>> {
        Ok(self
            .edge_route(from, to)?
            .map(|EdgeRoute { length, nodes, .. }| Route { length, nodes }))
    }

    /// Like [`route`](Self::route), with the edges too.
    ///
    /// # Errors
    /// Names the node that was not in the graph.
    pub fn edge_route(&self, from: N, to: N) -> Result<Option<EdgeRoute<N>>> {
        let [from, to] = [self.rank(from)?, self.rank(to)?].map(Terminal::at);
        Ok(self.graph.path([&[from], &[to]]).map(|path| self.named(path)))
    }
}

impl<N> Router<N> {
    /// The nodes, first eliminated first.
    /// [`RouterBuilder::build_in_order`](super::RouterBuilder::build_in_order) takes such a list.
    pub fn order(&self) -> &[N] {
        &self.names.order
    }

    /// The pairs of nodes that are joined by an edge or a shortcut. This is the order's fill: the
    /// entries below the diagonal of a Cholesky factor.
    pub fn arc_count(&self) -> usize {
        self.graph.tree.arc_count()
    }

    /// About how many bytes it holds, with those that it shares.
    pub fn memory(&self) -> usize {
        let NodeNames { order, ranks, .. } = &*self.names;
        2 * size_of_val(&order[..])
            + ranks.capacity() * (size_of::<(N, Id)>() + 1)
            + self.graph.bytes()
    }
}

impl<N> fmt::Debug for Router<N> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut router = f.debug_struct("Router");
        router.field("nodes", &self.order().len()).field("arcs", &self.arc_count());
        router.finish_non_exhaustive()
    }
}

pub(crate) fn check_length(what: &'static str, expected: usize, found: usize) -> Result<()> {
    if found == expected { Ok(()) } else { Err(Error::LengthMismatch { what, expected, found }) }
}
