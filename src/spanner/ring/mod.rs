//! The default spanner: the paper's ring construction, with no edge for a pair that is served.
//!
//! [`local`] settles pairs of near neighbours as the greedy spanner would. It leaves the rest of
//! a site's pairs to [`hubs`], which covers them by the ring decomposition.

mod hubs;
mod local;

use super::rounds::{self, Terms};
use crate::Result;
use crate::control::Control;
use crate::space::{Cloud, Id, Link, Tree};

/// The edges of the ring spanner of distinct points.
pub(super) fn links<const D: usize>(
    cloud: &Cloud<D>,
    stretch: f64,
    seed: u64,
    control: &Control,
) -> Result<Vec<Link>> {
    let tree = Tree::new(&cloud.points, 0..cloud.len() as Id, cloud.surface);
    let terms = Terms::new(&tree, stretch);
    let mut draft = local::span(&terms, control)?;
    hubs::complete(&terms, &mut draft, seed, control)?;
    Ok(rounds::links(&tree, &draft.graph, draft.edges))
}

/// A graph that serves every pair except those still owed.
struct Draft {
    graph: crate::paths::Adjacency,
    edges: usize,
    /// A site still owes the pairs that it owns beyond this chord. Infinite for most.
    owed_beyond: Vec<f64>,
}
