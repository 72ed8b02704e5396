//! The recursions of the paper's decompositions, as cuts between two sets.

use std::convert::Infallible;

use super::recursion::descend;
use crate::partition::{Split, random_ball, random_ring};
use crate::random::Generator;
use crate::space::{Id, vector};

/// Two disjoint sets, neither empty. It stands for the pairs with a point in each.
#[derive(Debug, Clone)]
pub(crate) struct Cut {
    /// A ball's or a ring's points.
    pub left: Vec<Id>,
    /// Points off that ball or ring. They may reach arbitrarily far.
    pub right: Vec<Id>,
}

/// One step of the optimal decomposition, on at least two distinct points.
pub(super) fn ball_split<const D: usize>(
    points: &[[f64; D]],
    ids: &[Id],
    rng: &mut Generator,
) -> Split {
    random_ball(ids, |a, b| vector::chord(&points[a as usize], &points[b as usize]), rng)
}

/// One step of the ring decomposition, on at least two distinct points.
pub(crate) fn ring_split<const D: usize>(
    points: &[[f64; D]],
    ids: &[Id],
    rng: &mut Generator,
) -> Split {
    random_ring(ids, D, |a, b| vector::chord(&points[a as usize], &points[b as usize]), rng)
}

/// The cuts that cover each pair of points from two parts once: inside × outside, ring × rest.
///
/// The paper covers the second by restricting a whole optimal decomposition, since a ring's point
/// may be arbitrarily close to the rest. Here the ring's spheres are random, so with high
/// probability no point is within `r/poly(n)` of either. The two sides are then mildly separated
/// whatever the spread, and one direct cut puts a point in `O(s^d·log n)` pairs.
pub(super) fn cuts_of(split: &Split) -> impl Iterator<Item = Cut> {
    let Split { inside, ring, outside } = split;
    let across = Cut { left: inside.clone(), right: outside.clone() };
    let around = || Cut { left: ring.clone(), right: [&inside[..], outside].concat() };
    std::iter::once(across).chain((!ring.is_empty()).then(around))
}

/// The ring decomposition of distinct points, stopped at the level of cuts.
///
/// Every pair of points lies across exactly one cut, except that a subproblem is dropped whole if
/// `wanted` refuses its points.
pub(crate) fn ring_cuts<const D: usize>(
    points: &[[f64; D]],
    seed: u64,
    wanted: &(dyn Fn(&[Id]) -> bool + Sync),
) -> Vec<Cut> {
    let step = |ids: &[Id], rng: &mut Generator, cuts: &mut Vec<Cut>| {
        let split = wanted(ids).then(|| ring_split(points, ids, rng));
        cuts.extend(split.iter().flat_map(cuts_of));
        Ok::<_, Infallible>(split)
    };
    let Ok(cuts) = descend((0..points.len() as Id).collect(), seed, step);
    cuts.into_iter().flatten().collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Shape;

    #[test]
    fn every_pair_is_across_one_cut() {
        let count = 2500;
        for shape in [Shape::Uniform, Shape::Grid, Shape::Spiral] {
            let mut covered = vec![0u8; count * count];
            for Cut { left, right } in ring_cuts(&shape.generate::<2>(count, 1), 2, &|_| true) {
                for (&a, &b) in left.iter().flat_map(|a| right.iter().map(move |b| (a, b))) {
                    covered[a.min(b) as usize * count + a.max(b) as usize] += 1;
                }
            }
            assert!((0..count * count).all(|at| covered[at] == u8::from(at / count < at % count)));
        }
    }
}
