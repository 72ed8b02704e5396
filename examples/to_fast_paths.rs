//! Handing a spanner to the contraction hierarchy of the `fast_paths` crate.

use geospanner::{Shape, distance, spanner};

/// `fast_paths` takes whole numbers: the longest edge becomes this many units. Each edge of a path
/// is then off by at most one unit, and the sums still fit a 32-bit `usize`.
const UNITS: f64 = 1e5;

fn main() -> geospanner::Result<()> {
    // Most of these points have copies, which a spanner joins by edges of length zero.
    let points = Shape::Duplicates.generate::<2>(5_000, 1);
    let graph = spanner(&points, 1.5)?;

    let unit = graph.edge_weights().copied().fold(f64::MIN_POSITIVE, f64::max) / UNITS;
    let mut input = fast_paths::InputGraph::new();
    for edge in graph.raw_edges() {
        // fast_paths drops an edge of weight zero, which would cut its point off.
        let units = ((edge.weight / unit).round() as usize).max(1);
        input.add_edge_bidir(edge.source().index(), edge.target().index(), units);
    }
    input.freeze();
    let prepared = fast_paths::prepare(&input);

    let from = 0;
    let to = 4_999;
    let path = fast_paths::calc_path(&prepared, from, to).expect("a spanner is connected");
    let detour = path.get_weight() as f64 * unit / distance(&points[from], &points[to]);
    println!("{} edges, {detour:.4} times the straight line", path.get_nodes().len() - 1);
    Ok(())
}
