//! The second phase on small inputs, where the first would leave it little to do.

use proptest::prelude::*;
use proptest::sample::select;

use super::*;
use crate::control::Control;
use crate::graph::emit;
use crate::samples::{Sample, config, moved, true_stretch};
use crate::{Point, Shape};

#[derive(Clone, Copy)]
struct Options {
    stretch: f64,
    /// Only this many neighbours count as near.
    rank: usize,
    /// Rounds of this many sites go without batches.
    few: usize,
    seed: u64,
}

/// Builds, checks all pairs, and returns the edges a point.
fn check<P: Point<D> + Clone, const D: usize>(points: &[P], options: Options) -> f64 {
    let Options { stretch, rank, few, seed } = options;
    let cloud = Cloud::new(points).unwrap();
    let control = Control::default();
    let tree = Tree::new(&cloud.points, 0..points.len() as Id, cloud.surface);
    let parameters = Parameters { rank, ..Parameters::new(&tree, stretch) };
    let mut partial = local::span(&parameters, &control).unwrap();
    far::complete(&parameters, &mut partial, few, seed, &control).unwrap();
    let graph =
        emit::graph(points, &cloud, rounds::links(&tree.inputs, &partial.graph, partial.edges));
    assert_eq!(graph.edge_count(), partial.edges);
    let measured = true_stretch(&graph);
    assert!(measured <= stretch * (1.0 + 1e-9), "{measured} for {stretch}");
    graph.edge_count() as f64 / points.len() as f64
}

#[test]
fn hubs_alone_hold_the_stretch_with_few_edges() {
    for (seed, &shape) in (0..).zip(Shape::ALL).filter(|(_, shape)| **shape != Shape::Duplicates) {
        for (stretch, rank) in [(1.1, 0), (1.5, 30), (3.0, 30)] {
            let options = Options { stretch, rank, few: 0, seed };
            assert!(
                check(&shape.generate::<2>(400, seed), options) < 6.0,
                "{shape:?} at {stretch}"
            );
        }
    }
}

proptest! {
    #![proptest_config(config(150))]

    #[test]
    fn batches_hold_the_stretch(
        sample in Sample::any(),
        stretch in select(&[1.000001, 1.02, 1.1, 1.2, 1.5, 2.0, 5.0, 1e6][..]),
        rank in select(&[0, 0, 12, 40][..]),
        few in select(&[0, 0, 0, 20, 200][..]),
        scale in select(&[1e-130, 1.0, 1e135][..]),
        shift in select(&[0.0, 1e6, 1e12][..]),
        degrees in select(&[1e-9, 1e-3, 5.0, 90.0, 200.0][..]),
        seed: u64,
    ) {
        let options = Options { stretch, rank, few, seed };
        let count = if stretch < 1.1 { 70 } else { 200 };
        check(&moved(&sample.points::<2>(count, seed), scale, shift), options);
        check(&sample.points::<3>(count, seed), options);
        check(&sample.points::<7>(count / 2, seed), options);
        check(&sample.places(count, degrees, seed), options);
    }
}
