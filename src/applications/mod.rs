//! Three spanners that need nothing but a semi-separated pair decomposition, and their checks.
//!
//! | Promise | Stretch | On points | On a [metric](crate::metric) | Check |
//! |---|---|---|---|---|
//! | at most two edges | above 1 | [`Builder::two_hop`] | [`Builder::two_hop_metric`] | [`hop_stretch`] |
//! | between colours | above 3 | [`Builder::partite`] | [`Builder::partite_metric`] | [`partite_stretch`] |
//! | under additive weights | above 2 | [`Builder::weighted`] | [`Builder::weighted_metric`] | [`weighted_stretch`] |
//!
//! They are the immediate applications of *New Constructions of SSPDs and their Applications* by
//! Abam and Har-Peled. Each has `O(n·log n)` edges, with a constant in the hundreds. The builder's
//! seed, size limit and monitor apply, and its method does not.
//!
//! The checks take a metric. For points, that is [`&geospanner::distance`](crate::distance).

#[cfg(doc)]
use crate::Builder;

#[cfg(feature = "metric")]
mod checks;
mod decomposable;
#[cfg(feature = "metric")]
mod hops;
mod partite;
mod stars;
mod two_hop;
mod weighted;

#[cfg(feature = "metric")]
pub use checks::{hop_stretch, partite_stretch, weighted_stretch};
pub(crate) use partite::{numbered, partite_links};
pub use two_hop::TwoHop;
pub(crate) use two_hop::{TwoHopLinks, two_hop_links};
pub(crate) use weighted::weighted_graph;
