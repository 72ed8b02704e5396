//! Bounded searches, and the witnesses that let one path stand for many.

mod ahead;
pub(crate) mod batch;
mod directions;
mod landmarks;
mod lanes;
mod query;
mod region;
mod search;
mod sweep;
#[cfg(test)]
mod tests;

pub(crate) use ahead::{Budget, LookAhead};
pub(crate) use directions::DirectionGrid;
use directions::ServedRadii;
pub(crate) use landmarks::Landmarks;
pub(crate) use lanes::Witnesses;
pub(crate) use query::{GeometricGraph, Outcome, Path, Query};
pub(crate) use region::{Patch, Viewpoint, Witness};
pub(crate) use search::Search;
pub(crate) use sweep::{Sweep, Visitor, owns};
