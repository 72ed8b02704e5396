//! The options of a spanner around obstacles, and its result.

use petgraph::graph::UnGraph;

use super::graph::TangentSpanner;
use super::map::Obstacles;
use super::polygon::{Place, Waypoint};
use super::predicates::MapPoint;
use super::prepared::PreparedObstacles;
use super::sweep::MAX_ITEMS;
use crate::control::{Control, monitor_setters};
use crate::geometry::{Id, Link};
use crate::graph::emit;
use crate::{Error, Point, Result, Stage, Surface, parallel};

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
/// assert_eq!((built.snaps[0].point, (built.snaps[0].distance / 1e3).round()), (0, 11.0));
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
    /// By ascending point.
    pub snaps: Vec<Snap>,
}

/// A point that was moved out of an obstacle.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Snap {
    /// Its position in the input.
    pub point: usize,
    /// How far it was moved.
    pub distance: f64,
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

    monitor_setters!(control);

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

    /// Like [`build`](Self::build), for points of any type that lie on the obstacles' surface.
    ///
    /// # Errors
    /// Those of [`build`](Self::build), or the points lie on another surface or have over two coordinates.
    pub fn build_on<P: Place, Q: Point<D>, const D: usize>(
        &self,
        points: &[Q],
        obstacles: &Obstacles<P>,
    ) -> Result<ObstacleSpanner<P>> {
        let place = |(point, index): (&Q, usize)| {
            point.validate(index)?;
            match (Q::SURFACE, &point.position()[..]) {
                (Surface::Flat, &[x, y]) => Ok(P::from_map([x, y])),
                (Surface::Globe, &[x, y, z]) if obstacles.surface() == Surface::Globe => {
                    Ok(P::from_map(Surface::Globe.place_of(&[x, y, z])))
                }
                _ => Err(Error::Unsupported {
                    what: "this type of point",
                    reason: "it needs two coordinates, or a place on the globe if the obstacles lie there",
                }),
            }
        };
        self.build(&points.iter().zip(0..).map(place).collect::<Result<Vec<_>>>()?, obstacles)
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
        let snaps = moved
            .map(|point| Snap { point, distance: prepared.distance(given[point], places[point]) })
            .collect();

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

    /// Like [`spanner`](Self::spanner), for points of any type, by [`ObstacleBuilder::build_on`].
    ///
    /// # Errors
    /// Those of that function.
    ///
    /// ```
    /// struct Desk { owner: String, x: f64, y: f64 }
    ///
    /// impl geospanner::Point<2> for Desk {
    ///     fn position(&self) -> [f64; 2] { [self.x, self.y] }
    /// }
    ///
    /// let desks = [("Ada", 0.0), ("Bo", 9.0)].map(|(name, x)| Desk { owner: name.into(), x, y: 0.0 });
    /// let pillar = geospanner::obstacles::Obstacles::new([[[4.0, -3.0], [5.0, 9.0], [3.0, 9.0]]])?;
    /// assert_eq!(pillar.spanner_on(&desks, 1.1)?.edge_count(), 2);
    /// # Ok::<(), geospanner::Error>(())
    /// ```
    pub fn spanner_on<Q: Point<D>, const D: usize>(
        &self,
        points: &[Q],
        t: f64,
    ) -> Result<UnGraph<Waypoint<P>, f64>> {
        Ok(ObstacleBuilder::new(t).build_on(points, self)?.graph)
    }
}
