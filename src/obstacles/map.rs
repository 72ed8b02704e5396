//! The caller's obstacles, and the questions that they answer.

use std::marker::PhantomData;

use petgraph::visit::EdgeRef;

use super::layout::{Layout, MapLayout};
use super::mesh::{Located, Location};
use super::polygon::{Place, Polygon, Trip};
use super::predicates::MapPoint;
use super::prepared::PreparedObstacles;
use super::tangents::IS_OPEN;
use super::wavefront::Wavefront;
use crate::control::Control;
use crate::{GraphView, Monitor, Result, Surface};

/// Polygons that paths may not enter, prepared for questions. They may be concave, have holes, touch
/// and overlap. The [module](super) states the rules.
#[derive(Debug, Clone)]
pub struct Obstacles<P> {
    pub(super) prepared: PreparedObstacles,
    places: PhantomData<P>,
}

impl<P: Place> Obstacles<P> {
    /// Checks and prepares polygons or plain rings, in about O(n log n) time for n vertices.
    ///
    /// # Errors
    /// [`InvalidPolygon`](crate::Error::InvalidPolygon), with the place, if a ring crosses itself, a
    /// hole leaves its polygon, or a coordinate is beyond the [`limits`](crate::limits).
    pub fn new(polygons: impl IntoIterator<Item = impl Into<Polygon<P>>>) -> Result<Self> {
        Self::prepare(&Layout::new(polygons), &Monitor::default())
    }

    /// Like [`new`](Self::new), where all that is outside `boundary` is an obstacle too.
    ///
    /// # Errors
    /// Those of [`new`](Self::new).
    ///
    /// ```
    /// use geospanner::obstacles::Obstacles;
    ///
    /// let room = [[0.0, 0.0], [9.0, 0.0], [9.0, 6.0], [0.0, 6.0]];
    /// let wall = [[4.0, 0.0], [5.0, 0.0], [5.0, 6.0], [4.0, 6.0]];
    /// let plan = Obstacles::within(room, [wall])?;
    /// assert_eq!(plan.shortest_path([1.0, 1.0], [8.0, 1.0])?, None);
    /// # Ok::<(), geospanner::Error>(())
    /// ```
    pub fn within(
        boundary: impl Into<Polygon<P>>,
        polygons: impl IntoIterator<Item = impl Into<Polygon<P>>>,
    ) -> Result<Self> {
        Self::prepare(&Layout::new(polygons).within([boundary]), &Monitor::default())
    }

    /// Like [`new`](Self::new), for any layout, and reports to `monitor`.
    ///
    /// # Errors
    /// Those of [`new`](Self::new), or the monitor cancels.
    pub fn prepare(layout: &Layout<P>, monitor: &Monitor) -> Result<Self> {
        let prepared = PreparedObstacles::new(&layout.map, &Control::of(monitor))?;
        Ok(Obstacles { prepared, places: PhantomData })
    }

    /// Where the obstacles lie.
    pub fn surface(&self) -> Surface {
        self.prepared.layout.surface
    }

    /// Whether a place is inside an obstacle, and not just on its side.
    ///
    /// # Errors
    /// The place is beyond the [`limits`](crate::limits).
    pub fn contains(&self, place: P) -> Result<bool> {
        Ok(self.prepared.locate(place.to_map(), 0)?.is_none())
    }

    /// The nearest place that is in no obstacle: the place itself, or one on a shore. There is none if
    /// obstacles cover everything.
    ///
    /// # Errors
    /// The place is beyond the [`limits`](crate::limits).
    pub fn snap(&self, place: P) -> Result<Option<P>> {
        if !self.contains(place)? {
            return Ok(Some(place));
        }
        let [x, y] = place.to_map();
        let Ok(shore) = self.prepared.place([x, y], 0, Some(f64::INFINITY)) else {
            return Ok(None);
        };
        let [u, v] = shore.place;
        // A coarse type such as `f32` may round the shore back inside, so go on until it does not.
        let shares = std::iter::once(0.0).chain((-30..30).map(|power| 2f64.powi(power)));
        let mut beyond =
            shares.map(|share| P::from_map([u + share * (u - x), v + share * (v - y)]));
        let is_outside = |place: MapPoint| {
            let position = self.surface().position_of(place);
            matches!(self.prepared.locate(place, 0), Ok(Some(it)) if it.position == position)
        };
        Ok(beyond.find(|place| is_outside(place.to_map())))
    }

    /// Whether the straight way between two places enters no obstacle.
    ///
    /// # Errors
    /// A place is beyond the [`limits`](crate::limits).
    pub fn is_free(&self, from: P, to: P) -> Result<bool> {
        let locate = |place: P, point| self.prepared.locate(place.to_map(), point);
        Ok(self.prepared.sees([locate(from, 0)?, locate(to, 1)?]))
    }

    /// The exact shortest path between two places, if there is any.
    ///
    /// It is an A* search that looks on from each corner that it comes to. For many paths, a
    /// [`Navigator`](super::Navigator) is far quicker.
    ///
    /// # Errors
    /// [`PointInObstacle`](crate::Error::PointInObstacle), where `from` is point 0 and `to` point 1,
    /// or a place is beyond the [`limits`](crate::limits).
    pub fn shortest_path(&self, from: P, to: P) -> Result<Option<Trip<P>>> {
        let given = [from.to_map(), to.to_map()];
        let [start, end] = [0, 1].map(|point| self.prepared.place(given[point], point, None));
        let surface = self.surface();
        let found = shortest_path(&self.prepared, [start?, end?]);
        Ok(found
            .map(|places| Trip::new(surface.length_of(&places), places).for_caller(surface, given)))
    }

    /// The edges of any graph that enter an obstacle, with the place of each node from `place`.
    ///
    /// # Errors
    /// Names the node whose place is beyond the [`limits`](crate::limits).
    pub fn blocked_edges<G: GraphView>(
        &self,
        graph: G,
        mut place: impl FnMut(G::NodeId) -> P,
    ) -> Result<Vec<G::EdgeId>> {
        let mut nodes = vec![None; graph.node_bound()];
        for node in graph.node_identifiers() {
            let index = graph.to_index(node);
            nodes[index] = self.prepared.locate(place(node).to_map(), index)?;
        }
        let is_blocked = |edge: &G::EdgeRef| {
            !self
                .prepared
                .sees([edge.source(), edge.target()].map(|end| nodes[graph.to_index(end)]))
        };
        Ok(crate::graph::listing::each_edge_in_order(graph)
            .filter(is_blocked)
            .map(|edge| edge.id())
            .collect())
    }

    pub(crate) fn layout(&self) -> &MapLayout {
        &self.prepared.layout
    }
}

/// The places of a shortest path, with both ends.
fn shortest_path(
    obstacles: &PreparedObstacles,
    [start, end]: [Located; 2],
) -> Option<Vec<MapPoint>> {
    let (from, to) = (start.place, end.place);
    if obstacles.sees([Some(start), Some(end)]) {
        return Some(vec![from, to]);
    }
    let (space, mesh) = (&obstacles.space, &obstacles.space.mesh);
    let mut wave = Wavefront::default();
    wave.start(space, (&start.position, start.location), Some(end.position), &mut ());
    while let Some(corner) = wave.next_corner(space, &mut ()) {
        // Corners come by their path plus the straight way on, so the first that sees the end is the best.
        if mesh.sees((mesh.point(corner), Location::Vertex(corner)), &end.position, &IS_OPEN) {
            let corners = wave.way_back(corner).map(|vertex| mesh.corner(vertex));
            let mut places: Vec<_> = [to].into_iter().chain(corners).chain([from]).collect();
            places.reverse();
            places.dedup();
            return Some(places);
        }
        wave.spread_from(space, corner, &mut ());
    }
    None
}
