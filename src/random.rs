//! The random generator behind every seed, and an even spread that needs none.
//!
//! Whole numbers are drawn here, and not by rand's `random_range` or `shuffle`. Those change with its
//! feature `unbiased`, which any other crate in a program can turn on.

use rand::{Rng, SeedableRng};

/// The standard errors in the stated bound on the error of any sample.
pub(crate) const STANDARD_ERRORS: f64 = 3.0;

/// A named, portable generator: a seed gives the same numbers on every platform and release.
pub(crate) type Generator = rand::rngs::Xoshiro256PlusPlus;

pub(crate) fn generator(seed: u64) -> Generator {
    Generator::seed_from_u64(seed)
}

/// A number below `bound`: the whole part of `bound` times a random fraction of 64 bits.
pub(crate) fn below(rng: &mut impl Rng, bound: u32) -> u32 {
    let mut scaled_word = || u64::from(rng.next_u32()) * u64::from(bound);
    let mut product = scaled_word();
    // The fraction's second word adds less than `bound`, so it is drawn only if that could carry.
    if product as u32 > bound.wrapping_neg() {
        product += scaled_word() >> u32::BITS;
    }
    (product >> u32::BITS) as u32
}

/// The numbers below `count` in random order. Each in turn swaps with a place up to its own.
pub(crate) fn permutation(rng: &mut impl Rng, count: u32) -> Vec<u32> {
    let mut order: Vec<u32> = (0..count).collect();
    let mut first = 1;
    while first < count {
        // Place `p` has `p + 1` choices. One draw serves all the places whose choices multiply to
        // less than 2³², and is read as a digit for each.
        let mut choices = first + 1;
        let mut end = first + 1;
        while let Some(more) = choices.checked_mul(end + 1) {
            choices = more;
            end += 1;
        }
        let mut digits = below(rng, choices);
        for place in first..end.min(count) {
            order.swap(place as usize, (digits % (place + 1)) as usize);
            digits /= place + 1;
        }
        first = end;
    }
    order
}

/// The share of 2³² reached by steps of the golden ratio, which fall in with no period of an input.
pub(crate) fn golden_share(steps: u32) -> u32 {
    steps.wrapping_mul(0x9E37_79B9)
}

/// The item at the [`golden_share`] of a list that is not empty.
pub(crate) fn golden_choice<T: Copy>(items: &[T], steps: u32) -> T {
    items[((u64::from(golden_share(steps)) * items.len() as u64) >> u32::BITS) as usize]
}

#[cfg(test)]
mod tests {
    use rand::RngExt;
    use rand::seq::SliceRandom;

    use super::*;

    /// Earlier releases drew through rand, and a seed must keep its results.
    #[test]
    fn draws_are_those_of_rand() {
        for seed in 0..20 {
            let mut ours = generator(seed);
            let mut theirs = generator(seed);
            for bound in [1, 2, 3, 1000, 1 << 31, 3 << 30, u32::MAX].repeat(20) {
                assert_eq!(below(&mut ours, bound), theirs.random_range(0..bound));
            }
            for count in [0, 1, 2, 11, 12, 13, 14, 2000, 70_000] {
                let mut expected: Vec<u32> = (0..count).collect();
                expected.shuffle(&mut theirs);
                assert_eq!(permutation(&mut ours, count), expected);
            }
        }
    }

    /// Gives one word for ever, and counts how often.
    struct Stuck {
        word: u32,
        draws: usize,
    }

    impl rand::TryRng for Stuck {
        type Error = std::convert::Infallible;

        fn try_next_u32(&mut self) -> Result<u32, Self::Error> {
            self.draws += 1;
            assert!(self.draws <= 2, "a third word would shift all later draws");
            Ok(self.word)
        }

        fn try_next_u64(&mut self) -> Result<u64, Self::Error> {
            unreachable!("only words are drawn")
        }

        fn try_fill_bytes(&mut self, _: &mut [u8]) -> Result<(), Self::Error> {
            unreachable!("only words are drawn")
        }
    }

    /// Two such words are just under a third, where the feature `unbiased` would go on drawing.
    #[test]
    fn a_fraction_ends_after_two_words() {
        assert_eq!(below(&mut Stuck { word: 0x5555_5555, draws: 0 }, 3), 0);
    }
}
