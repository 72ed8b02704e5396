//! The options of reading, and the choice of format.

use super::edges::{self, EdgeList};
use super::error::{ReadErrorKind, Result};
use super::number::DecimalMark;
use super::points::{self, PointSet};
use super::text::{Line, Text};
use super::{geojson, tsplib};

/// Reads points and edges. Its options settle what a file leaves open.
///
/// Messages name each option as the command line spells it: `--columns` is
/// [`columns`](Self::columns), and so on.
///
/// ```
/// use geospanner::io::{Reader, Text};
///
/// let reader = Reader::new().columns(["2", "3"]);
/// let points = reader.points(&Text::read("points", "17 0 0\n5 3 4\n".as_bytes())?)?;
/// let edges = reader.edges(&Text::read("edges", "0 1\n".as_bytes())?, points.geometry.len())?;
/// assert_eq!(points.geometry.flat::<2>(), Some(&[[0.0, 0.0], [3.0, 4.0]][..]));
/// assert_eq!(edges.edges[0].target, 1);
/// # Ok::<(), geospanner::io::ReadError>(())
/// ```
#[derive(Debug, Clone, Default)]
#[must_use]
pub struct Reader {
    pub(super) geo: bool,
    pub(super) columns: Vec<String>,
    pub(super) edge_columns: Vec<String>,
    pub(super) decimal: Option<DecimalMark>,
}

impl Reader {
    /// A reader that takes everything from the file.
    pub fn new() -> Self {
        Self::default()
    }

    /// Reads latitude and longitude in degrees: by their names, or else in that order.
    pub fn geo(self, geo: bool) -> Self {
        Reader { geo, ..self }
    }

    /// Chooses the coordinate columns of a table, in order, by name or by number from 1.
    pub fn columns(self, columns: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Reader { columns: columns.into_iter().map(Into::into).collect(), ..self }
    }

    /// Chooses the source, target and optional length of an edge table, by name or by number from 1.
    pub fn edge_columns(self, columns: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Reader { edge_columns: columns.into_iter().map(Into::into).collect(), ..self }
    }

    /// Fixes the decimal mark of tables, for files whose numbers all look like `1,234`.
    pub fn decimal(self, mark: DecimalMark) -> Self {
        Reader { decimal: Some(mark), ..self }
    }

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
