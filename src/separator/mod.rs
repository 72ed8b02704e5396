//! Small sets of nodes whose removal cuts a graph into two balanced sides.
//!
//! [`ring_separator`] takes a ball, widens its boundary to a ring, and finds the fewest nodes in
//! the ring that part the ball from the rest. [`Cutter`] holds its options, and [`check`] validates
//! any separator. Cutting a spanner along a ring is the idea of Abam and Har-Peled, "New
//! Constructions of SSPDs and their Applications".
//!
//! Cutting the sides again gives a [`Dissection`], which is a separator tree and an elimination
//! order ([`dissection_order`]), or a [`Partition`] into any number of parts.

mod bisect;
mod check;
mod coarse;
mod cut;
mod cutter;
mod dissection;
mod flow;
mod mesh;
mod partition;
mod positions;
mod refine;
mod ring;

pub use check::check;
pub use cutter::{Cutter, Separator, ring_separator};
pub use dissection::{Cell, Dissection, dissection_order};
pub use partition::Partition;
pub use ring::Ring;
