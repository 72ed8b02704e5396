//! Plain oracles that share no code with the crate's algorithms.

mod data;
pub mod globe;
pub mod networks;
pub mod paths;
pub mod real;
pub mod spaces;

use geospanner::{Point, Surface};
use petgraph::{EdgeType, Graph};
use proptest::test_runner::{Config, RngSeed};

pub use self::data::*;
use self::paths::Arcs;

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

/// The distance between two points. On the globe, half the angle between two positions has the tangent
/// `|a − b| / |a + b|`, which keeps its digits from nanometres to antipodes.
pub fn apart<P: Point<D>, const D: usize>(a: &P, b: &P) -> f64 {
    let [a, b] = [a.position(), b.position()];
    match P::SURFACE {
        Surface::Globe => 2.0 * 6_371_008.8 * euclid(&a, &b).atan2(euclid(&a, &b.map(|x| -x))),
        _ => euclid(&a, &b),
    }
}

/// The stretch of a graph whose every edge must weigh its `distance`.
pub fn spanner_stretch<P, Ty: EdgeType>(
    graph: &Graph<P, f64, Ty>,
    distance: impl Fn(&P, &P) -> f64,
) -> f64 {
    for edge in graph.raw_edges() {
        let length = distance(&graph[edge.source()], &graph[edge.target()]);
        assert!((edge.weight - length).abs() <= TOLERANCE * length, "{} for {length}", edge.weight);
    }
    all_pairs_stretch(graph, distance)
}

/// The worst ratio of path to `distance` over all ordered pairs. It is 1 if no two points differ.
pub fn all_pairs_stretch<P, Ty: EdgeType>(
    graph: &Graph<P, f64, Ty>,
    distance: impl Fn(&P, &P) -> f64,
) -> f64 {
    let nodes = graph.raw_nodes();
    Arcs::of(graph).stretch(&|a, b| distance(&nodes[a].weight, &nodes[b].weight))
}
