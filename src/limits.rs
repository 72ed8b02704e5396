//! The limits of what is accepted. Input beyond them is refused with an [`Error`](crate::Error).
//!
//! | What | Limit | Why |
//! |---|---|---|
//! | The size of a coordinate | at most 1e150 | The square of a distance could overflow. |
//! | The gap between unequal points | at least 1e-150 on some axis | Its square could underflow. |
//! | A coordinate among obstacles in the plane | 0, or at least 1e-130 in size | The exact tests of sides could underflow. |
//! | A map with lines, or with walls that touch in a point | at least 1e-116 in size | Its seams would be below that least coordinate. |
//! | Any map of obstacles in the plane | at least 2e-10 of its coordinates across | Closing its seams would leave little of it. |
//! | A distance under a metric, or the weight of a point | at most 1e280 | The length of a path could overflow. |
//! | Coordinates of a point | 256 | |
//! | Points | 2³¹ − 1 | The nodes of a tree over them are numbered in 32 bits. |
//! | Edges | 2³² − 2 | petgraph's default indices end there. |
//! | Distances in one table | 2²⁸ | They take 2 GB. Ask for more a few rows at a time. |

/// The most edges or pairs that a construction stores, unless the caller raises the limit.
pub const DEFAULT_SIZE_LIMIT: usize = 100_000_000;

pub(crate) const MAX_COORDINATE: f64 = 1e150;
pub(crate) const MIN_DISTANCE: f64 = 1e-150;
pub(crate) const MIN_OBSTACLE_COORDINATE: f64 = 1e-130;
pub(crate) const MAX_DISTANCE: f64 = 1e280;
pub(crate) const MAX_DIMENSION: usize = 256;
pub(crate) const MAX_POINTS: usize = i32::MAX as usize;
pub(crate) const MAX_EDGES: usize = u32::MAX as usize - 1;
pub(crate) const MAX_TABLE_CELLS: usize = 1 << 28;
