//! The small-ball lemma, with its constant taken from the data.

use crate::geometry::Id;
use crate::random::{Generator, below};

/// The outer radius of a shell over its inner radius. A wider shell leaves fewer points close to a
/// random sphere in it, and a narrower one gives better balance.
const WIDTH: f64 = 1.2;

/// A shell is first asked to leave one part in this many on each side.
const FIRST_PARTS: usize = 3;

/// The search ends at one part in this many. It is beyond the lemma's constant in up to four
/// dimensions, and bounds the time that is lost where all distances are alike.
const LAST_PARTS: usize = 192;

/// Sampled points for each part. More estimate the balance better.
const SAMPLES_PER_PART: usize = 12;

/// Centres tried for each part. More find a shorter boundary.
const CENTRES_PER_PART: usize = 2;

/// The space between two spheres around a point, with a fair share of the set on each side.
#[derive(Debug, Clone, Copy)]
pub(super) struct Shell {
    pub centre: Id,
    pub inner: f64,
    pub outer: f64,
    /// Sampled points in the shell for a unit of its width.
    density: f64,
}

/// Finds a shell with about `1/c` of the points on each side, for the least `c` that works.
///
/// The lemma: take the smallest ball around a point that holds `n/c` points. A ball a constant
/// factor larger is covered by a constant number of balls of half the radius, and each of those
/// holds under `n/c` points. So for `c` large enough, any of the `n/c` points of the smallest ball
/// is a good centre, and a few times `c` random centres are likely to include one.
///
/// Returns `None` when distances are too alike for any shell, as in many dimensions.
pub(super) fn small_ball(
    ids: &[Id],
    distance: &impl Fn(Id, Id) -> f64,
    rng: &mut Generator,
) -> Option<Shell> {
    let mut draw = || ids[below(rng, ids.len() as u32) as usize];
    let mut parts = FIRST_PARTS;
    let mut distances = Vec::new();
    while parts <= LAST_PARTS.min(2 * ids.len()) {
        let size = (SAMPLES_PER_PART * parts).max(ids.len().isqrt());
        let sample =
            if ids.len() <= size { ids.to_vec() } else { (0..size).map(|_| draw()).collect() };
        let shells = (0..(CENTRES_PER_PART * parts).min(ids.len())).filter_map(|_| {
            let centre = draw();
            distances.clear();
            distances.extend(sample.iter().map(|&id| distance(centre, id)));
            distances.sort_unstable_by(f64::total_cmp);
            shell_around(centre, &distances, parts)
        });
        if let Some(best) = shells.min_by(|a, b| a.density.total_cmp(&b.density)) {
            return Some(best);
        }
        parts *= 2;
    }
    None
}

/// The shell nearest the median of the sorted `distances` that leaves one of `parts` on each side.
fn shell_around(centre: Id, distances: &[f64], parts: usize) -> Option<Shell> {
    let share = distances.len().div_ceil(parts);
    let least = distances[share - 1];
    let most = distances[distances.len() - share] / WIDTH;
    if least >= most {
        return None;
    }
    let inner = (distances[distances.len() / 2] / WIDTH.sqrt()).clamp(least, most);
    let outer = inner * WIDTH;
    let below = |radius: f64| distances.partition_point(|&distance| distance < radius);
    let density = (below(outer) - below(inner) + 1) as f64 / (outer - inner);
    Some(Shell { centre, inner, outer, density })
}
