//! Small graphs with all that is awkward: zero weights, ties, loops, parallel edges, equal points and
//! holes.

use petgraph::EdgeType;
use petgraph::stable_graph::{NodeIndex, StableGraph};
use proptest::prelude::*;
use proptest::sample::select;

use super::euclid;

pub type Town<Ty> = StableGraph<[f64; 2], f64, Ty>;

#[derive(Debug, Clone)]
pub struct Sketch {
    points: Vec<[i32; 2]>,
    /// Two ends, and the weight over the distance.
    edges: Vec<([usize; 2], f64)>,
    holes: Vec<usize>,
}

pub fn sketch() -> impl Strategy<Value = Sketch> {
    let factor = prop_oneof![3 => select(&[0.0, 0.1, 1.0, 1.0, 1.0, 2.0][..]), 1 => 0.5..3.0];
    let points = prop::collection::vec([0..7, 0..7], 1..30);
    let edges = prop::collection::vec(([0..30_usize, 0..30_usize], factor), 0..120);
    (points, edges, prop::collection::vec(0..30_usize, 0..3))
        .prop_map(|(points, edges, holes)| Sketch { points, edges, holes })
}

impl Sketch {
    /// The same with no weight below the distance of its ends.
    pub fn of_lengths(mut self) -> Self {
        self.edges.iter_mut().for_each(|edge| edge.1 = edge.1.max(1.0));
        self
    }

    pub fn town<Ty: EdgeType>(&self) -> Town<Ty> {
        let mut town = Town::default();
        self.points.iter().for_each(|point| _ = town.add_node(point.map(f64::from)));
        for &(ends, factor) in &self.edges {
            let [a, b] = ends.map(|end| NodeIndex::new(end % self.points.len()));
            town.add_edge(a, b, factor * euclid(&town[a], &town[b]).max(f64::from(factor > 1.0)));
        }
        self.holes.iter().for_each(|&hole| _ = town.remove_node(NodeIndex::new(hole)));
        town
    }
}

/// The shortest path of every ordered pair of different nodes, by petgraph's Dijkstra.
pub fn all_paths<Ty: EdgeType>(town: &Town<Ty>) -> Vec<([NodeIndex; 2], f64)> {
    let from = |from: NodeIndex| {
        let paths = petgraph::algo::dijkstra(town, from, None, |edge| *edge.weight());
        let others = town.node_indices().filter(move |&to| to != from);
        others.map(move |to| ([from, to], paths.get(&to).copied().unwrap_or(f64::INFINITY)))
    };
    town.node_indices().flat_map(from).collect()
}
