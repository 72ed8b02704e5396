//! A spanner of points that lie on a curled sheet in 50 dimensions, from few of their distances.
//!
//! `cargo run --release --example swiss_roll -- [POINTS] [STRETCH]`

use std::sync::atomic::{AtomicUsize, Ordering};

use geospanner::Shape;
use geospanner::metric::{self, Euclidean, Metric};
use geospanner::pairs::{PairMethod, SspdBuilder};

const DIMENSIONS: usize = 50;

/// The usual Swiss roll, turned so that it lies along no axis. The three cosines are orthonormal.
fn swiss_roll(count: usize) -> Vec<[f64; DIMENSIONS]> {
    use std::f64::consts::PI;
    let size = DIMENSIONS as f64;
    let cosine = |wave: f64, axis: usize| {
        (2.0 / size).sqrt() * (PI * wave * (axis as f64 + 0.5) / size).cos()
    };
    let roll = |[along, across]: [f64; 2]| {
        let angle = 1.5 * PI * (1.0 + 2.0 * along);
        let [x, y, z] = [angle * angle.cos(), 21.0 * across, angle * angle.sin()];
        std::array::from_fn(|axis| {
            x * cosine(1.0, axis) + y * cosine(2.0, axis) + z * cosine(3.0, axis)
        })
    };
    Shape::Uniform.points(count, 1).map(roll).collect()
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut arguments = std::env::args().skip(1);
    let count = arguments.next().map_or(Ok(20_000), |text| text.parse())?;
    let stretch = arguments.next().map_or(Ok(1.5), |text| text.parse())?;
    let points = swiss_roll(count);

    // Any closure is a metric. This one counts its calls.
    let calls = AtomicUsize::new(0);
    let counted = |a: &[f64; DIMENSIONS], b: &[f64; DIMENSIONS]| {
        calls.fetch_add(1, Ordering::Relaxed);
        Euclidean.distance(a, b)
    };
    let n = count as f64;
    let report = |result: String| {
        let calls = calls.swap(0, Ordering::Relaxed) as f64;
        println!(
            "{result}: {:.0} distances a point, {:.1}% of n²/2",
            calls / n,
            200.0 * calls / (n * n)
        );
    };

    let graph = metric::spanner(&points, &counted, stretch)?;
    report(format!("spanner with {:.2} edges a point", graph.edge_count() as f64 / n));
    report(format!("exact stretch {:.6}", metric::stretch(&graph, &counted)?.value));
    report(format!("lightness {:.2}", metric::lightness(&graph, &counted)?));
    for method in [PairMethod::Optimal, PairMethod::Wspd] {
        let pairs = SspdBuilder::new(2.0).method(method).build_metric(&points, &counted)?;
        let [len, weight] = [pairs.len() as f64 / n, pairs.weight() as f64 / n];
        report(format!(
            "{} at s = 2 with {len:.1} n pairs and weight {weight:.0} n",
            method.name()
        ));
    }
    Ok(())
}
