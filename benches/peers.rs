//! Speed beside peers, as ratios from one run: `cargo bench --bench peers [-- --large]`.
//!
//! The unit D is spade's Delaunay `bulk_load` of the same points. `--large` adds 10,000,000 points,
//! and `GEOSPANNER_DATA` adds two real point sets.

#[path = "../tests/library/common/data.rs"]
mod data;

use std::process::Command;
use std::time::Instant;

use geospanner::{Builder, Method, Shape, distance, spanner, stretch};
use kiddo::{ImmutableKdTree, SquaredEuclidean};
use petgraph::graph::UnGraph;
use spade::{DelaunayTriangulation, Point2, Triangulation};

type Plane = [f64; 2];

/// The size at which most figures are taken.
const COUNT: usize = 100_000;

struct Timed<R> {
    result: R,
    seconds: f64,
}

/// The best of up to seven runs, and of fewer where they would take over three seconds.
fn time<R>(mut work: impl FnMut() -> R) -> Timed<R> {
    let (start, mut seconds, mut runs) = (Instant::now(), f64::INFINITY, 0);
    loop {
        let lap = Instant::now();
        let result = work();
        seconds = seconds.min(lap.elapsed().as_secs_f64());
        runs += 1;
        if runs == 7 || start.elapsed().as_secs() >= 3 {
            return Timed { result, seconds };
        }
    }
}

fn triangulate(points: &[Plane]) -> DelaunayTriangulation<Point2<f64>> {
    DelaunayTriangulation::bulk_load(points.iter().map(|&point| point.into()).collect()).unwrap()
}

fn graph_of(points: &[Plane], edges: impl Iterator<Item = [usize; 2]>) -> UnGraph<Plane, f64> {
    let mut graph = UnGraph::default();
    let nodes = Vec::from_iter(points.iter().map(|&point| graph.add_node(point)));
    for [a, b] in edges {
        graph.update_edge(nodes[a], nodes[b], distance(&points[a], &points[b]));
    }
    graph
}

fn heading(title: &str, columns: &[&str]) {
    println!("\n### {title}\n\n| {} |\n|{}", columns.join(" | "), "---|".repeat(columns.len()));
}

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
        let (edges, value) =
            (graph.edge_count() as f64 / points.len() as f64, stretch(&graph).unwrap().value);
        println!("| {name} | {edges:.2} | {value:.4} | {:.1} D |", seconds / unit);
    };
    let vertices = Vec::from_iter(mesh.vertices().map(|vertex| Plane::from(vertex.position())));
    let edges = mesh.undirected_edges().map(|edge| edge.vertices().map(|end| end.index()));
    row("Delaunay (spade)", Timed { result: graph_of(&vertices, edges), seconds: unit });
    let neighbours = || {
        let tree: ImmutableKdTree<f64, 2> = ImmutableKdTree::new_from_slice(points).unwrap();
        let edges = points.iter().enumerate().flat_map(|(at, point)| {
            let nine = tree.query(point).nearest_n::<SquaredEuclidean<f64>>(9.try_into().unwrap());
            nine.execute().into_iter().skip(1).map(move |found| [at, found.item as usize])
        });
        graph_of(points, edges)
    };
    row("8 nearest neighbours (kiddo)", time(neighbours));
    for t in [1.5, 1.1] {
        for method in [Method::Theta, Method::Hub, Method::Ring, Method::Greedy] {
            let builder = Builder::new(t).method(method);
            row(&format!("`{}`, t = {t}", method.name()), time(|| builder.build(points).unwrap()));
        }
    }
}

/// Two parallel lines, slanted, with a gap of `gap` times the spacing along them.
fn rails(count: usize, gap: f64) -> Vec<Plane> {
    let jitter = Shape::Uniform.points::<1>(count, 1).enumerate();
    let along = jitter.map(|(i, [shift])| [(i / 2) as f64 + shift / 2.0, (i % 2) as f64 * gap]);
    along.map(|[x, y]| [0.8 * x - 0.6 * y, 0.6 * x + 0.8 * y]).collect()
}

/// Clusters of 18 clusters of 18 clusters of 18 points, each level a hundredth of the last.
fn nested(count: usize) -> Vec<Plane> {
    let levels = [0, 1, 2, 3].map(|level| Shape::Uniform.generate::<2>(count, level));
    let part = |i: usize, level: u32, k: usize| {
        levels[level as usize][i / 18_usize.pow(level)][k] * 100_f64.powi(level as i32)
    };
    (0..count).map(|i| [0, 1].map(|k| (0..4).map(|level| part(i, level, k)).sum())).collect()
}

fn shapes(real: Option<Vec<Plane>>) {
    let columns = [
        "Shape",
        "Edges a point",
        "`ring`",
        "`stretch`",
        "`greedy`, 10,000 points",
        "`ring`'s edges over its",
    ];
    heading("By shape, as multiples of uniform's time a point", &columns);
    let mut uniform = None;
    let mut row = |name: &str, points: Vec<Plane>, few: Vec<Plane>| {
        let graph = time(|| spanner(&points, 1.1).unwrap());
        let measure = time(|| assert!(stretch(&graph.result).unwrap().holds(1.1)));
        let greedy = time(|| Builder::new(1.1).method(Method::Greedy).build(&few).unwrap());
        let (count, few_edges) = (points.len() as f64, spanner(&few, 1.1).unwrap().edge_count());
        let each =
            [graph.seconds / count, measure.seconds / count, greedy.seconds / few.len() as f64];
        let unit = *uniform.get_or_insert(each);
        let [ring, measure, exact] = [0, 1, 2].map(|k| each[k] / unit[k]);
        let edges = graph.result.edge_count() as f64 / count;
        let excess = few_edges as f64 / greedy.result.edge_count() as f64;
        println!("| {name} | {edges:.2} | {ring:.1} | {measure:.1} | {exact:.1} | {excess:.3} |");
    };
    for shape in Shape::ALL {
        row(shape.name(), shape.generate(COUNT, 1), shape.generate(COUNT / 10, 1));
    }
    if let Some(points) = real {
        row("`pla85900` (`greedy` on all of it)", points.clone(), points);
    }
    for gap in [30.0, 300.0, 3000.0] {
        row(&format!("two lines, {gap} spacings apart"), rails(COUNT, gap), rails(COUNT / 10, gap));
    }
    row("clusters inside clusters", nested(COUNT), nested(COUNT / 10));
}

/// Points on curved surfaces in space, at t = 1.5.
fn surfaces() {
    let columns = ["Surface", "Points", "Edges a point", "`ring`", "`stretch`"];
    heading("Surfaces in space, at t = 1.5", &columns);
    let row = |name: &str, points: Vec<[f64; 3]>| {
        let graph = time(|| spanner(&points, 1.5).unwrap());
        let measure = time(|| assert!(stretch(&graph.result).unwrap().holds(1.5))).seconds;
        let (count, seconds) = (points.len(), graph.seconds);
        let edges = graph.result.edge_count() as f64 / count as f64;
        println!("| {name} | {count} | {edges:.2} | {seconds:.1} s | {measure:.1} s |");
    };
    let hills = |[x, y]: [f64; 2]| [x, y, 0.05 * (9.0 * x).sin() * (7.0 * y).cos()];
    row("gentle hills", Shape::Uniform.points(COUNT, 1).map(hills).collect());
    for count in [COUNT / 10, COUNT] {
        row("a sphere", Shape::Circle.generate(count, 1));
    }
}

fn scaling(plane: &[Plane]) {
    heading("Dimensions, threads and memory", &["Measure", "Value"]);
    let on_threads = |threads: usize| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        time(|| pool.install(|| spanner(plane, 1.1).unwrap()))
    };
    let (one, two) = (on_threads(1), on_threads(2));
    let ends = |graph: &UnGraph<Plane, f64>| {
        Vec::from_iter(graph.edge_indices().map(|edge| graph.edge_endpoints(edge)))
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
    let globe =
        Vec::from_iter(places.map(|[x, y, z]| {
            geospanner::LatLon::new(z.asin().to_degrees(), y.atan2(x).to_degrees())
        }));
    println!(
        "| the globe over the plane | {:.1} |",
        time(|| spanner(&globe, 1.1).unwrap()).seconds / unit
    );

    let child = Command::new(std::env::current_exe().unwrap()).arg("--memory").output().unwrap();
    println!(
        "| peak bytes a point, 1,000,000 points | {} |",
        String::from_utf8_lossy(&child.stdout).trim()
    );

    let sources = 20;
    let sample = time(|| {
        for from in two.result.node_indices().step_by(plane.len() / sources) {
            std::hint::black_box(petgraph::algo::dijkstra(&two.result, from, None, |edge| {
                *edge.weight()
            }));
        }
    });
    let ratio = sample.seconds * (plane.len() / sources) as f64
        / time(|| stretch(&two.result).unwrap()).seconds;
    println!(
        "| all-pairs `dijkstra` over `stretch` (estimated from {sources} sources, one thread) | {ratio:.0} |"
    );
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
    shapes(real("pla85900.tsp"));
    surfaces();
    peers(&plane);
}
