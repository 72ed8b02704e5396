//! The later passes on small graphs, where the first would leave them nothing to do.
//!
//! Each starts from a record just below the true stretch. The worst pair is then almost the only
//! one that is not served, so a margin that is too generous anywhere near it loses it.

use petgraph::graph::{DiGraph, Graph, UnGraph};
use petgraph::{Directed, EdgeType};
use proptest::prelude::*;
use proptest::sample::select;
use rand::RngExt;

use super::record::{Orientation, Record};
use super::site_graph::{OrderedPair, SiteGraph};
use super::*;
use crate::control::Control;
use crate::geometry::Copies;
use crate::graph::network::{self, Network};
use crate::random::generator;
use crate::samples::{Sample, config, moved, true_stretch};
use crate::witness::batch::Backlog;
use crate::{Builder, Method, distance, limits};

/// The ratio that the batches reach from a first one, or else the landmarks alone.
fn reached<const D: usize>(site_graph: &SiteGraph<D>, ratio: f64, has_batches: bool) -> f64 {
    let control = Control::default();
    let count = site_graph.tree.len();
    let forward = &site_graph.forward;
    let backward = site_graph.backward.as_ref();
    let orientation =
        Orientation { site_graph, forward, backward, is_reversed: false, control: &control };
    let back = backward.map(|it| Orientation {
        forward: it,
        backward: Some(forward),
        is_reversed: true,
        ..orientation
    });
    let mut record = Record { ratio, trip: OrderedPair { from: 0, to: 1 } };
    for orientation in [Some(orientation), back].into_iter().flatten() {
        let backlog = Backlog::new(&site_graph.tree, vec![limits::MIN_DISTANCE / 2.0; count]);
        if has_batches {
            orientation.second_pass(backlog, &mut record).unwrap();
        } else {
            record = orientation.finish_tied(backlog.owing(), record).unwrap();
        }
    }
    record.ratio
}

fn check<P: Point<D>, Ty: EdgeType, const D: usize>(graph: &Graph<P, f64, Ty>) {
    let (_, network) = Network::read(graph, |edge| *edge.weight()).unwrap().numbered().unwrap();
    let cloud = network::stored_positions(graph).unwrap();
    let site_graph =
        SiteGraph::new(&network, &cloud, &Copies::find(&cloud.points), &Control::default())
            .unwrap();
    let truth = true_stretch(graph);
    for (first, has_batches) in [(1.0 - 3e-9, true), (0.99, true), (0.5, true), (0.9, false)] {
        let ratio = reached(&site_graph, first * truth, has_batches);
        assert!((ratio / truth - 1.0).abs() <= 1e-9, "{ratio} for {truth}, from {first} of it");
    }
}

/// Checks a spanner whose long edges are a little heavier, so that its worst pair is a far one, and
/// the same with another weight each way.
fn check_spanner<P: Point<D> + Clone, const D: usize>(points: &[P], t: f64, unit: f64, seed: u64) {
    let mut rng = generator(seed);
    let graph = Builder::new(t).method(Method::Greedy).build(points).unwrap();
    let longest = graph.edge_weights().fold(0.0, |most: f64, &it| most.max(it));
    let mut weigh =
        |length: f64| unit * length * (1.0 + length / longest * rng.random_range(0.0..0.3));
    check(&graph.map(|_, point| point.clone(), |_, &length| weigh(length)));
    let mut directed: DiGraph<P, f64> = graph.clone().into_edge_type::<Directed>();
    directed.clear_edges();
    for edge in graph.raw_edges() {
        directed.add_edge(edge.source(), edge.target(), weigh(edge.weight));
        directed.add_edge(edge.target(), edge.source(), weigh(edge.weight));
    }
    check(&directed);
}

/// The points joined in their order, and the last to the first.
fn cycle<P: Point<D> + Clone, const D: usize>(points: &[P]) -> UnGraph<P, f64> {
    let mut graph = UnGraph::default();
    let nodes: Vec<_> = points.iter().map(|point| graph.add_node(point.clone())).collect();
    for (&a, &b) in nodes.iter().zip(nodes.iter().cycle().skip(1)) {
        graph.add_edge(a, b, distance(&graph[a], &graph[b]));
    }
    graph
}

/// Every site ties with the record, at the far side.
#[test]
fn a_regular_polygon_is_left_to_the_landmarks_and_measured() {
    let count = 20_000;
    let corner = |i: u32| {
        <[f64; 2]>::from((std::f64::consts::TAU * f64::from(i) / f64::from(count)).sin_cos())
    };
    let graph = cycle(&(0..count).map(corner).collect::<Vec<_>>());
    let half_way_round = graph.edge_weights().sum::<f64>() / 2.0;
    assert!((stretch(&graph).unwrap().value / (half_way_round / 2.0) - 1.0).abs() < 1e-9);
}

proptest! {
    #![proptest_config(config(60))]

    #[test]
    #[ignore = "slow"]
    fn batches_find_the_worst_pair(
        sample in Sample::any(),
        t in select(&[1.05, 1.2, 1.5, 3.0][..]),
        unit in select(&[1e-100, 0.3, 1.0, 1e100][..]),
        scale in select(&[1e-130, 1.0, 1e135][..]),
        shift in select(&[0.0, 1e6, 1e11][..]),
        degrees in select(&[1e-8, 1e-3, 5.0, 90.0, 200.0][..]),
        seed: u64,
    ) {
        check_spanner(&moved(&sample.points::<2>(200, seed), scale, shift), t, unit, seed);
        check_spanner(&sample.points::<3>(150, seed), t, unit, seed);
        check_spanner(&sample.points::<7>(80, seed), t, unit, seed);
        check_spanner(&sample.places(150, degrees, seed), t, unit, seed);
        check(&cycle(&sample.points::<2>(150, seed)));
    }
}
