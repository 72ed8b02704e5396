//! Sweeps from many sources at once, one to a vector lane, for the pairs that witnesses leave.
//!
//! On a curve or a surface the straight line leaves the points, so each far target needs a path of
//! its own. Here such paths are found in bulk. Sources that are close together, compared with the
//! pairs that they owe, form a [`Cluster`]. Up to 64 neighbouring clusters form a [`Batch`], which
//! visits the sites within range once, nearest first, and carries a path length for each cluster.

mod backlog;
mod clusters;
mod filter;
mod plan;
mod sites;
mod subgraph;
mod sweep;
mod table;
mod targets;
#[cfg(test)]
mod tests;
mod visits;

pub(crate) use backlog::Backlog;
pub(crate) use clusters::Cluster;
pub(crate) use plan::{Batch, Plan};
pub(crate) use sweep::{BatchSweep, OwedPair, Scratch};

use crate::geometry::Tree;
use crate::geometry::vector::smaller;
use crate::graph::Adjacency;

/// Called now and then during long work, which stops if it fails.
pub(crate) type Report<'a> = &'a (dyn Fn() -> crate::Result<()> + Sync);

/// A graph, and the stretch at which its pairs are to be served.
#[derive(Clone, Copy)]
pub(crate) struct Demand<'a, const D: usize> {
    pub tree: &'a Tree<D>,
    /// The arcs that leave each site.
    pub outgoing: &'a Adjacency,
    /// The arcs that enter it, if the graph is directed.
    pub incoming: Option<&'a Adjacency>,
    /// No arc weighs less than this multiple of the distance between its ends.
    pub least_ratio: f64,
    pub stretch: f64,
}

impl<const D: usize> Demand<'_, D> {
    /// The share of its limit that a straight path leaves unused, from 0 to 1.
    pub fn spare(&self) -> f64 {
        1.0 - smaller(self.least_ratio / self.stretch, 1.0)
    }
}
