//! Points, edges and polygons from GeoJSON.

mod document;
mod edges;
mod points;
#[cfg(feature = "obstacles")]
mod polygons;
mod shapes;

pub(super) use document::is_json;
pub(super) use edges::edges;
pub(super) use points::points;
#[cfg(feature = "obstacles")]
pub(super) use polygons::polygons;
