//! Changing edges by petgraph's own ids.

use std::collections::HashMap;
use std::fmt::Debug;
use std::hash::Hash;

use petgraph::visit::EdgeRef;

use super::router::Router;
use crate::graph::listing::joins;
use crate::{Error, GraphView, Result};

impl<N: Copy + Eq + Hash> Router<N> {
    /// Closes an edge of `graph`, until it is [reopened](Self::reopen_edge) or given a length.
    ///
    /// `graph` only tells which edge has that id. It must have the edges that the router was last
    /// given, so leave a closed edge in it. Its weights are not read.
    ///
    /// # Complexity
    /// One pass over the edges of `graph`, and the time of [`update`](Self::update).
    /// [`update_edges`](Self::update_edges) makes many changes in one call.
    ///
    /// # Errors
    /// [`UnknownEdgeId`](Error::UnknownEdgeId), or [`ChangedGraph`](Error::ChangedGraph) if edges were
    /// added or removed. Nothing is changed then.
    ///
    /// ```
    /// use geospanner::petgraph::stable_graph::StableDiGraph;
    ///
    /// let mut streets = StableDiGraph::<[f64; 2], f64>::new();
    /// let [home, work] = [[0.0, 0.0], [1.0, 0.0]].map(|point| streets.add_node(point));
    /// let [ford, bridge, _ferry] = [1.0, 2.0, 5.0].map(|length| streets.add_edge(home, work, length));
    /// streets.remove_edge(ford);
    ///
    /// let mut router = geospanner::routing::Router::new(&streets)?;
    /// router.close_edge(&streets, bridge)?;
    /// assert_eq!(router.distance(home, work)?, Some(5.0));
    /// router.reopen_edge(&streets, bridge)?;
    /// assert_eq!(router.distance(home, work)?, Some(2.0));
    /// # Ok::<(), geospanner::Error>(())
    /// ```
    pub fn close_edge<G>(&mut self, graph: G, edge: G::EdgeId) -> Result<()>
    where
        G: GraphView<NodeId = N, EdgeId: Debug>,
    {
        self.check_edges(graph)?;
        self.update([(number_of(graph, edge)?, None)])
    }

    /// Gives a closed edge the length that it had when it was closed, and leaves an open one as it is.
    /// After [`load`](Self::load) that is its length in the graph that was loaded with.
    ///
    /// # Errors
    /// Those of [`close_edge`](Self::close_edge).
    pub fn reopen_edge<G>(&mut self, graph: G, edge: G::EdgeId) -> Result<()>
    where
        G: GraphView<NodeId = N, EdgeId: Debug>,
    {
        self.check_edges(graph)?;
        let number = number_of(graph, edge)?;
        let change = self.closed.get(&number).map(|&length| (number, Some(length)));
        self.update(change)
    }

    /// Gives an edge a new length, which opens it if it was closed.
    ///
    /// # Errors
    /// Those of [`close_edge`](Self::close_edge), and [`InvalidParameter`](Error::InvalidParameter) for
    /// a negative, NaN or infinite length.
    pub fn set_edge_length<G>(&mut self, graph: G, edge: G::EdgeId, length: f64) -> Result<()>
    where
        G: GraphView<NodeId = N, EdgeId: Debug>,
    {
        self.check_edges(graph)?;
        self.update([(number_of(graph, edge)?, Some(length))])
    }

    /// Like [`update`](Self::update), with each edge named by its id in `graph`.
    ///
    /// # Errors
    /// Those of [`set_edge_length`](Self::set_edge_length). Nothing is changed then.
    pub fn update_edges<G>(
        &mut self,
        graph: G,
        changes: impl IntoIterator<Item = (G::EdgeId, Option<f64>)>,
    ) -> Result<()>
    where
        G: GraphView<NodeId = N, EdgeId: Debug + Eq + Hash>,
    {
        self.check_edges(graph)?;
        let numbers: HashMap<G::EdgeId, usize> =
            graph.edge_references().map(|edge| edge.id()).zip(0..).collect();
        let numbered = changes.into_iter().map(|(edge, length)| match numbers.get(&edge) {
            Some(&number) => Ok((number, length)),
            None => Ok((number_of(graph, edge)?, length)),
        });
        self.update(numbered.collect::<Result<Vec<_>>>()?)
    }

    /// An id leads to a number by its place in the graph's list, so that list must be the router's.
    fn check_edges<G: GraphView<NodeId = N>>(&self, graph: G) -> Result<()> {
        let known = self.graph.table.ends.iter().map(|ends| ends.map(|rank| self.node(rank)));
        let given = graph.edge_references().map(|edge| [edge.source(), edge.target()]);
        if given.eq(known) { Ok(()) } else { Err(Error::ChangedGraph) }
    }
}

/// The place of an edge among the graph's `edge_references`.
fn number_of<G: GraphView<EdgeId: Debug>>(graph: G, id: G::EdgeId) -> Result<usize> {
    let listed = graph.edge_references().position(|edge| edge.id() == id);
    let number = listed.or_else(|| number_from_other_end(graph, id));
    number.ok_or_else(|| Error::UnknownEdgeId { edge: format!("{id:?}") })
}

/// The id of an edge in an undirected `GraphMap` or `MatrixGraph` is its two ends, in either order, and
/// only one order is listed. Such graphs have no parallel edges, so the ends tell which edge is meant.
fn number_from_other_end<G: GraphView>(graph: G, id: G::EdgeId) -> Option<usize> {
    if graph.is_directed() {
        return None;
    }
    let mut from_each_end = graph.node_identifiers().flat_map(|node| graph.edges(node));
    let meant = from_each_end.find(|edge| edge.id() == id)?;
    graph.edge_references().position(|edge| joins(&edge, [meant.source(), meant.target()]))
}
