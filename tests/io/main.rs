//! The readers and writers.
#![cfg(feature = "io")]

mod edges;
mod geojson;
mod graphs;
mod scans;
mod tables;
mod tsplib;
mod writing;
