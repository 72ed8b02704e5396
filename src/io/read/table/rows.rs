//! Cutting text into rows and cells.

use csv_core::{ReadRecordResult, Terminator};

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

    fn find_width(&mut self) {
        // Some formats end each row with a semicolon.
        let is_filled = |&column: &usize| !matches!(self.cell(column), "" | ";");
        self.width = (0..self.written_width()).rfind(is_filled).map_or(0, |last| last + 1);
    }
}

/// A cursor over the rows of a text.
pub(super) struct Rows<'a> {
    text: &'a Text,
    separator: Delimiter,
    parser: csv_core::Reader,
    /// The last cell of the parser, without its quotes.
    unquoted: Vec<u8>,
    offset: usize,
    /// The cells of the last row, once there is one.
    last_width: Option<usize>,
    /// A quote between tabs was never closed, so whatever wrote the file does not quote.
    has_strays: bool,
}

impl<'a> Rows<'a> {
    /// Starts at the line at `offset`.
    pub fn new(text: &'a Text, separator: Delimiter, offset: usize) -> Self {
        let delimiter = if let Delimiter::Byte(byte) = separator { byte } else { b' ' };
        let parser = csv_core::ReaderBuilder::new()
            .delimiter(delimiter)
            .terminator(Terminator::Any(b'\n'))
            .build();
        Rows {
            text,
            separator,
            parser,
            unquoted: vec![0; 256],
            offset,
            last_width: None,
            has_strays: false,
        }
    }

    /// The row that a line of the text would be on its own, unless it is blank or a comment.
    pub fn of_line(&mut self, line: &str) -> Option<Row> {
        let mut row = Row { start: self.text.offset_of(line), ..Row::default() };
        match self.separator {
            Delimiter::Spaces => self.split_at_spaces(line.trim(), &mut row),
            Delimiter::Byte(_) => self.split(line, &mut row).map(drop).ok()?,
        }
        row.find_width();
        (row.width > 0 && comment_text(line.trim()).is_none()).then_some(row)
    }

    /// Fills `row` with the next row or comment. Returns false at the end of the text.
    pub fn advance(&mut self, row: &mut Row) -> Result<bool> {
        row.empty_above = 0;
        while self.cut(row)? {
            self.offset = row.end;
            row.find_width();
            if row.width > 0 {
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
        let rest = &self.text.content()[line.start..];
        match (self.separator, comment) {
            (Delimiter::Spaces, _) => self.split_at_spaces(comment.unwrap_or(line.text), row),
            (Delimiter::Byte(byte), Some(words)) => self.split_plainly(words, byte, row),
            // Without quotes there is nothing to parse, and this is quicker.
            (Delimiter::Byte(byte), None) if split_unquoted(whole, byte, row) => {}
            (Delimiter::Byte(b'\t'), None) => {
                let is_plain = self.has_strays || self.are_whole_rows(row.start, '\t');
                match (!is_plain).then(|| self.split(rest, row)) {
                    Some(Ok(length)) => row.end = row.start + length,
                    _ => {
                        self.has_strays |= !is_plain;
                        row.cells.clear();
                        self.split_plainly(whole, b'\t', row);
                    }
                }
            }
            (Delimiter::Byte(byte), None) => {
                row.end = row.start
                    + self.split(rest, row).map_err(|column| {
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

    /// Takes the row that opens `text`, by CSV's rules, and returns its length. Spaces may stand around quotes.
    /// A quote that breaks those rules within its line is text. Fails with the column of any other.
    fn split(&mut self, text: &str, row: &mut Row) -> std::result::Result<usize, usize> {
        self.parser.reset();
        let mut rest = text;
        loop {
            let start = rest.trim_start_matches(' ');
            let (read, written, is_last) = self.parse_cell(start.as_bytes());
            let has_ending = !is_last || start[..read].ends_with('\n');
            let spelled = &start[..read - usize::from(has_ending)];
            let cell = trimmed(spelled);
            match self.inside_quotes(spelled, written) {
                Some(inner) => row.cells.push(inner),
                None if cell.starts_with('"') && cell.contains('\n') => {
                    return Err(row.written_width());
                }
                None if cell == "#" && self.separator == Delimiter::Spaces => return Ok(text.len()),
                None => row.cells.push(cell),
            }
            rest = &start[read..];
            if is_last {
                return Ok(text.len() - rest.len());
            }
        }
    }

    /// The bytes that the next cell takes in `text` and in `unquoted`, and whether it ends its row.
    fn parse_cell(&mut self, text: &[u8]) -> (usize, usize, bool) {
        let (mut read, mut written) = (0, 0);
        loop {
            // With room for one end, this stops after a cell. It is quicker than `read_field`.
            let (state, input, output, cells) =
                self.parser.read_record(&text[read..], &mut self.unquoted[written..], &mut [0]);
            (read, written) = (read + input, written + output);
            match state {
                ReadRecordResult::Record | ReadRecordResult::End => return (read, written, true),
                _ if cells > 0 => return (read, written, false),
                ReadRecordResult::OutputFull => self.unquoted.resize(2 * written, 0),
                _ => {}
            }
        }
    }

    /// The text of the last cell, if it is `spelled` with quotes around it, and with each of its own doubled.
    fn inside_quotes<'s>(&'s self, spelled: &'s str, written: usize) -> Option<&'s str> {
        let inner = spelled.strip_prefix('"')?.trim_end_matches(' ').strip_suffix('"')?;
        if !inner.contains('"') {
            return Some(inner);
        }
        let spaces = spelled.len() - inner.len() - 2;
        let text = str::from_utf8(&self.unquoted[..written.checked_sub(spaces)?]).ok()?;
        (text.len() + text.matches('"').count() == inner.len()).then_some(text)
    }

    /// Takes a line in which every separator counts, even between quotes.
    fn split_plainly(&mut self, line: &str, separator: u8, row: &mut Row) {
        // Within one line, no quote can run on.
        line.split(char::from(separator)).for_each(|cell| _ = self.split(cell, row));
    }

    /// Quotes keep the words of a name together, and a `#` on its own starts a comment.
    fn split_at_spaces(&mut self, line: &str, row: &mut Row) {
        if line.contains('"') {
            _ = self.split(&line.replace('\t', " "), row);
        } else {
            let cells = line.split_ascii_whitespace().take_while(|&cell| cell != "#");
            cells.for_each(|cell| row.cells.push(cell));
        }
    }
}

/// Fills an empty `row` with the cells of `line`, unless that has a quote. Cells are short, so one plain pass is
/// quicker than a search for the end of each.
fn split_unquoted(line: &str, separator: u8, row: &mut Row) -> bool {
    let mut start = 0;
    for (at, byte) in line.bytes().enumerate() {
        if byte == b'"' {
            row.cells.clear();
            return false;
        } else if byte == separator {
            row.cells.push(trimmed(&line[start..at]));
            start = at + 1;
        }
    }
    row.cells.push(trimmed(&line[start..]));
    true
}

/// `trim`, after a quick test that almost every number passes.
fn trimmed(cell: &str) -> &str {
    match cell.as_bytes() {
        [b'!'..=b'~', .., b'!'..=b'~'] | [b'!'..=b'~'] => cell,
        _ => cell.trim(),
    }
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
