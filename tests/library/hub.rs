//! The hub spanner against all shortest paths.

use geospanner::pairs::{PairMethod, SspdBuilder};
use geospanner::{
    Builder, Error, LatLon, Method, SeparatorSpanner, Shape, hub_spanner, separator_spanner,
};
use petgraph::graph::UnGraph;
use proptest::prelude::*;

use crate::common::config;
use crate::common::{STRETCHES, TOLERANCE, euclid, spanner_stretch};

fn holds<const D: usize>(graph: &UnGraph<[f64; D], f64>, stretch: f64) -> bool {
    spanner_stretch(graph, euclid) <= stretch + TOLERANCE
}

fn check_separator<P>(cut: &SeparatorSpanner<P>) {
    let mut all = [&cut.inside[..], &cut.outside, &cut.separator].concat();
    all.sort();
    assert!(all.into_iter().eq(cut.graph.node_indices()));
    let mut neighbours = cut.inside.iter().flat_map(|&node| cut.graph.neighbors(node));
    assert!(neighbours.all(|node| cut.outside.binary_search(&node).is_err()));
}

fn check_shapes<const D: usize>() {
    for (&shape, seed) in Shape::ALL.iter().zip(0..) {
        let points = shape.generate::<D>(300, seed);
        for stretch in STRETCHES {
            let cut = separator_spanner(&points, stretch, seed).unwrap();
            assert!(holds(&cut.graph, stretch), "{shape:?} at {stretch}");
            check_separator(&cut);
        }
    }
}

#[test]
fn stretch_holds_on_every_shape_in_the_plane() {
    check_shapes::<2>();
}

#[test]
fn stretch_holds_on_every_shape_in_space() {
    check_shapes::<3>();
}

#[test]
fn the_separator_spanner_is_the_hub_method() {
    let edges = |graph: UnGraph<[f64; 2], f64>| {
        graph.raw_edges().iter().map(|it| (it.source(), it.target(), it.weight)).collect::<Vec<_>>()
    };
    for shape in [Shape::Uniform, Shape::Duplicates] {
        let points = shape.generate::<2>(2500, 1);
        let hub = |seed| Builder::new(3.0).method(Method::Hub).seed(seed).build(&points).unwrap();
        let own = edges(separator_spanner(&points, 3.0, 7).unwrap().graph);
        assert!(own == edges(hub(7)) && own != edges(hub(8)), "{shape:?}");
    }
}

#[test]
fn the_least_separation_is_enough() {
    for &shape in Shape::ALL {
        let points = shape.generate::<2>(400, 2);
        for (stretch, separation) in [(1.2, 12.0), (2.0, 4.0), (5.0, 2.5)] {
            let pairs = SspdBuilder::new(separation).build(&points).unwrap();
            assert!(holds(&hub_spanner(&points, &pairs, stretch).unwrap(), stretch), "{shape:?}");
        }
    }
}

#[test]
fn stretch_holds_on_extreme_input() {
    let unit = Shape::Uniform.generate::<2>(200, 1);
    let scaled = |scale: f64| unit.iter().map(|p| p.map(|x| x * scale)).collect::<Vec<_>>();
    let grid = Shape::Grid.generate::<2>(200, 0);
    let ulps = grid.iter().map(|p| p.map(|x| 1.0 + x * f64::EPSILON)).collect();
    let tiny = (0..4).map(|count| unit[..count].to_vec());
    for points in tiny.chain([scaled(1e-100), scaled(1e100), scaled(0.0), ulps]) {
        for stretch in [1.0 + f64::EPSILON, 2.0, f64::MAX] {
            let cut = separator_spanner(&points, stretch, 3).unwrap();
            assert!(holds(&cut.graph, stretch));
            check_separator(&cut);
        }
    }
}

#[test]
fn stretch_holds_along_great_circles() {
    let unit = Shape::Uniform.generate::<2>(400, 3);
    for degrees in [180.0, 0.1] {
        let place = |[u, v]: &[f64; 2]| LatLon::new(degrees * (u - 0.5), 2.0 * degrees * v);
        let places: Vec<_> = unit.iter().map(place).collect();
        for stretch in [1.1, 2.0, 4.0] {
            let graph = separator_spanner(&places, stretch, 1).unwrap().graph;
            assert!(
                spanner_stretch(&graph, crate::common::globe::haversine) <= stretch + TOLERANCE
            );
        }
    }
}

#[test]
fn uniform_points_get_few_edges() {
    let cut = separator_spanner(&Shape::Uniform.generate::<2>(10_000, 1), 1.5, 0).unwrap();
    println!("{} edges, separator of {}", cut.graph.edge_count(), cut.separator.len());
    assert!(cut.graph.edge_count() <= 15 * 10_000);
    assert!(cut.inside.len().min(cut.outside.len()) >= 2000);
    check_separator(&cut);
}

#[test]
fn the_builder_sets_the_size_limit() {
    let points = Shape::Uniform.generate::<2>(500, 1);
    let pairs = SspdBuilder::new(4.0).build(&points).unwrap();
    let builder = Builder::new(2.0).size_limit(400);
    for error in
        [builder.hub_spanner(&points, &pairs).err(), builder.separator_spanner(&points).err()]
    {
        assert!(matches!(error, Some(Error::SizeLimit { limit: 400, .. })));
    }
}

#[test]
fn unfit_decompositions_are_refused() {
    let points = Shape::Uniform.generate::<2>(500, 1);
    let pairs = SspdBuilder::new(4.0).method(PairMethod::Ring).build(&points).unwrap();
    let refusal = |points: &[[f64; 2]], stretch| hub_spanner(points, &pairs, stretch).unwrap_err();
    let restricted = hub_spanner(&points, &pairs.restrict(|point| point < 9), 2.0);
    assert!(matches!(restricted, Err(Error::Unsupported { .. })));
    assert!(matches!(refusal(&points, 1.0), Error::InvalidStretch { .. }));
    assert!(matches!(refusal(&points, 1.99), Error::InvalidParameter { .. }));
    assert!(matches!(refusal(&points[1..], 2.0), Error::LengthMismatch { .. }));
    assert!(matches!(refusal(&Shape::Uniform.generate(500, 2), 2.0), Error::Unsupported { .. }));
}

proptest! {
    #![proptest_config(config(256))]

    #[test]
    fn any_decomposition_gives_a_spanner(
        shape in prop::sample::select(Shape::ALL),
        method in prop::sample::select(PairMethod::ALL),
        count in 0..120usize,
        stretch in 1.2..6.0,
        reduce: bool,
        seed: u64,
    ) {
        let points = shape.generate::<2>(count, seed);
        let builder = SspdBuilder::new(2.0 * stretch / (stretch - 1.0)).method(method).seed(seed);
        let pairs = builder.reduce(reduce).build(&points).unwrap();
        prop_assert!(holds(&hub_spanner(&points, &pairs, stretch).unwrap(), stretch));
    }
}
