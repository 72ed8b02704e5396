//! The readers and writers.
#![cfg(feature = "io")]

mod edges;
mod geojson;
mod graphs;
mod roads;
mod scans;
mod systems;
mod spatial;
mod tables;
mod tsplib;
mod writing;
