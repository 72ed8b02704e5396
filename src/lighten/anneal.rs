//! Simulated annealing in one cell: cut a few edges, and join the pairs that broke more cheaply.

use fearless_simd::{Level, Simd, dispatch};
use rand::RngExt;

use super::paths::{Lanes, Matrix, NODES, Paths, Set, members};
use crate::random::{Generator, below};

/// The moves of a pass, for each edge of a cell. More gain a little length, in proportionate time.
const MOVES_PER_EDGE: usize = 6;

/// A move starts at the longest of this many random edges. More favour the edges with most to gain,
/// and neglect the rest.
const DRAWS: usize = 2;

/// The most edges that a move cuts. More allow larger changes, of which fewer succeed.
const MOST_CUTS: u32 = 4;

/// Each further cut starts at most this many edges from the first. Farther ones seldom interact.
const MOST_HOPS: u32 = 2;

/// About this many broken pairs rank the edges that could be joined. More rank better, and slower.
const RANKING_PAIRS: usize = 32;

/// The share by which chance can raise an edge's score. More tries more edges, and worse ones.
const NOISE: f32 = 0.3;

/// An edge below this weight stays, because rounding hides what depends on it.
const LEAST_WEIGHT: i32 = 1 << 10;

/// An edge between two nodes of a cell.
pub(super) type Edge = [usize; 2];

/// What a cell must achieve.
pub(super) struct Task {
    /// The distances, rounded up.
    pub weights: Matrix,
    /// The longest path that each pair may have. It is finite for two points, so they stay connected.
    pub limits: Matrix,
    pub edges: Vec<Edge>,
    /// Further edges, which stay.
    pub kept: Vec<Edge>,
    /// For each node, those to which no edge may come or go.
    pub barred: [Set; NODES],
    pub most_edges: usize,
    /// The mean length that a move may add, as a share of the first edge that it cuts.
    pub temperature: f64,
}

/// Two nodes whose path is longer than their limit.
#[derive(Clone, Copy)]
struct BrokenPair {
    ends: [usize; 2],
    limit: i32,
}

/// Edges that keep every pair within its limit, or within the path that it had, if that is longer.
pub(super) fn anneal(task: Task, rng: &mut Generator) -> Vec<Edge> {
    dispatch!(Level::new(), simd => Annealer::new(simd, task).run(rng))
}

struct Annealer<S: Simd> {
    simd: S,
    task: Task,
    /// The graph of the task's edges. It breaks no limit.
    accepted: Paths,
    /// The graph of the move that is being tried. Between moves it equals `accepted`.
    trial: Paths,
    /// The rows in which the two may differ.
    changed: Set,
    cut: Vec<Edge>,
    joined: Vec<Edge>,
    broken: Vec<BrokenPair>,
}

impl<S: Simd> Annealer<S> {
    #[inline(always)]
    fn new(simd: S, mut task: Task) -> Self {
        let mut paths = Paths::new();
        for &[u, v] in task.edges.iter().chain(&task.kept) {
            paths.join(simd, [u, v], task.weights[u].0[v]);
        }
        for (limits, lengths) in task.limits.iter_mut().zip(&paths.lengths) {
            limits.0.iter_mut().zip(lengths.0).for_each(|(limit, path)| *limit = path.max(*limit));
        }
        Annealer {
            simd,
            task,
            accepted: paths.clone(),
            trial: paths,
            changed: 0,
            cut: Vec::new(),
            joined: Vec::new(),
            broken: Vec::new(),
        }
    }

    #[inline(always)]
    fn run(&mut self, rng: &mut Generator) -> Vec<Edge> {
        for _ in 0..MOVES_PER_EDGE * self.task.edges.len() {
            let Some(first) = self.long_edge(rng).filter(|&it| self.weight(it) >= LEAST_WEIGHT)
            else {
                continue;
            };
            self.cut_around(first, rng);
            let saved: i32 = self.cut.iter().map(|&edge| self.weight(edge)).sum();
            // An exponential allowance is the rule of Metropolis, drawn before the move's length is known.
            let heat = -self.task.temperature * libm::log(1.0 - rng.random::<f64>());
            if self.mend(saved + (heat * f64::from(self.weight(first))) as i32, rng) {
                self.accepted.copy_rows(&self.trial, self.changed);
                self.task.edges.retain(|edge| !self.cut.contains(edge));
                self.task.edges.extend(&self.joined);
            } else {
                self.trial.copy_rows(&self.accepted, self.changed);
            }
        }
        std::mem::take(&mut self.task.edges)
    }

    #[inline(always)]
    fn weight(&self, [u, v]: Edge) -> i32 {
        self.task.weights[u].0[v]
    }

    /// The longest of a few random edges.
    #[inline(always)]
    fn long_edge(&self, rng: &mut Generator) -> Option<Edge> {
        let edges = &self.task.edges;
        let drawn =
            (0..DRAWS.min(edges.len())).map(|_| edges[below(rng, edges.len() as u32) as usize]);
        drawn.max_by_key(|&edge| self.weight(edge))
    }

    /// Starts a move by cutting `first` and a few edges near it.
    #[inline(always)]
    fn cut_around(&mut self, first: Edge, rng: &mut Generator) {
        self.cut.clear();
        self.cut.push(first);
        self.changed = self.trial.cut(self.simd, first, &self.task.weights);
        for _ in 0..below(rng, MOST_CUTS) {
            let mut from = first[below(rng, 2) as usize];
            for _ in 0..below(rng, MOST_HOPS + 1) {
                from = self.neighbour(from, rng).unwrap_or(from);
            }
            let Some(to) = self.neighbour(from, rng) else { continue };
            let edge = [from.min(to), from.max(to)];
            if self.weight(edge) >= LEAST_WEIGHT {
                self.cut.push(edge);
                self.changed |= self.trial.cut(self.simd, edge, &self.task.weights);
            }
        }
    }

    #[inline(always)]
    fn neighbour(&self, node: usize, rng: &mut Generator) -> Option<usize> {
        let neighbours = self.trial.neighbours[node] & !self.task.barred[node];
        members(neighbours).nth(below(rng, neighbours.count_ones()) as usize)
    }

    /// Joins edges until no pair is broken. It fails if they would weigh more than `budget`, or
    /// be too many.
    #[inline(always)]
    fn mend(&mut self, mut budget: i32, rng: &mut Generator) -> bool {
        self.joined.clear();
        let room = self.task.most_edges + self.cut.len() - self.task.edges.len();
        loop {
            self.list_broken();
            if self.broken.is_empty() {
                return true;
            }
            if self.joined.len() == room {
                return false;
            }
            let Some(edge) = self.best_edge(budget, rng) else { return false };
            budget -= self.weight(edge);
            self.changed |= self.trial.join(self.simd, edge, self.weight(edge));
            self.joined.push(edge);
        }
    }

    #[inline(always)]
    fn list_broken(&mut self) {
        self.broken.clear();
        for a in members(self.changed) {
            let limits = &self.task.limits[a];
            let paths = Lanes::load(self.simd, &self.trial.lengths[a]);
            let lower: Set = (1 << a) - 1;
            for b in members(paths.above(Lanes::load(self.simd, limits)) & lower) {
                self.broken.push(BrokenPair { ends: [a, b], limit: limits.0[b] });
            }
        }
    }

    /// Of the edges within the budget that mend the closest broken pair, the one that mends the
    /// most pairs for its weight, give or take some noise. The first edge cut may not return.
    #[inline(always)]
    fn best_edge(&mut self, budget: i32, rng: &mut Generator) -> Option<Edge> {
        let simd = self.simd;
        let closest = *self.broken.iter().min_by_key(|pair| pair.limit)?;
        let BrokenPair { ends: [a, b], limit } = closest;
        let lengths = &self.trial.lengths;
        let weights = &self.task.weights;
        // The new path goes from `a` to some `u`, over the edge to some `v`, and on to `b`.
        let limit = Lanes::splat(simd, limit);
        let to_b = Lanes::load(simd, &lengths[b]);
        let starts =
            !Lanes::load(simd, &lengths[a]).sum(Lanes::load(simd, &weights[b])).above(limit);
        let stride = self.broken.len().div_ceil(RANKING_PAIRS);

        let mut best = None;
        let mut best_score = 0.0;
        for u in members(starts) {
            let from_u = Lanes::load(simd, &weights[u]);
            let too_long = from_u.sum(to_b).plus(lengths[a].0[u]).above(limit);
            let too_heavy = from_u.above(Lanes::splat(simd, budget));
            for v in members(!(too_long | too_heavy | self.task.barred[u])) {
                let edge = [u.min(v), u.max(v)];
                if edge == self.cut[0] {
                    continue;
                }
                let weight = weights[u].0[v];
                let near_u = &lengths[u].0;
                let near_v = &lengths[v].0;
                let mended = self.broken.iter().step_by(stride).filter(|pair| {
                    // The remainders change nothing, and spare the checks of bounds.
                    let [a, b] = [pair.ends[0] % NODES, pair.ends[1] % NODES];
                    (near_u[a] + near_v[b]).min(near_v[a] + near_u[b]) + weight <= pair.limit
                });
                let noise = 1.0 + NOISE * rng.random::<f32>();
                let score = mended.count().max(1) as f32 * noise / weight as f32;
                if score > best_score {
                    best = Some(edge);
                    best_score = score;
                }
            }
        }
        best
    }
}
