use geospanner::routing::{EdgePlace, GraphLocator, Router};
use geospanner::{LatLon, Point, Shape, spanner};
use kiddo::{ImmutableKdTree, SquaredEuclidean};
use petgraph::algo::dijkstra;
use petgraph::graph::{DiGraph, NodeIndex};
use petgraph::{Directed, EdgeType, Undirected};
use proptest::prelude::*;

use crate::common::globe::direction;
use crate::common::networks::{Town, sketch};
use crate::common::{apart, config};

fn assert_nearest<P: Point<D> + Copy, const D: usize>(
    points: &[P],
    queries: &[P],
    between: impl Fn([P; 2], f64) -> P,
) {
    let graph = spanner(points, 2.0).unwrap();
    let locator = GraphLocator::new(&graph).unwrap();
    let tree = ImmutableKdTree::<f64, D>::new_from_slice(
        &points.iter().map(P::position).collect::<Vec<_>>(),
    )
    .unwrap();
    let ends = |edge: usize| {
        [graph.raw_edges()[edge].source(), graph.raw_edges()[edge].target()].map(|end| graph[end])
    };
    for query in queries {
        let expected =
            tree.query(&query.position()).nearest_one::<SquaredEuclidean<f64>>().execute().item;
        assert_eq!(locator.nearest_node(query).unwrap(), Some(NodeIndex::from(expected)));

        let place = locator.nearest_edge(query).unwrap().unwrap();
        let [a, b] = ends(place.edge);
        let on_edge = between(ends(place.edge), place.share);
        let slack = 1e-9 * apart(&a, &b);
        assert!((apart(query, &on_edge) - place.distance).abs() <= slack);
        assert!(apart(&on_edge.position(), &place.position) <= slack);
        let samples = (0..graph.edge_count())
            .flat_map(|edge| (0..=8).map(move |k| (edge, f64::from(k) / 8.0)));
        assert!(samples.into_iter().all(
            |(edge, share)| apart(query, &between(ends(edge), share)) >= place.distance - slack
        ));
    }
}

#[test]
fn nearest_nodes_are_kiddos_and_no_place_on_an_edge_is_nearer() {
    let queries: Vec<_> =
        Shape::Uniform.points::<2>(150, 2).map(|it| it.map(|x| 1.4 * x - 0.2)).collect();
    let straight = |[a, b]: [[f64; 2]; 2], share: f64| [0, 1].map(|k| a[k] + share * (b[k] - a[k]));
    assert_nearest(&Shape::Uniform.generate(700, 1), &queries, straight);

    let places = |count, seed| {
        Shape::Uniform
            .points(count, seed)
            .map(|[x, y]| LatLon::new(180.0 * y - 90.0, 360.0 * x))
            .collect::<Vec<_>>()
    };
    let arc = |[a, b]: [LatLon; 2], share: f64| {
        let angle = apart(&a, &b) / geospanner::EARTH_RADIUS;
        let [p, q] = [1.0 - share, share].map(|part| (part * angle).sin());
        let [x, y, z] = [0, 1, 2].map(|k| p * direction(&a)[k] + q * direction(&b)[k]);
        LatLon::new(z.atan2(x.hypot(y)).to_degrees(), y.atan2(x).to_degrees())
    };
    assert_nearest(&places(5, 1), &places(150, 2), arc);
    assert_nearest(&places(300, 1), &places(100, 2), arc);
}

/// Against Dijkstra's algorithm on the graph with each place's edges split there.
fn assert_trip<Ty: EdgeType>(town: &Town<Ty>, spots: [[f64; 2]; 2]) {
    let locator = GraphLocator::new(town).unwrap();
    let router = Router::new(town).unwrap();
    let [Some(from), Some(to)] = spots.map(|spot| locator.nearest_edge(&spot).unwrap()) else {
        return;
    };
    let mut split = DiGraph::<(), f64>::new();
    (0..32).for_each(|_| _ = split.add_node(()));
    let added = [30, 31].map(NodeIndex::new);
    for (place, node) in [from, to].into_iter().zip(added) {
        for (end, _) in place.ends.into_iter().zip([0.0, 1.0]).filter(|it| it.1 == place.share) {
            split.extend_with_edges([(node, end, 0.0), (end, node, 0.0)]);
        }
    }
    for edge in town.edge_indices() {
        let (a, b) = town.edge_endpoints(edge).unwrap();
        for [a, b] in [[a, b], [b, a]].into_iter().take(if Ty::is_directed() { 1 } else { 2 }) {
            let share = |place: EdgePlace<NodeIndex, 2>| {
                (place.ends == [a, b])
                    .then_some(place.share)
                    .or((place.ends == [b, a]).then_some(1.0 - place.share))
            };
            let stops =
                [(Some(0.0), a), (share(from), added[0]), (share(to), added[1]), (Some(1.0), b)];
            let stops: Vec<_> =
                stops.into_iter().filter_map(|(share, node)| Some((share?, node))).collect();
            for (p, q) in stops
                .iter()
                .flat_map(|p| stops.iter().map(move |q| (p, q)))
                .filter(|(p, q)| p.0 <= q.0)
            {
                split.add_edge(p.1, q.1, (q.0 - p.0) * town[edge]);
            }
        }
    }
    let truth = dijkstra(&split, added[0], None, |edge| *edge.weight()).get(&added[1]).copied();
    let trip = router.trip(&from, &to).unwrap();
    assert_eq!(trip.is_some(), truth.is_some());
    if let Some((trip, truth)) = trip.zip(truth) {
        assert!((trip.length - truth).abs() < 1e-9, "{trip:?} for {truth}");
        let ids = geospanner::routing::edge_ids(town);
        assert!(trip.edges.iter().map(|&edge| town[ids[edge]]).sum::<f64>() >= trip.length - 1e-9);
    }
}

proptest! {
    #![proptest_config(config(400))]

    #[test]
    fn trips_between_places_on_edges_are_shortest(sketch in sketch(), spot in [-1.0..7.0, -1.0..7.0], step in [-1.0..1.0_f64, -1.0..1.0_f64]) {
        let spots = [spot, [0, 1].map(|k| spot[k] + 5.0 * step[k].powi(5))];
        assert_trip(&sketch.town::<Directed>(), spots);
        assert_trip(&sketch.town::<Undirected>(), spots);
    }
}

#[test]
fn bad_positions_are_refused() {
    let locator = GraphLocator::new(&spanner(&[LatLon::new(1.0, 2.0)], 2.0).unwrap()).unwrap();
    assert!(
        locator.nearest_node(&LatLon::new(91.0, 0.0)).is_err()
            && locator.nearest_node(&[1.0, 2.0, 3.0]).is_err()
    );
    assert_eq!(locator.nearest_edge(&LatLon::new(0.0, 0.0)), Ok(None));
}
