//! Pair decompositions: all `n(n-1)/2` pairs of points as a short list of pairs of sets.
//!
//! The constructions are from *New Constructions of SSPDs and their Applications* by Abam and
//! Har-Peled. Start with [`Sspd`].

mod block;
mod builder;
mod check;
mod copies;
mod cuts;
mod hierarchy;
mod lazy;
mod locate;
mod recursion;
mod reduce;
mod refine;
mod sspd;
mod wspd;

pub(crate) use block::{Block, Span, StoredPair};
pub(crate) use builder::check_separation;
pub use builder::{PairMethod, SspdBuilder};
pub(crate) use copies::with_copies;
pub(crate) use cuts::ring_split;
pub(crate) use lazy::{HubSide, LazyRing};
pub(crate) use recursion::descend;
pub(crate) use reduce::{reduce, separation_before_reduction};
pub use sspd::{Pair, Sspd};
