//! The readers, and the choice among them.

mod counts;
mod detect;
mod dimacs;
mod edges;
mod features;
mod geojson;
#[cfg(feature = "gpkg")]
mod gpkg;
#[cfg(feature = "las")]
mod las;
mod layer;
mod metis;
#[cfg(feature = "obstacles")]
mod named;
mod networkx;
mod nodes;
mod number;
mod obj;
mod options;
#[cfg(feature = "osm")]
mod osm;
#[cfg(feature = "ply")]
mod ply;
mod point_columns;
mod point_list;
mod points;
#[cfg(feature = "obstacles")]
mod polygons;
mod scan;
#[cfg(feature = "shapefile")]
mod shapefile;
mod shapes;
mod side_file;
mod source;
mod table;
mod text;
mod tsplib;
#[cfg(feature = "xml")]
mod xml;

pub(crate) use self::edges::{Course, Edge, EdgeList, Segments, Span, is_time};
pub use self::features::Features;
pub(crate) use self::number::DecimalMark;
pub(crate) use self::options::{Ends, Wanted};
pub use self::options::{Profile, Reader};
#[cfg(feature = "obstacles")]
pub(crate) use self::polygons::PolygonFile;
pub use self::text::Text;
