//! Testing a graph of your own with `assert_stretch`. Put the body of `main` in a `#[test]`.

use geospanner::petgraph::graph::{NodeIndex, UnGraph};
use geospanner::{assert_stretch, distance, stretch};

/// The code under test: a square of streets, `side` crossings wide.
fn streets(side: usize) -> UnGraph<[f64; 2], f64> {
    let mut graph = UnGraph::new_undirected();
    for index in 0..side * side {
        let here = graph.add_node([(index % side) as f64, (index / side) as f64]);
        let west = (index % side > 0).then(|| index - 1);
        for there in west.into_iter().chain(index.checked_sub(side)).map(NodeIndex::new) {
            graph.add_edge(here, there, distance(&graph[here], &graph[there]));
        }
    }
    graph
}

fn main() -> geospanner::Result<()> {
    // No trip along a grid is worse than its diagonal.
    let mut graph = streets(30);
    assert_stretch(&graph, std::f64::consts::SQRT_2);

    // With one street closed that would panic. `stretch` gives the same facts as a value.
    graph.remove_edge(900.into());
    if let Some(worst) = stretch(&graph)?.worst {
        let from = graph[worst.from];
        let to = graph[worst.to];
        println!("{from:?} to {to:?} is now {} for a distance of {}", worst.length, worst.distance);
    }
    Ok(())
}
