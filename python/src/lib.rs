//! `geospanner._core`, the compiled part of the Python package.
//!
//! It takes and gives flat arrays, and names nodes and edges by their rows. Labels, shapes of arrays
//! and other packages' objects are the business of the Python files around it.

mod arrays;
mod build;
mod cuts;
mod failure;
mod features;
mod files;
mod frames;
mod graph;
mod links;
mod maps;
mod measures;
mod navigator;
mod pairs;
mod places;
mod router;
mod shared;
mod work;

#[pyo3::pymodule(gil_used = true)]
mod _core {
    #[pymodule_export]
    use crate::{
        build::{complete, complete_around, cone_spanner, prune, spanner},
        cuts::{dissection_order, partition, separate},
        features::coordinate_columns,
        files::{draw, read_graph, read_named, read_polygons, write_bytes, write_graph},
        frames::{common_surface, crs_is_known, needs_conversion, to_degrees},
        graph::Graph,
        links::improve,
        maps::{Layout, map_lines},
        measures::{detours, lightness, node_detours, stretch},
        navigator::Navigator,
        pairs::Pairs,
        places::Places,
        router::Router,
        work::set_threads,
    };

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
