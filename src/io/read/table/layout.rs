//! Telling the title, the header and the data of a table apart.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use super::names::ColumnRole;
use super::rows::Row;
use super::sniff::Sample;
use crate::io::read::number::is_number;

/// Where the parts of a table are, as far as its sample shows.
pub(super) struct Layout {
    pub header: Option<Row>,
    /// The sample's rows above the data, other than the header.
    pub titles: Vec<Row>,
    /// The sample's rows of data.
    pub data: Vec<Row>,
    /// Where the data starts in the text.
    pub start: usize,
    /// For each column, whether at least half of its sampled cells are values.
    pub numeric: Vec<bool>,
}

impl Layout {
    pub fn of(sample: Sample) -> Layout {
        let width = usual_width(&sample);
        let is_value = sample.is_value;
        let numeric = numeric_columns(&sample, width);
        let numbers =
            |row: &Row| (0..width).filter(|&c| numeric[c] && is_value(row.cell(c))).count();
        let all = numeric.iter().filter(|&&is_numeric| is_numeric).count();
        let Sample { mut rows, comment, start, .. } = sample;

        // Above the first flawless row, a row that names columns is the header. Without one, the
        // data starts at the first number, so that a flawed row is refused and not skipped.
        let is_flawless = |row: &Row| all > 0 && numbers(row) == all;
        // Points may be called `u` and `v`, too.
        let is_header = |index: usize| index == 0 && names_ends(&rows[0]);
        let flawless = (0..rows.len())
            .position(|i| is_flawless(&rows[i]) && !is_header(i))
            .unwrap_or(rows.len());
        let named = best_header(&rows[..flawless], width);
        let is_data = |row: &Row| numbers(row) > 0 && !(width > 1 && is_count(row));
        let first = named.map_or_else(|| rows.iter().position(is_data).unwrap_or(0), |i| i + 1);

        let data = rows.split_off(first);
        let start = rows.last().map_or(start, |row| row.end);
        let header = named.or_else(|| rows.iter().rposition(|row| row.width == width));
        let header = header.map(|index| rows.remove(index));
        let header = header.or_else(|| comment.filter(|row| is_commented_header(row, width)));
        let mut layout = Layout { header, titles: rows, data, start, numeric };
        if let Some(header) = &layout.header {
            // A last column that is mostly empty still belongs to the table.
            layout.numeric.resize(header.width, false);
        }
        layout
    }
}

/// Of the rows that name columns, one of the table's `width`, then that with the most known names, then the first.
fn best_header(rows: &[Row], width: usize) -> Option<usize> {
    let named = (0..rows.len()).filter(|&index| names_columns(&rows[index], width));
    named.max_by_key(|&index| {
        (rows[index].width == width, known_names(&rows[index]), Reverse(index))
    })
}

/// Whether a row is one whole number, as in files that start with their number of rows.
pub(super) fn is_count(row: &Row) -> bool {
    row.width == 1 && row.cell(0).parse::<usize>().is_ok()
}

/// The most frequent width of the rows with numbers. Of equals, the one that comes first, unless
/// that is a count.
fn usual_width(sample: &Sample) -> usize {
    let mut counts = BTreeMap::new();
    for (index, row) in sample.numeric_rows().enumerate() {
        counts.entry(row.width).or_insert((0, !is_count(row), Reverse(index))).0 += 1;
    }
    counts.into_iter().max_by_key(|&(_, rank)| rank).map_or(0, |(width, _)| width)
}

fn numeric_columns(sample: &Sample, width: usize) -> Vec<bool> {
    let rows: Vec<_> = sample.numeric_rows().filter(|row| row.width == width).collect();
    let numbers = |column| rows.iter().filter(|row| (sample.is_value)(row.cell(column))).count();
    (0..width).map(|column| 2 * numbers(column) >= rows.len()).collect()
}

fn names_ends(row: &Row) -> bool {
    let has = |role| row.cells().any(|cell| ColumnRole::of(cell) == Some(role));
    has(ColumnRole::Source) && has(ColumnRole::Target)
}

fn known_names(row: &Row) -> usize {
    row.cells().filter_map(ColumnRole::of).count()
}

/// Comments are mostly prose, so one must name coordinates or ends to count as the header.
fn is_commented_header(row: &Row, width: usize) -> bool {
    let roles = row.cells().filter_map(ColumnRole::of);
    let telling = roles.filter(|role| !matches!(role, ColumnRole::Id | ColumnRole::Name)).count();
    (row.width == width || width == 0) && telling >= row.width.min(2)
}

fn names_columns(row: &Row, width: usize) -> bool {
    // pandas heads an index and unnamed columns with ",0,1".
    let counts = |(column, cell): (usize, &str)| cell.parse() == Ok(column);
    if row.width > 2 && row.cell(0).is_empty() && row.cells().skip(1).enumerate().all(counts) {
        return true;
    }
    let known = known_names(row);
    let has_number = row.cells().any(is_number);
    known > usize::from(has_number) && (row.width == width || known > 1 || known == row.width)
}
