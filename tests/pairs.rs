//! Decompositions against brute force.

mod common;
#[path = "common/globe.rs"]
mod globe;

use common::euclid;
use geospanner::pairs::{PairMethod, Sspd, SspdBuilder};
use geospanner::rand::{SeedableRng, rngs::Xoshiro256PlusPlus};
use geospanner::{Error, LatLon, Shape};
use proptest::prelude::*;

/// Checks separation, exact coverage, hubs and the reported sizes.
fn check<P>(points: &[P], sspd: &Sspd, distance: impl Fn(&P, &P) -> f64) {
    let n = points.len();
    let (mut covered, mut per_point) = (vec![0u8; n * n], vec![0; n]);
    let between = |a: u32, b: u32| distance(&points[a as usize], &points[b as usize]);
    for pair in sspd.pairs() {
        assert!(pair.small.contains(&pair.hub) && !pair.large.is_empty());
        let (mut diameter, mut gap) = (0.0f64, f64::INFINITY);
        for &a in pair.small {
            diameter = pair.small.iter().fold(diameter, |most, &b| most.max(between(a, b)));
            for &b in pair.large {
                gap = gap.min(between(a, b));
                covered[a.min(b) as usize * n + a.max(b) as usize] += 1;
            }
        }
        assert!(diameter * sspd.separation() <= gap, "{pair:?}: {diameter} against {gap}");
        pair.small.iter().chain(pair.large).for_each(|&id| per_point[id as usize] += 1);
    }
    assert!((0..n * n).all(|at| covered[at] == u8::from(at / n < at % n)));
    assert_eq!(sspd.len(), sspd.iter().count());
    assert_eq!(sspd.is_empty(), n < 2);
    assert_eq!(sspd.weight(), per_point.iter().sum::<usize>() as u64);
    assert_eq!(sspd.max_per_point(), per_point.iter().copied().max().unwrap_or(0));
    assert_eq!(sspd.pairs_per_point(), per_point);
}

fn decompositions(separation: f64, seed: u64) -> impl Iterator<Item = SspdBuilder> {
    PairMethod::ALL
        .iter()
        .map(move |&method| SspdBuilder::new(separation).method(method).seed(seed))
}

fn check_flat<const D: usize>(points: &[[f64; D]], separation: f64, seed: u64) {
    for builder in decompositions(separation, seed) {
        check(points, &builder.build(points).unwrap(), euclid);
    }
}

#[test]
fn every_shape_is_covered_and_separated() {
    for (&shape, seed) in Shape::ALL.iter().zip(0..) {
        for separation in [0.5, 2.0, 10.0] {
            check_flat(&shape.generate::<1>(300, seed), separation, seed);
            check_flat(&shape.generate::<2>(700, seed), separation, seed);
            check_flat(&shape.generate::<3>(500, seed), separation, seed);
        }
    }
    check_flat(&Shape::Uniform.generate::<2>(3000, 1), 3.0, 1);
    check_flat(&Shape::Uniform.generate::<60>(400, 1), 1.0, 1);
}

#[test]
fn extreme_numbers_are_covered_and_separated() {
    let unit = Shape::Uniform.generate::<2>(300, 1);
    for scale in [1e-100, 1e100] {
        check_flat(&Vec::from_iter(unit.iter().map(|p| p.map(|x| x * scale))), 4.0, 0);
    }
    let ulps = Shape::Grid.generate::<2>(400, 0);
    check_flat(&Vec::from_iter(ulps.iter().map(|p| p.map(|x| 1.0 + x * f64::EPSILON))), 2.0, 0);
    check_flat(&unit, f64::MAX, 0);
    check_flat(&unit, f64::MIN_POSITIVE, 0);
}

#[test]
fn separation_holds_along_great_circles() {
    let unit = Shape::Uniform.generate::<2>(600, 3);
    let places = unit.iter().map(|[u, v]| LatLon::new(180.0 * u - 90.0, 360.0 * v - 180.0));
    let places = Vec::from_iter(places);
    for builder in [0.3, 1.0, 5.0].into_iter().flat_map(|s| decompositions(s, 1)) {
        check(&places, &builder.build(&places).unwrap(), globe::haversine);
    }
}

#[test]
fn restriction_covers_exactly_the_cut() {
    let chosen = |id: u32| id.is_multiple_of(3);
    let point_pairs = |sspd: &Sspd| {
        let across = |(small, large): (&[u32], &[u32])| {
            Vec::from_iter(small.iter().flat_map(|&a| large.iter().map(move |&b| [a, b])))
        };
        let mut all = Vec::from_iter(sspd.iter().flat_map(across));
        all.sort_unstable();
        all
    };
    for shape in [Shape::Uniform, Shape::Duplicates] {
        let whole = SspdBuilder::new(2.0).build(&shape.generate::<2>(600, 1)).unwrap();
        let cut = whole.restrict(chosen);
        let mut expected = point_pairs(&whole);
        expected.retain(|&[a, b]| chosen(a) != chosen(b));
        assert_eq!(point_pairs(&cut), expected);
        assert!(cut.pairs().all(|pair| pair.small.contains(&pair.hub) && !pair.large.is_empty()));
        assert!(cut.len() <= 2 * whole.len());
        assert!(cut.pairs_per_point().iter().zip(whole.pairs_per_point()).all(|(&a, b)| a <= b));
        assert!(whole.restrict(|_| true).is_empty());
    }
}

#[test]
fn equal_points_take_few_pairs() {
    let points = vec![[1.0, 2.0]; 1 << 16];
    let sspd = Sspd::ring(&points, 10.0, &mut Xoshiro256PlusPlus::seed_from_u64(1)).unwrap();
    assert_eq!((sspd.len(), sspd.max_per_point()), (points.len() - 1, 16));
}

#[test]
fn sizes_stay_within_their_targets() {
    for &method in PairMethod::ALL {
        let measure = |shape: Shape, n: usize, separation| {
            let builder = SspdBuilder::new(separation).method(method);
            let sspd = builder.build(&shape.generate::<2>(n, 1)).unwrap();
            let (pairs, weight) = (sspd.len() as f64 / n as f64, sspd.weight() / n as u64);
            let most = sspd.max_per_point();
            println!("{method:?}, {shape:?}: {pairs:.1} n pairs, weight {weight} n, most {most}");
            (pairs, weight, most)
        };
        let (pairs, weight, _) = measure(Shape::Uniform, 100_000, 10.0);
        assert!(pairs <= 30.0 && weight < 3000);
        let (_, weight, most) = measure(Shape::Spiral, 64_000, 2.0);
        assert!(weight < 2600 && most <= 5000);
        let (_, _, most) = measure(Shape::Bar, 64_000, 10.0);
        assert!(most <= 640);
    }
}

#[test]
#[ignore = "reads real data"]
fn cities_are_covered_and_separated() {
    let points = common::data_points("usa13509.tsp");
    let sspd = Sspd::optimal(&points, 10.0, &mut Xoshiro256PlusPlus::seed_from_u64(1)).unwrap();
    assert!(sspd.len() <= 30 * points.len());
    check(&points, &sspd, euclid);
}

#[test]
#[cfg(feature = "parallel")]
fn threads_do_not_change_the_pairs() {
    let points = Shape::Clusters.generate::<2>(20_000, 1);
    for builder in decompositions(3.0, 5) {
        let [one, three] = [1, 3].map(|threads| {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
            pool.install(|| builder.build(&points).unwrap())
        });
        assert_eq!(one, three);
        assert_ne!(one, builder.seed(6).build(&points).unwrap());
    }
}

#[test]
fn bad_requests_are_refused() {
    let points = Shape::Duplicates.generate::<2>(2000, 1);
    for separation in [0.0, -1.0, f64::NAN, f64::INFINITY] {
        let result = SspdBuilder::new(separation).build(&points);
        assert!(matches!(result, Err(Error::InvalidParameter { .. })));
    }
    let builder = SspdBuilder::new(4.0);
    let result = builder.build(&[[0.0, 0.0], [1.0, f64::NAN]]);
    assert!(matches!(result, Err(Error::InvalidCoordinate { point: 1, axis: 1, .. })));

    let needed = builder.build(&points).unwrap().len();
    assert!(builder.clone().size_limit(needed).build(&points).is_ok());
    for limit in [0, needed - 1] {
        let result = builder.clone().size_limit(limit).build(&points);
        assert_eq!(result, Err(Error::SizeLimit { what: "pairs", limit }));
    }
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: proptest::test_runner::RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn small_sets_with_ties_and_copies(
        points in prop::collection::vec([0..8u8, 0..8u8], 0..60),
        separation in 0.1..6.0,
        seed: u64,
    ) {
        check_flat(&Vec::from_iter(points.iter().map(|p| p.map(f64::from))), separation, seed);
    }
}

#[test]
fn tiny_sets() {
    for count in 0..5 {
        check_flat(&Shape::Line.generate::<2>(count, 1), 1.0, 0);
    }
}
