//! The bounds of the paper, each as a measured count over its claimed order of growth.
//!
//! `cargo bench --bench bounds` prints one table, and needs 8 GB. A number after `--` lowers the
//! most points. Logarithms are to base 2. The figures do not depend on the hardware.

use geospanner::pairs::{PairMethod, SspdBuilder};
use geospanner::{Shape, degree_stats, ring_separator, separator_spanner, spanner};

const COUNTS: [usize; 5] = [1_000, 10_000, 100_000, 1_000_000, 4_000_000];
const MILLION: usize = 1_000_000;

/// A count, and the power of `log n` that it should grow with.
#[derive(Clone, Copy)]
struct Bound {
    name: &'static str,
    log_power: i32,
}

const fn bound(name: &'static str, log_power: i32) -> Bound {
    Bound { name, log_power }
}

/// Prints a row for each of three counts, which `measure` gives for a number of points.
///
/// The last column has what each step adds to the count, over what it adds to the power of `log n`.
fn rows(what: &str, bounds: [Bound; 3], most: usize, measure: impl Fn(usize) -> [f64; 3]) {
    let columns: Vec<_> = COUNTS.into_iter().filter(|&count| count <= most).map(measure).collect();
    for (row, Bound { name, log_power }) in bounds.into_iter().enumerate() {
        let order = |at: usize| (COUNTS[at] as f64).log2().powi(log_power);
        let cells: Vec<_> = (0..COUNTS.len())
            .map(|at| {
                columns.get(at).map_or(String::new(), |it| format!("{:.2}", it[row] / order(at)))
            })
            .collect();
        let slopes: Vec<_> = (1..columns.len())
            .filter(|_| log_power == 1)
            .map(|at| {
                let added = columns[at][row] - columns[at - 1][row];
                format!("{:.0}", added / (order(at) - order(at - 1)))
            })
            .collect();
        let what = if row == 0 { what } else { "" };
        println!("| {what} | {name} | {} | {} |", cells.join(" | "), slopes.join(", "));
    }
}

fn decomposition(what: &str, builder: SspdBuilder, method: PairMethod, shape: Shape, most: usize) {
    let [weight, per_point] = match method {
        PairMethod::Simple | PairMethod::Ring => {
            [bound("weight / n log² n", 2), bound("most for a point / log² n", 2)]
        }
        _ => [bound("weight / n log n", 1), bound("most for a point / log n", 1)],
    };
    let what = format!("`{}`, `{}`{what}", method.name(), shape.name());
    let builder = builder.method(method).size_limit(usize::MAX);
    rows(&what, [bound("pairs / n", 0), weight, per_point], most, |count| {
        let pairs = builder.build(&shape.generate::<2>(count, 1)).unwrap();
        let n = count as f64;
        [pairs.len() as f64 / n, pairs.weight() as f64 / n, pairs.max_per_point() as f64]
    });
}

/// `cut` gives a spanner of the points, and the size of its separator.
fn graph<const D: usize>(
    what: &str,
    shape: Shape,
    most: usize,
    cut: impl Fn(&[[f64; D]]) -> Cut<D>,
) {
    let bounds =
        [bound("edges / n", 0), bound("degree / log² n", 2), bound("separator / n^(1−1/d)", 0)];
    rows(&format!("{what}, `{}`, d = {D}", shape.name()), bounds, most, |count| {
        let Cut { graph, separator } = cut(&shape.generate::<D>(count, 1));
        let n = count as f64;
        [
            graph.edge_count() as f64 / n,
            degree_stats(&graph).max as f64,
            separator as f64 / n.powf(1.0 - 1.0 / D as f64),
        ]
    });
}

struct Cut<const D: usize> {
    graph: petgraph::graph::UnGraph<[f64; D], f64>,
    separator: usize,
}

fn hub<const D: usize>(points: &[[f64; D]], stretch: f64) -> Cut<D> {
    let cut = separator_spanner(points, stretch, 0).unwrap();
    Cut { separator: cut.separator.len(), graph: cut.graph }
}

fn ring<const D: usize>(points: &[[f64; D]]) -> Cut<D> {
    let graph = spanner(points, 3.0).unwrap();
    Cut { separator: ring_separator(&graph).unwrap().separator.len(), graph }
}

fn main() {
    let most = std::env::args().find_map(|word| word.parse().ok()).unwrap_or(usize::MAX);
    let heavy = most.min(MILLION);
    let counts = COUNTS.map(|count| count.to_string()).join(" | ");
    println!("s = 2 and t = 3, unless a row says otherwise\n");
    println!("| Construction | Ratio | {counts} | Slopes |");
    println!("|---|---|---|{}", "---|".repeat(COUNTS.len()));
    for &method in PairMethod::ALL {
        decomposition("", SspdBuilder::new(2.0), method, Shape::Uniform, most);
    }
    for shape in [Shape::Spiral, Shape::Bar] {
        decomposition("", SspdBuilder::new(2.0), PairMethod::Optimal, shape, most);
    }
    let reduced = SspdBuilder::new(0.5).reduce(true);
    decomposition(", reduced to s = 0.5", reduced, PairMethod::Optimal, Shape::Uniform, heavy);
    graph::<2>("`hub` spanner", Shape::Uniform, most, |points| hub(points, 3.0));
    graph::<2>("`hub` spanner", Shape::Grid, most, |points| hub(points, 3.0));
    graph::<3>("`hub` spanner at t = 100", Shape::Uniform, heavy, |points| hub(points, 100.0));
    graph::<2>("`ring` spanner", Shape::Uniform, heavy, ring);
    graph::<3>("`ring` spanner", Shape::Uniform, heavy, ring);
}
