//! Whole jobs on a `SpatialGraph`, against petgraph and the generic functions.

use geospanner::io::{Format, Geometry};
use geospanner::networks::Pruner;
use geospanner::routing::RouterBuilder;
use geospanner::spatial::{Queries, SpatialRouter};
use geospanner::{Builder, Error, Monitor, Shape, SpatialGraph, StretchMeter};
use petgraph::algo::dijkstra;
use petgraph::graph::{DiGraph, NodeIndex, UnGraph};
use petgraph::visit::EdgeRef;

use crate::common::{ends, lengths, points};

/// A square, whose road `b` is one-way and whose diagonal `e` is slow.
fn square() -> SpatialGraph {
    let graph = points("name,x,y\nAsh,0,0\nElm,4,0\nOak,4,3\nAsh,0,3\n").unwrap();
    let arcs = [(0, 1), (1, 0), (1, 2), (2, 3), (3, 2), (3, 0), (0, 3)].map(|(a, b)| (a, b, None));
    let graph = graph.with_arcs(arcs.into_iter().chain([(0, 2, Some(20.0))])).unwrap();
    graph.with_edge_ids(["a", "a", "b", "c", "c", "d", "d", "e"]).unwrap()
}

#[test]
fn a_spanner_is_that_of_the_generic_function_in_any_dimension() {
    fn check<const D: usize>() {
        let points = Shape::Uniform.generate::<D>(60, 1);
        let graph = SpatialGraph::new(&points[..]).unwrap().spanner(&Builder::new(1.3)).unwrap();
        assert_eq!(graph.geometry().flat(), Some(&points[..]));
        let copy: UnGraph<(), f64> = graph.to_petgraph(|_| ()).unwrap();
        let apart = |a: NodeIndex, b: NodeIndex| {
            (0..D)
                .map(|k| (points[a.index()][k] - points[b.index()][k]).powi(2))
                .sum::<f64>()
                .sqrt()
        };
        let mut worst = 1.0_f64;
        for from in copy.node_indices() {
            let paths = dijkstra(&copy, from, None, |edge| apart(edge.source(), edge.target()));
            for to in copy.node_indices().filter(|&to| to != from) {
                worst = worst.max(paths[&to] / apart(from, to));
            }
        }
        let measured = graph.stretch(&StretchMeter::new()).unwrap().value;
        assert!(worst <= 1.3 && (measured - worst).abs() < 1e-9, "{measured} for {worst}");
    }
    check::<2>();
    check::<5>();
}

#[test]
fn closing_a_road_by_its_id_closes_both_directions() {
    let graph = square();
    let whole: DiGraph<(), f64> = graph.to_petgraph(|_| ()).unwrap();
    let nodes: Vec<NodeIndex> = graph.nodes().collect();
    let mut router = graph.router(&RouterBuilder::new()).unwrap();
    for id in ["a", "b", "c", "d", "e"] {
        router.close(id).unwrap();
        let is_open = |edge| graph.edge_id(edge).unwrap() != id;
        let open = whole.filter_map(|_, _| Some(()), |edge, &it| is_open(edge).then_some(it));
        let mut expected = "source,target,length,source_name,target_name\n".to_owned();
        for &from in &nodes {
            let paths = dijkstra(&open, from, None, |edge| *edge.weight());
            for &to in &nodes {
                let length = paths.get(&to).map_or(String::new(), |it| format!("{it:?}"));
                let [a, b] = [from, to].map(|it| ["Ash", "Elm", "Oak", "Ash"][it.index()]);
                expected += &format!("{},{},{length},{a:?},{b:?}\n", from.index(), to.index());
            }
        }
        let table = Queries::Table { sources: nodes.clone(), targets: nodes.clone() };
        let mut csv = Vec::new();
        let tally =
            router.write_routes(&mut csv, Format::Csv, &table, &Monitor::default()).unwrap();
        assert_eq!(String::from_utf8(csv).unwrap(), expected);
        assert_eq!((tally.routes, tally.without_path), (16, expected.matches(",,").count()));
        router.reopen(id).unwrap();
    }
    assert!(matches!(router.close("f"), Err(Error::UnknownName { .. })));
}

#[test]
fn a_changed_router_is_saved_for_its_own_graph() {
    let graph = square();
    let mut router = graph.router(&RouterBuilder::new()).unwrap();
    router.set_length("e", 1.5).unwrap();
    router.close("c").unwrap();
    assert!(router.set_length("a", -1.0).is_err());
    let mut file = Vec::new();
    router.save(&mut file).unwrap();
    assert!(graph.load_router(&RouterBuilder::new(), &file[..]).is_err());
    let loaded = router.graph().load_router(&RouterBuilder::new(), &file[..]).unwrap();
    let pairs = [[0, 2], [2, 0], [1, 3]].map(|ends| ends.map(NodeIndex::new));
    assert_eq!(
        loaded.distances(&pairs, &Monitor::default()).unwrap(),
        [Some(1.5), None, Some(7.0)]
    );
}

#[test]
fn trips_start_on_edges_or_at_points() {
    let router = square().router(&RouterBuilder::new()).unwrap();
    let length = |to_nodes| {
        let places = router.locate(&[[1.0, -1.0], [5.0, 2.0]], to_nodes).unwrap();
        router.router().trip(&places[0], &places[1]).unwrap().unwrap().length
    };
    assert_eq!([false, true].map(length), [5.0, 7.0]);
}

#[test]
fn bad_queries_and_cancelling_are_errors() {
    let router = square().router(&RouterBuilder::new()).unwrap();
    let beyond = Queries::Pairs(vec![[0.into(), 9.into()]]);
    assert!(matches!(
        router.count_routes(&beyond, &Monitor::default()),
        Err(Error::UnknownNode { .. })
    ));
    assert!(router.write_routes(Vec::new(), Format::Csv, &beyond, &Monitor::default()).is_err());
    let monitor = Monitor::default();
    monitor.cancel();
    let near = Queries::Within { sources: vec![0.into()], limit: 4.0 };
    assert_eq!(router.count_routes(&near, &monitor), Err(Error::Cancelled));
    assert_eq!(router.count_routes(&near, &Monitor::default()).unwrap().routes, 3);
}

#[test]
fn points_are_found_by_number_or_name() {
    let graph = square();
    assert_eq!(["3", "Oak"].map(|name| graph.node(name).unwrap().index()), [3, 2]);
    assert!(matches!(graph.node("Ash"), Err(Error::AmbiguousName { first: 0, second: 3, .. })));
    assert!(matches!(graph.node("4"), Err(Error::UnknownName { .. })));
    assert!(graph.with_edges([(0, 4, None)]).is_err());
    assert!(graph.with_edges([(0, 1, Some(f64::NAN))]).is_err());
}

#[test]
fn pruning_keeps_the_ids() {
    let pruned = square().prune(&Pruner::new(1.0)).unwrap();
    assert_eq!(pruned.edges_with_id("d").unwrap().len(), 2);
    assert!(pruned.edges_with_id("e").is_err());
}

#[test]
fn a_stable_graph_with_holes_is_copied_whole() {
    let points = [[0.0, 0.0], [9.0, 9.0], [3.0, 4.0]];
    let mut graph = petgraph::stable_graph::StableUnGraph::<_, f64>::default();
    let [a, gone, b] = points.map(|point| graph.add_node(point));
    graph.add_edge(a, gone, 1.0);
    graph.add_edge(b, a, 7.0);
    graph.remove_node(gone);
    let spatial = SpatialGraph::from_petgraph(&graph).unwrap();
    let kept = spatial.geometry().flat::<2>().unwrap();
    let copy: UnGraph<_, f64> = spatial.to_petgraph(|node| kept[node.index()]).unwrap();
    let edges: Vec<_> =
        copy.edge_references().map(|it| (copy[it.source()], *it.weight())).collect();
    assert_eq!((copy.node_count(), edges), (2, vec![([3.0, 4.0], 7.0)]));
}

#[test]
fn coordinates_of_any_dimension_are_checked() {
    let geometry = Geometry::from_coordinates(3, vec![0.0, 0.0, 0.0, 2.0, 3.0, 6.0]).unwrap();
    assert_eq!(SpatialGraph::new(geometry).unwrap().distance(0.into(), 1.into()), Ok(7.0));
    for (dimension, count) in [(0, 0), (2, 3), (257, 257)] {
        assert!(Geometry::from_coordinates(dimension, vec![0.0; count]).is_err());
    }
}

#[test]
fn a_router_takes_many_changes_or_all_new_lengths() {
    let builder = RouterBuilder::new();
    let mut router = square().router(&builder).unwrap();
    let across = |router: &SpatialRouter| router.router().distance(0.into(), 2.into()).unwrap();
    router.update(&[(0.into(), None), (6.into(), None), (7.into(), Some(9.0))]).unwrap();
    assert_eq!(across(&router), Some(9.0));

    assert!(router.update(&[(7.into(), Some(1.0)), (8.into(), Some(1.0))]).is_err());
    assert_eq!(lengths(router.graph()).last(), Some(&9.0));

    let arcs = ends(router.graph()).into_iter().map(|[from, to]| (from, to, Some(2.0)));
    let even = router.graph().with_arcs(arcs).unwrap();
    assert_eq!(across(&router.reweighted(&builder, &even).unwrap()), Some(2.0));
}
