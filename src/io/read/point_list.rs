//! A file that names some points of another, one a row.

use super::edges::{EndPoints, EndReader};
use super::number::is_number;
use super::{Ends, Reader, Text};
use crate::io::error::Result;
use crate::io::{PointSet, Warning};

const SEPARATORS: [char; 3] = [',', ';', '\t'];

/// Headers of a column of points, without any `id` at their end.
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
    /// The numbers of the points that a file names, and what was guessed.
    pub(crate) fn point_list(
        &self,
        text: &Text,
        points: &PointSet,
    ) -> Result<(Vec<u32>, Vec<Warning>)> {
        let all = EndPoints::new(points);
        let mut warnings = text.warnings();
        let is_comment =
            |line: &str| (line == "#" || line.starts_with("# ")) && !all.has_label(line);
        let mut rows = text.lines(0).filter(|line| !is_comment(line.text)).peekable();
        let whole = |line: &str| {
            if all.has_label(line) {
                line.to_owned()
            } else {
                unquoted(line.trim_end_matches(SEPARATORS))
            }
        };
        let is_data = |it: &str| {
            is_number(it) || all.has_label(it) || it.starts_with(|c: char| c.is_ascii_digit())
        };
        let mut stated = None;
        let mut separator = None;
        if let Some(header) = rows.next_if(|line| !is_data(&whole(line.text))) {
            let mark = header.text.chars().find(|mark| SEPARATORS.contains(mark));
            let name = first_cell(header.text, mark).to_lowercase();
            let stem = name.strip_suffix("id").map(|it| it.trim_end_matches(['_', ' ']));
            stated = (stem.is_some() && points.ids.is_some()).then_some(Ends::Ids);
            let stem = stem.unwrap_or(&name);
            if !name.is_empty() && HEADERS.contains(&stem.strip_suffix('s').unwrap_or(stem)) {
                separator = mark;
            } else {
                warnings.push(
                    text.locate(header.start)
                        .warning("took this line for a header, since it names no point"),
                );
            }
        }
        let mut reader = EndReader::new(&all, self.ends.or(stated));
        for line in rows {
            let name = if separator.is_some() {
                first_cell(line.text, separator)
            } else {
                whole(line.text)
            };
            reader.push(&name, || text.locate(line.start))?;
        }
        Ok((reader.finish(text.whole())?.0, warnings))
    }
}

fn first_cell(line: &str, separator: Option<char>) -> String {
    let mut is_quoted = false;
    let end = line.find(|mark| {
        is_quoted ^= mark == '"';
        !is_quoted && Some(mark) == separator
    });
    unquoted(line[..end.unwrap_or(line.len())].trim_end())
}

fn unquoted(cell: &str) -> String {
    let quoted = cell.strip_prefix('"').and_then(|it| it.strip_suffix('"'));
    quoted.map_or_else(|| cell.to_owned(), |it| it.replace("\"\"", "\""))
}
