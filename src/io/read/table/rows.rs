//! Cutting text into rows and cells.

use std::io::{Cursor, SeekFrom};

use csv::{Position, StringRecord};

use crate::io::error::{ReadErrorKind, Result};
use crate::io::read::text::Text;

/// Cells that a spreadsheet failed to compute. They start like comments, but their rows are data.
const SHEET_ERRORS: &[&str] = &["#N/A", "#DIV/0!", "#VALUE!", "#REF!", "#NAME?", "#NUM!", "#NULL!"];

/// What stands between two cells.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(in crate::io::read) enum Delimiter {
    /// One such character, with CSV's quoting.
    Byte(u8),
    /// Any run of spaces and tabs.
    Spaces,
}

/// A row that is not blank.
#[derive(Debug, Clone, Default)]
pub(in crate::io::read) struct Row {
    cells: StringRecord,
    /// The number of cells up to the last that is not empty.
    pub width: usize,
    /// Where the row starts in the text.
    pub start: usize,
    /// Where the next row may start.
    pub end: usize,
    /// The row is a comment. Its cells are what follows the comment mark.
    pub is_comment: bool,
}

impl Row {
    /// A cell without the spaces and quotes around it. Past the end of the row it is empty.
    pub fn cell(&self, column: usize) -> &str {
        let cell = self.cells.get(column).unwrap_or("");
        if is_bare(cell) {
            return cell;
        }
        let cell = cell.trim();
        cell.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')).map_or(cell, str::trim)
    }

    /// A copy to keep. A clone would copy buffers as large as the longest row read so far.
    pub fn compact(&self) -> Row {
        Row { cells: self.cells.iter().collect(), ..*self }
    }

    pub fn as_written<'a>(&self, text: &'a Text) -> &'a str {
        text.content()[self.start..self.end].trim()
    }

    /// The number of cells, empty ones at the end included.
    pub fn written_width(&self) -> usize {
        self.cells.len()
    }

    pub fn cells(&self) -> impl Iterator<Item = &str> {
        (0..self.width).map(|column| self.cell(column))
    }
}

/// A cursor over the rows of a text.
pub(super) struct Rows<'a> {
    text: &'a Text,
    separator: Delimiter,
    csv: csv::Reader<Cursor<&'a [u8]>>,
    offset: usize,
}

impl<'a> Rows<'a> {
    /// Starts at the line at `offset`.
    pub fn new(text: &'a Text, separator: Delimiter, offset: usize) -> Self {
        let mut builder = csv::ReaderBuilder::new();
        builder.has_headers(false).flexible(true);
        if let Delimiter::Byte(byte) = separator {
            builder.delimiter(byte);
        }
        let mut csv = builder.from_reader(Cursor::new(text.content().as_bytes()));
        // Otherwise the first seek would read a row, to keep as the header.
        csv.set_headers(StringRecord::new());
        Rows { text, separator, csv, offset }
    }

    /// Fills `row` with the next row or comment. Returns false at the end of the text.
    pub fn advance(&mut self, row: &mut Row) -> Result<bool> {
        while self.cut(row)? {
            self.offset = row.end;
            let last = (0..row.cells.len()).rfind(|&column| !row.cell(column).is_empty());
            if let Some(last) = last {
                row.width = last + 1;
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Cuts the next line that is not blank into cells, which may all be empty.
    fn cut(&mut self, row: &mut Row) -> Result<bool> {
        // Most rows start with a number, and need no search for the end of their line.
        let first = self.text.content().as_bytes().get(self.offset);
        if self.separator != Delimiter::Spaces && matches!(first, Some(b'0'..=b'9' | b'-')) {
            (row.start, row.is_comment) = (self.offset, false);
            return self.read_csv(row).map(|()| true);
        }
        let Some(line) = self.text.lines(self.offset).next() else { return Ok(false) };
        let comment = comment_text(line.text);
        (row.start, row.end, row.is_comment) = (line.start, line.end, comment.is_some());
        row.cells.clear();
        match (self.separator, comment) {
            (Delimiter::Spaces, _) => split_at_spaces(comment.unwrap_or(line.text), row),
            (Delimiter::Byte(byte), Some(words)) => row.cells.extend(words.split(byte as char)),
            (Delimiter::Byte(_), None) => self.read_csv(row)?,
        }
        Ok(true)
    }

    fn read_csv(&mut self, row: &mut Row) -> Result<()> {
        let (text, start) = (self.text, row.start);
        let invalid = |message: String| text.locate(start).error(ReadErrorKind::Invalid, message);
        if self.csv.position().byte() != start as u64 {
            let mut position = Position::new();
            position.set_byte(start as u64);
            let sought = self.csv.seek_raw(SeekFrom::Start(start as u64), position);
            sought.map_err(|error| invalid(error.to_string()))?;
        }
        let first_line = self.csv.position().line();
        self.csv.read_record(&mut row.cells).map_err(|error| invalid(error.to_string()))?;
        let end = self.csv.position().byte() as usize;
        let written = &text.content()[start..end];
        let breaks = self.csv.position().line() - first_line;
        if breaks > u64::from(written.ends_with('\n'))
            && !quotes_are_closed(written, self.separator)
        {
            let column = row.cells.iter().position(|cell| cell.contains('\n')).unwrap_or(0);
            let message = "expected a closing quote, but the cell runs on into the rows below";
            return Err(text.locate(start).cell(column).error(ReadErrorKind::Invalid, message));
        }
        row.end = end;
        Ok(())
    }
}

/// A quoted cell may hold line breaks, but a stray quote would swallow the rows after it. In a
/// sound row the quotes pair up, and the text after each pair starts with a separator.
fn quotes_are_closed(row: &str, separator: Delimiter) -> bool {
    let is_end = |byte: u8| byte == b'\n' || Delimiter::Byte(byte) == separator;
    let mut after_pairs = row.split('"').step_by(2).skip(1);
    row.matches('"').count().is_multiple_of(2)
        && after_pairs.all(|rest| rest.trim_start_matches(' ').bytes().next().is_none_or(is_end))
}

/// A quick test that a cell, like almost every number, has nothing to trim.
fn is_bare(cell: &str) -> bool {
    matches!(cell.as_bytes(), [b'#'..=b'~', .., b'#'..=b'~'])
}

fn comment_text(line: &str) -> Option<&str> {
    match line.as_bytes() {
        [b'#', ..] if SHEET_ERRORS.iter().any(|error| line.starts_with(error)) => None,
        [b'#' | b'%', ..] => Some(&line[1..]),
        [b'/', b'/', ..] => Some(&line[2..]),
        // The fence around a table that was copied from Markdown.
        [b'`', b'`', b'`', ..] => Some(""),
        _ => None,
    }
}

/// Quotes keep the words of a name together, and a `#` on its own starts a comment.
fn split_at_spaces(line: &str, row: &mut Row) {
    if !line.contains('"') {
        row.cells.extend(line.split_ascii_whitespace().take_while(|&cell| cell != "#"));
        return;
    }
    let mut rest = line.trim_start();
    while !rest.is_empty() {
        let quoted = rest.strip_prefix('"').and_then(|inner| inner.split_once('"'));
        let (cell, after) = quoted.or_else(|| rest.split_once([' ', '\t'])).unwrap_or((rest, ""));
        if cell == "#" && quoted.is_none() {
            return;
        }
        row.cells.push_field(cell);
        rest = after.trim_start();
    }
}
