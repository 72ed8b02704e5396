//! The options of a spanner around obstacles, and its result.

use petgraph::graph::UnGraph;

use super::greedy;
use super::map::Obstacles;
use super::polygon::{Place, Waypoint};
use super::predicates::MapPoint;
use super::prepared::PreparedObstacles;
use super::tasks::each;
use super::validate::MAX_ITEMS;
use crate::control::{Control, monitor_setter};
use crate::geometry::Link;
use crate::graph::emit;
use crate::spanner::Options;
use crate::{Error, Result, Stage};

/// Builds a spanner around [`Obstacles`], with options.
///
/// ```
/// use geospanner::LatLon;
/// use geospanner::obstacles::{ObstacleBuilder, Obstacles};
///
/// let island = [(50.0, -1.0), (50.0, 1.0), (51.0, 0.0)].map(|(lat, lon)| LatLon::new(lat, lon));
/// let ports = [LatLon::new(50.1, 0.0), LatLon::new(52.0, 0.0)];
/// let built = ObstacleBuilder::new(1.05).snap(true).build(&ports, &Obstacles::new([island])?)?;
/// assert_eq!((built.snaps[0].0, (built.snaps[0].1 / 1e3).round()), (0, 11.0));
/// # Ok::<(), geospanner::Error>(())
/// ```
#[derive(Debug, Clone)]
#[must_use]
pub struct ObstacleBuilder {
    stretch: f64,
    snap: bool,
    snap_limit: Option<f64>,
    control: Control,
}

/// A spanner around obstacles, and the points that were moved for it.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct ObstacleSpanner<P> {
    /// Node `i` is point `i`, and the corners follow. An edge weighs the distance between its ends.
    pub graph: UnGraph<Waypoint<P>, f64>,
    /// Each point that was snapped, by ascending number, and how far it moved.
    pub snaps: Vec<(usize, f64)>,
}

impl ObstacleBuilder {
    /// For paths within `t` times the shortest path around the obstacles.
    pub fn new(t: f64) -> Self {
        ObstacleBuilder { stretch: t, snap: false, snap_limit: None, control: Control::default() }
    }

    /// Whether a point in an obstacle is moved to the nearest shore. By default it is an error.
    pub fn snap(mut self, snap: bool) -> Self {
        self.snap = snap;
        self
    }

    /// The farthest that a point is [snapped](Self::snap). The default is that of a [`Navigator`](super::Navigator).
    pub fn snap_limit(self, limit: f64) -> Self {
        ObstacleBuilder { snap_limit: Some(limit), ..self }
    }

    /// Stops rather than store more than `limit` edges, or pairs that may need a path.
    pub fn size_limit(mut self, limit: usize) -> Self {
        self.control.size_limit = limit;
        self
    }

    monitor_setter!(control);

    /// A graph with no edge through an obstacle, in which every two points have a path within `t`
    /// times their shortest, or none if there is none. Corners have no such guarantee.
    ///
    /// # Errors
    /// `t` is not above 1, a point is beyond the [`limits`](crate::limits) or
    /// [in an obstacle](Error::PointInObstacle), the size limit is passed, or the hook cancels.
    ///
    /// # Complexity
    /// That of a plain spanner if no obstacle blocks an edge of it. Otherwise each point also costs about as
    /// much as there are vertices within reach of its nearest hundred points. That is quadratic where
    /// many points face many others across open space.
    pub fn build<P: Place>(
        &self,
        points: &[P],
        obstacles: &Obstacles<P>,
    ) -> Result<ObstacleSpanner<P>> {
        let places: Vec<_> = points.iter().map(P::to_map).collect();
        let ObstacleSpanner { graph, snaps } = self.build_on_map(&places, &obstacles.prepared)?;
        let node = |_, node| match node {
            Waypoint::Point(place) => Waypoint::Point(P::from_map(place)),
            Waypoint::Corner(place) => Waypoint::Corner(P::from_map(place)),
        };
        Ok(ObstacleSpanner { graph: graph.map_owned(node, |_, length| length), snaps })
    }

    fn build_on_map(
        &self,
        given: &[MapPoint],
        prepared: &PreparedObstacles,
    ) -> Result<ObstacleSpanner<MapPoint>> {
        Error::check_stretch(self.stretch)?;
        Error::check_count("points", given.len(), MAX_ITEMS)?;
        let limit = self.snap_limit.unwrap_or_else(|| prepared.layout.default_snap_limit());
        Error::check_not_negative("the snap limit", limit)?;
        let limit = self.snap.then_some(limit);
        let place = |point: usize| Ok(prepared.place(given[point], point, limit)?.place);
        let places = each(given.len(), Stage::Points, &self.control, place)?;
        let surface = prepared.layout.surface;
        let moved = (0..given.len()).filter(|&point| given[point] != places[point]);
        let snaps = moved.map(|it| (it, surface.length_of(&[given[it], places[it]]))).collect();

        let options = Options { control: self.control.clone(), ..Options::new(self.stretch) };
        let (corners, links) = greedy::span(prepared, &places, &options)?;
        let points = places.into_iter().map(Waypoint::Point);
        let nodes: Vec<_> = points.chain(corners.into_iter().map(Waypoint::Corner)).collect();
        let positions: Vec<_> = nodes.iter().map(|it| surface.position_of(it.place())).collect();
        let length =
            |it: Link| surface.distance(&positions[it.low as usize], &positions[it.high as usize]);
        Ok(ObstacleSpanner { graph: emit::weighted_graph(nodes.into_iter(), links, length), snaps })
    }
}

impl<P: Place> Obstacles<P> {
    /// The graph of [`ObstacleBuilder::build`], without options.
    ///
    /// # Errors
    /// `t` is not above 1, or a point is in an obstacle or beyond the [`limits`](crate::limits).
    pub fn spanner(&self, points: &[P], t: f64) -> Result<UnGraph<Waypoint<P>, f64>> {
        Ok(ObstacleBuilder::new(t).build(points, self)?.graph)
    }
}
