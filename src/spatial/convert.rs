//! To and from petgraph.

use petgraph::graph::NodeIndex;
use petgraph::visit::{EdgeRef, IntoNodeReferences};
use petgraph::{EdgeType, Graph};

use super::graph::SpatialGraph;
use crate::graph::network::{self, Network};
use crate::io::Geometry;
use crate::{Error, GraphView, LatLon, Point, Result, Surface, Weight};

impl SpatialGraph {
    /// A copy of a graph whose node weights are its points and whose edge weights are lengths. Nodes and
    /// edges keep their order. A place on the globe is copied by way of its position, which can change the
    /// last digits of its degrees.
    ///
    /// # Errors
    /// A position is beyond the [`limits`](crate::limits), or a weight is negative or not finite.
    ///
    /// ```
    /// use geospanner::SpatialGraph;
    /// use geospanner::petgraph::graph::UnGraph;
    ///
    /// let graph = geospanner::spanner(&[[0.0, 0.0], [3.0, 4.0]], 1.5)?;
    /// let spatial = SpatialGraph::from_petgraph(&graph)?;
    /// let points = spatial.geometry().flat::<2>().unwrap();
    /// let back: UnGraph<[f64; 2], f64> = spatial.to_petgraph(|node| points[node.index()])?;
    /// assert!(back.node_weights().eq(graph.node_weights()) && back.edge_weights().eq([&5.0]));
    /// # Ok::<(), geospanner::Error>(())
    /// ```
    pub fn from_petgraph<G, const D: usize>(graph: G) -> Result<Self>
    where
        G: GraphView<NodeWeight: Point<D>, EdgeWeight: Weight> + IntoNodeReferences,
    {
        let cloud = network::stored_positions(graph)?;
        let points = if cloud.surface == Surface::Globe {
            let place = |it: &[f64; D]| LatLon::of_position(std::array::from_fn(|axis| it[axis]));
            SpatialGraph::new(Geometry::Globe(cloud.points.iter().map(place).collect()))?
        } else {
            SpatialGraph::new(&cloud.points[..])?
        };
        let network = Network::read_in_order(graph, |edge| edge.weight().length())?;
        let edges =
            network.edges.iter().map(|it| (it.from as usize, it.to as usize, Some(it.weight)));
        if network.directed { points.with_arcs(edges) } else { points.with_edges(edges) }
    }

    /// A copy in which every node and edge keeps its index, where `weight` gives what each node holds. If only
    /// the copy is directed, the way back along each edge follows them all. If only this graph is directed, the
    /// directions are lost.
    ///
    /// # Errors
    /// There are too many arcs.
    pub fn to_petgraph<N, Ty: EdgeType>(
        &self,
        weight: impl FnMut(NodeIndex) -> N,
    ) -> Result<Graph<N, f64, Ty>> {
        let adds_ways_back = Ty::is_directed() && !self.is_directed();
        let count = self.edge_count() * if adds_ways_back { 2 } else { 1 };
        Error::check_count("edges", count, crate::limits::MAX_EDGES)?;
        let mut graph = Graph::with_capacity(self.node_count(), count);
        for weight in self.nodes().map(weight) {
            graph.add_node(weight);
        }
        let ways_back =
            self.edges().filter(|_| adds_ways_back).map(|(from, to, length)| (to, from, length));
        for (from, to, length) in self.edges().chain(ways_back) {
            graph.add_edge(from, to, length);
        }
        Ok(graph)
    }
}
