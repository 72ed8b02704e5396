//! Points and edges from GeoJSON.

mod document;
mod edges;
mod points;

pub(super) use document::is_json;
#[cfg(feature = "obstacles")]
pub(super) use document::{Document, label};
pub(super) use edges::edges;
pub(super) use points::points;
