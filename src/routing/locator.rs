//! From any position to the nearest node, or the nearest place on an edge.

use petgraph::visit::IntoNodeReferences;

use crate::geometry::{BallTree, BoundingBall, Cloud, Id, vector};
use crate::graph::network::{self, Network};
use crate::{Error, GraphView, Point, Result};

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
    cloud: Cloud<D>,
    ends: Vec<[Id; 2]>,
    node_tree: BallTree<D>,
    edge_tree: BallTree<D>,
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
    pub fn with_positions<G: GraphView<NodeId = N>, P: Point<D>>(
        graph: G,
        position: impl FnMut(N) -> P,
    ) -> Result<Self> {
        Self::of_cloud(graph, network::positions(graph, position)?)
    }

    fn of_cloud<G: GraphView<NodeId = N>>(graph: G, cloud: Cloud<D>) -> Result<Self> {
        let Network { nodes, edges, .. } = Network::read_as_listed(graph, |_| 0.0)?;
        Error::check_count("edges", edges.len(), crate::limits::MAX_POINTS)?;
        let ends: Vec<_> = edges.iter().map(|edge| [edge.from, edge.to]).collect();
        let ball = |&[a, b]: &[Id; 2]| {
            BoundingBall::between(&cloud.points[a as usize], &cloud.points[b as usize])
        };
        let edge_tree = BallTree::new(&ends.iter().map(ball).collect::<Vec<_>>());
        let node_tree =
            BallTree::new(&cloud.points.iter().copied().map(BoundingBall::at).collect::<Vec<_>>());
        Ok(GraphLocator { nodes, cloud, ends, node_tree, edge_tree })
    }

    /// The nearest node, unless there is none at all. It takes O(log n) time on most graphs.
    ///
    /// # Errors
    /// The point is outside the [`limits`](crate::limits), or on another surface than the graph.
    pub fn nearest_node<P: Point<D>>(&self, point: &P) -> Result<Option<N>> {
        let found = nearest(&self.node_tree, &self.checked(point)?, |node| {
            self.cloud.points[node as usize]
        });
        Ok(found.map(|node| self.nodes[node as usize]))
    }

    /// The nearest place on any edge, unless there is no edge.
    ///
    /// # Errors
    /// Those of [`nearest_node`](Self::nearest_node).
    pub fn nearest_edge<P: Point<D>>(&self, point: &P) -> Result<Option<EdgePlace<N, D>>> {
        let point = self.checked(point)?;
        let surface = self.cloud.surface;
        let points =
            |edge: Id| self.ends[edge as usize].map(|end| &self.cloud.points[end as usize]);
        let foot = |edge: Id| surface.nearest_between(points(edge), &point);
        Ok(nearest(&self.edge_tree, &point, foot).map(|edge| {
            let position = foot(edge);
            let [before, after] = points(edge).map(|end| surface.distance(end, &position));
            EdgePlace {
                edge: edge as usize,
                ends: self.ends[edge as usize].map(|end| self.nodes[end as usize]),
                share: if before > 0.0 { before / (before + after) } else { 0.0 },
                position,
                distance: surface.distance(&point, &position),
            }
        }))
    }

    fn checked<P: Point<D>>(&self, point: &P) -> Result<[f64; D]> {
        if P::SURFACE != self.cloud.surface {
            let reason = "give places on the globe as `LatLon`, and only those";
            return Err(Error::Unsupported {
                what: "a point on another surface than the graph",
                reason,
            });
        }
        Ok(Cloud::new(std::slice::from_ref(point))?.points[0])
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
