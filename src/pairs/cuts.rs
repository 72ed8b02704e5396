//! The recursions of the paper's decompositions, as cuts between two sets.

use crate::geometry::{Id, vector};
use crate::geometry::{Split, empty_ring, random_ball, random_ring};
use crate::random::Generator;

/// Two disjoint sets, neither empty. It stands for the pairs with a point in each.
#[derive(Debug, Clone, Default)]
pub(super) struct PointCut {
    /// A ball's or a ring's points.
    pub left: Vec<Id>,
    /// Points off that ball or ring. They may reach arbitrarily far.
    pub right: Vec<Id>,
}

/// One step of the simple decomposition, on at least two distinct points.
pub(super) fn gap_split<const D: usize>(
    points: &[[f64; D]],
    ids: &[Id],
    rng: &mut Generator,
) -> Split {
    empty_ring(ids, |a, b| vector::chord(&points[a as usize], &points[b as usize]), rng)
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
pub(super) fn cuts_of(split: &Split) -> impl Iterator<Item = PointCut> {
    let Split { inside, ring, outside } = split;
    let across = PointCut { left: inside.clone(), right: outside.clone() };
    let around = || PointCut { left: ring.clone(), right: [&inside[..], outside].concat() };
    std::iter::once(across).chain((!ring.is_empty()).then(around))
}
