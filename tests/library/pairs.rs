//! Decompositions against brute force.

use std::collections::BTreeMap;

use geospanner::pairs::{PairMethod, Sspd, SspdBuilder};
use geospanner::rand::{SeedableRng, rngs::Xoshiro256PlusPlus};
use geospanner::{Error, LatLon, Monitor, Shape};
use proptest::prelude::*;

use crate::common::config;
use crate::common::euclid;

/// Checks separation, coverage, hubs, location and the reported sizes.
fn check<P>(points: &[P], sspd: &Sspd, separation: f64, distance: impl Fn(&P, &P) -> f64) {
    assert_eq!(sspd.separation(), separation);
    let n = points.len();
    let mut covered = vec![0u16; n * n];
    let mut per_point = vec![0; n];
    let between = |a: u32, b: u32| distance(&points[a as usize], &points[b as usize]);
    for pair in sspd.pairs() {
        assert!(pair.small.contains(&pair.hub) && !pair.large.is_empty());
        let mut diameter = 0.0f64;
        let mut gap = f64::INFINITY;
        for &a in pair.small {
            diameter = pair.small.iter().fold(diameter, |most, &b| most.max(between(a, b)));
            for &b in pair.large {
                gap = gap.min(between(a, b));
                covered[a.min(b) as usize * n + a.max(b) as usize] += 1;
            }
        }
        if sspd.is_well_separated() {
            let within = pair.large.iter().flat_map(|&a| pair.large.iter().map(move |&b| (a, b)));
            diameter = within.fold(diameter, |most, (a, b)| most.max(between(a, b)));
        }
        assert!(diameter * separation <= gap, "{pair:?}: {diameter} against {gap}");
        pair.small.iter().chain(pair.large).for_each(|&id| per_point[id as usize] += 1);
    }
    let most = if sspd.covers_exactly_once() { 1 } else { u16::MAX };
    assert!((0..n * n).all(|at| covered[at].min(1) == u16::from(at / n < at % n)));
    assert!(covered.iter().all(|&times| times <= most));
    check_location(sspd, |a, b| a != b);
    assert_eq!(sspd.len(), sspd.iter().count());
    assert_eq!(sspd.is_empty(), n < 2);
    assert_eq!(sspd.weight(), per_point.iter().sum::<usize>() as u64);
    assert_eq!(sspd.max_per_point(), per_point.iter().copied().max().unwrap_or(0));
    assert_eq!(sspd.pairs_per_point(), per_point);
}

/// Locates all pairs of points in a small set, and a few thousand in a large one.
fn check_location(sspd: &Sspd, is_covered: impl Fn(u32, u32) -> bool) {
    let n = sspd.point_count() as u32;
    let locate = sspd.locator();
    let all: Vec<_> = sspd.pairs().collect();
    for (a, b) in (0..n * n).step_by(1 + (n * n / 4001) as usize).map(|at| (at / n, at % n)) {
        let found = locate(a, b);
        assert_eq!((found.is_some(), found), (is_covered(a, b), locate(b, a)));
        if let Some(pair) = found {
            let holds = |a, b| pair.small.contains(&a) && pair.large.contains(&b);
            assert!((holds(a, b) || holds(b, a)) && all[pair.index] == pair);
        }
    }
    assert_eq!((locate(0, n), locate(u32::MAX, 0)), (None, None));
}

fn decompositions(separation: f64, seed: u64) -> impl Iterator<Item = SspdBuilder> {
    PairMethod::ALL
        .iter()
        .map(move |&method| SspdBuilder::new(separation).method(method).seed(seed))
}

fn check_flat<const D: usize>(points: &[[f64; D]], separation: f64, seed: u64) {
    for (builder, method) in decompositions(separation, seed).zip(PairMethod::ALL) {
        let sspd = builder.build(points).unwrap();
        assert!(sspd.covers_exactly_once());
        assert_eq!(
            sspd.is_well_separated(),
            matches!(method, PairMethod::Wspd | PairMethod::Quadtree)
        );
        check(points, &sspd, separation, euclid);
    }
    let method = PairMethod::ALL[seed as usize % PairMethod::ALL.len()];
    let reduced = SspdBuilder::new(separation).method(method).seed(seed).reduce(true);
    check(points, &reduced.build(points).unwrap(), separation, euclid);
}

#[test]
#[ignore = "slow"]
fn every_shape_is_covered_and_separated() {
    for (&shape, seed) in Shape::ALL.iter().zip(0..) {
        for separation in [0.5, 2.0, 10.0] {
            check_flat(&shape.generate::<1>(150, seed), separation, seed);
            check_flat(&shape.generate::<2>(400, seed), separation, seed);
            check_flat(&shape.generate::<3>(200, seed), separation, seed);
        }
    }
}

#[test]
fn many_blocks_and_many_dimensions() {
    check_flat(&Shape::Uniform.generate::<2>(2500, 1), 1.0, 0);
    check_flat(&Shape::Uniform.generate::<32>(200, 1), 1.0, 1);
}

#[test]
fn extreme_numbers_are_covered_and_separated() {
    let unit = Shape::Uniform.generate::<2>(300, 1);
    for scale in [1e-100, 1e100] {
        check_flat(&unit.iter().map(|p| p.map(|x| x * scale)).collect::<Vec<_>>(), 4.0, 0);
    }
    let ulps = Shape::Grid.generate::<2>(400, 0);
    check_flat(&ulps.iter().map(|p| p.map(|x| 1.0 + x * f64::EPSILON)).collect::<Vec<_>>(), 2.0, 0);
    check_flat(&unit, f64::MAX, 0);
    check_flat(&unit, f64::MIN_POSITIVE, 0);
}

#[test]
fn separation_holds_along_great_circles() {
    let unit = Shape::Uniform.generate::<2>(250, 3);
    let places = unit.iter().map(|[u, v]| LatLon::new(180.0 * u - 90.0, 360.0 * v - 180.0));
    let places: Vec<_> = places.collect();
    for separation in [0.3, 1.0, 5.0] {
        for builder in decompositions(separation, 1).flat_map(|it| [it.clone(), it.reduce(true)]) {
            let sspd = builder.build(&places).unwrap();
            check(&places, &sspd, separation, crate::common::globe::haversine);
            assert_eq!(sspd.check(&places), Ok(()));
        }
    }
}

#[test]
fn restriction_covers_exactly_the_cut() {
    let chosen = |id: u32| id.is_multiple_of(3);
    let point_pairs = |sspd: &Sspd| {
        let across = |(small, large): (&[u32], &[u32])| {
            small.iter().flat_map(|&a| large.iter().map(move |&b| [a, b])).collect::<Vec<_>>()
        };
        let mut all: Vec<_> = sspd.iter().flat_map(across).collect();
        all.sort_unstable();
        all
    };
    for shape in [Shape::Uniform, Shape::Duplicates] {
        let points = shape.generate::<2>(600, 1);
        let whole = SspdBuilder::new(2.0).build(&points).unwrap();
        let cut = whole.restrict(chosen);
        let mut expected = point_pairs(&whole);
        expected.retain(|&[a, b]| chosen(a) != chosen(b));
        assert_eq!(point_pairs(&cut), expected);
        assert!(cut.pairs().all(|pair| pair.small.contains(&pair.hub) && !pair.large.is_empty()));
        assert!(cut.len() <= 2 * whole.len());
        assert!(cut.pairs_per_point().iter().zip(whole.pairs_per_point()).all(|(&a, b)| a <= b));
        assert!(whole.restrict(|_| true).is_empty());
        check_location(&cut, |a, b| chosen(a) != chosen(b));
        assert_eq!(cut.check(&points), Ok(()));
        assert_eq!(cut.restrict(|id| id < 100).check(&points), Ok(()));
    }
}

#[test]
#[ignore = "slow"]
fn reduction_leaves_fewer_pairs_than_a_wspd_and_adds_no_weight() {
    for shape in [Shape::Uniform, Shape::Spiral, Shape::Clusters] {
        let points = shape.generate::<2>(3000, 1);
        let build = |builder: SspdBuilder| builder.build(&points).unwrap();
        let wspd = build(SspdBuilder::new(2.0).method(PairMethod::Wspd));
        for &method in PairMethod::ALL {
            let fine = build(SspdBuilder::new(9.0).method(method));
            let reduced = build(SspdBuilder::new(2.0).method(method).reduce(true));
            assert!(fine.covers_exactly_once() && !reduced.covers_exactly_once());
            println!(
                "{shape:?}, {method:?}: {} to {}, WSPD {}",
                fine.len(),
                reduced.len(),
                wspd.len()
            );
            assert!(reduced.len() < fine.len().min(wspd.len()));
            let mut counts = reduced.pairs_per_point().into_iter().zip(fine.pairs_per_point());
            assert!(counts.all(|(after, before)| after <= before));
        }
    }
}

#[test]
fn quadtree_pairs_are_cells_of_one_level() {
    // The root is [0, 64]², so a cell of level k is an aligned square of side 64/2^k.
    let inner = Shape::Uniform.points::<2>(500, 1).map(|point| point.map(|x| 64.0 * x));
    let points: Vec<_> = inner.chain([[0.0; 2], [64.0; 2]]).collect();
    let sspd = SspdBuilder::new(2.0).method(PairMethod::Quadtree).build(&points).unwrap();
    let levels = (1..30).map(|level| {
        let cell =
            |point: &[f64; 2]| point.map(|x| (x * 2f64.powi(level - 6)).ceil().max(1.0) as u32);
        let cells: Vec<_> = points.iter().map(cell).collect();
        let mut sizes = BTreeMap::new();
        cells.iter().for_each(|&cell| *sizes.entry(cell).or_insert(0) += 1);
        move |side: &[u32]| {
            let own = cells[side[0] as usize];
            side.iter().all(|&id| cells[id as usize] == own) && sizes[&own] == side.len()
        }
    });
    let levels: Vec<_> = levels.collect();
    assert!(sspd.iter().all(|(a, b)| levels.iter().any(|is_cell| is_cell(a) && is_cell(b))));
}

#[test]
fn the_checker_refuses_other_points_and_bad_distances() {
    let sspd = SspdBuilder::new(2.0).build(&[[0.0], [1.0]]).unwrap();
    assert!(matches!(sspd.check(&[[0.0]]), Err(Error::LengthMismatch { .. })));
    let unmeasured = sspd.check_monitored(|_, _| f64::NAN, &Monitor::default());
    assert!(matches!(unmeasured, Err(Error::InvalidDistance { .. })));

    let [own, others] = [1, 2].map(|seed| Shape::Uniform.generate::<2>(100, seed));
    let verdict = SspdBuilder::new(2.0).build(&own).unwrap().check(&others);
    assert!(matches!(verdict, Err(Error::Violation(fault)) if fault.contains("is not separated")));
}

#[test]
fn equal_points_take_few_pairs() {
    let points = vec![[1.0, 2.0]; 1 << 16];
    let sspd = Sspd::ring(&points, 10.0, &mut Xoshiro256PlusPlus::seed_from_u64(1)).unwrap();
    assert_eq!((sspd.len(), sspd.max_per_point()), (points.len() - 1, 16));
}

#[test]
#[ignore = "slow"]
fn sizes_stay_within_their_targets() {
    for method in [PairMethod::Optimal, PairMethod::Simple, PairMethod::Ring] {
        let measure = |shape: Shape, n: usize, separation| {
            let builder = SspdBuilder::new(separation).method(method);
            let sspd = builder.build(&shape.generate::<2>(n, 1)).unwrap();
            let pairs = sspd.len() as f64 / n as f64;
            let weight = sspd.weight() / n as u64;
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
    let points = crate::common::data_points("usa13509.tsp");
    let sspd = Sspd::optimal(&points, 10.0, &mut Xoshiro256PlusPlus::seed_from_u64(1)).unwrap();
    assert!(sspd.len() <= 30 * points.len());
    check(&points, &sspd, 10.0, euclid);
}

#[test]
#[cfg(feature = "parallel")]
fn threads_do_not_change_the_pairs() {
    let points = Shape::Clusters.generate::<2>(6000, 1);
    let reduced = SspdBuilder::new(0.5).seed(5).reduce(true);
    for builder in decompositions(1.0, 5).chain([reduced]) {
        let [one, three] = [1, 3].map(|threads| {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
            pool.install(|| builder.build(&points).unwrap())
        });
        assert_eq!(one, three);
        assert_eq!(one == builder.seed(6).build(&points).unwrap(), one.is_well_separated());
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

    for builder in decompositions(4.0, 0) {
        let needed = builder.build(&points).unwrap().len();
        assert!(builder.clone().size_limit(needed).build(&points).is_ok());
        for limit in [0, needed - 1] {
            let result = builder.clone().size_limit(limit).build(&points);
            assert_eq!(result, Err(Error::SizeLimit { what: "pairs", limit }));
        }
    }
}

proptest! {
    #![proptest_config(config(256))]

    #[test]
    fn small_sets_with_ties_and_copies(
        points in prop::collection::vec([0..8u8, 0..8u8], 0..60),
        separation in 0.1..6.0,
        seed: u64,
    ) {
        check_flat(&points.iter().map(|p| p.map(f64::from)).collect::<Vec<_>>(), separation, seed);
    }

    #[test]
    fn any_shape_seed_and_scale(
        shape in prop::sample::select(Shape::ALL),
        count in 0..50usize,
        separation in 0.1..12.0,
        power in -200..200,
        seed: u64,
    ) {
        let points = shape.points::<3>(count, seed).map(|p| p.map(|x| x * 2f64.powi(power)));
        let points: Vec<_> = points.collect();
        check_flat(&points, separation, seed);
        for builder in decompositions(separation, seed) {
            prop_assert_eq!(builder.build(&points).unwrap().check(&points), Ok(()));
        }
    }
}

#[test]
fn tiny_sets() {
    for count in 0..5 {
        check_flat(&Shape::Line.generate::<2>(count, 1), 1.0, 0);
    }
}
