//! Bounded searches, and the witnesses that let one path stand for many.

mod adjacency;
mod ahead;
pub(crate) mod batch;
mod frontier;
mod horizon;
mod landmarks;
mod lanes;
mod query;
mod search;
mod shortcuts;
mod sweep;
#[cfg(test)]
mod tests;
mod witness;

pub(crate) use adjacency::{Adjacency, Blocks, BlocksMut, Hop};
pub(crate) use ahead::{Budget, LookAhead};
pub(crate) use frontier::Frontier;
pub(crate) use horizon::Compass;
use horizon::Horizon;
pub(crate) use landmarks::Landmarks;
pub(crate) use lanes::Witnesses;
pub(crate) use query::{Outcome, Path, Query, Roads};
pub(crate) use search::Search;
use shortcuts::Shortcuts;
pub(crate) use sweep::{Sweep, Visitor, owns};
pub(crate) use witness::{Patch, Viewpoint, Witness};
