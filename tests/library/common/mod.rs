//! Slow, plain oracles that share no code with the crate's algorithms.

mod data;
pub mod globe;
pub mod networks;
pub mod real;
pub mod spaces;

use petgraph::algo::dijkstra;
use petgraph::{EdgeType, Graph};
use proptest::test_runner::{Config, RngSeed};

pub use self::data::*;

pub const STRETCHES: [f64; 5] = [1.05, 1.1, 1.5, 2.0, 4.0];

/// The tolerance of the guarantee.
pub const TOLERANCE: f64 = 1e-9;

/// Seeded property tests. `PROPTEST_CASES` and `PROPTEST_RNG_SEED` replace the count and the seed.
pub fn config(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(3), failure_persistence: None, ..Config::default() }
}

pub fn euclid<const D: usize>(a: &[f64; D], b: &[f64; D]) -> f64 {
    a.iter().zip(b).map(|(x, y)| (x - y) * (x - y)).sum::<f64>().sqrt()
}

/// The worst ratio of path to `distance` over all ordered pairs, by petgraph's Dijkstra.
/// It is 1 if no two points differ.
pub fn all_pairs_stretch<P, Ty: EdgeType>(
    graph: &Graph<P, f64, Ty>,
    distance: impl Fn(&P, &P) -> f64,
) -> f64 {
    let mut worst: Option<f64> = None;
    for from in graph.node_indices() {
        let paths = dijkstra(graph, from, None, |edge| *edge.weight());
        for to in graph.node_indices() {
            let path = paths.get(&to).copied().unwrap_or(f64::INFINITY);
            let direct = distance(&graph[from], &graph[to]);
            if path > 0.0 || direct > 0.0 {
                worst = Some(worst.unwrap_or(0.0).max(path / direct));
            }
        }
    }
    worst.unwrap_or(1.0)
}
