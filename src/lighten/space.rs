//! What the search must know of the space that a spanner lies in.

use crate::Result;
use crate::geometry::{Cloud, Id, Link};
use crate::graph::network::{Network, WeightedEdge};
use crate::spanner::Options;
use crate::spanner::complete::{Completion, missing_links};

/// Two points, and their distance in the space.
pub(crate) type Pair = (Link, f64);

pub(crate) trait Space: Sync {
    /// No pair means that all are within the stretch. The guarantee rests on this alone.
    fn broken(&self, edges: Vec<WeightedEdge>, options: &Options) -> Result<Vec<Pair>>;

    /// What the greedy rule adds to some edges, if that may be a better start.
    fn greedy_links(
        &self,
        _kept: &[WeightedEdge],
        _options: &Options,
    ) -> Result<Option<Vec<Link>>> {
        Ok(None)
    }

    /// Whether the pairs of a node count. Any other is a corner, which may be left out.
    fn is_point(&self, _node: Id) -> bool {
        true
    }

    /// Whether two nodes may be joined.
    fn is_free(&self, _link: Link) -> bool {
        true
    }

    /// The pairs most likely to break among those that may not be joined.
    fn hidden_pairs(&self, _edges: &[WeightedEdge], _options: &Options) -> Result<Vec<Pair>> {
        Ok(Vec::new())
    }
}

/// One without obstacles.
pub(crate) struct OpenSpace<'a, const D: usize>(pub &'a Cloud<D>);

impl<const D: usize> OpenSpace<'_, D> {
    fn missing(&self, edges: Vec<WeightedEdge>, options: &Options) -> Result<Vec<Link>> {
        let network = Network { nodes: (0..self.0.len() as Id).collect(), edges, directed: false };
        missing_links(self.0, &network, Completion::Greedy, options)
    }
}

impl<const D: usize> Space for OpenSpace<'_, D> {
    /// The greedy rule adds an edge only for a pair that is beyond the stretch.
    fn broken(&self, edges: Vec<WeightedEdge>, options: &Options) -> Result<Vec<Pair>> {
        let links = self.missing(edges, options)?;
        Ok(links.into_iter().map(|it| (it, self.0.distance(it.low, it.high))).collect())
    }

    fn greedy_links(&self, kept: &[WeightedEdge], options: &Options) -> Result<Option<Vec<Link>>> {
        self.missing(kept.to_vec(), options).map(Some)
    }
}
