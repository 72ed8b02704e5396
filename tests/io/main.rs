//! The readers and writers.
#![cfg(feature = "io")]

mod geojson;
mod tables;
mod tsplib;
mod writing;
