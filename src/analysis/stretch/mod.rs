//! The exact stretch of a graph, without visiting all pairs.

mod assertion;
mod batches;
mod meter;
mod record;
mod report;
mod site_graph;
#[cfg(test)]
mod tests;
mod ties;
mod witnesses;
mod worst;

use petgraph::visit::IntoNodeReferences;

pub use self::assertion::{assert_stretch, assert_stretch_with};
pub use self::meter::StretchMeter;
pub(crate) use self::meter::measure_network;
#[cfg(feature = "obstacles")]
pub(crate) use self::record::waves;
pub use self::report::{Stretch, WorstPair};
use crate::{GraphView, Point, Result, Weight};

/// The stretch of a graph whose nodes are points and whose edges are lengths: the greatest ratio
/// of a shortest path to the [`distance`](crate::distance) between its ends.
///
/// The value is exact to a relative 1e-9, and comes with a pair that has it and that pair's path.
/// A directed graph is measured in both directions. Weights may be above or below the distance,
/// but no stretch [holds](Stretch::holds) for weights that are well below it.
/// The stretch is infinite if some pair has no path, or if two equal points have no path of
/// length zero.
///
/// The result is the same on any number of threads. [`StretchMeter`] adds progress and cancelling.
///
/// # Complexity
/// O(n + m) space. Each point proves most of its pairs by a few short paths, and neighbouring
/// points share their long ones, so on a sparse spanner the time is close to linear. Where nearly
/// all pairs tie with the worst, it is that of a search for each pair.
///
/// # Errors
/// If a weight is negative or not finite, or a point is beyond the [`limits`](crate::limits). Also
/// if the sum of the weights overflows, or the stretch is above zero and below 1e-150.
///
/// # Example
/// ```
/// use geospanner::petgraph::graph::UnGraph;
///
/// let mut graph = UnGraph::<[f64; 2], f64>::default();
/// let [a, b, c] = [[0.0, 0.0], [3.0, 0.0], [3.0, 4.0]].map(|point| graph.add_node(point));
/// graph.extend_with_edges([(a, b, 3.0), (b, c, 4.0)]);
///
/// let stretch = geospanner::stretch(&graph)?;
/// assert_eq!(stretch.value, 7.0 / 5.0);
/// assert_eq!(stretch.worst.unwrap().path, [a, b, c]);
/// # Ok::<(), geospanner::Error>(())
/// ```
pub fn stretch<G, const D: usize>(graph: G) -> Result<Stretch<G::NodeId>>
where
    G: GraphView + IntoNodeReferences,
    G::NodeWeight: Point<D>,
    G::EdgeWeight: Weight,
{
    StretchMeter::new().stretch(graph)
}

/// Like [`stretch`], for a graph that keeps its positions or lengths elsewhere.
///
/// # Errors
/// As for [`stretch`].
///
/// # Example
/// ```
/// use geospanner::petgraph::graphmap::UnGraphMap;
///
/// let places = [(0.0, 0.0), (1.0, 0.0), (2.0, 0.0)];
/// let graph = UnGraphMap::<usize, ()>::from_edges([(0, 1), (1, 2)]);
/// let stretch = geospanner::stretch_with(&graph, |node| places[node], |_| 1.5)?;
/// assert_eq!(stretch.value, 1.5);
/// # Ok::<(), geospanner::Error>(())
/// ```
pub fn stretch_with<G: GraphView, P: Point<D>, const D: usize>(
    graph: G,
    position: impl FnMut(G::NodeId) -> P,
    edge_cost: impl FnMut(G::EdgeRef) -> f64,
) -> Result<Stretch<G::NodeId>> {
    StretchMeter::new().stretch_with(graph, position, edge_cost)
}
