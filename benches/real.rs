//! `ring` and `stretch` on real files and hard shapes: `cargo bench --bench real [-- --large]`.
//!
//! The unit D is spade's Delaunay `bulk_load` of the same points. Where there is none, U is a point's
//! share of 9 D on 100,000 uniform points. Each unit is timed beside the work that it measures.
//! `--large` adds a sphere of 1,000,000 points, and the real files need `GEOSPANNER_DATA`.

#[allow(dead_code)]
mod common;
#[path = "../tests/library/common/data.rs"]
mod data;
#[path = "../tests/library/common/real.rs"]
mod real;

use common::{COUNT, Plane, heading, time, triangulate};
use geospanner::{Builder, LatLon, Method, Point, Shape, spanner, stretch};
use petgraph::graph::UnGraph;

/// A spanner, and the seconds that building and measuring it took.
struct Run<P> {
    graph: UnGraph<P, f64>,
    ring: f64,
    stretch: f64,
}

fn run<P: Point<D> + Clone, const D: usize>(points: &[P], t: f64) -> Run<P> {
    let built = time(|| spanner(points, t).unwrap());
    let measure = time(|| assert!(stretch(&built.result).unwrap().holds(t)));
    Run { graph: built.result, ring: built.seconds, stretch: measure.seconds }
}

/// The seconds in U for this many points.
fn point_unit(count: usize) -> f64 {
    let uniform = Shape::Uniform.generate(COUNT, 1);
    9.0 * time(|| triangulate(&uniform)).seconds * count as f64 / COUNT as f64
}

fn maps() {
    let columns =
        ["Points", "Count", "Edges", "D", "`ring`", "`stretch`", "`ring`, globe over flat"];
    heading("Coasts and roads, at t = 1.1", &columns);
    let roads = ["andorra", "porto_alegre"].map(|name| (name, real::road_nodes(name)));
    for (name, points) in [("coastline", real::coastline())].into_iter().chain(roads) {
        let unit = time(|| triangulate(&points)).seconds;
        let Run { graph, ring, stretch } = run(&points, 1.1);
        let places: Vec<_> = points.iter().map(|&[lon, lat]| LatLon::new(lat, lon)).collect();
        let globe = time(|| spanner(&places, 1.1).unwrap()).seconds / ring;
        let count = points.len();
        let edges = graph.edge_count();
        println!(
            "| `{name}` | {count} | {edges} | {unit:.3} s | {ring:.2} s, {:.1} D | {:.1} D | {globe:.2} |",
            ring / unit,
            stretch / unit
        );
    }
}

fn in_space<const D: usize>(name: &str, points: &[[f64; D]], t: f64) {
    let count = points.len();
    let unit = point_unit(points.len());
    let Run { graph, ring, stretch } = run(points, t);
    println!(
        "| {name} | {count} | {t} | {} | {ring:.1} s, {:.1} U | {stretch:.1} s, {:.1} U | {:.0} |",
        graph.edge_count(),
        ring / unit,
        stretch / unit,
        common::all_pairs_seconds(&graph) / stretch
    );
}

fn surfaces(has_data: bool, is_large: bool) {
    let columns =
        ["Points", "Count", "t", "Edges", "`ring`", "`stretch`", "All pairs over `stretch`"];
    heading("Scans, surfaces and more dimensions", &columns);
    let scans =
        [("bunny.txt", 1.5), ("bunny.txt", 1.1), ("rocker_arm.txt", 1.1), ("autzen_trim.las", 1.5)];
    for (name, t) in scans.into_iter().filter(|_| has_data) {
        in_space(&format!("`{name}`"), &real::scan(name), t);
    }
    let hills = |[x, y]: Plane| [x, y, 0.05 * (9.0 * x).sin() * (7.0 * y).cos()];
    in_space("gentle hills", &Shape::Uniform.points(COUNT, 1).map(hills).collect::<Vec<_>>(), 1.5);
    for count in [COUNT].into_iter().chain(is_large.then_some(10 * COUNT)) {
        in_space("a sphere", &Shape::Circle.generate::<3>(count, 1), 1.5);
    }
    in_space("uniform in 7 dimensions", &Shape::Uniform.generate::<7>(COUNT / 10, 1), 2.0);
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

/// A spiral of eight evenly spaced turns.
fn turns(count: usize) -> Vec<Plane> {
    let angles = (0..count).map(|i| 8.0 * std::f64::consts::TAU * i as f64 / count as f64);
    angles.map(|angle| [angle * angle.cos(), angle * angle.sin()]).collect()
}

fn shapes(has_data: bool) {
    let columns = [
        "Shape",
        "Edges a point",
        "`ring`",
        "`stretch`",
        "`greedy`, 10,000 points",
        "`ring`'s edges over its",
    ];
    heading("By shape, in U, at t = 1.1", &columns);
    let row = |name: &str, points: Vec<Plane>, few: Vec<Plane>| {
        let count = points.len() as f64;
        let unit = point_unit(1);
        let Run { graph, ring, stretch } = run(&points, 1.1);
        let greedy = time(|| Builder::new(1.1).method(Method::Greedy).build(&few).unwrap());
        let excess =
            spanner(&few, 1.1).unwrap().edge_count() as f64 / greedy.result.edge_count() as f64;
        let [ring, stretch, exact] =
            [ring / count, stretch / count, greedy.seconds / few.len() as f64].map(|it| it / unit);
        let edges = graph.edge_count() as f64 / count;
        println!("| {name} | {edges:.2} | {ring:.1} | {stretch:.1} | {exact:.1} | {excess:.3} |");
    };
    for shape in Shape::ALL {
        row(shape.name(), shape.generate(COUNT, 1), shape.generate(COUNT / 10, 1));
    }
    if has_data {
        let points = data::data_points("pla85900.tsp");
        row("`pla85900` (`greedy` on all of it)", points.clone(), points);
    }
    for gap in [30.0, 300.0, 3000.0] {
        row(&format!("two lines, {gap} spacings apart"), rails(COUNT, gap), rails(COUNT / 10, gap));
    }
    row("clusters inside clusters", nested(COUNT), nested(COUNT / 10));
    row("a spiral of eight turns", turns(COUNT), turns(COUNT / 10));
}

fn main() {
    let has_data = std::env::var_os("GEOSPANNER_DATA").is_some();
    if has_data {
        maps();
    }
    surfaces(has_data, std::env::args().any(|argument| argument == "--large"));
    shapes(has_data);
}
