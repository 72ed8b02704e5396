//! Positions on streets, against Dijkstra's algorithm on a graph in which every place is a node.

use geospanner::io::{Format, Geometry, Reader};
use geospanner::routing::{GraphLocator, RouterBuilder};
use geospanner::spatial::{Queries, SpatialRouter};
use geospanner::{EARTH_RADIUS, Error, LatLon, Monitor, Point, Shape, SpatialGraph};
use petgraph::algo::dijkstra;
use petgraph::graphmap::DiGraphMap;
use proptest::prelude::*;

use crate::common::text;

/// A network in the plane. Each row of `streets` is `source,target,oneway,geometry`.
fn town(points: &str, streets: &str) -> SpatialRouter {
    let streets = text(format!("source,target,oneway,geometry\n{streets}"));
    let graph = Reader::new().directed(true).graph(&text(points), Some(&streets)).unwrap();
    graph.router(&RouterBuilder::new()).unwrap()
}

fn trip(router: &SpatialRouter, from: [f64; 2], to: [f64; 2]) -> Option<(f64, Vec<f64>)> {
    let places = router.locate(&[from, to], false).unwrap();
    router.trip(&places[0], &places[1]).unwrap().map(|(route, line)| (route.length, line))
}

fn length_of(line: &[f64]) -> f64 {
    line.as_chunks::<2>()
        .0
        .windows(2)
        .map(|it| (it[0][0] - it[1][0]).hypot(it[0][1] - it[1][1]))
        .sum()
}

/// Two nodes of four on a circle, whether it is one-way, whether it is closed, and where it has a position.
type Street = ([usize; 2], bool, bool, [f64; 2]);

/// Street `k` goes by way of two bends of its own, so parallel streets and loops all have different lines.
fn check_streets(streets: &[Street]) {
    let nodes = [[0.0, 0.0], [100.0, 3.0], [97.0, 110.0], [-5.0, 95.0]];
    let mut rows = String::new();
    let mut positions = Vec::new();
    // The nodes are 0 to 3, and the positions follow.
    let mut oracle = DiGraphMap::<usize, f64>::new();
    for (k, &([a, b], is_one_way, is_closed, shares)) in streets.iter().enumerate() {
        let y = 200.0 + 17.0 * k as f64;
        let line = [nodes[a], [20.0, y], [80.0, y], nodes[b]];
        let wkt = line.map(|[x, y]| format!("{x} {y}")).join(", ");
        rows += &format!("{a},{b},{is_one_way},\"LINESTRING ({wkt})\"\n");
        let [first, second] = [10.0 * shares[0], 59.0 - 10.0 * shares[1]].map(|x| [20.5 + x, y]);
        let stops = [a, 4 + positions.len(), 5 + positions.len(), b];
        positions.extend([first, second]);
        let parts = [[line[0], line[1], first], [first, first, second], [second, line[2], line[3]]];
        for (ends, part) in stops.windows(2).zip(parts).filter(|_| !is_closed) {
            oracle.add_edge(ends[0], ends[1], length_of(part.as_flattened()));
            if !is_one_way {
                oracle.add_edge(ends[1], ends[0], length_of(part.as_flattened()));
            }
        }
    }
    let mut router = town(&nodes.map(|[x, y]| format!("{x},{y}\n")).concat(), &rows);
    for (k, _) in streets.iter().enumerate().filter(|it| it.1.2) {
        router.close(&k.to_string()).unwrap();
    }
    let at_nodes = (0..4).map(|node| router.place_at(node.into()).unwrap());
    let places: Vec<_> =
        at_nodes.chain(router.locate(&positions, false).unwrap()).map(Some).collect();
    let table = router.router().trip_table(&places, &places, &Monitor::default()).unwrap();
    // The sources are every third place, from the last node on.
    let sources: Vec<_> = places[3..].iter().copied().step_by(3).collect();
    let truths: Vec<_> = (3..places.len())
        .step_by(3)
        .map(|it| dijkstra(&oracle, it, None, |edge| *edge.2))
        .collect();
    for targets in [Some(&places[..]), None] {
        let closest = router.router().trip_closest(&sources, targets).unwrap();
        assert_eq!(closest.iter().len(), targets.map_or(4, <[_]>::len));
        for (target, found) in closest.iter().enumerate() {
            let least = truths.iter().filter_map(|it| it.get(&target).copied()).reduce(f64::min);
            assert_eq!(found.is_some(), least.is_some());
            for ((source, length), least) in found.into_iter().zip(least) {
                assert!(
                    [length, truths[source][&target]].iter().all(|it| (it - least).abs() < 1e-9)
                );
            }
        }
    }
    for (row, from) in places.iter().flatten().enumerate() {
        let truth = dijkstra(&oracle, row, None, |edge| *edge.2);
        let reach = router.router().reachable_from(from, None).unwrap();
        assert_eq!(reach.len(), truth.keys().filter(|&&it| it < 4).count());
        assert!(reach.iter().all(|(node, it)| (it - truth[&node.index()]).abs() < 1e-9));
        for (column, to) in places.iter().flatten().enumerate() {
            let found = router.trip(from, to).unwrap();
            let drawn = found.as_ref().map(|(_, line)| length_of(line));
            for length in [table.get(row, column), found.as_ref().map(|it| it.0.length), drawn] {
                let error = length.zip(truth.get(&column)).map(|(a, b)| (a - b).abs() < 1e-9);
                assert!(
                    error.unwrap_or(length == truth.get(&column).copied()),
                    "{row} to {column}: {length:?}"
                );
            }
            assert!(
                found.is_none_or(
                    |(_, it)| it.starts_with(&from.position) && it.ends_with(&to.position)
                )
            );
        }
    }
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 64, failure_persistence: None, rng_seed: proptest::test_runner::RngSeed::Fixed(1), ..Default::default() })]

    #[test]
    fn trips_and_tables_follow_parallel_streets_loops_and_directions(
        streets in prop::collection::vec(([0..4_usize, 0..4], any::<bool>(), prop::bool::weighted(0.15), [0.0..1.0, 0.0..1.0]), 1..8),
    ) {
        check_streets(&streets);
    }
}

/// The oracle is the other locator, which shares no index with this one and is tested against brute force.
#[test]
fn many_positions_go_to_their_nearest_streets() {
    fn check<P: Point<D> + Copy, const D: usize>(
        count: usize,
        point: impl Fn([f64; 2]) -> (P, [f64; 2]),
    ) where
        for<'a> &'a [P]: Into<Geometry>,
    {
        let points: Vec<P> = Shape::Clusters.points(count, 1).map(|it| point(it).0).collect();
        let graph = geospanner::spanner(&points, 2.0).unwrap();
        let edges =
            graph.raw_edges().iter().map(|it| (it.source().index(), it.target().index(), None));
        let streets = SpatialGraph::new(&points[..]).unwrap().with_edges(edges).unwrap();
        let mut router = streets.router(&RouterBuilder::new()).unwrap();
        router.set_snap_limit(f64::INFINITY).unwrap();
        let spots = Shape::Uniform
            .points(2100, 2)
            .chain(Shape::Clusters.points(count + 400, 1).skip(count - 2));
        let (queries, positions): (Vec<P>, Vec<_>) = spots.map(&point).unzip();
        let oracle = GraphLocator::new(&graph).unwrap();
        for (query, found) in queries.iter().zip(router.locate(&positions, false).unwrap()) {
            let expected = oracle.nearest_edge(query).unwrap().unwrap().distance;
            assert!(
                (found.distance - expected).abs() <= 1e-6 + 1e-9 * expected,
                "{found:?} for {expected}"
            );
        }
    }
    let on_globe = |width: f64| {
        move |[x, y]: [f64; 2]| {
            let [lon, lat] = [2.0 * width * x, (width * (y - 0.5)).clamp(-90.0, 90.0)];
            (LatLon::new(lat, lon), [lon, lat])
        }
    };
    for count in [2, 70, 900] {
        check(count, |it| (it.map(|x| 5e6 + 1e3 * x), it.map(|x| 5e6 + 1e3 * x)));
        check(count, on_globe(0.1));
        check(count, on_globe(170.0));
    }
}

#[test]
fn two_arcs_that_are_listed_apart_are_one_street() {
    let there = "0,1,yes,\"LINESTRING (0 0, 0 50, 80 50, 80 0)\"\n";
    let back = "1,0,yes,\"LINESTRING (80 0, 80 50, 0 50, 0 0)\"\n";
    let router = town("0,0\n80,0\n", &[there, back].concat());
    let expected = [60.0, 50.0, 0.0, 50.0, 0.0, 20.0];
    let (length, line) = trip(&router, [60.0, 53.0], [-2.0, 20.0]).unwrap();
    assert!((length - 90.0).abs() < 1e-9 && line == expected);
}

#[test]
fn a_position_passes_over_what_is_stray_unless_it_lies_on_it() {
    // A main street, a piece beside it, a one-way dead end off its end, an island, and an edge of no length.
    let points = "0,0\n900,0\n100,20\n130,20\n900,40\n0,700\n60,700\n0,0\n";
    let router = town(points, "0,1,no,\n2,3,no,\n1,4,yes,\n5,6,no,\n0,7,no,\n");
    for (position, place) in [
        ([110.0, 15.0], [110.0, 0.0]),
        ([110.0, 20.5], [110.0, 20.0]),
        ([895.0, 30.0], [895.0, 0.0]),
        ([900.0, 30.0], [900.0, 30.0]),
        ([30.0, 690.0], [30.0, 700.0]),
        ([-3.0, 0.0], [0.0, 0.0]),
    ] {
        let found = router.locate(&[position], false).unwrap()[0];
        assert_eq!(
            (found.position, found.distance),
            (place, length_of(&[position, place].concat()))
        );
    }
    assert_eq!(trip(&router, [900.0, 30.0], [0.0, 0.0]), None);
    assert_eq!(trip(&router, [900.0, 0.0], [0.0, 0.0]).unwrap().0, 900.0);
}

#[test]
fn a_far_position_is_refused_with_its_distance() {
    let mut router = town("0,0\n300,0\n", "0,1,no,\n");
    let positions = [[10.0, 5.0], [300.0, 4000.0], [f64::NAN, 0.0]];
    let found = router.locate_each(&positions, false).unwrap();
    assert!(found[0].is_ok() && found[2].is_err());
    assert!(matches!(found[1], Err(Error::FarFromNetwork { point: 1, distance: 4000.0, .. })));
    router.set_snap_limit(4000.0).unwrap();
    let stops = SpatialGraph::new(&positions[..2]).unwrap();
    let table = Queries::Positions { sources: stops.clone(), targets: stops, paired: false };
    let tally = router.count_routes(&table, &Monitor::default()).unwrap();
    assert_eq!((tally.without_path, tally.snap_distances), (0, vec![5.0, 4000.0, 5.0, 4000.0]));
}

#[test]
fn heights_count_for_the_share_and_are_in_the_line() {
    let router =
        town("x,y,z\n0,0,0\n80,0,40\n", "0,1,no,\"LINESTRING Z (0 0 0, 30 0 40, 80 0 40)\"\n");
    let (length, line) = trip(&router, [15.0, 2.0], [80.0, 0.0]).unwrap();
    assert_eq!((length, line), (75.0, vec![15.0, 0.0, 20.0, 30.0, 0.0, 40.0, 80.0, 0.0, 40.0]));
}

#[test]
fn a_street_may_cross_the_date_line() {
    let street = text(
        "source,target,geometry\n0,1,\"LINESTRING (179.99 0.01, 179.99 0, -179.99 0, -179.99 0.01)\"\n",
    );
    let graph =
        Reader::new().geo(true).graph(&text("lon,lat\n179.99,0.01\n-179.99,0.01\n"), Some(&street));
    let router = graph.unwrap().router(&RouterBuilder::new()).unwrap();
    let (from, to) = ([179.995, -0.001], [-179.99, 0.005]);
    let length = trip(&router, from, to).unwrap().0;
    assert!((length - EARTH_RADIUS * 0.02_f64.to_radians()).abs() < 1e-6);

    let mut file = Vec::new();
    let query = Queries::Trip { from, to, to_nodes: false };
    router.write_routes(&mut file, Format::GeoJson, &query, &Monitor::default()).unwrap();
    let drawn: serde_json::Value = serde_json::from_slice(&file).unwrap();
    let parts = &drawn["features"][0]["geometry"]["coordinates"];
    assert_eq!(parts[1][1], serde_json::json!([-179.99, 0.0]));
}

#[test]
fn positions_in_another_system_are_refused() {
    let graph = town("0,0\n300,0\n", "0,1,no,\n").graph().with_crs("EPSG:32632");
    let point = r#""type":"Feature","geometry":{"type":"Point","coordinates":[9,2]}"#;
    let crs = |code| {
        format!(r#"{{"crs":{{"type":"name","properties":{{"name":"EPSG:{code}"}}}},{point}}}"#)
    };
    assert!(Reader::new().stops(&text(crs(32632)), &graph).is_ok());
    for file in [crs(32633), crs(4326), format!("{{{point}}}")] {
        let error = Reader::new().stops(&text(&file), &graph).unwrap_err();
        assert!(error.to_string().contains("disagree"), "{file}: {error}");
    }
}
