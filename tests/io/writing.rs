//! The writers. `.ci/formats` gives their files to the programs that they are for.

use std::io::ErrorKind;

use geospanner::io::{Format, Geometry, Reader};
use geospanner::separator::Separator;
use geospanner::{Error, LatLon, Shape, SpatialGraph};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use serde_json::{Value, json};

use crate::common::{
    assert_same_points, edges, edges_on_line, guesses, ids, names, points, written,
};

fn graph(points: impl Into<Geometry>, edges: &[(usize, usize, f64)]) -> SpatialGraph {
    let edges = edges.iter().map(|&(from, to, length)| (from, to, Some(length)));
    SpatialGraph::new(points).unwrap().with_edges(edges).unwrap()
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
        let path: Vec<_> = (0..).zip(lengths).map(|(i, length)| (i, i + 1, length)).collect();
        let mut graph = graph(&Shape::Uniform.generate::<2>(5, 1)[..], &path);
        if let Some(ids) = ids {
            graph = graph.with_ids(ids)?;
        }
        if let Some(names) = names {
            graph = graph.with_names(names)?;
        }
        for format in [Format::Csv, Format::GeoJson] {
            let read = edges_on_line(Reader::new(), &written(&graph, format), 5)?;
            prop_assert_eq!((&edges(&read), guesses(&read)), (&path, vec![]));
        }
    }
}

#[test]
fn labelled_edges_read_back_after_a_spreadsheet() {
    let file = "source;target;length;source_id;target_id\n0;1;2,5;7;8\n";
    assert_eq!(edges(&edges_on_line(Reader::new(), file, 2).unwrap()), [(0, 1, 2.5)]);
}

#[test]
fn geojson_keeps_labels_and_cuts_at_the_date_line() {
    let places = [(45.0, 135.0), (45.0, 225.0), (0.0, -180.0), (90.0, -100.0)];
    let places = places.map(|(lat, lon)| LatLon::new(lat, lon));
    let labels = ["007", "1e5", "\"", ""];
    let star = graph(&places[..], &[(0, 1, 1.0), (0, 2, 1.0), (0, 3, 1.0)]);
    let file = written(&star.with_ids(labels).unwrap(), Format::GeoJson);
    assert_eq!(ids(&points(&file).unwrap()), labels);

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
        let pair = graph(&[[0.0, 0.0], [scale, -scale]][..], &[(0, 1, scale * 2_f64.sqrt())]);
        let arcs = written(&pair, Format::Dimacs);
        assert!(arcs.ends_with("\np sp 2 2\na 1 2 141421357\na 2 1 141421357\n"), "{arcs}");
        assert!(arcs.contains(&format!(" 1e{exponent} ")));
        let nodes = written(&pair, Format::DimacsCoordinates);
        assert!(nodes.ends_with("\np aux sp co 2\nv 1 0 0\nv 2 100000000 -100000000\n"), "{nodes}");
    }
}

#[test]
fn metis_gets_a_simple_graph() {
    let tangle = graph(&[[0.0]; 3][..], &[(0, 0, 1.0), (0, 2, 1.0), (2, 0, 2.0)]);
    assert_eq!(written(&tangle, Format::Metis), "3 1\n3\n\n1\n");
}

#[test]
fn points_labels_and_edges_that_do_not_fit_make_no_graph() {
    let nowhere = SpatialGraph::new(&[[f64::NAN; 2]; 2][..]);
    assert!(matches!(nowhere, Err(Error::InvalidCoordinate { point: 0, .. })));
    let pair = graph(&[[0.0; 2]; 2][..], &[(0, 1, 1.0)]);
    for labelled in [pair.with_names(["one"]), pair.with_ids(["1"]), pair.with_edge_ids(["a", "b"])]
    {
        assert!(matches!(labelled, Err(Error::LengthMismatch { .. })));
    }
    assert_eq!(pair.with_edges([(0, 2, None)]).err(), Some(Error::UnknownIndex { index: 2 }));
}

#[test]
fn points_that_a_format_cannot_hold_are_refused_before_any_byte() {
    let pair = graph(&[[0.0; 4]; 2][..], &[(0, 1, 1.0)]);
    for format in [Format::GeoJson, Format::DimacsCoordinates] {
        let mut bytes = Vec::new();
        let error = pair.write(&mut bytes, format).unwrap_err();
        assert_eq!((error.kind(), bytes.len()), (ErrorKind::InvalidInput, 0));
    }
}

#[test]
fn text_stays_text() {
    let edges = [(0, 1, 1.0), (2, 3, 1.0), (3, 4, 1.0)];
    let plain = graph(&Shape::Uniform.generate::<2>(5, 1)[..], &edges);
    let named = plain.with_names(["=1+1", "+4930123", "'=x", "-5", "a&lt;b"]).unwrap();
    let csv = written(&named, Format::Csv);
    assert!(csv.contains("\"'=1+1\",\"'+4930123\"\n2,3,1.0,\"''=x\",\"-5\"\n"), "{csv}");
    let rows = csv.replace("source,target,length,source_name", "x,y,length,name");
    assert_eq!(names(&points(rows).unwrap()), ["=1+1", "'=x", "-5"]);
    assert!(written(&named, Format::Dot).contains("label=\"a&amp;lt;b\""));
}

#[test]
fn comments_are_short_ascii_and_keep_the_text() {
    let name = "Zürich \"😀\" ".repeat(30);
    let file = written(&graph(&[[0.0, 0.0]][..], &[]).with_names([&name]).unwrap(), Format::Dimacs);
    assert!(file.is_ascii() && file.lines().all(|line| line.len() < 99));
    let pieces = file.lines().filter_map(|line| line.strip_prefix("c node 1 name "));
    assert_eq!(
        pieces.map(|it| serde_json::from_str::<String>(it).unwrap()).collect::<String>(),
        name
    );
}

#[test]
fn points_read_back_on_their_surface_and_in_their_system() {
    let projected = graph(&[[32_565_000.0, 5_934_000.0]][..], &[]);
    let overruled = graph(&[[10.0, 50.0]][..], &[]).with_crs("EPSG:4326");
    let sets = [
        projected.with_crs("urn:ogc:def:crs:EPSG::4647").with_ids(["007"]).unwrap(),
        graph(&[[1.0, 2.0, 3.0]][..], &[]),
        graph(&[LatLon::new(1.0, 2.0)][..], &[]),
    ];
    let formats =
        [Format::GeoJson].into_iter().chain(cfg!(feature = "xml").then_some(Format::GraphMl));
    for format in formats {
        for set in &sets {
            let file = written(set, format);
            assert!(!file.contains("attr.name=\"id\""));
            assert_same_points(&points(&file).unwrap(), set, &file);
        }
        let file = written(&overruled, format);
        let read = crate::common::points_with(geospanner::io::Reader::new().flat(true), &file);
        assert_same_points(&read.unwrap(), &overruled, &file);
    }
}

#[test]
fn sides_skip_the_holes_of_a_stable_graph() {
    let line = geospanner::spanner(&[[0.0, 0.0], [1.0, 0.0], [2.0, 0.0], [3.0, 0.0]], 2.0).unwrap();
    let mut holed = geospanner::petgraph::stable_graph::StableUnGraph::from(line);
    holed.remove_node(0.into());
    let copy = SpatialGraph::from_petgraph(&holed).unwrap();
    let mut csv = Vec::new();
    copy.write_sides(&mut csv, &copy.separate(&Default::default()).unwrap()).unwrap();
    assert!(String::from_utf8(csv).unwrap().contains("\n1,separator\n"));

    let with_holes = Separator::from_sets(vec![1.into()], vec![3.into()], vec![2.into()]);
    let error = copy.write_sides(Vec::new(), &with_holes).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::InvalidInput);
}
