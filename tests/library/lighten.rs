//! Lightened spanners, against all shortest paths.

use geospanner::metric::Manhattan;
use geospanner::{Builder, Error, LatLon, Method, Point, Shape};
use proptest::prelude::*;
use proptest::sample::select;

use crate::common::globe::places_with_poles;
use crate::common::{STRETCHES, TOLERANCE, apart, config, spanner_stretch};

/// Returns the length as a share of that before lightening.
fn check<P: Point<D> + Clone, const D: usize>(points: &[P], t: f64, method: Method) -> f64 {
    let builder = Builder::new(t).method(method);
    let plain = builder.build(points).unwrap();
    let light = builder.lighten(true).build(points).unwrap();
    assert!(spanner_stretch(&light, apart) <= t * (1.0 + TOLERANCE));
    assert!(light.edge_count() <= plain.edge_count());
    let [before, after] = [&plain, &light].map(|graph| graph.edge_weights().sum::<f64>());
    assert!(after <= before * (1.0 + TOLERANCE));
    after / before
}

proptest! {
    #![proptest_config(config(30))]

    #[test]
    #[ignore = "slow"]
    fn a_lightened_spanner_holds(
        shape in select(Shape::ALL),
        (count, seed) in (0..110_usize, 0..100_u64),
        t in select(&STRETCHES[1..]),
        method in select(&[Method::Ring, Method::Greedy][..]),
    ) {
        check(&shape.generate::<2>(count, seed), t, method);
        check(&shape.generate::<3>(count / 2, seed), t, method);
        check(&places_with_poles(count / 2, seed), t, method);
    }
}

#[test]
#[ignore = "slow"]
fn every_shape_holds_across_many_cells() {
    for &shape in Shape::ALL {
        check(&shape.generate::<2>(250, 1), 1.5, Method::Ring);
    }
}

#[test]
fn tiny_inputs_and_extreme_stretches_hold() {
    for count in [0, 1, 2, 3, 4, 20] {
        for t in [1.0 + 1e-12, 1e3, f64::MAX] {
            check(&Shape::Uniform.generate::<2>(count, 1), t, Method::Ring);
        }
    }
    check(&[[1.0, 1.0]; 9], 1.5, Method::Ring);
    for scale in [1e-140, 1e149] {
        let points = Shape::Uniform.generate::<2>(40, 1);
        let scaled: Vec<[f64; 2]> = points.iter().map(|point| point.map(|x| x * scale)).collect();
        assert!(check(&scaled, 1.5, Method::Ring) < 1.0);
    }
}

#[test]
fn it_goes_below_greedy() {
    assert!(check(&Shape::Uniform.generate::<2>(300, 1), 1.5, Method::Greedy) < 0.95);
    assert!(check(&Shape::Uniform.generate::<4>(80, 1), 2.0, Method::Greedy) < 0.97);
    let sphere = Shape::Circle.points(150, 1).map(LatLon::of_position);
    assert!(check(&sphere.collect::<Vec<_>>(), 1.5, Method::Greedy) < 0.96);
}

#[cfg(feature = "parallel")]
#[test]
#[ignore = "slow"]
fn threads_change_nothing() {
    let points = Shape::Clusters.generate::<2>(600, 1);
    let [one, three] = [1, 3].map(|threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        let graph = pool.install(|| Builder::new(2.0).lighten(true).build(&points).unwrap());
        graph.raw_edges().iter().map(|edge| [edge.source(), edge.target()]).collect::<Vec<_>>()
    });
    assert_eq!(one, three);
}

#[test]
fn what_cannot_be_lightened_is_refused() {
    let points = Shape::Uniform.generate::<2>(10, 1);
    let mut graph = geospanner::spanner(&points, 4.0).unwrap();
    let builder = Builder::new(4.0).lighten(true);
    let methods = [Method::Hub, Method::TwoHop, Method::Yao, Method::Theta];
    let by_method = methods.map(|method| builder.clone().method(method).build(&points).err());
    let by_call = [
        builder.insert(&mut graph, &[[2.0, 2.0]]).err(),
        builder.build_metric(&points, &Manhattan).err(),
        builder.two_hop(&points).err(),
        builder.weighted(&points, &[0.0; 10]).err(),
        builder.separator_spanner(&points).err(),
    ];
    for error in by_method.into_iter().chain(by_call) {
        assert!(matches!(error, Some(Error::Unsupported { .. })), "{error:?}");
    }
}
