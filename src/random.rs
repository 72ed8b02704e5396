//! The random generator behind every seed, and an even spread that needs none.

use rand::SeedableRng;

/// A named, portable generator: a seed gives the same numbers on every platform and release.
pub(crate) type Generator = rand::rngs::Xoshiro256PlusPlus;

pub(crate) fn generator(seed: u64) -> Generator {
    Generator::seed_from_u64(seed)
}

/// The share of 2³² reached by steps of the golden ratio, which fall in with no period of an input.
pub(crate) fn golden_share(steps: u32) -> u32 {
    steps.wrapping_mul(0x9E37_79B9)
}

/// The item at the [`golden_share`] of a list that is not empty.
pub(crate) fn golden_choice<T: Copy>(items: &[T], steps: u32) -> T {
    items[((u64::from(golden_share(steps)) * items.len() as u64) >> u32::BITS) as usize]
}
