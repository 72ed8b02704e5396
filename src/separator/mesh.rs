//! The compact graph that is cut.

use crate::network::Edge;
use crate::space::Id;

/// Stands for no node.
pub(super) const NONE: Id = Id::MAX;

/// Lists of neighbours, end to end.
#[derive(Debug, Clone)]
pub(super) struct Adjacency {
    starts: Vec<usize>,
    targets: Vec<Id>,
}

impl Adjacency {
    /// Each edge in both directions, without loops.
    pub fn undirected(count: usize, edges: &[Edge]) -> Self {
        let arcs = edges.iter().filter(|edge| edge.from != edge.to);
        let arcs = arcs.flat_map(|edge| [[edge.from, edge.to], [edge.to, edge.from]]);
        let mut starts = vec![0; count + 1];
        arcs.clone().for_each(|[from, _]| starts[from as usize] += 1);
        for node in 0..count {
            starts[node + 1] += starts[node];
        }
        let mut targets = vec![0; starts[count]];
        arcs.for_each(|[from, to]| {
            starts[from as usize] -= 1;
            targets[starts[from as usize]] = to;
        });
        Adjacency { starts, targets }
    }

    #[inline]
    pub fn len(&self) -> usize {
        self.starts.len() - 1
    }

    /// Twice the number of edges.
    pub fn arcs(&self) -> usize {
        self.targets.len()
    }

    #[inline]
    pub fn neighbours(&self, node: Id) -> &[Id] {
        &self.targets[self.starts[node as usize]..self.starts[node as usize + 1]]
    }

    /// The graph on some distinct nodes, in which `nodes[i]` has number `i`.
    pub fn subgraph(&self, nodes: &[Id]) -> Self {
        let mut numbers = vec![NONE; self.len()];
        (0..).zip(nodes).for_each(|(number, &node)| numbers[node as usize] = number);
        let mut targets = vec![0; nodes.iter().map(|&node| self.neighbours(node).len()).sum()];
        let mut starts = Vec::with_capacity(nodes.len() + 1);
        let mut end = 0;
        for &node in nodes {
            starts.push(end);
            for &other in self.neighbours(node) {
                targets[end] = numbers[other as usize];
                end += usize::from(targets[end] != NONE);
            }
        }
        starts.push(end);
        targets.truncate(end);
        Adjacency { starts, targets }
    }

    /// The connected components, largest first, each in breadth-first order.
    pub fn components(&self) -> Vec<Vec<Id>> {
        let mut seen = vec![false; self.len()];
        let mut components = Vec::new();
        for root in 0..self.len() as Id {
            if std::mem::replace(&mut seen[root as usize], true) {
                continue;
            }
            let (mut nodes, mut done) = (vec![root], 0);
            while let Some(&node) = nodes.get(done) {
                let neighbours = self.neighbours(node).iter();
                nodes.extend(
                    neighbours.filter(|&&n| !std::mem::replace(&mut seen[n as usize], true)),
                );
                done += 1;
            }
            components.push(nodes);
        }
        components.sort_by_key(|nodes| std::cmp::Reverse(nodes.len()));
        components
    }
}

/// An undirected graph with a checked position for each node.
#[derive(Debug, Clone)]
pub(super) struct Mesh<const D: usize> {
    pub graph: Adjacency,
    pub points: Vec<[f64; D]>,
}

impl<const D: usize> Mesh<D> {
    /// The mesh on some distinct nodes, in which `nodes[i]` has number `i`. The time is linear in
    /// the nodes of `self` and the edges of `nodes`.
    pub fn subgraph(&self, nodes: &[Id]) -> Self {
        let points = nodes.iter().map(|&node| self.points[node as usize]).collect();
        Mesh { graph: self.graph.subgraph(nodes), points }
    }
}
