//! Pruning a caller's graph.

use std::hash::BuildHasher;

use petgraph::EdgeType;
use petgraph::graph::{Graph, IndexType};
use petgraph::graphmap::{GraphMap, NodeTrait};
use petgraph::stable_graph::StableGraph;
use petgraph::visit::EdgeRef;

use super::greedy::GraphGreedy;
use crate::control::{Control, monitor_setter};
use crate::graph::listing::each_edge_in_order;
use crate::graph::network::Network;
use crate::{Error, GraphView, Result, Weight};

/// A copy of `graph` with only the edges of its greedy spanner, in which every shortest path is at
/// most `stretch` times as long as before.
///
/// The edges are taken lightest first, and those of equal weight in the graph's own order. One is kept
/// unless the edges kept so far have a path from its source to its target of at most `stretch` times
/// its weight. The graph may be directed, and needs no positions. Nodes keep their indices, and nodes
/// and edges their values. [`Pruner`] gives the edge ids alone, and takes lengths from a closure.
///
/// # Complexity
/// O(n + m) space. Each node makes O(log m) searches, and each edge at most one, all bounded by
/// `stretch` times an edge's weight.
///
/// # Errors
/// If `stretch` is not a finite number of at least 1, or a weight is negative or not finite.
///
/// ```
/// use geospanner::networks::{assert_subgraph_stretch, prune};
/// use geospanner::petgraph::graph::DiGraph;
///
/// let roads = DiGraph::<(), u32>::from_edges([(0, 1, 3), (1, 2, 4), (0, 2, 5), (2, 0, 5)]);
/// let sparse = prune(&roads, 1.4)?;
/// assert_eq!(sparse.edge_count(), 3);
/// assert_subgraph_stretch(&roads, &sparse, 1.4);
/// # Ok::<(), geospanner::Error>(())
/// ```
pub fn prune<G: KeepEdges<EdgeWeight: Weight>>(graph: G, stretch: f64) -> Result<G::Output> {
    Ok(graph.keep_edges(&Pruner::new(stretch).edges(graph)?))
}

/// The options of [`prune`] and of [`roadmap`](Self::roadmap).
#[derive(Debug, Clone)]
#[must_use]
pub struct Pruner {
    pub(super) stretch: f64,
    pub(super) control: Control,
}

impl Pruner {
    /// Options for a stretch of at least 1. At 1, no distance changes.
    pub fn new(stretch: f64) -> Self {
        Pruner { stretch, control: Control::default() }
    }

    /// The most candidate moves that a [`roadmap`](Self::roadmap) stores, in place of
    /// [`DEFAULT_SIZE_LIMIT`](crate::limits::DEFAULT_SIZE_LIMIT).
    pub fn size_limit(mut self, moves: usize) -> Self {
        self.control.size_limit = moves;
        self
    }

    monitor_setter!(control);

    /// The edges that [`prune`] keeps, in the graph's own order.
    ///
    /// # Errors
    /// Those of [`prune`], and [`Error::Cancelled`].
    pub fn edges<G: GraphView<EdgeWeight: Weight>>(&self, graph: G) -> Result<Vec<G::EdgeId>> {
        self.edges_with(graph, |edge| edge.weight().length())
    }

    /// Like [`edges`](Self::edges), where `cost` gives the length of each edge.
    ///
    /// # Errors
    /// Those of [`edges`](Self::edges).
    ///
    /// ```
    /// use geospanner::networks::{KeepEdges, Pruner};
    /// use geospanner::petgraph::graph::UnGraph;
    ///
    /// let roads = UnGraph::<(), &str>::from_edges([(0, 1, "lane"), (1, 2, "lane"), (0, 2, "ford")]);
    /// let kept = Pruner::new(1.0).edges_with(&roads, |e| if *e.weight() == "ford" { 9.0 } else { 2.0 })?;
    /// assert!(roads.keep_edges(&kept).edge_weights().eq(&["lane", "lane"]));
    /// # Ok::<(), geospanner::Error>(())
    /// ```
    pub fn edges_with<G: GraphView>(
        &self,
        graph: G,
        cost: impl FnMut(G::EdgeRef) -> f64,
    ) -> Result<Vec<G::EdgeId>> {
        self.check()?;
        let Network { nodes, edges, directed } = Network::read_in_order(graph, cost)?;
        let Pruner { stretch, ref control } = *self;
        let greedy = GraphGreedy { nodes: nodes.len(), edges: &edges, directed, stretch, control };
        let mut kept = greedy.run(&mut |_| true)?.into_iter().peekable();
        let all = each_edge_in_order(graph).zip(0..);
        Ok(all
            .filter(|(_, number)| kept.next_if_eq(number).is_some())
            .map(|(edge, _)| edge.id())
            .collect())
    }

    pub(super) fn check(&self) -> Result<()> {
        if self.stretch >= 1.0 && self.stretch.is_finite() {
            return Ok(());
        }
        let expected = "a finite number of at least 1";
        Err(Error::InvalidParameter { name: "the stretch t", value: self.stretch, expected })
    }
}

/// A reference to a graph that can be copied with only some of its edges.
pub trait KeepEdges: GraphView {
    /// The graph itself.
    type Output;

    /// A copy with all nodes at their indices, and with these edges. An unknown edge is passed over.
    fn keep_edges(self, edges: &[Self::EdgeId]) -> Self::Output;
}

macro_rules! keep_edges_by_index {
    ($($(#[$doc:meta])* $graph:ident),*) => {$(
        $(#[$doc])*
        impl<N: Clone, E: Clone, Ty: EdgeType, Ix: IndexType> KeepEdges for &$graph<N, E, Ty, Ix> {
            type Output = $graph<N, E, Ty, Ix>;

            fn keep_edges(self, edges: &[Self::EdgeId]) -> Self::Output {
                let mut kept = edges.to_vec();
                kept.sort_unstable();
                self.filter_map(
                    |_, node| Some(node.clone()),
                    |id, edge| kept.binary_search(&id).is_ok().then(|| edge.clone()),
                )
            }
        }
    )*};
}
keep_edges_by_index!(
    Graph,
    /// The edges keep their indices too.
    StableGraph
);

impl<N: NodeTrait, E: Clone, Ty: EdgeType, S: BuildHasher + Default + Clone> KeepEdges
    for &GraphMap<N, E, Ty, S>
{
    type Output = GraphMap<N, E, Ty, S>;

    fn keep_edges(self, edges: &[(N, N)]) -> Self::Output {
        let mut copy =
            GraphMap::with_capacity_and_hasher(self.node_count(), edges.len(), S::default());
        self.nodes().for_each(|node| _ = copy.add_node(node));
        copy.extend(
            edges.iter().filter_map(|&(a, b)| Some((a, b, self.edge_weight(a, b)?.clone()))),
        );
        copy
    }
}
