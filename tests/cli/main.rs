//! The command, run as a user runs it. Its files are parsed here without the crate's readers.
#![cfg(feature = "cli")]

mod files;
mod folder;
mod improve;
mod navigate;
mod networks;
mod obstacles;
mod routing;

use std::fs;
use std::io::Read;
use std::process::Stdio;

use folder::Folder;
use geospanner::io::Format;
use geospanner::pairs::PairMethod;
use geospanner::petgraph::algo::dijkstra;
use geospanner::petgraph::graph::UnGraph;
use geospanner::{Method, Shape};
use serde_json::{Value, json};

const SQUARE: &str = "0 0\n1 0\n1 1\n0 1\n";

fn euclid(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| (a - b) * (a - b)).sum::<f64>().sqrt()
}

fn all_pairs_stretch(points: &[Vec<f64>], edges: &[Vec<f64>]) -> f64 {
    let measured = |edge: &Vec<f64>| {
        let length = euclid(&points[edge[0] as usize], &points[edge[1] as usize]);
        assert!((edge[2] - length).abs() <= 1e-12 * length);
        (edge[0] as u32, edge[1] as u32, length)
    };
    let graph = UnGraph::<(), f64>::from_edges(edges.iter().map(measured));
    let mut worst = 1.0_f64;
    for from in graph.node_indices() {
        let lengths = dijkstra(&graph, from, None, |edge| *edge.weight());
        assert_eq!(lengths.len(), points.len());
        for (to, length) in lengths.into_iter().filter(|&(to, _)| to != from) {
            worst = worst.max(length / euclid(&points[from.index()], &points[to.index()]));
        }
    }
    worst
}

#[test]
fn files_may_have_many_coordinates() {
    for dimension in [5, 8, 16, 33, 256, 257] {
        let numbers: Vec<_> = Shape::Uniform.points(40 * dimension, 1).map(|[x]| x).collect();
        let points: Vec<_> = numbers.chunks(dimension).map(<[f64]>::to_vec).collect();
        let row = |point: &Vec<f64>| point.iter().map(f64::to_string).collect::<Vec<_>>().join(" ");
        let folder =
            Folder::with(&[("p.txt", &points.iter().map(row).collect::<Vec<_>>().join("\n"))]);
        let columns =
            (1..=dimension).map(|column| column.to_string()).collect::<Vec<_>>().join(",");
        let build = format!("build p.txt --columns {columns} -t 2 -o e.csv");
        if dimension > 256 {
            let run = folder.run(&build);
            assert!(run.status == 2 && run.err.contains("at most 256 coordinates"), "{}", run.err);
            continue;
        }
        folder.ok(&build);
        let truth = all_pairs_stretch(&points, &folder.numbers("e.csv"));
        let checked = folder.json(&format!("check p.txt e.csv --columns {columns} -t 2"));
        assert!((checked["stretch"].as_f64().unwrap() - truth).abs() < 1e-9 && truth <= 2.0 + 1e-9);
    }
}

#[test]
fn build_and_check_agree_with_dijkstra_in_every_dimension() {
    let folder = Folder::with(&[]);
    for dim in 1..=4 {
        folder.ok(&format!("generate uniform 80 --dim {dim} -o p.csv"));
        for method in Method::ALL.iter().map(|method| method.name()) {
            if ["yao", "theta"].contains(&method) && !(2..=3).contains(&dim) {
                assert_eq!(folder.run(&format!("build p.csv -t 1.5 --method {method}")).status, 2);
                continue;
            }
            let built = folder.json(&format!("build p.csv -t 1.5 --method {method} -o e.csv"));
            let points = folder.numbers("p.csv");
            let edges = folder.numbers("e.csv");
            assert!(folder.text("e.csv").starts_with("source,target,length\n"));
            assert_eq!(
                (points[0].len(), &built["points"], &built["edges"]),
                (dim, &json!(80), &json!(edges.len()))
            );
            let truth = all_pairs_stretch(&points, &edges);
            assert!(truth <= 1.5 + 1e-9, "{method} in dimension {dim}: {truth}");

            let checked = folder.json("check p.csv e.csv -t 1.5");
            assert!((checked["stretch"].as_f64().unwrap() - truth).abs() < 1e-9);
            let degree = |p: usize| edges.iter().filter(|e| e[..2].contains(&(p as f64))).count();
            let most = json!((0..80).map(degree).max());
            assert_eq!((&built["max_degree"], &checked["max_degree"]), (&most, &most));
            assert!(built["seconds"].is_f64() && checked["seconds"].is_f64());
        }
    }
}

#[test]
fn check_reports_the_worst_pair_and_sets_the_status() {
    let edges =
        [("path", "0 1\n1 2\n2 3\n"), ("split", "0,1\n2,3\n"), ("long", "0 1 1\n1 2 2\n2 3 1\n")];
    let folder = Folder::with(&[&edges[..], &[("p", SQUARE)]].concat());
    let report = folder.json("check p path -t 3");
    assert_eq!((&report["stretch"], &report["lightness"]), (&json!(3.0), &json!(1.0)));
    assert!([json!([0, 3]), json!([3, 0])].contains(&report["worst_pair"]));
    let above = folder.run("check p path -t 2.9");
    assert!(above.status == 1 && above.out.contains("above 2.9"), "{}", above.out);

    let split = folder.json("check p split");
    assert!(split["stretch"].is_null() && split["worst_pair"].is_array());
    assert_eq!(folder.run("check p split -t 100").status, 1);

    assert!(folder.run("check p long").err.contains("--ignore-lengths"));
    assert_eq!(folder.json("check p long")["stretch"], 4.0);
    assert_eq!(folder.json("check p long --ignore-lengths")["stretch"], 3.0);
}

#[test]
fn separate_leaves_no_edge_between_balanced_sides() {
    let folder = Folder::with(&[]);
    folder.ok("generate uniform 500 -o p.csv");
    folder.ok("build p.csv -t 2 -o e.csv");
    let summary = folder.json("separate p.csv e.csv --balance 0.55 -o s.csv");
    let text = folder.text("s.csv");
    let (points, sides): (Vec<_>, Vec<_>) =
        text.lines().map(|l| l.split_once(',').unwrap()).unzip();
    assert_eq!((points[0], sides[0], points[500], points.len()), ("point", "side", "499", 501));
    for side in ["inside", "outside", "separator"] {
        let count = sides.iter().filter(|&&own| own == side).count();
        assert!(summary[side] == count && count <= 275, "{summary}");
    }
    for edge in folder.numbers("e.csv") {
        let ends = [sides[edge[0] as usize + 1], sides[edge[1] as usize + 1]];
        assert!(ends[0] == ends[1] || ends.contains(&"separator"));
    }
}

#[test]
fn pairs_cover_every_two_points() {
    let folder = Folder::with(&[]);
    folder.ok("generate clusters 60 -o p.csv");
    for method in PairMethod::ALL.iter().map(|method| method.name()) {
        let summary = folder.json(&format!("pairs p.csv -s 3 --method {method} -o pairs"));
        let mut covered = [[false; 60]; 60];
        let mut per_point = [0; 60];
        for line in folder.text("pairs").lines() {
            let pair: Value = serde_json::from_str(line).unwrap();
            let [a, b] = ["a", "b"]
                .map(|key| serde_json::from_value::<Vec<usize>>(pair[key].clone()).unwrap());
            a.iter().chain(&b).for_each(|&point| per_point[point] += 1);
            a.iter().for_each(|&p| b.iter().for_each(|&q| covered[p.max(q)][p.min(q)] = true));
        }
        assert!((0..60).all(|p| (0..p).all(|q| covered[p][q])), "{method}");
        assert_eq!(summary["pairs"], folder.text("pairs").lines().count());
        assert_eq!(summary["weight"], per_point.iter().sum::<usize>());
        assert_eq!(summary["max_per_point"], json!(per_point.iter().max()));
    }
}

#[test]
fn geo_lengths_are_great_circle_metres() {
    let folder = Folder::with(&[("p", "name,lon,lat\nWest,179.5,0\nEast,-179.5,0\n")]);
    let length = folder.json("build p -t 2")["total_length"].as_f64().unwrap();
    assert!((length - 6_371_008.8 * 1_f64.to_radians()).abs() < 1e-6);
    assert_eq!(folder.json("build p --flat -t 2")["total_length"], 359.0);
}

#[test]
fn the_seed_changes_the_output_and_threads_do_not() {
    let folder = Folder::with(&[]);
    for shape in Shape::ALL {
        assert_eq!(folder.ok(&format!("generate {} 7", shape.name())).lines().count(), 8);
    }
    assert_ne!(folder.ok("generate uniform 9 --seed 1"), folder.ok("generate uniform 9 --seed 2"));
    folder.ok("generate clusters 2000 -o p");
    assert_eq!(folder.ok("build p -t 1.5 --threads 1"), folder.ok("build p -t 1.5 --threads 3"));
}

#[test]
fn tiny_inputs_pass_through_every_command() {
    for points in ["", "1 2\n", "1 2\n3 5\n", "1 2\n1 2\n1 2\n"] {
        let folder = Folder::with(&[("p", points)]);
        let count = points.lines().count();
        assert_eq!(folder.json("build p -t 1.1 -o e")["edges"], count.saturating_sub(1));
        assert_eq!(folder.json("check p e -t 1.1")["stretch"], 1.0);
        assert_eq!(folder.ok("separate p e").lines().count(), 1 + count);
        assert_eq!(folder.ok("order p e").lines().count(), count);
        for format in Format::ALL {
            folder.ok(&format!("build p -t 2 --format {0} -o {0}-out", format.name()));
            let file = folder.0.path().join(format!("{}-out", format.name()));
            assert!(file.metadata().unwrap().len() > 0);
        }
        assert_eq!(folder.json("pairs p -s 2")["points"], count);
    }
}

#[test]
fn bad_input_gives_status_2_and_keeps_the_old_output() {
    let files =
        [("p", SQUARE), ("nan", "0 0\n1 NaN\n"), ("e", "0 1\n"), ("far", "0 4\n"), ("out", "old")];
    let folder = Folder::with(&files);
    for (line, words) in [
        ("build p -t 1 -o out", "above 1"),
        ("build p -t -2 -o out", "-2"),
        ("build p -t nan -o out", "NaN"),
        ("build nan -t 2 -o out", "nan, line 2, column 2"),
        ("build missing -t 2 -o out", "missing: cannot read"),
        ("build p -t 2 --method best -o out", "ring"),
        ("build p -t 1.1 --size-limit 2 -o out", "--size-limit"),
        ("build p -t 2 -o no/out", "no folder"),
        ("build p -t 2 -o ./p", "is an input"),
        ("build p -t 2 --threads 0", "--threads"),
        ("build p -t 2 -o out.png", "no .png"),
        ("build p --cones 8 -o out", "yao or theta"),
        ("build p -t 2 --half odd -o out", "yao or theta"),
        ("build p -t 2 --cones 8 --method yao -o out", "--cones"),
        ("separate p e -o out.dot", "no .dot"),
        ("check p e --route 0 Atlantis -o out", "Atlantis"),
        ("check p far -o out", "far, line 1, column 2"),
        ("check p e -t nan", "NaN"),
        ("check - -", "standard input"),
        ("separate p e --balance 0.2 -o out", "0.2"),
        ("pairs p -s -1 -o out", "-1"),
        ("generate uniform 5 --dim 5 -o out", "--dim"),
    ] {
        let run = folder.run(line);
        assert!(
            run.status == 2 && run.out.is_empty() && run.err.contains(words),
            "{line}: {}",
            run.err
        );
    }
    assert_eq!((folder.text("out").as_str(), folder.text("p").as_str()), ("old", SQUARE));
    assert_eq!(fs::read_dir(&folder.0).unwrap().count(), files.len());
}

#[test]
fn a_dash_reads_standard_input() {
    let folder = Folder::with(&[("p", SQUARE)]);
    let points = fs::File::open(folder.0.path().join("p")).unwrap();
    let output = folder.command("build - -t 1.5").stdin(points).output().unwrap();
    assert_eq!(String::from_utf8(output.stdout).unwrap(), folder.ok("build p -t 1.5"));
    assert!(output.stderr.is_empty());
}

#[test]
fn a_closed_pipe_ends_the_command_quietly() {
    let folder = Folder::with(&[]);
    let mut command = folder.command("generate uniform 2000000000");
    let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    child.stdout.take().unwrap().read_exact(&mut [0; 4]).unwrap();
    let output = child.wait_with_output().unwrap();
    assert!(output.status.success() && output.stderr.is_empty(), "{output:?}");
}

#[test]
fn order_lists_every_point_and_ends_in_the_middle_of_a_path() {
    let points: String = (0..1001).map(|x| format!("{x}.5 0\n")).collect();
    let folder = Folder::with(&[("p", &points)]);
    folder.ok("build p -t 2 -o e");
    let mut order: Vec<_> = folder.ok("order p e").lines().map(|l| l.parse().unwrap()).collect();
    assert!((400..=600).contains(&order[1000]), "{}", order[1000]);
    order.sort_unstable();
    assert_eq!(order, (0..1001).collect::<Vec<_>>());
    assert!(folder.json("order p e")["seconds"].is_f64());
}

#[test]
fn cones_are_chosen_by_count_or_by_stretch() {
    let folder = Folder::with(&[]);
    folder.ok("generate uniform 80 -o p");
    let stretch = || all_pairs_stretch(&folder.numbers("p"), &folder.numbers("e"));
    let yao = folder.json("build p --method yao --cones 12 -o e");
    // Yao's bound is 1 / (1 − 2 sin 15°).
    assert!(yao["cones"] == 12 && stretch() <= 2.0732);
    assert!((yao["guarantee"].as_f64().unwrap() - 2.0731).abs() < 1e-4);
    folder.ok("build p --method theta -t 1.5 --half odd -o e");
    assert!(stretch() <= 1.5);
    // Half of Theta-6 is planar, and has stretch 2 (Bonichon, Gavoille, Hanusse and Ilcinkas).
    let half = folder.json("build p --method theta --cones 6 --half even -o e");
    assert!(half["edges"].as_u64().unwrap() <= 3 * 80 - 6 && stretch() <= 2.0);
    assert!(folder.run("build p --method yao --cones 4").err.contains("no stretch is guaranteed"));
}

#[test]
fn pairs_too_heavy_to_write_are_refused_but_counted() {
    let folder = Folder::with(&[]);
    folder.ok("generate uniform 20000 -o p");
    let line = "pairs p -s 1000 --size-limit 1000000";
    assert!(folder.json(line)["weight"].as_u64().unwrap() > 100_000_000);
    let run = folder.run(&format!("{line} -o out"));
    assert!(run.status == 2 && run.err.contains("point numbers"), "{}", run.err);
    assert!(!folder.0.path().join("out").exists());
}
