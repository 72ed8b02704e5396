//! Spanners around obstacles, against plain visibility graphs.

mod globe;
mod plane;
mod rules;

use std::fmt::Debug;

use geospanner::obstacles::{Obstacles, Place, Waypoint};
use petgraph::graph::{NodeIndex, UnGraph};

use crate::common::paths::Arcs;

/// The shortest path between every two of the first `count` nodes.
fn lengths<N>(graph: &UnGraph<N, f64>, count: usize) -> Vec<Vec<f64>> {
    let arcs = Arcs::of(graph);
    (0..count).map(|from| arcs.paths_from(from)[..count].to_vec()).collect()
}

/// Joins every two places for which `edge` gives a length.
fn visibility_graph<P>(places: &[P], edge: impl Fn(&P, &P) -> Option<f64>) -> UnGraph<(), f64> {
    let mut graph = UnGraph::default();
    for (a, place) in places.iter().enumerate() {
        let node = graph.add_node(());
        graph.extend_with_edges(
            (0..a).filter_map(|b| Some((node, NodeIndex::new(b), edge(place, &places[b])?))),
        );
    }
    graph
}

/// Builds a spanner, and checks its nodes and what the crate itself says of its edges.
fn build<P: Place + PartialEq + Debug>(
    obstacles: &Obstacles<P>,
    points: &[P],
    t: f64,
) -> UnGraph<Waypoint<P>, f64> {
    let graph = obstacles.spanner(points, t).unwrap();
    for (index, node) in graph.node_weights().enumerate() {
        assert_eq!(
            *node,
            points.get(index).map_or(Waypoint::Corner(node.place()), |&it| Waypoint::Point(it))
        );
        assert!(index < points.len() || graph.neighbors(NodeIndex::new(index)).count() >= 2);
    }
    assert_eq!(obstacles.blocked_edges(&graph, |node| graph[node].place()).unwrap(), []);
    obstacles.assert_stretch(&graph, t);
    graph
}
