//! New links from a planner's own files. The network is small enough to add up each trip.

use serde_json::{Value, json};

use crate::folder::Folder;

/// Two banks 100 apart, with a bridge at their left end.
const NODES: &str = "id,x,y\nA,0,0\nB,400,0\nC,1000,0\nD,0,100\nE,400,100\nF,1000,100\n";
const EDGES: &str = "from,to\nA,B\nB,C\nA,D\nD,E\nE,F\n";

fn banks(more: &[(&str, &str)]) -> Folder {
    Folder::with(&[&[("n.csv", NODES), ("e.csv", EDGES)], more].concat())
}

/// The source, the target, the length and the saving of each link.
fn rows(csv: &str) -> Vec<[f64; 4]> {
    assert!(csv.starts_with("source,target,length,saving"), "{csv}");
    let row = |line: &str| {
        let mut cells =
            line.split(',').map(|cell| (cell.parse::<f64>().unwrap() * 1e6).round() / 1e6);
        [(); 4].map(|()| cells.next().unwrap())
    };
    csv.lines().skip(1).map(row).collect()
}

fn lines(features: &[(Value, Value)]) -> String {
    let feature = |(line, properties): &(Value, Value)| json!({"type": "Feature", "geometry": {"type": "LineString", "coordinates": line}, "properties": properties});
    json!({"type": "FeatureCollection", "features": features.iter().map(feature).collect::<Value>()}).to_string()
}

#[test]
fn trips_are_ids_positions_or_lines_with_weights() {
    let drawn = lines(&[
        (json!([[990, -3], [1000, 104]]), json!({"flow": 3})),
        (json!([[0, 0], [400, 0]]), json!({"flow": 1})),
    ]);
    for trips in [
        "origin,destination,trips\nC,F,3\nA,B,1\n",
        "from,to,hour\nC,F,7\nC,F,8\nA,B,17\nC,F,9\n",
        "C F 3\nA B 1\n",
        "source;target;Pendler\nC;F;1,5\nA;B;0,5\n",
        "id,from_x,from_y,to_x,to_y,weight\n7,990,-3,1000,104,3\n8,0,0,400,0,1\n9,0,0,1e6,0,5\n",
        "1000 0 1000 100 3\n0 0 400 0 1\n",
        "wkt,count\n\"LINESTRING (1000 0, 1000 100)\",3\n\"LINESTRING (0 0, 400 0)\",1\n",
        &drawn,
    ] {
        let found = banks(&[("t", trips)]).ok("improve n.csv e.csv --links 2 --trips t");
        assert_eq!(rows(&found), [[2.0, 5.0, 100.0, 1500.0]], "{trips}");
    }
    for (trips, cause) in [
        ("from,to,weight\nC,F,-1\n", "line 2, column 3"),
        ("from,to\nC,Z\n", "\"Z\""),
        ("from,to,cars,bikes\nC,F,1,2\n", "\"cars\" or \"bikes\""),
        ("x1,y1,x2,y2\n5e6,0,5e6,1\n", "no row lies at the network"),
    ] {
        let run = banks(&[("t", trips)]).run("improve n.csv e.csv --links 2 --trips t");
        assert!(run.status == 2 && run.err.contains(cause), "{}", run.err);
    }
}

#[test]
fn a_candidate_divides_the_streets_that_it_ends_at() {
    let one_way = "from,to,oneway\nA,B,no\nB,C,no\nA,D,no\nD,E,no\nF,E,yes\n";
    let candidates = lines(&[
        (json!([[100, 0], [100, 100]]), json!({"name": "near"})),
        (json!([[800, 2], [800, 99]]), json!({"name": "=far", "length": 130})),
        (json!([[900, 101], [900, 1]]), json!({"name": "down", "oneway": "yes"})),
        (json!([[500, 900], [510, 900]]), json!({"name": "astray"})),
    ]);
    let folder = banks(&[
        ("c", &candidates),
        ("up", "from,to\nC,F\n"),
        ("down", "from,to\nF,C\n"),
        ("o", one_way),
    ]);
    let best = |rest: &str| folder.run(&format!("improve n.csv {rest} --links 1 --candidates c"));
    let up = best("e.csv --trips up");
    assert_eq!(rows(&up.out), [[2.0, 5.0, 130.0, 2100.0 - 530.0]]);
    assert!(up.out.contains("\"'=far\"") && up.out.contains("LINESTRING (800.0 0.0, 800.0 2.0,"));
    assert!(up.err.contains("left out 1 of the rows"), "{}", up.err);
    assert_eq!(rows(&best("e.csv --trips down").out), [[5.0, 2.0, 102.0, 2100.0 - 302.0]]);
    assert_eq!(rows(&best("o --trips down").out), [[5.0, 2.0, 102.0, 2100.0 - 302.0]]);
    let priced = banks(&[("c", "wkt,cost\n\"LINESTRING (400 0, 400 100)\",250000\n")]);
    assert_eq!(
        rows(&priced.ok("improve n.csv e.csv --links 1 --candidates c"))[0][..3],
        [1.0, 4.0, 100.0]
    );
    let against = best("o --trips up");
    assert!(
        rows(&against.out).is_empty() && against.err.contains("100.0% of the trips have no path")
    );
}

#[test]
fn only_new_links_keep_out_of_barriers() {
    let folder = banks(&[
        (
            "river",
            "POLYGON ((-50 40, 300 40, 300 60, -50 60, -50 40))\nLINESTRING (450 50, 2000 50)",
        ),
        ("t", "from,to\nC,F\n"),
        ("c", "from,to,length\nC,F,100\nB,E,150\n"),
    ]);
    let run =
        |rest: &str| folder.run(&format!("improve n.csv e.csv --trips t --avoid river {rest}"));
    assert_eq!(rows(&run("--links 3").out), [[1.0, 4.0, 100.0, 800.0]]);
    let chosen = run("--budget 400 --candidates c");
    assert_eq!(rows(&chosen.out), [[1.0, 4.0, 150.0, 750.0]]);
    assert!(chosen.err.contains("left out 1 of the candidates"), "{}", chosen.err);

    run("--links 1 -o plan.svg");
    let picture = folder.text("plan.svg");
    for part in [
        "class=\"obstacles\"",
        "class=\"link\"",
        ">1</text>",
        "1: 100 long, saves 800",
        "class=\"scale\"",
    ] {
        assert!(picture.contains(part), "{part}");
    }
    run("--links 1 -o plan.geojson");
    let plan: Value = serde_json::from_str(&folder.text("plan.geojson")).unwrap();
    assert_eq!(
        plan["features"][0]["geometry"]["coordinates"],
        json!([[400.0, 0.0], [400.0, 100.0]])
    );
    assert_eq!(plan["features"][0]["properties"]["saving"], 800.0);
    for plan in ["plan.geojson", "plan.csv", "plan.gpkg"] {
        run(&format!("--links 1 -o {plan}"));
        assert_eq!(
            rows(&run(&format!("--links 1 --candidates {plan}")).out),
            [[1.0, 4.0, 100.0, 800.0]]
        );
    }
}

#[test]
fn a_link_is_weighed_in_the_networks_unit_or_refused() {
    let folder = banks(&[
        ("timed", "from,to,time\nA,B,480\nB,C,720\nA,D,120\nD,E,480\nE,F,720\n"),
        ("feet", "from,to,length\nA,B,1312\nB,C,1969\nA,D,328\nD,E,1312\nE,F,1969\n"),
        ("t", "from,to\nC,F\n"),
        ("ferry", "from,to,time\nC,F,520\n"),
    ]);
    let run = |rest: &str| folder.run(&format!("improve n.csv {rest} --links 1 --trips t"));
    for (rest, hint) in [("timed --weight time", "--speed"), ("feet", "--length-scale")] {
        assert!(run(rest).status == 2 && run(rest).err.lines().last().unwrap().contains(hint));
    }
    assert_eq!(rows(&run("timed --weight time --speed 0.5").out), [[2.0, 5.0, 100.0, 2320.0]]);
    assert_eq!(
        rows(&run("timed --weight time --candidates ferry").out),
        [[2.0, 5.0, 100.0, 2000.0]]
    );
}

#[test]
fn nothing_to_choose_gets_a_header_and_the_reason() {
    let folder =
        banks(&[("none", "source,target\n"), ("bare", "x1,y1,x2,y2,n\n"), ("empty", &lines(&[]))]);
    for (rest, reason) in [
        ("--budget 0", "the budget is 0"),
        ("--links 1 --trips none", "there is no trip"),
        ("--links 1 --trips bare", "there is no trip"),
        ("--links 1 --candidates empty", "there is no candidate"),
        ("--links 1 --max-length 99", "no candidate is short enough"),
    ] {
        let run = folder.run(&format!("improve n.csv e.csv {rest}"));
        assert!(
            run.status == 0 && rows(&run.out).is_empty() && run.err.contains(reason),
            "{}",
            run.err
        );
    }
    assert_eq!(folder.run("improve n.csv e.csv").status, 2);
}

#[test]
fn the_plan_is_the_same_on_any_number_of_threads() {
    let folder = Folder::with(&[]);
    folder.ok("generate uniform 1100 -o p");
    folder.ok("build p -t 3 -o e");
    let plan = |threads| {
        folder.ok(&format!("improve p e --links 2 --max-length 0.05 --threads {threads}"))
    };
    assert_eq!(plan(1), plan(3));
}
