//! Equal points, which most constructions treat as one.

use super::link::{Id, Link, places_in};
use crate::parallel;

/// The points of a cloud, grouped by position.
#[derive(Debug, Clone)]
pub(crate) struct Copies {
    /// The first point at each position, ascending.
    pub originals: Vec<Id>,
    /// For each position held by several points, those points, ascending.
    pub groups: Vec<Vec<Id>>,
}

impl Copies {
    pub fn find<const D: usize>(points: &[[f64; D]]) -> Self {
        Self::among(points.as_flattened(), D)
    }

    fn among(coordinates: &[f64], dimension: usize) -> Self {
        let count = coordinates.len() / dimension;
        let bits = |id: Id| {
            coordinates[id as usize * dimension..][..dimension].iter().map(|x| x.to_bits())
        };
        // Sorting a hash beside each id brings equal points together without chasing pointers.
        let hash = |id: Id| {
            let mix =
                |hash: u64, x: u64| (hash.rotate_left(29) ^ x).wrapping_mul(0x9E37_79B9_7F4A_7C15);
            mix(bits(id).fold(0, mix), 0) >> 32
        };
        let mut keys: Vec<_> = (0..count as Id).map(|id| hash(id) << 32 | u64::from(id)).collect();
        parallel::sort_by_key(&mut keys, |&key| key);

        let mut groups = Vec::new();
        let mut is_copy = vec![false; count];
        for run in keys.chunk_by(|a, b| a >> 32 == b >> 32).filter(|run| run.len() > 1) {
            let mut ids: Vec<_> = run.iter().map(|&key| key as Id).collect();
            ids.sort_unstable_by(|&a, &b| bits(a).cmp(bits(b)).then(a.cmp(&b)));
            for group in ids.chunk_by(|&a, &b| bits(a).eq(bits(b))).filter(|group| group.len() > 1)
            {
                group[1..].iter().for_each(|&id| is_copy[id as usize] = true);
                groups.push(group.to_vec());
            }
        }
        let originals = (0..count as Id).filter(|&id| !is_copy[id as usize]).collect();
        Copies { originals, groups }
    }

    /// For each of `count` points, the place of its original in `order`, which has each original once.
    pub fn numbers(&self, order: &[Id], count: usize) -> Vec<Id> {
        let mut numbers = places_in(order, count);
        for group in &self.groups {
            group.iter().for_each(|&id| numbers[id as usize] = numbers[group[0] as usize]);
        }
        numbers
    }

    /// A path through each group: it adds one to an original's degree, and gives a copy two.
    pub fn chains(&self) -> impl Iterator<Item = Link> {
        self.groups.iter().flat_map(|group| group.windows(2)).map(|two| Link::new(two[0], two[1]))
    }
}
