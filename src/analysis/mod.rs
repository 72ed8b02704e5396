//! Measuring anyone's graph.

mod degrees;
mod length;
mod stretch;

pub use degrees::{DegreeStats, degree_stats};
pub use length::{lightness, lightness_with, total_length, total_length_with};
pub(crate) use stretch::measure_network;
pub use stretch::{Stretch, StretchMeter, WorstPair, assert_stretch, stretch, stretch_with};
