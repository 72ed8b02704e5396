//! The result of measuring stretch, and how it is told to a person.

use crate::{LatLon, Point, Surface};

/// The relative error that [`Stretch::holds`] allows for rounding.
const TOLERANCE: f64 = 1e-9;

/// Nodes of a path that a failure message lists at each end.
const SHOWN: usize = 8;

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
    /// The direct distance between the two.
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
    /// Whether the stretch is at most `t·(1 + 1e-9)`, the guarantee of every construction.
    pub fn holds(&self, t: f64) -> bool {
        self.value.is_finite() && self.value <= t * (1.0 + TOLERANCE)
    }

    /// The stretch that a pair sets.
    pub(crate) fn of(worst: Option<WorstPair<N>>) -> Self {
        Stretch { value: worst.as_ref().map_or(1.0, |pair| pair.length / pair.distance), worst }
    }

    /// The same result with the nodes renamed.
    pub(crate) fn map<M>(self, rename: impl Fn(N) -> M) -> Stretch<M> {
        Stretch { value: self.value, worst: self.worst.map(|pair| pair.map(rename)) }
    }

    /// Says why the stretch is above `t`, and what would mend it.
    pub(super) fn complaint(
        &self,
        t: f64,
        index: impl Fn(N) -> usize,
        place: impl Fn(N) -> String,
    ) -> String {
        let headline = format!("the stretch is {}, above the allowed {t}", self.value);
        let Some(WorstPair { from, to, distance, length, path }) = &self.worst else {
            return headline;
        };
        let [start, end] =
            [*from, *to].map(|node| format!("node {} at {}", index(node), place(node)));
        let mut steps: Vec<_> = path.iter().map(|&node| index(node).to_string()).collect();
        if steps.len() > 2 * SHOWN + 1 {
            let hidden = format!("({} more)", steps.len() - 2 * SHOWN);
            steps.splice(SHOWN..steps.len() - SHOWN, [hidden]);
        }
        let route = if path.is_empty() {
            "none: the graph is disconnected".to_owned()
        } else {
            format!("{length}, by {}", steps.join(" -> "))
        };
        format!(
            "{headline}\n  worst pair:    {start} to {end}\n  distance:      {distance}\n  \
             shortest path: {route}\n  to mend it:    give this pair an edge, or a path no longer than {}",
            t * distance
        )
    }
}

/// A point in the terms that its owner knows it by.
pub(super) fn place<P: Point<D>, const D: usize>(point: &P) -> String {
    match (P::SURFACE, point.position().as_slice()) {
        (Surface::Globe, &[x, y, z]) => {
            let LatLon { lat, lon } = LatLon::of_position([x, y, z]);
            format!("latitude {lat:.6}, longitude {lon:.6}")
        }
        (_, position) => format!("{position:?}"),
    }
}
