//! A file that names some points of another, one a row.

use super::ends::{EndPoints, EndReader};
use super::number::is_number;
use super::{Ends, Reader, Text};
use crate::io::error::Result;
use crate::io::{PointSet, Warning};

/// Some points of a [`PointSet`].
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct PointList {
    /// Their numbers, in file order.
    pub points: Vec<u32>,
    /// What the reader guessed. Show these to the user.
    pub warnings: Vec<Warning>,
}

/// Headers that need no warning, without any `id` at their end.
const HEADERS: [&str; 12] = [
    "",
    "source",
    "target",
    "from",
    "to",
    "origin",
    "destination",
    "point",
    "node",
    "name",
    "start",
    "end",
];

impl Reader {
    /// The points that a file names, one a row and perhaps under a header. They are numbers or ids by the
    /// rule of [`edges_among`](Self::edges_among).
    ///
    /// # Errors
    /// A row names no point.
    pub fn points_among(&self, text: &Text, points: &PointSet) -> Result<PointList> {
        let (all, mut warnings) =
            (EndPoints::new(points.geometry.len(), Some(points)), text.warnings());
        let cell = |line: &str| {
            let line = if all.has_label(line) { line } else { line.trim_end_matches([',', ';']) };
            let quoted = line.strip_prefix('"').and_then(|it| it.strip_suffix('"'));
            quoted.map_or_else(|| line.to_owned(), |it| it.replace("\"\"", "\""))
        };
        let rows =
            text.lines(0).filter(|line| !line.text.starts_with('#') || all.has_label(line.text));
        let mut rows = rows.map(|line| (line.start, cell(line.text))).peekable();
        let is_data = |it: &str| {
            is_number(it) || all.has_label(it) || it.starts_with(|c: char| c.is_ascii_digit())
        };
        let mut stated = None;
        if let Some((start, header)) = rows.next_if(|(_, first)| !is_data(first)) {
            let name = header.to_lowercase();
            let stem = name.strip_suffix("id").map(|it| it.trim_end_matches(['_', ' ']));
            stated = (stem.is_some() && points.ids.is_some()).then_some(Ends::Ids);
            let stem = stem.unwrap_or(&name);
            if !HEADERS.contains(&stem.strip_suffix('s').unwrap_or(stem)) {
                warnings.push(
                    text.locate(start)
                        .warning("took this line for a header, since it names no point"),
                );
            }
        }
        let mut reader = EndReader::new(&all, self.ends.or(stated));
        rows.try_for_each(|(start, name)| reader.push(&name, || text.locate(start)))?;
        Ok(PointList { points: reader.finish(text.whole(), &mut warnings), warnings })
    }
}
