//! Which nodes reach each other.

use petgraph::unionfind::UnionFind;

use super::network::WeightedEdge;
use crate::geometry::Id;

/// A number for each node that is equal for those that reach each other. In a directed graph no path
/// leads to a higher number.
pub(crate) fn components(nodes: usize, edges: &[WeightedEdge], directed: bool) -> Vec<Id> {
    if directed {
        let mut graph = petgraph::graph::DiGraph::<(), ()>::with_capacity(nodes, edges.len());
        (0..nodes).for_each(|_| _ = graph.add_node(()));
        graph.extend_with_edges(edges.iter().map(|edge| (edge.from, edge.to)));
        // Components come in reverse topological order.
        let mut components = vec![0; nodes];
        for (number, members) in (0..).zip(petgraph::algo::kosaraju_scc(&graph)) {
            members.iter().for_each(|node| components[node.index()] = number);
        }
        components
    } else {
        let mut sets = UnionFind::<Id>::new(nodes);
        edges.iter().for_each(|edge| _ = sets.union(edge.from, edge.to));
        sets.into_labeling()
    }
}
