//! Walking through the data of a table, so that no row is lost or shifted unnoticed, and reading its
//! cells as numbers.

use super::Table;
use super::layout::is_count;
use super::rows::{Delimiter, Row, Rows};
use crate::io::error::{Occurrences, ReadErrorKind, Result, Setting, Warning, quoted};
use crate::io::read::number::{DecimalMark, is_number};

impl Table<'_> {
    /// Hands every row of data to `visit`, and returns all warnings.
    pub fn read(&self, mut visit: impl FnMut(&Row) -> Result<()>) -> Result<Vec<Warning>> {
        let mut rows = Rows::new(self.text, self.separator, self.layout.start);
        let mut row = Row::default();
        let mut count = 0;
        let mut commented = Occurrences::default();
        let mut joined = Occurrences::default();
        let needed = (0..self.width()).rfind(|&c| self.is_numeric(c)).map_or(0, |last| last + 1);
        while rows.advance(&mut row)? && row.start < self.end {
            if !row.is_comment {
                self.check_width(&row, needed)?;
                visit(&row)?;
                if row.joins_rows && !self.has_sound_quotes {
                    joined.add(|| self.text.locate(row.start));
                }
                count += 1;
            } else if self.looks_like_data(&row) {
                commented.add(|| self.text.locate(row.start));
            }
        }
        if let Some(stated) = self.layout.titles.iter().find(|row| is_count(row))
            && stated.cell(0).parse() != Ok(count)
        {
            let what = format!("{} cells, or the number of rows below ({count})", self.width());
            return Err(self.text.locate(stated.start).expected(&what, stated.cell(0)));
        }
        let mut warnings = self.warnings.clone();
        let advice = "; if it is one, put its first cell in quotes";
        warnings.extend(commented.warning("skipped a comment that looks like a row", advice));
        let advice = "; if they are rows, remove the quotes or separate the cells by tabs";
        warnings
            .extend(joined.warning("took lines that look like rows for one quoted cell", advice));
        Ok(warnings)
    }

    fn looks_like_data(&self, row: &Row) -> bool {
        let fits = |column| !self.is_numeric(column) || is_number(row.cell(column));
        let has_shape = row.width == self.width() && (1..row.width).all(fits);
        (has_shape || self.width() == 0) && row.cells().any(is_number)
    }

    /// A cell too many or too few moves the others into the wrong columns. Only a delimited row
    /// may end early, and only if it has its separators or leaves out nothing but text, which
    /// is all that follows the first `needed` columns.
    fn check_width(&self, row: &Row, needed: usize) -> Result<()> {
        let width = self.width();
        let fits = match self.separator {
            _ if row.width == width => true,
            Delimiter::Spaces => false,
            Delimiter::Byte(_) if row.width < width => row.written_width() >= needed,
            // Without a header, a last column of remarks may be mostly empty.
            Delimiter::Byte(_) => !self.has_header() && !row.cells().skip(width).any(is_number),
        };
        if fits {
            return Ok(());
        }
        let like = if self.has_header() { "the header" } else { "the other rows" };
        let cells = if width == 1 { "cell" } else { "cells" };
        let advice = match self.separator {
            _ if row.width < width => "",
            Delimiter::Spaces => "; a name with spaces needs quotes",
            Delimiter::Byte(b',') => "; a name or a number with a comma needs quotes",
            Delimiter::Byte(_) => "; a name with the separator in it needs quotes",
        };
        let line = quoted(row.as_written(self.text));
        let message = format!(
            "expected {width} {cells} like {like}, but found {} in {line}{advice}",
            row.width
        );
        Err(self.locate(row, row.width.min(width)).invalid(message))
    }

    /// The mark of the first sampled number in `columns` that can be read in one way only, and the first
    /// above it that has two readings.
    pub(super) fn shown_decimal(&self, columns: &[usize]) -> (Option<DecimalMark>, Option<&str>) {
        let mut doubtful = None;
        for cell in self.sample().iter().flat_map(|row| columns.iter().map(|&c| row.cell(c))) {
            match (DecimalMark::Point.parse(cell), DecimalMark::Comma.parse(cell)) {
                (Some(_), None) => return (Some(DecimalMark::Point), doubtful),
                (None, Some(_)) => return (Some(DecimalMark::Comma), doubtful),
                (Some(a), Some(b)) if a != b => doubtful = doubtful.or(Some(cell)),
                _ => {}
            }
        }
        (None, doubtful)
    }

    /// Settles the decimal mark: the caller's, or else the one that `columns` show.
    pub fn settle_decimal(&mut self, columns: &[usize], given: Option<DecimalMark>) {
        let (shown, doubtful) = self.shown_decimal(columns);
        let mut shown = given.or(shown);
        // Semicolons are what spreadsheets write where the comma is the decimal mark.
        if let (None, Some(cell), Delimiter::Byte(b';')) = (shown, doubtful, self.separator) {
            let mark = if cell.contains(',') { DecimalMark::Comma } else { DecimalMark::Point };
            let (cell, value) = (quoted(cell), mark.parse(cell).unwrap_or(f64::NAN));
            self.warn(
                format!(
                    "read {cell} as {value}; if its mark groups thousands, set the decimal mark"
                ),
                Setting::Decimal,
            );
            shown = Some(mark);
        }
        self.decimal = shown;
    }

    /// The number in a cell, which may be NaN or infinite. `what` names it in an error.
    pub fn number(&self, row: &Row, column: usize, what: &str) -> Result<f64> {
        let cell = row.cell(column);
        let value = match self.decimal {
            None => cell
                .parse()
                .ok()
                .or_else(|| DecimalMark::Point.parse(cell).filter(|_| !cell.contains(','))),
            Some(mark) => mark.parse(cell),
        };
        value.ok_or_else(|| {
            let place = self.locate(row, column);
            match self.decimal {
                _ if !is_number(cell) => place.expected(what, cell),
                Some(mark) => {
                    let mark = if mark == DecimalMark::Comma { "comma" } else { "point" };
                    place.expected(&format!("{what} with a decimal {mark}, like the others"), cell)
                }
                None => {
                    let message = format!(
                        "the comma in {} may mark decimals or thousands; set the decimal mark",
                        quoted(cell)
                    );
                    place.error(ReadErrorKind::Ambiguous, message).with_hint(Setting::Decimal)
                }
            }
        })
    }
}
