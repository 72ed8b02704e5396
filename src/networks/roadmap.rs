//! Sparse roadmaps for motion planning, which test a move only if it would be kept.

use std::sync::atomic::{AtomicUsize, Ordering};

use petgraph::graph::UnGraph;

use super::Pruner;
use super::greedy::GraphGreedy;
use crate::control::{Control, Stage};
use crate::geometry::{Cloud, Id, Link, Tree, precompiled};
use crate::graph::emit;
use crate::graph::network::WeightedEdge;
use crate::{Error, Point, Result, parallel};

/// The points in one task.
const TASK: usize = 256;

/// The straight moves that a roadmap may use.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum Moves {
    /// Between any two points that are at most this far apart.
    Within(f64),
    /// Between each point and this many nearest others. Of equally near ones the first are taken.
    Nearest(usize),
}

/// The result of [`Pruner::roadmap`].
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Roadmap<P> {
    /// Node `i` holds point `i`, and an edge's weight is its length.
    pub graph: UnGraph<P, f64>,
    /// The number of candidate moves.
    pub candidates: usize,
    /// How many of them were tested.
    pub tests: usize,
}

impl<P> Roadmap<P> {
    /// The share of the candidate moves that needed no test.
    pub fn tests_saved(&self) -> f64 {
        self.candidates.saturating_sub(self.tests) as f64 / self.candidates.max(1) as f64
    }
}

impl Pruner {
    /// The greedy spanner of the graph of all free candidate `moves`, without testing them all.
    ///
    /// `is_free` is called on this thread, shortest move first, and only for a move that has no path
    /// within the stretch yet. Its answer must hold in both directions. Every trip is within the stretch
    /// of its shortest path along all free candidates, so what those connect stays connected.
    ///
    /// # Complexity
    /// That of [`prune`](super::prune) on the candidates.
    ///
    /// # Errors
    /// Those of [`prune`](super::prune) and [`spanner`](crate::spanner()), [`Error::InvalidParameter`]
    /// for a radius that is negative or NaN, [`Error::SizeLimit`] and [`Error::Cancelled`].
    ///
    /// ```
    /// use geospanner::networks::{Moves, Pruner};
    ///
    /// let poses = geospanner::Shape::Uniform.generate::<2>(1000, 1);
    /// let on_one_side = |a: &[f64; 2], b: &[f64; 2]| (a[0] < 0.5) == (b[0] < 0.5);
    /// let roadmap = Pruner::new(1.5).roadmap(&poses, Moves::Nearest(30), on_one_side)?;
    /// assert!(roadmap.tests_saved() > 0.8);
    /// # Ok::<(), geospanner::Error>(())
    /// ```
    pub fn roadmap<P: Point<D> + Clone, const D: usize>(
        &self,
        points: &[P],
        moves: Moves,
        mut is_free: impl FnMut(&P, &P) -> bool,
    ) -> Result<Roadmap<P>> {
        self.check()?;
        if let Moves::Within(radius) = moves {
            Error::check_not_negative("the radius", radius)?;
        }
        let cloud = &Cloud::new(points)?;
        let Pruner { stretch, control } = self;
        let edges = &precompiled!(candidates(cloud, moves: Moves, control: &Control) -> Result<Vec<WeightedEdge>>)?;
        let greedy =
            GraphGreedy { nodes: points.len(), edges, directed: false, stretch: *stretch, control };
        let mut tests = 0;
        let kept = greedy.run(&mut |edge| {
            tests += 1;
            is_free(&points[edge.from as usize], &points[edge.to as usize])
        })?;
        let links =
            kept.iter().map(|&it| Link::new(edges[it as usize].from, edges[it as usize].to));
        Ok(Roadmap {
            graph: emit::graph(points, cloud, links.collect()),
            candidates: edges.len(),
            tests,
        })
    }
}

/// Each move once, ascending by its ends.
fn candidates<const D: usize>(
    cloud: &Cloud<D>,
    moves: Moves,
    control: &Control,
) -> Result<Vec<WeightedEdge>> {
    let tree = Tree::new(&cloud.points, 0..cloud.len() as Id, cloud.surface);
    let counter = control.counter(Stage::Points, tree.len());
    let listed = AtomicUsize::new(0);
    let lists = parallel::map(tree.inputs.chunks(TASK).enumerate(), |(task, inputs)| {
        counter.add(inputs.len())?;
        let mut links = Vec::new();
        for (site, &input) in ((task * TASK) as Id..).zip(inputs) {
            let others = match moves {
                Moves::Within(radius) => tree.within(site, radius),
                Moves::Nearest(0) => Vec::new(),
                Moves::Nearest(count) => tree.nearest(site, count),
            };
            // A move is listed at most twice.
            control.check_size(
                "moves",
                (listed.fetch_add(others.len(), Ordering::Relaxed) + others.len()) / 2,
            )?;
            links.extend(others.into_iter().map(|other| Link::new(input, other)));
        }
        Ok(links)
    });
    let mut links = lists.into_iter().collect::<Result<Vec<_>>>()?.concat();
    emit::sort_descending(&mut links);
    control.check_size("moves", links.len())?;
    let edge = |&Link { low, high }: &Link| WeightedEdge {
        from: low,
        to: high,
        weight: cloud.distance(low, high),
    };
    Ok(links.iter().rev().map(edge).collect())
}
