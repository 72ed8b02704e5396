//! The result of measuring stretch.

use crate::{Error, Result};

/// The relative error that [`Stretch::holds`] allows for rounding.
const TOLERANCE: f64 = 1e-9;

/// The stretch of a graph with nodes named by `N`.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
#[non_exhaustive]
pub struct Stretch<N> {
    /// The greatest ratio of a shortest path to the distance between its ends. It is infinite if
    /// a pair has no path, and 1 if there is no pair to measure.
    pub value: f64,
    /// A pair with that ratio, or `None` if there is no pair to measure.
    pub worst: Option<WorstPair<N>>,
    /// The ends of an edge that enters an obstacle, if it was measured among obstacles and one does. The value is
    /// then infinite.
    #[cfg_attr(feature = "serde", serde(skip_serializing_if = "Option::is_none"))]
    pub blocked: Option<[N; 2]>,
    /// Why the weights cannot be lengths.
    #[cfg_attr(feature = "serde", serde(skip))]
    fault: Option<Box<Error>>,
}

/// The pair that sets a graph's [`Stretch`].
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
#[non_exhaustive]
pub struct WorstPair<N> {
    /// Where the trip starts.
    pub from: N,
    /// Where it ends.
    pub to: N,
    /// The direct distance between the two, or among obstacles the length of their shortest free path.
    pub distance: f64,
    /// The length of the shortest path, infinite if there is none.
    pub length: f64,
    /// The nodes of that path, both ends included. It is empty if there is none.
    pub path: Vec<N>,
}

impl<N> WorstPair<N> {
    /// The same pair with the nodes renamed.
    pub(crate) fn map<M>(self, rename: impl Fn(N) -> M) -> WorstPair<M> {
        let WorstPair { from, to, distance, length, path } = self;
        let path = path.into_iter().map(&rename).collect();
        WorstPair { from: rename(from), to: rename(to), distance, length, path }
    }
}

impl<N: Copy> Stretch<N> {
    /// Whether the stretch is at most `t·(1 + 1e-9)`, the guarantee of every construction. It never holds
    /// for weights that [cannot be lengths](Self::check_lengths).
    pub fn holds(&self, t: f64) -> bool {
        self.fault.is_none() && self.is_within(t)
    }

    /// Accepts weights that can be lengths. Others, such as seconds, squares or another unit, are measured all
    /// the same, but their stretch says nothing about detours.
    ///
    /// # Errors
    /// [`Error::ShortWeight`] if a weight is below the distance of its ends by more than 5% and its own
    /// rounding. For a short edge those 5% are of the median distance.
    pub fn check_lengths(&self) -> Result<()> {
        self.fault.as_deref().cloned().map_or(Ok(()), Err)
    }

    /// Like [`holds`](Self::holds), whatever the weights are.
    pub(crate) fn is_within(&self, t: f64) -> bool {
        self.value.is_finite() && self.value <= t * (1.0 + TOLERANCE)
    }

    /// The same result, with the verdict on whether its weights are `lengths`.
    pub(crate) fn judged(self, lengths: Result<()>) -> Self {
        Stretch { fault: lengths.err().map(Box::new), ..self }
    }

    /// The stretch that a pair sets.
    pub(crate) fn of(worst: Option<WorstPair<N>>) -> Self {
        Stretch {
            value: worst.as_ref().map_or(1.0, |pair| pair.length / pair.distance),
            worst,
            blocked: None,
            fault: None,
        }
    }

    /// The stretch of a graph in which the edge between these ends enters an obstacle.
    #[cfg(feature = "obstacles")]
    pub(crate) fn blocked_by(ends: [N; 2]) -> Self {
        Stretch { value: f64::INFINITY, blocked: Some(ends), ..Stretch::of(None) }
    }

    /// The same result with the nodes renamed.
    pub(crate) fn map<M>(self, rename: impl Fn(N) -> M) -> Stretch<M> {
        Stretch {
            value: self.value,
            blocked: self.blocked.map(|ends| ends.map(&rename)),
            worst: self.worst.map(|pair| pair.map(rename)),
            fault: self.fault,
        }
    }
}
