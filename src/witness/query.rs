//! What a search is asked, where it may go, and what it answers.

use crate::geometry::vector::rounding;
use crate::geometry::{Id, Surface, Tree};
use crate::graph::{Adjacency, Arc, Blocks};

/// The part of a graph that a search may walk.
#[derive(Clone, Copy)]
pub(crate) struct GeometricGraph<'a, const D: usize> {
    pub points: &'a [[f64; D]],
    pub surface: Surface,
    /// No path is shorter than this multiple of the distance between its ends.
    pub least_ratio: f64,
    pub(super) blocks: Blocks<'a>,
}

impl<'a, const D: usize> GeometricGraph<'a, D> {
    /// The whole of a graph whose weights are distances.
    pub fn new(tree: &'a Tree<D>, graph: &'a Adjacency) -> Self {
        Self::within(tree, graph.whole())
    }

    /// Some blocks of such a graph.
    pub fn within(tree: &'a Tree<D>, blocks: Blocks<'a>) -> Self {
        GeometricGraph { points: tree.points(), surface: tree.surface, least_ratio: 1.0, blocks }
    }

    /// The same for a graph in which no weight is below this multiple of its distance.
    pub fn at_least(self, least_ratio: f64) -> Self {
        GeometricGraph { least_ratio, ..self }
    }

    /// The arcs from a site, or `None` if it lies outside these blocks.
    #[inline(always)]
    pub fn arcs(&self, site: Id) -> Option<&'a [Arc]> {
        self.blocks.arcs(site)
    }

    #[inline(always)]
    pub fn distance(&self, site: Id, target: &[f64; D]) -> f64 {
        self.surface.distance(&self.points[site as usize], target)
    }
}

/// Asks for a path from `from` to some `q` with `length + stretch·|q to| ≤ limit`.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Query {
    pub from: Id,
    pub to: Id,
    pub stretch: f64,
    /// At most `stretch` times the distance between `from` and `to`.
    pub limit: f64,
    /// The most sites to expand.
    pub budget: usize,
}

/// A path from the start of a query.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Path {
    pub end: Id,
    pub length: f64,
}

#[derive(Debug, Clone, Copy)]
pub(crate) enum Outcome {
    /// This path meets the query.
    Served(Path),
    /// Every path to the target is longer than the limit.
    TooFar,
    /// The search ran out of budget, or came to the edge of its blocks.
    Unknown,
}

/// The numbers of a query, each rounded towards more work.
pub(super) struct Slack {
    /// Rounded up, so that a path too short to count in the sum never seems to serve.
    pub stretch: f64,
    pub least_ratio: f64,
    /// A walk is dropped once its length plus its least remainder is above this.
    pub cutoff: f64,
}

impl Slack {
    #[inline(always)]
    pub fn new<const D: usize>(graph: &GeometricGraph<D>, query: &Query) -> Self {
        let error = rounding::<D>();
        Slack {
            stretch: query.stretch * (1.0 + error),
            least_ratio: graph.least_ratio * (1.0 - error),
            cutoff: query.limit * (1.0 + error),
        }
    }
}
