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
fn each_target_has_one_row_for_its_closest_source() {
    let depots = "name,x,y\n<Ash>,1,-0.5\nElm,4.5,1\n";
    let folder =
        town(&[("s", "2\n0\n"), ("d", depots), ("h", "name,x,y\nA,3,0\nB,0.5,0\nC,90,90\n")]);
    let run = folder.run("route p e --directed --sources s --closest");
    assert_eq!(run.out, "source,target,length\n0,0,0.0\n0,1,4.0\n2,2,0.0\n2,3,4.0\n,4,\n");
    assert!(run.err.contains("no source reaches 1 of the 5 targets"), "{}", run.err);
    let homes = "route p e --directed --sources d --targets h --closest";
    assert_eq!(
        folder.ok(&format!("{homes} --close 1")),
        "source,target,length,source_name,target_name\n0,0,4.0,\"<Ash>\",\"A\"\n1,1,10.0,\"Elm\",\"B\"\n,2,,,\"C\"\n"
    );
    let lines: Value =
        serde_json::from_str(&folder.ok(&format!("{homes} --format geojson"))).unwrap();
    assert_eq!(lines["features"][0]["geometry"]["coordinates"], json!([[1.0, 0.0], [3.0, 0.0]]));
    assert!(lines["features"][2]["properties"]["source"].is_null());
    let picture = folder.ok("route p e --directed --sources d --closest --format svg");
    for text in [">&lt;Ash&gt;: 1 node, up to 3<", ">Elm: 3 nodes, up to 9<", "any source: 1 node<"]
    {
        assert!(picture.contains(text), "{text}: {picture}");
    }
    assert_eq!(folder.run("route p e --sources s --closest --limit 3").status, 2);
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

/// A street along the x-axis from 0 to 600, with nodes 200 apart.
fn high_street(more: &[(&str, &str)]) -> Folder {
    let files = [
        ("p", "id,x,y\n1,0,0\n2,200,0\n3,400,0\n4,600,0\n"),
        ("e", "source_id,target_id\n1,2\n2,3\n3,4\n"),
    ];
    Folder::with(&[&files, more].concat())
}

fn lengths(csv: &str) -> Vec<Option<f64>> {
    csv.lines().skip(1).map(|row| row.split(',').nth(2).unwrap().parse().ok()).collect()
}

#[test]
fn sources_and_targets_are_each_positions_or_nodes() {
    let folder = high_street(&[
        // These ids would also name nodes.
        ("homes", "id,x,y\n1,50,3\n2,250,-5\n3,300,9000\n"),
        ("nodes", "id\n4\n1\n"),
        ("some", "id,x,y\n4,600,0\n"),
        ("bare", "100 0\n150 0\n500 0\n"),
    ]);
    let run = folder.run("route p e --sources homes --targets nodes");
    assert_eq!(lengths(&run.out), [Some(550.0), Some(50.0), Some(350.0), Some(250.0), None, None]);
    assert!(
        run.status == 0 && run.err.contains("position 2, at 300, 9000, is 9000 from the network")
    );
    assert!(run.err.contains("snapped 2 of 2 positions, by 4.000 on average and at most 5.000"));
    let summary = folder.json("route p e --sources homes --targets nodes");
    let keys = ["snapped", "mean_snap_distance", "max_snap_distance", "refused"];
    assert_eq!(json!(keys.map(|key| &summary[key])), json!([2, 4.0, 5.0, 1]));

    let paired = folder.ok("route p e --sources homes --targets bare --paired --snap-limit inf");
    assert_eq!(lengths(&paired), [50.0, 100.0, 200.0].map(Some));
    let near = folder.ok("route p e --sources homes --limit 150 --snap-limit 4");
    assert_eq!(lengths(&near), [50.0, 150.0].map(Some));
    // Rows of the file of points are those nodes, and go by their numbers.
    assert!(folder.ok("route p e --sources some --targets nodes").contains("\n3,0,600.0,"));
}

#[test]
fn on_the_globe_a_position_is_longitude_first_and_near_by() {
    let folder = Folder::with(&[
        ("p", "lat,lon\n0,100\n0,100.02\n"),
        ("q", "lat,lon\n0,30\n0,30.02\n"),
        ("e", "0,1\n"),
        ("homes", "lat,lon\n0,100.005\n100.01,0\n"),
    ]);
    let metres = |degrees: f64| geospanner::EARTH_RADIUS * degrees.to_radians();
    let found = lengths(&folder.ok("route q e --geo --from 30.005,0.0001 --to 30.02,0"));
    assert!((found[0].unwrap() - metres(0.015)).abs() < 1e-6);
    for (line, words) in [
        ("q e --geo --from 0,30.005 --to 30.02,0", "swapped"),
        ("p e --geo --from 0,100.005 --to 100.02,0", "swapped"),
        ("q e --geo --from 30.01,1 --to 30.02,0", "is 111195 from the network"),
        ("q e --geo --from 30.01,0 --to 30.02,0 --snap-limit -1", "at least 0"),
    ] {
        let run = folder.run(&format!("route {line}"));
        assert!(run.status == 2 && run.err.contains(words), "{line}: {}", run.err);
    }
    let run = folder.run("route p e --geo --sources homes");
    let found = lengths(&run.out);
    assert!((found[0].unwrap() - metres(0.005)).abs() < 1e-6 && found[2..] == [None; 2]);
    assert!(run.err.contains("swapped"), "{}", run.err);
}

#[test]
fn travel_times_are_routed_and_pruned_but_not_measured() {
    let folder = high_street(&[("times", "source_id,target_id,length\n1,2,14\n2,3,15\n3,4,16\n")]);
    assert_eq!(lengths(&folder.ok("route p times --from 100,0 --to 600,0")), [Some(38.0)]);
    folder.ok("prune p times -t 1.5");
    for line in
        ["check p times -t 1.5", "check p times", "detours p times", "build p -t 1.5 --keep times"]
    {
        let run = folder.run(line);
        assert!(run.status == 2 && run.err.contains("cannot be lengths"), "{line}: {}", run.err);
    }
}
