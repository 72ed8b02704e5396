//! The options of a router.

use std::collections::HashMap;
use std::hash::Hash;

use petgraph::visit::{EdgeRef, IntoNodeReferences};

use super::router::{Origin, Router, check_length};
use crate::control::{Control, monitor_setter};
use crate::geometry::{Cloud, Id};
use crate::graph::network::{self, Network};
use crate::separator::Cutter;
use crate::{GraphView, Point, Result, Surface, Weight};

/// [`Router::new`] with options.
///
/// ```
/// use geospanner::petgraph::graphmap::UnGraphMap;
/// use geospanner::routing::RouterBuilder;
///
/// let roads = UnGraphMap::<i32, _>::from_edges([(1, 2, "lane"), (2, 3, "lane"), (1, 3, "ford")]);
/// let router = RouterBuilder::new().size_limit(1000).build_with(
///     &roads,
///     |town| [f64::from(town)],
///     |(_, _, &kind)| if kind == "ford" { 9.0 } else { 2.0 },
/// )?;
/// assert_eq!(router.route(1, 3)?.unwrap().nodes, [1, 2, 3]);
/// # Ok::<(), geospanner::Error>(())
/// ```
#[derive(Debug, Clone, Default)]
#[must_use]
pub struct RouterBuilder {
    cutter: Cutter,
    pub(crate) control: Control,
}

impl RouterBuilder {
    /// The default [`Cutter`] and size limit.
    pub fn new() -> Self {
        Self::default()
    }

    /// The options of the dissection. Fewer centres prepare sooner, and make a larger router.
    pub fn cutter(self, cutter: Cutter) -> Self {
        RouterBuilder { cutter, ..self }
    }

    /// The most [arcs](Router::arc_count), by default
    /// [`DEFAULT_SIZE_LIMIT`](crate::limits::DEFAULT_SIZE_LIMIT). Each takes 29 bytes, or 45 if
    /// the graph is directed. A graph without small separators can need n²/2, and is refused before
    /// any is stored.
    pub fn size_limit(mut self, arcs: usize) -> Self {
        self.control.size_limit = arcs;
        self
    }

    monitor_setter!(
        /// It hears of the dissection too, in place of any monitor that the cutter has.
        control
    );

    /// Prepares a graph whose node weights are its points and whose edge weights are lengths.
    ///
    /// # Errors
    /// Those of [`Router::new`], and names the cutter's option that is out of range.
    pub fn build<G, const D: usize>(&self, graph: G) -> Result<Router<G::NodeId>>
    where
        G: GraphView + IntoNodeReferences,
        G::NodeId: Eq + Hash,
        G::NodeWeight: Point<D>,
        G::EdgeWeight: Weight,
    {
        self.build_at(graph, network::stored_positions(graph)?, |edge| edge.weight().length())
    }

    /// Like [`build`](Self::build), where `position` gives the point of each node and `cost` the
    /// length of each edge.
    pub fn build_with<G: GraphView, P: Point<D>, const D: usize>(
        &self,
        graph: G,
        position: impl FnMut(G::NodeId) -> P,
        cost: impl FnMut(G::EdgeRef) -> f64,
    ) -> Result<Router<G::NodeId>>
    where
        G::NodeId: Eq + Hash,
    {
        self.build_at(graph, network::positions(graph, position)?, cost)
    }

    fn build_at<G: GraphView<NodeId: Eq + Hash>, const D: usize>(
        &self,
        graph: G,
        cloud: Cloud<D>,
        cost: impl FnMut(G::EdgeRef) -> f64,
    ) -> Result<Router<G::NodeId>> {
        let network = Network::read_as_listed(graph, cost)?;
        let origin = Origin::new(graph, cloud.surface);
        self.contract(
            network,
            origin,
            self.monitored_cutter().dissect_at(graph, cloud.into())?.order(),
        )
    }

    /// Like [`build_with`](Self::build_with), along an `order` that was saved or came from another
    /// program, first eliminated first. Any order gives exact answers, and a poor one many arcs.
    ///
    /// # Errors
    /// Those of [`Router::new`], and [`LengthMismatch`](crate::Error::LengthMismatch) unless
    /// `order` lists each node once.
    ///
    /// ```
    /// use geospanner::routing::{Router, RouterBuilder};
    ///
    /// let points = geospanner::Shape::Uniform.generate::<2>(300, 1);
    /// let mut graph = geospanner::spanner(&points, 1.5)?;
    /// let old = Router::new(&graph)?;
    ///
    /// let tunnel = (0.into(), 299.into());
    /// graph.add_edge(tunnel.0, tunnel.1, 0.0);
    /// let new = RouterBuilder::new().build_in_order(&graph, old.order(), |edge| *edge.weight())?;
    /// assert_eq!(new.distance(tunnel.0, tunnel.1)?, Some(0.0));
    /// # Ok::<(), geospanner::Error>(())
    /// ```
    pub fn build_in_order<G: GraphView>(
        &self,
        graph: G,
        order: &[G::NodeId],
        cost: impl FnMut(G::EdgeRef) -> f64,
    ) -> Result<Router<G::NodeId>>
    where
        G::NodeId: Eq + Hash,
    {
        self.contract(
            Network::read_as_listed(graph, cost)?,
            Origin::new(graph, Surface::Flat),
            order,
        )
    }

    /// Like [`Router::reweighted`], with this monitor, where `cost` gives the length of each edge.
    ///
    /// # Errors
    /// Those of [`Router::reweighted`], and [`Cancelled`](crate::Error::Cancelled).
    pub fn reweight<G: GraphView<NodeId: Eq + Hash>>(
        &self,
        router: &Router<G::NodeId>,
        graph: G,
        cost: impl FnMut(G::EdgeRef) -> f64,
    ) -> Result<Router<G::NodeId>> {
        router.reweigh(graph, cost, &self.control)
    }

    fn contract<N: Copy + Eq + Hash>(
        &self,
        network: Network<N>,
        origin: Origin,
        order: &[N],
    ) -> Result<Router<N>> {
        check_length("nodes in the order", network.nodes.len(), order.len())?;
        let mut numbers: HashMap<N, Id> = network.nodes.iter().copied().zip(0..).collect();
        let places: Vec<_> = order.iter().filter_map(|node| numbers.remove(node)).collect();
        check_length("of the graph's nodes in the router's order", order.len(), places.len())?;
        Router::contract(network, origin, &places, &[], &self.control)
    }

    fn monitored_cutter(&self) -> Cutter {
        let mut cutter = self.cutter.clone();
        cutter.control.monitor = self.control.monitor.clone().or(cutter.control.monitor);
        cutter
    }
}

impl<N: Copy + Eq + Hash> Router<N> {
    /// Prepares a graph whose node weights are its points and whose edge weights are lengths.
    /// [`RouterBuilder`] has the options, and takes positions and lengths from closures.
    ///
    /// Positions only guide the order: the answers are exact for any weights.
    ///
    /// # Complexity
    /// On a spanner in the plane it takes O(n log n) space and O(n^1.5) time.
    ///
    /// # Errors
    /// - [`InvalidEdgeWeight`](crate::Error::InvalidEdgeWeight) for a negative, NaN or infinite weight.
    /// - [`SizeLimit`](crate::Error::SizeLimit) past the [size limit](RouterBuilder::size_limit).
    /// - Names the node whose position is outside the [`limits`](crate::limits).
    pub fn new<G, const D: usize>(graph: G) -> Result<Self>
    where
        G: GraphView<NodeId = N> + IntoNodeReferences,
        G::NodeWeight: Point<D>,
        G::EdgeWeight: Weight,
    {
        RouterBuilder::new().build(graph)
    }
}
