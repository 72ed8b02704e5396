//! The constructions, one to a file or folder. Each takes checked points and plain options.

#[cfg(feature = "methods")]
pub(crate) mod complete;
#[cfg(feature = "methods")]
pub(crate) mod cones;
mod distinct;
pub(crate) mod greedy;
#[cfg(feature = "methods")]
pub(crate) mod hub;
#[cfg(feature = "methods")]
pub(crate) mod insert;
mod options;
mod queue;
pub(crate) mod ring;
mod rounds;

pub(crate) use distinct::with_chains;
pub(crate) use options::Options;
