//! Great-circle stretch against all-pairs Dijkstra, with lengths and distances by haversines.

use geospanner::{Builder, Error, LatLon, Method, Point, Shape, stretch};

use crate::common::globe::{direction, haversine, places_with_poles};
use crate::common::{all_pairs_stretch, euclid};

/// The oracle's own rounding, relative to a distance. It is worst near antipodes.
const SLACK: f64 = 1e-7;

/// The oracle puts two names of one place nanometres apart.
fn metres(a: &LatLon, b: &LatLon) -> f64 {
    Some(haversine(a, b)).filter(|&metres| metres > 1e-6).unwrap_or(0.0)
}

fn check(places: &[LatLon], stretches: &[f64]) {
    for (&method, &t) in Method::ALL.iter().flat_map(|m| stretches.iter().map(move |t| (m, t))) {
        let mut graph = match Builder::new(t).method(method).build(places) {
            Err(Error::Unsupported { .. }) if method == Method::Theta => continue,
            result => result.unwrap(),
        };
        let claimed = stretch(&graph).unwrap().value;
        for edge in graph.edge_indices() {
            let (a, b) = graph.edge_endpoints(edge).unwrap();
            let length = metres(&graph[a], &graph[b]);
            assert!(
                (graph[edge] - length).abs() <= SLACK * length,
                "{:?} {:?}",
                graph[a],
                graph[b]
            );
            graph[edge] = length;
        }
        let truth = all_pairs_stretch(&graph, metres);
        assert!(truth <= t * (1.0 + SLACK), "{method:?} at {t}: {truth}");
        assert!((claimed - truth).abs() <= SLACK * truth, "{method:?} at {t}: {claimed}, {truth}");
    }
}

fn scattered(count: usize, place: impl Fn([f64; 2]) -> LatLon) -> Vec<LatLon> {
    Shape::Uniform.generate(count, 5).into_iter().map(place).collect()
}

/// The oracle `apart` starts from these positions.
#[test]
fn positions_are_those_of_plain_trigonometry() {
    let anywhere = scattered(2000, |[u, v]| LatLon::new(180.0 * u - 90.0, 1080.0 * v - 540.0));
    for place in [anywhere, places_with_poles(500, 1)].concat() {
        let expected = direction(&place).map(|x| 6_371_008.8 * x);
        assert!(euclid(&place.position(), &expected) < 2e-8, "{place:?}");
    }
}

#[test]
fn around_the_date_line() {
    let mut places = scattered(120, |[u, v]| {
        LatLon::new(4.0 * u - 18.0, if v < 0.5 { 180.0 - 4.0 * v } else { 4.0 * v - 182.0 })
    });
    places.extend([180.0, -180.0, 181.0, -179.0].map(|lon| LatLon::new(-16.0, lon)));
    check(&places, &[1.1, 2.0]);
}

#[test]
fn at_both_poles() {
    let mut places = scattered(120, |[u, v]| {
        LatLon::new(if u < 0.5 { 90.0 - 4.0 * u } else { 4.0 * u - 92.0 }, 360.0 * v - 180.0)
    });
    places.extend([(90.0, 0.0), (90.0, 77.0), (-90.0, -180.0)].map(|(a, b)| LatLon::new(a, b)));
    check(&places, &[1.1, 2.0]);
}

#[test]
fn few_places_far_apart_where_arcs_differ_most_from_chords() {
    for count in [3, 8, 20, 60] {
        let place = |[u, v]: [f64; 2]| LatLon::new((2.0 * u - 1.0).asin().to_degrees(), 360.0 * v);
        check(&scattered(count, place), &[1.05, 1.5, 4.0]);
    }
    let grid = (-3..=3).flat_map(|row| (0..8).map(move |column| (30 * row, 45 * column)));
    check(
        &grid.map(|(a, b)| LatLon::new(a.into(), b.into())).collect::<Vec<_>>(),
        &[1.05, 1.5, 4.0],
    );
}

#[test]
#[ignore = "reads the folder in GEOSPANNER_DATA"]
fn the_cities_of_gr666() {
    let degrees = |angle: f64| angle.trunc() + angle.fract() / 0.6;
    let place = |[lat, lon]: [f64; 2]| LatLon::new(degrees(lat), degrees(lon));
    let places: Vec<_> = crate::common::data_points("gr666.tsp").into_iter().map(place).collect();
    assert_eq!((places.len(), places[0].lat, places[665].lat), (666, 90.0, -90.0));
    check(&places, &[1.1, 1.5, 2.0]);
}
