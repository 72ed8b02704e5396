//! A shortest path in a spanner by petgraph's A*, with the straight line as its estimate.

use geospanner::petgraph::algo::astar;
use geospanner::petgraph::graph::NodeIndex;
use geospanner::{Shape, distance, spanner};

fn main() -> geospanner::Result<()> {
    let points = Shape::Uniform.generate::<2>(10_000, 1);
    let graph = spanner(&points, 1.1)?;

    // Node i is point i. No path is shorter than the straight line, so A* stays exact.
    let from = NodeIndex::new(0);
    let to = NodeIndex::new(9_999);
    let estimate = |node| distance(&graph[node], &graph[to]);
    let (length, path) = astar(&graph, from, |node| node == to, |edge| *edge.weight(), estimate)
        .expect("a spanner is connected");

    println!("{} edges, {:.4} times the straight line", path.len() - 1, length / estimate(from));
    Ok(())
}
