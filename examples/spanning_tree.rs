//! A spanning tree from a spanner, beside the true minimum spanning tree of the points, and a
//! Steiner tree that joins only some of them.

use geospanner::petgraph::algo::{min_spanning_tree, steiner_tree};
use geospanner::petgraph::data::FromElements;
use geospanner::petgraph::graph::{NodeIndex, UnGraph};
use geospanner::routing::ordered_weights;
use geospanner::{Shape, distance, spanner, total_length};

fn main() -> geospanner::Result<()> {
    let points = Shape::Uniform.generate::<2>(400, 1);

    // The true tree may use any pair of points, which is too many for a large set.
    let pairs = (0..points.len()).flat_map(|a| (0..a).map(move |b| (a, b)));
    let edges = pairs.map(|(a, b)| (a as u32, b as u32, distance(&points[a], &points[b])));
    let complete = UnGraph::<(), f64>::from_edges(edges);
    let least = total_length(&UnGraph::<_, _>::from_elements(min_spanning_tree(&complete)))?;
    println!("the true tree, from {} edges: {least:.4}", complete.edge_count());

    // The tree of a t-spanner is never more than t times as long.
    let graph = spanner(&points, 1.5)?;
    let length = total_length(&UnGraph::<_, _>::from_elements(min_spanning_tree(&graph)))?;
    println!("the spanner's tree, from {} edges: {length:.4}", graph.edge_count());

    // steiner_tree needs weights that are Ord. It takes O(n³) time, so keep its graphs small.
    let terminals = [0, 100, 200, 300].map(NodeIndex::new);
    let steiner = steiner_tree(&ordered_weights(&graph)?, &terminals);
    println!(
        "four points joined by {} edges: {:.4}",
        steiner.edge_count(),
        total_length(&steiner)?
    );
    Ok(())
}
