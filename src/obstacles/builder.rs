//! The options of a spanner around obstacles, and its result.

use petgraph::graph::UnGraph;

use super::design::missing_links;
use super::map::Obstacles;
use super::polygon::{Place, Waypoint};
use super::predicates::MapPoint;
use super::prepared::PreparedObstacles;
use super::tasks::each;
use super::validate::MAX_ITEMS;
use crate::control::monitor_setter;
use crate::geometry::{Id, Link};
use crate::graph::emit;
use crate::graph::network::Network;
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
    options: Options,
    lightens: bool,
    snap: bool,
    snap_limit: Option<f64>,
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
        ObstacleBuilder { options: Options::new(t), lightens: false, snap: false, snap_limit: None }
    }

    /// Spends time on a search that shortens the new edges, as [`Builder::lighten`](crate::Builder::lighten) does.
    pub fn lighten(self, lightens: bool) -> Self {
        ObstacleBuilder { lightens, ..self }
    }

    /// Seeds the random choices, which move a few edges and never the guarantee. The default is 0.
    pub fn seed(mut self, seed: u64) -> Self {
        self.options.seed = seed;
        self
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
        self.options.control.size_limit = limit;
        self
    }

    monitor_setter!(options.control);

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
        let none = Network { nodes: Vec::new(), edges: Vec::new(), directed: false };
        self.grow(points, points.len(), &none, &|_| Vec::new(), obstacles)
    }

    /// Like [`build`](Self::build) on the nodes of `graph`, whose edges stay and keep their indices.
    ///
    /// # Errors
    /// Those of that function, a weight is negative or not finite, or an edge is [blocked](Error::BlockedEdge).
    ///
    /// ```
    /// use geospanner::obstacles::{ObstacleBuilder, Obstacles};
    /// use geospanner::petgraph::graph::UnGraph;
    ///
    /// let lake = Obstacles::new([[[4.0, -3.0], [6.0, -3.0], [6.0, 4.0], [4.0, 4.0]]])?;
    /// let mut cables = UnGraph::new_undirected();
    /// let [a, b, _] = [[0.0, 0.0], [0.0, 9.0], [10.0, 0.0]].map(|town| cables.add_node(town));
    /// cables.add_edge(a, b, 9.5);
    /// let built = ObstacleBuilder::new(1.2).lighten(true).complete(&cables, &lake)?;
    /// assert_eq!(built.graph.raw_edges()[0].weight, 9.5);
    /// lake.assert_stretch(&built.graph, 1.2);
    /// # Ok::<(), geospanner::Error>(())
    /// ```
    pub fn complete<P: Place>(
        &self,
        graph: &UnGraph<P, f64>,
        obstacles: &Obstacles<P>,
    ) -> Result<ObstacleSpanner<P>> {
        let points: Vec<P> = graph.node_weights().copied().collect();
        let (_, kept) = Network::read_in_order(graph, |edge| *edge.weight())?.numbered()?;
        let mut built = self.grow(&points, points.len(), &kept, &|_| Vec::new(), obstacles)?;
        let added = built.graph.raw_edges().to_vec();
        built.graph.clear_edges();
        for edge in graph.raw_edges().iter().chain(&added) {
            built.graph.add_edge(edge.source(), edge.target(), edge.weight);
        }
        Ok(built)
    }

    /// A graph of only the edges that the `kept` ones lack. The first `points` of the `nodes` are points, and the
    /// others corners. `line` gives the places along a kept edge, if it has any.
    pub(crate) fn grow<P: Place>(
        &self,
        nodes: &[P],
        points: usize,
        kept: &Network<Id>,
        line: &dyn Fn(usize) -> Vec<MapPoint>,
        obstacles: &Obstacles<P>,
    ) -> Result<ObstacleSpanner<P>> {
        let given: Vec<_> = nodes.iter().map(P::to_map).collect();
        let (places, links, snaps) =
            self.grow_on_map(&given, points, kept, line, &obstacles.prepared)?;
        let surface = obstacles.surface();
        let positions: Vec<_> = places.iter().map(|&it| surface.position_of(it)).collect();
        let length =
            |it: Link| surface.distance(&positions[it.low as usize], &positions[it.high as usize]);
        let kind = |node| if node < points { Waypoint::Point } else { Waypoint::Corner };
        let nodes =
            places.into_iter().enumerate().map(|(node, place)| kind(node)(P::from_map(place)));
        Ok(ObstacleSpanner { graph: emit::weighted_graph(nodes, links, length), snaps })
    }

    /// The places of all nodes, the new links and the snaps.
    #[expect(clippy::type_complexity)]
    fn grow_on_map(
        &self,
        given: &[MapPoint],
        points: usize,
        kept: &Network<Id>,
        line: &dyn Fn(usize) -> Vec<MapPoint>,
        prepared: &PreparedObstacles,
    ) -> Result<(Vec<MapPoint>, Vec<Link>, Vec<(usize, f64)>)> {
        let options = &self.options;
        Error::check_stretch(options.stretch)?;
        Error::check_count("points", given.len(), MAX_ITEMS)?;
        let limit = self.snap_limit.unwrap_or_else(|| prepared.layout.default_snap_limit());
        Error::check_not_negative("the snap limit", limit)?;
        let limit = self.snap.then_some(limit);
        let place = |point: usize| Ok(prepared.place(given[point], point, limit)?.place);
        let mut places = each(given.len(), Stage::Points, &options.control, place)?;
        if !kept.edges.is_empty()
            && let Some(ends) = prepared.first_blocked(&kept.edges, given, line)?
        {
            let [from, to] = ends.map(|end| end as usize);
            return Err(Error::BlockedEdge { from, to });
        }
        let surface = prepared.layout.surface;
        let moved = (0..given.len()).filter(|&point| given[point] != places[point]);
        let snaps = moved.map(|it| (it, surface.length_of(&[given[it], places[it]]))).collect();
        let links = missing_links(prepared, &mut places, points, kept, self.lightens, options)?;
        Error::check_count("edges", kept.edges.len() + 2 * links.len(), crate::limits::MAX_EDGES)?;
        Ok((places, links, snaps))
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
