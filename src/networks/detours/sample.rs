//! Means, quantiles and shares, from all pairs of a random sample of the nodes.
//!
//! Each source gives a sum of detours and a count of pairs. The mean is the ratio of their totals, and
//! its standard error is that of a ratio estimate, sampled without replacement.

use std::sync::{Mutex, PoisonError};

use super::Band;
use super::trips::Trips;
use crate::control::Stage;
use crate::geometry::Id;
use crate::networks::roads::FROM;
use crate::random::{STANDARD_ERRORS, generator, permutation};
use crate::{Result, parallel};

/// Up to this many nodes, all are sources.
const EXACT: usize = 2048;

/// The sources between two looks at the error. More are less easily misled by a lucky start.
const SOURCES_AT_ONCE: usize = 256;

/// The sources in one task.
const TASK: usize = 16;

/// The most bands, and those of a report with no least distance.
const BANDS: usize = 12;

/// A histogram has a bin for each value of a float's bits above this, so 512 for each doubling.
const BIN_SHIFT: u32 = 43;

/// And covers this many doublings on each side of 1.
const DOUBLINGS: i32 = 32;

pub(super) struct Statistics {
    pub overall: Band,
    pub bands: Vec<Band>,
    pub mean_error: f64,
    pub sources: usize,
}

/// Some pairs.
#[derive(Clone, Copy, Default)]
struct Totals {
    pairs: u64,
    with_path: u64,
    detours: f64,
}

impl std::iter::Sum for Totals {
    fn sum<I: Iterator<Item = Totals>>(all: I) -> Totals {
        all.fold(Totals::default(), |a, b| Totals {
            pairs: a.pairs + b.pairs,
            with_path: a.with_path + b.with_path,
            detours: a.detours + b.detours,
        })
    }
}

/// Counts of detours, which add up alike in any order.
#[derive(Clone, Default)]
struct Histogram(Vec<u64>);

impl Histogram {
    fn bin(detour: f64) -> u64 {
        detour.clamp(0.5_f64.powi(DOUBLINGS), 2_f64.powi(DOUBLINGS)).to_bits() >> BIN_SHIFT
    }

    fn add(&mut self, bin: usize, count: u64) {
        if self.0.len() <= bin {
            self.0.resize(bin + 1, 0);
        }
        self.0[bin] += count;
    }

    fn count(&mut self, detour: f64) {
        self.add((Self::bin(detour) - Self::bin(0.0)) as usize, 1);
    }

    fn merge(&mut self, other: &Histogram) {
        other.0.iter().enumerate().rev().for_each(|(bin, &count)| self.add(bin, count));
    }

    /// The middle of the bin in which this share of the counts is reached.
    fn quantile(&self, share: f64) -> Option<f64> {
        let wanted = share * self.0.iter().sum::<u64>() as f64;
        let mut seen = 0;
        let bin = self.0.iter().position(|&count| {
            seen += count;
            seen as f64 >= wanted
        })?;
        Some(f64::from_bits((Self::bin(0.0) + bin as u64) << BIN_SHIFT | 1 << (BIN_SHIFT - 1)))
    }

    fn band(&self, [from, to]: [f64; 2], Totals { pairs, with_path, detours }: Totals) -> Band {
        let [median, p90, p99] = [0.5, 0.9, 0.99].map(|share| self.quantile(share));
        let no_path = (pairs - with_path) as f64 / pairs.max(1) as f64;
        Band {
            from,
            to,
            pairs,
            no_path,
            mean: (with_path > 0).then(|| detours / with_path as f64),
            median,
            p90,
            p99,
        }
    }
}

impl Trips<'_> {
    /// Samples until the bound on the mean's error is within `precision` times the mean.
    pub fn statistics(&self, precision: f64, seed: u64) -> Result<Statistics> {
        let count = self.node_count();
        let starts = self.band_starts();
        let order = permutation(&mut generator(seed), count as Id);
        let histograms = Mutex::new(vec![Histogram::default(); starts.len()]);
        let mut rows = Vec::<Vec<Totals>>::new();
        let mut expected = count;
        let mut mean_error = 0.0;
        for sources in order.chunks(SOURCES_AT_ONCE) {
            let found = parallel::map(sources.chunks(TASK), |sources| {
                let mut own = vec![Histogram::default(); starts.len()];
                let row = |&source: &Id| {
                    self.control.report(Stage::Samples, rows.len(), expected)?;
                    Ok(self.measure_from(source, &starts, &mut own))
                };
                let found = sources.iter().map(row).collect::<Result<Vec<_>>>();
                let mut all = histograms.lock().unwrap_or_else(PoisonError::into_inner);
                all.iter_mut().zip(&own).for_each(|(all, own)| all.merge(own));
                found
            });
            for task in found {
                rows.extend(task?);
            }
            let sums: Vec<_> = rows.iter().map(|row| row.iter().copied().sum::<Totals>()).collect();
            let share = relative_error(&sums, count);
            let all: Totals = sums.into_iter().sum();
            mean_error =
                if rows.len() == count { 0.0 } else { share * all.detours / all.with_path as f64 };
            if count > EXACT && share < precision {
                break;
            }
            expected = ((rows.len() as f64 * (share / precision).powi(2)) as usize)
                .clamp(rows.len(), count);
        }
        let histograms = histograms.into_inner().unwrap_or_else(PoisonError::into_inner);
        let mut whole = Histogram::default();
        histograms.iter().for_each(|own| whole.merge(own));
        let start = |band: usize| {
            starts
                .get(band)
                .map_or(f64::INFINITY, |&it| if it > f64::MIN_POSITIVE { it } else { 0.0 })
        };
        let band = |band: usize| {
            histograms[band]
                .band([start(band), start(band + 1)], rows.iter().map(|row| row[band]).sum())
        };
        Ok(Statistics {
            overall: whole.band([start(0), f64::INFINITY], rows.iter().flatten().copied().sum()),
            bands: (0..starts.len()).map(band).filter(|band| band.pairs > 0).collect(),
            mean_error,
            sources: rows.len(),
        })
    }

    /// The least distance, and then doublings up to the graph's width: of that distance, or else of 1.
    fn band_starts(&self) -> Vec<f64> {
        let width = 2.0
            * (0..self.node_count() as Id).map(|node| (self.distance)(0, node)).fold(0.0, f64::max);
        let unit = if self.least > 1e-150 { self.least } else { 1.0 };
        let top = (width / unit).log2().floor().clamp(-2000.0, 2000.0) as i32;
        let doublings = (top + 2 - BANDS as i32..=top).map(|power| unit * 2_f64.powi(power));
        [self.least].into_iter().chain(doublings.filter(|&start| start > self.least)).collect()
    }

    fn measure_from(
        &self,
        source: Id,
        starts: &[f64],
        histograms: &mut [Histogram],
    ) -> Vec<Totals> {
        let mut row = vec![Totals::default(); starts.len()];
        self.roads.search(FROM, source, |search| {
            for to in 0..self.node_count() as Id {
                let distance = (self.distance)(source, to);
                let length = search.tentative_distance(to);
                let Some(band) = starts.iter().rposition(|&start| start <= distance) else {
                    continue;
                };
                row[band].pairs += 1;
                if length < f64::INFINITY {
                    row[band].with_path += 1;
                    row[band].detours += length / distance;
                    histograms[band].count(length / distance);
                }
            }
        });
        row
    }
}

/// The bound on the error of the mean, over the mean, after these of `count` sources. It is infinite
/// while too few of them have any path to judge by.
fn relative_error(sums: &[Totals], count: usize) -> f64 {
    let all = sums.iter().copied().sum::<Totals>();
    let sampled = sums.len() as f64;
    if sums.iter().filter(|sum| sum.with_path > 0).count() < SOURCES_AT_ONCE / 2
        || !all.detours.is_normal()
    {
        return f64::INFINITY;
    }
    let residual =
        |sum: &Totals| sum.detours / all.detours - sum.with_path as f64 / all.with_path as f64;
    let squares: f64 = sums.iter().map(|sum| residual(sum).powi(2)).sum();
    STANDARD_ERRORS * (squares * sampled / (sampled - 1.0) * (1.0 - sampled / count as f64)).sqrt()
}
