//! The writers. `.ci/formats` gives their files to the programs that they are for.

use std::io::ErrorKind;

use geospanner::io::{Format, PointSet, Reader, Text, write_graph};
use geospanner::petgraph::graph::UnGraph;
use geospanner::{LatLon, Shape};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use serde_json::{Value, json};

fn written(format: Format, points: &PointSet, edges: &[(u32, u32, f64)]) -> String {
    let mut graph = UnGraph::<(), f64>::from_edges(edges);
    while graph.node_count() < points.geometry.len() {
        graph.add_node(());
    }
    let mut bytes = Vec::new();
    write_graph(&mut bytes, format, points, &graph).unwrap();
    String::from_utf8(bytes).unwrap()
}

/// Text that tempts a reader to see other separators, headers, numbers or formats.
fn label() -> impl Strategy<Value = String> {
    let pieces = [
        ";",
        "\t",
        "|",
        ",",
        " ",
        "\"",
        "\n",
        "\r",
        "\0",
        "\x1a",
        "\u{feff}",
        "#",
        "1",
        "2,5",
        "x",
        "lat",
        "source",
        "}",
        ">",
        "\\",
        "é",
        "\nEDGE_WEIGHT_TYPE:",
        ";1;2;3;",
    ];
    prop::collection::vec(prop::sample::select(pieces.to_vec()), 0..5).prop_map(|all| all.concat())
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 1000, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default()
    })]

    #[test]
    fn edges_read_back_whatever_the_labels(
        ids in prop::option::of(prop::collection::vec(label(), 5)),
        names in prop::option::of(prop::collection::vec(label(), 5)),
        lengths in prop::collection::vec(prop_oneof![Just(1.234), Just(0.0), Just(1e-200), 0.0..1e20], 0..5),
    ) {
        let mut points = PointSet::from(&Shape::Uniform.generate::<2>(5, 1)[..]);
        (points.ids, points.names) = (ids.map(FromIterator::from_iter), names.map(FromIterator::from_iter));
        let edges: Vec<_> = (0..).zip(lengths).map(|(i, length)| (i, i + 1, length)).collect();
        for format in [Format::Csv, Format::GeoJson] {
            let file = written(format, &points, &edges);
            let list = Reader::new().edges(&Text::read("file", file.as_bytes())?, 5)?;
            let read = list.edges.iter().map(|edge| (edge.source, edge.target, edge.length.unwrap()));
            prop_assert_eq!((&read.collect::<Vec<_>>(), list.warnings), (&edges, vec![]));
        }
    }
}

#[test]
fn labelled_edges_read_back_after_a_spreadsheet() {
    let file = "source;target;length;source_id;target_id\n0;1;2,5;7;8\n";
    let list = Reader::new().edges(&Text::read("file", file.as_bytes()).unwrap(), 2).unwrap();
    assert_eq!((list.edges[0].target, list.edges[0].length), (1, Some(2.5)));
}

#[test]
fn geojson_keeps_labels_and_cuts_at_the_date_line() {
    let places = [(45.0, 135.0), (45.0, 225.0), (0.0, -180.0), (90.0, -100.0)];
    let mut points = PointSet::from(&places.map(|(lat, lon)| LatLon::new(lat, lon))[..]);
    points.ids = Some(["007", "1e5", "\"", ""].into_iter().collect());
    let file = written(Format::GeoJson, &points, &[(0, 1, 1.0), (0, 2, 1.0), (0, 3, 1.0)]);
    let read = Reader::new().points(&Text::read("file", file.as_bytes()).unwrap()).unwrap();
    assert_eq!(read.ids, points.ids);

    let document: Value = serde_json::from_str(&file).unwrap();
    let line = |edge: usize| &document["features"][4 + edge]["geometry"]["coordinates"];
    // The middle of the arc is in the direction (-1, 0, √2).
    let lat = line(0)[0][1][1].as_f64().unwrap();
    assert!((lat - 2_f64.sqrt().atan().to_degrees()).abs() < 1e-12);
    assert_eq!(line(0), &json!([[[135.0, 45.0], [180.0, lat]], [[-180.0, lat], [-135.0, 45.0]]]));
    assert_eq!(line(1), &json!([[135.0, 45.0], [180.0, 0.0]]));
    assert_eq!(line(2), &json!([[135.0, 45.0], [135.0, 90.0]]));
}

#[test]
fn dimacs_scales_lengths_and_coordinates_alike() {
    for (scale, exponent) in [(1.0, 8), (1e100, -92), (1e-100, 108)] {
        let points = PointSet::from(&[[0.0, 0.0], [scale, -scale]][..]);
        let edges = [(1, 0, scale * 2_f64.sqrt())];
        let arcs = written(Format::Dimacs, &points, &edges);
        assert!(arcs.ends_with("\np sp 2 2\na 1 2 141421357\na 2 1 141421357\n"), "{arcs}");
        assert!(arcs.contains(&format!(" 1e{exponent} ")));
        let nodes = written(Format::DimacsCoordinates, &points, &edges);
        assert!(nodes.ends_with("\np aux sp co 2\nv 1 0 0\nv 2 100000000 -100000000\n"), "{nodes}");
    }
}

#[test]
fn metis_gets_a_simple_graph() {
    let points = PointSet::from(&[[0.0]; 3][..]);
    let file = written(Format::Metis, &points, &[(0, 0, 1.0), (0, 2, 1.0), (2, 0, 2.0)]);
    assert_eq!(file, "3 1\n3\n\n1\n");
}

#[test]
fn points_that_do_not_fit_are_refused_before_any_byte() {
    let graph = UnGraph::<(), f64>::from_edges([(0, 1, 1.0)]);
    let mut unnamed = PointSet::from(&[[0.0; 2]; 2][..]);
    unnamed.names = Some(["one"].into_iter().collect());
    for points in [[[0.0; 2]; 3][..].into(), [[f64::NAN; 2]; 2][..].into(), unnamed] {
        for &format in Format::ALL {
            let mut bytes = Vec::new();
            let error = write_graph(&mut bytes, format, &points, &graph).unwrap_err();
            assert_eq!((error.kind(), bytes.len()), (ErrorKind::InvalidInput, 0));
        }
    }
}

#[test]
fn text_stays_text() {
    let names = ["=1+1", "+4930123", "'=x", "-5", "a&lt;b"];
    let mut points = PointSet::from(&Shape::Uniform.generate::<2>(5, 1)[..]);
    points.names = Some(names.into_iter().collect());
    let edges = [(0, 1, 1.0), (2, 3, 1.0), (3, 4, 1.0)];
    let csv = written(Format::Csv, &points, &edges);
    assert!(csv.contains("\"'=1+1\",\"'+4930123\"\n2,3,1.0,\"''=x\",\"-5\"\n"), "{csv}");
    let rows = csv.replace("source,target,length,source_name", "x,y,length,name");
    let read = Reader::new().points(&Text::read("file", rows.as_bytes()).unwrap()).unwrap();
    assert_eq!(read.names.unwrap().iter().collect::<Vec<_>>(), ["=1+1", "'=x", "-5"]);
    assert!(written(Format::Dot, &points, &edges).contains("label=\"a&amp;lt;b\""));
}

#[test]
fn comments_are_short_ascii_and_keep_the_text() {
    let name = "Zürich \"😀\" ".repeat(30);
    let mut points = PointSet::from(&[[0.0, 0.0]][..]);
    points.names = Some([&name].into_iter().collect());
    let file = written(Format::Dimacs, &points, &[]);
    assert!(file.is_ascii() && file.lines().all(|line| line.len() < 99));
    let pieces = file.lines().filter_map(|line| line.strip_prefix("c node 1 name "));
    assert_eq!(
        pieces.map(|it| serde_json::from_str::<String>(it).unwrap()).collect::<String>(),
        name
    );
}

#[test]
fn points_read_back_on_their_surface_and_in_their_system() {
    let mut projected = PointSet::from(&[[32_565_000.0, 5_934_000.0]][..]);
    projected.crs = Some("urn:ogc:def:crs:EPSG::4647".to_owned());
    projected.ids = Some(["007"].into_iter().collect());
    let mut overruled = PointSet::from(&[[10.0, 50.0]][..]);
    overruled.crs = Some("EPSG:4326".to_owned());
    let formats =
        [Format::GeoJson].into_iter().chain(cfg!(feature = "xml").then_some(Format::GraphMl));
    let sets =
        [projected, overruled, [[1.0, 2.0, 3.0]][..].into(), [LatLon::new(1.0, 2.0)][..].into()];
    for format in formats {
        for points in &sets {
            let file = written(format, points, &[]);
            assert!(!file.contains("attr.name=\"id\""));
            assert_eq!(
                &Reader::new().points(&Text::read("file", file.as_bytes()).unwrap()).unwrap(),
                points
            );
        }
    }
}

#[test]
fn sides_skip_the_holes_of_a_stable_graph() {
    let line = geospanner::spanner(&[[0.0], [1.0], [2.0], [3.0]], 2.0).unwrap();
    let mut graph = geospanner::petgraph::stable_graph::StableUnGraph::from(line);
    graph.remove_node(0.into());
    let cut = geospanner::ring_separator(&graph).unwrap();
    let mut csv = Vec::new();
    geospanner::io::write_sides(&mut csv, &[[1.0], [2.0], [3.0]][..].into(), &cut).unwrap();
    assert!(String::from_utf8(csv).unwrap().contains("\n1,separator\n"));
}
