//! Cutting a point set by a ball or a ring, from distances alone.
//!
//! Every function takes at least two distinct points, and returns an inside and an outside that
//! are not empty. Rounding can move a point to another part, which costs balance and nothing else.

mod shell;
mod split;

pub(crate) use split::{Split, empty_ring, random_ball, random_ring};
