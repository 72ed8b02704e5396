//! Yao and Theta graphs: each point is joined to its nearest in each of some fixed cones.

mod builder;
mod fan;
mod nearest;
mod ranks;

pub use builder::ConeBuilder;
