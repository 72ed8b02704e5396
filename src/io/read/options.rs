//! The options of reading.

use super::DecimalMark;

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

    /// Chooses the source, target and optional length of an edge table, by name or by number from
    /// 1.
    pub fn edge_columns(self, columns: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Reader { edge_columns: columns.into_iter().map(Into::into).collect(), ..self }
    }

    /// Fixes the decimal mark of tables, for files whose numbers all look like `1,234`.
    pub fn decimal(self, mark: DecimalMark) -> Self {
        Reader { decimal: Some(mark), ..self }
    }
}
