//! One random network in every format gives the same trips.
#![cfg(all(
    feature = "gpkg",
    feature = "osm",
    feature = "shapefile",
    feature = "wkt",
    feature = "xml"
))]

use geospanner::io::{Format, Geometry, Reader};
use geospanner::petgraph::algo::dijkstra;
use geospanner::petgraph::graph::DiGraph;
use geospanner::routing::RouterBuilder;
use geospanner::{EARTH_RADIUS, SpatialGraph};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use serde_json::json;

use crate::common::text;
use crate::{osm, shapefile};

/// The nodes lie on a square grid with so many on a side.
const SIDE: usize = 3;

/// Two nodes, how far the street's bend is off their middle, and its `oneway`.
type Street = ([usize; 2], f64, &'static str);

/// In thousandths of a degree.
fn place(node: usize) -> [f64; 2] {
    [8000.0 + 10.0 * (node % SIDE) as f64, 47_000.0 + 10.0 * (node / SIDE) as f64]
}

/// The ids would do as numbers of points too, but for one.
fn id(node: usize) -> usize {
    SIDE * SIDE - node
}

fn vertices(&([a, b], bend, _): &Street) -> [[f64; 2]; 3] {
    [place(a), [0, 1].map(|axis| (place(a)[axis] + place(b)[axis]) / 2.0 + bend), place(b)]
}

fn degrees(place: [f64; 2]) -> [f64; 2] {
    place.map(|it| it / 1000.0)
}

/// By the haversine.
fn length(street: &Street) -> f64 {
    let line = vertices(street).map(|it| degrees(it).map(f64::to_radians));
    let step = |[a, b]: [[f64; 2]; 2]| {
        let [x, y] = [0, 1].map(|axis| ((a[axis] - b[axis]) / 2.0).sin().powi(2));
        2.0 * EARTH_RADIUS * (y + a[1].cos() * b[1].cos() * x).sqrt().asin()
    };
    step([line[0], line[1]]) + step([line[1], line[2]])
}

fn arcs(streets: &[Street]) -> Vec<(usize, usize, f64)> {
    let of = |it @ &([a, b], _, way): &Street| {
        [(way != "-1").then(|| (a, b, length(it))), (way != "yes").then(|| (b, a, length(it)))]
    };
    streets.iter().flat_map(of).flatten().collect()
}

fn streets() -> impl Strategy<Value = Vec<Street>> {
    let pairs = (0..SIDE * SIDE).flat_map(|node| [[node, node + 1], [node + SIDE, node]]);
    let pairs = pairs.filter(|&[a, b]| a < SIDE * SIDE && (b < a || b % SIDE != 0));
    let way = || proptest::sample::select(&["yes", "-1", "no", "no"][..]);
    pairs
        .map(|ends| (Just(ends), (-20..20).prop_map(|it| f64::from(it) / 10.0), way()))
        .collect::<Vec<_>>()
}

fn wkt(street: &Street) -> String {
    format!(
        "LINESTRING ({})",
        vertices(street).map(degrees).map(|[x, y]| format!("{x} {y}")).join(", ")
    )
}

fn rows<T>(items: impl IntoIterator<Item = T>, row: impl Fn(T) -> String) -> String {
    items.into_iter().map(|item| row(item) + "\n").collect()
}

/// Files of edges that go with a table of the nodes.
fn edge_files(streets: &[Street]) -> Vec<String> {
    let ends = |&([a, b], ..): &Street| format!("{},{}", id(a), id(b));
    let cost = |it: &Street, closed| if it.2 == closed { -1.0 } else { length(it) };
    let arcs = arcs(streets);
    vec![
        "u,v,oneway,WKT\n".to_owned()
            + &rows(streets, |it| format!("{},{},\"{}\"", ends(it), it.2, wkt(it))),
        "source,target,cost,reverse_cost\n".to_owned()
            + &rows(streets, |it| format!("{},{},{}", ends(it), cost(it, "-1"), cost(it, "yes"))),
        rows(streets, |it| {
            format!("{},{{'weight': {}, 'oneway': '{}'}}", ends(it), length(it), it.2)
        }),
        format!("p sp {} {}\n", SIDE * SIDE, arcs.len())
            + &rows(&arcs, |&(a, b, length)| format!("a {} {} {length}", id(a), id(b))),
    ]
}

/// Files that hold the whole network.
fn whole_files(streets: &[Street]) -> Vec<Vec<u8>> {
    let feature = |kind, coordinates, properties| {
        json!({"type": "Feature", "properties": properties, "geometry": {"type": kind, "coordinates": coordinates}})
            .to_string()
    };
    let points = rows(0..SIDE * SIDE, |it| {
        feature("Point", json!(degrees(place(it))), json!({"id": id(it)}))
    });
    let lines = |[from, to]: [&str; 2]| {
        rows(streets, |it @ &([a, b], _, way)| {
            feature(
                "LineString",
                json!(vertices(it).map(degrees)),
                json!({from: id(a), to: id(b), "oneway": way}),
            )
        })
    };
    let keys = "<key id='lon' for='node'/><key id='lat' for='node'/><key id='length' for='edge'/>";
    let nodes = rows(0..SIDE * SIDE, |node| {
        let [lon, lat] = degrees(place(node));
        format!(
            "<node id='{}'><data key='lon'>{lon}</data><data key='lat'>{lat}</data></node>",
            id(node)
        )
    });
    let edges = rows(arcs(streets), |(a, b, length)| {
        format!(
            "<edge source='{}' target='{}'><data key='length'>{length}</data></edge>",
            id(a),
            id(b)
        )
    });
    let texts = [
        points + &lines(["source", "target"]),
        lines(["u", "v"]),
        lines(["a", "b"]),
        "geom;oneway\n".to_owned()
            + &rows(streets, |it| format!("\"SRID=4326;{}\";{}", wkt(it), it.2)),
        format!("<graphml>{keys}<graph edgedefault='directed'>{nodes}{edges}</graph></graphml>"),
    ];
    texts.into_iter().map(String::into_bytes).chain([pbf(streets)]).collect()
}

fn pbf(streets: &[Street]) -> Vec<u8> {
    let junctions = (0..SIDE * SIDE).map(|node| (id(node) as i64, place(node)));
    let bends = (100..).zip(streets.iter().map(|it| vertices(it)[1]));
    let nodes: Vec<_> = junctions.chain(bends).map(|(id, [x, y])| (id, x, y, "")).collect();
    let way = |(bend, &([a, b], _, way)): (i64, &Street)| {
        (bend, [id(a) as i64, bend, id(b) as i64], format!("highway=residential,oneway={way}"))
    };
    let ways: Vec<_> = (100..).zip(streets).map(way).collect();
    osm::pbf(
        &nodes,
        &ways.iter().map(|(id, nodes, tags)| (*id, &nodes[..], &**tags)).collect::<Vec<_>>(),
    )
}

fn from_shapefile(streets: &[Street]) -> SpatialGraph {
    let line = |it| shapefile::shape(shapefile::LINE, &[&vertices(it).map(degrees)]);
    let mut files =
        shapefile::shapes(shapefile::LINE, &streets.iter().map(line).collect::<Vec<_>>());
    let rows: Vec<_> = streets.iter().map(|it| format!(" {}", it.2)).collect();
    let rows: Vec<_> = rows.iter().map(String::as_bytes).collect();
    files.insert("dbf", shapefile::dbf(0, &[("ONEWAY", b'C')], &rows));
    let (_folder, path) = shapefile::save(&files, "shp");
    Reader::new().geo(true).open_graph(path, None).unwrap()
}

/// The trips between the nodes of the grid are those of Dijkstra's algorithm on the streets.
fn assert_trips(graph: &SpatialGraph, streets: &[Street], case: usize) {
    let Geometry::Globe(places) = graph.geometry() else { panic!("case {case} is flat") };
    let is_at = |node, lon: f64, lat: f64| {
        (lon * 1e3 - place(node)[0]).hypot(lat * 1e3 - place(node)[1]) < 1e-6
    };
    let find =
        |node| Some((node, places.iter().position(|it| is_at(node, it.lon, it.lat))? as u32));
    let nodes: Vec<_> = (0..SIDE * SIDE).filter_map(find).collect();
    assert_eq!(nodes.len(), SIDE * SIDE, "case {case}");
    let truth = DiGraph::<(), f64, usize>::from_edges(arcs(streets));
    let router = graph.router(&RouterBuilder::new()).unwrap();
    for &(source, from) in &nodes {
        assert!(graph.id(from.into()).is_none_or(|it| it == id(source).to_string()), "case {case}");
        let expected = dijkstra(&truth, source.into(), None, |edge| *edge.weight());
        for &(target, to) in &nodes {
            let found = router.router().distance(from.into(), to.into()).unwrap().unwrap_or(-1.0);
            let expected =
                expected.get(&petgraph::graph::NodeIndex::new(target)).copied().unwrap_or(-1.0);
            assert!((found - expected).abs() < 1e-4, "case {case}: {found} for {expected}");
        }
    }
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 12,
        max_shrink_iters: 32,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn every_format_gives_the_same_trips(streets in streets()) {
        let row = |node| format!("{},{},{}", id(node), degrees(place(node))[1], degrees(place(node))[0]);
        let nodes = text("id,lat,lon\n".to_owned() + &rows(0..SIDE * SIDE, row));
        let read = |points, edges| Reader::new().graph(&points, Option::as_ref(&edges)).unwrap();
        let mut graphs = vec![from_shapefile(&streets)];
        graphs.extend(edge_files(&streets).iter().map(|it| read(nodes.clone(), Some(text(it)))));
        graphs.extend(whole_files(&streets).iter().map(|it| read(text(it), None)));
        for format in [Format::GeoPackage, Format::GeoJson, Format::GraphMl, Format::Csv] {
            let mut file = Vec::new();
            graphs[1].write(&mut file, format).unwrap();
            let is_whole = format != Format::Csv;
            graphs.push(if is_whole { read(text(file), None) } else { read(nodes.clone(), Some(text(file))) });
        }
        graphs.iter().enumerate().for_each(|(case, graph)| assert_trips(graph, &streets, case));
    }
}
