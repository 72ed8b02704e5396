//! Spanners, stretch and decompositions of metrics, against brute force.

use std::ops::ControlFlow;
use std::sync::atomic::{AtomicUsize, Ordering};

use geospanner::metric::{self, DistanceMatrix, Euclidean, Manhattan, Metric};
use geospanner::pairs::{PairMethod, SspdBuilder};
use geospanner::{Builder, Error, Method, Monitor, Shape, Sspd};
use petgraph::data::FromElements;
use petgraph::graph::UnGraph;
use petgraph::stable_graph::StableUnGraph;
use petgraph::{Directed, Undirected};
use proptest::prelude::*;

use crate::common::config;
use crate::common::spaces::*;
use crate::common::{STRETCHES, TOLERANCE, euclid, spanner_stretch};

fn assert_decomposes(pairs: &Sspd, table: &Table, separation: f64) {
    let between = |a: &[u32], b: &[u32]| {
        a.iter()
            .flat_map(|&a| b.iter().map(move |&b| table.0[a as usize][b as usize]))
            .collect::<Vec<_>>()
    };
    let mut covers = vec![vec![0; table.0.len()]; table.0.len()];
    for pair in pairs.pairs() {
        assert!(pair.small.contains(&pair.hub) && !pair.large.is_empty());
        let gap = between(pair.small, pair.large).into_iter().fold(f64::INFINITY, f64::min);
        for side in [pair.small, pair.large].iter().take(1 + usize::from(pairs.is_well_separated()))
        {
            assert!(between(side, side).iter().all(|apart| apart * separation <= gap));
        }
        for (&a, &b) in pair.small.iter().flat_map(|a| pair.large.iter().map(move |b| (a, b))) {
            covers[a.max(b) as usize][a.min(b) as usize] += 1;
        }
    }
    let most = if pairs.covers_exactly_once() { 1 } else { usize::MAX };
    for (a, row) in covers.iter().enumerate() {
        assert!(row[a] == 0 && row[..a].iter().all(|count| (1..=most).contains(count)));
    }
}

proptest! {
    #![proptest_config(config(150))]

    #[test]
    fn spanners_hold_their_stretch(
        kind in kinds(), count in sizes(200), seed: u64,
        t in prop::sample::select([&STRETCHES[..], &[1.001, 1e6]].concat()),
    ) {
        let table = Table::new(kind, count, seed);
        let graph = Builder::new(t).seed(seed).build_metric(&table.points(), &table.metric()).unwrap();
let paths = Table::of_paths(&graph);
let cost = |a: usize, b: usize| Some(table.0[a][b]);
        assert_simple(&graph, cost);
        prop_assert!(paths.stretch(cost) <= t * (1.0 + TOLERANCE));
        assert_report(&graph, &metric::stretch(&graph, &table.metric()).unwrap(), &paths, cost);
    }

    #[test]
    fn stretch_is_exact_on_damaged_graphs(kind in kinds(), count in sizes(170), seed: u64, t in 1.05..2.0) {
        let table = Table::new(kind, count, seed);
let distance = table.metric();
let cost = |a: usize, b: usize| Some(table.0[a][b]);
        let whole = metric::spanner(&table.points(), &distance, t).unwrap();
        let graph = damaged::<_, Undirected>(&whole, seed);
        assert_report(&graph, &metric::stretch(&graph, &distance).unwrap(), &Table::of_paths(&graph), cost);
        let graph = damaged::<_, Directed>(&whole, seed);
        assert_report(&graph, &metric::stretch(&graph, &distance).unwrap(), &Table::of_paths(&graph), cost);
    }

    #[test]
    fn decompositions_cover_and_separate(
        kind in kinds(), count in sizes(300), seed: u64, s in 0.2..6.0, well: bool, reduce: bool,
    ) {
        let table = Table::new(kind, count, seed);
        let method = if well { PairMethod::Wspd } else { PairMethod::Optimal };
        let builder = SspdBuilder::new(s).method(method).reduce(reduce).seed(seed);
        let pairs = builder.build_metric(&table.points(), &table.metric()).unwrap();
        prop_assert_eq!(pairs.is_well_separated(), well && !reduce);
        prop_assert_eq!(pairs.covers_exactly_once(), !reduce);
        assert_decomposes(&pairs, &table, s);
    }

    #[test]
    fn lightness_matches_kruskal(kind in kinds(), count in 2..100usize, seed: u64) {
        let table = Table::new(kind, count, seed);
        let matrix = DistanceMatrix::from_rows(&table.0).unwrap();
        let pairs = (0..count).flat_map(|a| (0..a).map(move |b| (a, b)));
        let complete = UnGraph::<(), f64>::from_edges(pairs.map(|(a, b)| (a as u32, b as u32, table.0[a][b])));
        let tree = UnGraph::<(), f64>::from_elements(petgraph::algo::min_spanning_tree(&complete));
        let graph = metric::spanner(&matrix.points(), &matrix, 1.5).unwrap();
        let [length, least] = [graph.edge_weights().sum::<f64>(), tree.edge_weights().sum()];
        prop_assert!(close(metric::lightness(&graph, &matrix).unwrap() * least, length));
    }
}

#[test]
fn no_shape_has_more_edges_than_greedy_at_the_stretch_of_bridges() {
    for (&shape, t) in Shape::ALL.iter().flat_map(|shape| [(shape, 1.1), (shape, 1.5)]) {
        let points = shape.generate::<2>(700, 1);
        let graph = metric::spanner(&points, &Euclidean, t).unwrap();
        let [ratio, to_tighter] = [t, 1.0 + 0.6 * (t - 1.0)].map(|t| {
            let greedy = Builder::new(t).method(Method::Greedy).build(&points).unwrap();
            graph.edge_count() as f64 / greedy.edge_count() as f64
        });
        println!("{shape:?} at {t}: {ratio:.3} times greedy's edges");
        assert!(to_tighter <= 1.05, "{shape:?} at {t}: {to_tighter}");
        assert!(spanner_stretch(&graph, euclid) <= t * (1.0 + TOLERANCE));
    }
}

/// The share of all distances that the spanner of some points measures.
fn share_measured<const D: usize>(points: &[[f64; D]], t: f64) -> f64 {
    let calls = AtomicUsize::new(0);
    let counted = |a: &[f64; D], b: &[f64; D]| {
        calls.fetch_add(1, Ordering::Relaxed);
        euclid(a, b)
    };
    geospanner::assert_stretch(&metric::spanner(points, &counted, t).unwrap(), t);
    2.0 * calls.into_inner() as f64 / points.len().pow(2) as f64
}

#[test]
fn a_plane_takes_under_a_tenth_of_its_distances() {
    assert!(share_measured(&Shape::Uniform.generate::<2>(5000, 1), 2.0) <= 0.1);
}

#[test]
#[ignore = "slow"]
fn a_swiss_roll_takes_under_a_tenth_of_its_distances() {
    // Three coordinates give the same distances as the roll turned into any more dimensions.
    let roll = |[along, across]: [f64; 2]| {
        let angle = 1.5 * std::f64::consts::PI * (1.0 + 2.0 * along);
        [angle * angle.cos(), 21.0 * across, angle * angle.sin()]
    };
    assert!(
        share_measured(&Shape::Uniform.points(20_000, 1).map(roll).collect::<Vec<_>>(), 1.5) <= 0.1
    );
}

#[test]
fn the_two_hop_method_works_on_a_metric() {
    let points = Shape::Uniform.generate::<2>(100, 1);
    let graph = Builder::new(2.0).method(Method::TwoHop).build_metric(&points, &Euclidean).unwrap();
    for (a, b) in graph.node_indices().flat_map(|a| graph.node_indices().map(move |b| (a, b))) {
        let length = |a, b| euclid(&graph[a], &graph[b]);
        let serves = |via| {
            (via == b || graph.contains_edge(via, b))
                && length(a, via) + length(via, b) <= (2.0 + TOLERANCE) * length(a, b)
        };
        assert!(a == b || graph.neighbors(a).any(serves));
    }
}

#[test]
fn reduction_leaves_fewer_pairs() {
    let points = Shape::Uniform.generate::<1>(5000, 1);
    let count = |builder: SspdBuilder| builder.build_metric(&points, &Manhattan).unwrap().len();
    assert!(count(SspdBuilder::new(1.0).reduce(true)) < count(SspdBuilder::new(6.0)));
}

#[test]
fn many_copies_are_chained() {
    let points: Vec<_> = (0..20_000).map(|index| [index % 2]).collect();
    let graph = metric::spanner(&points, &Manhattan, 1.1).unwrap();
    assert_eq!((graph.edge_count(), geospanner::degree_stats(&graph).max), (19_999, 2));
    assert_eq!(metric::stretch(&graph, &Manhattan).unwrap().value, 1.0);
}

#[test]
fn provided_metrics_survive_extreme_scales() {
    for scale in [2f64.powi(-800), 1.0, 2f64.powi(800)] {
        let a = vec![0.0, 4.0 * scale];
        let b = vec![-3.0 * scale, 0.0];
        let found = [Manhattan.distance(&a, &b), Euclidean.distance(&a, &b)];
        assert_eq!(found, [7.0, 5.0].map(|length| length * scale));
        assert_eq!(
            metric::spanner(&[a, b, vec![0.0; 2]], &Euclidean, 1.5).unwrap().edge_count(),
            2
        );
    }
    assert!(Euclidean.distance(&[f64::NAN, 1.0], &[0.0; 2]).is_nan());
    assert!(Euclidean.distance(&vec![1.0], &vec![1.0, 2.0]).is_nan());
}

#[test]
fn bad_distances_are_named() {
    let points: Vec<_> = (0..500usize).collect();
    for bad in [-1.0, f64::NAN, f64::INFINITY] {
        let faulty = |&a: &usize, &b: &usize| {
            if a != b && a.max(b) == 499 { bad } else { a.abs_diff(b) as f64 }
        };
        let errors = [
            metric::spanner(&points, &faulty, 1.5).err(),
            SspdBuilder::new(2.0).build_metric(&points, &faulty).err(),
            Builder::new(2.0).two_hop_metric(&points, &faulty).err(),
        ];
        for error in errors {
            assert!(
                matches!(error, Some(Error::InvalidDistance { from, to, .. }) if from.max(to) == 499)
            );
        }
    }
    let refusal =
        |distance: fn(&usize, &usize) -> f64| metric::spanner(&points, &distance, 1.5).unwrap_err();
    assert!(matches!(
        refusal(|a, b| a.abs_diff(*b).pow(2) as f64),
        Error::TriangleInequality { .. }
    ));
    assert!(matches!(refusal(|a, b| a.saturating_sub(*b) as f64), Error::Asymmetric { .. }));
    assert_eq!(refusal(|_, _| 1.0), Error::InvalidDistance { from: 0, to: 0, value: 1.0 });
}

#[test]
fn bad_matrices_are_named() {
    let refusal = |rows: [[f64; 3]; 3]| DistanceMatrix::from_rows(&rows).unwrap_err();
    assert_eq!(
        refusal([[0.0, 2.0, 7.0], [2.0, 0.0, 4.0], [7.0, 4.0, 0.0]]),
        Error::TriangleInequality { from: 0, via: 1, to: 2, direct: 7.0, detour: 6.0 }
    );
    assert_eq!(
        refusal([[0.0, 2.0, 5.0], [2.0, 0.0, 4.0], [5.0, 3.0, 0.0]]),
        Error::Asymmetric { from: 1, to: 2, forward: 4.0, backward: 3.0 }
    );
    assert_eq!(
        refusal([[0.0, 2.0, 5.0], [2.0, 1.0, 4.0], [5.0, 4.0, 0.0]]),
        Error::InvalidDistance { from: 1, to: 1, value: 1.0 }
    );
    assert!(matches!(
        DistanceMatrix::new(usize::MAX, vec![0.0]),
        Err(Error::LengthMismatch { .. })
    ));
    assert!(matches!(DistanceMatrix::from_rows(&[[0.0, 1.0]]), Err(Error::LengthMismatch { .. })));
}

#[test]
fn stretch_skips_holes_and_names_nodes_by_index() {
    let mut graph = StableUnGraph::<[f64; 1], f64>::default();
    let [gone, a, b, c] = [[9.0], [0.0], [1.0], [3.0]].map(|point| graph.add_node(point));
    graph.extend_with_edges([(a, c, 3.0), (c, b, 2.0)]);
    graph.remove_node(gone);
    let stretch = metric::stretch(&graph, &Manhattan).unwrap();
    assert_eq!((stretch.value, stretch.worst.unwrap().path[1]), (5.0, c));
    graph[c] = [f64::NAN];
    assert!(matches!(
        metric::stretch(&graph, &Manhattan),
        Err(Error::InvalidDistance { from: 3, .. })
    ));
}

#[test]
fn options_are_checked_and_obeyed() {
    let points = Shape::Uniform.generate::<2>(1000, 1);
    let spanner = |builder: Builder| builder.build_metric(&points, &Manhattan).unwrap_err();
    assert_eq!(spanner(Builder::new(1.0)), Error::InvalidStretch { value: 1.0 });
    assert_eq!(
        spanner(Builder::new(1.5).monitor(&Monitor::new(|_| ControlFlow::Break(())))),
        Error::Cancelled
    );
    assert!(matches!(spanner(Builder::new(1.5).size_limit(500)), Error::SizeLimit { .. }));
    assert!(matches!(spanner(Builder::new(1.5).method(Method::Hub)), Error::Unsupported { .. }));
    let pairs = |builder: SspdBuilder| builder.build_metric(&points, &Manhattan).unwrap_err();
    assert!(matches!(pairs(SspdBuilder::new(f64::NAN)), Error::InvalidParameter { .. }));
    assert!(matches!(
        pairs(SspdBuilder::new(2.0).method(PairMethod::Ring)),
        Error::Unsupported { .. }
    ));
    for method in [PairMethod::Optimal, PairMethod::Wspd] {
        assert!(matches!(
            pairs(SspdBuilder::new(2.0).method(method).size_limit(2000)),
            Error::SizeLimit { .. }
        ));
    }
}

#[cfg(feature = "parallel")]
#[test]
fn threads_change_nothing() {
    let points = Shape::Clusters.generate::<2>(3000, 1);
    let chebyshev = |a: &[f64; 2], b: &[f64; 2]| (a[0] - b[0]).abs().max((a[1] - b[1]).abs());
    let [one, three] = [1, 3].map(|threads| {
        rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap().install(|| {
            let graph = metric::spanner(&points, &chebyshev, 1.5).unwrap();
            let edges: Vec<_> =
                graph.raw_edges().iter().map(|it| (it.source(), it.target())).collect();
            let pairs = SspdBuilder::new(2.0).build_metric(&points, &chebyshev).unwrap();
            (edges, metric::stretch(&graph, &chebyshev).unwrap(), pairs)
        })
    });
    assert!(one == three);
}
