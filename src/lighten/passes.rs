//! The passes of the search. Each starts from a spanner, and keeps only changes that leave one.

use std::ops::ControlFlow;

use super::cells::{Changes, Partition, Rules};
use super::space::Pair;
use crate::control::{Control, Counter};
use crate::geometry::{Cloud, Id, Link, Tree};
use crate::graph::emit::sort_descending;
use crate::graph::network::WeightedEdge;
use crate::graph::{Adjacency, AdjacencyArray, Direction};
use crate::random::{Generator, generator};
use crate::spanner::Options;
use crate::{Monitor, Result, Stage};

/// Each pass has other cells. More passes reach more of the seams, and take more checks.
const PASSES: usize = 20;

/// The temperature falls from this to zero, with the square of the passes left. A higher one escapes
/// deeper local minima, and needs more moves to settle.
const FIRST_TEMPERATURE: f64 = 0.3;

/// A point watches this many nearest others for each edge that a point has on average. More take
/// longer to trace, and leave fewer changes to undo.
const WATCHED_PER_EDGE: usize = 10;

/// But no more than these, which bounds the memory in many dimensions.
const MOST_WATCHED: usize = 64;

/// A pass is given up after this many checks. More rescue a rare pass, at about a build each.
const MOST_CHECKS: usize = 6;

/// Lists the pairs that some links and the kept edges leave beyond the stretch.
type Check<'a> = &'a dyn Fn(&[Link], &Options) -> Result<Vec<Pair>>;

/// A [`Space`](super::Space) and its kept edges, on nodes that are distinct.
pub(super) struct Problem<'a, const D: usize> {
    pub cloud: &'a Cloud<D>,
    pub kept: Vec<WeightedEdge>,
    pub is_point: &'a (dyn Fn(Id) -> bool + Sync),
    pub is_free: &'a (dyn Fn(Link) -> bool + Sync),
    pub broken: Check<'a>,
}

/// The shortest links that the search meets. They are no more and no longer than those of the `start`.
pub(super) fn search<const D: usize>(
    problem: &Problem<D>,
    start: Vec<Link>,
    mut watched: Vec<Pair>,
    options: &Options,
) -> Result<Vec<Link>> {
    let cloud = problem.cloud;
    let mut kept: Vec<_> = problem.kept.iter().map(|it| Link::new(it.from, it.to)).collect();
    kept.sort_unstable();
    let near = near_pairs(problem, [&start[..], &kept].concat());
    watched.extend(near.into_iter().map(|it| (it, cloud.distance(it.low, it.high))));
    let Problem { is_point, is_free, .. } = *problem;
    let mut search = Search {
        problem,
        rules: Rules { stretch: options.stretch, kept: &kept, is_point, is_free },
        options,
        most_edges: start.len(),
        watched,
        rng: generator(options.seed),
        counter: options.control.counter(Stage::Lightening, 2 * PASSES * cloud.len()),
    };
    let mut best = start.clone();
    let mut current = start;
    for pass in 1..=PASSES {
        if let Some(next) = search.pass(&current, pass)? {
            current = next;
        }
        debug_assert!(current.len() <= search.most_edges, "cells share only the spare edges");
        if total_length(cloud, &current) < total_length(cloud, &best) {
            best.clone_from(&current);
        }
    }
    Ok(best)
}

pub(super) fn total_length<const D: usize>(cloud: &Cloud<D>, links: &[Link]) -> f64 {
    links.iter().map(|it| cloud.distance(it.low, it.high)).sum()
}

struct Search<'a, const D: usize> {
    problem: &'a Problem<'a, D>,
    rules: Rules<'a>,
    options: &'a Options,
    most_edges: usize,
    /// The pairs that the cells keep within the stretch. Any other pair relies on the check.
    watched: Vec<Pair>,
    rng: Generator,
    /// Each point counts twice in a pass: when its pairs are traced, and when its cell is annealed.
    counter: Counter<'a>,
}

impl<const D: usize> Search<'_, D> {
    /// The spanner after pass `number`, or `None` if no check passes.
    fn pass(&mut self, links: &[Link], number: usize) -> Result<Option<Vec<Link>>> {
        let Problem { cloud, ref kept, .. } = *self.problem;
        let edges: Vec<_> = links
            .iter()
            .map(|&it| WeightedEdge::of(it, cloud))
            .chain(kept.iter().copied())
            .collect();
        let graph = Adjacency::of_edges(cloud.len(), &edges, Direction::Both);
        let partition = Partition::new(cloud, &graph, self.rules, &mut self.rng);
        let targets =
            self.watched.iter().map(|&(ends, distance)| (ends.low, (ends.high, distance)));
        let targets = AdjacencyArray::new(cloud.len(), targets);
        partition.protect(&targets, &self.counter)?;

        let left = (PASSES - number) as f64 / PASSES as f64;
        let temperature = FIRST_TEMPERATURE * left * left;
        let spare = self.most_edges - links.len();
        let changes = partition.anneal(temperature, spare, &mut self.rng, &self.counter)?;
        self.checked(&partition, links, changes, number)
    }

    /// Undoes changes until every pair of points is within the stretch.
    fn checked(
        &mut self,
        partition: &Partition<D>,
        old: &[Link],
        mut changes: Changes,
        pass: usize,
    ) -> Result<Option<Vec<Link>>> {
        let options = inner_options(self.options, self.problem.cloud.len(), pass);
        for _ in 0..MOST_CHECKS {
            let links = partition.links(old, &changes);
            let broken = (self.problem.broken)(&links, &options)?;
            if broken.is_empty() {
                return Ok(Some(links));
            }
            partition.undo(&mut changes, &broken, &self.counter)?;
            self.watched.extend(broken);
        }
        Ok(None)
    }
}

/// For a check of `count` points within the search. It can be cancelled, but reports only that
/// `passes` are over. It has no size limit, since its edges are kept only if they are few enough.
pub(super) fn inner_options(options: &Options, count: usize, passes: usize) -> Options {
    let outer = options.control.clone();
    let hook =
        move |_| match outer.report(Stage::Lightening, 2 * passes * count, 2 * PASSES * count) {
            Ok(()) => ControlFlow::Continue(()),
            Err(_) => ControlFlow::Break(()),
        };
    Options { control: Control::of(&Monitor::new(hook)).with_size_limit(usize::MAX), ..*options }
}

/// The pairs most likely to break: the ends of each edge, and each point with the nearest others that it sees.
fn near_pairs<const D: usize>(problem: &Problem<D>, mut pairs: Vec<Link>) -> Vec<Link> {
    let Problem { cloud, is_point, is_free, .. } = *problem;
    let tree =
        Tree::new(&cloud.points, (0..cloud.len() as Id).filter(|&it| is_point(it)), cloud.surface);
    let count = MOST_WATCHED.min(WATCHED_PER_EDGE * pairs.len() / cloud.len());
    for (site, &point) in (0..).zip(&tree.inputs) {
        pairs.extend(tree.nearest(site, count).into_iter().map(|other| Link::new(point, other)));
    }
    sort_descending(&mut pairs);
    pairs.retain(|&it| is_point(it.low) && is_point(it.high) && is_free(it));
    pairs
}
