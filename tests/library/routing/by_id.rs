//! Changes by petgraph's edge ids, against Dijkstra on a graph that is changed alike.

use geospanner::Error;
use geospanner::routing::{Router, RouterBuilder};
use petgraph::algo::dijkstra;
use petgraph::graph::{EdgeIndex, NodeIndex};
use petgraph::graphmap::{DiGraphMap, UnGraphMap};
use petgraph::stable_graph::StableGraph;
use petgraph::visit::{EdgeFiltered, EdgeRef};
use petgraph::{Directed, EdgeType, Undirected};
use proptest::collection::vec;
use proptest::prelude::*;

use crate::common::config;

type Streets<Ty> = StableGraph<[f64; 2], f64, Ty>;

#[derive(Debug, Clone, Copy)]
enum Change {
    Close,
    Reopen,
    Set(u8),
    /// Both in one list.
    SetAndClose(u8),
}

/// A graph with holes among its nodes and its edges.
fn with_holes<Ty: EdgeType>(edges: &[(u32, u32, u8)]) -> Streets<Ty> {
    let mut graph =
        Streets::from_edges(edges.iter().map(|&(a, b, length)| (a, b, f64::from(length))));
    graph.retain_edges(|_, edge| edge.index() % 3 != 0);
    graph.retain_nodes(|_, node| node.index() != 1);
    graph
}

fn follow<Ty: EdgeType>(graph: &Streets<Ty>, changes: &[(usize, Change)]) {
    let ids: Vec<EdgeIndex> = graph.edge_indices().collect();
    // The router's lengths are not the graph's weights, so reopening cannot take them from there.
    let cost = |edge: petgraph::stable_graph::EdgeReference<f64>| 2.0 * edge.weight();
    let mut router = RouterBuilder::new().build_with(graph, |node| graph[node], cost).unwrap();
    let mut truth = graph.map(|_, _| (), |_, length| Some(2.0 * length));
    let mut lengths = graph.map(|_, _| (), |_, length| 2.0 * length);
    for &(choice, change) in changes.iter().filter(|_| !ids.is_empty()) {
        let edge = ids[choice % ids.len()];
        match change {
            Change::Close => router.close_edge(graph, edge),
            Change::Reopen => router.reopen_edge(graph, edge),
            Change::Set(length) => router.set_edge_length(graph, edge, length.into()),
            Change::SetAndClose(length) => {
                router.update_edges(graph, [(edge, Some(length.into())), (edge, None)])
            }
        }
        .unwrap();
        if let Change::Set(length) | Change::SetAndClose(length) = change {
            lengths[edge] = length.into();
        }
        truth[edge] = matches!(change, Change::Reopen | Change::Set(_)).then_some(lengths[edge]);

        let open = EdgeFiltered::from_fn(&truth, |edge| edge.weight().is_some());
        for from in graph.node_indices() {
            let expected = dijkstra(&open, from, None, |edge| lengths[edge.id()]);
            for to in graph.node_indices() {
                assert_eq!(router.distance(from, to), Ok(expected.get(&to).copied()));
            }
        }
    }
}

fn changes() -> impl Strategy<Value = Change> {
    prop_oneof![
        Just(Change::Close),
        Just(Change::Reopen),
        (0..9u8).prop_map(Change::Set),
        (0..9u8).prop_map(Change::SetAndClose),
    ]
}

proptest! {
    #![proptest_config(config(48))]

    #[test]
    fn ids_name_the_right_edges_among_holes(
        edges in vec((0..9u32, 0..9u32, 0..9u8), 1..30),
        changes in vec((0..100usize, changes()), 1..40),
    ) {
        follow(&with_holes::<Directed>(&edges), &changes);
        follow(&with_holes::<Undirected>(&edges), &changes);
    }
}

#[test]
fn a_removed_edge_a_changed_graph_and_a_bad_length_are_refused() {
    let mut graph =
        with_holes::<Directed>(&[(0, 2, 1), (0, 2, 3), (2, 3, 4), (0, 3, 1), (0, 3, 9)]);
    let mut router = Router::new(&graph).unwrap();
    let [removed, first, second] = [0, 1, 2].map(EdgeIndex::new);

    let unknown = router.update_edges(&graph, [(first, None), (removed, None)]).unwrap_err();
    assert_eq!(unknown.to_string(), "edge EdgeIndex(0) is not in the router's graph");
    let negative = router.set_edge_length(&graph, first, -1.0);
    assert!(matches!(negative, Err(Error::InvalidParameter { .. })));
    graph.remove_edge(first);
    assert_eq!(router.close_edge(&graph, second), Err(Error::ChangedGraph));
    assert_eq!(router.distance(0.into(), 3.into()), Ok(Some(7.0)));

    let mut router = router.reweighted(&graph).unwrap();
    router.close_edge(&graph, second).unwrap();
    assert_eq!(router.distance(2.into(), 3.into()), Ok(None));
}

#[test]
fn an_edge_that_was_saved_closed_reopens() {
    let graph = with_holes::<Undirected>(&[(0, 2, 1), (0, 2, 3), (0, 2, 5)]);
    let [from, to] = [0, 2].map(NodeIndex::new);
    let mut router = Router::new(&graph).unwrap();
    router.close_edge(&graph, EdgeIndex::new(1)).unwrap();
    let mut file = Vec::new();
    router.save(&mut file).unwrap();

    let mut loaded = Router::load(&file[..], &graph).unwrap();
    assert_eq!(loaded.distance(from, to), Ok(Some(5.0)));
    loaded.reopen_edge(&graph, EdgeIndex::new(1)).unwrap();
    assert_eq!(loaded.distance(from, to), Ok(Some(3.0)));
}

#[test]
fn the_ends_of_an_edge_name_it_in_either_order_unless_it_is_directed() {
    let roads = [(1, 2, 1.0), (2, 3, 1.0), (1, 3, 5.0)];
    let position = |town: i32| [f64::from(town), 0.0];
    let two_way = UnGraphMap::<i32, f64>::from_edges(roads);
    for edge in [(1, 2), (2, 1)] {
        let mut router = RouterBuilder::new().build_with(&two_way, position, |it| *it.2).unwrap();
        router.update_edges(&two_way, [(edge, None)]).unwrap();
        assert_eq!(router.distance(1, 3), Ok(Some(5.0)));
    }
    let one_way = DiGraphMap::<i32, f64>::from_edges(roads);
    let mut router = RouterBuilder::new().build_with(&one_way, position, |it| *it.2).unwrap();
    assert!(matches!(router.close_edge(&one_way, (2, 1)), Err(Error::UnknownEdgeId { .. })));
}
