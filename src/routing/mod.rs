//! Exact shortest paths, many times faster than a search of the graph.
//!
//! A [`Router`] is a customizable contraction hierarchy (Dibbelt, Strasser and Wagner,
//! "Customizable Contraction Hierarchies") on a [nested-dissection
//! order](crate::separator::dissection_order). [`RouterBuilder`] holds its options.
//!
//! | To | Use |
//! |---|---|
//! | go from one node to another | [`Router::distance`], [`Router::route`], [`Router::edge_route`] |
//! | measure many distances | [`Router::distances`], [`Router::reachable`], [`Router::table`] |
//! | find the closest of many sources | [`Router::closest`], [`Router::trip_closest`] |
//! | choose among starts and ends | [`Router::best_route`] |
//! | start and end anywhere | [`GraphLocator`], [`Router::trip`], [`Router::trip_lengths`], [`Router::trip_table`] |
//! | close or change an edge | [`Router::close_edge`], [`Router::reopen_edge`], [`Router::set_edge_length`] |
//! | change many weights | [`Router::update_edges`], [`Router::update`], [`Router::reweighted`] |
//! | keep a router | [`Router::save`], [`Router::load`] |
//! | run those of petgraph's algorithms that need `Ord` | [`ordered_weights`] |

mod builder;
mod by_id;
mod closest;
mod customize;
mod edges;
pub(crate) mod framing;
mod hierarchy;
#[cfg(feature = "io")]
pub(crate) mod lines;
mod locator;
mod ordered;
mod prepared;
mod router;
mod save;
mod search;
#[cfg(feature = "io")]
mod segments;
mod shortcuts;
mod stops;
#[cfg(feature = "io")]
pub(crate) mod streets;
mod sweep;
mod tables;
mod terminals;
mod trip;
mod twins;
mod update;

pub use builder::RouterBuilder;
#[cfg(feature = "obstacles")]
pub(crate) use closest::Claim;
pub use closest::Closest;
pub use locator::{EdgePlace, GraphLocator};
pub use ordered::{Length, ordered_weights};
#[cfg(any(feature = "io", feature = "obstacles"))]
pub(crate) use router::check_length;
pub use router::{EdgeRoute, Route, Router, edge_ids};
#[cfg(feature = "io")]
pub(crate) use save::SavedRouter;
#[cfg(feature = "obstacles")]
pub(crate) use sweep::Label;
pub use tables::DistanceTable;
#[cfg(feature = "obstacles")]
pub(crate) use terminals::{Cells, Direction, TakeRow};
#[cfg(feature = "io")]
pub(crate) use twins::Twins;
