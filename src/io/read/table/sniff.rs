//! Finding the separator of a table from its first rows.

use super::rows::{Delimiter, Row, Rows};
use crate::io::read::number::is_number;
use crate::io::read::shapes::is_wkt;
use crate::io::read::text::Text;

/// Rows that decide the layout. More see rarer evidence, and slow down the start.
const SAMPLE_ROWS: usize = 1000;

/// The sample ends early after this much text, which bounds its memory when rows are long.
const SAMPLE_BYTES: usize = 1 << 20;

/// In order of precedence: a file with semicolons may well have decimal commas too.
const DELIMITERS: [u8; 4] = *b"\t;|,";

/// Tells the cells that only data has from those of titles and headers: numbers, at least.
pub(in crate::io::read) type IsValue<'a> = &'a dyn Fn(&str) -> bool;

/// The first rows of a table, cut at one separator.
pub(super) struct Sample<'a> {
    pub is_value: IsValue<'a>,
    pub separator: Delimiter,
    /// Where the table starts in the text.
    pub start: usize,
    pub rows: Vec<Row>,
    /// The last comment above the first row, which may name the columns.
    pub comment: Option<Row>,
}

/// How well a separator cuts a sample. Greater is better.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Fit {
    /// Rows with a number and at least two cells.
    rows: usize,
    /// The numbers in those rows.
    numbers: usize,
}

impl<'a> Sample<'a> {
    /// The sample under the separator that fits the text best.
    pub fn sniff(text: &Text, start: usize, is_value: IsValue<'a>) -> Self {
        // Excel's way to declare a separator.
        if let Some(line) = text.lines(start).next()
            && let Some(&[byte]) =
                line.text.trim_matches('"').strip_prefix("sep=").map(str::as_bytes)
        {
            return Sample::take(text, Delimiter::Byte(byte), line.end, is_value);
        }
        let spaces = Sample::take(text, Delimiter::Spaces, start, is_value);
        let sampled = &text.content()[start..spaces.rows.last().map_or(start, |row| row.end)];
        // One that is absent cuts nothing, and then the first does as well.
        let delimited = DELIMITERS
            .iter()
            .rev()
            .filter(|&&b| b == DELIMITERS[0] || sampled.as_bytes().contains(&b))
            .map(|&b| Sample::take(text, Delimiter::Byte(b), start, is_value))
            .filter(|sample| !sample.cuts_geometry());
        // Without any number, as in a file that is only a header, the widest cut wins.
        let best = delimited.max_by_key(|sample| (sample.fit(), sample.first_width()));
        best.filter(|best| !spaces.beats(best)).unwrap_or(spaces)
    }

    /// A malformed row ends the sample. It is reported when the table is read.
    pub fn take(text: &Text, separator: Delimiter, start: usize, is_value: IsValue<'a>) -> Self {
        let mut sample = Sample { is_value, separator, start, rows: Vec::new(), comment: None };
        let mut rows = Rows::new(text, separator, start);
        let mut row = Row::default();
        while sample.rows.len() < SAMPLE_ROWS && rows.advance(&mut row).unwrap_or(false) {
            if !row.is_comment {
                sample.rows.push(row.clone());
                if row.end - sample.rows[0].start > SAMPLE_BYTES {
                    break;
                }
            } else if sample.rows.is_empty() {
                sample.comment = Some(row.clone());
            }
        }
        sample
    }

    /// The rows that hold a value.
    pub fn numeric_rows(&self) -> impl Iterator<Item = &Row> {
        self.rows.iter().filter(|row| row.cells().any(self.is_value))
    }

    /// Whether the semicolon in `SRID=4326;POINT (1 2)` was taken for a separator.
    fn cuts_geometry(&self) -> bool {
        let is_cut = |cell: &str| cell.starts_with("SRID=") && !cell.contains(';');
        self.numeric_rows().take(1).flat_map(Row::cells).any(is_cut)
    }

    fn first_width(&self) -> usize {
        self.rows.first().map_or(0, |row| row.width)
    }

    fn fit(&self) -> Fit {
        self.numeric_rows().filter(|row| row.width > 1).fold(Fit::default(), |fit, row| Fit {
            rows: fit.rows + 1,
            numbers: fit.numbers + row.cells().filter(|cell| (self.is_value)(cell)).count(),
        })
    }

    /// Whether this cut at spaces is better than a cut at a delimiter. Names hold spaces, so the
    /// delimiter wins unless it is rare, or only occurs inside numbers, or is a tab among spaces.
    fn beats(&self, other: &Sample) -> bool {
        let fit = self.fit();
        let other_fit = other.fit();
        let mut cells = self.numeric_rows().flat_map(Row::cells);
        match other.separator {
            _ if other.rows.iter().flat_map(Row::cells).any(is_wkt) => false,
            _ if fit.rows == 0 && other_fit.rows == 0 => {
                self.first_width() > 1 && other.first_width() < 2
            }
            _ if fit.rows > 2 * other_fit.rows => true,
            Delimiter::Byte(b'\t') => {
                let is_ragged = other.numeric_rows().any(|row| row.cells().any(str::is_empty));
                let has_header = other.rows.first().is_some_and(|row| !row.cells().any(is_number));
                (fit.numbers > other_fit.numbers || is_ragged && !has_header)
                    && cells.all(is_number)
            }
            Delimiter::Byte(b',') => {
                fit.numbers >= other_fit.numbers
                    && cells.all(|cell| !cell.contains(',') || is_number(cell))
            }
            _ => false,
        }
    }
}
