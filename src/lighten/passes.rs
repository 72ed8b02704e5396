//! The passes of the search. Each starts from a spanner, and keeps only changes that leave one.

use std::ops::ControlFlow;

use super::cells::{Changes, Partition};
use crate::control::{Control, Counter};
use crate::geometry::{Cloud, Id, Link, Tree};
use crate::graph::emit::sort_descending;
use crate::graph::network::{Network, WeightedEdge};
use crate::graph::{Adjacency, AdjacencyArray, Direction};
use crate::random::{Generator, generator};
use crate::spanner::complete::{Completion, missing_links};
use crate::spanner::{Options, greedy};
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

/// The shortest spanner that the search meets. It has no more edges and no more length than `given`.
/// The points must be distinct.
pub(super) fn search<const D: usize>(
    cloud: &Cloud<D>,
    given: Vec<Link>,
    options: &Options,
) -> Result<Vec<Link>> {
    let length =
        |links: &[Link]| links.iter().map(|it| cloud.distance(it.low, it.high)).sum::<f64>();
    // Across wide gaps the greedy spanner can be shorter than `given` by more than cells could gain.
    let greedy = greedy::links(cloud, &inner_options(options, cloud.len(), 0))?;
    let is_better = greedy.len() <= given.len() && length(&greedy) < length(&given);
    let start = if is_better { greedy } else { given };
    let mut search = Search {
        cloud,
        options,
        most_edges: start.len(),
        watched: near_pairs(cloud, &start),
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
        if length(&current) < length(&best) {
            best.clone_from(&current);
        }
    }
    Ok(best)
}

struct Search<'a, const D: usize> {
    cloud: &'a Cloud<D>,
    options: &'a Options,
    most_edges: usize,
    /// The pairs that the cells keep within the stretch. Any other pair relies on the check.
    watched: Vec<Link>,
    rng: Generator,
    /// Each point counts twice in a pass: when its pairs are traced, and when its cell is annealed.
    counter: Counter<'a>,
}

impl<const D: usize> Search<'_, D> {
    /// The spanner after pass `number`, or `None` if no check passes.
    fn pass(&mut self, links: &[Link], number: usize) -> Result<Option<Vec<Link>>> {
        let count = self.cloud.len();
        let graph = Adjacency::of_edges(count, &self.weighted(links), Direction::Both);
        let partition = Partition::new(self.cloud, &graph, self.options.stretch, &mut self.rng);
        let targets = AdjacencyArray::new(count, self.watched.iter().map(|it| (it.low, it.high)));
        partition.protect(&targets, &self.counter)?;

        let left = (PASSES - number) as f64 / PASSES as f64;
        let temperature = FIRST_TEMPERATURE * left * left;
        let spare = self.most_edges - links.len();
        let changes = partition.anneal(temperature, spare, &mut self.rng, &self.counter)?;
        self.checked(&partition, changes, number)
    }

    /// Undoes changes until every pair of points is within the stretch. The guarantee rests on this alone.
    fn checked(
        &mut self,
        partition: &Partition<D>,
        mut changes: Changes,
        pass: usize,
    ) -> Result<Option<Vec<Link>>> {
        let options = inner_options(self.options, self.cloud.len(), pass);
        for _ in 0..MOST_CHECKS {
            let links = partition.links(&changes);
            let nodes = (0..self.cloud.len() as Id).collect();
            let network = Network { nodes, edges: self.weighted(&links), directed: false };
            // The greedy rule adds an edge only for a pair that is beyond the stretch.
            let broken = missing_links(self.cloud, &network, Completion::Greedy, &options)?;
            if broken.is_empty() {
                return Ok(Some(links));
            }
            partition.undo(&mut changes, &broken, &self.counter)?;
            self.watched.extend(broken);
        }
        Ok(None)
    }

    fn weighted(&self, links: &[Link]) -> Vec<WeightedEdge> {
        links.iter().map(|&link| WeightedEdge::of(link, self.cloud)).collect()
    }
}

/// For a greedy run on `count` points within the search. It can be cancelled, but reports only that
/// `passes` are over. It has no size limit, since its edges are kept only if they are few enough.
fn inner_options(options: &Options, count: usize, passes: usize) -> Options {
    let outer = options.control.clone();
    let hook =
        move |_| match outer.report(Stage::Lightening, 2 * passes * count, 2 * PASSES * count) {
            Ok(()) => ControlFlow::Continue(()),
            Err(_) => ControlFlow::Break(()),
        };
    Options { control: Control::of(&Monitor::new(hook)).with_size_limit(usize::MAX), ..*options }
}

/// The pairs most likely to break: the ends of each edge, and each point with its nearest others.
fn near_pairs<const D: usize>(cloud: &Cloud<D>, links: &[Link]) -> Vec<Link> {
    let tree = Tree::new(&cloud.points, 0..cloud.len() as Id, cloud.surface);
    let count = MOST_WATCHED.min(WATCHED_PER_EDGE * links.len() / cloud.len());
    let mut pairs = links.to_vec();
    for (site, &point) in (0..).zip(&tree.inputs) {
        pairs.extend(tree.nearest(site, count).into_iter().map(|other| Link::new(point, other)));
    }
    sort_descending(&mut pairs);
    pairs.shrink_to_fit();
    pairs
}
