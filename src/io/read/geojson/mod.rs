//! Points and edges from GeoJSON.

mod document;
mod edges;
mod points;

#[cfg(feature = "obstacles")]
pub(super) use document::Document;
pub(super) use document::is_json;
pub(super) use edges::edges;
pub(super) use points::points;
