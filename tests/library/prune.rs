//! Pruning, roadmaps and the stretch of a subgraph, against the textbook.

use geospanner::networks::{KeepEdges, Moves, Pruner, assert_subgraph_stretch, prune};
use geospanner::{Error, LatLon, Point, Shape, StretchMeter};
use petgraph::algo::dijkstra;
use petgraph::graph::{EdgeIndex, UnGraph};
use petgraph::graphmap::DiGraphMap;
use petgraph::stable_graph::StableGraph;
use petgraph::{Directed, EdgeType, Undirected};
use proptest::prelude::*;
use proptest::sample::select;

use crate::common::config;
use crate::common::networks::{Town, all_paths, sketch};

/// The edges that get as far as `is_free`, which decides whether they are kept.
fn textbook<N: Clone, Ty: EdgeType>(
    graph: &StableGraph<N, f64, Ty>,
    t: f64,
    is_free: impl Fn(&N, &N) -> bool,
) -> Vec<EdgeIndex> {
    let mut edges: Vec<_> = graph.edge_indices().collect();
    let mut kept = graph.clone();
    edges.sort_by(|&a, &b| graph[a].total_cmp(&graph[b]));
    kept.clear_edges();
    edges.retain(|&edge| {
        let (from, to) = graph.edge_endpoints(edge).unwrap();
        let paths = dijkstra(&kept, from, Some(to), |edge| *edge.weight());
        let is_needed = paths.get(&to).is_none_or(|&path| path > t * graph[edge]);
        if is_needed && is_free(&graph[from], &graph[to]) {
            kept.add_edge(from, to, graph[edge]);
        }
        is_needed
    });
    edges.sort_unstable();
    edges
}

fn check<Ty: EdgeType>(town: &Town<Ty>, t: f64) {
    let pruned = prune(town, t).unwrap();
    assert_eq!(pruned.edge_indices().collect::<Vec<_>>(), textbook(town, t, |_, _| true));
    assert!(
        pruned.node_indices().eq(town.node_indices())
            && pruned.node_weights().eq(town.node_weights())
    );
    assert_subgraph_stretch(town, &pruned, t);
    let most: Vec<_> = town.edge_indices().filter(|edge| edge.index() % 7 != 0).collect();
    for part in [pruned, town.keep_edges(&most)] {
        let pairs = all_paths(town).into_iter().zip(all_paths(&part));
        let truth = pairs.map(|((_, before), (_, after))| after / before).fold(1.0, f64::max);
        let measured = StretchMeter::new().subgraph_stretch(town, &part).unwrap().value;
        assert!(
            measured == truth || (measured / truth - 1.0).abs() < 1e-9,
            "{measured} for {truth}"
        );
    }
}

proptest! {
    #![proptest_config(config(300))]

    #[test]
    fn pruning_is_the_textbook_algorithm(sketch in sketch(), t in select(&[1.0, 1.1, 1.5, 2.0, 3.0, 1e300][..])) {
        check(&sketch.town::<Directed>(), t);
        check(&sketch.town::<Undirected>(), t);
    }
}

/// Tenths tie often, and their sums round to either side of a limit. The first nodes are hubs.
fn check_dense<Ty: EdgeType>(seed: u64, t: f64) {
    let mut graph = StableGraph::<(), f64, Ty>::default();
    let nodes: Vec<_> = (0..120).map(|_| graph.add_node(())).collect();
    for [a, b, weight] in Shape::Uniform.points(2000, seed) {
        let [a, b] = [a.powi(4), b].map(|share| nodes[(share * 120.0) as usize]);
        graph.add_edge(a, b, 0.1 * (1.0 + 9.0 * weight).floor());
    }
    assert_eq!(Pruner::new(t).edges(&graph).unwrap(), textbook(&graph, t, |_, _| true));
}

#[test]
fn dense_graphs_with_hubs_and_ties_are_pruned_as_in_the_textbook() {
    for (seed, t) in (0..).zip([1.0, 1.0, 1.1, 1.5, 2.0, 3.0]) {
        check_dense::<Directed>(seed, t);
        check_dense::<Undirected>(seed, t);
    }
}

fn check_roadmap<P: Point<D> + Clone, const D: usize>(points: &[P], moves: Moves) {
    let is_free = |a: &P, b: &P| {
        !(a.position()[0].to_bits() ^ b.position()[0].to_bits()).count_ones().is_multiple_of(4)
    };
    let apart = |a: usize, b: usize| crate::common::apart(&points[a], &points[b]);
    let chosen = |a: usize| {
        let mut others: Vec<_> = (0..points.len()).filter(|&b| b != a).collect();
        others.sort_by(|&b, &c| apart(a, b).total_cmp(&apart(a, c)));
        match moves {
            Moves::Nearest(count) => others.truncate(count),
            Moves::Within(radius) => others.retain(|&b| apart(a, b) <= radius),
            _ => unreachable!(),
        }
        others.into_iter().map(move |b| [a.min(b), a.max(b)])
    };
    let mut all = StableGraph::<P, f64, Undirected>::default();
    let nodes: Vec<_> = points.iter().map(|point| all.add_node(point.clone())).collect();
    for [a, b] in (0..points.len()).flat_map(chosen).collect::<std::collections::BTreeSet<_>>() {
        all.add_edge(nodes[a], nodes[b], apart(a, b));
    }
    let mut calls = 0;
    let counted = |a: &P, b: &P| {
        calls += 1;
        is_free(a, b)
    };
    let roadmap = Pruner::new(1.3).roadmap(points, moves, counted).unwrap();
    let tested = textbook(&all, 1.3, is_free);
    assert_eq!(
        (roadmap.candidates, roadmap.tests, calls),
        (all.edge_count(), tested.len(), tested.len())
    );
    let kept = tested
        .iter()
        .filter_map(|&edge| all.edge_endpoints(edge))
        .filter(|&(a, b)| is_free(&all[a], &all[b]));
    assert!(roadmap.graph.raw_edges().iter().map(|edge| (edge.source(), edge.target())).eq(kept));
}

#[test]
fn roadmaps_test_only_the_moves_that_the_textbook_would_keep() {
    for shape in [Shape::Uniform, Shape::Grid, Shape::Duplicates] {
        for moves in [Moves::Nearest(0), Moves::Nearest(9), Moves::Within(0.2), Moves::Within(2.0)]
        {
            check_roadmap(&shape.generate::<2>(90, 1), moves);
        }
    }
    let places: Vec<_> = Shape::Uniform
        .points(90, 1)
        .map(|[x, y]| LatLon::new(170.0 * x - 85.0, 360.0 * y))
        .collect();
    [Moves::Nearest(1000), Moves::Within(6e6)]
        .into_iter()
        .for_each(|moves| check_roadmap(&places, moves));
}

#[test]
fn bad_input_is_named() {
    let graph = UnGraph::<(), f64>::from_edges([(0, 1, 1.0), (1, 2, f64::NAN)]);
    assert!(matches!(prune(&graph, 2.0), Err(Error::InvalidEdgeWeight { from: 1, to: 2, .. })));
    assert!(matches!(
        prune(&graph, 0.99),
        Err(Error::InvalidParameter { name: "the stretch t", .. })
    ));
    let [whole, part] = [2, 5].map(|end| DiGraphMap::<i32, f64>::from_edges([(1, end, 1.0)]));
    assert_eq!(
        StretchMeter::new().subgraph_stretch(&whole, &part),
        Err(Error::UnknownIndex { index: 1 })
    );
    assert_eq!(prune(&whole, 1.0).unwrap().edge_weight(1, 2), Some(&1.0));
    let roadmap = |pruner: Pruner, radius| {
        pruner.roadmap(&[[0.0, 0.0]; 9], Moves::Within(radius), |_, _| true).err()
    };
    assert!(matches!(
        roadmap(Pruner::new(2.0), -1.0),
        Some(Error::InvalidParameter { name: "the radius", .. })
    ));
    assert!(matches!(roadmap(Pruner::new(2.0).size_limit(35), 1.0), Some(Error::SizeLimit { .. })));
}

#[test]
#[should_panic(
    expected = "the edge from node 0 to node 2 weighs 5, and has a path of 7, by [0, 1, 2]"
)]
fn the_assertion_names_the_worst_edge() {
    let whole = UnGraph::<(), f64>::from_edges([(0, 1, 3.0), (1, 2, 4.0), (0, 2, 5.0)]);
    assert_subgraph_stretch(&whole, &prune(&whole, 2.0).unwrap(), 1.3);
}

#[test]
fn a_limit_that_underflows_is_not_rounded_up() {
    // One and a half times the least float rounds to twice that, which is the way round.
    let least = f64::from_bits(1);
    let triangle = UnGraph::<(), f64>::from_edges([(0, 1, least), (1, 2, least), (0, 2, least)]);
    assert_eq!(prune(&triangle, 1.5).unwrap().edge_count(), 3);
}
