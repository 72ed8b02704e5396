//! Positions that need not be points: their places on a router's streets, and the lines of trips between those.

use petgraph::graph::NodeIndex;

use super::dispatch::with_graph;
use super::graph::SpatialGraph;
use super::router::{Place, SpatialRouter};
use crate::routing::lines::StreetMap;
use crate::routing::streets::StreetLocator;
use crate::routing::{EdgeRoute, Twins};
use crate::{Error, Result};

impl SpatialRouter {
    /// The place of each position on the nearest street, or with `to_nodes` at the nearest point, for
    /// [`trip`](Self::trip) and [`Router::trip_table`](crate::routing::Router::trip_table). Positions are `[x, y]`
    /// or `[lon, lat]`, and each place has the distance by which its position moved.
    ///
    /// A position stays on a street that it lies on. Otherwise it passes over a stray piece or a one-way dead end
    /// for the main network, if that is near by. Closing an edge moves no place. The first call builds an index,
    /// which the router and its clones keep. Many positions are located on all threads.
    ///
    /// # Errors
    /// A position is beyond the [snap limit](Self::snap_limit) or the [`limits`](crate::limits), the points do
    /// not have two or three coordinates, or the graph is empty.
    pub fn locate(&self, positions: &[[f64; 2]], to_nodes: bool) -> Result<Vec<Place>> {
        self.locate_each(positions, to_nodes)?.into_iter().collect()
    }

    /// Like [`locate`](Self::locate), where a position that is refused gets its own error.
    ///
    /// # Errors
    /// The points do not have two or three coordinates.
    pub fn locate_each(
        &self,
        positions: &[[f64; 2]],
        to_nodes: bool,
    ) -> Result<Vec<Result<Place>>> {
        Ok(self.locator(to_nodes)?.locate(positions, self.snap_limit(to_nodes)?))
    }

    /// The farthest that [`locate`](Self::locate) moves a position. By default it is three times the geometric
    /// mean of the network's width and of the mean length of an edge's line, and at most that width.
    ///
    /// # Errors
    /// Those of [`locate_each`](Self::locate_each).
    pub fn snap_limit(&self, to_nodes: bool) -> Result<f64> {
        Ok(self.snap_limit.unwrap_or(self.locator(to_nodes)?.default_limit))
    }

    /// Sets the [snap limit](Self::snap_limit), in metres on the globe. It may be infinite, and is not saved.
    ///
    /// # Errors
    /// It is negative or NaN.
    pub fn set_snap_limit(&mut self, limit: f64) -> Result<()> {
        Error::check_not_negative("the snap limit", limit)?;
        self.snap_limit = Some(limit);
        Ok(())
    }

    fn locator(&self, to_nodes: bool) -> Result<&StreetLocator> {
        let (graph, kept) = (&self.graph, &self.locators[usize::from(to_nodes)]);
        if let Some(locator) = kept.get() {
            return Ok(locator);
        }
        // It is built outside the lock: a thread that waits for its tasks may take up another query.
        let built = graph.street_locator(&|edge| self.router.is_first_of_street(edge), to_nodes)?;
        Ok(kept.get_or_init(|| built))
    }

    /// The route of [`Router::trip`](crate::routing::Router::trip), and its line along the streets from place
    /// to place, with coordinates as in [`edge_line`](super::SpatialGraph::edge_line).
    ///
    /// # Errors
    /// Those of that function, or a place is not of this graph.
    pub fn trip(
        &self,
        from: &Place,
        to: &Place,
    ) -> Result<Option<(EdgeRoute<NodeIndex>, Vec<f64>)>> {
        self.graph.with_map(|map| self.router.trip_on(map, NodeIndex::index, [from, to]))
    }
}

impl SpatialGraph {
    /// Which edges are one street.
    pub(super) fn twins(&self) -> Twins {
        let edges = self.weighted_edges().into_iter().enumerate();
        let lines = &mut edges.map(|(number, edge)| ([edge.from, edge.to], self.line(number)));
        Twins::new(lines, self.geometry().dimension())
    }

    pub(super) fn street_locator(
        &self,
        is_first_of_street: &dyn Fn(usize) -> bool,
        to_nodes: bool,
    ) -> Result<StreetLocator> {
        self.with_map(|map| StreetLocator::new(map, &self.network()?, is_first_of_street, to_nodes))
    }

    fn with_map<T>(&self, work: impl FnOnce(&StreetMap) -> T) -> T {
        let edges = with_graph!(&*self.topology, |graph| graph.raw_edges());
        work(&StreetMap {
            surface: self.geometry().surface(),
            dimension: self.geometry().dimension(),
            point: &|node| self.points.coordinates(node).collect(),
            line: &|edge, line| {
                if let Some(own) = edges.get(edge) {
                    let ends = [own.source().index(), own.target().index()];
                    self.streets.append_line(edge, ends, self.geometry(), line);
                }
            },
        })
    }
}
