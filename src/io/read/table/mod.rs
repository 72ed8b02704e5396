//! Tables of any dialect, for the readers of points and of edges.

mod body;
mod layout;
mod names;
mod rows;
mod sniff;
mod totals;

pub(super) use names::{ColumnRole, Measure, forward_name, plain_name};
pub(super) use rows::Row;

use super::number::{DecimalMark, is_number};
use super::text::Text;
use crate::io::error::{Location, ReadError, ReadErrorKind, Result, Setting, Warning, quoted};
use layout::{Layout, is_count};
use rows::{Delimiter, Rows};
use sniff::{IsValue, Sample};

/// Warnings about skipped titles. More would bury the others.
const TITLE_WARNINGS: usize = 3;

/// A table whose layout is known, and whose rows are yet to be read.
pub(super) struct Table<'a> {
    pub text: &'a Text,
    pub warnings: Vec<Warning>,
    separator: Delimiter,
    layout: Layout,
    /// Where the data ends in the text.
    end: usize,
    /// `None` while no number has shown which mark the file uses.
    decimal: Option<DecimalMark>,
    /// Whatever wrote it is known to quote its cells.
    has_sound_quotes: bool,
}

impl<'a> Table<'a> {
    /// The table from the line at `start` on.
    pub fn new(text: &'a Text, start: usize, is_value: IsValue) -> Result<Self> {
        let sample = Sample::sniff(text, start, is_value);
        let separator = sample.separator;
        let layout = Layout::of(sample);
        if layout.numeric.is_empty() {
            let mut row = Row::default();
            let mut rows = Rows::new(text, separator, layout.start);
            while rows.advance(&mut row)? {
                if !row.is_comment {
                    let place = text.locate(row.start);
                    return Err(place.expected("a table of numbers", row.as_written(text)));
                }
            }
        }
        let mut warnings = text.warnings();
        let titles: Vec<_> = layout.titles.iter().filter(|row| !is_count(row)).collect();
        for (index, row) in titles.iter().enumerate().take(TITLE_WARNINGS) {
            let mut title = quoted(row.as_written(text));
            if index + 1 == TITLE_WARNINGS && titles.len() > TITLE_WARNINGS {
                title += &format!(" and {} more lines", titles.len() - TITLE_WARNINGS);
            }
            warnings
                .push(text.locate(row.start).warning(format!("skipped {title} above the table")));
        }
        let end = text.content().len();
        let mut table = Table {
            text,
            warnings,
            separator,
            layout,
            end,
            decimal: None,
            has_sound_quotes: false,
        };
        table.skip_totals()?;
        Ok(table)
    }

    /// A table that is known to have commas, a header in its first line, and `numbers` columns of
    /// numbers before any text.
    pub fn plain_csv(text: &'a Text, numbers: usize) -> Result<Self> {
        let separator = Delimiter::Byte(b',');
        let mut header = Row::default();
        Rows::new(text, separator, 0).advance(&mut header)?;
        let start = header.end;
        let numeric = (0..header.width).map(|c| c < numbers).collect();
        let data = Sample::take(text, separator, start, &is_number).rows;
        let layout = Layout { header: Some(header), titles: Vec::new(), data, start, numeric };
        Ok(Table {
            text,
            warnings: text.warnings(),
            separator,
            layout,
            end: text.content().len(),
            decimal: None,
            has_sound_quotes: true,
        })
    }

    /// The number of columns. It is 0 for a file without rows.
    pub fn width(&self) -> usize {
        self.layout.numeric.len()
    }

    pub fn has_header(&self) -> bool {
        self.layout.header.is_some()
    }

    /// The first rows of data.
    pub fn sample(&self) -> &[Row] {
        &self.layout.data
    }

    pub fn is_numeric(&self, column: usize) -> bool {
        self.layout.numeric[column]
    }

    pub fn name(&self, column: usize) -> Option<&str> {
        self.layout.header.as_ref().map(|header| header.cell(column))
    }

    /// What the header says a column is. A first column without a name is an index.
    pub fn role(&self, column: usize) -> Option<ColumnRole> {
        let name = self.name(column)?;
        if column == 0 && name.is_empty() { Some(ColumnRole::Id) } else { ColumnRole::of(name) }
    }

    pub fn with_role(&self, role: ColumnRole) -> impl Iterator<Item = usize> {
        (0..self.width()).filter(move |&column| self.role(column) == Some(role))
    }

    /// The only column with a role, if there is one. `option` is the way to choose among several.
    pub fn find(&self, role: ColumnRole, option: Setting) -> Result<Option<usize>> {
        let mut found: Vec<_> = self.with_role(role).collect();
        // Beside `source`, the column `source_id` is only a label.
        let is_label = |&column: &usize| {
            self.name(column).is_some_and(|name| name.to_lowercase().ends_with("id"))
        };
        if !found.iter().all(is_label) {
            found.retain(|column| !is_label(column));
        }
        if found.len() > 1 {
            let message = format!("{} mean the same; choose one", self.describe(&found));
            return Err(self.ambiguous(message, option));
        }
        Ok(found.first().copied())
    }

    /// The columns that a caller chose, each by its number from 1 or by its name.
    pub fn choose(&self, choices: &[String]) -> Result<Vec<usize>> {
        let mut columns = Vec::new();
        for choice in choices.iter().map(|choice| choice.trim()) {
            let lower = choice.to_lowercase();
            let is_named =
                |&c: &usize| self.name(c).is_some_and(|name| name.to_lowercase() == lower);
            let number = choice.parse().ok().filter(|n| (1..=self.width()).contains(n));
            let found = number.map(|n| n - 1).or_else(|| (0..self.width()).find(is_named));
            let message = match found {
                Some(column) if !columns.contains(&column) => {
                    columns.push(column);
                    continue;
                }
                Some(_) => format!("column {} is chosen twice", quoted(choice)),
                None => {
                    let all = self.describe(&(0..self.width()).collect::<Vec<_>>());
                    format!("there is no column {}; the file has {all}", quoted(choice))
                }
            };
            return Err(self.top().invalid(message));
        }
        Ok(columns)
    }

    /// Columns as a message lists them.
    pub fn describe(&self, columns: &[usize]) -> String {
        const LISTED: usize = 12;
        let one = |&column: &usize| match self.name(column) {
            Some(name) if !name.is_empty() => format!("{} ({})", column + 1, quoted(name)),
            _ => (column + 1).to_string(),
        };
        let list = columns.iter().take(LISTED).map(one).collect::<Vec<_>>().join(", ");
        match columns.len() {
            0 => "none".to_owned(),
            1 => format!("column {list}"),
            count if count <= LISTED => format!("columns {list}"),
            count => format!("columns {list} and {} more", count - LISTED),
        }
    }

    /// The header's line, or else that of the first row.
    pub fn top(&self) -> Location {
        let row = self.layout.header.as_ref().or(self.sample().first());
        row.map_or_else(|| self.text.whole(), |row| self.text.locate(row.start))
    }

    pub fn locate(&self, row: &Row, column: usize) -> Location {
        self.text.locate(row.start).cell(column)
    }

    /// Reports a guess about the columns, which the option `hint` overrules.
    pub fn warn(&mut self, message: String, hint: Setting) {
        self.warnings.push(self.top().warning(message).with_hint(hint));
    }

    /// The error for columns that only the option `hint` can settle.
    pub fn ambiguous(&self, message: String, hint: Setting) -> ReadError {
        self.top().error(ReadErrorKind::Ambiguous, message).with_hint(hint)
    }
}
