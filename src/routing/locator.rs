//! From any position to the nearest node, or the nearest place on an edge.

use std::sync::Arc;

use petgraph::visit::IntoNodeReferences;

use crate::geometry::{BallTree, BoundingBall, Cloud, Id, precompiled, vector};
use crate::graph::network::{self, Network};
use crate::{Error, GraphView, Point, Result, Surface};

/// Finds what is nearest to a position in a graph whose nodes are named by `N`. An edge runs straight
/// between its ends, and on the globe along the great circle. Of equally near things the first counts.
///
/// ```
/// use geospanner::routing::{GraphLocator, Router};
///
/// let graph = geospanner::spanner(&[[0.0, 0.0], [8.0, 0.0], [8.0, 6.0]], 1.5)?;
/// let (locator, router) = (GraphLocator::new(&graph)?, Router::new(&graph)?);
/// assert_eq!(locator.nearest_node(&[7.0, 5.0])?, Some(2.into()));
///
/// let from = locator.nearest_edge(&[2.0, -1.0])?.unwrap();
/// let to = locator.nearest_edge(&[9.0, 3.0])?.unwrap();
/// assert_eq!(router.trip(&from, &to)?.unwrap().length, 9.0);
/// # Ok::<(), geospanner::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct GraphLocator<N, const D: usize> {
    nodes: Vec<N>,
    surface: Surface,
    index: Arc<dyn SpatialIndex>,
}

/// A place on an edge.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct EdgePlace<N, const D: usize> {
    /// The [number](super::edge_ids) of the edge.
    pub edge: usize,
    /// Its source and its target.
    pub ends: [N; 2],
    /// How far along it the place is, from 0 at the source to 1 at the target.
    pub share: f64,
    /// Where the place is. On the globe, [`LatLon::of_position`](crate::LatLon::of_position) gives degrees.
    pub position: [f64; D],
    /// How far it is from the position that was asked about.
    pub distance: f64,
}

impl<N: Copy + PartialEq, const D: usize> EdgePlace<N, D> {
    /// The place at a `share` of an edge with these `ends`, which lies at `position` and has not moved.
    pub fn new(edge: usize, ends: [N; 2], share: f64, position: [f64; D]) -> Self {
        EdgePlace { edge, ends, share, position, distance: 0.0 }
    }

    /// The node that the place is at, if it is at an end of its edge.
    pub fn node(&self) -> Option<N> {
        [0.0, 1.0].iter().position(|&share| share == self.share).map(|end| self.ends[end])
    }
}

impl<N: Copy, const D: usize> GraphLocator<N, D> {
    /// Prepares a graph whose node weights are its points, in O(m log m) time.
    ///
    /// # Errors
    /// Names the node whose position is outside the [`limits`](crate::limits).
    pub fn new<G>(graph: G) -> Result<Self>
    where
        G: GraphView<NodeId = N> + IntoNodeReferences,
        G::NodeWeight: Point<D>,
    {
        Self::of_cloud(graph, network::stored_positions(graph)?)
    }

    /// Like [`new`](Self::new), with the point of each node from `position`.
    ///
    /// # Errors
    /// Those of [`new`](Self::new).
    pub fn new_with<G: GraphView<NodeId = N>, P: Point<D>>(
        graph: G,
        position: impl FnMut(N) -> P,
    ) -> Result<Self> {
        Self::of_cloud(graph, network::positions(graph, position)?)
    }

    fn of_cloud<G: GraphView<NodeId = N>>(graph: G, cloud: Cloud<D>) -> Result<Self> {
        let Network { nodes, edges, .. } = Network::read_as_listed(graph, |_| 0.0)?;
        Error::check_count("edges", edges.len(), crate::limits::MAX_POINTS)?;
        let ends = edges.iter().map(|edge| [edge.from, edge.to]).collect();
        let cloud = &cloud;
        let index = precompiled!(index(cloud, ends: Vec<[Id; 2]>) -> Arc<dyn SpatialIndex>);
        Ok(GraphLocator { nodes, surface: cloud.surface, index })
    }

    /// The nearest node, unless there is none at all. It takes O(log n) time on most graphs.
    ///
    /// # Errors
    /// The point is outside the [`limits`](crate::limits), or on another surface than the graph.
    pub fn nearest_node<P: Point<D>>(&self, point: &P) -> Result<Option<N>> {
        Ok(self.index.nearest_node(&self.checked(point)?).map(|node| self.nodes[node as usize]))
    }

    /// The nearest place on any edge, unless there is no edge.
    ///
    /// # Errors
    /// Those of [`nearest_node`](Self::nearest_node).
    pub fn nearest_edge<P: Point<D>>(&self, point: &P) -> Result<Option<EdgePlace<N, D>>> {
        let mut position = self.checked(point)?;
        let found = self.index.move_to_edge(&mut position);
        Ok(found.map(|EdgePlace { edge, ends, share, distance, .. }| {
            let ends = ends.map(|end| self.nodes[end as usize]);
            EdgePlace { edge, ends, share, position, distance }
        }))
    }

    fn checked<P: Point<D>>(&self, point: &P) -> Result<[f64; D]> {
        let checked = Cloud::new(std::slice::from_ref(point))?;
        let may_be_flat = P::SURFACE == Surface::Inferred && self.surface == Surface::Flat;
        if checked.surface != self.surface && !may_be_flat {
            let reason = "give places on the globe as `LatLon`, and only those";
            return Err(Error::Unsupported {
                what: "a point on another surface than the graph",
                reason,
            });
        }
        Ok(checked.points[0])
    }
}

/// The searches, with the dimension hidden so that they are compiled in this crate.
trait SpatialIndex: std::fmt::Debug + Send + Sync + std::panic::RefUnwindSafe {
    fn nearest_node(&self, point: &[f64]) -> Option<Id>;

    /// Moves `point` to the nearest place on an edge, and tells the rest of that place.
    fn move_to_edge(&self, point: &mut [f64]) -> Option<EdgePlace<Id, 0>>;
}

#[derive(Debug)]
struct Trees<const D: usize> {
    cloud: Cloud<D>,
    ends: Vec<[Id; 2]>,
    nodes: BallTree<D>,
    edges: BallTree<D>,
}

fn index<const D: usize>(cloud: &Cloud<D>, ends: Vec<[Id; 2]>) -> Arc<dyn SpatialIndex> {
    let ball = |&[a, b]: &[Id; 2]| {
        BoundingBall::between(&cloud.points[a as usize], &cloud.points[b as usize])
    };
    let edges = BallTree::new(&ends.iter().map(ball).collect::<Vec<_>>());
    let nodes =
        BallTree::new(&cloud.points.iter().copied().map(BoundingBall::at).collect::<Vec<_>>());
    Arc::new(Trees { cloud: cloud.clone(), ends, nodes, edges })
}

impl<const D: usize> SpatialIndex for Trees<D> {
    fn nearest_node(&self, point: &[f64]) -> Option<Id> {
        nearest(&self.nodes, point.first_chunk()?, |node| self.cloud.points[node as usize])
    }

    fn move_to_edge(&self, point: &mut [f64]) -> Option<EdgePlace<Id, 0>> {
        let given: [f64; D] = *point.first_chunk()?;
        let surface = self.cloud.surface;
        let points =
            |edge: Id| self.ends[edge as usize].map(|end| &self.cloud.points[end as usize]);
        let foot = |edge: Id| surface.nearest_between(points(edge), &given);
        let edge = nearest(&self.edges, &given, foot)?;
        let position = foot(edge);
        point.copy_from_slice(&position);
        let [before, after] = points(edge).map(|end| surface.distance(end, &position));
        Some(EdgePlace {
            edge: edge as usize,
            ends: self.ends[edge as usize],
            share: if before > 0.0 { before / (before + after) } else { 0.0 },
            position: [],
            distance: surface.distance(&given, &position),
        })
    }
}

/// The item whose `position` is nearest.
fn nearest<const D: usize>(
    tree: &BallTree<D>,
    point: &[f64; D],
    position: impl Fn(Id) -> [f64; D],
) -> Option<Id> {
    let mut least = f64::INFINITY;
    let mut best = None;
    tree.visit_near(point, |item| {
        let chord = vector::chord(&position(item), point);
        if chord < least || (chord == least && Some(item) < best) {
            (least, best) = (chord, Some(item));
        }
        least * (1.0 + vector::rounding::<D>())
    });
    best
}
