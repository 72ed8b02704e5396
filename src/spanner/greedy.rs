//! The path-greedy spanner: take the pairs shortest first, and join those that no path serves.
//!
//! When a pair is taken, every shorter pair is within the stretch, so a witness that serves
//! it proves that a short path exists. Skipping such pairs therefore changes no edge.

use super::Options;
use super::queue::{PairQueue, SearchContext, Source};
use super::rounds::{self, Candidate, Parameters, Rounds};
use crate::geometry::{Cloud, Id, Link, Tree};
use crate::graph::Adjacency;
use crate::graph::network::WeightedEdge;
use crate::witness::{GeometricGraph, Landmarks, Outcome, Path};
use crate::{Result, Stage};

/// The edges of the greedy spanner of distinct points.
pub(crate) fn links<const D: usize>(cloud: &Cloud<D>, options: &Options) -> Result<Vec<Link>> {
    links_with(cloud, &[], options)
}

/// The same, starting from some `kept` edges, which are among the result.
pub(super) fn links_with<const D: usize>(
    cloud: &Cloud<D>,
    kept: &[WeightedEdge],
    options: &Options,
) -> Result<Vec<Link>> {
    let Options { stretch, ref control, .. } = *options;
    let tree = Tree::new(&cloud.points, 0..cloud.len() as Id, cloud.surface);
    let parameters = Parameters { kept, ..Parameters::new(&tree, stretch) };
    let mut rounds = Rounds::new(&parameters);
    let mut greedy = Greedy::new(&parameters);
    let report = |done, total| control.report(Stage::Pairs, done, total);
    let take = |greedy: &mut Greedy<D>, rounds: &mut Rounds<D>, listed: &[Candidate]| {
        let Rounds { graph, edges, range, .. } = rounds;
        greedy.take_pairs(graph, *range, listed, &report, &mut |graph, pair| {
            *edges += 1;
            control.check_size("edges", *edges).map(|()| join(&tree, graph, pair))
        })
    };
    while let Some(listings) = rounds.next(control)? {
        let mut listed = Vec::new();
        for listing in listings {
            listed.extend(listing.candidates.iter().map(|&ends| Candidate::new(&tree, ends)));
            for site in listing.leaving {
                let settled = std::mem::replace(&mut rounds.settled[site as usize], f64::INFINITY);
                greedy.queue.admit(Source::new(site, settled));
            }
        }
        Candidate::sort_in_parallel(&mut listed, &tree.inputs);
        take(&mut greedy, &mut rounds, &listed)?;
    }
    rounds.range = f64::INFINITY;
    take(&mut greedy, &mut rounds, &[])?;
    Ok(rounds::links(&tree.inputs, &rounds.graph, rounds.edges))
}

/// Gives a pair its edge, and returns that as a path.
pub(super) fn join<const D: usize>(tree: &Tree<D>, graph: &mut Adjacency, pair: Candidate) -> Path {
    let length = tree.distance(pair.owner, pair.other);
    graph.join(pair.owner, pair.other, length);
    Path { end: pair.other, length }
}

/// Takes the pairs done and their expected total, and fails if the work is to stop.
type Progress<'a> = &'a (dyn Fn(usize, usize) -> Result<()> + Sync);

/// Pairs between two reports of progress.
const REPORT: usize = 4096;

/// The greedy rule, for pairs that come from a list or from the queue.
pub(super) struct Greedy<'a, const D: usize> {
    parameters: &'a Parameters<'a, D>,
    pub queue: PairQueue<'a, D>,
    landmarks: Landmarks,
    /// The chord of the latest pair.
    chord: f64,
}

impl<'a, const D: usize> Greedy<'a, D> {
    pub fn new(parameters: &'a Parameters<'a, D>) -> Self {
        let queue = PairQueue::new(parameters);
        let landmarks = Landmarks::new(parameters.tree.len());
        Greedy { parameters, queue, landmarks, chord: 0.0 }
    }

    /// Takes the sorted pairs of a round, and the queued pairs within its range. A pair with no
    /// path goes to `join`, which returns one.
    ///
    /// A served pair leaves the graph as it is, so only the edges must come in order. Sources
    /// therefore wait to queue their next pairs until an edge is due, and then sweep side by side.
    pub fn take_pairs(
        &mut self,
        graph: &mut Adjacency,
        range: f64,
        mut listed: &[Candidate],
        report: Progress,
        join: &mut dyn FnMut(&mut Adjacency, Candidate) -> Result<Path>,
    ) -> Result<()> {
        let inputs = &self.parameters.tree.inputs;
        let mut unserved = None;
        for step in 1.. {
            if step % REPORT == 0 {
                report(step, step + listed.len() + self.queue.len())?;
            }
            let queued = self.queue.peek().filter(|pair| pair.chord <= range);
            let next = match (queued, listed.first()) {
                (Some(queued), Some(listed)) if queued.order(listed, inputs).is_lt() => {
                    Some(queued)
                }
                (_, Some(&listed)) => Some(listed),
                (queued, None) => queued,
            };
            let untried = next.filter(|&pair| Some(pair) != unserved);
            let path = untried.and_then(|pair| self.serve(graph, pair));
            if path.is_none() && self.queue.has_idle() {
                unserved = next;
                self.refill(graph, step, report)?;
                continue;
            }
            let Some(pair) = next else { break };
            let path = match path {
                Some(path) => path,
                None => {
                    unserved = None;
                    join(graph, pair)?
                }
            };
            if next == queued {
                self.queue.pop(path);
            } else {
                listed = &listed[1..];
            }
        }
        Ok(())
    }

    /// A path that serves a pair, if the graph has one.
    #[inline]
    pub fn serve(&mut self, graph: &Adjacency, pair: Candidate) -> Option<Path> {
        self.chord = pair.chord;
        let geometric = GeometricGraph::new(self.parameters.tree, graph);
        let query = self.parameters.query(pair.owner, pair.other, usize::MAX);
        match self.landmarks.serve(&geometric, graph, None, &query) {
            Outcome::Served(path) => Some(path),
            Outcome::TooFar | Outcome::Unknown => None,
        }
    }

    /// Lets the idle sources queue their next pairs. `done` counts pairs, for the progress.
    pub fn refill(&mut self, graph: &Adjacency, done: usize, report: Progress) -> Result<()> {
        let Greedy { parameters, queue, landmarks, chord } = self;
        let total = done + queue.len();
        let context = SearchContext { graph, landmarks, range: parameters.growth * *chord };
        queue.refill(context, || report(done, total))
    }
}
