//! A network that is written reads back the same, in every format that can hold it.

use geospanner::io::{Format, Geometry, Reader};
use geospanner::{LatLon, SpatialGraph};
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;

use crate::common::{edge_ids, edges, guesses, points, text, written};
use crate::systems::{ESRI_DEGREES, WKT2_DEGREES};

type Arc = (usize, usize, f64);

#[derive(Debug, Clone)]
struct Network {
    points: SpatialGraph,
    edges: Vec<Arc>,
    directed: bool,
}

impl Network {
    fn graph(&self) -> SpatialGraph {
        let edges = self.edges.iter().map(|&(a, b, length)| (a, b, Some(length)));
        if self.directed { self.points.with_arcs(edges) } else { self.points.with_edges(edges) }
            .unwrap()
    }
}

fn point_sets(count: usize) -> impl Strategy<Value = SpatialGraph> {
    let all = move |position| prop::collection::vec(position, count);
    let flat = || -1e6..1e6;
    let place = (-90.0..=90.0, -180.0..=180.0).prop_map(|(lat, lon)| LatLon::new(lat, lon));
    let sets = prop_oneof![
        all([flat(), flat()]).prop_map(|all| Geometry::from(&all[..])),
        prop::collection::vec([flat(), flat(), flat()], count).prop_map(|all| all[..].into()),
        prop::collection::vec(place, count).prop_map(|all| all[..].into()),
    ];
    let systems = vec![
        "EPSG:4326",
        "EPSG:2263",
        "+proj=utm +zone=32",
        "<Zürich & \"co\">",
        ESRI_DEGREES,
        WKT2_DEGREES,
    ];
    (sets, prop::option::of(select(systems))).prop_map(|(geometry, crs)| {
        let points = SpatialGraph::new(geometry).unwrap();
        // A system in degrees puts a file on the globe, whatever else it says.
        let is_globe = matches!(points.geometry(), Geometry::Globe(_));
        let crs = crs.filter(|crs| {
            is_globe || geospanner::Surface::of_crs(crs) != Some(geospanner::Surface::Globe)
        });
        crs.map_or(points.clone(), |crs| points.with_crs(crs))
    })
}

/// With loops, repeats, points without edges, and lengths that are not the distances.
fn network() -> impl Strategy<Value = Network> {
    (1..7_usize).prop_flat_map(|count| {
        let edge = (0..count, 0..count, prop_oneof![Just(0.0), Just(1.234), 0.0..1e7]);
        (point_sets(count), prop::collection::vec(edge, 0..9), any::<bool>())
            .prop_map(|(points, edges, directed)| Network { points, edges, directed })
    })
}

fn coordinates(geometry: &Geometry) -> Vec<f64> {
    match geometry {
        Geometry::Flat { coordinates, .. } => coordinates.clone(),
        Geometry::Globe(places) => places.iter().flat_map(|it| [it.lon, it.lat]).collect(),
        _ => unreachable!(),
    }
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default()
    })]

    #[test]
    fn formats_of_text_keep_every_bit(network in network()) {
        let graphml = cfg!(feature = "xml").then_some(Format::GraphMl);
        for format in [Format::Csv, Format::GeoJson].into_iter().chain(graphml) {
            let file = written(&network.graph(), format);
            // A table of edges has no positions.
            if format != Format::Csv {
                let read = points(&file)?;
                prop_assert_eq!(read.geometry(), network.points.geometry());
                prop_assert_eq!(read.crs(), network.points.crs());
            }
            let read = Reader::new().edges(&text(file), &network.points)?;
            prop_assert_eq!((&edges(&read), read.is_directed()), (&network.edges, network.directed));
            prop_assert_eq!((edge_ids(&read), guesses(&read)), (vec![], vec![]), "{:?}", format);
        }
    }

    #[test]
    fn edges_keep_their_ids(
        network in network(),
        ids in prop::collection::vec(select(vec!["7", "007", "", "[1, 2]", "a;b\t\"<&>", "=1", "x\ny"]), 8),
    ) {
        prop_assume!(!network.edges.is_empty());
        let ids = &ids[..network.edges.len()];
        let graph = network.graph().with_edge_ids(ids)?;
        let graphml = cfg!(feature = "xml").then_some(Format::GraphMl);
        for format in [Format::Csv, Format::GeoJson].into_iter().chain(graphml) {
            let read = Reader::new().edges(&text(written(&graph, format)), &network.points)?;
            prop_assert_eq!(edge_ids(&read), ids);
            prop_assert_eq!((read.is_directed(), guesses(&read)), (network.directed, vec![]));
        }
    }

    #[test]
    fn dimacs_keeps_all_but_the_last_digits(network in network()) {
        let graph = network.graph();
        let geometry = graph.geometry();
        prop_assume!(Format::DimacsCoordinates.check(geometry).is_ok());
        let nodes = points(written(&graph, Format::DimacsCoordinates))?;
        let is_globe = |geometry: &Geometry| matches!(geometry, Geometry::Globe(_));
        prop_assert_eq!((is_globe(nodes.geometry()), nodes.crs()), (is_globe(geometry), graph.crs()));
        let step = if is_globe(geometry) { 1e-6 } else { 0.1 };
        for (read, written) in coordinates(nodes.geometry()).into_iter().zip(coordinates(geometry)) {
            prop_assert!((read - written).abs() <= step);
        }
        let read = Reader::new().edges(&text(written(&graph, Format::Dimacs)), &nodes)?;
        let both = |&(a, b, length): &Arc| [(a, b, length), (b, a, length)];
        let arcs_each = if network.directed { 1 } else { 2 };
        let arcs: Vec<Arc> = network.edges.iter().flat_map(|it| both(it).into_iter().take(arcs_each)).collect();
        prop_assert_eq!(read.edge_count(), arcs.len());
        for ((from, to, found), (source, target, length)) in edges(&read).into_iter().zip(arcs) {
            prop_assert_eq!((from, to), (source, target));
            prop_assert!((found - length).abs() < 0.5);
        }
    }
}
