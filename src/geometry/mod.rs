//! Points, distances, boxes, the trees over them, and the ball and ring lemmas.

mod balls;
mod bounds;
mod capsule;
mod cells;
mod cloud;
mod copies;
mod forecast;
mod globe;
mod interop;
mod link;
mod neighbours;
mod point;
mod precompiled;
mod shapes;
mod split;
mod surface;
mod tree;
pub(crate) mod vector;

pub(crate) use balls::{BallTree, BoundingBall};
pub(crate) use bounds::Bounds;
pub(crate) use capsule::Capsule;
pub(crate) use cells::{CellId, Cells};
pub(crate) use cloud::Cloud;
pub(crate) use copies::Copies;
pub(crate) use forecast::refuse_explosion;
pub use globe::LatLon;
pub(crate) use globe::wrapped_longitude;
pub(crate) use link::{Id, Link, places_in, split_along};
pub use point::{Coordinate, Point, distance};
pub(crate) use precompiled::precompiled;
pub use shapes::Shape;
pub(crate) use split::{Split, empty_ring, random_ball, random_ring};
pub use surface::{EARTH_RADIUS, Surface};
pub(crate) use tree::{BLOCK, LEAF, Node, NodeId, Tree};
