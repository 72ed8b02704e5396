//! The navigator, against plain visibility graphs that share no code with the crate.
#![cfg(feature = "obstacles")]

mod ends;
mod globe;
mod lattice;
mod oracle;
mod plane;
mod rules;
mod searches;
mod tiles;

use proptest::test_runner::{Config, RngSeed};

/// Seeded property tests. `PROPTEST_CASES` and `PROPTEST_RNG_SEED` replace the count and the seed.
fn config(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(3), failure_persistence: None, ..Config::default() }
}
