//! `stretch` against all-pairs Dijkstra, on graphs that the crate did not build or that were
//! damaged.

use geospanner::{Error, Shape, spanner, stretch};
use petgraph::graph::{NodeIndex, UnGraph};
use petgraph::{EdgeType, Graph};
use spade::{DelaunayTriangulation, Point2, Triangulation};

use crate::common::{STRETCHES, TOLERANCE, all_pairs_stretch, euclid};

/// Compares the value with the oracle's, and walks the path.
fn check<const D: usize, Ty: EdgeType>(graph: &Graph<[f64; D], f64, Ty>, what: &str) {
    let measured = stretch(graph).unwrap();
    let truth = all_pairs_stretch(graph, euclid);
    let is_close = measured.value == truth || (measured.value - truth).abs() <= TOLERANCE * truth;
    assert!(
        is_close && measured.value.is_finite() == truth.is_finite(),
        "{what}: {measured:?} for {truth}"
    );
    let Some(worst) = measured.worst else { return };
    assert_eq!(worst.distance, euclid(&graph[worst.from], &graph[worst.to]));
    assert_eq!(measured.value, worst.length / worst.distance);
    if worst.path.is_empty() {
        assert!(!petgraph::algo::has_path_connecting(graph, worst.from, worst.to, None), "{what}");
    } else {
        let hop = |two: &[NodeIndex]| {
            graph
                .edges_connecting(two[0], two[1])
                .map(|edge| *edge.weight())
                .reduce(f64::min)
                .unwrap()
        };
        assert_eq!([worst.path[0], worst.path[worst.path.len() - 1]], [worst.from, worst.to]);
        assert_eq!(worst.path.windows(2).map(hop).sum::<f64>(), worst.length, "{what}");
    }
}

fn graph_of<const D: usize>(
    points: &[[f64; D]],
    edges: impl IntoIterator<Item = (usize, usize)>,
) -> UnGraph<[f64; D], f64> {
    let mut graph = UnGraph::default();
    let nodes: Vec<_> = points.iter().map(|&point| graph.add_node(point)).collect();
    for (a, b) in edges {
        graph.add_edge(nodes[a], nodes[b], euclid(&points[a], &points[b]));
    }
    graph
}

fn check_damaged<const D: usize>() {
    for &shape in Shape::ALL {
        for (seed, t) in (0..).zip(STRETCHES) {
            let mut graph = spanner(&shape.generate::<D>(160, seed), t).unwrap();
            for every in [97, 7] {
                graph.retain_edges(|_, edge| edge.index() % every != 3);
                check(&graph, &format!("{shape:?} in {D} at {t}"));
            }
        }
    }
}

#[test]
fn spanners_with_edges_removed() {
    check_damaged::<2>();
    check_damaged::<3>();
}

#[test]
fn delaunay_triangulations() {
    for shape in
        [Shape::Uniform, Shape::Clusters, Shape::Grid, Shape::Circle, Shape::Outliers, Shape::Bar]
    {
        let vertices = shape.generate::<2>(700, 1).into_iter().map(Point2::from).collect();
        let mesh = DelaunayTriangulation::<Point2<f64>>::bulk_load(vertices).unwrap();
        let points: Vec<_> =
            mesh.vertices().map(|vertex| <[f64; 2]>::from(vertex.position())).collect();
        let edges =
            mesh.undirected_edges().map(|edge| edge.vertices().map(|end| end.index()).into());
        check(&graph_of(&points, edges), shape.name());
    }
}

/// Long paths with many near ties, which take the second pass and its landmarks.
#[test]
fn paths_cycles_and_stars() {
    let count = 1200;
    let round: Vec<_> = (0..count)
        .map(|i| {
            let (sin, cos) = (std::f64::consts::TAU * i as f64 / count as f64).sin_cos();
            [1.3 * cos, sin]
        })
        .collect();
    let cycle = graph_of(&round, (0..count).map(|i| (i, (i + 1) % count)));
    check(&cycle, "cycle");
    check(&cycle.into_edge_type::<petgraph::Directed>(), "one-way cycle");
    check(&graph_of(&round, (1..count).map(|i| (i - 1, i))), "open cycle");
    for &shape in Shape::ALL {
        let points = shape.generate::<2>(300, 2);
        check(&graph_of(&points, (1..300).map(|i| (i - 1, i))), "path");
        check(&graph_of(&points, (1..300).map(|i| (0, i))), "star");
    }
}

#[test]
fn the_tolerance_is_one_in_a_billion() {
    let measured =
        stretch(&graph_of(&[[0.0, 0.0], [3.0, 0.0], [3.0, 4.0]], [(0, 1), (1, 2)])).unwrap();
    assert!(measured.holds(1.4 * (1.0 - 0.9e-9)));
    assert!(!measured.holds(1.4 * (1.0 - 1.1e-9)));
}

/// The first pairs have a ratio of zero, which must not let their paths serve every other pair.
#[test]
fn edges_of_no_weight_hide_no_pair() {
    let mut graph = graph_of(&[[4.0, 3.0], [0.0, 1.0], [0.0, 2.0], [1.0, 0.0]], []);
    graph.extend_with_edges([(1, 0, 1.0), (2, 1, 0.0), (3, 2, 0.0)]);
    assert_eq!(stretch(&graph).unwrap().value, 1.0 / 17_f64.sqrt());
    graph.edge_weights_mut().for_each(|weight| *weight *= 1e-200);
    assert!(matches!(stretch(&graph), Err(Error::Unsupported { .. })));
    graph.edge_weights_mut().for_each(|weight| *weight = 0.0);
    assert_eq!(stretch(&graph).unwrap().value, 0.0);
}

#[test]
fn a_disconnected_graph_names_a_pair() {
    let graph = graph_of(&[[0.0], [1.0], [5.0]], [(0, 1)]);
    let measured = stretch(&graph).unwrap();
    assert_eq!(measured.value, f64::INFINITY);
    assert!(!measured.holds(f64::MAX));
    assert_eq!(measured.worst.unwrap().to.index(), 2);
}

#[test]
fn equal_points_need_a_path_of_length_zero() {
    let points = [[0.0], [1.0], [0.0]];
    assert_eq!(stretch(&graph_of(&points, [(0, 1), (1, 2)])).unwrap().value, f64::INFINITY);
    assert_eq!(stretch(&graph_of(&points, [(0, 2), (1, 2)])).unwrap().value, 1.0);
}
