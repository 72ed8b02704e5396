//! The default spanner: the paper's ring construction, with no edge for a pair that is served.
//!
//! [`local`] settles pairs of near neighbours as the greedy spanner would. It leaves the rest of a
//! site's pairs to [`far`], which covers them by the ring decomposition.

mod descent;
mod far;
mod hubs;
mod local;
#[cfg(test)]
mod tests;
mod waves;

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

/// The least and the most that a round of the second phase takes one by one, and so on one thread.
const FEW_SITES: [usize; 2] = [128, 1024];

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
    let few = (tree.len() / local::FEW).clamp(FEW_SITES[0], FEW_SITES[1]);
    far::complete(&parameters, &mut partial, few, seed, control)?;
    // The links take the memory that the batches and the tree held.
    drop(partial.backlog);
    let inputs = tree.into_inputs();
    Ok(rounds::links(&inputs, &partial.graph, partial.edges))
}
