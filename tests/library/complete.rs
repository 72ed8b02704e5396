//! Completing a graph, against all shortest paths.

use geospanner::{Builder, Error, LatLon, Method, Point, Shape, spanner};
use petgraph::algo::min_spanning_tree;
use petgraph::data::FromElements;
use petgraph::graph::{Graph, UnGraph};
use petgraph::{Directed, EdgeType, Undirected};
use proptest::prelude::*;
use proptest::sample::select;

use crate::common::networks::{Town, all_paths, sketch};
use crate::common::{TOLERANCE, all_pairs_stretch, apart, config, euclid, spanner_stretch};

fn check<Ty: EdgeType>(mut town: Town<Ty>, t: f64, method: Method) {
    let holds = |town: &Town<Ty>| {
        all_paths(town)
            .iter()
            .all(|&([a, b], path)| path <= t * (1.0 + TOLERANCE) * euclid(&town[a], &town[b]))
    };
    let missing = |town: &Town<Ty>| {
        Builder::new(t)
            .method(method)
            .missing_edges(town, |node| town[node], |edge| *edge.weight())
            .unwrap()
    };
    let edges = missing(&town);
    assert_eq!(edges.is_empty(), holds(&town));
    for (from, to, length) in edges {
        assert_eq!(length, euclid(&town[from], &town[to]));
        town.add_edge(from, to, length);
    }
    assert!(holds(&town) && missing(&town).is_empty());
}

proptest! {
    #![proptest_config(config(200))]

    #[test]
    fn a_completed_graph_holds(sketch in sketch(), t in select(&[1.05, 1.5, 2.0, 9.0][..]), method in select(&[Method::Ring, Method::Greedy][..])) {
        check(sketch.town::<Directed>(), t, method);
        check(sketch.town::<Undirected>(), t, method);
    }
}

fn check_insertion<P: Point<D> + Clone, const D: usize>(points: &[P], old: usize, t: f64) {
    let first = spanner(&points[..old], t).unwrap();
    let mut graph = first.clone();
    Builder::new(t).insert(&mut graph, &points[old..]).unwrap();
    assert!(
        graph.node_count() == points.len()
            && spanner_stretch(&graph, apart) <= t * (1.0 + TOLERANCE)
    );
    assert!(graph.edge_weights().take(first.edge_count()).eq(first.edge_weights()));
    assert!(
        graph.raw_edges()[first.edge_count()..].iter().all(|edge| edge.target().index() >= old)
    );
}

proptest! {
    #![proptest_config(config(100))]

    #[test]
    fn inserted_points_keep_the_stretch(
        shape in select(Shape::ALL),
        (count, seed) in (0..200_usize, 0..100_u64),
        share in select(&[0.0, 0.5, 0.97, 1.0][..]),
        t in select(&[1.05, 1.5, 4.0][..]),
    ) {
let points = shape.generate::<2>(count, seed);
let old = (share * count as f64) as usize;
        check_insertion(&points, old, t);
        check_insertion(&shape.generate::<3>(count, seed), old, t);
        let places = Shape::Uniform.points(count, seed).map(|[x, y]| LatLon::new((12.0 * y).round() * 15.0 - 90.0, 360.0 * x));
        check_insertion(&places.collect::<Vec<_>>(), old, t);
    }
}

#[test]
fn hubs_do_not_count_on_winding_edges() {
    // The far pairs of two rails have edges already, all of them too long.
    let rails: Vec<_> = (0..1200).map(|i| [f64::from(i / 2), f64::from(i % 2) * 300.0]).collect();
    let mut graph = spanner(&rails, 1.2).unwrap();
    graph.edge_weights_mut().filter(|weight| **weight > 100.0).for_each(|weight| *weight *= 3.0);
    let whole = Builder::new(1.2).complete(&graph).unwrap();
    assert!(all_pairs_stretch(&whole, euclid) <= 1.2 * (1.0 + TOLERANCE));
    assert!(whole.edge_weights().take(graph.edge_count()).eq(graph.edge_weights()));
}

#[test]
fn trees_and_new_points_take_few_edges() {
    for shape in [Shape::Uniform, Shape::Clusters, Shape::Circle] {
        let points = shape.generate::<2>(1000, 1);
        let fresh = spanner(&points, 1.2).unwrap();
        let tree = UnGraph::from_elements(min_spanning_tree(&fresh));
        let mut grown = spanner(&points[..990], 1.2).unwrap();
        points[990..].iter().for_each(|&point| _ = grown.add_node(point));
        for start in [tree, grown] {
            let whole = Builder::new(1.2).complete(&start).unwrap();
            assert!(spanner_stretch(&whole, euclid) <= 1.2 * (1.0 + TOLERANCE));
            assert!(whole.edge_count() * 100 <= fresh.edge_count() * 115, "{shape:?}");
        }
    }
}

#[test]
fn what_cannot_be_done_is_refused() {
    let mut graph = Graph::<[f64; 2], f64, Undirected, u8>::default();
    Shape::Uniform.points(200, 1).for_each(|point| _ = graph.add_node(point));
    assert!(matches!(Builder::new(1.1).complete(&graph), Err(Error::TooMany { .. })));
    assert!(matches!(Builder::new(1.0).complete(&graph), Err(Error::InvalidStretch { .. })));
    assert!(matches!(
        Builder::new(2.0).method(Method::Hub).complete(&graph),
        Err(Error::Unsupported { .. })
    ));
}
