//! Where lines meet, which way they go, and what they keep.

use geospanner::SpatialGraph;
use geospanner::io::{Features, Format, ReadErrorKind, Reader};
use serde_json::{Value, json};

use crate::common::{Read, ends, ids, lengths, network, text, written};

fn map(crs: &str, lines: &[(Value, Value)]) -> String {
    let feature = |(line, properties): &(Value, Value)| {
        let kind = if line[0][0].is_array() { "MultiLineString" } else { "LineString" };
        json!({"type": "Feature", "properties": properties, "geometry": {"type": kind, "coordinates": line}})
    };
    let features: Vec<_> = lines.iter().map(feature).collect();
    json!({"type": "FeatureCollection", "crs": crs, "features": features}).to_string()
}

fn read_with(reader: Reader, lines: &[(Value, Value)]) -> Read {
    reader.graph(&text(map("EPSG:25832", lines)), None)
}

fn read(lines: &[(Value, Value)]) -> SpatialGraph {
    read_with(Reader::new(), lines).unwrap()
}

fn plain(line: Value) -> (Value, Value) {
    (line, json!({}))
}

#[test]
fn a_street_is_one_edge_with_its_line_and_attributes() {
    let graph = read(&[(json!([[0, 0], [0, 30], [40, 30]]), json!({"name": "007", "lanes": 2}))]);
    assert_eq!((graph.node_count(), lengths(&graph)), (2, vec![70.0]));
    assert_eq!(graph.edge_line(0.into()).unwrap(), [0.0, 0.0, 0.0, 30.0, 40.0, 30.0]);
    assert!(graph.edge_attributes(0.into()).eq([("lanes", "2", false), ("name", "007", true)]));
}

#[test]
fn an_end_joins_a_line_within_rounding_and_no_further() {
    for (gap, nodes, edges) in [(0.0, 4, 3), (0.007, 4, 3), (-0.007, 4, 3), (0.3, 4, 2)] {
        let graph = read(&[plain(json!([[0, 0], [90, 0]])), plain(json!([[30, gap], [30, 40]]))]);
        assert_eq!((graph.node_count(), graph.edge_count()), (nodes, edges), "{gap}");
    }
    let corner = read(&[plain(json!([[0, 0], [90, 0]])), plain(json!([[90.001, 0], [90, 40]]))]);
    assert_eq!(ends(&corner), [[0, 1], [1, 2]]);
    // The side street was snapped a third of the way along, and then rounded to six decimals.
    let lines = [json!([[5, 60], [5.002, 60.001]]), json!([[5.000667, 60.000333], [5, 60.002]])];
    let graph = Reader::new().graph(&text(map("EPSG:4326", &lines.map(plain))), None).unwrap();
    assert_eq!(ends(&graph), [[0, 1], [1, 2], [1, 3]]);
}

#[test]
fn every_tooth_of_a_long_comb_is_joined() {
    let tooth = |at: i32| plain(json!([[3 * at, 4 * at], [3 * at + 8, 4 * at - 6]]));
    let lines: Vec<_> = (1..500).map(tooth).chain([plain(json!([[0, 0], [1500, 2000]]))]).collect();
    assert_eq!(lengths(&read(&lines)), [vec![10.0; 499], vec![5.0; 500]].concat());
}

#[test]
fn lines_meet_at_one_height_and_bridges_at_their_ends() {
    let street = plain(json!([[0, 0, 2], [10, 0, 2], [20, 0, 2]]));
    let across = |z: f64| json!([[10, -9, z], [10, 0, z], [10, 9, z]]);
    for (z, tags, edges) in [
        (2.0, json!({"bridge": "no", "layer": 0}), 4),
        (8.0, json!({}), 2),
        (2.0, json!({"bridge": "viaduct"}), 2),
        (2.0, json!({"tunnel": "T", "layer": 0}), 2),
        (2.0, json!({"level": "-1"}), 2),
        (2.0, json!({"other_tags": "\"lanes\"=>\"2\",\"layer\"=>\"1\""}), 2),
    ] {
        assert_eq!(
            read(&[street.clone(), (across(z), tags.clone())]).edge_count(),
            edges,
            "{tags}"
        );
    }
    let bridge = |line| (line, json!({"layer": 1}));
    let halves = [bridge(json!([[10, -9], [10, 0]])), bridge(json!([[10, 0], [10, 9]]))];
    assert_eq!(read(&[street.clone(), halves[0].clone()]).edge_count(), 3);
    assert_eq!(read(&[&[street], &halves[..]].concat()).node_count(), 5);
}

#[test]
fn a_bridge_that_is_listed_both_ways_still_ends_at_the_street() {
    let bridge = |line| (line, json!({"bridge": "yes"}));
    let street = plain(json!([[0, 0], [10, 0], [20, 0]]));
    let graph =
        read(&[street, bridge(json!([[10, 0], [10, 9]])), bridge(json!([[10, 9], [10, 0]]))]);
    assert_eq!(ends(&graph), [[0, 1], [1, 2], [1, 3], [3, 1]]);
}

#[test]
fn ids_of_ends_hold_where_a_road_passes_under_a_node() {
    let lines =
        [json!([[0, 0], [90, 0]]), json!([[30, -9], [30, 0.005]]), json!([[30, 0.005], [30, 9]])];
    let named = |[from, to]: [&str; 2]| -> Vec<_> {
        let pairs = lines.iter().cloned().zip([[1, 2], [3, 4], [4, 5]]);
        pairs.map(|(line, [a, b])| (line, json!({from: a, to: b, "key": 0}))).collect()
    };
    let [plain, osmnx] = [["source", "target"], ["u", "v"]].map(named);
    assert_eq!(ids(&read(&plain)), ["1", "2", "3", "4", "5"]);
    assert_eq!(ends(&read(&osmnx[..2])), [[0, 1], [2, 3]]);
    // A dead end on a street is a junction that the ids have missed.
    assert_eq!(ends(&read(&plain[..2])), [[0, 1], [1, 2], [3, 1]]);
}

#[test]
fn a_one_way_loop_of_osmnx_runs_as_it_is_drawn() {
    let edges =
        "u,v,key,oneway,from,to,geometry\n0,0,0,True,0,0,\"LINESTRING (0 0, 4 0, 4 3, 0 0)\"\n";
    let graph = network("x,y\n0,0\n", edges).unwrap();
    assert_eq!(graph.edge_line(0.into()).unwrap(), [0.0, 0.0, 4.0, 0.0, 4.0, 3.0, 0.0, 0.0]);
}

#[test]
fn lengths_in_metres_show_that_a_table_is_in_degrees() {
    // At 60° north, a thousandth of a degree is 55.6 m to the east and 111.2 m to the north.
    let points = text("x,y\n10,60\n10.001,60\n10.001,60.001\n");
    let distance = |reader: Reader, [east, north]: [f64; 2]| {
        let edges = text(format!("source,target,length,time\n0,1,{east},5\n1,2,{north},9\n"));
        reader.graph(&points, Some(&edges)).unwrap().distance(1.into(), 2.into()).unwrap().round()
    };
    assert_eq!(distance(Reader::new(), [55.6, 111.2]), 111.0);
    assert_eq!(distance(Reader::new().weight("time"), [55.6, 111.2]), 111.0);
    assert_eq!(distance(Reader::new().flat(true), [55.6, 111.2]), 0.0);
    for lengths in [[0.001, 0.001], [100.0, 100.0], [1000.0, 1000.0]] {
        assert_eq!(distance(Reader::new(), lengths), 0.0, "{lengths:?}");
    }
}

#[test]
fn edges_beside_a_file_of_lines_never_name_other_points() {
    let lines =
        text(map("EPSG:25832", &[json!([[0, 0], [90, 0]]), json!([[30, 0], [30, 40]])].map(plain)));
    let beside = |edges: &str| Reader::new().graph(&lines, Some(&text(edges)));
    let streets = |graph: &SpatialGraph| -> Vec<_> {
        (0..graph.edge_count() as u32).map(|edge| graph.edge_line(edge.into())).collect()
    };
    // `build` numbers the vertices, and always has.
    assert_eq!(
        streets(&beside("source,target,length\n1,2,60.0\n").unwrap()),
        [Some(vec![90.0, 0.0, 30.0, 0.0])]
    );
    let built = Reader::new().points(&lines).unwrap().with_edges([(1, 2, None)]).unwrap();
    let network = Reader::new().graph(&lines, None).unwrap();
    assert_eq!(streets(&beside(&written(&network, Format::Csv)).unwrap()), streets(&network));
    for format in [Format::GeoJson, Format::GraphMl] {
        assert_eq!(streets(&beside(&written(&built, format)).unwrap()), streets(&built));
        assert!(
            beside(&written(&network, format))
                .unwrap_err()
                .message
                .contains("read this file alone")
        );
    }
}

#[test]
fn the_source_decides_the_direction_unless_it_is_overruled() {
    for (tags, expected) in [
        (json!({"oneway": true}), &[[0, 1]][..]),
        (json!({"junction": "roundabout"}), &[[0, 1]]),
        (json!({"other_tags": "\"oneway\"=>\"-1\""}), &[[1, 0]]),
        (json!({"cost": -1, "reverse_co": 9}), &[[1, 0]]),
        (json!({"cost": 9, "reverse_cost": 12}), &[[0, 1], [1, 0]]),
        (json!({"oneway": "T", "fclass": "primary"}), &[[1, 0]]),
    ] {
        let lines = [(json!([[0, 0], [9, 0]]), tags.clone())];
        let graph = read(&lines);
        assert!(graph.is_directed() && ends(&graph) == expected, "{tags}");
        let both = read_with(Reader::new().undirected(true), &lines).unwrap();
        assert!(!both.is_directed() && lengths(&both) == [9.0], "{tags}");
    }
    let letters = [(json!([[0, 0], [9, 0]]), json!({"oneway": "T"}))];
    assert_eq!(read_with(Reader::new(), &letters).unwrap_err().hint(), Some("one_way"));
    assert_eq!(ends(&read_with(Reader::new().one_way(false), &letters).unwrap()), [[0, 1]]);
    let arcs = text("source,target,directed\n0,1,true\n1,0,true\n");
    assert_eq!(
        ends(&Reader::new().undirected(true).graph(&text("x,y\n0,0\n1,0\n"), Some(&arcs)).unwrap()),
        [[0, 1]]
    );
    let osmnx = "u,v,key,oneway,from,to\n0,1,0,True,1,0\n";
    assert_eq!(ends(&network("x,y\n0,0\n1,0\n", osmnx).unwrap()), [[1, 0]]);
}

#[test]
fn two_streets_of_one_length_and_a_loop_keep_both_ways() {
    let lines = [[[0, 0], [5, 0], [5, 5]], [[5, 5], [0, 5], [0, 0]]].map(|it| json!(it));
    let ring = json!([[5, 5], [9, 5], [9, 9], [5, 5]]);
    let lines: Vec<_> =
        lines.into_iter().chain([ring]).map(|it| (it, json!({"oneway": "no"}))).collect();
    assert_eq!(read_with(Reader::new().directed(true), &lines).unwrap().edge_count(), 6);
}

#[test]
fn lines_pick_between_ids_and_numbers_and_pairs_follow() {
    let points = text("id,x,y\n1,0,0\n2,30,0\n3,30,40\n");
    let error = Reader::new().graph(&points, Some(&text("source,target\n1,2\n"))).unwrap_err();
    assert_eq!((error.kind, error.hint()), (ReadErrorKind::Ambiguous, Some("ends")));
    for (line, expected) in [([[0, 0], [30, 0]], [0, 1]), ([[30, 0], [30, 40]], [1, 2])] {
        let edges = map("EPSG:25832", &[(json!(line), json!({"source": 1, "target": 2}))]);
        let graph = Reader::new().graph(&points, Some(&text(edges))).unwrap();
        assert_eq!(ends(&graph), [expected]);
        assert_eq!(
            Reader::new().pairs(&text("1,2\n"), &graph).unwrap().0,
            [expected.map(|it| (it as u32).into())]
        );
        assert_eq!(Reader::new().nodes(&text("1\n"), &graph).unwrap().0[0].index(), expected[0]);
    }
    let numbered = read(&[(json!([[0, 0], [9, 0]]), json!({"source": 70, "target": 50}))]);
    assert_eq!(ids(&numbered), ["70", "50"]);
}

#[test]
fn parts_in_any_order_make_one_line_from_the_source() {
    let parts = json!([[[40, 0], [40, 30], [20, 30]], [[0, 30], [0, 0]], [[0, 30], [20, 30]]]);
    let edges = map("EPSG:25832", &[(parts, json!({"source": 0, "target": 1}))]);
    let graph = network("x,y\n0,0\n40,0\n", &edges).unwrap();
    assert_eq!(lengths(&graph), [100.0]);
    assert_eq!(graph.edge_line(0.into()).unwrap()[..4], [0.0, 0.0, 0.0, 30.0]);
}

#[test]
fn heights_count_for_lines_as_for_nodes() {
    let mut nodes = Features::new("nodes");
    nodes.push_point(&[0.0, 0.0, 0.0]);
    nodes.push_point(&[6.0, 0.0, 8.0]);
    for middle in [&[3.0, 0.0, 4.0][..], &[3.0, 0.0]] {
        let mut edges = Features::new("edges").with_nodes(nodes.clone());
        edges.push_line([&[0.0, 0.0, 0.0][..], middle, &[6.0, 0.0, 8.0]]);
        edges.set_ends(&[[0, 1]]);
        assert_eq!(lengths(&Reader::new().graph(&edges.into(), None).unwrap()), [10.0]);
    }
}

#[test]
fn a_length_in_degrees_is_measured_again_and_a_time_never() {
    let street = |tags| text(map("EPSG:4326", &[(json!([[0, 0], [0, 0.5]]), tags)]));
    let file = street(json!({"length": 0.5, "travel_time": 0.5}));
    let metres = lengths(&Reader::new().graph(&file, None).unwrap())[0];
    assert!((metres - geospanner::EARTH_RADIUS * 0.5_f64.to_radians()).abs() < 1e-6);
    assert_eq!(lengths(&Reader::new().weight("time").graph(&file, None).unwrap()), [0.5]);
    let error = Reader::new().weight("time").graph(&street(json!({})), None).unwrap_err();
    assert_eq!(error.hint(), Some("weight"));
}

#[test]
fn damaged_well_known_binary_never_panics() {
    let point = [&[1, 1, 0, 0, 0][..], &[0; 16]].concat();
    let line = [&[1, 2, 0, 0, 0, 2, 0, 0, 0][..], &[0; 32]].concat();
    let polygon = [&[1, 3, 0, 0, 0, 1, 0, 0, 0], &line[5..]].concat();
    for (kind, member) in [(4, &point), (5, &line), (6, &polygon), (7, &point)] {
        let whole = [&[1, kind, 0, 0, 0, 1, 0, 0, 0], &member[..]].concat();
        assert!(Features::new("").push_wkb(Some(&whole)).is_ok());
        for at in 0..whole.len() {
            assert!(Features::new("").push_wkb(Some(&whole[..at])).is_err());
            for byte in 0..=u8::MAX {
                let damaged = [&whole[..at], &[byte], &whole[at + 1..]].concat();
                drop(Features::new("").push_wkb(Some(&damaged)));
            }
        }
    }
    // A compound curve, whose code ends in the bits of a point's.
    let curve = [&[1, 9], &point[2..]].concat();
    assert!(Features::new("").push_wkb(Some(&curve)).unwrap_err().message.contains("CURVE"));
}
