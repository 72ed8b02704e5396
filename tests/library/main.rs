//! The tests of the library. They share one binary, so that each method is compiled once.

mod common;

mod applications;
mod cones;
mod draw;
mod globe;
mod guarantee;
mod hub;
mod interop;
mod large;
mod measures;
mod metric;
mod pairs;
mod progress;
mod routing;
mod separator;
mod separator_spanners;
mod spanner;
mod stretch;
