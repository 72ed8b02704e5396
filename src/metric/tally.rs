//! What the tasks of one decomposition share: its separation and its size limit.

use std::sync::atomic::{AtomicUsize, Ordering};

use crate::Result;
use crate::control::Control;

/// New pairs between two looks at the size limit.
const COUNT_EVERY: usize = 1 << 12;

/// The share of a distance that is given up to rounding, ours and the metric's.
const ROUNDING: f64 = 1e-11;

pub(super) struct Tally<'a> {
    pub separation: f64,
    pub control: &'a Control,
    pairs: AtomicUsize,
}

impl<'a> Tally<'a> {
    pub fn new(separation: f64, control: &'a Control) -> Self {
        Tally { separation, control, pairs: AtomicUsize::new(0) }
    }

    /// Whether a ball of this radius is small against the gap between two balls, whose centres are
    /// `distance` apart and whose radii add up to `radius_sum`. A ball of radius zero always is.
    pub fn is_separated(&self, radius: f64, distance: f64, radius_sum: f64) -> bool {
        radius == 0.0 || 2.0 * radius * self.separation + radius_sum <= distance * (1.0 - ROUNDING)
    }

    /// Holds a task's pairs against the size limit, which has seen `counted` of them.
    pub fn count(&self, pairs: usize, counted: &mut usize) -> Result<()> {
        let new = pairs - std::mem::replace(counted, pairs);
        self.control.check_size("pairs", self.pairs.fetch_add(new, Ordering::Relaxed) + new)
    }

    /// Like [`count`](Self::count), but cheap enough to call for every pair.
    pub fn count_now_and_then(&self, pairs: usize, counted: &mut usize) -> Result<()> {
        if pairs - *counted < COUNT_EVERY { Ok(()) } else { self.count(pairs, counted) }
    }
}
