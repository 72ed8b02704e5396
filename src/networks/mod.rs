//! Work on a graph that you have already.
//!
//! | To | Use | Check with |
//! |---|---|---|
//! | drop the edges that a short path can stand in for | [`prune`], [`Pruner`] | [`assert_subgraph_stretch`] |
//! | build a sparse roadmap with few collision checks | [`Pruner::roadmap`] | the same |
//! | add edges until the stretch holds | [`Builder::complete`](crate::Builder::complete) | [`stretch`](crate::stretch) |
//! | add points to a spanner | [`Builder::insert`](crate::Builder::insert) | the same |
//! | see how far trips stray, and where | [`DetourMeter`] | |
//! | choose the new links that shorten trips most | [`Improver`] | |

mod detours;
mod greedy;
mod links;
mod pruner;
mod roadmap;
mod roads;
mod subgraph;

pub use detours::{Band, DetourMeter, Detours};
pub(crate) use links::{Candidate, Task};
pub use links::{Improvement, Improver, NewLink};
pub use pruner::{KeepEdges, Pruner, prune};
pub use roadmap::{Moves, Roadmap};
pub use subgraph::assert_subgraph_stretch;
