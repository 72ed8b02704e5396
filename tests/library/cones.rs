//! Yao and Theta graphs against kiddo, scans of all points, and all shortest paths.

use std::collections::{BTreeMap, BTreeSet};
use std::f64::consts::{FRAC_PI_2, TAU};
use std::ops::ControlFlow;

use geospanner::{Builder, ConeBuilder, Error, LatLon, Method, Monitor, Shape};
use kiddo::{ImmutableKdTree, SquaredEuclidean};
use petgraph::visit::EdgeRef;
use proptest::prelude::*;

use crate::common::config;
use crate::common::{TOLERANCE, euclid, spanner_stretch};

fn yao(cones: usize) -> ConeBuilder {
    ConeBuilder::yao(2.0).cones(cones)
}

fn theta(cones: usize) -> ConeBuilder {
    ConeBuilder::theta(2.0).cones(cones)
}

type Arrows = BTreeSet<(usize, usize)>;

fn arrows<const D: usize>(builder: &ConeBuilder, points: &[[f64; D]]) -> Arrows {
    let graph = builder.build_directed(points).unwrap();
    let ends = graph.edge_references().map(|edge| (edge.source().index(), edge.target().index()));
    let arrows: Arrows = ends.collect();
    assert_eq!(arrows.len(), graph.edge_count());
    arrows
}

fn offset<const D: usize>(points: &[[f64; D]], from: usize, to: usize) -> [f64; D] {
    std::array::from_fn(|k| points[to][k] - points[from][k])
}

/// The wedge of a direction, by its angle. The nudge settles the rays of small whole numbers.
fn wedge([x, y]: [f64; 2], count: usize) -> usize {
    ((y.atan2(x) / TAU + 1.0) * count as f64 + 1e-12) as usize % count
}

/// The face and the grid cell of a direction.
fn pyramid(offset: [f64; 3], side: usize) -> [usize; 4] {
    let own = (1..3).fold(0, |own, k| if offset[k].abs() > offset[own].abs() { k } else { own });
    let [i, j] = [1, 2].map(|step| {
        let share = offset[(own + step) % 3].atan2(offset[own].abs()) / FRAC_PI_2 + 0.5;
        ((share * side as f64 + 1e-12) as usize).min(side - 1)
    });
    [own, usize::from(offset[own] < 0.0), i, j]
}

/// For each point, the first of its `candidates` in each cone.
fn firsts<const D: usize, Cone: Ord>(
    points: &[[f64; D]],
    cone: impl Fn([f64; D]) -> Cone,
    candidates: impl Fn(usize) -> Vec<usize>,
) -> Arrows {
    let of = |from: usize| {
        let mut first = BTreeMap::new();
        for to in candidates(from).into_iter().filter(|&to| to != from) {
            first.entry(cone(offset(points, from, to))).or_insert(to);
        }
        first.into_values().map(move |to| (from, to))
    };
    (0..points.len()).flat_map(of).collect()
}

/// All points by a measure of their offset from one, and then by index.
fn scan<const D: usize>(
    points: &[[f64; D]],
    measure: impl Fn([f64; D]) -> f64,
) -> impl Fn(usize) -> Vec<usize> {
    move |from| {
        let mut all: Vec<_> = (0..points.len()).collect();
        all.sort_by_cached_key(|&to| measure(offset(points, from, to)).to_bits());
        all
    }
}

/// For each point, all points from the nearest to the farthest.
fn by_kiddo<const D: usize>(points: &[[f64; D]]) -> Vec<Vec<usize>> {
    let tree: ImmutableKdTree<f64, D> = ImmutableKdTree::new_from_slice(points).unwrap();
    let all = points.len().try_into().unwrap();
    let order = |from| {
        let found = tree.query(from).nearest_n::<SquaredEuclidean<f64>>(all).execute();
        found.iter().map(|found| found.item as usize).collect()
    };
    points.iter().map(order).collect()
}

fn square<const D: usize>(offset: [f64; D]) -> f64 {
    offset.iter().map(|x| x * x).sum()
}

fn check_stretch<const D: usize>(points: &[[f64; D]], stretch: f64, what: &str) {
    for method in [Method::Yao, Method::Theta] {
        let graph = Builder::new(stretch).method(method).build(points).unwrap();
        let found = spanner_stretch(&graph, euclid);
        assert!(found <= stretch + TOLERANCE, "{method:?} on {what}: {found} for {stretch}");
    }
}

#[test]
fn yao_takes_the_nearest_that_kiddo_finds() {
    for shape in [Shape::Uniform, Shape::Clusters, Shape::Circle, Shape::Outliers] {
        let plane = shape.generate::<2>(300, 1);
        let nearest = by_kiddo(&plane);
        for count in [3, 4, 7, 30] {
            let expected = firsts(&plane, |it| wedge(it, count), |from| nearest[from].clone());
            assert_eq!(arrows(&yao(count), &plane), expected, "{shape:?}, {count}");
        }
        let space = shape.generate::<3>(300, 1);
        let nearest = by_kiddo(&space);
        for side in [1, 2, 5] {
            let expected = firsts(&space, |it| pyramid(it, side), |from| nearest[from].clone());
            assert_eq!(arrows(&yao(6 * side * side), &space), expected, "{shape:?}, {side}");
        }
    }
}

#[test]
fn theta_takes_the_nearest_projection() {
    for shape in [Shape::Uniform, Shape::Clusters, Shape::Circle, Shape::Outliers] {
        let plane = shape.generate::<2>(300, 2);
        for count in [3, 6, 13] {
            let along = |offset: [f64; 2]| {
                let axis = TAU * (wedge(offset, count) as f64 + 0.5) / count as f64;
                offset[0] * axis.cos() + offset[1] * axis.sin()
            };
            let expected = firsts(&plane, |it| wedge(it, count), scan(&plane, along));
            assert_eq!(arrows(&theta(count), &plane), expected);
        }
    }
}

#[test]
fn a_cone_owns_its_first_ray() {
    // Each point on an axis is nearer than the point of the quadrant that follows it.
    let axes = [[2.0, 0.0], [0.0, 1.0], [-2.0, 0.0], [0.0, -1.0]];
    let quadrants = [[5.0, 5.0], [-5.0, 5.0], [-5.0, -5.0], [5.0, -5.0]];
    let points = [&[[0.0, 0.0]][..], &axes, &quadrants].concat();
    for rule in [yao, theta] {
        let ends = |builder: ConeBuilder| {
            arrows(&builder, &points).range(..(1, 0)).map(|&(_, to)| to).collect::<Vec<_>>()
        };
        assert_eq!(ends(rule(4)), [1, 2, 3, 4]);
        assert_eq!(ends(rule(4).even_cones()), [1, 3]);
        assert_eq!(ends(rule(4).odd_cones()), [2, 4]);
    }
}

#[test]
fn stretch_holds_on_every_shape() {
    for (&shape, seed) in Shape::ALL.iter().zip(0..) {
        for stretch in [1.05, 1.5, 4.0] {
            check_stretch(&shape.generate::<2>(150, seed), stretch, shape.name());
        }
        for stretch in [1.5, 4.0] {
            check_stretch(&shape.generate::<3>(100, seed), stretch, shape.name());
        }
    }
}

#[test]
fn half_and_directed_graphs_keep_the_stretch() {
    for (&shape, seed) in Shape::ALL.iter().zip(0..) {
        let points = shape.generate::<2>(150, seed);
        for whole in [ConeBuilder::yao(1.6), ConeBuilder::theta(1.6)] {
            let directed = whole.build_directed(&points).unwrap();
            assert!(spanner_stretch(&directed, euclid) <= 1.6 + TOLERANCE, "{shape:?}");
            for half in [whole.clone().even_cones(), whole.odd_cones()] {
                assert_eq!(half.cone_count(2), Ok(18));
                let graph = half.build(&points).unwrap();
                assert!(graph.edge_count() <= 9 * points.len());
                assert!(spanner_stretch(&graph, euclid) <= 1.6 + TOLERANCE, "{shape:?}");
            }
        }
    }
}

#[test]
fn stretch_holds_on_extreme_input() {
    let unit = Shape::Uniform.generate::<2>(100, 1);
    let scaled = |scale: f64| unit.iter().map(|p| p.map(|x| x * scale)).collect::<Vec<_>>();
    let ulps = Shape::Grid.points::<2>(100, 0).map(|p| p.map(|x| 1.0 + x * f64::EPSILON)).collect();
    let flat = (0..100).map(|i| [f64::from(i), 5e-324 * f64::from(i % 3)]).collect();
    let tiny = (0..4).map(|count| unit[..count].to_vec());
    for points in tiny.chain([scaled(1e-100), scaled(1e150), scaled(0.0), ulps, flat]) {
        for stretch in [1.01, 2.0, f64::MAX] {
            check_stretch(&points, stretch, "extreme input");
        }
    }
}

#[test]
fn yao_holds_along_great_circles_and_theta_refuses() {
    let unit = Shape::Uniform.generate::<2>(150, 3);
    for degrees in [180.0, 0.1] {
        let place = |[u, v]: &[f64; 2]| LatLon::new(degrees * (u - 0.5), 2.0 * degrees * v);
        let places: Vec<_> = unit.iter().map(place).collect();
        let theta = Builder::new(2.0).method(Method::Theta).build(&places);
        assert!(matches!(theta, Err(Error::Unsupported { .. })));
        for stretch in [1.2, 4.0] {
            let graph = Builder::new(stretch).method(Method::Yao).build(&places).unwrap();
            assert!(
                spanner_stretch(&graph, crate::common::globe::haversine) <= stretch + TOLERANCE
            );
        }
    }
}

#[test]
fn the_fewest_cones_are_chosen() {
    let bound = |count, dimension| yao(count).stretch(dimension).unwrap();
    for stretch in [1.01, 1.1, 1.5, 2.0, 4.0, 1e6] {
        let [plane, space] =
            [2, 3].map(|dimension| ConeBuilder::yao(stretch).cone_count(dimension).unwrap());
        println!("t = {stretch}: {plane} cones in the plane, {space} in space");
        // Yao's proof needs the two unit rays of a cone to end at most 1 − 1/t apart.
        let width = |count: usize| euclid(&[0.0, 1.0], &(TAU / count as f64).sin_cos().into());
        assert_eq!(Some(plane), (3..).find(|&count| width(count) <= 1.0 - 1.0 / stretch));
        let fewer = 6 * ((space / 6).isqrt() - 1).pow(2);
        assert!(bound(space, 3).unwrap() <= stretch && bound(fewer, 3).is_none_or(|t| t > stretch));
    }
    assert_eq!(bound(6, 2), None);
    assert_eq!(yao(20).odd_cones().stretch(2), Ok(None));
}

/// No two directions of a cone are farther apart than the guaranteed stretch assumes.
#[test]
fn cones_in_space_are_as_narrow_as_promised() {
    for side in 3..7 {
        let stretch = yao(6 * side * side).stretch(3).unwrap().unwrap();
        let mut cones = BTreeMap::<_, Vec<_>>::new();
        for direction in Shape::Circle.points::<3>(20_000, 1) {
            cones.entry(pyramid(direction, side)).or_default().push(direction);
        }
        let chords = cones
            .values()
            .flat_map(|all| all.iter().flat_map(|a| all.iter().map(|b| euclid(a, b))));
        assert!(chords.fold(0.0, f64::max) <= 1.0 - 1.0 / stretch);
    }
}

#[test]
fn bad_requests_are_refused() {
    for (builder, dimension) in [
        (yao(2), 2),
        (yao(usize::MAX), 2),
        (yao(7).odd_cones(), 2),
        (yao(25), 3),
        (ConeBuilder::yao(1.001), 3),
        (ConeBuilder::yao(1.0 + f64::EPSILON), 2),
    ] {
        assert!(matches!(builder.cone_count(dimension), Err(Error::InvalidParameter { .. })));
    }
    assert!(matches!(yao(6).build(&[[0.0]]), Err(Error::Unsupported { .. })));
    assert!(matches!(yao(6).build(&[[0.0; 4]]), Err(Error::Unsupported { .. })));
    assert!(matches!(yao(6).even_cones().build(&[[0.0; 3]]), Err(Error::Unsupported { .. })));
    let points = Shape::Uniform.generate::<2>(100, 1);
    let no_stretch = ConeBuilder::theta(f64::NAN).build(&points);
    assert!(matches!(no_stretch, Err(Error::InvalidStretch { .. })));
    assert!(matches!(yao(9).size_limit(200).build(&points), Err(Error::SizeLimit { .. })));
    let stopped = yao(9).monitor(&Monitor::new(|_| ControlFlow::Break(()))).build(&points);
    assert_eq!(stopped.err(), Some(Error::Cancelled));
}

/// The points without their copies, in the order of first appearance.
fn distinct<const D: usize>(points: &[[u8; D]]) -> Vec<[f64; D]> {
    let mut seen = BTreeSet::new();
    points.iter().filter(|&point| seen.insert(point)).map(|point| point.map(f64::from)).collect()
}

proptest! {
    #![proptest_config(config(100))]

    #[test]
    fn ties_and_boundary_rays_in_the_plane(
        points in prop::collection::vec([0..9u8, 0..9u8], 0..70),
        count in 3..25usize,
        stretch in 1.2..9.0,
    ) {
        let plane = distinct(&points);
        let expected = firsts(&plane, |it| wedge(it, count), scan(&plane, square));
        prop_assert_eq!(arrows(&yao(count), &plane), expected);
        let expected = firsts(&plane, |it| wedge(it, 4), scan(&plane, |[x, y]| x.abs() + y.abs()));
        prop_assert_eq!(arrows(&theta(4), &plane), expected);
        check_stretch(&points.iter().map(|p| p.map(f64::from)).collect::<Vec<_>>(), stretch, "a grid");
    }

    #[test]
    fn ties_and_walls_in_space(
        points in prop::collection::vec([0..5u8, 0..5u8, 0..5u8], 0..70),
        side in 1..5usize,
        stretch in 2.0..9.0,
    ) {
        let space = distinct(&points);
        let expected = firsts(&space, |it| pyramid(it, side), scan(&space, square));
        prop_assert_eq!(arrows(&yao(6 * side * side), &space), expected);
        let largest = |offset: [f64; 3]| offset.iter().fold(0.0, |most, x| x.abs().max(most));
        let expected = firsts(&space, |it| pyramid(it, 1), scan(&space, largest));
        prop_assert_eq!(arrows(&theta(6), &space), expected);
        check_stretch(&points.iter().map(|p| p.map(f64::from)).collect::<Vec<_>>(), stretch, "a grid");
    }
}
