//! Pair decompositions.

mod cuts;
mod recursion;

pub(crate) use cuts::{Cut, ring_cuts};
