//! Whether the weights of a graph can be lengths.
//!
//! No road is shorter than the straight line. Weights that are, such as seconds, squares or another unit, make
//! every ratio of a path to a distance look better than it is.

use crate::geometry::Id;
use crate::graph::network::WeightedEdge;
use crate::{Error, Result};

/// The share by which a length may fall short. An ellipsoid differs from the sphere by 0.6%, and the scale of a
/// continent's projection by up to 4%. Metres for yards are 8.6% short.
const SCALE_ERROR: f64 = 0.05;

/// Weights that are rounded to more than this share of the median distance no longer tell lengths apart.
const COARSEST_ROUNDING: f64 = 0.25;

/// No street winds so much, unlike a length in feet or decimetres among metres.
const HEAVY_RATIO: f64 = 2.5;

/// Weights are in another unit if more than this share of them are so heavy.
const HEAVY_SHARE: f64 = 0.9;

/// Fails if the weights are too light to be lengths, or nearly all far above the lengths `along` their edges.
pub(crate) fn check_unit(
    edges: &[WeightedEdge],
    distance: &dyn Fn(Id, Id) -> f64,
    along: &dyn Fn(usize) -> f64,
) -> Result<()> {
    let ratios = edges.iter().enumerate().map(|(number, edge)| edge.weight / along(number));
    let mut ratios: Vec<f64> = ratios.filter(|ratio| ratio.is_finite()).collect();
    let heavy = ratios.iter().filter(|&&ratio| ratio > HEAVY_RATIO).count();
    let (count, are_light) = match check_lengths(edges, distance) {
        Err(Error::ShortWeight { count, .. }) => (count, true),
        _ if heavy as f64 > HEAVY_SHARE * ratios.len() as f64 => (heavy, false),
        other => return other,
    };
    ratios.sort_unstable_by(f64::total_cmp);
    let ratio = ratios.get(ratios.len() / 2).copied().unwrap_or(0.0);
    Err(Error::WeightUnit { count, are_light, ratio })
}

/// Fails if a weight is further below the `distance` of its ends than scale and rounding explain.
pub(crate) fn check_lengths(
    edges: &[WeightedEdge],
    distance: &dyn Fn(Id, Id) -> f64,
) -> Result<()> {
    let apart = |edge: &WeightedEdge| distance(edge.from, edge.to);
    let suspects: Vec<_> =
        edges.iter().filter(|edge| edge.weight < (1.0 - SCALE_ERROR) * apart(edge)).collect();
    if suspects.is_empty() {
        return Ok(());
    }
    let mut distances: Vec<f64> = edges.iter().map(apart).collect();
    let median = *distances.select_nth_unstable_by(edges.len() / 2, f64::total_cmp).1;
    let mut short = suspects.into_iter().filter(|edge| is_short(edge.weight, apart(edge), median));
    short.next().map_or(Ok(()), |edge| {
        Err(Error::ShortWeight {
            from: edge.from as usize,
            to: edge.to as usize,
            value: edge.weight,
            distance: apart(edge),
            count: 1 + short.count(),
        })
    })
}

/// Rounded coordinates move the ends of a short edge as far as those of any other, so it gets the allowance of
/// the `median` edge.
fn is_short(weight: f64, distance: f64, median: f64) -> bool {
    let rounding = last_digit(weight).min(COARSEST_ROUNDING * median);
    weight + rounding + SCALE_ERROR * distance.max(median) < distance
}

/// The unit of a number's last digit if that is 1 or up to three places after the point, and else 0.
fn last_digit(value: f64) -> f64 {
    let is_whole_in = |scale: &f64| (value * scale).round() / scale == value;
    [1.0, 1e1, 1e2, 1e3].into_iter().find(is_whole_in).map_or(0.0, f64::recip)
}
