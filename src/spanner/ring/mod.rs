//! The default spanner: the paper's ring construction, with no edge for a pair that is served.
//!
//! [`local`] settles pairs of near neighbours as the greedy spanner would. It leaves the rest of a
//! site's pairs to [`hubs`], which covers them by the ring decomposition.

mod hubs;
mod local;
#[cfg(test)]
mod tests;

use self::hubs::Hubs;
use super::Options;
use super::rounds::{self, Parameters, SweepLimits};
use crate::Result;
use crate::geometry::{Cloud, Id, Link, Tree};
use crate::graph::network::WeightedEdge;

/// Sites that a search of the first phase may expand. A longer path is cheaper in a batch.
const BUDGET: usize = 12;

/// Searches that a sweep of the first phase may always make. It may list this many more pairs.
const LEAST_SEARCHES: usize = 12;

/// And one more for this many sites, which a batch visits in about the same time.
const SITES_PER_SEARCH: usize = 2000;

/// Up to this many sites, the second phase takes the fine pace. More is slower, for fewer edges.
const FEW_SITES: usize = 4096;

/// The edges of the ring spanner of distinct points.
pub(crate) fn links<const D: usize>(cloud: &Cloud<D>, options: &Options) -> Result<Vec<Link>> {
    links_with(cloud, &[], options)
}

/// The same, starting from some `kept` edges, which are among the result.
pub(super) fn links_with<const D: usize>(
    cloud: &Cloud<D>,
    kept: &[WeightedEdge],
    options: &Options,
) -> Result<Vec<Link>> {
    let Options { stretch, seed, ref control } = *options;
    let tree = Tree::new(&cloud.points, 0..cloud.len() as Id, cloud.surface);
    let mut parameters = Parameters { kept, ..Parameters::new(&tree, stretch) };
    let most = LEAST_SEARCHES + tree.len() / SITES_PER_SEARCH;
    parameters.limits = SweepLimits {
        budget: BUDGET,
        searches: parameters.limits.searches.min(most),
        candidates: parameters.limits.candidates.min(LEAST_SEARCHES + most),
    };
    let mut partial = local::span(&parameters, control)?;
    let pace = if tree.len() <= FEW_SITES { hubs::FINE } else { hubs::COARSE };
    Hubs::new(&parameters, seed, control).complete(&mut partial, pace)?;
    // The links take the memory that the batches and the tree held.
    drop(partial.backlog);
    let inputs = tree.into_inputs();
    Ok(rounds::links(&inputs, &partial.graph, partial.edges))
}
