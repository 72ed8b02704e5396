//! Separators of the crate's own spanners.

use geospanner::separator::{Cutter, ring_separator};
use geospanner::{Point, Shape, spanner};

fn separator_size<P: Point<D> + Clone, const D: usize>(points: &[P], stretch: f64) -> usize {
    let graph = spanner(points, stretch).unwrap();
    let cut = ring_separator(&graph).unwrap();
    let mut all = [&cut.inside[..], &cut.outside, &cut.separator].concat();
    all.sort();
    assert!(all.into_iter().eq(graph.node_indices()));
    assert!(cut.inside.len().max(cut.outside.len()) as f64 <= 0.6 * points.len() as f64);
    let outside: std::collections::HashSet<_> = cut.outside.iter().collect();
    assert!(cut.inside.iter().flat_map(|&it| graph.neighbors(it)).all(|it| !outside.contains(&it)));
    cut.separator.len()
}

/// The bound is O(n^(1 − 1/d)). The constant leaves room, but not for a cut that ignores geometry.
#[test]
#[ignore = "slow"]
fn every_shape_has_a_small_separator() {
    let count = 2000;
    for &shape in Shape::ALL {
        let plane = separator_size(&shape.generate::<2>(count, 1), 1.5);
        assert!(plane as f64 <= 2.0 * (count as f64).sqrt(), "{shape:?}: {plane}");
        let space = separator_size(&shape.generate::<3>(count, 1), 2.0);
        assert!(space as f64 <= 2.0 * (count as f64).powf(2.0 / 3.0), "{shape:?}: {space}");
    }
}

#[cfg(feature = "parallel")]
#[test]
fn the_thread_count_changes_nothing() {
    let graph = spanner(&Shape::Grid.generate::<2>(10_000, 1), 2.0).unwrap();
    let [one, three] = [1, 3].map(|threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| {
            let cutter = Cutter::new();
            let recursive = (cutter.dissect(&graph).unwrap(), cutter.partition(&graph, 5).unwrap());
            (ring_separator(&graph).unwrap(), recursive, geospanner::lightness(&graph).unwrap())
        })
    });
    assert_eq!(one, three);
}

/// Each bound is what `METIS_ComputeVertexSeparator` of METIS 5.1 finds at the same balance, on
/// the greedy spanner of the same file or of as many uniform points.
#[test]
#[ignore = "reads GEOSPANNER_DATA"]
fn separators_are_no_larger_than_those_of_metis() {
    let uniform = Shape::Uniform.generate::<2>(100_000, 1);
    for (name, points, stretch, metis) in [
        ("d18512", &crate::common::data_points("d18512.tsp"), 1.1, 134),
        ("usa115475", &crate::common::data_points("usa115475.txt"), 1.1, 324),
        ("uniform", &uniform, 1.1, 461),
        ("uniform", &uniform, 1.5, 232),
    ] {
        let size = separator_size(points, stretch);
        println!("{name}, t = {stretch}: {size} nodes");
        assert!(size <= metis, "{name}, t = {stretch}: {size} nodes, and METIS has {metis}");
    }
}
