//! The tests of the library. They share one binary, so that each method is compiled once.

mod common;

mod applications;
mod assertion;
mod complete;
mod cones;
mod detours;
mod draw;
mod dynamic;
mod globe;
mod graph_kinds;
mod guarantee;
mod hub;
mod improve;
mod interop;
mod large;
mod lighten;
mod measures;
mod metric;
#[cfg(feature = "obstacles")]
mod obstacles;
mod pairs;
mod progress;
mod prune;
mod routing;
mod separator;
mod separator_spanners;
mod spanner;
mod stretch;
mod surfaces;
