//! Measuring anyone's graph.

mod degrees;
mod length;

pub use degrees::*;
pub use length::*;
