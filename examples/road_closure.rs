//! Closes one road of a network, and writes the travel costs among its first hundred points as CSV.
//!
//! `cargo run --release --all-features --example road_closure -- ROAD_ID NETWORK [EDGES]`
//!
//! The network is GraphML, GeoJSON or DIMACS, or a file of points and a file of edges.

use std::path::Path;

use geospanner::Monitor;
use geospanner::io::{Format, Reader};
use geospanner::routing::RouterBuilder;
use geospanner::spatial::Queries;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [road, network, edges @ ..] = &arguments[..] else {
        return Err("expected ROAD_ID NETWORK [EDGES]".into());
    };
    let roads = Reader::new().open_graph(network, edges.first().map(Path::new))?;
    for warning in roads.warnings() {
        eprintln!("warning: {warning}");
    }

    let mut router = roads.router(&RouterBuilder::new())?;
    router.close(road)?;

    let places: Vec<_> = roads.nodes().take(100).collect();
    let table = Queries::Table { sources: places.clone(), targets: places };
    router.write_routes(std::io::stdout(), Format::Csv, &table, &Monitor::default())?;
    Ok(())
}
