//! Spanners, stretch and pair decompositions from distances alone.
//!
//! Points are values of any type, beside a [`Metric`] on them: a closure, [`Manhattan`],
//! [`Euclidean`] or a [`DistanceMatrix`]. Results are right for every metric. They
//! are cheap when its *doubling dimension* `d` is low, which means that every ball is covered by
//! `2^d` balls of half its radius. Pair decompositions come from
//! [`SspdBuilder::build_metric`](crate::pairs::SspdBuilder::build_metric).
//!
//! ```
//! use geospanner::metric;
//!
//! let letters_apart = |a: &&str, b: &&str| a.chars().zip(b.chars()).filter(|(x, y)| x != y).count() as f64;
//! let words = ["cold", "cord", "card", "ward", "warm"];
//! let ladder = metric::spanner(&words, &letters_apart, 1.5)?;
//! assert_eq!(ladder.edge_count(), 4);
//! assert!(metric::stretch(&ladder, &letters_apart)?.holds(1.5));
//! # Ok::<(), geospanner::Error>(())
//! ```

mod decompose;
mod distances;
mod landmarks;
mod lightness;
mod matrix;
mod measured;
mod nets;
mod proof;
mod space;
mod spanner;
mod sspd;
mod stretch;
mod tally;
mod tree;
mod wspd;

pub use distances::{Euclidean, Manhattan, Metric};
pub use lightness::lightness;
pub use matrix::DistanceMatrix;
pub(crate) use measured::{MetricGraph, named};
pub(crate) use space::MetricSpace;
pub use spanner::spanner;
pub(crate) use spanner::{build, graph};
pub use stretch::stretch;
