//! The constructions, one to a file or folder. Each takes checked points and plain options.

mod complete;
mod cones;
mod distinct;
pub(crate) mod greedy;
pub(crate) mod hub;
mod insert;
mod options;
mod queue;
pub(crate) mod ring;
mod rounds;

pub(crate) use complete::{Completion, missing_links};
pub use cones::{ConeBuilder, Cones, Half};
pub(crate) use distinct::with_chains;
pub use hub::SeparatorSpanner;
pub(crate) use insert::inserted_links;
pub(crate) use options::Options;
