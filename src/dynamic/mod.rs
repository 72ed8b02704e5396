//! Local updates of a spanner: inserting and removing one point. docs/updates.md has the proofs.

mod forest;
mod insert;
mod remove;
mod search;
mod serving;
mod state;

pub(crate) use state::{Updates, updates};
