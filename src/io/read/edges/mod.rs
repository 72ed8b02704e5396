//! Edges, in any format. A reader hands over its records, with the names of their fields, and this
//! module decides where each edge lies, how long it is and which way it goes.

mod attributes;
mod ends;
mod fields;
mod file;
mod list;
mod placing;
mod roads;
mod table;

pub(super) use attributes::Attributes;
pub(super) use ends::{EndPoints, EndReader, Naming};
pub(super) use fields::Fields;
#[cfg(feature = "obstacles")]
pub(super) use fields::LengthField;
pub(super) use file::EdgeFile;
#[cfg(feature = "xml")]
pub(super) use file::Records;
pub(super) use list::check_length;
pub(crate) use list::{Edge, EdgeList};
pub(super) use table::{has_labels, read_table};
