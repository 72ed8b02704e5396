//! What the first phase hands to the second.

use crate::graph::Adjacency;
use crate::witness::batch::Backlog;

/// A graph that serves every pair except those still owed.
pub(super) struct PartialSpanner {
    pub graph: Adjacency,
    pub edges: usize,
    pub backlog: Backlog,
}
