//! Reading points and edges from files, and writing results. Needs the feature `io`.
//!
//! A [`Text`] is a decoded file, and a [`Reader`] finds its format from its content: a table,
//! GeoJSON, TSPLIB, DIMACS, METIS, a NetworkX edge list or OBJ. The features `xml`, `las`, `ply`
//! and `wkt` add GraphML and GPX, LAS and LAZ, PLY, and WKT columns. Nothing is guessed or skipped
//! in silence: the result carries a [`Warning`] for it, or reading fails with a [`ReadError`] that
//! gives the file, line and column. What is read is a [`SpatialGraph`](crate::SpatialGraph), which
//! writes itself in any [`Format`]. [`write_file`] makes a file appear whole or not at all.
//!
//! ```
//! use geospanner::io::{Reader, Text};
//!
//! let text = Text::read("depots.csv", "Name;Y;X\nNorth;4,5;3\nSouth;0;0\n".as_bytes())?;
//! let depots = Reader::new().points(&text)?;
//! assert_eq!(depots.geometry().flat::<2>(), Some(&[[3.0, 4.5], [0.0, 0.0]][..]));
//! assert_eq!(depots.name(1.into()), Some("South"));
//! # Ok::<(), geospanner::io::ReadError>(())
//! ```

mod crs;
mod error;
mod geometry;
mod labels;
mod point_set;
mod read;
mod scaling;
mod streets;
pub(crate) mod write;

pub(crate) use error::{Location, Setting};
pub use error::{ReadError, ReadErrorKind, Warning};
pub use geometry::Geometry;
pub(crate) use labels::Labels;
pub(crate) use point_set::{Naming, PointSet};
#[cfg(feature = "obstacles")]
pub(crate) use read::PolygonFile;
pub(crate) use read::{Course, DecimalMark, Edge, EdgeList, Ends, Segments, Span, Wanted, is_time};
pub use read::{Features, Profile, Reader, Text};
pub use write::{Format, write_file};
