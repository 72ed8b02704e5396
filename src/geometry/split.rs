//! The random ball of the optimal decomposition, and the ring-separator lemma. Both start from the
//! small-ball lemma, with its constant taken from the data.

use rand::RngExt;

use crate::geometry::Id;
use crate::random::{Generator, below};

/// Rings drawn before giving up on a thin one. Each is thin enough at least half the time.
const RING_DRAWS: usize = 32;

/// Distances measured before any is used, so that their cache misses overlap. More takes stack.
const BATCH: usize = 128;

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

/// Three disjoint parts of a set. Only the ring may be empty.
#[derive(Debug, Clone)]
pub(crate) struct Split {
    pub inside: Vec<Id>,
    pub ring: Vec<Id>,
    pub outside: Vec<Id>,
}

/// Splits by a sphere of random radius within a balanced shell. The ring is empty.
///
/// The shell is a fixed fraction of the radius `r` wide, so a point lies within `r/2^i` of the
/// sphere with probability `O(2^-i)`. It is therefore near the other side at `O(1)` scales.
pub(crate) fn random_ball(
    ids: &[Id],
    distance: impl Fn(Id, Id) -> f64,
    rng: &mut Generator,
) -> Split {
    let drawn = small_ball(ids, &distance, rng).and_then(|shell| {
        let radius = shell.inner + (shell.outer - shell.inner) * rng.random::<f64>();
        by_radii(ids, |id| distance(shell.centre, id), radius, radius)
    });
    drawn.unwrap_or_else(|| by_rank(ids, distance))
}

/// Splits by the widest ring without a point in a balanced shell: the ring-separator lemma for
/// `n` rings. Fewer than `n` points leave a gap of at least `1/n` of the shell's width.
pub(crate) fn empty_ring(
    ids: &[Id],
    distance: impl Fn(Id, Id) -> f64,
    rng: &mut Generator,
) -> Split {
    let found = small_ball(ids, &distance, rng).and_then(|shell| {
        let radius = |id: Id| distance(shell.centre, id);
        let radii = ids.iter().map(|&id| radius(id));
        let within = radii.filter(|radius| (shell.inner..shell.outer).contains(radius));
        let mut radii: Vec<_> = within.chain([shell.inner, shell.outer]).collect();
        radii.sort_unstable_by(f64::total_cmp);
        let widest = radii.windows(2).max_by(|a, b| (a[1] - a[0]).total_cmp(&(b[1] - b[0])))?;
        by_radii(ids, radius, widest[0], widest[0])
    });
    found.unwrap_or_else(|| by_rank(ids, distance))
}

/// Splits by a ring that holds at most `n^(1-1/d)` points and is `Ω(n^(-1/d))` of its radius thick.
///
/// A random ring that takes one part in `k + 1` of a balanced shell holds a given point with
/// probability at most `1/k`. For `k = 2·n^(1/d)` it is thin enough half the time, by Markov's
/// inequality. Both of its spheres are random, so what [`random_ball`] says holds for each.
pub(crate) fn random_ring(
    ids: &[Id],
    dimension: usize,
    distance: impl Fn(Id, Id) -> f64,
    rng: &mut Generator,
) -> Split {
    let root = whole_root(ids.len(), dimension);
    let drawn = small_ball(ids, &distance, rng).and_then(|shell| {
        let thickness = (shell.outer - shell.inner) / (2 * root + 1) as f64;
        let rings = (0..RING_DRAWS).filter_map(|_| {
            let inner = shell.inner + (shell.outer - shell.inner - thickness) * rng.random::<f64>();
            by_radii(ids, |id| distance(shell.centre, id), inner, inner + thickness)
        });
        rings.into_iter().find(|split| split.ring.len() * root <= ids.len())
    });
    drawn.unwrap_or_else(|| by_rank(ids, distance))
}

/// The least whole number whose `degree`-th power reaches `count`. Unlike `powf`, it is the same
/// on every platform.
fn whole_root(count: usize, degree: usize) -> usize {
    let near = (count as f64).powf(1.0 / degree as f64) as usize;
    let reaches = |root: usize| root.saturating_pow(degree as u32) >= count;
    (near.saturating_sub(1)..count).find(|&root| reaches(root)).unwrap_or(count)
}

/// Keeps the order of the ids, so that ascending ids go on reading memory forwards.
fn by_radii(ids: &[Id], radius: impl Fn(Id) -> f64, inner: f64, outer: f64) -> Option<Split> {
    let mut inside = vec![0; ids.len()];
    let mut ring = Vec::new();
    let mut outside = vec![0; ids.len()];
    let mut inside_count = 0;
    let mut outside_count = 0;
    let mut radii = [0.0; BATCH];
    for batch in ids.chunks(BATCH) {
        radii.iter_mut().zip(batch).for_each(|(slot, &id)| *slot = radius(id));
        for (&id, &radius) in batch.iter().zip(&radii) {
            // Writing to both sides spares a branch that cannot be predicted.
            let within = radius <= inner;
            let beyond = radius > outer;
            inside[inside_count] = id;
            outside[outside_count] = id;
            inside_count += usize::from(within);
            outside_count += usize::from(beyond);
            if within == beyond {
                ring.push(id);
            }
        }
    }
    inside.truncate(inside_count);
    outside.truncate(outside_count);
    (inside_count > 0 && outside_count > 0).then_some(Split { inside, ring, outside })
}

/// The last resort: the half of the points nearest the first. It keeps the recursion shallow.
fn by_rank(ids: &[Id], distance: impl Fn(Id, Id) -> f64) -> Split {
    let mut inside = ids.to_vec();
    sort_by_key(&mut inside, &|id| distance(ids[0], id).to_bits());
    let outside = inside.split_off(ids.len() / 2);
    Split { inside, ring: Vec::new(), outside }
}

fn sort_by_key(ids: &mut [Id], key: &dyn Fn(Id) -> u64) {
    ids.sort_by_cached_key(|&id| key(id));
}

/// The space between two spheres around a point, with a fair share of the set on each side.
#[derive(Debug, Clone, Copy)]
struct Shell {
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
fn small_ball(ids: &[Id], distance: &impl Fn(Id, Id) -> f64, rng: &mut Generator) -> Option<Shell> {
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Shape;
    use crate::geometry::{Copies, vector};
    use crate::random::generator;

    fn check_lemmas<const D: usize>() {
        for &shape in Shape::ALL {
            let points = shape.generate::<D>(5000, 1);
            let ids = Copies::find(&points).originals;
            let distance = |a: Id, b: Id| vector::chord(&points[a as usize], &points[b as usize]);
            for seed in 0..10 {
                let ball = random_ball(&ids, distance, &mut generator(seed));
                let ring = random_ring(&ids, D, distance, &mut generator(seed));
                let gap = empty_ring(&ids, distance, &mut generator(seed));
                assert!(ball.ring.is_empty() && gap.ring.is_empty());
                assert!(ring.ring.len() as f64 <= (ids.len() as f64).powf(1.0 - 1.0 / D as f64));
                for Split { inside, ring, outside } in [ball, gap, ring] {
                    assert!(inside.len().min(outside.len()) * 16 >= ids.len(), "{shape:?}");
                    let mut all = [inside, ring, outside].concat();
                    all.sort_unstable();
                    assert_eq!(all, ids);
                }
            }
        }
    }

    #[test]
    fn splits_are_balanced_and_rings_are_thin() {
        check_lemmas::<2>();
        check_lemmas::<3>();
    }

    #[test]
    fn equidistant_points_are_halved() {
        let ids: Vec<_> = (0..1000).collect();
        let split = random_ball(&ids, |a, b| f64::from(a != b), &mut generator(0));
        assert_eq!((split.inside.len(), split.outside.len()), (500, 500));
    }
}
