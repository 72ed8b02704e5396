//! Exact shortest paths, many times faster than a search of the graph.
//!
//! A [`Router`] is a customizable contraction hierarchy (Dibbelt, Strasser and Wagner,
//! "Customizable Contraction Hierarchies") on the graph's [nested-dissection
//! order](crate::separator::dissection_order). [`RouterBuilder`] holds its options.
//! [`ordered_weights`] readies a graph for those of petgraph's algorithms that need `Ord`.

mod builder;
mod hierarchy;
mod ordered;
mod router;
mod search;
mod shortcuts;

pub use builder::RouterBuilder;
pub use ordered::{Length, ordered_weights};
pub use router::{Route, Router, UnknownNode};
