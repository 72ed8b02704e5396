//! Each edge once and the right way round, however a graph or an adaptor lists its edges.
//!
//! petgraph has two lists, `edge_references` and `edges(node)`, and no trait says how they agree.

use petgraph::visit::{EdgeRef, GraphProp, IntoEdges, IntoNodeIdentifiers, NodeIndexable};

/// A graph that can be measured: a reference to petgraph's `Graph`, `StableGraph`, `GraphMap`,
/// `MatrixGraph` or `Csr`, directed or not, or an adaptor of one. It is implemented for every type
/// with these visit traits.
pub trait GraphView: IntoEdges + IntoNodeIdentifiers + NodeIndexable + GraphProp {}

impl<G: IntoEdges + IntoNodeIdentifiers + NodeIndexable + GraphProp> GraphView for G {}

/// How the two lists of a graph agree.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum EdgeListing {
    /// `edge_references` has each edge once, and `edges(node)` has those that leave the node.
    Plain,
    /// `edge_references` has each edge but a loop twice, once from each end and under two ids. An
    /// undirected `Csr` does that.
    Doubled,
    /// Only `edge_references` is right. A `MatrixGraph` turns its incoming edges round, which shows
    /// under `Reversed` and `UndirectedAdaptor`, and the latter repeats edges that had no direction.
    WrongAtNodes,
}

impl EdgeListing {
    /// Each of these habits belongs to a type, so one edge that is not a loop shows it.
    pub fn of<G: GraphView>(graph: G) -> Self {
        let Some(probe) = graph.edge_references().find(|edge| edge.source() != edge.target())
        else {
            return EdgeListing::Plain;
        };
        let ends = [probe.source(), probe.target()];
        if ends.into_iter().any(|node| graph.edges(node).any(|edge| edge.source() != node)) {
            return EdgeListing::WrongAtNodes;
        }
        if graph.is_directed() {
            return EdgeListing::Plain;
        }
        let joins_ends = |edge: &G::EdgeRef| joins(edge, ends);
        let in_graph = graph.edge_references().filter(joins_ends).count();
        let at_node = graph.edges(ends[0]).filter(joins_ends).count();
        if in_graph == at_node {
            EdgeListing::Plain
        } else if in_graph == 2 * at_node {
            EdgeListing::Doubled
        } else {
            EdgeListing::WrongAtNodes
        }
    }
}

/// Whether an edge runs between two nodes, in either direction.
pub(crate) fn joins<E: EdgeRef<NodeId: Copy + PartialEq>>(
    edge: &E,
    [a, b]: [E::NodeId; 2],
) -> bool {
    let ends = [edge.source(), edge.target()];
    ends == [a, b] || ends == [b, a]
}

/// Every edge once, in the order of `edge_references`.
pub(crate) fn each_edge_in_order<G: GraphView>(graph: G) -> impl Iterator<Item = G::EdgeRef> {
    let is_doubled = EdgeListing::of(graph) == EdgeListing::Doubled;
    graph.edge_references().filter(move |edge| {
        !is_doubled || graph.to_index(edge.source()) <= graph.to_index(edge.target())
    })
}

/// The order in which [`visit_edges`] goes.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum EdgeOrder {
    /// Every edge once, and node by node where the graph can list them so.
    ByNode,
    /// That of [`each_edge_in_order`].
    OnceInOrder,
    /// Each of the `edge_references`, even an edge that is listed twice. Their places are the numbers by
    /// which routers name edges.
    AsListed,
}

/// It is compiled for every type of graph and closure, and plain loops make a fraction of the code that
/// adaptors do.
pub(crate) fn visit_edges<G: GraphView>(
    graph: G,
    order: EdgeOrder,
    mut visit: impl FnMut(G::EdgeRef),
) {
    let listing =
        if order == EdgeOrder::AsListed { EdgeListing::Plain } else { EdgeListing::of(graph) };
    if order != EdgeOrder::ByNode || listing == EdgeListing::WrongAtNodes {
        let is_doubled = listing == EdgeListing::Doubled;
        for edge in graph.edge_references() {
            if !is_doubled || graph.to_index(edge.source()) <= graph.to_index(edge.target()) {
                visit(edge);
            }
        }
        return;
    }
    for node in graph.node_identifiers() {
        let mut first_loop = None;
        let mut loops_repeat = false;
        for edge in graph.edges(node) {
            // An undirected edge is listed at both of its ends, and `UndirectedAdaptor` lists all the loops
            // of a node a second time.
            let is_new = if edge.target() == node && !graph.is_directed() {
                loops_repeat |= first_loop == Some(edge.id());
                first_loop.get_or_insert(edge.id());
                !loops_repeat
            } else {
                graph.is_directed() || graph.to_index(node) < graph.to_index(edge.target())
            };
            if is_new {
                visit(edge);
            }
        }
    }
}
