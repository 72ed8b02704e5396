//! The readers, and the choice among them.

mod edges;
mod geojson;
mod number;
mod options;
mod point_columns;
mod points;
mod table;
mod text;
mod tsplib;

pub use self::edges::{Edge, EdgeList};
pub use self::number::DecimalMark;
pub use self::options::Reader;
use self::text::Line;
pub use self::text::{MAX_LINE_BYTES, Text};
use super::PointSet;
use crate::io::error::{ReadErrorKind, Result};

impl Reader {
    /// The points of a table, a TSPLIB file or GeoJSON, in time linear in its size. A matrix of n
    /// points takes O(n³), to check its triangles.
    ///
    /// # Errors
    /// A row is malformed, a coordinate is not a finite number within the
    /// [`limits`](crate::limits), a matrix is not a metric, or the file does not show which
    /// columns or decimal mark to use.
    pub fn points(&self, text: &Text) -> Result<PointSet> {
        if geojson::is_json(text) {
            return geojson::points(text, self);
        }
        refuse_other_formats(text)?;
        if tsplib::is_tsplib(text) {
            tsplib::read(text, self)
        } else {
            points::read_table(text, self)
        }
    }

    /// The edges of a table or of GeoJSON, among `points` points, in time linear in its size.
    ///
    /// # Errors
    /// A row is malformed, an end is not a whole number below `points`, or a length is negative or
    /// not finite.
    pub fn edges(&self, text: &Text, points: usize) -> Result<EdgeList> {
        if geojson::is_json(text) {
            return geojson::edges(text, points);
        }
        refuse_other_formats(text)?;
        if !edges::has_labels(text) && tsplib::is_tsplib(text) {
            let message = "expected a table of edges, but this is a TSPLIB file";
            return Err(text.whole().error(ReadErrorKind::Unsupported, message));
        }
        edges::read_table(text, self, points)
    }
}

/// These formats hold commas, spaces and numbers, so they could pass for a table.
fn refuse_other_formats(text: &Text) -> Result<()> {
    let content = text.content().trim();
    let is_problem = |line: Line| ["p sp ", "p aux "].iter().any(|p| line.text.starts_with(p));
    let format = match (content.chars().next(), content.chars().next_back()) {
        (Some('{'), Some('}')) | (Some('['), Some(']')) => "other JSON",
        (Some('<'), Some('>')) => "XML",
        (_, Some('}')) if content.starts_with("graph ") => "DOT",
        _ if text.lines(0).find(|l| !l.text.starts_with("c ")).is_some_and(is_problem) => "DIMACS",
        _ => return Ok(()),
    };
    let message = format!("expected a table, TSPLIB or GeoJSON, but this is {format}");
    Err(text.whole().error(ReadErrorKind::Unsupported, message))
}
