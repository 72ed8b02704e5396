//! From lists of links to petgraph graphs.

use petgraph::graph::{NodeIndex, UnGraph};

use crate::geometry::{Cloud, Link};
use crate::parallel;

/// The graph on `points` with each link once, in ascending order, weighted by its distance.
pub(crate) fn graph<P: Clone, const D: usize>(
    points: &[P],
    cloud: &Cloud<D>,
    links: Vec<Link>,
) -> UnGraph<P, f64> {
    weighted_graph(points.iter().cloned(), links, |link| cloud.distance(link.low, link.high))
}

/// The graph on `nodes` with each link once, in ascending order. There must be at most
/// [`MAX_EDGES`](crate::limits::MAX_EDGES) links.
pub(crate) fn weighted_graph<N>(
    nodes: impl ExactSizeIterator<Item = N>,
    mut links: Vec<Link>,
    weight: impl Fn(Link) -> f64,
) -> UnGraph<N, f64> {
    sort_descending(&mut links);
    let mut graph = UnGraph::with_capacity(nodes.len(), links.len());
    for node in nodes {
        graph.add_node(node);
    }
    while let Some(link) = links.pop() {
        graph.add_edge(NodeIndex::from(link.low), NodeIndex::from(link.high), weight(link));
        if 2 * links.len() < links.capacity() {
            links.shrink_to_fit();
        }
    }
    graph
}

/// Descending and each once, so that the list can give its memory back as the graph takes more.
pub(crate) fn sort_descending(links: &mut Vec<Link>) {
    parallel::sort_by_key(links, |link| !(u64::from(link.low) << 32 | u64::from(link.high)));
    links.dedup();
}
