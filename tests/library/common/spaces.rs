//! Small metrics as full tables, and brute force on them.

use geospanner::rand::{RngExt, SeedableRng, rngs::Xoshiro256PlusPlus};
use geospanner::{Shape, Stretch};
use petgraph::graph::{NodeIndex, UnGraph};
use petgraph::{EdgeType, Graph};
use proptest::prelude::*;

use crate::common::paths::Arcs;
use crate::common::{TOLERANCE, euclid};

pub fn rng(seed: u64) -> Xoshiro256PlusPlus {
    Xoshiro256PlusPlus::seed_from_u64(seed)
}

#[derive(Debug, Clone, Copy)]
pub enum Kind {
    Manhattan(Shape),
    Chebyshev(Shape),
    Euclidean(Shape),
    Tree,
    Graph,
    Words,
}

pub fn shapes() -> impl Strategy<Value = Shape> {
    prop::sample::select(Shape::ALL)
}

pub fn kinds() -> impl Strategy<Value = Kind> {
    prop_oneof![
        2 => shapes().prop_map(Kind::Manhattan),
        2 => shapes().prop_map(Kind::Chebyshev),
        2 => shapes().prop_map(Kind::Euclidean),
        1 => Just(Kind::Tree),
        1 => Just(Kind::Graph),
        1 => Just(Kind::Words),
    ]
}

/// Sizes up to `most`, with the smallest well represented.
pub fn sizes(most: usize) -> impl Strategy<Value = usize> {
    prop_oneof![1 => 0..4usize, 9 => 4..most]
}

pub struct Table(pub Vec<Vec<f64>>);

impl Table {
    pub fn of<P>(points: &[P], distance: impl Fn(&P, &P) -> f64) -> Self {
        Table(points.iter().map(|a| points.iter().map(|b| distance(a, b)).collect()).collect())
    }

    pub fn new(kind: Kind, count: usize, seed: u64) -> Self {
        let apart = |a: &[f64; 2], b: &[f64; 2]| [(a[0] - b[0]).abs(), (a[1] - b[1]).abs()];
        let mut rng = rng(seed);
        match kind {
            Kind::Manhattan(it) => {
                Table::of(&it.generate(count, seed), |a, b| apart(a, b).iter().sum())
            }
            Kind::Chebyshev(it) => Table::of(&it.generate(count, seed), |a, b| {
                apart(a, b).into_iter().fold(0.0, f64::max)
            }),
            Kind::Euclidean(it) => Table::of(&it.generate::<3>(count, seed), euclid),
            Kind::Tree => Table::of_roads(count, 0, &mut rng),
            Kind::Graph => Table::of_roads(count, count / 3, &mut rng),
            Kind::Words => {
                let word = |_| {
                    (0..rng.random_range(0..9)).map(|_| rng.random_range(0..3)).collect::<Vec<_>>()
                };
                Table::of(&(0..count).map(word).collect::<Vec<_>>(), |a, b| edits(a, b))
            }
        }
    }

    /// Path lengths in a random tree with some more edges. Lengths of zero occur.
    fn of_roads(count: usize, more: usize, rng: &mut Xoshiro256PlusPlus) -> Self {
        let mut roads = UnGraph::<(), f64>::default();
        let nodes: Vec<_> = (0..count).map(|_| roads.add_node(())).collect();
        for index in (1..count).chain(1..more) {
            let other = if roads.edge_count() + 1 < count {
                index.saturating_sub(6)..index
            } else {
                0..count
            };
            roads.add_edge(
                nodes[index],
                nodes[rng.random_range(other)],
                f64::from(rng.random_range(0..20)),
            );
        }
        Table::of_paths(&roads)
    }

    pub fn of_paths<N, Ty: EdgeType>(graph: &Graph<N, f64, Ty>) -> Self {
        let arcs = Arcs::of(graph);
        Table((0..graph.node_count()).map(|from| arcs.paths_from(from)).collect())
    }

    pub fn points(&self) -> Vec<usize> {
        (0..self.0.len()).collect()
    }

    pub fn metric(&self) -> impl Fn(&usize, &usize) -> f64 + Sync {
        |&a, &b| self.0[a][b]
    }

    /// The worst ratio of these path lengths to a cost, over the pairs that have one.
    pub fn stretch(&self, cost: impl Fn(usize, usize) -> Option<f64>) -> f64 {
        let pairs = (0..self.0.len()).flat_map(|a| (0..self.0.len()).map(move |b| (a, b)));
        let ratios =
            pairs.filter(|(a, b)| a != b).filter_map(|(a, b)| Some(self.0[a][b] / cost(a, b)?));
        ratios.filter(|ratio| !ratio.is_nan()).reduce(f64::max).unwrap_or(1.0)
    }
}

fn edits(a: &[u8], b: &[u8]) -> f64 {
    let mut table = vec![vec![0; b.len() + 1]; a.len() + 1];
    for (i, j) in (0..=a.len()).flat_map(|i| (0..=b.len()).map(move |j| (i, j))) {
        table[i][j] = match i.min(j) {
            0 => i + j,
            _ => (table[i - 1][j - 1] + usize::from(a[i - 1] != b[j - 1]))
                .min(table[i - 1][j].min(table[i][j - 1]) + 1),
        };
    }
    table[a.len()][b.len()] as f64
}

pub fn close(a: f64, b: f64) -> bool {
    a == b || (a - b).abs() <= TOLERANCE * a.min(b)
}

/// A copy of a graph with some edges gone and some weights changed. A directed one gets both ways.
pub fn damaged<N: Clone, Ty: EdgeType>(graph: &UnGraph<N, f64>, seed: u64) -> Graph<N, f64, Ty> {
    let mut rng = rng(seed);
    let mut copy = Graph::default();
    let loss = [0.0, 0.02, 0.3][seed as usize % 3];
    let spread = [0.0, 0.9][seed as usize % 2];
    let scale = [1.0, 1.0, 1.0, 0.01, 7.0][seed as usize % 5];
    graph.node_weights().for_each(|point| _ = copy.add_node(point.clone()));
    for edge in graph.raw_edges() {
        let ways = [(edge.source(), edge.target()), (edge.target(), edge.source())];
        for (from, to) in ways.into_iter().take(1 + usize::from(Ty::is_directed())) {
            if !rng.random_bool(loss) {
                copy.add_edge(
                    from,
                    to,
                    scale * edge.weight * (1.0 + spread * rng.random_range(-1.0..1.0)),
                );
            }
        }
    }
    copy
}

/// The value is the true one, and the worst pair has it along a real path.
pub fn assert_report<N, Ty: EdgeType>(
    graph: &Graph<N, f64, Ty>,
    found: &Stretch<NodeIndex>,
    paths: &Table,
    cost: impl Fn(usize, usize) -> Option<f64>,
) {
    let truth = paths.stretch(&cost);
    assert!(close(found.value, truth), "{} against {truth}", found.value);
    let Some(worst) = &found.worst else { return assert_eq!(truth, 1.0) };
    let from = worst.from.index();
    let to = worst.to.index();
    assert!(
        close(worst.distance, cost(from, to).unwrap()) && close(worst.length, paths.0[from][to])
    );
    assert_eq!(found.value, worst.length / worst.distance);
    if worst.length.is_infinite() {
        return assert!(worst.path.is_empty());
    }
    assert_eq!([worst.path.first(), worst.path.last()], [Some(&worst.from), Some(&worst.to)]);
    let steps = worst.path.windows(2).map(|step| graph[graph.find_edge(step[0], step[1]).unwrap()]);
    assert!(close(steps.sum(), worst.length));
}

/// Edges come once, in ascending order, without loops, and weigh their cost.
pub fn assert_simple<N>(graph: &UnGraph<N, f64>, cost: impl Fn(usize, usize) -> Option<f64>) {
    let ends = |edge: &petgraph::graph::Edge<f64>| (edge.source().index(), edge.target().index());
    assert!(graph.raw_edges().iter().map(ends).is_sorted_by(|a, b| a < b));
    for edge in graph.raw_edges() {
        let (a, b) = ends(edge);
        assert!(a < b && close(edge.weight, cost(a, b).expect("an edge that is not allowed")));
    }
}
