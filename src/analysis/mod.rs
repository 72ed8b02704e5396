//! Measuring anyone's graph.

mod degrees;
mod length;
mod stretch;

pub use degrees::*;
pub use length::*;
pub use stretch::{Stretch, WorstPair, assert_stretch, stretch, stretch_with};
