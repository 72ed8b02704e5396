//! Lines and attributes on their way through a graph, and routers from before they were read so.

use std::fs;
use std::path::{Path, PathBuf};

use geospanner::io::{Format, Reader};
use geospanner::networks::Pruner;
use geospanner::routing::RouterBuilder;
use geospanner::spatial::SpatialRouter;
use geospanner::{Builder, EARTH_RADIUS, Error, LatLon, SpatialGraph};
use petgraph::algo::dijkstra;
use petgraph::graph::{DiGraph, NodeIndex};
use serde_json::{Value, json};

use crate::common::{edges, points, text, written};

const POINTS: &str = "x,y\n0,0\n40,0\n40,30\n";

/// A crescent that is drawn from its higher end, a one-way street, and a long way round beside that.
fn town(reader: Reader) -> SpatialGraph {
    let street = |line: Value, properties: Value| json!({"type": "Feature", "properties": properties, "geometry": {"type": "LineString", "coordinates": line}});
    let features = [
        street(
            json!([[40, 0], [40, -10], [0, -10], [0, 0]]),
            json!({"source": 1, "target": 0, "osmid": "[7, 12]", "name": "=Crescent, \"<old>\"", "lanes": 2, "zip": "0150", "lit": true}),
        ),
        street(
            json!([[40, 0], [40, 30]]),
            json!({"source": 1, "target": 2, "osmid": "1", "oneway": "yes", "width": 3.5, "zip": "150"}),
        ),
        street(
            json!([[40, 0], [90, 0], [40, 30]]),
            json!({"source": 1, "target": 2, "osmid": "2", "oneway": "yes"}),
        ),
    ];
    let file = json!({"type": "FeatureCollection", "surface": "flat", "features": features});
    reader.graph(&text(POINTS), Some(&text(file.to_string()))).unwrap()
}

/// The line of an edge, and its attributes by name.
fn street(graph: &SpatialGraph, edge: u32) -> (Vec<f64>, Vec<(&str, &str, bool)>) {
    let mut attributes: Vec<_> = graph.edge_attributes(edge.into()).collect();
    attributes.sort_unstable();
    (graph.edge_line(edge.into()).unwrap(), attributes)
}

#[test]
fn pruning_completing_and_new_lengths_keep_lines_and_attributes() {
    let graph = town(Reader::new().undirected(true));
    let attributes = street(&graph, 0).1;
    assert!(
        attributes.contains(&("lanes", "2", false)) && attributes.contains(&("zip", "0150", true))
    );
    let pruned = graph.prune(&Pruner::new(1.0)).unwrap();
    let whole = pruned.complete(&Builder::new(1.6)).unwrap();
    let timed = whole.with_lengths(&[6.0, 3.0, 5.0]).unwrap();
    for graph in [&pruned, &whole, &timed] {
        assert_eq!(
            street(graph, 0),
            (vec![0.0, 0.0, 0.0, -10.0, 40.0, -10.0, 40.0, 0.0], attributes.clone())
        );
    }
    assert_eq!(street(&timed, 2), (vec![0.0, 0.0, 40.0, 30.0], vec![]));
}

#[test]
fn what_is_written_reads_back_the_same() {
    for graph in [town(Reader::new()), town(Reader::new().undirected(true))] {
        for format in [Format::Csv, Format::GeoJson, Format::GraphMl] {
            let file = written(&graph, format);
            if cfg!(not(all(feature = "xml", feature = "wkt"))) && format != Format::GeoJson {
                continue;
            }
            let read = Reader::new().edges(&text(&file), &points(POINTS).unwrap()).unwrap();
            assert_eq!(
                (edges(&read), read.is_directed()),
                (edges(&graph), graph.is_directed()),
                "{file}"
            );
            for edge in 0..graph.edge_count() as u32 {
                let [mut found, mut expected] = [&read, &graph].map(|it| street(it, edge));
                // CSV has no types, so there the text `150` comes back as a number.
                if format == Format::Csv {
                    found.1.iter_mut().chain(&mut expected.1).for_each(|it| it.2 = true);
                }
                assert_eq!(found, expected, "{file}");
                assert_eq!(read.edge_id(edge.into()), graph.edge_id(edge.into()), "{file}");
            }
        }
        assert!(written(&graph, Format::Csv).contains(r#","'=Crescent, ""<old>""""#));
    }
}

#[test]
fn an_id_names_each_edge_that_was_merged_from_it() {
    let graph = town(Reader::new());
    for (id, count) in [("7", 2), ("12", 2), ("[7, 12]", 2), ("1", 1), ("2", 1)] {
        assert_eq!(graph.edges_with_id(id).unwrap().len(), count, "{id}");
    }
}

#[test]
fn a_picture_draws_each_part_of_a_line() {
    let graph = town(Reader::new().undirected(true));
    let svg = graph.picture().unwrap().route(&[0.into(), 1.into(), 2.into()]).to_string();
    let strokes = |class: &str| {
        let group = svg.lines().find(|line| line.contains(class)).unwrap();
        group.split_once(" d=").unwrap().1.matches('l').count()
    };
    assert_eq!([r#"class="edges""#, r#"class="path""#].map(strokes), [6, 4]);
    assert!(svg.contains("3 points, 3 edges"));
}

/// Release 8cf06c1 saved the routers in this folder for the files beside them, with no option but `--directed` for
/// the roundabout, which it took both ways. It read the others with no directions, all as flat, and with no junction
/// but at equal vertices. Never write them anew.
fn pinned(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/io/routers").join(name)
}

fn load(router: &str, graph: &SpatialGraph) -> Result<SpatialRouter, Error> {
    graph.load_router(
        &RouterBuilder::new(),
        &fs::read(pinned(&format!("{router}.router"))).unwrap()[..],
    )
}

#[test]
fn an_earlier_router_opens_with_its_files_and_gives_the_routes_of_today() {
    let open = |name: &str| SpatialGraph::open(pinned(&format!("{name}.geojson"))).unwrap();
    let degrees = Reader::new()
        .open_graph(pinned("degrees.csv"), Some(&pinned("degrees_edges.csv")))
        .unwrap();
    let graphs =
        [open("one_way"), open("junctions"), open("roundabout"), open("mercator"), degrees];
    for (name, own, [from, to], expected) in [
        ("one_way", 0, [[400.0, 0.0], [0.0, 0.0]], Some(800.0)),
        ("one_way_closed", 0, [[400.0, 0.0], [0.0, 0.0]], None),
        ("one_way_closed", 0, [[400.0, 300.0], [400.0, 0.0]], Some(900.0)),
        ("junctions", 1, [[100.0, -50.0], [400.0, 300.0]], Some(650.0)),
        ("junctions_closed", 1, [[100.0, -50.0], [400.0, 300.0]], None),
        ("junctions_closed", 1, [[0.0, 0.0], [400.0, 300.0]], Some(700.0)),
        ("roundabout", 2, [[10.0, 0.0], [0.0, 0.0]], Some(70.0)),
        ("mercator", 3, [[0.0, 0.0], [0.01, 0.0]], Some(EARTH_RADIUS * 0.01_f64.to_radians())),
        ("degrees", 4, [[10.0, 0.0], [13.0, 0.0]], Some(EARTH_RADIUS * 3_f64.to_radians())),
    ] {
        let router = load(name, &graphs[own]).unwrap();
        let places = router.locate(&[from, to], false).unwrap();
        let length = router.trip(&places[0], &places[1]).unwrap().map(|it| it.0.length);
        let is_near =
            length.zip(expected).map_or(length == expected, |(a, b)| (a - b).abs() < 1e-3);
        assert!(is_near, "{name}: {length:?}");
        // The last two are both a path of three nodes, and a router knows no positions.
        for other in (0..5).filter(|&other| other.min(3) != own.min(3)) {
            assert!(matches!(load(name, &graphs[other]), Err(Error::OtherGraph { .. })), "{name}");
        }
    }
    assert!(load("one_way", &graphs[0].with_lengths(&[1.0; 4]).unwrap()).is_err());

    // One segment was closed, from (200, 0) to (400, 0), and the rest of its road stays open.
    let router = load("segments", &open("segments")).unwrap();
    let places = router.locate(&[[0.0, 0.0], [100.0, -50.0], [400.0, 0.0]], true).unwrap();
    let length =
        |to: usize| router.trip(&places[0], &places[to]).unwrap().map(|it| it.0.length.round());
    assert_eq!([length(1), length(2)], [Some(150.0), None]);

    // It was saved for the same points without their heights, and with the first edge closed.
    let hills = Reader::new().open_graph(pinned("hills.geojson"), Some(&pinned("hills_edges.csv")));
    let router = load("hills", &hills.unwrap()).unwrap();
    let lengths = router.distances(&[[0.into(), 1.into()]], &Default::default()).unwrap();
    assert_eq!(lengths, [Some(40.0 + 50.0 + 40.0)]);
}

/// Earlier releases took a roundabout both ways, so these were its arcs. In degrees the file is of version 2.
#[test]
fn an_earlier_router_keeps_one_way_of_a_road_closed() {
    let places = [[0.0, 0.0], [0.01, 0.0], [0.0, 0.01]];
    let arcs = [(0, 1), (1, 0), (1, 2), (2, 1), (2, 0), (0, 2)];
    for (crs, version) in [("EPSG:25832", 1), ("EPSG:4326", 2)] {
        let road = |k: usize| json!({"type": "Feature", "properties": {"oneway": (k > 0).then_some("no"), "junction": (k == 0).then_some("roundabout")}, "geometry": {"type": "LineString", "coordinates": [places[k], places[(k + 1) % 3]]}});
        let file = json!({"type": "FeatureCollection", "crs": {"type": "name", "properties": {"name": crs}}, "features": [road(0), road(1), road(2)]});
        let graph = Reader::new().graph(&text(file.to_string()), None).unwrap();
        assert_eq!(graph.edge_count(), 5);
        let on_globe = places.map(|[lon, lat]| LatLon::new(lat, lon));
        let length = |a: usize, b: usize| match version {
            1 => geospanner::distance(&places[a], &places[b]),
            _ => geospanner::distance(&on_globe[a], &on_globe[b]),
        };
        let former =
            DiGraph::<(), f64>::from_edges(arcs.map(|(a, b)| (a as u32, b as u32, length(a, b))));
        for closed in 0..arcs.len() {
            let builder = RouterBuilder::new();
            let mut router = match version {
                1 => builder.build_with(&former, |it| places[it.index()], |it| *it.weight()),
                _ => builder.build_with(&former, |it| on_globe[it.index()], |it| *it.weight()),
            }
            .unwrap();
            router.update([(closed, None)]).unwrap();
            let mut saved = Vec::new();
            router.save(&mut saved).unwrap();
            assert_eq!(saved[16], version);
            let loaded = graph.load_router(&builder, &saved[..]).unwrap();
            // Arc 1 runs against the roundabout.
            let open = former.filter_map(
                |_, _| Some(()),
                |arc, &it| (![1, closed].contains(&arc.index())).then_some(it),
            );
            for (from, to) in arcs.map(|(a, b)| (NodeIndex::new(a), NodeIndex::new(b))) {
                let expected = dijkstra(&open, from, None, |it| *it.weight()).get(&to).copied();
                let found = loaded.router().distance(from, to).unwrap();
                let [expected, found] = [expected, found].map(|it| it.map(|it| it as f32));
                assert_eq!(found, expected, "{crs}, arc {closed} closed, {from:?} to {to:?}");
            }
        }
    }
}
