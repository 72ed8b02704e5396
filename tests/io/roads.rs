//! One rule for lengths, directions and ids, whichever format holds the same roads.

use geospanner::SpatialGraph;
use geospanner::io::Reader;
use serde_json::{Map, Value, json};

use crate::common::{edge_ids, ends, guesses, lengths, network, network_with};
use crate::systems::pair_in;

const PAIR: &str = "x,y\n0,0\n10,0\n";

type Attributes<'a> = &'a [(&'a str, &'a str)];

fn feature(attributes: Attributes, line: Value) -> String {
    let value = |text: &str| serde_json::from_str(text).unwrap_or(json!(text));
    let properties: Map<_, _> = attributes.iter().map(|&(k, v)| (k.to_owned(), value(v))).collect();
    let geometry = json!({"type": "LineString", "coordinates": line});
    let crs = json!({"type": "name", "properties": {"name": "EPSG:32632"}});
    json!({"type": "Feature", "properties": properties, "geometry": geometry, "crs": crs})
        .to_string()
}

/// A road from point 0 to point 1, in each format that leaves its direction to the reader.
fn files(attributes: Attributes) -> Vec<String> {
    let all = [&[("source", "0"), ("target", "1")], attributes].concat();
    let (names, values): (Vec<_>, Vec<_>) = all.iter().copied().unzip();
    let entries: Vec<_> = attributes.iter().map(|(k, v)| format!("'{k}': '{v}'")).collect();
    vec![
        format!("{}\n{}\n", names.join(","), values.join(",")),
        format!("0 1 {{{}}}\n", entries.join(", ")),
        feature(&all, json!([[0, 0], [10, 0]])),
        feature(attributes, json!([[0, 0], [10, 0]])),
    ]
}

fn graphml(attributes: Attributes, default: &str) -> Option<String> {
    let keys: String =
        attributes.iter().map(|(k, _)| format!("<key id='{k}' for='edge'/>")).collect();
    let data: String =
        attributes.iter().map(|(k, v)| format!("<data key='{k}'>{v}</data>")).collect();
    let body =
        format!("<node id='0'/><node id='1'/><edge id='e7' source='0' target='1'>{data}</edge>");
    let file = format!("<graphml>{keys}<graph edgedefault='{default}'>{body}</graph></graphml>");
    cfg!(feature = "xml").then_some(file)
}

/// The start and the length of each edge.
fn arcs(graph: &SpatialGraph) -> Vec<(usize, f64)> {
    graph.edges().map(|(from, _, length)| (from.index(), length)).collect()
}

#[test]
fn a_length_is_found_in_any_case_and_unit() {
    for (name, value) in [
        ("Length", "25"),
        ("LENGTH_M", "25"),
        ("lengthMeters", "25"),
        ("length (km)", "0.025"),
        ("dist_in_cm", "2500"),
        ("Weight", "25"),
        ("cost_s", "25"),
    ] {
        let attributes = [("length_limit", "3"), (name, value)];
        for file in files(&attributes).into_iter().chain(graphml(&attributes, "undirected")) {
            let graph = network(&pair_in("EPSG:32632"), &file).unwrap();
            assert_eq!((arcs(&graph), guesses(&graph)), (vec![(0, 25.0)], vec![]), "{file}");
        }
    }
    let miles = "source,target,length_mi\n0,1,2\n";
    assert_eq!(lengths(&network(&pair_in("CRS84"), miles).unwrap()), [3218.688]);
    assert_eq!(lengths(&network(PAIR, miles).unwrap()), [2.0]);
    let scaled = network_with(Reader::new().length_scale(3.0), &pair_in("CRS84"), miles).unwrap();
    assert_eq!(lengths(&scaled), [6.0]);
    for file in files(&[("cost", "1"), ("length", "0.0002"), ("length_m", "25")]) {
        let graph = network(PAIR, &file).unwrap();
        assert_eq!((arcs(&graph), graph.warnings()[0].hint()), (vec![(0, 25.0)], Some("weight")));
    }
}

#[test]
fn without_a_length_the_line_is_measured_and_never_scaled() {
    let bent = || json!([[0, 0], [5, 12], [10, 0]]);
    let mut all = vec![
        feature(&[("source", "0"), ("target", "1"), ("length", "null")], bent()),
        feature(&[("from", "Mill Lane"), ("to", "High Street")], bent()),
        feature(&[("source", "survey"), ("distance", "about 3 km")], bent()),
    ];
    #[cfg(feature = "wkt")]
    {
        let wkt = "LINESTRING (0 0, 5 12, 10 0)";
        let hex = crate::systems::hex(&[2, 3], &[0.0, 0.0, 5.0, 12.0, 10.0, 0.0]);
        all.extend(graphml(&[("geometry", wkt)], "undirected"));
        all.push(format!("u,v,geometry\n0,1,\"{wkt}\"\n"));
        all.push(format!("WKT,name\n\"{wkt}\",Mill Lane\n"));
        all.push(format!("from,to,WKT\nMill Lane,High Street,\"{wkt}\"\n"));
        all.push(format!("source,target,the_geom\n0,1,{hex}\n"));
        let arc = "u,v,geometry\n0,1,\"CIRCULARSTRING (0 0, 5 5, 10 0)\"\n";
        assert!(network(PAIR, arc).unwrap_err().message.contains("CIRCULARSTRING is not read"));
    }
    for file in all.drain(..) {
        let graph = network_with(Reader::new().length_scale(2.0), PAIR, &file).unwrap();
        assert_eq!(arcs(&graph), [(0, 26.0)], "{file}");
    }
    let negative = feature(&[("source", "0"), ("target", "1"), ("length", "-1")], bent());
    assert!(network(PAIR, &negative).unwrap_err().message.contains("not negative"));
}

#[test]
fn the_segments_of_a_line_share_its_length_direction_and_id() {
    let attributes = [("length", "20"), ("oneway", "-1"), ("osm_id", "77")];
    let file = feature(&attributes, json!([[0, 0], [1, 0], [4, 0]]));
    let graph = network_with(Reader::new().directed(true), &file, &file).unwrap();
    assert_eq!(arcs(&graph), [(1, 5.0), (2, 15.0)]);
    assert_eq!(edge_ids(&graph), ["77", "77"]);
}

#[test]
fn a_cost_pairs_with_its_own_reverse() {
    for (attributes, expected) in [
        (&[("cost", "10"), ("reverse_cost", "30")][..], &[(0, 10.0), (1, 30.0)][..]),
        (&[("Cost_S", "-1"), ("Reverse_Cost_S", "4")], &[(1, 4.0)]),
        (&[("weight", "12"), ("weight_rev", "13")], &[(0, 12.0), (1, 13.0)]),
        (&[("length_m", "11"), ("cost_s", "2"), ("reverse_cost_s", "4")], &[(0, 11.0), (1, 11.0)]),
        (&[("length", "11"), ("cost", "2"), ("reverse_cost", "-2")], &[(0, 11.0)]),
        (&[("length", "11"), ("reversed", "False")], &[(0, 11.0)]),
    ] {
        for file in files(attributes).into_iter().chain(graphml(attributes, "directed")) {
            let graph = network_with(Reader::new().directed(true), PAIR, &file).unwrap();
            assert_eq!(arcs(&graph), expected, "{file}");
        }
    }
    let both = "source,target,cost,reverse_cost,time,reverse_time\n0,1,1,2,3,4\n";
    let reader = Reader::new().directed(true).edge_columns(["source", "target", "time"]);
    assert_eq!(arcs(&network_with(reader, PAIR, both).unwrap()), [(0, 3.0), (1, 4.0)]);
}

#[test]
fn one_way_attributes_are_obeyed() {
    for (values, starts) in [
        (&["yes", "True", "1", "t", "F", "FT"][..], &[0][..]),
        (&["-1", "T", "TF"], &[1]),
        (&["no", "false", "0", "f", "B", ""], &[0, 1]),
    ] {
        for file in values.iter().flat_map(|value| files(&[("OneWay", value)])) {
            let graph = network_with(Reader::new().directed(true), PAIR, &file).unwrap();
            let found: Vec<usize> = graph.edges().map(|(from, ..)| from.index()).collect();
            assert_eq!((&found[..], graph.warnings()), (starts, &[][..]), "{file}");
            let plain = network_with(Reader::new().one_way(true), PAIR, &file).unwrap();
            assert_eq!(plain.is_directed(), starts.len() == 1, "{file}");
            assert_eq!(ends(&plain)[..], ends(&graph)[..1], "{file}");
        }
    }
    // OSMnx lists both arcs of a two-way street.
    let osmnx = "u,v,key,osmid,oneway,length\n0,1,0,5,False,12.000000000001\n1,0,0,5,False,12\n";
    assert_eq!(
        ends(&network_with(Reader::new().directed(true), PAIR, osmnx).unwrap()),
        [[0, 1], [1, 0]]
    );
    if let Some(file) = graphml(&[("oneway", "False")], "directed") {
        assert_eq!(ends(&network(PAIR, &file).unwrap()), [[0, 1]]);
    }
}

#[test]
fn edges_keep_the_id_or_the_number_of_their_row() {
    for name in ["id", "edge_id", "osmid", "FID", "gid"] {
        let attributes = [(name, "007"), ("cost", "1"), ("reverse_cost", "2")];
        for file in files(&attributes).into_iter().chain(graphml(&attributes, "directed")) {
            let graph = network_with(Reader::new().directed(true), PAIR, &file).unwrap();
            assert_eq!(edge_ids(&graph), ["007", "007"], "{file}");
        }
    }
    let rows = "source,target,cost,reverse_cost\n0,1,-1,-1\n0,1,1,1\n1,0,1,-1\n";
    let graph = network_with(Reader::new().directed(true), PAIR, rows).unwrap();
    assert_eq!(edge_ids(&graph), ["1", "1", "2"]);
    assert!(edge_ids(&network(PAIR, "0 1\n1 0\n").unwrap()).is_empty());
    let own = r#"{"type":"Feature","id":"way/5","properties":{"u":0,"v":1},"geometry":null}"#;
    assert_eq!(edge_ids(&network(PAIR, own).unwrap()), ["way/5"]);
    if let Some(file) = graphml(&[], "undirected") {
        assert_eq!(edge_ids(&network(PAIR, &file).unwrap()), ["e7"]);
        // NetworkX writes the keys of parallel edges, which repeat.
        let keyed = file.replace("</graph>", "<edge id='e7' source='1' target='1'/></graph>");
        assert!(edge_ids(&network(PAIR, &keyed).unwrap()).is_empty());
    }
}
