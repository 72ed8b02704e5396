//! The limits of what is accepted. Input beyond them is refused with an [`Error`](crate::Error).

/// The largest size of a coordinate. Beyond it, the square of a distance could overflow.
pub const MAX_COORDINATE: f64 = 1e150;

/// Two points that differ by less than this on every axis must be equal. Below it, the square of
/// their distance could underflow.
pub const MIN_DISTANCE: f64 = 1e-150;

/// Among obstacles in the plane, the least size of a coordinate other than 0. Below it, the exact
/// tests of sides could underflow.
pub const MIN_OBSTACLE_COORDINATE: f64 = 1e-130;

/// The most points. It leaves room to number the nodes of a tree over them in 32 bits.
pub const MAX_POINTS: usize = i32::MAX as usize;

/// The most edges: petgraph's default indices end here.
pub const MAX_EDGES: usize = u32::MAX as usize - 1;

/// The most distances in one table of a router, which take 2 GB. Ask for more a few rows at a time.
pub const MAX_TABLE_CELLS: usize = 1 << 28;

/// The most coordinates of a point.
pub const MAX_DIMENSION: usize = 256;

/// The most edges or pairs that a construction stores, unless the caller raises the limit.
pub const DEFAULT_SIZE_LIMIT: usize = 100_000_000;
