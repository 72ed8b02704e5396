//! The default spanner: the paper's ring construction, with no edge for a pair that is served.
//!
//! [`local`] settles pairs of near neighbours as the greedy spanner would. It leaves the rest of
//! a site's pairs to [`hubs`], which covers them by the ring decomposition, at a [`pace`] that adapts.

mod hubs;
mod local;
mod pace;
#[cfg(test)]
mod tests;

use self::hubs::Hubs;
use self::pace::Pacer;
use super::rounds::{self, Patience, Terms};
use crate::Result;
use crate::control::Control;
use crate::space::{Cloud, Id, Link, Tree};

/// Sites that a search of the first phase may expand. A longer path is cheaper in a batch.
const BUDGET: usize = 12;

/// A pair whose search runs out must be this much nearer than others, for its site to stay.
const NEARER: usize = 12;

/// Searches that a sweep of the first phase may always make. It may list this many more pairs.
const LEAST_SEARCHES: usize = 12;

/// And one more for this many sites, which a batch visits in about the same time.
const SITES_PER_SEARCH: usize = 2000;

/// The edges of the ring spanner of distinct points.
pub(super) fn links<const D: usize>(
    cloud: &Cloud<D>,
    stretch: f64,
    seed: u64,
    control: &Control,
) -> Result<Vec<Link>> {
    let tree = Tree::new(&cloud.points, 0..cloud.len() as Id, cloud.surface);
    let mut terms = Terms::new(&tree, stretch);
    let most = LEAST_SEARCHES + tree.len() / SITES_PER_SEARCH;
    terms.patience = Patience {
        budget: BUDGET,
        searches: terms.patience.searches.min(most),
        candidates: terms.patience.candidates.min(LEAST_SEARCHES + most),
        rank: terms.rank / NEARER,
    };
    let mut draft = local::span(&terms, control)?;
    let (hubs, mut pacer) = (Hubs::new(&terms, seed, control), Pacer::new(tree.len()));
    while let Some(done) = hubs.round(&mut draft, pacer.pace())? {
        pacer.adapt(done);
    }
    Ok(rounds::links(&tree, &draft.graph, draft.edges))
}

/// A graph that serves every pair except those still owed.
struct Draft {
    graph: crate::paths::Adjacency,
    edges: usize,
    backlog: crate::paths::batch::Backlog,
}
