//! Points, distances, boxes and the trees over them.

mod bounds;
mod cells;
mod cloud;
mod copies;
mod globe;
mod interop;
pub mod limits;
mod point;
mod shapes;
mod spine;
mod tree;
pub(crate) mod vector;

pub(crate) use bounds::Bounds;
pub(crate) use cells::{CellId, Cells};
pub(crate) use cloud::Cloud;
pub(crate) use copies::Copies;
pub use globe::{EARTH_RADIUS, LatLon};
pub use point::{Coordinate, Point, Surface, distance};
pub use shapes::Shape;
pub(crate) use spine::Spine;
pub(crate) use tree::{BLOCK, LEAF, Node, NodeId, Tree};

/// The number of a point inside the algorithms.
pub(crate) type Id = u32;

/// An undirected edge between two points.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Link {
    pub low: Id,
    pub high: Id,
}

impl Link {
    pub fn new(a: Id, b: Id) -> Self {
        Link { low: a.min(b), high: a.max(b) }
    }
}
