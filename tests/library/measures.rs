//! Degrees, total length and lightness against brute force.

use geospanner::{
    Error, LatLon, Point, Shape, StretchMeter, degree_stats, lightness, total_length,
};
use petgraph::csr::Csr;
use petgraph::graph::{DiGraph, NodeIndex, UnGraph};
use petgraph::graphmap::UnGraphMap;
use petgraph::stable_graph::StableUnGraph;
use petgraph::{Undirected, visit::EdgeRef};

/// The length of the minimum spanning tree, by Prim's scan of all pairs.
fn prim<P>(points: &[P], distance: impl Fn(&P, &P) -> f64) -> f64 {
    let mut rest: Vec<_> = points[1..].iter().map(|p| (distance(&points[0], p), p)).collect();
    let mut total = 0.0;
    while let Some(next) = (0..rest.len()).min_by(|&a, &b| rest[a].0.total_cmp(&rest[b].0)) {
        let (length, joined) = rest.swap_remove(next);
        total += length;
        rest.iter_mut().for_each(|(gap, p)| *gap = gap.min(distance(joined, p)));
    }
    total
}

/// The crate's tree length, read from the lightness of a graph of length 1.
fn tree_length<P: Point<D> + Clone, const D: usize>(points: &[P]) -> f64 {
    let mut graph = UnGraph::new_undirected();
    let nodes: Vec<_> = points.iter().map(|point| graph.add_node(point.clone())).collect();
    graph.add_edge(nodes[0], nodes[1], 1.0);
    1.0 / lightness(&graph).unwrap()
}

fn assert_close(found: f64, expected: f64, case: &str) {
    assert!((found - expected).abs() <= 1e-12 * expected, "{case}: {found}, not {expected}");
}

fn every_shape<const D: usize>() {
    for &shape in Shape::ALL {
        for count in [2, 3, 16, 17, 33, 100, 1500] {
            let points = shape.generate::<D>(count, count as u64);
            let case = format!("{shape:?}, {count} points in {D} dimensions");
            assert_close(tree_length(&points), prim(&points, crate::common::euclid), &case);
        }
    }
}

#[test]
fn the_tree_is_minimal_on_every_shape() {
    every_shape::<1>();
    every_shape::<2>();
    every_shape::<3>();
    every_shape::<8>();
}

#[test]
fn the_tree_is_minimal_across_tasks_and_scales() {
    let points = Shape::Clusters.generate::<2>(9000, 1);
    let expected = prim(&points, crate::common::euclid);
    for scale in [1.0, 2f64.powi(330), 2f64.powi(-330)] {
        let scaled: Vec<_> = points.iter().map(|point| point.map(|x| x * scale)).collect();
        assert_close(tree_length(&scaled), expected * scale, "clusters");
    }
    assert_close(tree_length(&Shape::Grid.generate::<2>(40_000, 0)), 39_999.0, "grid");
    let ulps: Vec<_> = (0..100).map(|i| [1.0 + f64::from(i) * f64::EPSILON, 1.0]).collect();
    assert_close(tree_length(&ulps), 99.0 * f64::EPSILON, "one ulp apart");
}

#[test]
fn the_tree_is_minimal_on_the_globe() {
    for count in [2, 5, 800] {
        let square = Shape::Uniform.points::<2>(count, 3);
        let mut places: Vec<_> =
            square.map(|[x, y]| LatLon::new(180.0 * x - 90.0, 360.0 * y)).collect();
        places.extend([LatLon::new(90.0, 0.0), LatLon::new(90.0, 50.0), LatLon::new(-90.0, 0.0)]);
        assert_close(tree_length(&places), prim(&places, crate::common::apart), "globe");
    }
}

#[test]
#[ignore = "reads GEOSPANNER_DATA"]
fn the_tree_is_minimal_on_real_points() {
    for name in ["fl3795.tsp", "pcb3038.tsp", "usa13509.tsp"] {
        let points = crate::common::data_points(name);
        assert_close(tree_length(&points), prim(&points, crate::common::euclid), name);
    }
}

#[test]
fn every_kind_of_graph_gives_the_same_measures() {
    // A path with a chord and a loop, and a node without edges.
    let edges = [(0, 1, 1.0), (0, 2, 4.0), (1, 2, 2.0), (2, 2, 8.0), (2, 4, 16.0)];
    let at = |index: usize| [index as f64, 0.0];
    macro_rules! check {
        ($graph:expr, $position:expr) => {
            let degrees = degree_stats($graph);
            assert_eq!((degrees.min, degrees.max, degrees.mean), (0, 5, 2.0));
            assert_eq!(degrees.histogram, [1, 1, 2, 0, 0, 1]);
            assert_eq!(total_length($graph), Ok(31.0));
            let doubled =
                StretchMeter::new().lightness_with($graph, $position, |edge| 2.0 * edge.weight());
            assert_eq!(doubled, Ok(15.5));
        };
    }
    check!(&UnGraph::<(), f64>::from_edges(edges), |node| at(node.index()));
    check!(&DiGraph::<(), f64>::from_edges(edges), |node| at(node.index()));

    let mut map = UnGraphMap::<u32, f64>::from_edges(edges);
    map.add_node(3);
    check!(&map, |node| at(node as usize));

    let mut rows = Csr::<(), f64, Undirected>::with_nodes(5);
    edges.iter().for_each(|&(a, b, weight)| assert!(rows.add_edge(a, b, weight)));
    check!(&rows, |node| at(node as usize));

    let mut holed = StableUnGraph::<(), f64>::default();
    let nodes = [(); 6].map(|()| holed.add_node(()));
    holed.extend_with_edges(edges.map(|(a, b, weight)| (a + 1, b + 1, weight)));
    holed.add_edge(nodes[0], nodes[1], 64.0);
    holed.remove_node(nodes[0]);
    check!(&holed, |node| at(node.index()));
}

#[test]
fn parallel_edges_all_count() {
    let graph = UnGraph::<(), u32>::from_edges([(0, 1, 2), (1, 0, 3), (0, 1, 4)]);
    assert_eq!(degree_stats(&graph).histogram, [0, 0, 0, 2]);
    assert_eq!(total_length(&graph), Ok(9.0));
}

#[test]
fn graphs_without_extent() {
    let mut graph = UnGraph::<[f64; 2], f64>::new_undirected();
    let degrees = degree_stats(&graph);
    assert_eq!((degrees.min, degrees.max, degrees.mean, degrees.histogram), (0, 0, 0.0, vec![]));
    assert_eq!((total_length(&graph), lightness(&graph)), (Ok(0.0), Ok(1.0)));
    let a = graph.add_node([1.0, 2.0]);
    assert_eq!(lightness(&graph), Ok(1.0));
    let b = graph.add_node([1.0, 2.0]);
    graph.add_edge(a, b, 0.0);
    assert_eq!(lightness(&graph), Ok(1.0));
    graph.add_edge(a, b, 1.0);
    assert_eq!(lightness(&graph), Ok(f64::INFINITY));
}

#[test]
fn short_edges_are_not_lost_beside_a_long_one() {
    let edges = (0..=1000).map(|i| (i, i + 1, if i == 0 { 2f64.powi(53) } else { 1.0 }));
    assert_eq!(total_length(&UnGraph::<(), f64>::from_edges(edges)), Ok(2f64.powi(53) + 1000.0));
    let huge = UnGraph::<(), f64>::from_edges([(0, 1, f64::MAX); 3]);
    assert_eq!(total_length(&huge), Ok(f64::INFINITY));
}

#[test]
fn bad_numbers_are_named() {
    let mut graph = UnGraph::<[f64; 2], f64>::from_edges([(0, 1, 1.0), (1, 2, -1.0)]);
    assert_eq!(total_length(&graph), Err(Error::InvalidEdgeWeight { from: 1, to: 2, value: -1.0 }));
    graph[NodeIndex::new(2)][1] = f64::INFINITY;
    assert_eq!(
        StretchMeter::new().lightness_with(
            &graph,
            |node| graph[node],
            |edge| edge.id().index() as f64
        ),
        Err(Error::InvalidCoordinate { point: 2, axis: 1, value: f64::INFINITY })
    );
}

#[test]
fn an_undirected_adaptor_counts_each_loop_once() {
    let arcs = [(0, 0, 1.0), (0, 0, 2.0), (1, 0, 4.0), (0, 1, 8.0)];
    let graph = petgraph::graph::DiGraph::<(), f64>::from_edges(arcs);
    let adaptor = petgraph::visit::UndirectedAdaptor(&graph);
    assert_eq!(geospanner::total_length(adaptor), Ok(15.0));
    assert_eq!(geospanner::degree_stats(adaptor).max, 6);
}
