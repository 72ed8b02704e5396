//! The options of a spanner around obstacles, and its result.

use petgraph::graph::UnGraph;

use super::graph::TangentSpanner;
use super::map::Obstacles;
use super::polygon::{Place, Waypoint};
use super::predicates::MapPoint;
use super::prepared::PreparedObstacles;
use super::sweep::MAX_ITEMS;
use crate::control::{Control, monitor_setter};
use crate::geometry::{Id, Link};
use crate::graph::emit;
use crate::{Error, Result, Stage, parallel};

/// The points that one task locates.
const TASK: usize = 64;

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
        ObstacleBuilder { stretch: t, snap: false, control: Control::default() }
    }

    /// Whether a point in an obstacle is moved to the nearest shore. By default it is an error.
    pub fn snap(mut self, snap: bool) -> Self {
        self.snap = snap;
        self
    }

    /// Stops rather than store more than `limit` candidate edges.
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
    /// About linear in the points, the vertices and the edges that the sweeps find. Those are quadratic
    /// in number only where many points or corners face many others across open space.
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
        let counter = self.control.counter(Stage::Points, given.len());
        let locate = |(&place, point): (&MapPoint, usize)| match prepared.locate(place, point)? {
            Some(sectors) => Ok((place, sectors)),
            None => {
                let shore = self.snap.then(|| prepared.snap(place)).flatten();
                let shore = shore.ok_or(Error::PointInObstacle { point, place })?;
                Ok((shore, prepared.locate_free(shore, point)?))
            }
        };
        let located =
            parallel::map(given.chunks(TASK).zip((0..).step_by(TASK)), |(task, first)| {
                counter.add(task.len())?;
                task.iter().zip(first..).map(locate).collect::<Result<Vec<_>>>()
            });
        let located = located.into_iter().collect::<Result<Vec<_>>>()?;
        let (places, points): (Vec<_>, Vec<_>) = located.into_iter().flatten().unzip();
        let moved = (0..given.len()).filter(|&point| given[point] != places[point]);
        let snaps =
            moved.map(|point| (point, prepared.distance(given[point], places[point]))).collect();

        let PreparedObstacles { space, turnings, .. } = prepared;
        let positions =
            &places.iter().map(|&place| space.surface().position_of(place)).collect::<Vec<_>>();
        let stretch = self.stretch;
        let control = &self.control;
        let spanner =
            TangentSpanner { space, turnings, points: &points, positions, stretch, control };
        let links = spanner.links()?;
        let mut nodes: Vec<_> =
            links.iter().flat_map(|it| [it.low, it.high]).chain(0..given.len() as Id).collect();
        nodes.sort_unstable();
        nodes.dedup();
        let number = |node| nodes.partition_point(|&other| other < node) as Id;
        let waypoints = nodes.iter().map(|&node| match (node as usize).checked_sub(given.len()) {
            Some(vertex) => Waypoint::Corner(space.boundary.places[vertex]),
            None => Waypoint::Point(places[node as usize]),
        });
        let links =
            links.into_iter().map(|it| Link::new(number(it.low), number(it.high))).collect();
        let length =
            |it: Link| spanner.length(Link::new(nodes[it.low as usize], nodes[it.high as usize]));
        Ok(ObstacleSpanner { graph: emit::weighted_graph(waypoints, links, length), snaps })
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
