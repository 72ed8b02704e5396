//! The constructions, one to a file, and the builder that chooses among them.

mod builder;
mod emit;
mod hub;

pub use builder::{Builder, Method, spanner};
pub use hub::*;
