//! The constructions, one to a file, and the builder that chooses among them.

mod builder;
mod cones;
mod crowd;
pub(crate) mod emit;
mod greedy;
mod hub;
mod ring;
mod rounds;

pub use builder::{Builder, Method, spanner};
pub use cones::{ConeBuilder, Cones, Half};
pub use hub::{SeparatorSpanner, hub_spanner, separator_spanner};
