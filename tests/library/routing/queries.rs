//! Every kind of query on awkward graphs, directed or not, when new, after updates and after loading.

use std::collections::{BTreeSet, HashMap};

use geospanner::routing::{EdgeRoute, Router, RouterBuilder, edge_ids};
use geospanner::{Error, Shape, spanner};
use petgraph::algo::dijkstra;
use petgraph::graph::NodeIndex;
use petgraph::stable_graph::StableGraph;
use petgraph::{Directed, EdgeType, Graph, Undirected};
use proptest::collection::vec;
use proptest::prelude::*;

use super::tangles;
use crate::common::config;

/// Whole weights, whose sums are exact. A closed edge weighs infinity.
type Streets<Ty> = Graph<[f64; 2], f64, Ty>;

fn truth<Ty: EdgeType>(graph: &Streets<Ty>, from: NodeIndex) -> HashMap<NodeIndex, f64> {
    let mut lengths: HashMap<_, _> =
        dijkstra(graph, from, None, |edge| *edge.weight()).into_iter().collect();
    lengths.retain(|_, length| length.is_finite());
    lengths
}

/// The weight of a route's edges, which must lead along its nodes.
fn walked<Ty: EdgeType>(graph: &Streets<Ty>, route: &EdgeRoute<NodeIndex>) -> f64 {
    assert!(
        route.nodes.iter().collect::<BTreeSet<_>>().len() == route.nodes.len()
            && route.nodes.len() == route.edges.len() + 1
    );
    let weight = |(step, &edge): (&[NodeIndex], &usize)| {
        let edge = &graph.raw_edges()[edge];
        assert!(
            step == [edge.source(), edge.target()]
                || (!Ty::is_directed() && step == [edge.target(), edge.source()])
        );
        edge.weight
    };
    route.nodes.windows(2).zip(&route.edges).map(weight).sum()
}

fn assert_exact<Ty: EdgeType>(graph: &Streets<Ty>, router: &Router<NodeIndex>) {
    let every = |most: usize| graph.node_indices().step_by(graph.node_count().div_ceil(most));
    let sources: Vec<_> = every(11).collect();
    let targets: Vec<_> = every(60).rev().chain(every(2)).collect();
    let table = router.table(&sources, &targets).unwrap();
    let truths: Vec<_> = sources.iter().map(|&it| truth(graph, it)).collect();
    for (row, (&from, truth)) in sources.iter().zip(&truths).enumerate() {
        let expected: Vec<_> = targets.iter().map(|to| truth.get(to).copied()).collect();
        assert_eq!(router.distances(from, &targets).unwrap(), expected);
        for (column, (&to, expected)) in targets.iter().zip(expected).enumerate() {
            let route = router.edge_route(from, to).unwrap();
            let lengths =
                [route.as_ref().map(|it| it.length), route.as_ref().map(|it| walked(graph, it))];
            assert_eq!(
                [
                    table.get(row, column),
                    router.distance(from, to).unwrap(),
                    lengths[0],
                    lengths[1]
                ],
                [expected; 4]
            );
            assert!(route.is_none_or(|it| it.nodes[0] == from && it.nodes.ends_with(&[to])));
        }
        for limit in [None, Some(0.0), Some(3.0), Some(20.0)] {
            let mut within = truth.clone();
            within.retain(|_, length| limit.is_none_or(|limit| *length <= limit));
            let found = router.reachable(from, limit).unwrap();
            assert!(
                found.len() == within.len()
                    && found.into_iter().collect::<HashMap<_, _>>() == within
            );
        }
    }
    // Equal lengths are common here, and the first source has the target.
    let closest = |to: NodeIndex| {
        let ways =
            truths.iter().enumerate().filter_map(|(row, truth)| Some((row, *truth.get(&to)?)));
        ways.min_by(|a, b| a.1.total_cmp(&b.1))
    };
    assert!(router.closest(&sources, None).unwrap().iter().eq(graph.node_indices().map(closest)));
    let few = &targets[..2];
    assert!(
        router.closest(&sources, Some(few)).unwrap().iter().eq(few.iter().copied().map(closest))
    );
    let tall = router.table(&sources, few).unwrap();
    assert!((0..sources.len()).all(|row| tall.row(row) == table.row(row).map(|it| &it[..2])));

    let offset = |node: NodeIndex| (node.index() * 7 % 5) as f64;
    for (starts, ends) in
        sources.chunks(3).zip(&truths.chunks(3).collect::<Vec<_>>()).zip(targets.chunks(4).skip(1))
    {
        let pairs = starts.0.iter().zip(*starts.1).flat_map(|(&from, truth)| {
            ends.iter().filter_map(move |to| Some(offset(from) + truth.get(to)? + offset(*to)))
        });
        let costed = |nodes: &[NodeIndex]| {
            nodes.iter().map(|&node| (node, offset(node))).collect::<Vec<_>>()
        };
        let best = router.best_route(&costed(starts.0), &costed(ends)).unwrap();
        assert_eq!(best.as_ref().map(|route| route.length), pairs.reduce(f64::min));
        if let Some(route) = best {
            let [first, last] = [route.nodes[0], route.nodes[route.edges.len()]];
            assert!(starts.0.contains(&first) && ends.contains(&last));
            assert_eq!(offset(first) + walked(graph, &route) + offset(last), route.length);
        }
    }
}

/// A weight of 9 closes its edge.
fn follow_changes<Ty: EdgeType>(
    mut graph: Streets<Ty>,
    mut router: Router<NodeIndex>,
    rounds: &[Vec<(usize, u8)>],
) {
    let first = graph.clone();
    let first_router = router.clone();
    for round in rounds.iter().filter(|_| first.edge_count() > 0) {
        let change = |&(edge, weight): &(usize, u8)| {
            (edge % first.edge_count(), (weight < 9).then_some(weight.into()))
        };
        router.update(round.iter().map(change)).unwrap();
        for (edge, weight) in round.iter().map(change) {
            graph[petgraph::graph::EdgeIndex::new(edge)] = weight.unwrap_or(f64::INFINITY);
        }
        assert_exact(&graph, &router);
    }
    let mut file = Vec::new();
    router.save(&mut file).unwrap();
    let loaded =
        RouterBuilder::new().load(&file[..], &graph, |edge| edge.weight().min(1e9)).unwrap();
    assert_exact(&graph, &loaded);
    // Updates must leave what weighing anew gives, ties included.
    for to in graph.node_indices() {
        assert_eq!(router.edge_route(0.into(), to), loaded.edge_route(0.into(), to));
    }
    assert_exact(&first, &first_router);
}

fn check<Ty: EdgeType>(
    count: usize,
    edges: &[(usize, usize, u8, u8)],
    rounds: &[Vec<(usize, u8)>],
) {
    let mut graph = Streets::<Ty>::default();
    Shape::Uniform.points(count, 1).for_each(|point| _ = graph.add_node(point));
    graph.extend_with_edges(
        edges.iter().map(|&(a, b, weight, _)| (a as u32, b as u32, f64::from(weight))),
    );
    graph.extend_with_edges(
        edges
            .iter()
            .filter(|it| it.3 < 5)
            .map(|&(a, b, _, back)| (b as u32, a as u32, f64::from(back))),
    );
    follow_changes(graph.clone(), Router::new(&graph).unwrap(), rounds);
}

fn rounds() -> impl Strategy<Value = Vec<Vec<(usize, u8)>>> {
    vec(vec((0..1_000_000_usize, prop_oneof![0..3_u8, 0..10_u8]), 1..20), 1..4)
}

proptest! {
    #![proptest_config(config(100))]

    #[test]
    fn every_answer_is_dijkstras((count, edges) in prop_oneof![tangles(25), tangles(300)], rounds in rounds()) {
        check::<Directed>(count, &edges, &rounds);
        check::<Undirected>(count, &edges, &rounds);
    }
}

#[test]
fn a_town_large_enough_for_threads_is_routed_exactly() {
    let plan = spanner(&Shape::Uniform.generate::<2>(8000, 1), 1.5).unwrap();
    let mut town = plan
        .map(|_, &point| point, |_, length| (300.0 * length).round())
        .into_edge_type::<Directed>();
    let back = plan.raw_edges().iter().enumerate().filter(|(number, _)| number % 5 != 0);
    town.extend_with_edges(
        back.map(|(number, edge)| (edge.target(), edge.source(), (number % 7) as f64)),
    );
    let rounds: Vec<_> = (0..3)
        .map(|round| {
            (0..40).map(|k| (977 * k + round, ((k + round) % 10) as u8)).collect::<Vec<_>>()
        })
        .collect();
    follow_changes(town.clone(), Router::new(&town).unwrap(), &rounds);
}

#[test]
fn edge_numbers_lead_to_ids_past_holes() {
    let mut graph =
        StableGraph::<[f64; 1], f64>::from_edges([(0, 1, 1.0), (0, 1, 7.0), (0, 1, 4.0)]);
    graph.remove_edge(0.into());
    let route = Router::new(&graph).unwrap().edge_route(0.into(), 1.into()).unwrap().unwrap();
    assert_eq!(edge_ids(&graph)[route.edges[0]], 2.into());
}

#[test]
fn bad_queries_and_updates_are_refused_and_change_nothing() {
    let graph = Streets::<Directed>::from_edges([(0, 1, 2.0)]);
    let mut router = Router::new(&graph).unwrap();
    let [a, b, unknown] = [0, 1, 2].map(NodeIndex::new);
    assert_eq!(router.update([(0, Some(1.0)), (1, None)]), Err(Error::UnknownEdge { edge: 1 }));
    for bad in [-1.0, f64::NAN] {
        assert!(
            router.update([(0, None), (0, Some(bad))]).is_err()
                && router.reachable(a, Some(bad)).is_err()
        );
        assert!(router.best_route(&[(a, bad)], &[(b, 0.0)]).is_err());
    }
    assert!(matches!(router.table(&[a], &[unknown]), Err(Error::UnknownNode { .. })));
    assert!(matches!(router.table(&[a; 20_000], &[b; 20_000]), Err(Error::TooMany { .. })));
    assert_eq!(router.table(&[a], &[]).unwrap().row(0), Some(&[][..]));
    assert_eq!((router.distance(a, b), router.best_route(&[], &[])), (Ok(Some(2.0)), Ok(None)));
}
