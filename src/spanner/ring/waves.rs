//! Which batches sweep at the same time, and which of their edges stand.
//!
//! The batches of a wave do not see each other's edges. Where that matters, the shorter edge
//! stands, and the batch of the longer one sweeps again.

use std::cmp::Reverse;
use std::collections::VecDeque;

use crate::geometry::{Link, Tree};

/// The batches of a round go in at most this many waves, and each sees the edges of those before.
/// More add fewer edges twice over, and keep fewer threads busy.
const WAVES: usize = 32;

/// The fewest batches in a wave.
const LEAST_WAVE: usize = 4;

/// Edges with this share of the graph's length are checked against those of their wave.
const LONG: f64 = 0.002;

/// The numbers of the batches that sweep at the same time. Those of one wave lie far apart, and so
/// do those of one wave and the next. The largest start first. A few can go `at_once`.
pub(super) fn waves(costs: &[usize], at_once: bool) -> VecDeque<Vec<usize>> {
    let count = if at_once && costs.len() <= WAVES {
        1
    } else {
        (costs.len() / LEAST_WAVE).clamp(1, WAVES)
    };
    let mut firsts: Vec<_> = (0..count).collect();
    firsts.sort_by_key(|first| first.reverse_bits());
    let wave = |first: usize| {
        let mut wave: Vec<_> = (first..costs.len()).step_by(count).collect();
        wave.sort_by_key(|&batch| Reverse(costs[batch]));
        wave
    };
    firsts.into_iter().map(wave).collect()
}

/// For each batch of a wave, the length from which its links must be chosen again, or infinity.
/// That is its first long link that a shorter one of another batch could make needless.
/// The shortest of all stands, so sweeping again comes to an end.
pub(super) fn clashes<'a, const D: usize>(
    tree: &Tree<D>,
    stretch: f64,
    graph_length: f64,
    batches: impl Iterator<Item = &'a [Link]> + Clone,
) -> Vec<f64> {
    let length = |link: &Link| tree.distance(link.low, link.high);
    let long = LONG * (graph_length + batches.clone().flatten().map(length).sum::<f64>());
    let mut clashes = Vec::new();
    let mut links = Vec::new();
    for (batch, own) in batches.enumerate() {
        clashes.push(f64::INFINITY);
        links.extend(own.iter().filter(|link| length(link) > long).map(|&link| (link, batch)));
    }
    links.sort_by_key(|(link, _)| length(link).to_bits());
    for (at, &(link, batch)) in links.iter().enumerate() {
        let could_serve = |&(other, its_batch): &(Link, usize)| {
            let legs = |a, b| tree.distance(link.low, a) + tree.distance(b, link.high);
            let least = legs(other.low, other.high).min(legs(other.high, other.low));
            its_batch != batch && other != link && least + length(&other) <= stretch * length(&link)
        };
        if clashes[batch] == f64::INFINITY && links[..at].iter().any(could_serve) {
            clashes[batch] = length(&link);
        }
    }
    clashes
}
