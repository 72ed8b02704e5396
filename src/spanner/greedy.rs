//! The path-greedy spanner: take the pairs shortest first, and join those that no path serves.
//!
//! When a pair is taken, every shorter pair is within the stretch, so a witness that serves
//! it proves that a short path exists. Skipping such pairs therefore changes no edge.

use super::Options;
use super::queue::{PairQueue, SearchContext, Source};
use super::rounds::{self, Candidate, Parameters, Rounds};
use crate::control::Control;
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
    let mut greedy = Greedy::new(&parameters, control);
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
        greedy.take_pairs(&mut rounds, &listed)?;
    }
    rounds.range = f64::INFINITY;
    greedy.take_pairs(&mut rounds, &[])?;
    Ok(rounds::links(&tree.inputs, &rounds.graph, rounds.edges))
}

/// Pairs between two reports of progress.
const REPORT: usize = 4096;

/// The greedy rule, for pairs that come from a list or from the queue.
pub(super) struct Greedy<'a, const D: usize> {
    parameters: &'a Parameters<'a, D>,
    control: &'a Control,
    pub queue: PairQueue<'a, D>,
    landmarks: Landmarks,
    /// The chord of the latest pair.
    chord: f64,
}

impl<'a, const D: usize> Greedy<'a, D> {
    pub fn new(parameters: &'a Parameters<'a, D>, control: &'a Control) -> Self {
        let queue = PairQueue::new(parameters);
        let landmarks = Landmarks::new(parameters.tree.len());
        Greedy { parameters, control, queue, landmarks, chord: 0.0 }
    }

    /// Takes the sorted pairs of a round, and the queued pairs within its range.
    ///
    /// A served pair leaves the graph as it is, so only the edges must come in order. Sources
    /// therefore wait to queue their next pairs until an edge is due, and then sweep side by side.
    fn take_pairs(&mut self, rounds: &mut Rounds<D>, mut listed: &[Candidate]) -> Result<()> {
        let inputs = &self.parameters.tree.inputs;
        let mut unserved = None;
        for step in 1.. {
            if step % REPORT == 0 {
                self.control.report(Stage::Pairs, step, step + listed.len() + self.queue.len())?;
                self.control.check_size("edges", rounds.edges)?;
            }
            let queued = self.queue.peek().filter(|pair| pair.chord <= rounds.range);
            let next = match (queued, listed.first()) {
                (Some(queued), Some(listed)) if queued.order(listed, inputs).is_lt() => {
                    Some(queued)
                }
                (_, Some(&listed)) => Some(listed),
                (queued, None) => queued,
            };
            let untried = next.filter(|&pair| Some(pair) != unserved);
            let path = untried.and_then(|pair| self.serve(&rounds.graph, pair));
            if path.is_none() && self.queue.has_idle() {
                unserved = next;
                self.refill(&rounds.graph, step)?;
                continue;
            }
            let Some(pair) = next else { break };
            let path = path.unwrap_or_else(|| {
                unserved = None;
                rounds.edges += 1;
                self.join(&mut rounds.graph, pair)
            });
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

    /// Gives a pair its edge, and returns that as a path.
    pub fn join(&mut self, graph: &mut Adjacency, pair: Candidate) -> Path {
        let length = self.parameters.tree.distance(pair.owner, pair.other);
        graph.join(pair.owner, pair.other, length);
        Path { end: pair.other, length }
    }

    /// Lets the idle sources queue their next pairs. `done` counts pairs, for the progress.
    pub fn refill(&mut self, graph: &Adjacency, done: usize) -> Result<()> {
        let Greedy { parameters, control, queue, landmarks, chord } = self;
        let total = done + queue.len();
        let context = SearchContext { graph, landmarks, range: parameters.growth * *chord };
        queue.refill(context, || control.report(Stage::Pairs, done, total))
    }
}
