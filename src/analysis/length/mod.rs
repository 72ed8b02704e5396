//! The total length of a graph, alone and against the least that could connect its points.

mod spanning;

use petgraph::visit::{EdgeRef, IntoNodeReferences};

use self::spanning::minimum_spanning_tree;
use crate::control::Control;
use crate::geometry::{Cloud, Link, precompiled};
use crate::graph::network::{self, Network};
use crate::{GraphView, Point, Result, StretchMeter, Weight};

/// The sum of the edge weights of `graph`, in O(n + m) time and space.
///
/// Every edge counts once, loops and parallel edges too. In a directed graph the two directions
/// of a road are two edges.
///
/// # Errors
/// [`InvalidEdgeWeight`](crate::Error::InvalidEdgeWeight) if a weight is negative, NaN or infinite.
///
/// ```
/// use geospanner::petgraph::graph::UnGraph;
///
/// let path = UnGraph::<(), f64>::from_edges([(0, 1, 2.5), (1, 2, 4.0)]);
/// assert_eq!(geospanner::total_length(&path)?, 6.5);
/// # Ok::<(), geospanner::Error>(())
/// ```
pub fn total_length<G: GraphView>(graph: G) -> Result<f64>
where
    G::EdgeWeight: Weight,
{
    total_length_with(graph, |edge| edge.weight().length())
}

/// Like [`total_length`], where `cost` gives the length of each edge.
///
/// ```
/// use geospanner::petgraph::graph::UnGraph;
///
/// let path = UnGraph::<(), &str>::from_edges([(0, 1, "road"), (1, 2, "ferry")]);
/// let fare = geospanner::total_length_with(&path, |e| if *e.weight() == "ferry" { 9.0 } else { 1.0 })?;
/// assert_eq!(fare, 10.0);
/// # Ok::<(), geospanner::Error>(())
/// ```
pub fn total_length_with<G: GraphView>(
    graph: G,
    cost: impl FnMut(G::EdgeRef) -> f64,
) -> Result<f64> {
    Ok(sum(Network::read(graph, cost)?.edges.iter().map(|edge| edge.weight)))
}

/// The [`total_length`] of `graph` over that of the minimum spanning tree of its points.
///
/// The node weights are the points. The tree may join any two of them, whether or not the graph
/// does, and is measured by [`distance`](crate::distance). So a connected graph whose weights are
/// distances has lightness at least 1. If no two points differ the tree has no length, and the
/// lightness is 1 for a graph of no length and infinite for any other.
///
/// # Complexity
/// The tree is exact. It takes O(n) space, and about O(n log n) time in few dimensions, rising
/// towards O(n²) for points that fill many.
///
/// # Errors
/// Names the edge whose weight is negative, NaN or infinite, or the node whose position is
/// outside the [`limits`](crate::limits).
///
/// ```
/// use geospanner::petgraph::graph::UnGraph;
///
/// let mut triangle = UnGraph::<_, f64>::new_undirected();
/// let [a, b, c] = [[0.0, 0.0], [3.0, 0.0], [0.0, 4.0]].map(|point| triangle.add_node(point));
/// triangle.extend_with_edges([(a, b, 3.0), (a, c, 4.0), (b, c, 5.0)]);
/// assert_eq!(geospanner::lightness(&triangle)?, 12.0 / 7.0);
/// # Ok::<(), geospanner::Error>(())
/// ```
pub fn lightness<G, const D: usize>(graph: G) -> Result<f64>
where
    G: GraphView + IntoNodeReferences,
    G::NodeWeight: Point<D>,
    G::EdgeWeight: Weight,
{
    StretchMeter::new().lightness(graph)
}

/// Like [`lightness`], where `position` gives the point of each node and `cost` the length of
/// each edge.
///
/// ```
/// use geospanner::petgraph::graph::UnGraph;
///
/// let points = [[0.0], [1.0], [2.0]];
/// let triangle = UnGraph::<(), ()>::from_edges([(0, 1), (1, 2), (0, 2)]);
/// assert_eq!(geospanner::lightness_with(&triangle, |node| points[node.index()], |_| 2.0)?, 3.0);
/// # Ok::<(), geospanner::Error>(())
/// ```
pub fn lightness_with<G: GraphView, P: Point<D>, const D: usize>(
    graph: G,
    position: impl FnMut(G::NodeId) -> P,
    cost: impl FnMut(G::EdgeRef) -> f64,
) -> Result<f64> {
    StretchMeter::new().lightness_with(graph, position, cost)
}

impl StretchMeter {
    /// Measures as [`lightness`] does.
    ///
    /// # Errors
    /// Those of that function, and [`Cancelled`](crate::Error::Cancelled).
    pub fn lightness<G, const D: usize>(&self, graph: G) -> Result<f64>
    where
        G: GraphView + IntoNodeReferences,
        G::NodeWeight: Point<D>,
        G::EdgeWeight: Weight,
    {
        let length = total_length(graph)?;
        over_spanning_tree(length, &network::stored_positions(graph)?, &self.control)
    }

    /// Measures as [`lightness_with`] does.
    ///
    /// # Errors
    /// As for [`lightness`](Self::lightness).
    pub fn lightness_with<G: GraphView, P: Point<D>, const D: usize>(
        &self,
        graph: G,
        position: impl FnMut(G::NodeId) -> P,
        cost: impl FnMut(G::EdgeRef) -> f64,
    ) -> Result<f64> {
        let length = total_length_with(graph, cost)?;
        over_spanning_tree(length, &network::positions(graph, position)?, &self.control)
    }
}

/// An arc grows with its chord, so the tree that is minimal for chords is minimal on the globe.
fn over_spanning_tree<const D: usize>(
    length: f64,
    cloud: &Cloud<D>,
    control: &Control,
) -> Result<f64> {
    let links = precompiled!(minimum_spanning_tree(cloud, control: &Control) -> Result<Vec<Link>>)?;
    let least = sum(links.iter().map(|link| cloud.distance(link.low, link.high)));
    Ok(if length == least { 1.0 } else { length / least })
}

/// Kahan's sum, whose error does not grow with the number of lengths.
fn sum(lengths: impl Iterator<Item = f64>) -> f64 {
    let mut total = 0.0;
    let mut excess = 0.0;
    for length in lengths {
        let term = length - excess;
        let next: f64 = total + term;
        if next.is_infinite() {
            return next;
        }
        (total, excess) = (next, (next - total) - term);
    }
    total
}
