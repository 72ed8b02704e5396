//! Tables of any dialect, for the readers of points and of edges.

mod layout;
mod names;
mod rows;
mod sniff;

pub(super) use names::Role;
pub(super) use rows::Row;

use super::error::{Location, ReadErrorKind, Result, Warning, quoted};
use super::number::{DecimalMark, is_number};
use super::text::Text;
use layout::{Layout, is_count};
use rows::{Rows, Separator};
use sniff::Sample;

/// Warnings about skipped titles. More would bury the others.
const TITLE_WARNINGS: usize = 3;

/// A table whose layout is known, and whose rows are yet to be read.
pub(super) struct Table<'a> {
    pub text: &'a Text,
    pub warnings: Vec<Warning>,
    separator: Separator,
    layout: Layout,
    /// `None` while no number has shown which mark the file uses.
    decimal: Option<DecimalMark>,
}

impl<'a> Table<'a> {
    pub fn new(text: &'a Text) -> Result<Self> {
        let sample = Sample::sniff(text);
        let (separator, layout) = (sample.separator, Layout::of(sample));
        if layout.numeric.is_empty() {
            let mut row = Row::default();
            let mut rows = Rows::new(text, separator, layout.start);
            while rows.advance(&mut row)? {
                if !row.is_comment {
                    let line = text.content()[row.start..row.end].trim();
                    return Err(text.locate(row.start).expected("a table of numbers", line));
                }
            }
        }
        let mut warnings = text.warnings();
        let titles = Vec::from_iter(layout.titles.iter().filter(|row| !is_count(row)));
        for (index, row) in titles.iter().enumerate().take(TITLE_WARNINGS) {
            let mut title = quoted(text.content()[row.start..row.end].trim());
            if index + 1 == TITLE_WARNINGS && titles.len() > TITLE_WARNINGS {
                title += &format!(" and {} more lines", titles.len() - TITLE_WARNINGS);
            }
            warnings
                .push(text.locate(row.start).warning(format!("skipped {title} above the table")));
        }
        Ok(Table { text, warnings, separator, layout, decimal: None })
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

    fn name(&self, column: usize) -> Option<&str> {
        self.layout.header.as_ref().map(|header| header.cell(column))
    }

    /// What the header says a column is. A first column without a name is an index.
    pub fn role(&self, column: usize) -> Option<Role> {
        let name = self.name(column)?;
        if column == 0 && name.is_empty() { Some(Role::Id) } else { Role::of(name) }
    }

    pub fn with_role(&self, role: Role) -> impl Iterator<Item = usize> {
        (0..self.width()).filter(move |&column| self.role(column) == Some(role))
    }

    /// The only column with a role, if there is one. `option` is the way to choose among several.
    pub fn find(&self, role: Role, option: &str) -> Result<Option<usize>> {
        let found = Vec::from_iter(self.with_role(role));
        if found.len() > 1 {
            let message = format!("{} mean the same; choose with {option}", self.describe(&found));
            return Err(self.top().error(ReadErrorKind::Ambiguous, message));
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
                    let all = self.describe(&Vec::from_iter(0..self.width()));
                    format!("there is no column {}; the file has {all}", quoted(choice))
                }
            };
            return Err(self.top().error(ReadErrorKind::Invalid, message));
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
        let list = Vec::from_iter(columns.iter().take(LISTED).map(one)).join(", ");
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

    pub fn warn(&mut self, message: String) {
        self.warnings.push(self.top().warning(message));
    }

    /// Settles the decimal mark: the caller's, or else that of the first sampled number in
    /// `columns` that can be read in one way only.
    pub fn settle_decimal(&mut self, columns: &[usize], given: Option<DecimalMark>) {
        let (mut shown, mut doubtful) = (given, None);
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
        if let (None, Some(cell), Separator::Byte(b';')) = (shown, doubtful, self.separator) {
            let mark = if cell.contains(',') { DecimalMark::Comma } else { DecimalMark::Point };
            let (cell, value) = (quoted(cell), mark.parse(cell).unwrap_or(f64::NAN));
            self.warn(format!(
                "read {cell} as {value}; if its mark groups thousands, set --decimal"
            ));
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
                Some(DecimalMark::Point) => place.expected(&format!("{what} with a decimal point, like the others"), cell),
                Some(DecimalMark::Comma) => place.expected(&format!("{what} with a decimal comma, like the others"), cell),
                None => {
                    let message = format!(
                        "the comma in {} may mark decimals or thousands; say which with --decimal comma or --decimal point",
                        quoted(cell)
                    );
                    place.error(ReadErrorKind::Ambiguous, message)
                }
            }
        })
    }

    /// Hands every row of data to `visit`, and returns all warnings.
    pub fn read(&self, mut visit: impl FnMut(&Row) -> Result<()>) -> Result<Vec<Warning>> {
        let mut rows = Rows::new(self.text, self.separator, self.layout.start);
        let (mut row, mut count) = (Row::default(), 0);
        let (mut commented, mut first_commented) = (0, None);
        while rows.advance(&mut row)? {
            if !row.is_comment {
                self.check_width(&row)?;
                visit(&row)?;
                count += 1;
            } else if self.looks_like_data(&row) {
                commented += 1;
                first_commented.get_or_insert(row.start);
            }
        }
        if let Some(stated) = self.layout.titles.iter().find(|row| is_count(row))
            && stated.cell(0).parse() != Ok(count)
        {
            let what = format!("{} cells, or the number of rows below ({count})", self.width());
            return Err(self.text.locate(stated.start).expected(&what, stated.cell(0)));
        }
        let mut warnings = self.warnings.clone();
        warnings.extend(first_commented.map(|start| {
            self.text.locate(start).warning(format!(
                "skipped a comment that looks like a row ({commented} in all); if it is one, put its first cell in quotes"
            ))
        }));
        Ok(warnings)
    }

    fn looks_like_data(&self, row: &Row) -> bool {
        let fits = |column| !self.is_numeric(column) || is_number(row.cell(column));
        let has_shape = row.width == self.width() && (1..row.width).all(fits);
        (has_shape || self.width() == 0) && row.cells().any(is_number)
    }

    /// A cell too many or too few moves the others into the wrong columns. Only a delimited row
    /// may end early, and only if it has its separators or leaves out nothing but text.
    fn check_width(&self, row: &Row) -> Result<()> {
        let width = self.width();
        let fits = match self.separator {
            _ if row.width == width => true,
            Separator::Spaces => false,
            Separator::Byte(_) if row.width < width => {
                (row.written_width()..width).all(|column| !self.is_numeric(column))
            }
            // Without a header, a last column of remarks may be mostly empty.
            Separator::Byte(_) => !self.has_header() && !row.cells().skip(width).any(is_number),
        };
        if fits {
            return Ok(());
        }
        let like = if self.has_header() { "the header" } else { "the other rows" };
        let advice = match self.separator {
            _ if row.width < width => "",
            Separator::Spaces => "; a name with spaces needs quotes",
            Separator::Byte(b',') => "; a name or a number with a comma needs quotes",
            Separator::Byte(_) => "; a name with the separator in it needs quotes",
        };
        let line = quoted(self.text.content()[row.start..row.end].trim());
        let message = format!(
            "expected {width} cells like {like}, but found {} in {line}{advice}",
            row.width
        );
        Err(self.locate(row, row.width.min(width)).error(ReadErrorKind::Invalid, message))
    }
}
