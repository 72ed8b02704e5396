//! Graphs and adaptors of petgraph that list their edges in unusual ways, against a plain `Graph`.

use geospanner::networks::Pruner;
use geospanner::routing::{Router, RouterBuilder, edge_ids};
use geospanner::separator::{self, Separator};
use geospanner::{GraphView, degree_stats, stretch_with, total_length};
use petgraph::algo::dijkstra;
use petgraph::csr::Csr;
use petgraph::graph::{DiGraph, UnGraph};
use petgraph::graphmap::{DiGraphMap, UnGraphMap};
use petgraph::matrix_graph::{DiMatrix, UnMatrix};
use petgraph::stable_graph::StableUnGraph;
use petgraph::visit::{EdgeRef, Reversed, UndirectedAdaptor};
use petgraph::{Directed, EdgeType, Graph, Undirected};

use crate::common::{all_pairs_stretch, euclid};

const CORNERS: [[f64; 2]; 4] = [[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0]];

/// A loop, a one-way ring and a diagonal. Every sum of these lengths is exact.
const ROADS: [(u32, u32, f64); 6] =
    [(0, 0, 32.0), (0, 1, 1.0), (1, 2, 2.0), (2, 3, 4.0), (3, 0, 8.0), (0, 2, 16.0)];

/// A matrix numbers its nodes in 16 bits.
fn short_roads() -> [(u16, u16, f64); 6] {
    ROADS.map(|(from, to, length)| (from as u16, to as u16, length))
}

fn plain<Ty: EdgeType>() -> Graph<[f64; 2], f64, Ty> {
    let mut graph = Graph::from_edges(ROADS);
    graph.node_weights_mut().zip(CORNERS).for_each(|(node, corner)| *node = corner);
    graph
}

fn rows<Ty: EdgeType>() -> Csr<[f64; 2], f64, Ty> {
    let mut graph = Csr::new();
    CORNERS.into_iter().for_each(|corner| _ = graph.add_node(corner));
    ROADS.into_iter().for_each(|(from, to, length)| assert!(graph.add_edge(from, to, length)));
    graph
}

/// `graph` must be read as `truth` is.
fn assert_same<G, Ty: EdgeType>(graph: G, truth: &Graph<[f64; 2], f64, Ty>)
where
    G: GraphView<EdgeWeight = f64, NodeId: Eq + std::hash::Hash + std::fmt::Debug>,
{
    let position = |node| CORNERS[graph.to_index(node)];
    let length = |edge: G::EdgeRef| *edge.weight();
    assert_eq!(total_length(graph), Ok(63.0));
    assert_eq!(degree_stats(graph).histogram, [0, 0, 2, 1, 0, 1]);

    let measured = stretch_with(graph, position, length).unwrap();
    assert_eq!(measured.value, all_pairs_stretch(truth, euclid));
    let router = RouterBuilder::new().build_with(graph, position, length).unwrap();
    for from in truth.node_indices() {
        for (to, expected) in dijkstra(truth, from, None, |edge| *edge.weight()) {
            let [start, end] = [from, to].map(|node| graph.from_index(node.index()));
            assert_eq!(router.distance(start, end).ok(), Some(Some(expected)));
            // The value alone is the same for a graph and its reverse.
            if let Some(worst) =
                measured.worst.as_ref().filter(|it| (it.from, it.to) == (start, end))
            {
                assert_eq!(worst.length, expected);
            }
        }
    }

    let kept = Pruner::new(1.0).edges_with(graph, length).unwrap();
    // The loop and the diagonal go, and so does the longest side if the others lead both ways.
    assert_eq!(kept.len(), if Ty::is_directed() { 4 } else { 3 });
    let [a, b, c, d] = [0, 1, 2, 3].map(|index| graph.from_index(index));
    let crossed = Separator::from_sets(vec![a], vec![c], vec![b, d]);
    assert!(separator::check(graph, &crossed, 0.9).is_err());
}

#[test]
fn directed_kinds_and_their_reverses() {
    let truth = plain::<Directed>();
    let mut turned = truth.clone();
    turned.reverse();
    let matrix = DiMatrix::<(), f64>::from_edges(short_roads());
    let map = DiGraphMap::<u32, f64>::from_edges(ROADS);
    assert_same(&rows::<Directed>(), &truth);
    assert_same(&matrix, &truth);
    assert_same(Reversed(&truth), &turned);
    assert_same(Reversed(&map), &turned);
    assert_same(Reversed(&matrix), &turned);
}

#[test]
fn undirected_kinds() {
    let truth = plain::<Undirected>();
    assert_same(&rows::<Undirected>(), &truth);
    assert_same(&UnMatrix::<(), f64>::from_edges(short_roads()), &truth);
    assert_same(Reversed(&truth), &truth);
    assert_same(Reversed(&UnGraphMap::<u32, f64>::from_edges(ROADS)), &truth);
    assert_same(Reversed(&StableUnGraph::<(), f64>::from_edges(ROADS)), &truth);
}

#[test]
fn a_matrix_made_undirected() {
    let matrix = DiMatrix::<(), f64>::from_edges(short_roads());
    assert_same(UndirectedAdaptor(&matrix), &plain::<Undirected>());
}

#[test]
fn a_graph_made_undirected() {
    let one_way: DiGraph<_, _> = plain();
    let two_way: UnGraph<_, _> = plain();
    assert_same(UndirectedAdaptor(&one_way), &two_way);
    assert_same(UndirectedAdaptor(&two_way), &two_way);
}

#[test]
fn either_listing_of_an_edge_in_a_csr_closes_it() {
    let graph = rows::<Undirected>();
    let whole = Router::new(&graph).unwrap();
    assert_eq!(edge_ids(&graph).len(), 11);
    for (number, edge) in petgraph::visit::IntoEdgeReferences::edge_references(&graph).enumerate() {
        let mut truth = plain::<Undirected>();
        truth.remove_edge(truth.find_edge(edge.source().into(), edge.target().into()).unwrap());
        let mut file = Vec::new();
        whole.save(&mut file).unwrap();
        let loaded = Router::load(&file[..], &graph).unwrap();
        for mut router in [whole.clone(), whole.reweighted(&graph).unwrap(), loaded] {
            router.update([(number, None)]).unwrap();
            for (to, expected) in dijkstra(&truth, edge.source().into(), None, |it| *it.weight()) {
                assert_eq!(router.distance(edge.source(), to.index() as u32), Ok(Some(expected)));
            }
        }
    }
}

#[cfg(feature = "io")]
#[test]
fn an_edge_of_a_csr_is_written_once() {
    let graph = geospanner::SpatialGraph::from_petgraph(&rows::<Undirected>()).unwrap();
    let mut file = Vec::new();
    graph.write(&mut file, geospanner::io::Format::Csv).unwrap();
    assert_eq!(String::from_utf8(file).unwrap().lines().count(), 1 + ROADS.len());
}

#[cfg(feature = "obstacles")]
#[test]
fn an_edge_of_a_csr_is_blocked_once() {
    let pillar = [[0.4, 0.3], [0.7, 0.4], [0.6, 0.7], [0.3, 0.6]];
    let obstacles = geospanner::obstacles::Obstacles::new([pillar]).unwrap();
    let graph = rows::<Undirected>();
    assert_eq!(obstacles.blocked_edges(&graph, |node| graph[node]).unwrap().len(), 1);
}
