//! Checking a decomposition by brute force, whoever made it.

use std::cell::RefCell;
use std::collections::HashMap;

use super::Sspd;
use crate::control::{Control, Stage};
use crate::geometry::{Cloud, Id};
use crate::{Error, Monitor, Point, limits};

/// The share by which a separation may fall short, for the rounding of distances.
const TOLERANCE: f64 = 1e-9;

/// Bits in the table of covered points. More takes memory, and less takes more passes.
const TABLE_BITS: usize = 1 << 29;

/// The diameters of sides with more points than this are kept. Less takes more memory.
const CACHED_ABOVE: usize = 8;

/// The first thing that a check found wrong with a decomposition.
///
/// Pairs are numbered from 0 in the order of iteration. They are checked first, in that order.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Offence {
    /// The points, the distances or the separation were refused, or the check was cancelled, so nothing
    /// is known.
    #[error(transparent)]
    Input(#[from] Error),
    /// A pair names a point that does not exist.
    #[error("pair {pair} holds point {point}, which does not exist")]
    Unknown {
        /// The pair.
        pair: usize,
        /// The point.
        point: u32,
    },
    /// A pair holds a point twice, on one side or on both.
    #[error("pair {pair} holds point {point} twice")]
    Repeated {
        /// The pair.
        pair: usize,
        /// The point.
        point: u32,
    },
    /// A side of a pair has no point.
    #[error("pair {pair} has an empty side")]
    Empty {
        /// The pair.
        pair: usize,
    },
    /// The sides of a pair are too close.
    #[error(
        "pair {pair} is not separated: points {} and {} are {gap} apart across it, and a side has diameter {diameter}",
        .closest[0], .closest[1]
    )]
    NotSeparated {
        /// The pair.
        pair: usize,
        /// The closest point of each side.
        closest: [u32; 2],
        /// Their distance.
        gap: f64,
        /// The diameter of the side that should have been small.
        diameter: f64,
    },
    /// No pair has two points on opposite sides.
    #[error("no pair covers points {} and {}", .points[0], .points[1])]
    Uncovered {
        /// The points, ascending.
        points: [u32; 2],
    },
    /// A pair covers two points that it should not: an earlier one did in a decomposition that
    /// covers exactly once, or they are on one side of a restriction's cut.
    #[error("pair {pair} covers points {} and {} once too often", .points[0], .points[1])]
    Surplus {
        /// The pair.
        pair: usize,
        /// The points, ascending.
        points: [u32; 2],
    },
}

/// Checks that `pairs` is a semi-separated decomposition of the points `0..count`: some pair
/// covers every two points, and the sides of each are `separation` times the smaller of their
/// diameters apart, to one part in 10⁹.
///
/// It measures every two points that a pair covers, so it takes `Ω(n²)` time. It needs 64 MB at
/// most for coverage, and does not rely on the triangle inequality.
///
/// # Errors
///
/// The first [`Offence`].
///
/// ```
/// use geospanner::pairs::{Offence, check};
///
/// let distance = |a: usize, b: usize| [0.0f64, 1.0, 10.0][a] - [0.0, 1.0, 10.0][b];
/// let pairs: [(&[u32], &[u32]); 2] = [(&[0, 1], &[2]), (&[0], &[1])];
/// assert_eq!(check(3, |a, b| distance(a, b).abs(), 5.0, pairs), Ok(()));
/// let short = check(3, |a, b| distance(a, b).abs(), 5.0, [pairs[0]]);
/// assert_eq!(short, Err(Offence::Uncovered { points: [0, 1] }));
/// ```
pub fn check<'a>(
    count: usize,
    distance: impl Fn(usize, usize) -> f64,
    separation: f64,
    pairs: impl IntoIterator<Item = (&'a [u32], &'a [u32]), IntoIter: Clone>,
) -> Result<(), Offence> {
    check_monitored(count, distance, separation, pairs, &Monitor::default())
}

/// Like [`check`], and reports to `monitor`.
///
/// # Errors
///
/// The first [`Offence`], or [`Error::Cancelled`] in an [`Offence::Input`].
pub fn check_monitored<'a>(
    count: usize,
    distance: impl Fn(usize, usize) -> f64,
    separation: f64,
    pairs: impl IntoIterator<Item = (&'a [u32], &'a [u32]), IntoIter: Clone>,
    monitor: &Monitor,
) -> Result<(), Offence> {
    super::check_separation(separation)?;
    Error::check_count("points", count, limits::MAX_POINTS)?;
    let pairs = pairs.into_iter();
    let control = Control::of(monitor);
    check_sides(count, distance, separation, Small::Either, pairs.clone(), &control)?;
    check_coverage(count, false, |_, _| true, pairs, &control)
}

impl Sspd {
    /// Checks by brute force all that this decomposition promises about `points`: what [`check`]
    /// does and at its cost, which sides are small, and how often two points are covered.
    ///
    /// # Errors
    ///
    /// The first [`Offence`].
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
    pub fn check<P: Point<D>, const D: usize>(&self, points: &[P]) -> Result<(), Offence> {
        self.check_point_count(points.len())?;
        let cloud = Cloud::new(points)?;
        self.check_with(|a, b| cloud.distance(a as Id, b as Id))
    }

    /// Like [`check`](Self::check), with the `distance` between two points given by their numbers.
    ///
    /// # Errors
    ///
    /// The first [`Offence`].
    pub fn check_with(&self, distance: impl Fn(usize, usize) -> f64) -> Result<(), Offence> {
        self.check_monitored(distance, &Monitor::default())
    }

    /// Like [`check_with`](Self::check_with), and reports to `monitor`.
    ///
    /// # Errors
    ///
    /// The first [`Offence`], or [`Error::Cancelled`] in an [`Offence::Input`].
    pub fn check_monitored(
        &self,
        distance: impl Fn(usize, usize) -> f64,
        monitor: &Monitor,
    ) -> Result<(), Offence> {
        let control = Control::of(monitor);
        let small = if self.is_well_separated() { Small::Both } else { Small::First };
        check_sides(self.point_count(), distance, self.separation(), small, self.iter(), &control)?;
        let is_wanted = |a, b| self.is_across(a, b);
        check_coverage(
            self.point_count(),
            self.covers_exactly_once(),
            is_wanted,
            self.iter(),
            &control,
        )
    }
}

/// The sides of a pair that must be small.
#[derive(Clone, Copy)]
enum Small {
    Either,
    First,
    Both,
}

fn check_sides<'a>(
    count: usize,
    distance: impl Fn(usize, usize) -> f64,
    separation: f64,
    small: Small,
    pairs: impl Iterator<Item = (&'a [Id], &'a [Id])> + Clone,
    control: &Control,
) -> Result<(), Offence> {
    let counter = control.counter(Stage::Pairs, pairs.clone().count());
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
        let diameter = within.try_fold(0.0, |most, (a, b)| measure(a, b).map(|it| it.max(most)))?;
        if side.len() > CACHED_ABOVE {
            known.insert(side.as_ptr_range(), diameter);
        }
        Ok::<f64, Error>(diameter)
    };
    let mut last_pair = vec![usize::MAX; count];
    for (pair, (first, second)) in pairs.enumerate() {
        for &point in first.iter().chain(second) {
            let last = last_pair.get_mut(point as usize).ok_or(Offence::Unknown { pair, point })?;
            if std::mem::replace(last, pair) == pair {
                return Err(Offence::Repeated { pair, point });
            }
        }
        let mut across = first.iter().flat_map(|&a| second.iter().map(move |&b| [a, b]));
        let mut closest = across.next().ok_or(Offence::Empty { pair })?;
        let mut gap = measure(closest[0], closest[1])?;
        for [a, b] in across {
            let length = measure(a, b)?;
            if length < gap {
                (closest, gap) = ([a, b], length);
            }
        }
        let is_small = |diameter: f64| (1.0 - TOLERANCE) * separation * diameter <= gap;
        let diameter = match small {
            Small::First => diameter(first)?,
            Small::Both => diameter(first)?.max(diameter(second)?),
            Small::Either => {
                let [few, many] =
                    if first.len() <= second.len() { [first, second] } else { [second, first] };
                let of_few = diameter(few)?;
                if is_small(of_few) { of_few } else { of_few.min(diameter(many)?) }
            }
        };
        if !is_small(diameter) {
            return Err(Offence::NotSeparated { pair, closest, gap, diameter });
        }
        pacer.borrow_mut().add(1, 0)?;
    }
    Ok(pacer.into_inner().finish()?)
}

/// Marks the covered points in a table of bits, a strip of rows at a time.
fn check_coverage<'a>(
    count: usize,
    exactly_once: bool,
    is_wanted: impl Fn(Id, Id) -> bool,
    pairs: impl Iterator<Item = (&'a [Id], &'a [Id])> + Clone,
    control: &Control,
) -> Result<(), Offence> {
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
        for (pair, (first, second)) in pairs.clone().enumerate() {
            for (these, those) in [(first, second), (second, first)] {
                pacer.add(0, these.len())?;
                for &a in these.iter().filter(|a| rows.contains(a)) {
                    pacer.add(0, those.len())?;
                    for &b in those.iter().filter(|&&b| a < b) {
                        let (word, mask) = bit(a, b);
                        if (exactly_once && table[word] & mask != 0) || !is_wanted(a, b) {
                            return Err(Offence::Surplus { pair, points: [a, b] });
                        }
                        table[word] |= mask;
                    }
                }
            }
        }
        for a in rows {
            for b in a + 1..count as Id {
                let (word, mask) = bit(a, b);
                if table[word] & mask == 0 && is_wanted(a, b) {
                    return Err(Offence::Uncovered { points: [a, b] });
                }
            }
            pacer.add(1, count)?;
        }
    }
    Ok(pacer.finish()?)
}

#[cfg(test)]
mod tests {
    use super::super::{Block, Span, StoredPair};
    use super::*;

    /// Pairs of ranges of the points 0, 1 and 2, which lie at 0, 1 and 100.
    fn planted(pairs: &[[std::ops::Range<usize>; 2]]) -> Sspd {
        let records = pairs.iter().cloned().map(|pair| pair.map(Span::new));
        let records = records.map(|[small, large]| StoredPair { small, large, hub: small.start });
        Sspd::from_blocks(vec![Block { ids: vec![0, 1, 2], records: records.collect() }], 3, 2.0)
    }

    #[test]
    fn each_promise_is_checked() {
        let points = [[0.0], [1.0], [100.0]];
        let twice = planted(&[[0..1, 1..3], [0..2, 2..3]]);
        assert_eq!(twice.check(&points), Err(Offence::Surplus { pair: 1, points: [0, 2] }));
        assert_eq!(twice.overlapping().check(&points), Ok(()));

        let wide = Offence::NotSeparated { pair: 0, closest: [0, 1], gap: 1.0, diameter: 99.0 };
        let semi = planted(&[[0..1, 1..3], [1..2, 2..3]]);
        assert_eq!(semi.check(&points), Ok(()));
        assert_eq!(semi.well_separated().check(&points), Err(wide));
        let reversed = planted(&[[1..3, 0..1], [1..2, 2..3]]).check(&points);
        assert!(matches!(reversed, Err(Offence::NotSeparated { pair: 0, .. })));
    }
}
