//! How far the trips of any geometric graph stray from the straight line, and where.

mod meter;
mod report;
mod sample;
mod trips;
mod worst;

pub use meter::DetourMeter;
pub use report::{Band, Detours};
