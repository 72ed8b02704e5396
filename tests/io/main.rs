//! The readers and writers.
#![cfg(feature = "io")]

mod common;

mod edges;
mod geojson;
mod gpkg;
mod graphs;
mod maps;
mod one_network;
mod osm;
mod positions;
mod roads;
mod round_trip;
mod scans;
mod shapefile;
mod spatial;
mod streets;
mod systems;
mod tables;
mod tsplib;
mod writing;
