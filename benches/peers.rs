//! Speed beside peers, as ratios from one run: `cargo bench --bench peers [-- --large]`.
//!
//! The unit D is spade's Delaunay `bulk_load` of the same points. `--large` adds 10,000,000 points,
//! and `GEOSPANNER_DATA` adds a real point set.

mod common;
#[path = "../tests/library/common/data.rs"]
mod data;

use std::process::Command;

use common::{COUNT, Plane, Timed, graph_of, heading, nearest_neighbours, time, triangulate};
use geospanner::{Builder, Method, Shape, spanner, stretch};
use petgraph::graph::UnGraph;
use spade::Triangulation;

fn sizes(inputs: impl Iterator<Item = (String, Vec<Plane>)>) {
    let columns = ["Points", "D", "`ring`", "in D", "`ring`, t = 1.5", "`greedy`", "`stretch`"];
    heading("By size", &columns);
    for (name, points) in inputs {
        let unit = time(|| triangulate(&points)).seconds;
        let in_units = |seconds: f64| format!("{:.1} D", seconds / unit);
        let Timed { result: graph, seconds: ring } = time(|| spanner(&points, 1.1).unwrap());
        let measure = in_units(time(|| assert!(stretch(&graph).unwrap().holds(1.1))).seconds);
        drop(graph);
        let loose = in_units(time(|| spanner(&points, 1.5).unwrap()).seconds);
        let greedy = Builder::new(1.1).method(Method::Greedy);
        let greedy = match points.len() {
            ..=1_000_000 => in_units(time(|| greedy.build(&points).unwrap()).seconds),
            _ => "not run".to_owned(),
        };
        println!(
            "| {name} | {unit:.3} s | {ring:.2} s | {} | {loose} | {greedy} | {measure} |",
            in_units(ring)
        );
    }
}

fn peers(points: &[Plane]) {
    heading("Beside other graphs", &["Graph", "Edges a point", "True stretch", "Time"]);
    let Timed { result: mesh, seconds: unit } = time(|| triangulate(points));
    let row = |name: &str, Timed { result: graph, seconds }: Timed<UnGraph<Plane, f64>>| {
        let edges = graph.edge_count() as f64 / points.len() as f64;
        let value = stretch(&graph).unwrap().value;
        println!("| {name} | {edges:.2} | {value:.4} | {:.1} D |", seconds / unit);
    };
    let vertices: Vec<_> = mesh.vertices().map(|vertex| Plane::from(vertex.position())).collect();
    let edges = mesh.undirected_edges().map(|edge| edge.vertices().map(|end| end.index()));
    row("Delaunay (spade)", Timed { result: graph_of(&vertices, edges), seconds: unit });
    row("8 nearest neighbours (kiddo)", time(|| nearest_neighbours(points)));
    for t in [1.5, 1.1] {
        for method in [Method::Theta, Method::Hub, Method::Ring, Method::Greedy] {
            let builder = Builder::new(t).method(method);
            row(&format!("`{}`, t = {t}", method.name()), time(|| builder.build(points).unwrap()));
        }
    }
}

fn scaling(plane: &[Plane]) {
    heading("Dimensions, threads and memory", &["Measure", "Value"]);
    let on_threads = |threads: usize| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        time(|| pool.install(|| spanner(plane, 1.1).unwrap()))
    };
    let one = on_threads(1);
    let two = on_threads(2);
    let ends = |graph: &UnGraph<Plane, f64>| {
        graph.edge_indices().map(|edge| graph.edge_endpoints(edge)).collect::<Vec<_>>()
    };
    assert!(ends(&one.result) == ends(&two.result));
    println!(
        "| one thread's time over two threads', with the same edges | {:.2} |",
        one.seconds / two.seconds
    );

    let unit = time(|| spanner(plane, 1.1).unwrap()).seconds;
    let cube = Shape::Uniform.generate::<3>(COUNT, 1);
    println!(
        "| the cube at t = 1.5 over the plane at 1.1 | {:.1} |",
        time(|| spanner(&cube, 1.5).unwrap()).seconds / unit
    );
    let places = Shape::Circle.points::<3>(COUNT, 1);
    let globe: Vec<_> = places
        .map(|[x, y, z]| geospanner::LatLon::new(z.asin().to_degrees(), y.atan2(x).to_degrees()))
        .collect();
    println!(
        "| the globe over the plane | {:.1} |",
        time(|| spanner(&globe, 1.1).unwrap()).seconds / unit
    );

    let child = Command::new(std::env::current_exe().unwrap()).arg("--memory").output().unwrap();
    println!(
        "| peak bytes a point, 1,000,000 points | {} |",
        String::from_utf8_lossy(&child.stdout).trim()
    );

    let ratio =
        common::all_pairs_seconds(&two.result) / time(|| stretch(&two.result).unwrap()).seconds;
    println!("| all pairs over `stretch` | {ratio:.0} |");
}

/// Runs in a process of its own, so that nothing else counts towards the peak.
fn memory() {
    let points = Shape::Uniform.generate::<2>(1_000_000, 1);
    std::hint::black_box(spanner(&points, 1.1).unwrap());
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let line = status.lines().find_map(|line| line.strip_prefix("VmHWM:"));
    match line.and_then(|line| line.split_whitespace().next()?.parse::<usize>().ok()) {
        Some(kibibytes) => println!("{}", kibibytes * 1024 / points.len()),
        None => println!("unknown on this system"),
    }
}

fn main() {
    let has = |flag: &str| std::env::args().any(|argument| argument == flag);
    if has("--memory") {
        return memory();
    }
    let real = |file: &str| std::env::var_os("GEOSPANNER_DATA").map(|_| data::data_points(file));
    let counts = [COUNT, 1_000_000].into_iter().chain(has("--large").then_some(10_000_000));
    let uniform =
        counts.map(|count| (format!("uniform, {count}"), Shape::Uniform.generate(count, 1)));
    sizes(
        real("usa115475.txt")
            .map(|points| ("`usa115475`".to_owned(), points))
            .into_iter()
            .chain(uniform),
    );
    let plane = Shape::Uniform.generate(COUNT, 1);
    scaling(&plane);
    peers(&plane);
}
