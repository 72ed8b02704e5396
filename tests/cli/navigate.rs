//! `navigate`, on a floor plan whose answers are known and on real maps.

use serde_json::{Value, json};

use crate::folder::Folder;

/// A hall of 10 by 8. A wall runs from its south side to y = 3, with a door at y = 0 and a gate at its end.
fn hall() -> Folder {
    Folder::with(&[
        ("hall", "POLYGON((0 -4, 10 -4, 10 4, 0 4, 0 -4))"),
        ("wall", "POLYGON((4 -4, 6 -4, 6 3, 4 3, 4 -4))"),
        ("doors", "name,length_m,wkt\nmain door,2.5,\"LINESTRING(4 0, 6 0)\"\n"),
        ("gates", "wkt;name\nPOLYGON((4 3, 6 3, 6 4, 4 4, 4 3));gate\n"),
        ("from", "name,x,y\nAsh,0,0\nElm,4.5,0\n"),
        ("to", "x,y\n10,0\n0,2\n"),
        ("post", "name,wkt\npost,POINT(1 1)\n"),
        (
            "bows",
            "MULTIPOLYGON(((0 5, 1 5, 1 6, 0 5)), ((2 5, 3 5, 3 6, 2 5)))\n\nPOLYGON((0 7, 2 9, 2 7, 0 9, 0 7))",
        ),
        (
            "plots",
            r#"{"type":"Feature","properties":{"name":"shed"},"geometry":{"type":"Polygon","coordinates":[[[0,7],[2,9],[2,7],[0,9],[0,7]]]}}"#,
        ),
        ("bad", "name,wkt\nhatch,\"LINESTRING(0 0, 5 0)\"\n"),
    ])
}

const PLAN: &str = "navigate -t 1 --within hall --avoid wall";
const TRIP: &str = "--from 0,0 --to 10,0";

#[test]
fn each_target_has_one_row_for_its_closest_source() {
    let (folder, closest) = (hall(), format!("{PLAN} --sources to --targets from --closest"));
    let rows = "source,target,length,target_name\n1,0,2.0,\"Ash\"\n,1,,\"Elm\"\n";
    assert_eq!(folder.ok(&closest), rows);
    let lines: Value =
        serde_json::from_str(&folder.ok(&format!("{closest} --format geojson"))).unwrap();
    assert_eq!(lines["features"][0]["geometry"]["coordinates"], json!([[0.0, 2.0], [0.0, 0.0]]));
    assert!(lines["features"][1]["geometry"].is_null());
    assert!(folder.ok(&format!("{closest} --format svg")).contains(">1: 1 target, up to 2<"));
}

#[test]
fn a_saved_navigator_refuses_positions_of_another_system() {
    let point = |crs: &str| {
        let crs = if crs.is_empty() { Value::Null } else { json!({"properties": {"name": crs}}) };
        json!({"type": "Point", "coordinates": [1, 2], "crs": crs}).to_string()
    };
    let wall = "POLYGON((4 -4, 6 -4, 6 3, 4 -4))";
    let folder = Folder::with(&[
        ("plan", wall),
        ("utm", &format!("SRID=32632;{wall}")),
        ("globe", &format!("SRID=4326;{wall}")),
        ("bare", "x,y\n1,2\n"),
        ("angles", "lat,lon\n2,1\n"),
        ("geojson", &point("")),
        ("degrees", &point("CRS84")),
        ("mercator", &point("EPSG:3857")),
        ("zone32", &point("+proj=utm +zone=32 +datum=WGS84")),
        ("zone33", &point("+proj=utm +zone=33 +datum=WGS84")),
    ]);
    for (map, taken) in [
        ("plan", "bare geojson zone32 zone33"),
        ("utm", "bare zone32"),
        ("globe", "bare angles geojson degrees mercator"),
    ] {
        folder.ok(&format!("navigate -t 1 --avoid {map} --save saved"));
        for file in "bare angles geojson degrees mercator zone32 zone33".split(' ') {
            let run = folder.run(&format!("navigate --load saved --sources {file} --targets bare"));
            let outcome = (run.status == 0, run.err.contains("disagree"));
            assert_eq!(outcome, (taken.contains(file), !taken.contains(file)), "{file} in {map}");
        }
    }
}

#[test]
fn passages_and_zones_are_closed_by_name_also_after_loading() {
    let folder = hall();
    folder.ok(&format!("{PLAN} --passages doors --zones gates --close gate --save plan"));
    for start in
        [format!("{PLAN} --passages doors --zones gates"), "navigate --load plan".to_owned()]
    {
        for (names, length) in
            [(&[][..], "10.5"), (&["main door"], "12.0"), (&["main door", "gate"], "")]
        {
            let mut command = folder.command(&format!("{start} {TRIP}"));
            command.args(names.iter().flat_map(|name| ["--close", name]));
            assert_eq!(
                command.output().unwrap().stdout,
                format!("source,target,length\n0,0,{length}\n").as_bytes()
            );
        }
    }
    let lines: Value =
        serde_json::from_str(&folder.ok(&format!("navigate --load plan {TRIP} --format geojson")))
            .unwrap();
    let feature = &lines["features"][0];
    assert_eq!(
        feature["geometry"]["coordinates"],
        json!([[0.0, 0.0], [4.0, 0.0], [6.0, 0.0], [10.0, 0.0]])
    );
    assert_eq!(
        feature["properties"],
        json!({"source": 0, "target": 0, "length": 10.5, "passages": ["main door"]})
    );
    assert!(
        folder
            .ok(&format!("navigate --load plan {TRIP} --format svg"))
            .contains("class=\"obstacles\"")
    );
}

#[test]
fn a_position_in_a_wall_loses_only_its_own_rows_or_is_snapped() {
    let folder = hall();
    let run = folder.run(&format!("{PLAN} --sources from --targets to"));
    assert_eq!(
        run.out,
        "source,target,length,source_name\n0,0,12.0,\"Ash\"\n0,1,2.0,\"Ash\"\n1,0,,\"Elm\"\n1,1,,\"Elm\"\n"
    );
    assert!(
        run.status == 0 && run.err.contains("in the sources, position \"Elm\": point 1, at 4.5, 0"),
        "{}",
        run.err
    );
    let summary =
        folder.json(&format!("{PLAN} --sources from --targets to --snap --paired -o out.csv"));
    assert_eq!(
        ["trips", "unreachable", "snapped"].map(|key| summary[key].as_u64()),
        [Some(2), Some(0), Some(1)]
    );
    assert_eq!(summary["moves"], json!([{"source": 1, "distance": 0.5}]));
    assert!(folder.text("out.csv").ends_with(&format!("1,1,{},\"Elm\"\n", 20_f64.sqrt())));
}

#[test]
fn a_clearance_lengthens_or_closes_a_way() {
    let folder = hall();
    let trip = |clearance| {
        folder.json(&format!("{PLAN} --from 1,0 --to 9,0 --clearance {clearance}"))["unreachable"]
            .clone()
    };
    assert_eq!([0.49, 0.51].map(trip), [0, 1]);
    let total = |options: &str| {
        folder.json(&format!("build to -t 1.01 --avoid wall{options}"))["total_length"].as_f64()
    };
    assert!(total(" --clearance 0.5").unwrap() > total("").unwrap() + 0.3);
}

#[test]
fn bad_input_is_refused_by_name() {
    let folder = hall();
    for (line, words) in [
        (format!("{PLAN} {TRIP} --close Suez"), "no passage or zone called \"Suez\""),
        (
            format!("{PLAN} --from 0,0 --to 5,0"),
            "\"to\": point 1, at 5, 0, is inside an obstacle; --snap",
        ),
        (format!("{PLAN} {TRIP} --passages bad"), "passage \"hatch\": point 1, at 5, 0"),
        (format!("{PLAN} {TRIP} --passages gates"), "expected one line for the passage \"gate\""),
        (format!("{PLAN} {TRIP} --zones post"), "expected a polygon for the zone \"post\""),
        (format!("navigate -t 1 {TRIP} --avoid bows"), "bows, line 3: the geometry has a ring"),
        (format!("navigate -t 1 {TRIP} --within bows"), "bows, line 3: the geometry has a ring"),
        (
            format!("navigate -t 1 {TRIP} --flat --avoid plots"),
            "(\"shed\"): the geometry has a ring",
        ),
        (
            format!("{PLAN} --from 0,0 --to 5,0 --snap --snap-limit 0.5"),
            "of 0.5000 (see --snap-limit)",
        ),
        (format!("{PLAN} {TRIP} --size-limit 5"), "--size-limit"),
        (format!("{PLAN} --save wall"), "is an input"),
        (format!("navigate --load wall {TRIP}"), "wall: this is not a saved navigator"),
        (format!("navigate -t 0.5 {TRIP}"), "at least 1"),
        (PLAN.to_owned(), "required"),
    ] {
        let run = folder.run(&line);
        assert!(run.status == 2 && run.err.contains(words), "{line}: {}", run.err);
    }
}

/// Through the door it is 10, or 8 and its stated length, and round the wall 12.
#[test]
fn a_passage_has_the_directions_of_an_edge() {
    for (columns, values, there, back) in [
        ("oneway", "no", 10.0, 10.0),
        ("oneway", "true", 10.0, 12.0),
        ("ONEWAY", "TF", 12.0, 10.0),
        ("cost,reverse_cost", "-1,3", 12.0, 11.0),
        ("cost,reverse_cost", "1,3", 9.0, 11.0),
    ] {
        let folder = Folder::with(&[
            ("wall", "POLYGON((4 -9, 6 -9, 6 3, 4 3, 4 -9))"),
            (
                "door",
                &format!(
                    "name,{columns},wkt\ndoor,{values},\"LINESTRING(4 0, 6 0)\"\nlost,{values},\n"
                ),
            ),
            ("ends", "x,y\n0,0\n10,0\n"),
        ]);
        folder.ok("navigate -t 1 --avoid wall --passages door --save plan");
        folder.ok("navigate --load plan --sources ends --targets ends -o out.csv");
        let rows = folder.numbers("out.csv");
        assert_eq!([rows[1][2], rows[2][2]], [there, back], "{values}");
    }
}

#[test]
fn lines_are_barriers_in_any_wrapping() {
    let fence = r#"{"type":"LineString","coordinates":[[4,-9],[4,3]]}"#;
    let features = [fence, "null"].map(|it| format!(r#"{{"type":"Feature","geometry":{it}}}"#));
    for file in [
        "name,wkt\nnothing,\nfence,\"MULTILINESTRING((4 -9, 4 0), (4 3, 4 0))\"\n",
        "GEOMETRYCOLLECTION(POLYGON((4 -9, 5 -9, 4 -8, 4 -9)), LINESTRING(4 -8, 4 3))",
        &features.join("\n"),
    ] {
        let folder = Folder::with(&[("fence", file)]);
        folder.ok("navigate -t 1 --flat --avoid fence --from 0,0 --to 8,0 -o out.csv");
        assert!((folder.numbers("out.csv")[0][2] - 10.0).abs() < 1e-9, "{file}");
    }
}

/// The distances are those that shipping tables give, in nautical miles.
#[test]
#[ignore = "reads GEOSPANNER_DATA"]
fn rotterdam_reaches_singapore_by_suez_or_the_cape() {
    let folder = Folder::with(&[
        ("canals", include_str!("../../examples/data/canals.geojson")),
        ("zones", include_str!("../../examples/data/zones.geojson")),
    ]);
    let land =
        std::path::Path::new(&std::env::var("GEOSPANNER_DATA").unwrap()).join("world/land.geojson");
    let mut prepare = folder.command(
        "navigate -t 1.05 --geo --passages canals --zones zones --snap=main --save sea --avoid",
    );
    assert!(prepare.arg(land).status().unwrap().success());
    for (closed, miles) in [("Arctic", 8_300.0), ("Arctic --close Suez", 11_750.0)] {
        folder.ok(&format!(
            "navigate --load sea --close {closed} --from 4.29,51.93 --to 103.84,1.26 -o trip.csv"
        ));
        let found = folder.numbers("trip.csv")[0][2] / 1852.0;
        assert!((found / miles - 1.0).abs() < 0.05, "{found} for {miles}");
    }
}

#[test]
#[ignore = "reads GEOSPANNER_DATA"]
fn each_canal_is_sailed_with_a_clearance_of_five_kilometres() {
    let canals = include_str!("../../examples/data/canals.geojson");
    let folder = Folder::with(&[
        ("canals", canals),
        ("from", "lon,lat\n32,33\n-80,11\n7,54.5\n22.6,38.2\n28,40.8\n25.5,39.7\n"),
        ("to", "lon,lat\n36,25\n-79.5,7\n14,55\n24,37\n30,42\n28,40.8\n"),
    ]);
    let land =
        std::path::Path::new(&std::env::var("GEOSPANNER_DATA").unwrap()).join("world/land.geojson");
    let line = "navigate -t 1.05 --clearance 5000 --passages canals --sources from --targets to --paired --format geojson --avoid";
    let trips: Value =
        serde_json::from_slice(&folder.command(line).arg(land).output().unwrap().stdout).unwrap();
    for (row, name) in
        ["Suez", "Panama", "Kiel", "Corinth", "Bosporus", "Dardanelles"].iter().enumerate()
    {
        assert_eq!(trips["features"][row]["properties"]["passages"], json!([name]));
    }
}
