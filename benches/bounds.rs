//! The bounds of the paper, each as a measured count over its claimed order of growth.
//!
//! `cargo bench --bench bounds` prints one table. A number after `--` lowers the most points.
//! Logarithms are to base 2. The figures do not depend on the hardware.

use geospanner::pairs::{PairMethod, SspdBuilder};
use geospanner::{Shape, degree_stats, ring_separator, separator_spanner, spanner};

const COUNTS: [usize; 4] = [1_000, 10_000, 100_000, 1_000_000];
const SEPARATION: f64 = 2.0;
const STRETCH: f64 = 3.0;

/// Prints a row for each of three ratios, which `measure` gives for a number of points.
fn rows(what: &str, names: [&str; 3], most: usize, measure: impl Fn(usize) -> [f64; 3]) {
    let columns = COUNTS.map(|count| (count <= most).then(|| measure(count)));
    for (row, name) in names.iter().enumerate() {
        let cells = columns.map(|it| it.map_or(String::new(), |it| format!("{:.2}", it[row])));
        println!("| {} | {name} | {} |", if row == 0 { what } else { "" }, cells.join(" | "));
    }
}

fn decomposition(method: PairMethod, reduce: bool, shape: Shape, most: usize) {
    let (power, names) = match method {
        PairMethod::Simple | PairMethod::Ring => {
            (2, ["pairs / n", "weight / n log² n", "most for a point / log² n"])
        }
        _ => (1, ["pairs / n", "weight / n log n", "most for a point / log n"]),
    };
    let reduced = if reduce { " reduced" } else { "" };
    rows(&format!("`{}`{reduced}, `{}`", method.name(), shape.name()), names, most, |count| {
        let builder = SspdBuilder::new(SEPARATION).method(method).reduce(reduce);
        let pairs = builder.build(&shape.generate::<2>(count, 1)).unwrap();
        let (n, log) = (count as f64, (count as f64).log2().powi(power));
        [
            pairs.len() as f64 / n,
            pairs.weight() as f64 / n / log,
            pairs.max_per_point() as f64 / log,
        ]
    });
}

/// `cut` gives a spanner of the points, and the size of its separator.
fn graph<const D: usize>(what: &str, shape: Shape, most: usize, cut: fn(&[[f64; D]]) -> Cut<D>) {
    let names = ["edges / n", "degree / log² n", "separator / n^(1−1/d)"];
    rows(&format!("`{what}` spanner, `{}`, d = {D}", shape.name()), names, most, |count| {
        let Cut { graph, separator } = cut(&shape.generate::<D>(count, 1));
        let n = count as f64;
        [
            graph.edge_count() as f64 / n,
            degree_stats(&graph).max as f64 / n.log2().powi(2),
            separator as f64 / n.powf(1.0 - 1.0 / D as f64),
        ]
    });
}

struct Cut<const D: usize> {
    graph: petgraph::graph::UnGraph<[f64; D], f64>,
    separator: usize,
}

fn hub<const D: usize>(points: &[[f64; D]]) -> Cut<D> {
    let cut = separator_spanner(points, STRETCH, 0).unwrap();
    Cut { separator: cut.separator.len(), graph: cut.graph }
}

fn ring<const D: usize>(points: &[[f64; D]]) -> Cut<D> {
    let graph = spanner(points, STRETCH).unwrap();
    Cut { separator: ring_separator(&graph).unwrap().separator.len(), graph }
}

fn main() {
    let most = std::env::args().find_map(|word| word.parse().ok()).unwrap_or(usize::MAX);
    let heavy = most.min(100_000);
    println!("s = {SEPARATION}, t = {STRETCH}\n");
    println!("| Construction | Ratio | {} |", COUNTS.map(|count| count.to_string()).join(" | "));
    println!("|---|---|{}", "---|".repeat(COUNTS.len()));
    for &method in PairMethod::ALL {
        decomposition(method, false, Shape::Uniform, most);
    }
    decomposition(PairMethod::Optimal, false, Shape::Spiral, most);
    decomposition(PairMethod::Optimal, false, Shape::Bar, most);
    decomposition(PairMethod::Optimal, true, Shape::Uniform, heavy);
    graph::<2>("hub", Shape::Uniform, most, hub);
    graph::<2>("hub", Shape::Grid, heavy, hub);
    graph::<3>("hub", Shape::Uniform, heavy, hub);
    graph::<2>("ring", Shape::Uniform, most, ring);
    graph::<3>("ring", Shape::Uniform, most, ring);
}
