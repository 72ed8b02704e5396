//! How many edges meet at the nodes of a graph.

use petgraph::visit::EdgeRef;

use crate::GraphView;
use crate::graph::listing::{EdgeOrder, visit_edges};
use crate::graph::network::node_indices;

/// The result of [`degree_stats`]. For a graph without nodes every number is 0.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct DegreeStats {
    /// The smallest degree.
    pub min: usize,
    /// The largest degree.
    pub max: usize,
    /// The mean degree: twice the edges over the nodes.
    pub mean: f64,
    /// `histogram[d]` nodes have degree `d`. It ends at `max`, and is empty if there is no node.
    pub histogram: Vec<usize>,
}

/// The smallest, largest and mean degree of `graph`, and how many nodes have each degree.
///
/// A node's degree is the number of edge ends at it. So each parallel edge counts, a loop counts
/// twice, and in a directed graph the degree is the sum of in-degree and out-degree.
/// Takes O(n + m) time and O(n) space.
///
/// ```
/// use geospanner::petgraph::graph::UnGraph;
///
/// let star = UnGraph::<(), ()>::from_edges([(0, 1), (0, 2), (0, 3)]);
/// let degrees = geospanner::degree_stats(&star);
/// assert_eq!((degrees.min, degrees.max, degrees.mean), (1, 3, 1.5));
/// assert_eq!(degrees.histogram, [0, 3, 0, 1]);
/// ```
pub fn degree_stats<G: GraphView>(graph: G) -> DegreeStats {
    let mut ends = vec![0usize; graph.node_bound()];
    visit_edges(graph, EdgeOrder::ByNode, |edge| {
        ends[graph.to_index(edge.source())] += 1;
        ends[graph.to_index(edge.target())] += 1;
    });
    stats_of(&ends, &node_indices(graph))
}

/// `degrees` goes by index, and has holes where the graph has no node.
fn stats_of(degrees: &[usize], nodes: &[usize]) -> DegreeStats {
    let mut histogram = vec![0; nodes.iter().map(|&node| degrees[node] + 1).max().unwrap_or(0)];
    nodes.iter().for_each(|&node| histogram[degrees[node]] += 1);
    DegreeStats {
        min: histogram.iter().position(|&count| count > 0).unwrap_or(0),
        max: histogram.len().saturating_sub(1),
        mean: degrees.iter().sum::<usize>() as f64 / nodes.len().max(1) as f64,
        histogram,
    }
}
