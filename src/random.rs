//! The random generator behind every seed.

use rand::SeedableRng;

/// A named, portable generator: a seed gives the same numbers on every platform and release.
pub(crate) type Generator = rand::rngs::Xoshiro256PlusPlus;

pub(crate) fn generator(seed: u64) -> Generator {
    Generator::seed_from_u64(seed)
}
