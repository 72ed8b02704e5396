//! Positions that need not be points, and where they are in a router's graph.

use petgraph::graph::NodeIndex;

use super::dispatch::with_graph;
use super::router::SpatialRouter;
use crate::io::Geometry;
use crate::routing::{EdgePlace, GraphLocator};
use crate::{Error, LatLon, Point, Result};

impl SpatialRouter {
    /// The nearest place on an edge to each position, or with `to_nodes` the nearest point, for
    /// [`Router::trip`](crate::routing::Router::trip). Positions are `[x, y]` or `[lon, lat]`. Each call takes
    /// O(m log m) time to begin, so give it many.
    ///
    /// # Errors
    /// The points do not have two coordinates, a position is beyond the [`limits`](crate::limits), or the
    /// graph is empty.
    pub fn locate(
        &self,
        positions: &[[f64; 2]],
        to_nodes: bool,
    ) -> Result<Vec<EdgePlace<NodeIndex, 2>>> {
        let geometry = self.graph.geometry();
        if let Geometry::Globe(places) = geometry {
            let positions = positions.iter().map(|&[lon, lat]| LatLon { lat, lon });
            let on_map = |position| {
                let LatLon { lat, lon } = LatLon::of_position(position);
                [lon, lat]
            };
            return self.locate_among(places, positions, to_nodes, on_map);
        }
        let points = geometry.flat::<2>().ok_or(Error::Unsupported {
            what: "a trip between positions",
            reason: "it needs points with two coordinates",
        })?;
        self.locate_among(points, positions.iter().copied(), to_nodes, |position| position)
    }

    fn locate_among<P: Point<D> + Copy, const D: usize>(
        &self,
        points: &[P],
        positions: impl Iterator<Item = P>,
        to_nodes: bool,
        on_map: impl Fn([f64; D]) -> [f64; 2],
    ) -> Result<Vec<EdgePlace<NodeIndex, 2>>> {
        let point = |node: NodeIndex| points[node.index()];
        let locator =
            with_graph!(&*self.graph.topology, |graph| GraphLocator::new_with(graph, point))?;
        let locate = |given: P| {
            let place = if to_nodes {
                locator.nearest_node(&given)?.map(|node| EdgePlace {
                    edge: 0,
                    ends: [node; 2],
                    share: 0.0,
                    position: point(node).position(),
                    distance: crate::distance(&point(node), &given),
                })
            } else {
                locator.nearest_edge(&given)?
            };
            let reason = "the graph has nothing to start on";
            let EdgePlace { edge, ends, share, position, distance } =
                place.ok_or(Error::Unsupported { what: "a trip", reason })?;
            Ok(EdgePlace { edge, ends, share, position: on_map(position), distance })
        };
        positions.map(locate).collect()
    }
}
