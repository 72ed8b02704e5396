//! Edges, in any format. A reader hands over its records, with the names of their fields, and this
//! module decides where each edge lies, how long it is and which way it goes.

mod ends;
mod fields;
mod file;
mod junctions;
mod list;
mod maps;
mod placing;
mod roads;
mod spans;
mod table;
mod tips;
mod ways;

pub(super) use ends::{EndPoints, EndReader};
pub(crate) use fields::is_time;
pub(super) use fields::{Fields, LengthField};
pub(super) use file::{EdgeFile, Records};
pub(super) use list::check_length;
pub(crate) use list::{Edge, EdgeList, Segments};
pub(crate) use spans::{Course, Span};
pub(super) use table::{has_labels, holds_lines, read_table, table_features};
