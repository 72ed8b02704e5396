//! Reading points and edges from files, and writing results. Needs the feature `io`.
//!
//! A [`Text`] is a decoded file, and a [`Reader`] finds its format from its content: a table,
//! GeoJSON, TSPLIB, DIMACS, METIS, a NetworkX edge list or OBJ. The features `xml`, `las`, `ply`
//! and `wkt` add GraphML and GPX, LAS and LAZ, PLY, and WKT columns. Nothing is guessed or skipped
//! in silence: the result carries a [`Warning`] for it, or reading fails with a [`ReadError`] that
//! gives the file, line and column. [`write_graph`] writes a graph in any [`Format`], and
//! [`write_file`] makes a file appear whole or not at all.
//!
//! ```
//! use geospanner::io::{Reader, Text};
//!
//! let text = Text::read("depots.csv", "Name;Y;X\nNorth;4,5;3\nSouth;0;0\n".as_bytes())?;
//! let depots = Reader::new().points(&text)?;
//! assert_eq!(depots.geometry.flat::<2>(), Some(&[[3.0, 4.5], [0.0, 0.0]][..]));
//! assert_eq!(depots.names.unwrap().get(1), Some("South"));
//! # Ok::<(), geospanner::io::ReadError>(())
//! ```

mod crs;
mod error;
mod geometry;
mod labels;
mod point_set;
mod read;
mod scaling;
mod write;

pub use crs::Crs;
pub use error::{Location, ReadError, ReadErrorKind, Setting, Warning};
pub use geometry::Geometry;
pub use labels::Labels;
pub use point_set::PointSet;
#[cfg(feature = "obstacles")]
pub(crate) use read::PolygonFile;
#[cfg(feature = "obstacles")]
pub use read::PolygonSet;
pub use read::{DecimalMark, Edge, EdgeList, Ends, MAX_LINE_BYTES, PointList, Reader, Text};
pub use write::{
    Format, RouteRecord, map_lines, write_file, write_graph, write_lengths, write_network,
    write_pairs, write_points, write_routes, write_sides, write_values,
};
#[cfg(feature = "obstacles")]
pub(crate) use write::{TripRecord, waypoints, write_trip_lengths, write_trip_lines};
pub(crate) use write::{invalid, write_edges};
#[cfg(feature = "obstacles")]
pub use write::{write_around, write_waypoints};
