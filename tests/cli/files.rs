//! The choice of format, and what goes into each file.

use serde_json::{Value, json};

use crate::folder::Folder;

const TOWNS: &str = "id,name,lat,lon\n007,West,0,179\n08,Mid,0,-180\n9,East,0,-179\n";

#[test]
fn the_extension_or_the_option_chooses_the_format() {
    let folder = Folder::with(&[("p", TOWNS)]);
    for (extension, name, start) in [
        ("txt", "csv", "source,target,length,source_id,target_id,source_name,target_name\n0,1,"),
        ("geojson", "geojson", r#"{"type":"FeatureCollection""#),
        ("GraphML", "graphml", "<?xml"),
        ("gv", "dot", "graph "),
        ("gr", "dimacs", "c lengths"),
        ("graph", "metis", "3 2\n2\n1 3\n2\n"),
        ("svg", "svg", "<svg"),
    ] {
        folder.ok(&format!("build p --geo -t 2 -o e.{extension}"));
        let file = folder.text(&format!("e.{extension}"));
        assert!(file.starts_with(start), "{file}");
        assert_eq!(file, folder.ok(&format!("build p --geo -t 2 --format {name}")));
    }
    assert!(folder.text("e.co").ends_with("v 2 -180000000 0\nv 3 -179000000 0\n"));
    for file in ["e.txt", "e.geojson", "e.GraphML", "e.gr", "e.graph"] {
        let run = folder.run(&format!("check p {file} --geo -t 2"));
        assert_eq!((run.status, run.err.as_str()), (0, ""));
    }
    for file in ["e.gv", "e.co", "e.svg"] {
        assert_eq!(folder.run(&format!("check p {file} --geo")).status, 2, "{file}");
    }
    assert!(folder.ok("separate p e.txt --geo").contains("\n1,separator,\"08\",\"Mid\"\n"));
}

#[test]
fn the_coordinate_file_never_replaces_an_input() {
    let folder = Folder::with(&[("p.co", "0 0\n1 1\n")]);
    assert!(folder.run("build p.co -t 2 -o p.gr").err.contains("is an input"));
    assert_eq!(folder.text("p.co"), "0 0\n1 1\n");
}

#[test]
fn tsplib_node_numbers_get_columns_only_if_they_tell_something() {
    let file = |id| format!("NODE_COORD_SECTION\n1 0 0\n{id} 3 4\n");
    let folder = Folder::with(&[("plain", &file(2)), ("gap", &file(5))]);
    assert_eq!(folder.ok("build plain -t 2"), "source,target,length\n0,1,5.0\n");
    assert!(folder.ok("build gap -t 2").ends_with("_id\n0,1,5.0,\"1\",\"5\"\n"));
}

#[test]
fn check_finds_a_route_and_both_commands_draw() {
    let folder = Folder::with(&[("p", TOWNS), ("e", "0 1\n1 2\n")]);
    assert_eq!(folder.json("check p e --geo --route East 007")["route"]["path"], json!([2, 1, 0]));
    folder.ok("check p e --geo --route West 2 -o check.svg");
    let svg = folder.text("check.svg");
    assert!([">route<", ">worst pair", ">West<", ">East<"].iter().all(|text| svg.contains(text)));
    assert!(folder.ok("separate p e --geo --format svg").contains(">separator 1<"));
}

#[test]
fn a_matrix_passes_through_every_command() {
    // The distances along a cycle of four edges of length 1.
    let file = "DIMENSION: 4\nEDGE_WEIGHT_FORMAT: UPPER_ROW\nEDGE_WEIGHT_SECTION\n1 2 1 1 2 1\n";
    let folder = Folder::with(&[("p", file), ("path", "0 1\n1 2\n2 3\n")]);
    assert_eq!(
        folder.ok("build p -t 1.5"),
        "source,target,length\n0,1,1.0\n0,3,1.0\n1,2,1.0\n2,3,1.0\n"
    );
    folder.ok("build p -t 1.5 --method two-hop -o e");
    folder.ok("check p e -t 1.5");
    let report = folder.json("check p path");
    assert_eq!((&report["stretch"], &report["lightness"]), (&json!(3.0), &json!(1.0)));
    assert_eq!(folder.json("separate p path")["separator"], 1);
    assert_eq!(folder.ok("order p path").lines().count(), 4);
    let size = |side: &Value| side.as_array().unwrap().len();
    let covered = |line| serde_json::from_str(line).map(|p: Value| size(&p["a"]) * size(&p["b"]));
    assert_eq!(folder.ok("pairs p -s 4").lines().flat_map(covered).sum::<usize>(), 6);
    assert!(folder.ok("build p -t 2 --format graphml").contains("<node id=\"3\">"));
    for options in ["-o e.svg", "-o e.geojson", "--method yao", "--method hub", "--geo"] {
        let run = folder.run(&format!("build p -t 2 {options}"));
        assert!(run.status == 2 && run.err.contains("coordinates"), "{options}: {}", run.err);
    }
}
