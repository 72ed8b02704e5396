//! One trip between positions that need not be points.

use petgraph::graph::NodeIndex;

use super::dispatch::with_graph;
use super::router::SpatialRouter;
use crate::io::{Geometry, PointSet, RouteRecord};
use crate::routing::{EdgePlace, EdgeRoute, GraphLocator};
use crate::{Error, LatLon, Point, Result};

/// What the ends of a trip are moved to.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
#[non_exhaustive]
pub enum Nearest {
    /// The nearest place on an edge.
    #[default]
    Edge,
    /// The nearest point.
    Node,
}

/// A trip between two positions.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct SpatialTrip {
    /// Where it starts and ends after moving, as `[x, y]` or `[lon, lat]`.
    pub places: [[f64; 2]; 2],
    /// The point nearest to each of those along its edge.
    pub ends: [NodeIndex; 2],
    /// The way between the places, if there is any.
    pub route: Option<EdgeRoute<NodeIndex>>,
}

impl SpatialRouter {
    /// The shortest trip between two positions, each `[x, y]` or `[lon, lat]`, by
    /// [`Router::trip`](crate::routing::Router::trip). It takes O(m log m) time to find where they are, so
    /// keep a [`GraphLocator`] for many trips.
    ///
    /// # Errors
    /// The points do not have two coordinates, a position is beyond the [`limits`](crate::limits), or the
    /// graph is empty.
    pub fn trip(&self, from: [f64; 2], to: [f64; 2], nearest: Nearest) -> Result<SpatialTrip> {
        let geometry = &self.graph.points.geometry;
        if let Geometry::Globe(places) = geometry {
            let ends = [from, to].map(|[lon, lat]| LatLon { lat, lon });
            let on_map = |position| {
                let LatLon { lat, lon } = LatLon::of_position(position);
                [lon, lat]
            };
            return self.trip_among(places, ends, nearest, on_map);
        }
        let points = geometry.flat::<2>().ok_or(Error::Unsupported {
            what: "a trip between positions",
            reason: "it needs points with two coordinates",
        })?;
        self.trip_among(points, [from, to], nearest, |position| position)
    }

    fn trip_among<P: Point<D> + Copy, const D: usize>(
        &self,
        points: &[P],
        [from, to]: [P; 2],
        nearest: Nearest,
        on_map: impl Fn([f64; D]) -> [f64; 2],
    ) -> Result<SpatialTrip> {
        let point = |node: NodeIndex| points[node.index()];
        let locator =
            with_graph!(&*self.graph.topology, |graph| GraphLocator::with_positions(graph, point))?;
        let empty =
            || Error::Unsupported { what: "a trip", reason: "the graph has nothing to start on" };
        if nearest == Nearest::Node {
            let node = |end| locator.nearest_node(&end)?.ok_or_else(empty);
            let ends = [node(from)?, node(to)?];
            let places = ends.map(|end| on_map(point(end).position()));
            return Ok(SpatialTrip {
                places,
                ends,
                route: self.router.edge_route(ends[0], ends[1])?,
            });
        }
        let place = |end| locator.nearest_edge(&end)?.ok_or_else(empty);
        let places = [place(from)?, place(to)?];
        let nearer_end =
            |place: EdgePlace<NodeIndex, D>| place.ends[usize::from(place.share > 0.5)];
        Ok(SpatialTrip {
            places: places.map(|place| on_map(place.position)),
            ends: places.map(nearer_end),
            route: self.router.trip(&places[0], &places[1])?,
        })
    }
}

impl SpatialTrip {
    /// The `points`, and after them the two places, which have no labels.
    pub(super) fn among(&self, points: &PointSet) -> PointSet {
        let mut all = points.clone();
        match &mut all.geometry {
            Geometry::Globe(places) => {
                places.extend(self.places.map(|[lon, lat]| LatLon { lat, lon }))
            }
            Geometry::Flat { coordinates, .. } => coordinates.extend(self.places.as_flattened()),
            Geometry::Matrix(_) => {}
        }
        for labels in all.ids.iter_mut().chain(&mut all.names) {
            self.places.iter().for_each(|_| labels.push(""));
        }
        all
    }

    /// The trip on the points of [`among`](Self::among), where `start` is the number of its first place.
    pub(super) fn record(self, start: u32) -> RouteRecord {
        let [source, target] = self.ends.map(|node| node.index() as u32);
        let Some(EdgeRoute { length, nodes, edges }) = self.route else {
            return RouteRecord {
                source,
                target,
                length: None,
                path: Vec::new(),
                edges: Vec::new(),
            };
        };
        let stops = nodes.iter().map(|node| node.index() as u32);
        let path = [start].into_iter().chain(stops).chain([start + 1]).collect();
        RouteRecord { source, target, length: Some(length), path, edges }
    }
}
