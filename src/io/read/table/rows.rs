//! Cutting text into rows and cells.

use crate::io::Labels;
use crate::io::error::Result;
use crate::io::labels::unguarded;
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
    /// Quoted ones as they are spelled, and others without spaces around.
    cells: Labels,
    /// The number of cells up to the last that is not empty.
    pub width: usize,
    /// Where the row starts in the text.
    pub start: usize,
    /// Where the next row may start.
    pub end: usize,
    /// The row is a comment. Its cells are what follows the comment mark.
    pub is_comment: bool,
    /// The rows just above that held nothing but separators.
    pub empty_above: usize,
    /// Quotes joined lines that could each have been a row.
    pub joins_rows: bool,
}

impl Row {
    /// A cell without the spaces around it. Past the end of the row it is empty.
    pub fn cell(&self, column: usize) -> &str {
        trimmed(self.spelled(column))
    }

    /// A cell as an id or a name.
    pub fn label(&self, column: usize) -> &str {
        unguarded(self.spelled(column))
    }

    fn spelled(&self, column: usize) -> &str {
        self.cells.get(column).unwrap_or("")
    }

    pub fn as_written<'a>(&self, text: &'a Text) -> &'a str {
        text.content()[self.start..self.end].trim()
    }

    /// The number of cells, empty ones at the end included.
    pub fn written_width(&self) -> usize {
        self.cells.count()
    }

    pub fn cells(&self) -> impl Iterator<Item = &str> {
        (0..self.width).map(|column| self.cell(column))
    }

    fn push_quoted(&mut self, inner: &str) {
        if inner.contains('"') {
            self.cells.push(&inner.replace("\"\"", "\""))
        } else {
            self.cells.push(inner)
        }
    }

    /// Takes a line in which every separator counts, even between quotes.
    fn split_plainly(&mut self, line: &str, separator: char) {
        for cell in line.split(separator).map(trimmed) {
            match quoted_cell(cell, separator) {
                Some(QuotedCell { inner, .. }) => self.push_quoted(inner),
                None => self.cells.push(cell),
            }
        }
    }
}

/// A cursor over the rows of a text. The `csv` crate would not tell which cells were quoted, nor
/// which quotes were strays.
pub(super) struct Rows<'a> {
    text: &'a Text,
    separator: Delimiter,
    offset: usize,
    /// The cells of the last row, once there is one.
    last_width: Option<usize>,
    /// A quote between tabs was never closed, so whatever wrote the file does not quote.
    has_strays: bool,
}

impl<'a> Rows<'a> {
    /// Starts at the line at `offset`.
    pub fn new(text: &'a Text, separator: Delimiter, offset: usize) -> Self {
        Rows { text, separator, offset, last_width: None, has_strays: false }
    }

    /// Fills `row` with the next row or comment. Returns false at the end of the text.
    pub fn advance(&mut self, row: &mut Row) -> Result<bool> {
        row.empty_above = 0;
        while self.cut(row)? {
            self.offset = row.end;
            // Some formats end each row with a semicolon.
            let is_filled = |&column: &usize| !matches!(row.cell(column), "" | ";");
            if let Some(last) = (0..row.written_width()).rfind(is_filled) {
                row.width = last + 1;
                if !row.is_comment {
                    self.last_width = Some(row.written_width());
                }
                return Ok(true);
            }
            row.empty_above += usize::from(!row.is_comment);
        }
        Ok(false)
    }

    /// Cuts the next line that is not blank into cells, which may all be empty.
    fn cut(&mut self, row: &mut Row) -> Result<bool> {
        let Some(line) = self.text.lines(self.offset).next() else { return Ok(false) };
        let comment = comment_text(line.text);
        (row.start, row.end, row.is_comment) = (line.start, line.end, comment.is_some());
        row.joins_rows = false;
        row.cells.clear();
        let whole = self.text.content()[line.start..line.end].trim_end_matches('\n');
        match (self.separator, comment) {
            (Delimiter::Spaces, _) => split_at_spaces(comment.unwrap_or(line.text), row),
            (Delimiter::Byte(byte), Some(words)) => row.split_plainly(words, byte.into()),
            (Delimiter::Byte(byte), None) if !whole.contains('"') => {
                whole.split(char::from(byte)).for_each(|cell| row.cells.push(trimmed(cell)));
            }
            (Delimiter::Byte(b'\t'), None) => {
                let is_plain = self.has_strays || self.are_whole_rows(row.start, '\t');
                if is_plain || self.split_quoted(row, '\t').is_err() {
                    self.has_strays |= !is_plain;
                    row.cells.clear();
                    row.split_plainly(whole, '\t');
                }
            }
            (Delimiter::Byte(byte), None) => {
                self.split_quoted(row, byte.into()).map_err(|column| {
                    let message =
                        "expected a closing quote, but the cell runs on into the rows below";
                    self.text.locate(line.start).cell(column).invalid(message)
                })?;
                row.joins_rows = row.end > line.end && self.are_whole_rows(row.start, byte.into());
            }
        }
        Ok(true)
    }

    /// Whether the line at `start` and the next have just the separators of a row.
    fn are_whole_rows(&self, start: usize, separator: char) -> bool {
        let lines = self.text.content()[start..].split('\n').take(2);
        let mut widths = lines.map(|line| line.split(separator).count());
        let own = widths.next();
        self.last_width.is_none_or(|last| own == Some(last)) && widths.all(|next| Some(next) == own)
    }

    /// Cuts a row by CSV's rules, where a quoted cell may hold separators and line breaks. A quote
    /// that breaks those rules within its line is text. Fails with the column of any other.
    fn split_quoted(&self, row: &mut Row, separator: char) -> std::result::Result<(), usize> {
        let content = self.text.content();
        let mut rest = &content[row.start..];
        loop {
            let cell = rest.trim_start_matches(|c| c == ' ' && c != separator);
            if let Some(QuotedCell { inner, after }) = quoted_cell(cell, separator) {
                row.push_quoted(inner);
                rest = after;
            } else if cell.strip_prefix('"').is_some_and(|inner| until_quote(inner).contains('\n'))
            {
                return Err(row.written_width());
            } else {
                let (own, after) =
                    cell.split_at(cell.find([separator, '\n']).unwrap_or(cell.len()));
                row.cells.push(trimmed(own));
                rest = after;
            }
            let Some(after) = rest.strip_prefix(separator) else { break };
            rest = after;
        }
        row.end = content.len() - rest.len().saturating_sub(1);
        Ok(())
    }
}

struct QuotedCell<'a> {
    /// What stands between the quotes, where a quote is still doubled.
    inner: &'a str,
    /// The text from the separator or line break on.
    after: &'a str,
}

/// The cell that opens `text`, if it is quoted and nothing but spaces follows its closing quote.
fn quoted_cell(text: &str, separator: char) -> Option<QuotedCell<'_>> {
    let rest = text.strip_prefix('"')?;
    let inner = until_quote(rest);
    let after = rest[inner.len()..].strip_prefix('"')?;
    let after = after.trim_start_matches(|c| c == ' ' && c != separator);
    (after.is_empty() || after.starts_with([separator, '\n']))
        .then_some(QuotedCell { inner, after })
}

/// The text up to the first quote that is not doubled, or all of it.
fn until_quote(text: &str) -> &str {
    let mut end = 0;
    while let Some(offset) = text[end..].find('"') {
        if !text[end + offset + 1..].starts_with('"') {
            return &text[..end + offset];
        }
        end += offset + 2;
    }
    text
}

/// `trim`, after a quick test that almost every number passes.
fn trimmed(cell: &str) -> &str {
    if matches!(cell.as_bytes(), [b'!'..=b'~', .., b'!'..=b'~']) { cell } else { cell.trim() }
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
        line.split_ascii_whitespace()
            .take_while(|&cell| cell != "#")
            .for_each(|cell| row.cells.push(cell));
        return;
    }
    let mut rest = line.trim_start();
    while !rest.is_empty() {
        let quoted = rest.strip_prefix('"').and_then(|inner| inner.split_once('"'));
        let (cell, after) = quoted.or_else(|| rest.split_once([' ', '\t'])).unwrap_or((rest, ""));
        if cell == "#" && quoted.is_none() {
            return;
        }
        row.cells.push(cell);
        rest = after.trim_start();
    }
}
