//! Links that could be built, and those that were chosen.

use crate::geometry::Id;
use crate::graph::network::WeightedEdge;

/// The links that an [`Improver`](super::Improver) chose in a graph with nodes named by `N`.
///
/// Means and savings are in the unit of the graph's weights, and all are finite.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
#[non_exhaustive]
pub struct Improvement<N> {
    /// In the order of choosing.
    pub links: Vec<NewLink<N>>,
    /// The mean trip without them. It is 0 if there is no trip.
    pub mean: f64,
    /// What they take off that together.
    pub saving: f64,
    /// A bound on the error of `saving`, of three standard errors. It is 0 if no sample was taken.
    pub error: f64,
    /// The share of the trips that have no path without the links.
    pub no_path: f64,
    /// What such a trip counts as. No trip counts as more.
    pub no_path_length: f64,
    /// The nodes that make no trips, since they lie on stray pieces.
    pub stray_nodes: usize,
    /// Whether the links were chosen by a sample of the trips' ends.
    pub is_sampled: bool,
    /// The seed of the samples.
    pub seed: u64,
    /// Why there are fewer links than were asked for, or none for a budget.
    pub shortfall: Option<&'static str>,
}

/// One link of an [`Improvement`].
#[derive(Debug, Clone, Copy, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
#[non_exhaustive]
pub struct NewLink<N> {
    /// One end, and the start of a one-way link.
    pub source: N,
    /// The other end.
    pub target: N,
    /// What it takes of the budget.
    pub length: f64,
    /// Its weight as an edge from the source to the target.
    pub weight: f64,
    /// What it takes off the mean trip, given the links before it.
    pub saving: f64,
    /// A bound on the error of that, like [`Improvement::error`].
    pub error: f64,
    /// The share of the trips that it gives a path.
    pub joined: f64,
    /// Its number from 0 among the caller's candidates, if there are any.
    pub candidate: Option<usize>,
}

impl<N> Improvement<N> {
    pub(super) fn without_links(seed: u64, shortfall: Option<&'static str>) -> Self {
        Improvement {
            links: Vec::new(),
            mean: 0.0,
            saving: 0.0,
            error: 0.0,
            no_path: 0.0,
            no_path_length: 0.0,
            stray_nodes: 0,
            is_sampled: false,
            seed,
            shortfall,
        }
    }

    /// The same with other names for the nodes.
    pub(crate) fn map<M>(self, name: impl Fn(N) -> M) -> Improvement<M> {
        let links = self.links.into_iter().map(|link| {
            let NewLink { source, target, length, weight, saving, error, joined, candidate } = link;
            let (source, target) = (name(source), name(target));
            NewLink { source, target, length, weight, saving, error, joined, candidate }
        });
        Improvement {
            links: links.collect(),
            mean: self.mean,
            saving: self.saving,
            error: self.error,
            no_path: self.no_path,
            no_path_length: self.no_path_length,
            stray_nodes: self.stray_nodes,
            is_sampled: self.is_sampled,
            seed: self.seed,
            shortfall: self.shortfall,
        }
    }
}

/// A link that could be built.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Candidate {
    pub ends: [Id; 2],
    pub length: f64,
    /// There and back. The way back is infinite if the link is one-way.
    pub weights: [f64; 2],
    /// What the caller knows it by.
    pub number: Option<usize>,
}

impl Candidate {
    pub(super) fn arcs(self) -> impl Iterator<Item = WeightedEdge> + Clone {
        let ([a, b], [there, back]) = (self.ends, self.weights);
        let arcs = [(a, b, there), (b, a, back)].into_iter().filter(|arc| arc.2.is_finite());
        arcs.map(|(from, to, weight)| WeightedEdge { from, to, weight })
    }
}
