//! Where the balls are centred.

use rand::RngExt;

use crate::geometry::vector;
use crate::random::{Generator, below};

/// The points that stand for the whole set: more gives a truer middle, and costs time.
const SAMPLE: usize = 255;

/// A far centre is this many times the typical radius away. Farther makes its ring flatter, and
/// costs bits of the distances.
const FAR_RADII: f64 = 64.0;

/// Of this many centres one is near. Far ones cut most graphs best, and near ones cut those whose
/// density falls away from a core.
const CENTRES_PER_NEAR: usize = 4;

/// Each direction is the most novel of this many: more spreads them more evenly.
const DRAWS: usize = 16;

/// `count` centres for `points`, which must not be empty. A near centre is among the points, and
/// its ring curves around a part of them. A far one makes the ring a slab.
pub(super) fn centres<const D: usize>(
    points: &[[f64; D]],
    count: usize,
    rng: &mut Generator,
) -> Vec<[f64; D]> {
    let mut draw = || points[below(rng, points.len() as u32) as usize];
    let sample: Vec<_> = (0..SAMPLE.min(points.len())).map(|_| draw()).collect();
    // Medians, because a few outliers would drag a mean or a bounding box anywhere.
    let middle = std::array::from_fn(|k| median(sample.iter().map(|point| point[k])));
    let radii = sample.iter().map(|point| vector::chord(point, &middle));
    let reach = FAR_RADII * median(radii.filter(|&radius| radius > 0.0));

    let near = count / CENTRES_PER_NEAR;
    let mut centres: Vec<_> = (0..near).map(|i| if i == 0 { middle } else { draw() }).collect();
    let directions = directions(count - near, rng);
    centres
        .extend(directions.iter().map(|direction| vector::add_scaled(&middle, direction, reach)));
    centres
}

/// The median, or 0 of nothing.
fn median(values: impl Iterator<Item = f64>) -> f64 {
    let mut values: Vec<_> = values.collect();
    values.sort_unstable_by(f64::total_cmp);
    values.get(values.len() / 2).copied().unwrap_or(0.0)
}

/// Unit vectors on well-spread lines. The axes come first, since built things follow them.
fn directions<const D: usize>(count: usize, rng: &mut Generator) -> Vec<[f64; D]> {
    let axis = |axis| std::array::from_fn(|k| f64::from(k == axis));
    let mut chosen: Vec<_> = (0..D.min(count.div_ceil(2))).map(axis).collect();
    while chosen.len() < count {
        let draws = (0..DRAWS).map(|_| {
            let raw: [f64; D] = std::array::from_fn(|_| rng.random::<f64>() - 0.5);
            let unit = vector::scale(&raw, 1.0 / vector::norm(&raw).max(f64::EPSILON));
            let cosines = chosen.iter().map(|other| vector::dot(&unit, other).abs());
            (cosines.fold(0.0, f64::max), unit)
        });
        let most_novel = draws.min_by(|a, b| a.0.total_cmp(&b.0));
        chosen.extend(most_novel.map(|(_, unit)| unit));
    }
    chosen
}
