//! `route`.

use serde_json::{Value, json};

use crate::folder::Folder;

/// A one-way ring with a second, lighter street at its start, and a point apart.
fn town(more: &[(&str, &str)]) -> Folder {
    let files = [("p", "0 0\n4 0\n4 3\n0 3\n9 9\n"), ("e", "0 1 8\n0 1 4\n1 2 3\n2 3 4\n3 0 3\n")];
    Folder::with(&[&files, more].concat())
}

#[test]
fn pairs_tables_and_limits_give_lengths() {
    let folder = town(&[
        ("q", "source,target\n1,0\n0,4\n2,2\n"),
        ("s", "source\n1\n0\n"),
        ("t", "0\r\n4\r\n"),
    ]);
    assert_eq!(folder.ok("route p e --pairs q"), "source,target,length\n1,0,4.0\n0,4,\n2,2,0.0\n");
    assert_eq!(
        folder.ok("route p e --directed --sources s --targets t"),
        "source,target,length\n1,0,10.0\n1,4,\n0,0,0.0\n0,4,\n"
    );
    assert_eq!(
        folder.ok("route p e --directed --sources s --limit 3"),
        "source,target,length\n1,1,0.0\n1,2,3.0\n0,0,0.0\n"
    );
    let summary = folder.json("route p e --sources s");
    assert!(
        summary["routes"] == 10
            && summary["without_path"] == 2
            && summary["prepare_seconds"].is_f64()
            && summary["seconds"].is_f64()
    );
}

#[test]
fn points_are_named_as_in_edge_files() {
    let points = "id,name,x,y\n7,Old Town,0,0\n0,\"Quay, east\",3,4\n";
    let folder = Folder::with(&[
        ("p", points),
        ("e", "0,1\n"),
        ("s", "id,note\n0,\"east, by the river\"\n"),
        ("t", "Old Town\n\"Quay, east\"\n"),
    ]);
    let rows = folder.ok("route p e --sources s --targets t");
    assert!(rows.contains("\n1,0,5.0,\"0\",\"7\",") && rows.contains("\n1,1,0.0,"), "{rows}");
}

#[test]
fn paths_and_trips_are_lines_or_pictures() {
    let folder = town(&[("q", "0 2\n0 4\n")]);
    let features = |line: &str| {
        serde_json::from_str::<Value>(&folder.ok(&format!("route p e {line} --format geojson")))
            .unwrap()["features"]
            .take()
    };
    let paths = features("--directed --pairs q");
    assert_eq!(paths[0]["geometry"]["coordinates"], json!([[0.0, 0.0], [4.0, 0.0], [4.0, 3.0]]));
    assert!(paths[0]["properties"]["edges"] == json!([1, 2]) && paths[1]["geometry"].is_null());
    let trip = features("--directed --from 3,-1 --to 1,-0.5");
    assert!(
        trip[0]["properties"]["length"] == 12.0
            && trip[0]["geometry"]["coordinates"][5] == json!([1.0, 0.0])
    );
    assert_eq!(features("--from 3,-1 --to 1,-0.5")[0]["properties"]["length"], 2.0);
    assert_eq!(
        folder.ok("route p e --from 3,-1 --to -1,0 --nearest node"),
        "source,target,length\n1,0,4.0\n"
    );
    folder.ok("route p e --from 3,-1 --to 1,4 -o trip.svg");
    assert!(folder.text("trip.svg").contains(">routes<"));
}

#[test]
fn a_saved_router_serves_only_its_graph() {
    let folder = town(&[
        ("q", "1 0\n"),
        ("other", "0 1 8\n0 1 5\n1 2 3\n2 3 4\n3 0 3\n"),
        ("bad", "1\n#REF!\n"),
    ]);
    assert_eq!(folder.ok("route p e --directed --save r"), "");
    assert_eq!(
        folder.ok("route p e --directed --load r --pairs q"),
        "source,target,length\n1,0,10.0\n"
    );
    for (line, words) in [
        ("other --directed --load r --pairs q", "r: the router was saved for another graph"),
        ("e --load p --pairs q", "p: this is not a saved router"),
        ("e --load missing --pairs q", "cannot read missing: "),
        ("e --sources bad", "bad, line 2"),
        ("e --sources q", "q, line 1"),
        ("e --pairs q --save e", "is an input"),
        ("e --pairs q --sources q", "cannot be used"),
        ("e", "say what to route"),
    ] {
        let run = folder.run(&format!("route p {line}"));
        assert!(run.status == 2 && run.err.contains(words), "{line}: {}", run.err);
    }
}
