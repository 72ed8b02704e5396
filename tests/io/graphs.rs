//! Files that hold a whole graph: DIMACS, GraphML, and lines in GeoJSON.

use geospanner::LatLon;
use geospanner::io::{Geometry, Reader};

use crate::common::{ends, lengths, network, network_with, points, points_with};

const CO: &str = "c nodes\np aux sp co 2\nc\nv 2 -73530767 41085396\nv 1 1500000 42000000\n";

#[test]
fn dimacs_nodes_go_by_their_numbers_and_arcs_are_directed() {
    let places = vec![LatLon::new(42.0, 1.5), LatLon::new(41.085396, -73.530767)];
    assert_eq!(
        points_with(Reader::new().geo(true), CO).unwrap().geometry(),
        &Geometry::Globe(places)
    );
    assert!(points(CO).unwrap().warnings()[0].hint() == Some("geo"));
    let arcs = "p sp 2 1\r\na\t2 1 353\r\n";
    let graph = network(CO, arcs).unwrap();
    assert_eq!(
        (ends(&graph), lengths(&graph), graph.is_directed()),
        (vec![[1, 0]], vec![353.0], true)
    );
    assert_eq!(ends(&network("id,x,y\n2,0,0\n1,1,1\n", arcs).unwrap()), [[0, 1]]);
}

#[test]
fn dimacs_that_breaks_its_header_is_refused() {
    for (nodes, arcs, words) in [
        ("p aux sp co 1000000000000\nv 1 0 0\n", "", "expected 1000000000000 lines"),
        ("p aux sp co 2\nv 1 0 0\nv 1 1 1\n", "", "line 3, column 2: expected a new node"),
        ("p sp 2 0\n", "", "a .co file"),
        (CO, "p sp 2 2\na 1 2 5\n", "expected 2 lines"),
        (CO, "p sp 3 0\n", "3 nodes"),
        (CO, "p sp 2 1\na 0 1 5\n", "line 2, column 2: expected a node from 1 to 2"),
        (CO, "p sp 2 1\na 2 1 5,5\n", "line 2, column 4"),
    ] {
        let error = network(nodes, arcs).expect_err(words).to_string();
        assert!(error.contains(words), "{error}");
    }
}

fn lines(all: &[&str]) -> String {
    let line = |it| {
        format!(
            r#"{{"type":"Feature","properties":{{}},"geometry":{{"type":"LineString","coordinates":{it}}}}}"#
        )
    };
    all.iter().map(line).collect::<Vec<_>>().join("\n")
}

#[test]
fn lines_meet_at_shared_vertices_only() {
    let file = lines(&["[[0,0],[1,0],[1,0],[2,0]]", "[[1,1],[1,0]]", "[[0.5,-1],[0.5,1]]"]);
    assert_eq!(points(&file).unwrap().geometry().len(), 6);
    assert_eq!(ends(&network(&file, &file).unwrap()), [[0, 1], [1, 2], [3, 1], [4, 5]]);
    let named = file.replace("{}", r#"{"source":1,"target":2}"#);
    assert_eq!(ends(&network(&named, &named).unwrap()).len(), 4);
    let cut = lines(&["[[179,5],[180,5]]", "[[-180,5],[-179,5]]"]);
    assert_eq!(ends(&network(&cut, &cut).unwrap()), [[0, 1], [1, 2]]);

    let bent = network_with(
        Reader::new().directed(true),
        "x,y\n3,4\n0,0\n",
        &lines(&["[[0,0],[3,0],[3,4]]"]),
    )
    .unwrap();
    assert_eq!((ends(&bent), lengths(&bent), bent.is_directed()), (vec![[1, 0]], vec![7.0], true));
    assert!(network("x,y\n0,0\n", &file).unwrap_err().message.contains("a line ends at 2, 0"));
}

#[cfg(feature = "xml")]
mod xml {
    use super::*;
    use crate::common::names;

    fn graphml(keys: &str, default: &str, body: &str) -> String {
        format!(
            "<?xml version='1.0'?>\n<!-- <a> -->\n<graphml>{keys}\n<graph edgedefault='{default}'>\n{body}</graph></graphml>"
        )
    }

    const KEYS: &str = "<key id='d0' for='node' attr.name='y'><default>52.5</default></key><key id='d1' for='node' attr.name='x'/>\
        <key id='d2' for='edge' attr.name='length'/><key id='d3' for='graph' attr.name='crs'/><key id='d4' for='node' attr.name='name'/>";

    #[test]
    fn osmnx_graphs_are_directed_and_on_the_globe() {
        let body = "<edge source='47' target='41'><data key='d2'>6.5</data></edge>\
            <node id='41'><data key='d1'>13.4</data><data key='d4'> A &amp; <![CDATA[<B>]]>&#33;</data></node>\
            <node id='47'><data key='d0'>52.6</data><data key='d1'>13.5</data></node>\
            <edge source='41' target='47' directed='false'/><data key='d3'>epsg:4326</data>";
        let file = graphml(KEYS, "directed", body);
        let set = points(&file).unwrap();
        assert_eq!(
            set.geometry(),
            &Geometry::Globe(vec![LatLon::new(52.5, 13.4), LatLon::new(52.6, 13.5)])
        );
        assert_eq!((set.id(1.into()), set.name(0.into())), (Some("47"), Some(" A & <B>!")));
        let graph = network(&file, &file).unwrap();
        assert_eq!((ends(&graph), graph.is_directed()), (vec![[1, 0], [0, 1], [1, 0]], true));
        // The edge without a length has the great circle between its ends, by the haversine.
        let [given, forth, back] = lengths(&graph)[..] else { panic!("{graph:?}") };
        assert!(given == 6.5 && forth == back && (forth - 13_013.849).abs() < 1e-3, "{forth}");
        let projected = points(file.replace("4326", "32633")).unwrap();
        assert_eq!(projected.geometry().flat(), Some(&[[13.4, 52.5], [13.5, 52.6]][..]));
    }

    #[test]
    fn nodes_match_the_points_of_another_file() {
        let table = "id,x,y\nb,0,0\na,1,1\n";
        for (body, expected) in [
            ("<node id='a'/><node id='b'/><edge source='a' target='b'/>", [1, 0]),
            ("<node id='1'/><node id='0'/><edge source='1' target='0'/>", [1, 0]),
            ("<node id='n0'/><node id='n1'/><edge source='n0' target='n1'/>", [0, 1]),
            (
                "<node id='n0'><data key='d4'>a</data></node><node id='n1'><data key='d4'>b</data></node><edge source='n0' target='n1'/>",
                [1, 0],
            ),
        ] {
            let graph = network(table, &graphml(KEYS, "undirected", body)).unwrap();
            assert_eq!(
                (ends(&graph), graph.is_directed(), graph.warnings()),
                (vec![expected], false, &[][..]),
                "{body}"
            );
        }
        // The first version of the written files calls the attribute `id`.
        let old = "<node id='0'><data key='id'>7</data><data key='x'>0.5</data></node>";
        let old = graphml(
            "<key id='id' for='node' attr.name='id'/><key id='x' for='node' attr.name='x'/>",
            "undirected",
            old,
        );
        assert_eq!(points(&old).unwrap().id(0.into()), Some("7"));
    }

    #[test]
    fn damaged_deep_and_expanding_xml_is_refused() {
        let file = |body: &str| graphml(KEYS, "directed", body);
        let entities =
            "<!DOCTYPE graphml [<!ENTITY a 'xxxxxxxx'><!ENTITY b '&a;&a;&a;&a;'>]><graphml>";
        for (file, words) in [
            (file(&"<a>".repeat(100_000)), "nested more than 128"),
            (
                file("<node id='0'><data key='d4'>&b;</data></node>")
                    .replace("<graphml>", entities),
                "no other is expanded",
            ),
            (file("<node id='0'/>").replace("</graph></graphml>", ""), "ends too soon"),
            (
                file("<node id='0'/>\n<edge source='0' target='5'/>"),
                "line 6: expected the id of a node",
            ),
            (file("<node id='0'/><node id='0'/>"), "a new id"),
            (file("<hyperedge/>"), "hyperedges"),
        ] {
            let error = network("0 0\n", &file).expect_err(words).to_string();
            assert!(error.contains(words), "{error}");
        }
    }

    #[test]
    fn gpx_gives_every_kind_of_point() {
        let file = "<gpx xmlns='http://www.topografix.com/GPX/1/1'><metadata><name>Trip</name></metadata>\
            <wpt lat='1' lon='2'><name>Start</name></wpt><rte><rtept lon='4' lat='3'/><name>No</name></rte>\
            <trk><trkseg><trkpt lat='5' lon='6'><ele>9</ele></trkpt></trkseg></trk></gpx>";
        let set = points(file).unwrap();
        assert_eq!(
            set.geometry(),
            &Geometry::Globe([1.0, 3.0, 5.0].map(|it| LatLon::new(it, it + 1.0)).into())
        );
        assert_eq!(names(&set), ["Start", "", ""]);
    }
}
