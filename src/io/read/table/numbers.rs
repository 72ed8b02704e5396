//! The decimal mark of a table, and its cells as numbers.

use super::Table;
use super::rows::{Delimiter, Row};
use crate::io::error::{ReadErrorKind, Result, Setting, quoted};
use crate::io::read::number::{DecimalMark, is_number};

impl Table<'_> {
    /// Settles the decimal mark: the caller's, or else that of the first sampled number in
    /// `columns` that can be read in one way only.
    pub fn settle_decimal(&mut self, columns: &[usize], given: Option<DecimalMark>) {
        let mut shown = given;
        let mut doubtful = None;
        for cell in self.sample().iter().flat_map(|row| columns.iter().map(|&c| row.cell(c))) {
            match (DecimalMark::Point.parse(cell), DecimalMark::Comma.parse(cell)) {
                _ if shown.is_some() => break,
                (Some(_), None) => shown = Some(DecimalMark::Point),
                (None, Some(_)) => shown = Some(DecimalMark::Comma),
                (Some(a), Some(b)) if a != b => doubtful = doubtful.or(Some(cell)),
                _ => {}
            }
        }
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
            None if cell.contains(',') => None,
            mark => mark.unwrap_or(DecimalMark::Point).parse(cell),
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
