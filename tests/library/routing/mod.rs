//! The router against petgraph's Dijkstra.

mod by_id;
mod positions;
mod queries;
mod saving;

use std::collections::BTreeSet;

use geospanner::routing::{Length, Router, RouterBuilder, edge_ids, ordered_weights};
use geospanner::{Error, Shape, spanner};
use petgraph::Undirected;
use petgraph::algo::{dijkstra, min_spanning_tree, steiner_tree};
use petgraph::csr::Csr;
use petgraph::data::FromElements;
use petgraph::graph::{NodeIndex, UnGraph};
use petgraph::graphmap::UnGraphMap;
use petgraph::stable_graph::StableUnGraph;
use proptest::collection::vec;
use proptest::prelude::*;

use crate::common::config;

type Roads = UnGraph<[f64; 2], f64>;

/// Sums of whole numbers are exact, so those are compared with a `tolerance` of 0.
fn assert_routes(graph: &Roads, router: &Router<NodeIndex>, sources: usize, tolerance: f64) {
    let step = graph.node_count().div_ceil(sources).max(1);
    for from in graph.node_indices().step_by(step) {
        let truth = dijkstra(graph, from, None, |edge| *edge.weight());
        for to in graph.node_indices() {
            let route = router.route(from, to).unwrap();
            assert_eq!(router.distance(from, to), Ok(route.as_ref().map(|route| route.length)));
            assert_eq!(route.is_some(), truth.contains_key(&to), "{from:?} to {to:?}");
            let Some(route) = route else { continue };
            assert_eq!((route.nodes.first(), route.nodes.last()), (Some(&from), Some(&to)));
            assert_eq!(route.nodes.iter().collect::<BTreeSet<_>>().len(), route.nodes.len());
            let lightest = |step: &[NodeIndex]| {
                let parallel = graph.edges_connecting(step[0], step[1]);
                parallel.map(|edge| *edge.weight()).reduce(f64::min).expect("a step is an edge")
            };
            for length in [route.length, route.nodes.windows(2).map(lightest).sum()] {
                let expected = truth[&to];
                assert!((length - expected).abs() <= tolerance * expected, "{length}, {expected}");
            }
        }
    }
}

fn roads(count: usize, edges: impl IntoIterator<Item = (usize, usize, f64)>) -> Roads {
    let mut graph = Roads::default();
    let points = Shape::Uniform.generate(count, 1);
    let nodes: Vec<_> = points.into_iter().map(|point| graph.add_node(point)).collect();
    for (a, b, weight) in edges {
        graph.add_edge(nodes[a], nodes[b], weight);
    }
    graph
}

/// Loops, parallel edges, many components and many zeros, with a second weight for each edge.
fn tangles(most: usize) -> impl Strategy<Value = (usize, Vec<(usize, usize, u8, u8)>)> {
    (1..most).prop_flat_map(|n| (Just(n), vec((0..n, 0..n, 0..3u8, 0..9u8), 0..2 * n)))
}

proptest! {
    #![proptest_config(config(64))]

    #[test]
    fn any_graph_is_routed_exactly_under_changing_weights((count, edges) in tangles(400)) {
        let first = roads(count, edges.iter().map(|&(a, b, weight, _)| (a, b, weight.into())));
        let router = Router::new(&first).unwrap();
        let open = edges.iter().filter(|edge| edge.3 < 8);
        let second = roads(count, open.map(|&(a, b, _, weight)| (b, a, weight.into())));
        let changed = router.reweighted(&second).unwrap();
        assert_routes(&first, &router, 4, 0.0);
        assert_routes(&second, &changed, 4, 0.0);
        assert_routes(&first, &changed.reweighted(&first).unwrap(), 1, 0.0);
    }

    #[test]
    fn any_order_is_exact_and_has_the_fill_of_plain_elimination((count, edges) in tangles(40)) {
        // These weights are lost in each other's rounding.
        let weight = |power: u8| 1e-9f64.powi(power.into());
        let graph = roads(count, edges.iter().map(|&(a, b, _, power)| (a, b, weight(power))));
        let order: Vec<_> = graph.node_indices().collect();
        let router = RouterBuilder::new().build_in_order(&graph, &order, |e| *e.weight()).unwrap();
        assert_routes(&graph, &router, count, 1e-12);

        let mut arcs: BTreeSet<_> = edges.iter().map(|e| (e.0.min(e.1), e.0.max(e.1))).collect();
        arcs.retain(|(low, high)| low != high);
        for node in 0..count {
            let later: Vec<_> = arcs.range((node, 0)..(node + 1, 0)).map(|arc| arc.1).collect();
            for (i, &high) in later.iter().enumerate() {
                arcs.extend(later[..i].iter().map(|&low| (low, high)));
            }
        }
        prop_assert_eq!(router.arc_count(), arcs.len());
    }
}

#[test]
fn spanners_of_every_shape_are_routed_exactly() {
    for &shape in Shape::ALL {
        let mut graph = spanner(&shape.generate(600, 1), 1.5).unwrap();
        let router = Router::new(&graph).unwrap();
        assert_routes(&graph, &router, 3, 1e-12);
        graph.edge_weights_mut().for_each(|weight| *weight = 0.0);
        assert_routes(&graph, &router.reweighted(&graph).unwrap(), 1, 0.0);
    }
}

#[test]
fn a_tall_tree_does_not_overflow_the_stack() {
    let count = 200_000;
    let path = UnGraph::<(), f64>::from_edges((1..count).map(|i| (i - 1, i, 1.0)));
    // From the middle outwards, so that the last shortcut nests all the others.
    let mut order: Vec<_> = path.node_indices().collect();
    order.sort_by_key(|node| node.index().abs_diff(count as usize / 2));
    let router = RouterBuilder::new().build_in_order(&path, &order, |_| 1.0).unwrap();
    let route = router.route(0.into(), (count - 1).into()).unwrap().unwrap();
    assert!(route.nodes.into_iter().eq(path.node_indices()));
}

#[test]
fn threads_share_a_router() {
    let graph = spanner(&Shape::Uniform.generate(500, 2), 1.2).unwrap();
    let router = Router::new(&graph).unwrap();
    std::thread::scope(|scope| {
        for sources in [2, 3, 4] {
            let graph = &graph;
            let router = &router;
            scope.spawn(move || assert_routes(graph, router, sources, 1e-12));
        }
    });
}

#[test]
fn other_graph_types_keep_their_node_names() {
    let edges = [(0, 1, 1.0), (1, 2, 1.0), (2, 3, 1.0), (0, 3, 5.0)];
    let mut holed = StableUnGraph::<[f64; 1], f64>::from_edges(edges);
    holed.remove_node(1.into());
    let router = Router::new(&holed).unwrap();
    assert_eq!(router.route(0.into(), 2.into()).unwrap().unwrap().nodes, [0, 3, 2].map(Into::into));
    let hole = Error::UnknownNode { node: "NodeIndex(1)".to_owned() };
    assert_eq!(router.distance(0.into(), 1.into()), Err(hole));

    let map = UnGraphMap::<u32, f64>::from_edges(edges);
    let router = RouterBuilder::new().build_with(&map, |n| [f64::from(n)], |e| *e.2).unwrap();
    assert_eq!(router.distance(3, 0), Ok(Some(3.0)));
    assert_eq!(router.route(9, 0).unwrap_err().to_string(), "node 9 is not in the router's graph");
    let shuffled = UnGraphMap::<u32, f64>::from_edges([(3, 2, 1.0), (1, 0, 2.0), (3, 0, 4.0)]);
    assert_eq!(router.reweighted(&shuffled).unwrap().distance(1, 2), Ok(Some(7.0)));

    let mut csr = Csr::<[f64; 1], f64, Undirected>::with_nodes(4);
    edges.into_iter().for_each(|(a, b, weight)| assert!(csr.add_edge(a, b, weight)));
    assert_eq!(Router::new(&csr).unwrap().route(3, 0).unwrap().unwrap().nodes, [3, 2, 1, 0]);
}

#[test]
fn bad_input_is_refused() {
    assert!(Router::new(&roads(0, [])).unwrap().distance(0.into(), 0.into()).is_err());

    let star = roads(4, [(0, 1, 1.0), (0, 2, 1.0)]);
    let in_order = |order: &[u32]| {
        let order: Vec<_> = order.iter().map(|&node| node.into()).collect();
        RouterBuilder::new().build_in_order(&star, &order, |_| 1.0)
    };
    for order in [&[0, 1, 2][..], &[0, 1, 2, 2], &[0, 1, 2, 7], &[0, 1, 2, 3, 3]] {
        assert!(matches!(in_order(order), Err(Error::LengthMismatch { .. })), "{order:?}");
    }
    let router = in_order(&[0, 1, 2, 3]).unwrap();
    assert!(matches!(router.reweighted(&roads(3, [])), Err(Error::LengthMismatch { .. })));
    // The first is a shortcut, and the others lead to another tree.
    for (a, b) in [(1, 2), (1, 3), (0, 3)] {
        let result = router.reweighted(&roads(4, [(a, b, 1.0)]));
        assert_eq!(result.err(), Some(Error::NewEdge { from: a, to: b }));
    }
    for weight in [-1.0, f64::NAN, f64::INFINITY] {
        let bad = roads(4, [(0, 2, weight)]);
        let errors = [Router::new(&bad).err(), router.reweighted(&bad).err()];
        for error in errors.into_iter().chain([ordered_weights(&bad).err()]) {
            assert!(matches!(error, Some(Error::InvalidEdgeWeight { from: 0, to: 2, .. })));
        }
    }
}

#[test]
fn the_size_limit_counts_arcs() {
    // Every order of a cycle adds the n − 3 diagonals of a triangulation.
    let cycle = roads(300, (0..300).map(|i| (i, (i + 1) % 300, 1.0)));
    assert_eq!(RouterBuilder::new().size_limit(597).build(&cycle).unwrap().arc_count(), 597);
    let refused = RouterBuilder::new().size_limit(596).build(&cycle);
    assert_eq!(refused.unwrap_err(), Error::SizeLimit { what: "arcs", limit: 596 });
}

#[test]
fn steiner_trees_of_two_nodes_and_of_all_are_a_shortest_path_and_a_spanning_tree() {
    let graph = spanner(&Shape::Uniform.generate::<2>(40, 1), 1.5).unwrap();
    let ordered = ordered_weights(&graph).unwrap();
    let all: Vec<_> = graph.node_indices().collect();
    let path = dijkstra(&graph, all[0], None, |edge| *edge.weight())[&all[1]];
    let spanning = Roads::from_elements(min_spanning_tree(&graph)).edge_weights().sum();
    for (terminals, expected) in [(&all[..2], path), (&all, spanning)] {
        let length: Length = steiner_tree(&ordered, terminals).edge_weights().copied().sum();
        assert!((f64::from(length) - expected).abs() < 1e-12);
    }
}

#[test]
fn a_steiner_tree_of_a_graph_with_holes_keeps_its_indices() {
    let whole = spanner(&Shape::Uniform.generate::<2>(40, 1), 1.2).unwrap();
    let mut holed = StableUnGraph::from(whole);
    holed.retain_nodes(|_, node| ![0, 7, 8, 39].contains(&node.index()));
    holed.retain_edges(|_, edge| edge.index() % 11 != 0);
    let ordered = ordered_weights(&holed).unwrap();
    assert_eq!(ordered.edge_count(), holed.edge_count());
    for (copy, edge) in ordered.raw_edges().iter().zip(edge_ids(&holed)) {
        assert_eq!(Some((copy.source(), copy.target())), holed.edge_endpoints(edge));
        assert_eq!(f64::from(copy.weight), holed[edge]);
    }

    let all: Vec<_> = holed.node_indices().collect();
    let ends = [all[0], all[35]];
    let path = dijkstra(&holed, ends[0], None, |edge| *edge.weight())[&ends[1]];
    let spanning = Roads::from_elements(min_spanning_tree(&holed)).edge_weights().sum();
    for (terminals, expected) in [(&ends[..], path), (&all, spanning)] {
        let tree = steiner_tree(&ordered, terminals);
        assert!(terminals.iter().all(|&node| tree.contains_node(node)));
        let own_length = |edge| {
            let (a, b) = tree.edge_endpoints(edge).unwrap();
            holed[holed.find_edge(a, b).unwrap()]
        };
        assert!((tree.edge_indices().map(own_length).sum::<f64>() - expected).abs() < 1e-12);
    }
}

#[test]
#[ignore = "reads GEOSPANNER_DATA"]
fn real_towns_are_routed_exactly() {
    let graph = spanner(&crate::common::data_points("usa13509.tsp"), 1.5).unwrap();
    assert_routes(&graph, &Router::new(&graph).unwrap(), 2, 1e-12);
}
