//! A network that is written reads back the same, in every format that can hold it.

use geospanner::io::{Format, Geometry, Labels, PointSet, Reader, Text, write_network};
use geospanner::petgraph::{Directed, EdgeType, Graph, Undirected};
use geospanner::{LatLon, SpatialGraph};
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;

use crate::systems::{ESRI_DEGREES, WKT2_DEGREES};

type Arc = (u32, u32, f64);

#[derive(Debug, Clone)]
struct Network {
    points: PointSet,
    edges: Vec<Arc>,
    directed: bool,
}

impl Network {
    fn written(&self, format: Format) -> Text {
        let file = if self.directed {
            self.bytes::<Directed>(format)
        } else {
            self.bytes::<Undirected>(format)
        };
        Text::read("file", &file[..]).unwrap()
    }

    fn bytes<Ty: EdgeType>(&self, format: Format) -> Vec<u8> {
        let mut graph = Graph::<(), f64, Ty>::from_edges(&self.edges);
        while graph.node_count() < self.points.geometry.len() {
            graph.add_node(());
        }
        let mut file = Vec::new();
        write_network(&mut file, format, &self.points, &graph).unwrap();
        file
    }
}

fn points(count: usize) -> impl Strategy<Value = PointSet> {
    let all = move |position| prop::collection::vec(position, count);
    let flat = || -1e6..1e6;
    let place = (-90.0..=90.0, -180.0..=180.0).prop_map(|(lat, lon)| LatLon::new(lat, lon));
    let sets = prop_oneof![
        all([flat(), flat()]).prop_map(|all| PointSet::from(&all[..])),
        prop::collection::vec([flat(), flat(), flat()], count).prop_map(|all| all[..].into()),
        prop::collection::vec(place, count).prop_map(|all| all[..].into()),
    ];
    // Any system on any surface, since an option may have overruled the file.
    let systems = vec![
        "EPSG:4326",
        "EPSG:2263",
        "+proj=utm +zone=32",
        "<Zürich & \"co\">",
        ESRI_DEGREES,
        WKT2_DEGREES,
    ];
    (sets, prop::option::of(select(systems))).prop_map(|(mut set, crs)| {
        set.crs = crs.map(str::to_owned);
        set
    })
}

/// With loops, repeats, points without edges, and lengths that are not the distances.
fn network() -> impl Strategy<Value = Network> {
    (1..7_u32).prop_flat_map(|count| {
        let edge = (0..count, 0..count, prop_oneof![Just(0.0), Just(1.234), 0.0..1e7]);
        (points(count as usize), prop::collection::vec(edge, 0..9), any::<bool>())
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
            let text = network.written(format);
            // A table of edges has no positions.
            if format != Format::Csv {
                prop_assert_eq!(&Reader::new().points(&text)?.geometry, &network.points.geometry);
                prop_assert_eq!(&Reader::new().points(&text)?.crs, &network.points.crs);
            }
            let list = Reader::new().edges_among(&text, &network.points)?;
            let edges: Vec<Arc> =
                list.edges.iter().map(|it| (it.source, it.target, it.length.unwrap())).collect();
            prop_assert_eq!((&edges, list.directed), (&network.edges, network.directed));
            prop_assert_eq!((list.ids, list.warnings), (None, vec![]), "{:?}", format);
        }
    }

    #[test]
    fn edges_keep_their_ids(
        network in network(),
        ids in prop::collection::vec(select(vec!["7", "007", "", "[1, 2]", "a;b\t\"<&>", "=1", "x\ny"]), 8),
    ) {
        prop_assume!(!network.edges.is_empty());
        let ids: Labels = ids[..network.edges.len()].iter().collect();
        let edges = network.edges.iter().map(|&(a, b, length)| (a as usize, b as usize, Some(length)));
        let graph = SpatialGraph::new(network.points.clone())?;
        let graph = if network.directed { graph.with_arcs(edges)? } else { graph.with_edges(edges)? };
        let graph = graph.with_edge_ids(ids.clone())?;
        let graphml = cfg!(feature = "xml").then_some(Format::GraphMl);
        for format in [Format::Csv, Format::GeoJson].into_iter().chain(graphml) {
            let mut file = Vec::new();
            graph.write(&mut file, format)?;
            let list = Reader::new().edges_among(&Text::read("file", &file[..])?, &network.points)?;
            prop_assert_eq!((list.ids.as_ref(), list.directed), (Some(&ids), network.directed));
            prop_assert_eq!(list.warnings, vec![]);
        }
    }

    #[test]
    fn dimacs_keeps_all_but_the_last_digits(network in network()) {
        let geometry = &network.points.geometry;
        prop_assume!(Format::DimacsCoordinates.check(geometry).is_ok());
        let points = Reader::new().points(&network.written(Format::DimacsCoordinates))?;
        let is_globe = |geometry: &Geometry| matches!(geometry, Geometry::Globe(_));
        prop_assert_eq!((is_globe(&points.geometry), &points.crs), (is_globe(geometry), &network.points.crs));
        let step = if is_globe(geometry) { 1e-6 } else { 0.1 };
        for (read, written) in coordinates(&points.geometry).into_iter().zip(coordinates(geometry)) {
            prop_assert!((read - written).abs() <= step);
        }
        let list = Reader::new().edges_among(&network.written(Format::Dimacs), &points)?;
        let both = |&(a, b, length): &Arc| [(a, b, length), (b, a, length)];
        let arcs_each = if network.directed { 1 } else { 2 };
        let arcs: Vec<Arc> = network.edges.iter().flat_map(|it| both(it).into_iter().take(arcs_each)).collect();
        prop_assert_eq!(list.edges.len(), arcs.len());
        for (edge, (source, target, length)) in list.edges.iter().zip(arcs) {
            prop_assert_eq!((edge.source, edge.target), (source, target));
            prop_assert!((edge.length.unwrap() - length).abs() < 0.5);
        }
    }
}
