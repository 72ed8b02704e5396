//! To and from petgraph.

use petgraph::visit::{EdgeRef, IntoNodeReferences};
use petgraph::{EdgeType, Graph};

use super::graph::SpatialGraph;
use crate::graph::network::{self, Network};
use crate::io::Geometry;
use crate::{Error, GraphView, LatLon, Point, Result, Surface, Weight};

/// What [`SpatialGraph::to_petgraph`] can store in a node: `[f64; D]`, [`LatLon`], or `()` for any
/// points.
pub trait NodePosition: sealed::FromGeometry {}

impl NodePosition for () {}
impl NodePosition for LatLon {}
impl<const D: usize> NodePosition for [f64; D] {}

mod sealed {
    use crate::LatLon;
    use crate::io::Geometry;

    pub trait FromGeometry: Sized {
        /// `None` if the points are of another type.
        fn all(geometry: &Geometry) -> Option<Vec<Self>>;
    }

    impl FromGeometry for () {
        fn all(geometry: &Geometry) -> Option<Vec<Self>> {
            Some(vec![(); geometry.len()])
        }
    }

    impl FromGeometry for LatLon {
        fn all(geometry: &Geometry) -> Option<Vec<Self>> {
            if let Geometry::Globe(places) = geometry { Some(places.clone()) } else { None }
        }
    }

    impl<const D: usize> FromGeometry for [f64; D] {
        fn all(geometry: &Geometry) -> Option<Vec<Self>> {
            geometry.flat().map(<[_]>::to_vec)
        }
    }
}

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
    /// let back: UnGraph<[f64; 2], f64> = SpatialGraph::from_petgraph(&graph)?.to_petgraph()?;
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

    /// A copy in which every node and edge keeps its index. If only the copy is directed, the way back
    /// along each edge follows them all. If only this graph is directed, the directions are lost.
    ///
    /// # Errors
    /// The points are not of the type `P`, or there are too many arcs.
    pub fn to_petgraph<P: NodePosition, Ty: EdgeType>(&self) -> Result<Graph<P, f64, Ty>> {
        let positions = P::all(&self.points.geometry).ok_or(Error::Unsupported {
            what: "this type of node",
            reason: "the points have another dimension, or lie on another surface",
        })?;
        let adds_ways_back = Ty::is_directed() && !self.is_directed();
        let count = self.edge_count() * if adds_ways_back { 2 } else { 1 };
        Error::check_count("edges", count, crate::limits::MAX_EDGES)?;
        let mut graph = Graph::with_capacity(positions.len(), count);
        for position in positions {
            graph.add_node(position);
        }
        for edge in self.edges() {
            graph.add_edge(edge.source, edge.target, edge.length);
        }
        for edge in self.edges().filter(|_| adds_ways_back) {
            graph.add_edge(edge.target, edge.source, edge.length);
        }
        Ok(graph)
    }
}
