//! `build --avoid`.

use serde_json::Value;

use crate::folder::Folder;

const DOORS: &str = "x,y,name\n0,0,West\n10,0,East\n";
const WALL: &str = "POLYGON ((4 -3, 6 -3, 6 4, 4 4, 4 -3))\n";

#[test]
fn every_spelling_of_a_wall_gives_the_same_way_around() {
    let ring = "[[4,-3],[6,-3],[6,4,7],[4,4],[4,-3]]";
    for wall in [
        WALL.to_owned(),
        "id,name,WKT\r\n1,Triangle (north),\"SRID=27700;multipolygon z (((4 -3 0,6 -3 0,6 4 0,4 4 0)))\"\r\n".to_owned(),
        "GEOMETRYCOLLECTION(POINT(1 1),\n POLYGON(\n  (4 -3, 6 -3,\n   6 4, 4 4)\n ), POLYGON EMPTY)".to_owned(),
        format!(r#"{{"type":"Polygon","coordinates":[{ring}]}}"#),
        format!(r#"{{"type":"Feature","geometry":{{"type":"MultiPolygon","coordinates":[[{ring}]]}}}}"#),
    ] {
        let folder = Folder::with(&[("p", DOORS), ("w", &wall)]);
        let summary = folder.json("build p -t 1.1 --avoid w --nodes n.csv -o e.csv");
        assert!(summary["points"] == 2 && summary["nodes"] == 4 && summary["snapped"] == 0 && summary["total_length"] == 12.0);
        let nodes = "x,y,kind,name\n0.0,0.0,point,\"West\"\n10.0,0.0,point,\"East\"\n4.0,-3.0,corner,\"\"\n6.0,-3.0,corner,\"\"\n";
        assert_eq!(folder.text("n.csv"), nodes);
        assert_eq!(folder.json("check n.csv e.csv")["stretch"], 1.2);
    }
}

#[test]
fn points_inside_are_refused_or_snapped() {
    let files = [("p", "0 0\n4.5 1\n"), ("w", WALL), ("room", "POLYGON((1 -5, 9 -5, 9 5, 1 5))")];
    let folder = Folder::with(&files);
    assert!(
        folder
            .run("build p -t 2 --avoid w")
            .err
            .contains("point 1, at 4.5, 1, is inside an obstacle; --snap")
    );
    let summary = folder.json("build p -t 2 --avoid w --within room --snap -o plan.svg");
    assert!(
        summary["snapped"] == 2 && summary["max_snap_distance"] == 1.0 && summary["edges"] == 1
    );
    assert!(folder.text("plan.svg").contains("class=\"obstacles\""));
}

#[test]
fn bad_polygons_and_options_are_refused() {
    for (wall, options, words) in [
        (
            "POLYGON((0 1, 2 3, 2 1, 0 3))",
            "",
            "w, line 1: the geometry has a ring that crosses itself, at 1, 2",
        ),
        ("\nPOLYGON((0 1, 2 3, 2", "", "w, line 2: expected a whole polygon"),
        ("POLYGON((0,5 1, 2 3, 2 1))", "", "expected a whole polygon"),
        ("CURVEPOLYGON(CIRCULARSTRING(0 0, 1 1, 0 0))", "", "is not read"),
        (DOORS, "", "expected polygons"),
        (r#"{"type":"Point","coordinates":[1,2]}"#, "", "no feature is one"),
        (WALL, " --nodes w", "is an input"),
        (WALL, " --nodes e -o e", "of its own"),
        (WALL, " --method greedy", "cannot be used"),
    ] {
        let run = Folder::with(&[("p", DOORS), ("w", wall)])
            .run(&format!("build p -t 2 --avoid w{options}"));
        assert!(run.status == 2 && run.err.contains(words), "{wall}: {}", run.err);
    }
}

#[test]
fn lines_on_the_globe_follow_their_great_circles() {
    let land = "POLYGON((179 59, 180 59, 180 60.5, 179 60.5))\nPOLYGON((-180 59, -179 59, -179 60.5, -180 60.5))";
    let folder = Folder::with(&[("p", "lon,lat\n160,60\n-160,60\n"), ("w", land)]);
    let routes: Value =
        serde_json::from_str(&folder.ok("build p --geo -t 1.01 --avoid w --format geojson"))
            .unwrap();
    let parts: Vec<Vec<[f64; 2]>> =
        serde_json::from_value(routes["features"][2]["geometry"]["coordinates"].clone()).unwrap();
    assert!(parts.len() == 2 && parts[0].len() > 20);
    for [lon, lat] in parts.concat() {
        let top = 60_f64.to_radians().tan() / 20_f64.to_radians().cos();
        assert!((lat.to_radians().tan() + top * lon.to_radians().cos()).abs() < 1e-9);
    }
}

#[test]
fn a_spanner_passes_its_own_check_from_each_of_its_files() {
    for (points, options) in [(DOORS, ""), ("lon,lat\n0,0\n10,0\n5,30\n", " --geo")] {
        let folder = Folder::with(&[("p", points), ("w", WALL)]);
        for (file, inputs) in
            [("g.geojson", ""), ("g.graphml", ""), ("g.gpkg", ""), ("g.csv", "n.csv ")]
        {
            folder.ok(&format!("build p -t 1.01 --avoid w --nodes n.csv -o {file}{options}"));
            let report = folder.json(&format!("check {inputs}{file} -t 1.01 --avoid w{options}"));
            assert!(
                report["holds"] == true && report["corners"].as_u64() >= Some(2),
                "{file}: {report}"
            );
        }
    }
}

#[test]
fn check_measures_against_the_way_around_and_follows_lines() {
    let line = |bends: &str| {
        format!(
            r#"{{"type":"Feature","properties":{{}},"geometry":{{"type":"LineString","coordinates":[[0,0],{bends}[10,0]]}}}}"#
        )
    };
    let files = [
        ("p", DOORS),
        ("w", WALL),
        ("e", "source,target\n0,1\n"),
        ("over", &line("[0,7],[10,7],")),
        ("through", &line("[5,3],")),
    ];
    let folder = Folder::with(&files);
    assert_eq!(folder.json("check p over --flat --avoid w")["stretch"], 24.0 / 12.0);
    for edges in ["e", "through"] {
        let run = folder.run(&format!("check p {edges} --flat -t 100 --avoid w"));
        assert!(
            run.status == 1 && run.out.contains("enters an obstacle"),
            "{}{}",
            run.out,
            run.err
        );
    }
}

#[test]
fn kept_edges_follow_their_lines_and_directions() {
    let around = "source,target,oneway,WKT\n0,1,yes,\"LINESTRING (0 0, 4 -3.5, 6 -3.5, 10 0)\"\n";
    let folder =
        Folder::with(&[("p", DOORS), ("w", WALL), ("through", "0 1\n"), ("around", around)]);
    let run = folder.run("build p -t 2 --avoid w --keep through");
    assert!(
        run.status == 2
            && run.err.contains("West to East")
            && run.err.contains("enters an obstacle")
    );
    let summary = folder.json("build p -t 2 --avoid w --keep around --lighten -o e.geojson");
    assert!(summary["added"] == 6 && summary["edges"] == 7, "{summary}");
    assert_eq!(folder.json("check e.geojson -t 2 --avoid w")["stretch"], 1.0);
    assert_eq!(
        folder.json("build e.geojson --keep e.geojson -t 2 --avoid w -o f.csv")["points"],
        2
    );
}

#[test]
fn the_manuals_cable_network_holds() {
    let folder = Folder::with(&[
        ("towns.csv", include_str!("../../examples/data/towns.csv")),
        ("lakes.geojson", include_str!("../../examples/data/lakes.geojson")),
        ("cables.geojson", include_str!("../../examples/data/cables.geojson")),
    ]);
    let section = include_str!("../../docs/how-to.md").split("## Lay cables").nth(1).unwrap();
    let commands = section
        .split("```")
        .nth(1)
        .unwrap()
        .lines()
        .filter_map(|it| it.strip_prefix("geospanner "));
    assert_eq!(commands.inspect(|line| _ = folder.ok(line)).fold(0, |count, _| count + 1), 3);
    let plan: Value = serde_json::from_str(&folder.text("plan.geojson")).unwrap();
    let features = plan["features"].as_array().unwrap().iter();
    assert_eq!(features.filter(|it| it["properties"]["laid"].is_u64()).count(), 5);
}

#[test]
#[ignore = "reads GEOSPANNER_DATA"]
fn towns_around_lakes_keep_their_edges_and_get_lighter() {
    let towns =
        std::fs::read_to_string(std::env::var("GEOSPANNER_DATA").unwrap() + "/usa13509.tsp")
            .unwrap();
    let centres = [[3.3, 8.5], [3.6, 9.7], [4.0, 8.3], [4.3, 9.3], [3.9, 11.0]];
    let lake = |[x, y]: [f64; 2]| {
        let turns = (0..=24).map(|k| (f64::from(k % 24) * std::f64::consts::TAU / 24.0).sin_cos());
        let shore: Vec<_> = turns
            .map(|(sin, cos)| format!("{} {}", 1e5 * x + 8e3 * cos, 1e5 * y + 15e3 * sin))
            .collect();
        format!("POLYGON (({}))\n", shore.join(", "))
    };
    let folder = Folder::with(&[("p.tsp", &towns), ("w", &centres.map(lake).concat())]);
    // The towns are sorted by x, and the first lie west of all lakes.
    folder.ok("build p.tsp -t 3 -o all.csv");
    let all = folder.text("all.csv");
    let west = all.lines().take(501).map(|line| format!("{line}\n")).collect::<String>();
    let folder = Folder::with(&[("p.tsp", &towns), ("w", &folder.text("w")), ("kept", &west)]);
    let [plain, light] = ["", " --lighten"].map(|flag| {
        let built = folder
            .json(&format!("build p.tsp -t 1.5 --avoid w --snap --keep kept -o e.geojson{flag}"));
        folder.ok("check e.geojson -t 1.5 --avoid w");
        assert_eq!(built["edges"].as_u64().unwrap() - built["added"].as_u64().unwrap(), 500);
        built["total_length"].as_f64().unwrap()
    });
    assert!(light < 0.95 * plain, "{light} of {plain}");
}
