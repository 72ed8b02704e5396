//! Timing, and the peers that times are compared with.

use std::time::Instant;

use geospanner::distance;
use kiddo::{ImmutableKdTree, SquaredEuclidean};
use petgraph::graph::UnGraph;
use spade::{DelaunayTriangulation, Point2, Triangulation};

pub type Plane = [f64; 2];

pub struct Timed<R> {
    pub result: R,
    pub seconds: f64,
}

/// The best of up to seven runs, and of fewer where they would take over three seconds.
pub fn time<R>(mut work: impl FnMut() -> R) -> Timed<R> {
    let start = Instant::now();
    let mut seconds = f64::INFINITY;
    let mut runs = 0;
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

pub fn triangulate(points: &[Plane]) -> DelaunayTriangulation<Point2<f64>> {
    DelaunayTriangulation::bulk_load(points.iter().map(|&point| point.into()).collect()).unwrap()
}

fn graph_of(points: &[Plane], edges: impl Iterator<Item = [usize; 2]>) -> UnGraph<Plane, f64> {
    let mut graph = UnGraph::default();
    let nodes: Vec<_> = points.iter().map(|&point| graph.add_node(point)).collect();
    for [a, b] in edges {
        graph.update_edge(nodes[a], nodes[b], distance(&points[a], &points[b]));
    }
    graph
}

/// The graph that joins each point to its eight nearest, by kiddo.
pub fn nearest_neighbours(points: &[Plane]) -> UnGraph<Plane, f64> {
    let tree: ImmutableKdTree<f64, 2> = ImmutableKdTree::new_from_slice(points).unwrap();
    let edges = points.iter().enumerate().flat_map(|(at, point)| {
        let nine = tree.query(point).nearest_n::<SquaredEuclidean<f64>>(9.try_into().unwrap());
        nine.execute().into_iter().skip(1).map(move |found| [at, found.item as usize])
    });
    graph_of(points, edges)
}

pub fn heading(title: &str, columns: &[&str]) {
    println!("\n### {title}\n\n| {} |\n|{}", columns.join(" | "), "---|".repeat(columns.len()));
}
