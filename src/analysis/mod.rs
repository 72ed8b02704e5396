//! Measuring anyone's graph.

mod degrees;
mod length;
mod stretch;
mod weights;

pub use degrees::{DegreeStats, degree_stats};
pub use length::{lightness, total_length};
pub(crate) use stretch::measure_network;
#[cfg(feature = "obstacles")]
pub(crate) use stretch::waves;
pub use stretch::{
    Stretch, StretchMeter, WorstPair, assert_stretch, assert_stretch_with, stretch, stretch_with,
};
pub(crate) use weights::{check_lengths, check_unit};
