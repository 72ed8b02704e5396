//! Checking a decomposition by brute force.

use std::cell::RefCell;
use std::collections::HashMap;

use super::Sspd;
use crate::control::{Control, Stage};
use crate::geometry::{Cloud, Id};
use crate::{Error, Monitor, Point, Result};

/// The share by which a separation may fall short, for the rounding of distances.
const TOLERANCE: f64 = 1e-9;

/// Bits in the table of covered points. More takes memory, and less takes more passes.
const TABLE_BITS: usize = 1 << 29;

/// The diameters of sides with more points than this are kept. Less takes more memory.
const CACHED_ABOVE: usize = 8;

impl Sspd {
    /// Checks by brute force all that this decomposition promises about `points`: that the sides of each pair
    /// are separated, to one part in 10⁹, and how often every two points are covered.
    ///
    /// It measures every two points that a pair covers, so it takes `Ω(n²)` time. It needs 64 MB at
    /// most for coverage, and does not rely on the triangle inequality.
    ///
    /// # Errors
    ///
    /// [`Error::Violation`] with the first fault, or the points or a distance are not valid.
    ///
    /// ```
    /// use geospanner::{Shape, pairs::SspdBuilder};
    ///
    /// let points = Shape::Uniform.generate::<2>(300, 1);
    /// let pairs = SspdBuilder::new(4.0).build(&points)?;
    /// assert_eq!(pairs.check(&points), Ok(()));
    /// assert!(pairs.check(&Shape::Uniform.generate::<2>(300, 2)).is_err());
    /// # Ok::<(), geospanner::Error>(())
    /// ```
    pub fn check<P: Point<D>, const D: usize>(&self, points: &[P]) -> Result<()> {
        self.check_point_count(points.len())?;
        let cloud = Cloud::new(points)?;
        self.check_monitored(|a, b| cloud.distance(a as Id, b as Id), &Monitor::default())
    }

    /// Like [`check`](Self::check), with the `distance` between two points given by their numbers, and
    /// reports to `monitor`.
    ///
    /// # Errors
    ///
    /// Those of [`check`](Self::check), and [`Error::Cancelled`].
    pub fn check_monitored(
        &self,
        distance: impl Fn(usize, usize) -> f64,
        monitor: &Monitor,
    ) -> Result<()> {
        let control = Control::of(monitor);
        self.check_sides(&distance, &control)?;
        self.check_coverage(&control)
    }

    fn check_sides(&self, distance: &dyn Fn(usize, usize) -> f64, control: &Control) -> Result<()> {
        let counter = control.counter(Stage::Pairs, self.len());
        // One pair can hold most of the distances, so it is they that pace the reports.
        let pacer = RefCell::new(counter.pacer());
        let measure = |a: Id, b: Id| {
            pacer.borrow_mut().add(0, 1)?;
            let from = a as usize;
            let to = b as usize;
            let value = distance(from, to);
            let is_valid = value >= 0.0 && value.is_finite();
            if is_valid { Ok(value) } else { Err(Error::InvalidDistance { from, to, value }) }
        };
        // Sides are often shared, and are then the same slice.
        let mut known = HashMap::new();
        let mut diameter = |side: &[Id]| {
            if let Some(&diameter) = known.get(&side.as_ptr_range()) {
                return Ok(diameter);
            }
            let mut within = (0..side.len()).flat_map(|a| (0..a).map(move |b| (side[a], side[b])));
            let diameter =
                within.try_fold(0.0, |most, (a, b)| measure(a, b).map(|it| it.max(most)))?;
            if side.len() > CACHED_ABOVE {
                known.insert(side.as_ptr_range(), diameter);
            }
            Ok::<f64, Error>(diameter)
        };
        let mut last_pair = vec![usize::MAX; self.point_count()];
        for (pair, (small, large)) in self.iter().enumerate() {
            for &point in small.iter().chain(large) {
                if std::mem::replace(&mut last_pair[point as usize], pair) == pair {
                    return violation(format!("pair {pair} holds point {point} twice"));
                }
            }
            let mut closest: Option<(f64, Id, Id)> = None;
            for (a, b) in small.iter().flat_map(|&a| large.iter().map(move |&b| (a, b))) {
                let length = measure(a, b)?;
                closest = closest.filter(|&(gap, ..)| gap <= length).or(Some((length, a, b)));
            }
            let Some((gap, a, b)) = closest else {
                return violation(format!("pair {pair} has an empty side"));
            };
            let of_large = if self.is_well_separated() { diameter(large)? } else { 0.0 };
            let diameter = diameter(small)?.max(of_large);
            if (1.0 - TOLERANCE) * self.separation() * diameter > gap {
                return violation(format!(
                    "pair {pair} is not separated: points {a} and {b} are {gap} apart across it, and a side has diameter {diameter}"
                ));
            }
            pacer.borrow_mut().add(1, 0)?;
        }
        pacer.into_inner().finish()
    }

    /// Marks the covered points in a table of bits, a strip of rows at a time.
    fn check_coverage(&self, control: &Control) -> Result<()> {
        let count = self.point_count();
        let counter = control.counter(Stage::Rows, count);
        let mut pacer = counter.pacer();
        let height = (TABLE_BITS / count.max(1)).max(1);
        for top in (0..count).step_by(height) {
            let rows = top as Id..(top + height).min(count) as Id;
            let mut table = vec![0u64; (rows.len() * count).div_ceil(64)];
            let bit = |a: Id, b: Id| {
                let at = (a as usize - top) * count + b as usize;
                (at / 64, 1 << (at % 64))
            };
            for (pair, (small, large)) in self.iter().enumerate() {
                for (these, those) in [(small, large), (large, small)] {
                    pacer.add(0, these.len())?;
                    for &a in these.iter().filter(|a| rows.contains(a)) {
                        pacer.add(0, those.len())?;
                        for &b in those.iter().filter(|&&b| a < b) {
                            let (word, mask) = bit(a, b);
                            let is_repeat = self.covers_exactly_once() && table[word] & mask != 0;
                            if is_repeat || !self.is_across(a, b) {
                                return violation(format!(
                                    "pair {pair} covers points {a} and {b} once too often"
                                ));
                            }
                            table[word] |= mask;
                        }
                    }
                }
            }
            for a in rows {
                for b in a + 1..count as Id {
                    let (word, mask) = bit(a, b);
                    if table[word] & mask == 0 && self.is_across(a, b) {
                        return violation(format!("no pair covers points {a} and {b}"));
                    }
                }
                pacer.add(1, count)?;
            }
        }
        pacer.finish()
    }
}

fn violation(fault: String) -> Result<()> {
    Err(Error::Violation(fault))
}

#[cfg(test)]
mod tests {
    use super::super::{Block, Span, StoredPair};
    use super::*;

    const POINTS: [[f64; 1]; 3] = [[0.0], [1.0], [100.0]];

    /// Pairs of ranges of the points.
    fn planted(pairs: &[[std::ops::Range<usize>; 2]]) -> Sspd {
        let records = pairs.iter().cloned().map(|pair| pair.map(Span::new));
        let records = records.map(|[small, large]| StoredPair { small, large, hub: small.start });
        Sspd::from_blocks(vec![Block { ids: vec![0, 1, 2], records: records.collect() }], 3, 2.0)
    }

    fn fault(pairs: Sspd) -> String {
        pairs.check(&POINTS).unwrap_err().to_string()
    }

    #[test]
    fn each_promise_is_checked() {
        let twice = planted(&[[0..1, 1..3], [0..2, 2..3]]);
        assert_eq!(fault(twice.clone()), "pair 1 covers points 0 and 2 once too often");
        assert_eq!(twice.overlapping().check(&POINTS), Ok(()));

        let semi = planted(&[[0..1, 1..3], [1..2, 2..3]]);
        assert_eq!(semi.check(&POINTS), Ok(()));
        let wide = "pair 0 is not separated: points 0 and 1 are 1 apart across it, and a side has diameter 99";
        assert_eq!(fault(semi.well_separated()), wide);
        assert!(
            fault(planted(&[[1..3, 0..1], [1..2, 2..3]])).starts_with("pair 0 is not separated")
        );

        assert_eq!(fault(planted(&[[0..2, 2..3]])), "no pair covers points 0 and 1");
        assert_eq!(fault(planted(&[[0..2, 1..3]])), "pair 0 holds point 1 twice");
        assert_eq!(fault(planted(&[[0..2, 2..2]])), "pair 0 has an empty side");
    }
}
