//! The default spanner: the paper's ring construction, with no edge for a pair that is served.
//!
//! [`local`] settles pairs of near neighbours as the greedy spanner would. It leaves the rest of
//! a site's pairs to [`hubs`], which covers them by the ring decomposition.

mod clusters;
mod hubs;
mod local;

use super::rounds::{self, Terms};
use crate::Result;
use crate::control::Control;
use crate::space::{Cloud, Id, Link, Tree};

/// The edges of the ring spanner of distinct points.
pub(super) fn links<const D: usize>(
    cloud: &Cloud<D>,
    stretch: f64,
    seed: u64,
    control: &Control,
) -> Result<Vec<Link>> {
    let tree = Tree::new(&cloud.points, 0..cloud.len() as Id, cloud.surface);
    span(&Terms::new(&tree, stretch), seed, control)
}

fn span<const D: usize>(terms: &Terms<D>, seed: u64, control: &Control) -> Result<Vec<Link>> {
    let mut draft = local::span(terms, control)?;
    hubs::complete(terms, &mut draft, seed, control)?;
    Ok(rounds::links(terms.tree, &draft.graph, draft.edges))
}

/// A graph that serves every pair except those still owed.
struct Draft {
    graph: crate::paths::Adjacency,
    edges: usize,
    /// A site still owes the pairs that it owns beyond this chord. Infinite for most.
    owed_beyond: Vec<f64>,
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::sample::select;
    use proptest::test_runner::RngSeed;

    use super::*;
    use crate::space::Copies;
    use crate::spanner::emit;
    use crate::{LatLon, Point, Shape, distance};

    /// Builds with only `rank` neighbours counting as near, so that the second phase does nearly
    /// everything, and checks all pairs. Returns the edges a point.
    fn check<P: Point<D> + Clone, const D: usize>(
        all: &[P],
        stretch: f64,
        rank: usize,
        seed: u64,
    ) -> f64 {
        let originals = Copies::find(&Cloud::new(all).unwrap().points).originals;
        let points = Vec::from_iter(originals.iter().map(|&id| all[id as usize].clone()));
        let cloud = Cloud::new(&points).unwrap();
        let tree = Tree::new(&cloud.points, 0..points.len() as Id, cloud.surface);
        let mut terms = Terms::new(&tree, stretch);
        terms.rank = rank;
        let graph = emit::graph(&points, &cloud, span(&terms, seed, &Control::default()).unwrap());
        for from in graph.node_indices() {
            let paths = petgraph::algo::dijkstra(&graph, from, None, |edge| *edge.weight());
            for to in graph.node_indices() {
                let limit = stretch * (1.0 + 1e-9) * distance(&graph[from], &graph[to]);
                assert!(paths[&to] <= limit, "{from:?} to {to:?} at {stretch}");
            }
        }
        graph.edge_count() as f64 / points.len() as f64
    }

    #[test]
    fn hubs_alone_hold_the_stretch() {
        for (seed, &shape) in (0..).zip(Shape::ALL) {
            for (stretch, rank) in [(1.1, 0), (1.5, 30), (3.0, 30)] {
                let edges = check(&shape.generate::<2>(400, seed), stretch, rank, seed);
                assert!(edges < 6.0, "{shape:?} at {stretch}");
            }
        }
    }

    /// A member may meet several pairs of one length before a shorter one. None may be lost when it
    /// moves on to the next round.
    #[test]
    fn tied_pairs_are_kept_between_rounds() {
        for seed in 0..100 {
            let points = Shape::Clusters.points::<2>(200, seed);
            let lattice = Vec::from_iter(points.map(|point| point.map(|x| (40.0 * x).round())));
            check(&lattice, 1.05, 0, seed);
            let points = Shape::Uniform.points::<3>(150, seed);
            let lattice = Vec::from_iter(points.map(|point| point.map(|x| (7.0 * x).round())));
            check(&lattice, 1.2, 0, seed);
        }
    }

    /// Clumps of clumps, each level `scale` times the last, so that clusters merge more than once.
    fn clumps<const D: usize>(shape: Shape, scale: f64, seed: u64) -> Vec<[f64; D]> {
        let coarse = shape.generate::<D>(16, seed);
        let fine = Shape::Uniform.generate::<D>(192, seed);
        let part = |i: usize, k: usize| {
            coarse[i % 16][k] + scale * (fine[i % 48][k] + scale * fine[i][(k + 1) % D])
        };
        (0..144).map(|i| std::array::from_fn(|k| part(i, k))).collect()
    }

    proptest! {
        #![proptest_config(ProptestConfig {
            cases: 100,
            rng_seed: RngSeed::Fixed(3),
            failure_persistence: None,
            ..ProptestConfig::default()
        })]

        #[test]
        fn merged_clusters_hold_the_stretch(
            shape in select(Shape::ALL),
            scale in 0.001..0.3,
            stretch in select(&[1.05, 1.2, 1.5, 2.0, 5.0][..]),
            rank in 0..8_usize,
            seed: u64,
        ) {
            check(&clumps::<2>(shape, scale, seed), stretch, rank, seed);
            check(&clumps::<3>(shape, scale, seed), stretch, rank, seed);
            let snap = |point: [f64; 3]| point.map(|x| (12.0 * x).round());
            check(&Vec::from_iter(clumps(shape, scale, seed).into_iter().map(snap)), stretch, rank, seed);
            let place = |[x, y]: [f64; 2]| LatLon::new(90.0 * x.sin(), (180.0 * y) % 180.0);
            let places = Vec::from_iter(clumps(shape, scale, seed).into_iter().map(place));
            check(&places, stretch, rank, seed);
        }
    }
}
