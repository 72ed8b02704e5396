//! Decompositions and cone graphs, beside spade's Delaunay triangulation of the same points.
//!
//! `cargo bench --bench pairs` prints three tables. A word after `--` picks one: `pairs`, `cones` or
//! `counts`.

use std::hint::black_box;
use std::time::{Duration, Instant};

use geospanner::pairs::{PairMethod, SspdBuilder};
use geospanner::{Builder, Method, Shape, metric, separator_spanner};
use spade::{DelaunayTriangulation, Point2, Triangulation};

/// Work is repeated for this long, and its best time counts.
const PATIENCE: Duration = Duration::from_secs(1);

/// The result of `work`, and its best time in seconds.
fn timed<R>(work: impl Fn() -> R) -> (R, f64) {
    let begun = Instant::now();
    let mut best = Duration::MAX;
    loop {
        let start = Instant::now();
        let result = black_box(work());
        best = best.min(start.elapsed());
        if begun.elapsed() > PATIENCE {
            return (result, best.as_secs_f64());
        }
    }
}

/// The unit of time, D: the triangulation of `count` uniform points.
fn delaunay_seconds(count: usize) -> f64 {
    let vertices: Vec<_> = Shape::Uniform.points::<2>(count, 1).map(Point2::from).collect();
    timed(|| DelaunayTriangulation::<Point2<f64>>::bulk_load(vertices.clone()).unwrap()).1
}

fn decompositions() {
    println!("\n| Input | `s` | Method | Pairs | Weight | Most for one point | Time |");
    println!("|---|---|---|---|---|---|---|");
    let inputs =
        [(Shape::Uniform, 100_000, 10.0), (Shape::Spiral, 64_000, 2.0), (Shape::Bar, 64_000, 10.0)];
    for (shape, count, separation) in inputs {
        let points = shape.generate::<2>(count, 1);
        let unit = delaunay_seconds(count);
        for &method in PairMethod::ALL {
            let builder = SspdBuilder::new(separation).method(method);
            let (pairs, seconds) = timed(|| builder.build(&points).unwrap());
            println!(
                "| `{}`, {count} | {separation} | `{}` | {:.1} n | {} n | {} | {:.1} D |",
                shape.name(),
                method.name(),
                pairs.len() as f64 / count as f64,
                pairs.weight() / count as u64,
                pairs.max_per_point(),
                seconds / unit,
            );
        }
    }
}

fn cones() {
    let count = 100_000;
    let stretch = 1.5;
    let unit = delaunay_seconds(count);
    println!("\n{count} points in the plane, t = {stretch}, D = {unit:.3} s\n");
    println!("| Input | Method | Edges | Time |\n|---|---|---|---|");
    for shape in Shape::ALL {
        let points = shape.generate::<2>(count, 1);
        for method in [Method::Yao, Method::Theta] {
            let (graph, seconds) =
                timed(|| Builder::new(stretch).method(method).build(&points).unwrap());
            let edges = graph.edge_count() as f64 / count as f64;
            println!(
                "| `{}` | `{}` | {edges:.1} n | {:.0} D |",
                shape.name(),
                method.name(),
                seconds / unit
            );
        }
    }
}

/// Sizes that do not depend on the hardware.
fn counts() {
    println!("\n| Count | Value |\n|---|---|");
    let points = Shape::Uniform.generate::<2>(3000, 1);
    let builders = [
        ("`optimal` at s = 9", SspdBuilder::new(9.0)),
        ("the same, reduced to s = 2", SspdBuilder::new(2.0).reduce(true)),
        ("`wspd` at s = 2", SspdBuilder::new(2.0).method(PairMethod::Wspd)),
    ];
    for (name, builder) in builders {
        println!("| pairs of 3,000 points, {name} | {} |", builder.build(&points).unwrap().len());
    }
    let hub = separator_spanner(&Shape::Uniform.generate::<2>(10_000, 1), 1.5, 0).unwrap();
    println!("| edges of `hub`, 10,000 points, t = 1.5 | {} |", hub.graph.edge_count());
    println!("| nodes in its separator | {} |", hub.separator.len());
    for shape in Shape::ALL {
        let points = shape.generate::<2>(700, 1);
        let greedy = Builder::new(1.1).method(Method::Greedy).build(&points).unwrap();
        let edges = metric::spanner(&points, &metric::Euclidean, 1.1).unwrap().edge_count();
        let ratio = edges as f64 / greedy.edge_count() as f64;
        println!("| metric spanner over greedy, `{}`, t = 1.1 | {ratio:.2} |", shape.name());
    }
}

fn main() {
    let word = std::env::args().skip(1).find(|word| !word.starts_with('-'));
    let is_wanted = |table: &str| word.as_ref().is_none_or(|word| word == table);
    if is_wanted("pairs") {
        decompositions();
    }
    if is_wanted("counts") {
        counts();
    }
    if is_wanted("cones") {
        cones();
    }
}
