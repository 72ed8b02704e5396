use fearless_simd::{Level, dispatch, i32x16, prelude::*};
use proptest::prelude::*;
use proptest::sample::select;
use rand::RngExt;

use super::filter::{Filter, LocalFrame};
use super::subgraph::{UNREACHED, units};
use super::table::LINE;
use super::*;
use crate::Point;
use crate::geometry::{Cloud, Id, vector};
use crate::random::generator;
use crate::samples::{Sample, apart, config, moved};
use crate::witness::DirectionGrid;

fn tree_of<P: Point<D>, const D: usize>(points: &[P]) -> Tree<D> {
    let cloud = Cloud::new(points).unwrap();
    Tree::new(&cloud.points, 0..points.len() as Id, cloud.surface)
}

#[test]
fn weights_are_rounded_up_by_at_most_a_unit_and_a_little() {
    let mut rng = generator(1);
    for _ in 0..100_000 {
        let weight =
            (f64::from(rng.random_range(0..1 << 29)) + rng.random_range(-1e-3..1e-3)).abs();
        assert!((0.0005..1.01).contains(&(f64::from(units(0.125, 8.0 * weight)) - weight)));
    }
    for (scale, weight) in [(1.0, 1e300), (1e300, 1e300), (f64::INFINITY, 0.0)] {
        assert_eq!(units(scale, weight), UNREACHED);
    }
}

/// A path that is less than a unit too long must be doubted, in every kind of vector, and one with
/// room to spare must not.
fn check_filter<const D: usize>(tree: &Tree<D>, seed: u64) {
    let points = tree.points();
    let mut rng = generator(seed);
    let centre = tree.nodes[0].bounds.centre();
    let unit = 0.6 * f64::from(UNREACHED) / tree.nodes[0].bounds.diameter();
    let frame = LocalFrame { centre: &centre, unit };
    for target in 0..tree.len() as Id {
        let source = rng.random_range(0..tree.len() as Id);
        let chord = vector::chord(&points[source as usize], &points[target as usize]);
        let distance = apart(tree.surface, &points[source as usize], &points[target as usize]);
        let radius = chord * rng.random_range(-0.1..0.1_f64).max(0.0);
        // The target is only just due, by each of the three tests.
        let settled = (chord + radius).next_down();
        let leftmost = points[target as usize][0];
        let cluster = Cluster { centre: source, radius, settled, leftmost, sites: 0..0 };
        let filter = Filter::new(tree, &vec![cluster; 2], chord - radius, &frame);
        let limit = (distance - 2.0 * radius) * unit;
        let mut row = [UNREACHED; LINE];
        row[0] = limit as i32 + 1;
        row[1] = (0.97 * limit) as i32;
        let offsets: [f32; D] =
            std::array::from_fn(|k| frame.offset(k, points[target as usize][k]));
        for level in [Level::baseline(), Level::new()] {
            let lanes = dispatch!(level, simd => filter.doubts(simd, &[i32x16::load_array(simd, row)], &filter.squares(simd, &offsets), &offsets, true));
            assert!(lanes == 1 || (lanes == 3 && limit < 1e6), "{lanes:b} at {limit}");
        }
    }
}

/// On a graph with no edges every pair is a violation. So each that a site owes must come up, by
/// way of its cluster's centre, in the round of its length and with a limit that would serve it.
fn check_rounds<const D: usize>(tree: &Tree<D>, growth: f64, share: f64) {
    let points = tree.points();
    let graph = Adjacency::new(tree.len(), |_| 0);
    let demand = Demand { tree, outgoing: &graph, incoming: None, least_ratio: 1.0, stretch: 1.5 };
    let directions = DirectionGrid::new(D, tree.surface, 1.5);
    let mut scratch = Scratch::new();
    let mut backlog = Backlog::new(tree, vec![1e-151; tree.len()]);
    let mut is_seen = vec![vec![false; tree.len()]; tree.len()];
    while let Some(due) = backlog.next_round(growth) {
        let plan = backlog.plan(demand, &directions, due, share, &|| Ok(())).unwrap();
        for batch in &plan.batches {
            let mut sweep =
                BatchSweep::new(demand, &plan, batch, &mut scratch, &|| Ok(())).unwrap();
            while let Some(OwedPair { lane, source, target, limit, .. }) =
                sweep.next_pair().unwrap()
            {
                for &site in plan.sites_of(&plan.clusters_of(batch)[lane]) {
                    let from_site =
                        |to: Id| apart(tree.surface, &points[site as usize], &points[to as usize]);
                    let whole = 1.5 * from_site(source) + limit;
                    assert!(whole <= 1.5 * from_site(target) * (1.0 + 1e-12));
                    is_seen[site as usize][target as usize] = true;
                }
            }
            backlog.settle(plan.sites_in(batch), sweep.settled());
        }
    }
    for (a, b) in (0..points.len()).flat_map(|a| (0..a).map(move |b| (a, b))) {
        assert!(is_seen[a][b] || is_seen[b][a], "{:?} and {:?}", points[a], points[b]);
    }
}

proptest! {
    #![proptest_config(config(60))]

    #[test]
    fn no_pair_is_lost_to_rounding_or_between_rounds(
        sample in Sample::any(),
        growth in 1.1..3.0,
        share in 0.0..0.35,
        scale in select(&[1e-130, 1.0, 1e135][..]),
        shift in select(&[0.0, 1e6, 1e11][..]),
        degrees in select(&[1e-8, 5.0, 90.0, 200.0][..]),
        seed: u64,
    ) {
        let plane = tree_of(&moved(&sample.points::<2>(200, seed), scale, shift));
        let wide = tree_of(&sample.points::<7>(100, seed));
        let globe = tree_of(&sample.places(200, degrees, seed));
        check_filter(&plane, seed);
        check_filter(&wide, seed);
        check_filter(&globe, seed);
        check_rounds(&plane, growth, share);
        check_rounds(&wide, growth, share);
        check_rounds(&globe, growth, share);
    }
}
