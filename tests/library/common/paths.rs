//! Dijkstra's algorithm on arrays. All pairs take a fraction of the time that petgraph's hash maps do.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use petgraph::{EdgeType, Graph};

/// For each node, where its arcs lead and their lengths.
pub struct Arcs(Vec<Vec<(usize, f64)>>);

impl Arcs {
    pub fn new(nodes: usize) -> Self {
        Arcs(vec![Vec::new(); nodes])
    }

    pub fn of<N, Ty: EdgeType>(graph: &Graph<N, f64, Ty>) -> Self {
        let mut arcs = Arcs::new(graph.node_count());
        for edge in graph.raw_edges() {
            arcs.add(edge.source().index(), edge.target().index(), edge.weight);
            if !Ty::is_directed() {
                arcs.add(edge.target().index(), edge.source().index(), edge.weight);
            }
        }
        arcs
    }

    pub fn add(&mut self, from: usize, to: usize, length: f64) {
        self.0[from].push((to, length));
    }

    /// The length of a shortest path to each node, which is infinite where there is none.
    pub fn paths_from(&self, source: usize) -> Vec<f64> {
        // A length that is not negative sorts as its bits do, and one number compares quickest.
        let entry =
            |length: f64, node: usize| Reverse(u128::from(length.to_bits()) << 64 | node as u128);
        let mut lengths = vec![f64::INFINITY; self.0.len()];
        let known = &mut lengths[..];
        let mut queue = BinaryHeap::with_capacity(known.len());
        known[source] = 0.0;
        queue.push(entry(0.0, source));
        while let Some(Reverse(first)) = queue.pop() {
            let so_far = f64::from_bits((first >> 64) as u64);
            let node = first as u64 as usize;
            if so_far > known[node] {
                continue;
            }
            for &(next, length) in &self.0[node] {
                if so_far + length < known[next] {
                    known[next] = so_far + length;
                    queue.push(entry(so_far + length, next));
                }
            }
        }
        lengths
    }

    /// The worst ratio of path to `distance` over all ordered pairs. It is 1 if no two points differ.
    pub fn stretch(&self, distance: &dyn Fn(usize, usize) -> f64) -> f64 {
        let mut worst: Option<f64> = None;
        for from in 0..self.0.len() {
            for (to, &path) in self.paths_from(from).iter().enumerate() {
                let direct = distance(from, to);
                if path > 0.0 || direct > 0.0 {
                    worst = Some(worst.unwrap_or(0.0).max(path / direct));
                }
            }
        }
        worst.unwrap_or(1.0)
    }
}

#[test]
fn it_agrees_with_petgraph_to_the_bit() {
    fn check<Ty: EdgeType>(seed: u64) {
        // Loops, parallel edges, zeros and nodes out of reach all occur.
        let edges = geospanner::Shape::Uniform.points(60, seed);
        let edges =
            edges.map(|[a, b, c]| ((30.0 * a) as u32, (30.0 * b) as u32, (c - 0.2).max(0.0)));
        let graph = Graph::<(), f64, Ty>::from_edges(edges);
        for from in graph.node_indices() {
            let expected = petgraph::algo::dijkstra(&graph, from, None, |edge| *edge.weight());
            let expected =
                graph.node_indices().map(|to| *expected.get(&to).unwrap_or(&f64::INFINITY));
            assert!(expected.eq(Arcs::of(&graph).paths_from(from.index())));
        }
    }
    for seed in 0..20 {
        check::<petgraph::Directed>(seed);
        check::<petgraph::Undirected>(seed);
    }
}
