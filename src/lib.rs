//! Sparse graphs on points in which every shortest path is at most `t` times the straight distance.

mod control;
mod error;
mod parallel;
mod random;

mod space;

mod network;

mod partition;

pub mod pairs;

mod paths;

mod spanner;

mod analysis;

pub mod metric;

pub mod applications;

pub mod separator;

pub mod routing;

pub mod draw;

#[cfg(feature = "io")]
pub mod io;

pub use petgraph;
pub use rand;

pub use analysis::*;
pub use control::{Progress, Stage};
pub use error::{Error, Result};
pub use network::{GraphView, Weight};
pub use pairs::Sspd;
pub use separator::ring_separator;
pub use space::{Coordinate, EARTH_RADIUS, LatLon, Point, Shape, Surface, distance, limits};
pub use spanner::*;
