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

type Place = EdgePlace<NodeIndex, 2>;

/// The length from each place to each, by Dijkstra's algorithm on the graph with the open edges split at the places.
fn split_lengths<Ty: EdgeType>(town: &Town<Ty>, places: &[Place]) -> Vec<Vec<Option<f64>>> {
    let mut split = DiGraph::<(), f64>::new();
    (0..30 + places.len()).for_each(|_| _ = split.add_node(()));
    let added = places.iter().zip((30..).map(NodeIndex::new));
    let share = |place: &Place, [a, b]: [NodeIndex; 2]| {
        (place.ends == [a, b])
            .then_some(place.share)
            .or((place.ends == [b, a]).then_some(1.0 - place.share))
    };
    for (place, node) in added.clone() {
        let twins =
            added.clone().filter(|it| share(it.0, place.ends) == Some(place.share)).map(|it| it.1);
        for same in twins.chain(place.node()) {
            split.extend_with_edges([(node, same, 0.0), (same, node, 0.0)]);
        }
    }
    for edge in town.edge_indices().filter(|&edge| town[edge].is_finite()) {
        let (a, b) = town.edge_endpoints(edge).unwrap();
        for [a, b] in [[a, b], [b, a]].into_iter().take(if Ty::is_directed() { 1 } else { 2 }) {
            let inside =
                added.clone().filter_map(|(place, node)| Some((share(place, [a, b])?, node)));
            let stops: Vec<_> = inside.chain([(0.0, a), (1.0, b)]).collect();
            for p in &stops {
                for q in stops.iter().filter(|q| p.0 <= q.0) {
                    split.add_edge(p.1, q.1, (q.0 - p.0) * town[edge]);
                }
            }
        }
    }
    let row = |from| {
        let lengths = dijkstra(&split, from, None, |edge| *edge.weight());
        added.clone().map(|to| lengths.get(&to.1).copied()).collect()
    };
    added.clone().map(|from| row(from.1)).collect()
}

fn is_near(found: Option<f64>, truth: Option<f64>) -> bool {
    found.zip(truth).map_or(found == truth, |(a, b)| (a - b).abs() < 1e-9)
}

/// Each of `spots` is an edge, and how many eighths along it. They crowd on the first edges, of which some get closed.
fn assert_trips<Ty: EdgeType>(mut town: Town<Ty>, spots: &[(usize, u8)], closed: &[usize]) {
    let mut router = Router::new(&town).unwrap();
    let ids = geospanner::routing::edge_ids(&town);
    let on_edge = |&(edge, eighths): &(usize, u8)| {
        let (a, b) = town.edge_endpoints(*ids.get(edge)?)?;
        (a != b).then(|| Place::new(edge, [a, b], f64::from(eighths) / 8.0, [0.0; 2]))
    };
    let places: Vec<_> = spots.iter().filter_map(on_edge).collect();
    for &edge in closed.iter().filter(|&&edge| edge < ids.len()) {
        router.update([(edge, None)]).unwrap();
        town[ids[edge]] = f64::INFINITY;
    }
    let truth = split_lengths(&town, &places);
    let (all, monitor): (Vec<_>, _) =
        (places.iter().copied().map(Some).collect(), &Default::default());
    let table = router.trip_table(&all, &all, monitor).unwrap();
    for (column, to) in places.iter().enumerate() {
        let tall = router.trip_table(&all, &[Some(*to)], monitor).unwrap();
        let paired = router.trip_lengths(&all, &vec![Some(*to); all.len()], monitor).unwrap();
        for (row, from) in places.iter().enumerate() {
            let trip = router.trip(from, to).unwrap();
            for found in [
                table.get(row, column),
                tall.get(row, 0),
                paired[row],
                trip.as_ref().map(|it| it.length),
            ] {
                assert!(is_near(found, truth[row][column]), "{from:?} to {to:?}: {found:?}");
            }
            let weight = |edges: &[usize]| edges.iter().map(|&edge| town[ids[edge]]).sum::<f64>();
            assert!(trip.is_none_or(|it| weight(&it.edges) >= it.length - 1e-9));
        }
    }
    let sources = &all[..all.len() / 2];
    for (column, found) in router.trip_closest(sources, Some(&all)).unwrap().iter().enumerate() {
        let least = truth[..sources.len()].iter().filter_map(|row| row[column]).reduce(f64::min);
        assert!(is_near(found.map(|it| it.1), least), "{found:?} for {least:?}");
        assert!(found.is_none_or(|(row, _)| is_near(truth[row][column], least)));
        // Only sums of zeros are sure to be equal.
        let first_free = truth[..sources.len()].iter().position(|row| row[column] == Some(0.0));
        assert!(first_free.is_none_or(|row| found == Some((row, 0.0))));
    }
}

proptest! {
    #![proptest_config(config(200))]

    #[test]
    fn trips_tables_and_closest_sources_between_places_on_edges_are_shortest(
        sketch in sketch(),
        spots in prop::collection::vec((0..6_usize, 0..=8_u8), 0..14),
        closed in prop::collection::vec(0..12_usize, 0..3),
    ) {
        assert_trips(sketch.town::<Directed>(), &spots, &closed);
        assert_trips(sketch.town::<Undirected>(), &spots, &closed);
    }
}

/// A long table is handed on in pieces, and each must get the trips that stay on the street.
#[test]
fn many_places_on_one_street_are_as_far_as_they_are_apart() {
    let router = Router::new(&DiGraph::<[f64; 2], f64>::from_edges([(0, 1, 2048.0)])).unwrap();
    let at =
        |step: u32| Some(Place::new(0, [0.into(), 1.into()], f64::from(step) / 2048.0, [0.0; 2]));
    let (few, many) = ([at(1500), at(700)], (0..=2048).map(at).collect::<Vec<_>>());
    let wide = router.trip_table(&few, &many, &Default::default()).unwrap();
    let tall = router.trip_table(&many, &few, &Default::default()).unwrap();
    let closest = router.trip_closest(&few, Some(&many)).unwrap();
    for step in 0..=2048_usize {
        let way = |from: usize, to: usize| to.checked_sub(from).map(|it| it as f64);
        assert_eq!((wide.get(1, step), tall.get(step, 0)), (way(700, step), way(step, 1500)));
        let expected = way(1500, step).map(|it| (0, it)).or(way(700, step).map(|it| (1, it)));
        assert_eq!(closest.get(step), expected);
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
