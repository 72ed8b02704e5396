//! The formats in XML.

mod elements;
pub(super) mod gpx;
pub(super) mod graphml;
