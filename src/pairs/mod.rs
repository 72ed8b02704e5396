//! Pair decompositions: all `n(n-1)/2` pairs of points as a short list of pairs of sets.
//!
//! The constructions are from *New Constructions of SSPDs and their Applications* by Abam and
//! Har-Peled. Start with [`Sspd`].

mod block;
mod builder;
mod copies;
mod cuts;
mod lazy;
mod recursion;
mod refine;
mod restrict;
mod sspd;

pub(crate) use block::{Block, Record, Span};
pub use builder::{PairMethod, SspdBuilder};
pub(crate) use copies::with_copies;
pub(crate) use cuts::ring_split;
pub(crate) use lazy::{HubSide, LazyRing};
pub(crate) use recursion::descend;
pub use sspd::{Pair, Sspd};
