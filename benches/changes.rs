//! Lightening, and updates of a kept spanner: `cargo bench --bench changes [-- lighten | updates]`.
//!
//! All work is on one thread. The real files need `GEOSPANNER_DATA`.

#[allow(dead_code)]
mod common;
#[path = "../tests/library/common/data.rs"]
mod data;
#[allow(dead_code)]
#[path = "../tests/library/common/real.rs"]
mod real;

use std::time::Instant;

use common::{COUNT, heading, time};
use geospanner::rand::SeedableRng;
use geospanner::rand::rngs::Xoshiro256PlusPlus;
use geospanner::rand::seq::SliceRandom;
use geospanner::{Builder, LatLon, Method, Point, Shape, assert_stretch, spanner, total_length};
use petgraph::graph::NodeIndex;

fn lighten<P: Point<D> + Clone, const D: usize>(name: &str, points: &[P], t: f64) {
    let greedy = Builder::new(t).method(Method::Greedy).build(points).unwrap();
    let plain = time(|| spanner(points, t).unwrap());
    let light = time(|| Builder::new(t).lighten(true).build(points).unwrap());
    assert_stretch(&light.result, t);
    let length = |graph| total_length(graph).unwrap() / total_length(&greedy).unwrap();
    println!(
        "| {name} | {} | {t} | {:.3} | {:.3} | {:.3} | {:.1} s, {:.0} builds |",
        points.len(),
        length(&plain.result),
        length(&light.result),
        light.result.edge_count() as f64 / greedy.edge_count() as f64,
        light.seconds,
        light.seconds / plain.seconds
    );
}

/// A tenth of the points go, in their order, while as many others come.
fn update<P: Point<D> + Clone, const D: usize>(name: &str, points: &[P], t: f64, rebuilds: bool) {
    let changes = points.len() / 11;
    let (first, later) = points.split_at(points.len() - changes);
    let mut kept = Builder::new(t).dynamic(first).unwrap();
    kept.set_auto_rebuild(rebuilds);
    let mut inserting = 0.0;
    let mut removing = 0.0;
    for (old, point) in later.iter().enumerate() {
        let start = Instant::now();
        kept.remove(NodeIndex::new(old)).unwrap();
        removing += start.elapsed().as_secs_f64();
        let start = Instant::now();
        kept.insert(point.clone()).unwrap();
        inserting += start.elapsed().as_secs_f64();
    }
    assert_stretch(kept.graph(), t);
    let fresh = time(|| spanner(&points[changes..], t).unwrap());
    let per_build = |seconds: f64| fresh.seconds * changes as f64 / seconds;
    println!(
        "| {name} | {} | {t} | {} | {:.2} s | {:.0} | {:.0} | {:.3} |",
        first.len(),
        if rebuilds { "yes" } else { "no" },
        fresh.seconds,
        per_build(inserting),
        per_build(removing),
        kept.graph().edge_count() as f64 / fresh.result.edge_count() as f64
    );
}

fn shuffled<P>(mut points: Vec<P>) -> Vec<P> {
    points.shuffle(&mut Xoshiro256PlusPlus::seed_from_u64(1));
    points
}

fn globe(count: usize) -> Vec<LatLon> {
    Shape::Circle.points(count, 1).map(LatLon::of_position).collect()
}

fn lightening(has_data: bool) {
    let columns = ["Points", "Count", "t", "Length of `ring`", "Lightened", "Edges", "Time"];
    heading("Lightening, over the greedy spanner", &columns);
    if has_data {
        for name in ["usa13509.tsp", "d18512.tsp", "fl3795.tsp"] {
            lighten(&format!("`{name}`"), &data::data_points(name), 1.5);
        }
    }
    for t in [1.1, 1.5, 2.0] {
        lighten("uniform", &Shape::Uniform.generate::<2>(2000, 1), t);
    }
    lighten("uniform in space", &Shape::Uniform.generate::<3>(2000, 1), 1.5);
    lighten("the globe", &globe(2000), 1.5);
    for shape in [Shape::Clusters, Shape::Circle, Shape::Outliers, Shape::Grid] {
        lighten(&format!("{shape:?}").to_lowercase(), &shape.generate::<2>(2000, 1), 1.5);
    }
}

fn updates(has_data: bool) {
    let columns = [
        "Points",
        "Count",
        "t",
        "Rebuilds",
        "A build",
        "Insertions in that time",
        "Removals",
        "Edges over a build's",
    ];
    heading("Updates, while a tenth of the points come and go", &columns);
    let mut uniform = Shape::Uniform.generate::<2>(COUNT + COUNT / 10, 1);
    update("uniform", &uniform, 1.1, true);
    update("uniform", &uniform, 1.1, false);
    update("uniform", &uniform, 1.5, true);
    uniform[..COUNT].sort_by(|a, b| a[0].total_cmp(&b[0]));
    update("uniform, removed from left to right", &uniform, 1.1, true);
    update("uniform in space", &Shape::Uniform.generate::<3>(22_000, 1), 1.5, true);
    update("the globe", &globe(22_000), 1.1, true);
    update("circle", &Shape::Circle.generate::<2>(11_000, 1), 1.1, true);
    if has_data {
        update("`usa13509.tsp`", &shuffled(data::data_points("usa13509.tsp")), 1.1, true);
        update("`andorra`", &shuffled(real::road_nodes("andorra")), 1.1, true);
    }
}

fn main() {
    #[cfg(feature = "parallel")]
    rayon::ThreadPoolBuilder::new().num_threads(1).use_current_thread().build_global().unwrap();
    let has_data = std::env::var_os("GEOSPANNER_DATA").is_some();
    let is_named = |name: &str| std::env::args().any(|argument| argument == name);
    if !is_named("updates") {
        lightening(has_data);
    }
    if !is_named("lighten") {
        updates(has_data);
    }
}
