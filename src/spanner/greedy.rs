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
    let mut queue = PairQueue::new(&parameters);
    let mut landmarks = Landmarks::new();
    loop {
        let listings = rounds.next(control)?;
        let range = if listings.is_some() { rounds.range } else { f64::INFINITY };
        let mut listed = Vec::new();
        for listing in listings.into_iter().flatten() {
            listed.extend(listing.candidates.iter().map(|&ends| Candidate::new(&tree, ends)));
            for site in listing.leaving {
                let settled = std::mem::replace(&mut rounds.settled[site as usize], f64::INFINITY);
                queue.admit(Source::new(site, settled));
            }
        }
        let report = || control.report(Stage::Pairs, 0, listed.len());
        queue
            .refill(SearchContext { graph: &rounds.graph, landmarks: &landmarks, range }, report)?;
        Candidate::sort_in_parallel(&mut listed, &tree.inputs);

        // Merge the round's list with the queue.
        let mut listed = listed.into_iter().peekable();
        for step in 1_usize.. {
            let queued = queue.pop_if(|pair| {
                pair.chord <= range
                    && listed.peek().is_none_or(|next| pair.order(next, &tree.inputs).is_lt())
            });
            let pair = queued.as_ref().map(|queued| queued.pair).or_else(|| listed.next());
            let Some(pair) = pair else { break };
            if step % 4096 == 0 {
                control.report(Stage::Pairs, step, step + listed.len() + queue.len())?;
                control.check_size("edges", rounds.edges)?;
            }
            let Decision { path, is_joined } =
                decide(&parameters, &mut rounds.graph, &mut landmarks, pair);
            rounds.edges += usize::from(is_joined);
            if let Some(queued) = queued {
                let range = parameters.growth * queued.pair.chord;
                queue.record(queued, path);
                queue.refill(
                    SearchContext { graph: &rounds.graph, landmarks: &landmarks, range },
                    || Ok(()),
                )?;
            }
        }
        if range == f64::INFINITY {
            return Ok(rounds::links(&tree, &rounds.graph, rounds.edges));
        }
    }
}

/// What the greedy rule made of a pair.
pub(super) struct Decision {
    /// It serves the pair.
    pub path: Path,
    pub is_joined: bool,
}

/// Joins a pair unless some path serves it.
pub(super) fn decide<const D: usize>(
    parameters: &Parameters<D>,
    graph: &mut Adjacency,
    landmarks: &mut Landmarks,
    Candidate { owner, other, .. }: Candidate,
) -> Decision {
    let tree = parameters.tree;
    let query = parameters.query(owner, other, usize::MAX);
    match landmarks.serve(&GeometricGraph::new(tree, graph), graph, None, &query) {
        Outcome::Served(path) => Decision { path, is_joined: false },
        Outcome::TooFar | Outcome::Unknown => {
            let length = tree.distance(owner, other);
            landmarks.join(graph, owner, other, length);
            Decision { path: Path { end: other, length }, is_joined: true }
        }
    }
}
