//! Going around polygons, in the plane and on the globe. Needs the feature `obstacles`.
//!
//! | To | Use |
//! |---|---|
//! | find many trips between any positions, with canals and closures | [`Navigator`], [`NavigatorBuilder`] |
//! | get a sparse petgraph graph on points that you know | [`Obstacles::spanner`], [`ObstacleBuilder`] |
//! | test a place or an edge, find one exact path, or measure a graph's stretch | [`Obstacles`] |
//! | stay inside polygons, or keep a clearance | [`Layout`] |
//!
//! ```
//! use geospanner::obstacles::Obstacles;
//!
//! let wall = [[4.0, -3.0], [6.0, -3.0], [6.0, 4.0], [4.0, 4.0]];
//! let obstacles = Obstacles::new([wall])?;
//! let doors = [[0.0, 0.0], [10.0, 0.0]];
//!
//! let graph = obstacles.spanner(&doors, 1.1)?;
//! assert!(obstacles.blocked_edges(&graph, |node| graph[node].place())?.is_empty());
//! assert_eq!(obstacles.shortest_path(doors[0], doors[1])?.unwrap().length, 12.0);
//! # Ok::<(), geospanner::Error>(())
//! ```
//!
//! - A path may run along a side. A gap of no width is closed: a shared point, a shared side, a seam
//!   that rounding left, or land that is cut at the date line.
//! - On the globe a side is straight in longitude and latitude, as in GeoJSON, and is followed to
//!   within a metre. An edge is an arc of a great circle.

mod boundary;
mod builder;
mod clearance;
mod design;
mod globe;
mod greedy;
mod layout;
mod map;
mod mesh;
mod navigator;
mod polygon;
mod predicates;
mod prepared;
mod sites;
mod stretch;
mod survey;
mod tangents;
mod tasks;
mod validate;
mod walls;
mod wavefront;
mod witness;

pub use builder::{ObstacleBuilder, ObstacleSpanner};
pub use layout::Layout;
pub(crate) use layout::MapLayout;
pub use map::Obstacles;
pub use navigator::{Navigator, NavigatorBuilder, Passage, SnapTo};
pub use polygon::{Place, Polygon, Trip, Waypoint};
