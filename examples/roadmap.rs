//! A robot's roadmap among round pillars, with few collision checks.
//!
//! `cargo run --release --example roadmap [FILE]` draws it in `target/roadmap.svg` or in `FILE`.

use geospanner::draw::Picture;
use geospanner::networks::{Moves, Pruner};
use geospanner::petgraph::algo::astar;
use geospanner::{Shape, distance};

type Pose = [f64; 2];

const PILLARS: [Pose; 5] = [[0.4, 0.3], [0.6, 0.75], [1.0, 0.45], [1.45, 0.25], [1.55, 0.7]];
const RADIUS: f64 = 0.19;

/// Whether a straight move keeps clear of every pillar.
fn is_free(a: &Pose, b: &Pose) -> bool {
    let step = [b[0] - a[0], b[1] - a[1]];
    PILLARS.iter().all(|pillar| {
        let along = (pillar[0] - a[0]) * step[0] + (pillar[1] - a[1]) * step[1];
        let share = (along / distance(a, b).powi(2).max(1e-300)).clamp(0.0, 1.0);
        distance(pillar, &[a[0] + share * step[0], a[1] + share * step[1]]) > RADIUS
    })
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let samples = Shape::Uniform.points(1500, 1).map(|[x, y]| [2.0 * x, y]);
    let poses =
        [[0.05, 0.1], [1.95, 0.9]].into_iter().chain(samples.filter(|pose| is_free(pose, pose)));
    let roadmap =
        Pruner::new(1.3).roadmap(&poses.collect::<Vec<_>>(), Moves::Nearest(40), is_free)?;
    let tests = roadmap.tests;
    let candidates = roadmap.candidates;
    let saved = 100.0 * roadmap.tests_saved();
    println!("tested {tests} of {candidates} moves, which saves {saved:.0}%");

    let graph = &roadmap.graph;
    let goal = 1.into();
    let direct = |node| distance(&graph[node], &graph[goal]);
    let (length, route) =
        astar(graph, 0.into(), |node| node == goal, |edge| *edge.weight(), direct)
            .ok_or("the goal is cut off")?;
    let file = std::env::args().nth(1).unwrap_or("target/roadmap.svg".to_owned());
    std::fs::write(&file, Picture::new(graph)?.route(&route).to_string())?;
    println!("the route of length {length:.3} is drawn in {file}");
    Ok(())
}
