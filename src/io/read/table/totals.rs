//! Finding the rows under a table that sum up or average the others.

use std::collections::VecDeque;

use super::rows::{Row, Rows};
use super::{ColumnRole, Table};
use crate::io::error::{ReadErrorKind, Result, quoted};
use crate::io::read::number::DecimalMark;

/// What spreadsheets and people call such a row, in lower case.
const WORDS: [&str; 18] = [
    "total",
    "totals",
    "subtotal",
    "totale",
    "totaal",
    "sum",
    "summe",
    "somme",
    "suma",
    "gesamt",
    "average",
    "avg",
    "mean",
    "mittelwert",
    "moyenne",
    "promedio",
    "итого",
    "合計",
];

/// The rows at the end of a table that may be totals.
const MOST_ROWS: usize = 3;

/// A row that nothing else marks may be a total if a point would fit as well by less than this chance: where its
/// numbers fit exactly, and where they fit once they are rounded. Higher values would refuse more files.
const CHANCES: [f64; 2] = [1e-2, 1e-5];

/// A sum of so many times the largest number above it is too far off to be a point.
const FAR_OFF: f64 = 3.0;

/// A table of up to so many bytes is tallied without probing it first.
const SHORT_BYTES: usize = 1 << 15;

/// The rows, spread over a long table, that tell if its totals are worth a pass over all of it.
const PROBES: usize = 1000;

/// The numbers of one column.
#[derive(Clone, Default)]
struct Tally {
    count: usize,
    nonzero: usize,
    sum: f64,
    low: f64,
    high: f64,
}

/// What a row at the end of a table is.
#[derive(Clone, Copy, PartialEq)]
enum Verdict {
    Data,
    Total,
    Either,
}

/// How a number fits the sum or the mean of a column.
struct Fit {
    is_exact: bool,
    /// That of a number in the same range, unless shapes of points often give such a fit.
    chance: Option<f64>,
}

impl Tally {
    fn add(&mut self, value: f64) {
        (self.low, self.high) = if self.count == 0 {
            (value, value)
        } else {
            (self.low.min(value), self.high.max(value))
        };
        self.count += 1;
        self.nonzero += usize::from(value != 0.0);
        self.sum += value;
    }

    fn mean(&self) -> f64 {
        self.sum / self.count as f64
    }

    fn adds_up_to(&self, value: f64) -> bool {
        self.fit_of_sum(value).or(self.fit_of_mean(value)).is_some()
    }

    /// The last corner of a parallelogram is the sum of the others, and so is the next power of two, nearly.
    fn fit_of_sum(&self, value: f64) -> Option<Fit> {
        let is_doubling = self.nonzero > 3 && (2.0 * self.high / self.sum - 1.0).abs() < 0.01;
        let is_telling = self.nonzero > 1 && self.nonzero + self.count > 5 && !is_doubling;
        // Each of the numbers above may have been rounded too.
        self.fit(value, self.sum, 0.5 + (self.count as f64).sqrt(), is_telling)
    }

    /// The centre of a triangle or of a symmetric shape is the mean of its points.
    fn fit_of_mean(&self, value: f64) -> Option<Fit> {
        let is_middle =
            (self.low + self.high - 2.0 * self.mean()).abs() <= 1e-6 * (self.high - self.low);
        self.fit(value, self.mean(), 0.501, self.count > 3 && !is_middle)
    }

    /// Rounding may have moved `value` by so many `steps` of its last digit.
    fn fit(&self, value: f64, expected: f64, steps: f64, is_telling: bool) -> Option<Fit> {
        let decimals = value.to_string().split_once('.').map_or(0, |(_, digits)| digits.len());
        let step = 0.1_f64.powi(decimals as i32);
        let error = (value - expected).abs();
        let is_exact = error <= 1e-9 * expected.abs();
        let width = if is_exact { step } else { 2.0 * step * steps };
        let chance = (width / (self.high.max(value) - self.low.min(value))).min(1.0);
        (is_exact || 2.0 * error < width)
            .then(|| Fit { is_exact, chance: (is_telling && value != 0.0).then_some(chance) })
    }
}

/// Whether all numbers of a row fit, two of them tellingly, and too well for chance.
fn is_no_accident(fits: impl Iterator<Item = Option<Fit>>) -> bool {
    let Some(fits) = fits.collect::<Option<Vec<Fit>>>() else { return false };
    let chances: Vec<f64> = fits.iter().filter_map(|fit| fit.chance).collect();
    let is_rounded = !fits.iter().all(|fit| fit.is_exact);
    chances.len() > 1 && chances.iter().product::<f64>() < CHANCES[usize::from(is_rounded)]
}

fn has_word(row: &Row) -> bool {
    let is_word = |word: &str| WORDS.contains(&word.trim_end_matches([':', '.']));
    row.cells()
        .map(str::to_lowercase)
        .any(|cell| is_word(cell.trim_start_matches("grand ").split(' ').next().unwrap_or("")))
}

impl Table<'_> {
    /// Ends the data, and the sample, above any totals. A last row that is only called a total gets a warning.
    pub(super) fn skip_totals(&mut self) -> Result<()> {
        let Some((row, verdict)) = Totals::find(self) else { return Ok(()) };
        let (place, line) = (self.text.locate(row.start), quoted(row.as_written(self.text)));
        let message = match verdict {
            Verdict::Data => {
                "the last row is called a total, but was read, since it adds up nothing".to_owned()
            }
            Verdict::Total => {
                self.end = row.start;
                self.layout.data.retain(|it| it.start < row.start);
                format!("skipped {line} and any rows below, as totals of the rows above")
            }
            Verdict::Either => {
                let message = format!(
                    "{line} holds the sums or the means of the rows above; if it is a total, remove it or \
                     call it \"Total\", and if it is not, move it above another row"
                );
                return Err(place.error(ReadErrorKind::Ambiguous, message));
            }
        };
        self.warnings.push(place.warning(message));
        Ok(())
    }
}

/// The columns of a table, tallied over some of its rows.
struct Totals<'a> {
    table: &'a Table<'a>,
    mark: DecimalMark,
    rows: usize,
    columns: Vec<Tally>,
}

impl<'a> Totals<'a> {
    /// The first of the rows at the end of a table that may be totals, or else a last row that is called one.
    fn find(table: &'a Table<'a>) -> Option<(Row, Verdict)> {
        let numeric: Vec<usize> = (0..table.width()).filter(|&c| table.is_numeric(c)).collect();
        let mark = table.shown_decimal(&numeric).0.unwrap_or(DecimalMark::Point);
        let new = || Totals {
            table,
            mark,
            rows: 0,
            columns: vec![Tally::default(); numeric.last().map_or(0, |c| c + 1)],
        };
        if table.end - table.layout.start > SHORT_BYTES && !new().probe() {
            return None;
        }
        let mut totals = new();
        let mut rows = Rows::new(table.text, table.separator, table.layout.start);
        let mut last = VecDeque::new();
        let mut row = Row::default();
        while rows.advance(&mut row).ok()? {
            if !row.is_comment {
                last.push_back(std::mem::take(&mut row));
            }
            if last.len() > MOST_ROWS {
                row = last.pop_front()?;
                totals.add(&row);
            }
        }
        while last.iter().any(|row| totals.verdict(row) == Verdict::Data) {
            row = last.pop_front()?;
            totals.add(&row);
        }
        match last.pop_front() {
            Some(first) => Some((first.clone(), totals.verdict(&first))),
            None => has_word(&row).then_some((row, Verdict::Data)),
        }
    }

    /// Tallies the probes, and tells whether the last row is marked, or could hold their sums or means.
    fn probe(&mut self) -> bool {
        let (text, start) = (self.table.text, self.table.layout.start);
        let body = &text.content()[start..];
        let mut rows = Rows::new(text, self.table.separator, start);
        let Some(last) = body.rsplit('\n').find_map(|line| rows.of_line(line)) else {
            return false;
        };
        let mut rest = &body.as_bytes()[..last.start - start];
        let stride = rest.len() / PROBES;
        while let Some(end) = rest.iter().skip(stride).position(|&byte| byte == b'\n') {
            rest = &rest[stride + end + 1..];
            let line = text.content()[last.start - rest.len()..last.start].lines().next();
            line.and_then(|line| rows.of_line(line)).inspect(|row| self.add(row));
        }
        // The mean of the probes is within a sixteenth of their range of the true one, by four standard errors.
        let may_fit = |(tally, value): (&Tally, f64)| {
            value.abs() > 2.0 * tally.high.max(-tally.low)
                || (value - tally.mean()).abs() <= (tally.high - tally.low) / 16.0
        };
        let numbers = || self.numbers(&last, self.first_measure());
        has_word(&last) || self.has_gap(&last) || (numbers().count() > 1 && numbers().all(may_fit))
    }

    fn add(&mut self, row: &Row) {
        self.rows += 1;
        for (tally, cell) in self.columns.iter_mut().zip(row.cells()) {
            self.mark.parse(cell).inspect(|&value| tally.add(value));
        }
    }

    /// The numbers of a row from a column on, each with the tally above it.
    fn numbers(&self, row: &Row, from: usize) -> impl Iterator<Item = (&Tally, f64)> {
        let cells =
            self.columns.iter().zip(row.cells()).skip(from).filter(|(tally, _)| tally.count > 0);
        cells.filter_map(|(tally, cell)| Some((tally, self.mark.parse(cell)?)))
    }

    /// The column after a first one of ids, which may just count on in a row of sums.
    fn first_measure(&self) -> usize {
        usize::from(self.table.width() > 0 && self.table.role(0) == Some(ColumnRole::Id))
    }

    /// Whether a row lacks the label or the leading number that all others have.
    fn has_gap(&self, row: &Row) -> bool {
        let others = || self.table.sample().iter().filter(|other| other.start < row.start);
        (0..self.table.width().min(row.written_width())).any(|column| {
            let is_label =
                matches!(self.table.role(column), Some(ColumnRole::Id | ColumnRole::Name));
            let has_numbers = self.columns.get(column).is_some_and(|it| it.count == self.rows);
            let is_blank = row.cell(column).is_empty()
                && others().take(PROBES / 2).all(|it| !it.cell(column).is_empty() || has_word(it));
            (is_label || column == 0)
                && (is_blank || (has_numbers && self.mark.parse(row.cell(column)).is_none()))
        })
    }

    fn verdict(&self, row: &Row) -> Verdict {
        let numbers = |from| self.numbers(row, from);
        let telling =
            || numbers(0).filter(|(tally, value)| tally.low != *value || tally.high != *value);
        let fitting = telling().filter(|&(tally, value)| tally.adds_up_to(value)).count();
        let lacks_number = |from| {
            let filled = self.columns.iter().skip(from).filter(|tally| tally.count == self.rows);
            numbers(from).count() < filled.count()
        };
        if has_word(row) && self.rows > 0 {
            // A place may be called so too. Then its row is whole, and its numbers are its own.
            let is_whole = !lacks_number(0) && row.width <= self.table.width();
            let is_total = !is_whole || 2 * fitting > telling().count();
            return if is_total { Verdict::Total } else { Verdict::Data };
        }
        let has_name = row.cells().any(|cell| !cell.is_empty() && self.mark.parse(cell).is_none());
        let is_marked =
            self.rows > 1 && fitting > 0 && fitting == telling().count() && self.has_gap(row);
        let are_sums =
            is_no_accident(numbers(self.first_measure()).map(|(it, value)| it.fit_of_sum(value)));
        let are_means = is_no_accident(numbers(0).map(|(it, value)| it.fit_of_mean(value)));
        let is_far =
            telling().any(|(tally, value)| value.abs() > FAR_OFF * tally.high.max(-tally.low));
        // It takes two signs to drop a row, since a centre or a far corner may well come last.
        if (is_marked && (are_sums || is_far || lacks_number(1))) || (are_sums && is_far) {
            Verdict::Total
        } else if are_sums || (!has_name && (is_marked || are_means)) {
            Verdict::Either
        } else {
            Verdict::Data
        }
    }
}
