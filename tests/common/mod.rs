//! Slow, plain oracles that share no code with the crate's algorithms.
#![allow(dead_code)]

use std::path::PathBuf;

use petgraph::algo::dijkstra;
use petgraph::{EdgeType, Graph};

pub const STRETCHES: [f64; 5] = [1.05, 1.1, 1.5, 2.0, 4.0];

/// The tolerance of the guarantee.
pub const TOLERANCE: f64 = 1e-9;

pub fn euclid<const D: usize>(a: &[f64; D], b: &[f64; D]) -> f64 {
    a.iter().zip(b).map(|(x, y)| (x - y) * (x - y)).sum::<f64>().sqrt()
}

/// The worst ratio of path to `distance` over all ordered pairs, by petgraph's Dijkstra.
/// It is 1 if no two points differ.
pub fn all_pairs_stretch<P, Ty: EdgeType>(
    graph: &Graph<P, f64, Ty>,
    distance: impl Fn(&P, &P) -> f64,
) -> f64 {
    let mut worst: Option<f64> = None;
    for from in graph.node_indices() {
        let paths = dijkstra(graph, from, None, |edge| *edge.weight());
        for to in graph.node_indices() {
            let path = paths.get(&to).copied().unwrap_or(f64::INFINITY);
            let direct = distance(&graph[from], &graph[to]);
            if path > 0.0 || direct > 0.0 {
                worst = Some(worst.unwrap_or(0.0).max(path / direct));
            }
        }
    }
    worst.unwrap_or(1.0)
}

/// A file in the folder that `GEOSPANNER_DATA` names.
pub fn data_file(name: &str) -> PathBuf {
    let folder = std::env::var_os("GEOSPANNER_DATA");
    PathBuf::from(folder.expect("set GEOSPANNER_DATA to the folder of real point sets")).join(name)
}

/// The last two numbers of each coordinate line of a TSPLIB or `x y` file.
pub fn data_points(name: &str) -> Vec<[f64; 2]> {
    let text = std::fs::read_to_string(data_file(name)).expect(name);
    let body = text.split_once("NODE_COORD_SECTION").map_or(&*text, |(_, body)| body);
    let rows = body.lines().map(|line| line.split_whitespace().flat_map(str::parse).collect());
    rows.filter_map(|row: Vec<f64>| row.last_chunk().copied()).collect()
}
