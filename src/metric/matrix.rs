//! A table of distances that is known to be a metric.

use std::fmt;

use super::Metric;
use crate::control::{Control, Stage};
use crate::{Error, Monitor, Result, parallel};

/// The relative error that a table's symmetry and triangles may have from rounding.
const ROUNDING: f64 = 1e-12;

/// A checked table of distances between the points `0..n`.
///
/// ```
/// use geospanner::metric::{self, DistanceMatrix};
///
/// let matrix = DistanceMatrix::from_rows(&[[0.0, 2.0, 5.0], [2.0, 0.0, 4.0], [5.0, 4.0, 0.0]])?;
/// let graph = metric::spanner(&matrix.points(), &matrix, 1.5)?;
/// assert_eq!(metric::stretch(&graph, &matrix)?.value, 6.0 / 5.0);
/// # Ok::<(), geospanner::Error>(())
/// ```
#[derive(Clone, PartialEq)]
pub struct DistanceMatrix {
    len: usize,
    entries: Vec<f64>,
}

impl DistanceMatrix {
    /// Takes the `len · len` distances row by row, and checks every triangle in O(n³) time.
    ///
    /// # Errors
    /// [`Error::LengthMismatch`] for another number of entries. [`Error::InvalidDistance`],
    /// [`Error::Asymmetric`] and [`Error::TriangleInequality`] name the first offence, in that
    /// order. The last two allow a relative 1e-12 for rounding.
    pub fn new(len: usize, entries: Vec<f64>) -> Result<Self> {
        Self::new_monitored(len, entries, &Monitor::default())
    }

    /// Like [`new`](Self::new), and reports the rows that it has checked to `monitor`.
    ///
    /// # Errors
    /// Those of [`new`](Self::new), and [`Error::Cancelled`].
    pub fn new_monitored(len: usize, entries: Vec<f64>, monitor: &Monitor) -> Result<Self> {
        let expected = len.saturating_mul(len);
        let found = entries.len();
        if found != expected {
            return Err(Error::LengthMismatch { what: "distances", expected, found });
        }
        let mut matrix = DistanceMatrix { len, entries };
        matrix.check_entries()?;
        matrix.make_symmetric()?;
        let control = Control::of(monitor);
        let counter = control.counter(Stage::Rows, len);
        parallel::try_map(0..len, |from| {
            matrix.check_triangles(from)?;
            counter.add(1)
        })?;
        Ok(matrix)
    }

    /// Like [`new`](Self::new), from a list of rows.
    ///
    /// # Errors
    /// Those of [`new`](Self::new). Each row needs as many entries as there are rows.
    pub fn from_rows(rows: &[impl AsRef<[f64]>]) -> Result<Self> {
        let expected = rows.len();
        if let Some(found) = rows.iter().map(|row| row.as_ref().len()).find(|&n| n != expected) {
            return Err(Error::LengthMismatch { what: "distances in each row", expected, found });
        }
        Self::new(expected, rows.iter().flat_map(AsRef::as_ref).copied().collect())
    }

    /// The number of points.
    pub fn len(&self) -> usize {
        self.len
    }

    /// Whether there is no point.
    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    /// The points `0..n`, to pass beside the matrix. Any other list of them works too.
    pub fn points(&self) -> Vec<usize> {
        (0..self.len).collect()
    }

    fn row(&self, from: usize) -> &[f64] {
        &self.entries[from * self.len..][..self.len]
    }

    fn check_entries(&self) -> Result<()> {
        for from in 0..self.len {
            for (to, &value) in self.row(from).iter().enumerate() {
                if !(value >= 0.0 && value.is_finite()) || (from == to && value != 0.0) {
                    return Err(Error::InvalidDistance { from, to, value });
                }
            }
        }
        Ok(())
    }

    fn make_symmetric(&mut self) -> Result<()> {
        for from in 0..self.len {
            for to in from + 1..self.len {
                let forward = self.row(from)[to];
                let backward = self.row(to)[from];
                if (forward - backward).abs() > ROUNDING * forward {
                    return Err(Error::Asymmetric { from, to, forward, backward });
                }
                self.entries[to * self.len + from] = forward;
            }
        }
        Ok(())
    }

    /// Checks the trips from `from` to every later point.
    fn check_triangles(&self, from: usize) -> Result<()> {
        let row = self.row(from);
        let mut shortest = row[from..].to_vec();
        for (via, &first) in row.iter().enumerate() {
            for (shortest, &second) in shortest.iter_mut().zip(&self.row(via)[from..]) {
                *shortest = if first + second < *shortest { first + second } else { *shortest };
            }
        }
        for (to, detour) in (from..).zip(shortest) {
            if row[to] > detour * (1.0 + ROUNDING) {
                let via = row.iter().zip(self.row(to)).position(|(a, b)| a + b == detour);
                let via = via.unwrap_or(from);
                let direct = row[to];
                return Err(Error::TriangleInequality { from, via, to, direct, detour });
            }
        }
        Ok(())
    }
}

/// A point that is not in the table is at distance NaN, which constructions report as an error.
impl Metric<usize> for DistanceMatrix {
    fn distance(&self, &a: &usize, &b: &usize) -> f64 {
        if a.max(b) < self.len { self.entries[a * self.len + b] } else { f64::NAN }
    }
}

impl fmt::Debug for DistanceMatrix {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("DistanceMatrix").field("len", &self.len).finish_non_exhaustive()
    }
}
