//! Graphs from other programs, and what the written files keep.

use geospanner::Shape;

use crate::folder::Folder;

const SQUARE: &str = "x,y\n0,0\n3,0\n3,4\n0,4\n";

#[test]
fn ends_may_be_ids_in_every_command() {
    let files = [("p", "id,x,y\n0,0,0\n2,2,0\n1,1,0\n"), ("e", "source,target\n0,1\n1,2\n")];
    let folder = Folder::with(&files);
    assert_eq!(folder.json("check p e --ends numbers")["stretch"], 3.0);
    assert!(folder.run("check p e").err.contains("--ends ids"));
    assert_eq!(folder.json("check p e --ends ids")["stretch"], 1.0);
    assert!(folder.ok("separate p e --ends ids").contains("2,separator"));
    assert_eq!(folder.run("order p e --ends numbers").err, "");
}

#[test]
fn directed_graphs_are_measured_both_ways() {
    let costs =
        "id,source,target,cost,reverse_cost\n1,0,1,3,3\n2,1,2,-1,4\n3,2,3,3,-1\n4,3,0,4,4\n";
    let folder =
        Folder::with(&[("p", SQUARE), ("cycle", "0 1\n1 2\n2 3\n3 0\n"), ("costs", costs)]);
    let report = folder.json("check p cycle --directed --route 1 0");
    assert_eq!(
        (report["stretch"].as_f64(), report["directed"].as_bool()),
        (Some(11.0 / 3.0), Some(true))
    );
    assert_eq!(report["route"]["length"], 11.0);
    assert_eq!(folder.json("check p costs --undirected")["stretch"], 1.4);
    // No arc leads to point 2.
    let report = folder.json("check p costs");
    assert!(report["stretch"].is_null() && report["edges"] == 6 && report["worst_pair"][1] == 2);
}

#[test]
fn every_written_graph_reads_back_with_its_stretch() {
    // A small site, far from the origin.
    let site = Shape::Uniform
        .points::<2>(200, 1)
        .map(|[x, y]| format!("{},{}\n", 5e5 + 10.0 * x, 5.5e6 + 10.0 * y));
    let folder = Folder::with(&[("p", &site.collect::<String>())]);
    for extension in ["csv", "geojson", "graphml", "gr", "graph"] {
        folder.ok(&format!("build p -t 1.1 -o e.{extension}"));
    }
    let stretch = |files: &str| folder.json(&format!("check {files}"))["stretch"].as_f64().unwrap();
    let truth = stretch("p e.csv");
    for files in [
        "p e.graph",
        "p e.geojson",
        "e.geojson",
        "e.graphml",
        "e.graphml e.graphml",
        "e.graphml e.csv",
    ] {
        assert_eq!(stretch(files), truth, "{files}");
    }
    for files in ["p e.gr", "e.co e.gr", "e.co e.csv"] {
        assert!((stretch(files) - truth).abs() < 1e-4, "{files}");
    }
    let numbers = |name: &str, mark: char| {
        let text = folder.text(name);
        let lines = text.lines().filter_map(|line| line.strip_prefix(mark));
        lines
            .map(|line| line.split(' ').flat_map(str::parse::<f64>).collect::<Vec<_>>())
            .collect::<Vec<_>>()
    };
    let nodes = numbers("e.co", 'v');
    for arc in numbers("e.gr", 'a') {
        let [a, b] = [0, 1].map(|end| &nodes[arc[end] as usize - 1]);
        assert!(arc[2] >= (a[1] - b[1]).hypot(a[2] - b[2]));
    }
    assert!(folder.run("check p").err.contains("EDGES is needed"));
}

#[test]
fn lengths_in_another_unit_are_pointed_out() {
    let folder = Folder::with(&[("p", SQUARE), ("e", "0 1 30\n1 2 40\n2 3 30\n3 0 40\n")]);
    assert!(folder.run("check p e").err.contains("10.000 times"));
    assert_eq!(folder.json("check p e --length-scale 0.1")["stretch"], 1.4);
    assert_eq!(folder.run("check p e --length-scale -1").status, 2);
}

#[test]
fn a_misleading_extension_earns_a_warning() {
    let folder = Folder::with(&[("p", SQUARE)]);
    let warns = |line: &str| folder.run(line).err.contains("whatever its name");
    assert!(
        ["json", "xml", "html", "mtx"].iter().all(|it| warns(&format!("build p -t 2 -o x.{it}")))
    );
    assert!(warns("pairs p -s 2 -o x.csv") && !warns("pairs p -s 2 -o x.jsonl"));
    assert!(!warns("build p -t 2 -o x.txt") && !warns("build p -t 2 --format geojson -o x.json"));
}

#[test]
fn the_order_and_its_inverse() {
    let folder = Folder::with(&[]);
    folder.ok("generate uniform 300 -o p");
    folder.ok("build p -t 1.5 -o e");
    let lines =
        |line: &str| folder.ok(line).lines().flat_map(str::parse::<usize>).collect::<Vec<_>>();
    let (order, places) = (lines("order p e"), lines("order p e --inverse"));
    assert!(order.iter().map(|&point| places[point]).eq(0..300));
}

#[test]
fn a_rounded_matrix_may_take_shortest_paths() {
    let file = "DIMENSION: 3\nEDGE_WEIGHT_FORMAT: UPPER_ROW\nEDGE_WEIGHT_SECTION\n1 3 1\n";
    let folder = Folder::with(&[("p", file)]);
    assert!(folder.run("build p -t 1.1").err.contains("--shortest-paths"));
    assert_eq!(
        folder.ok("build p -t 1.1 --shortest-paths"),
        "source,target,length\n0,1,1.0\n1,2,1.0\n"
    );
}

#[test]
fn heavy_pairs_are_refused_from_a_sample() {
    let folder = Folder::with(&[]);
    folder.ok("generate uniform 40000 -o p");
    assert!(
        folder.run("pairs p -s 1000 --size-limit 200000").err.contains("or more point numbers")
    );
}

#[test]
fn prune_keeps_lengths_and_directions() {
    let folder = Folder::with(&[("p", SQUARE), ("e", "1 0 3\n1 2 4\n0 2 5\n2 0 6\n")]);
    assert_eq!(folder.ok("prune p e -t 1.4"), "source,target,length\n0,1,3.0\n1,2,4.0\n");
    assert_eq!(
        folder.ok("prune p e -t 2 --directed"),
        "source,target,length,directed\n1,0,3.0,true\n1,2,4.0,true\n0,2,5.0,true\n2,0,6.0,true\n"
    );
    for file in ["d.graphml", "d.gr"] {
        assert_eq!(folder.json(&format!("prune p e -t 2 --directed -o {file}"))["edges_before"], 4);
        assert_eq!(folder.json(&format!("check p {file}"))["total_length"], 18.0);
    }
    assert!(folder.run("prune p e -t 0.5").err.contains("at least 1"));
}

#[test]
fn kept_edges_come_first() {
    let folder = Folder::with(&[("p", SQUARE), ("e", "3 2 3\n1 0 9\n")]);
    assert_eq!(
        folder.ok("build p -t 1.5 --keep e"),
        "source,target,length\n3,2,3.0\n1,0,9.0\n0,1,3.0\n0,3,4.0\n1,2,4.0\n"
    );
    assert_eq!(folder.json("build p -t 1.5 --keep e --directed -o d.graphml")["added"], 8);
    assert_eq!(folder.json("build p -t 1.5 --keep d.graphml")["added"], 0);
    assert!(folder.run("build p -t 2 --keep e -o e").err.contains("is an input"));
}

#[test]
fn detours_as_a_report_a_table_and_a_map() {
    let folder = Folder::with(&[("p", SQUARE), ("e", "0 1\n1 2\n2 3\n")]);
    let report = folder.json("detours p e --min-distance 3.5");
    assert!(
        report["stretch"] == 2.5
            && report["mean_error"] == 0.0
            && report["gaps"][0]["pair"] == report["worst_pair"]
    );
    assert!((report["mean"].as_f64().unwrap() - (2.5 + 1.0 + 1.4 + 1.4) / 4.0).abs() < 1e-12);
    assert!(folder.ok("detours p e").contains("gap 1: 2.50"));
    assert!(
        folder
            .ok("detours p e --radius 4 --format csv")
            .starts_with("point,mean_detour,x,y\n0,1.75,0.0,0.0\n1,1.0,")
    );
    folder.ok("detours p e --radius 4 -o map.svg");
    assert!([">up to 1.75<", ">gaps<"].iter().all(|text| folder.text("map.svg").contains(text)));
    assert!(folder.json("detours p e --min-distance 9")["stretch"].is_null());
}

#[test]
#[ignore = "reads GEOSPANNER_DATA"]
fn real_roads_and_scans_are_read() {
    let folder = Folder::with(&[]);
    let data = std::env::var("GEOSPANNER_DATA").unwrap();
    let roads =
        folder.json(&format!("check {data}/roads/andorra.co {data}/roads/andorra.gr --geo"));
    assert!(roads["points"] == 16_574 && roads["edges"] == 31_777 && roads["directed"] == true);
    let roads = format!("{data}/roads/andorra.co {data}/roads/andorra.gr --geo --length-scale 0.1");
    assert!(folder.json(&format!("prune {roads} -t 3"))["edges"].as_u64() < Some(31_777));
    assert!(
        folder.json(&format!("detours {roads} --min-distance 500"))["stretch"].as_f64() > Some(1.0)
    );
    folder.ok(&format!("build {} -t 2 -o whole.graphml", roads.replacen(' ', " --keep ", 1)));
    folder.ok("check whole.graphml -t 2");
    assert_eq!(
        folder.json(&format!("build {data}/scans/autzen_trim.las -t 1.5"))["points"],
        110_000
    );
}

#[test]
fn lighten_shortens_or_says_why_not() {
    let folder = Folder::with(&[]);
    folder.ok("generate uniform 150 -o p.csv");
    let [plain, light] =
        ["", " --lighten"].map(|flag| folder.json(&format!("build p.csv -t 1.5{flag}")));
    assert!(light["total_length"].as_f64() < plain["total_length"].as_f64());
    assert!(light["edges"].as_u64() <= plain["edges"].as_u64());
    for other in ["--method yao", "--method two-hop"] {
        let run = folder.run(&format!("build p.csv -t 1.5 --lighten {other}"));
        assert!(run.status == 2 && run.err.contains("lighten"), "{other}: {}", run.err);
    }
}
