//! Whole jobs on data whose shape is known only at run time, from a file to the answer. Needs the
//! feature `io`.
//!
//! A [`SpatialGraph`] holds points of any dimension, on the globe or as a matrix of distances, with
//! their labels and coordinate system, and edges that are directed or not. Every job is a method on
//! it, and takes the builder that the generic functions take.
//!
//! ```
//! use geospanner::io::{Format, Reader, Text};
//! use geospanner::{Builder, StretchMeter};
//!
//! let towns = Text::read("towns.csv", "name,x,y\nAsh,0,0\nElm,3,4\nOak,6,8\n".as_bytes())?;
//! let towns = Reader::new().points(&towns)?;
//! let roads = towns.spanner(&Builder::new(1.5))?;
//! assert!(roads.stretch(&StretchMeter::new())?.holds(1.5));
//!
//! let mut csv = Vec::new();
//! roads.write(&mut csv, Format::Csv)?;
//! assert!(csv.ends_with(b"1,2,5.0,\"Elm\",\"Oak\"\n"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! | To | Use |
//! |---|---|
//! | read or write | [`SpatialGraph::open`], [`Reader::graph`](crate::io::Reader::graph), [`SpatialGraph::save`] |
//! | convert | [`SpatialGraph::from_petgraph`], [`SpatialGraph::to_petgraph`] |
//! | build, complete or prune | [`SpatialGraph::spanner`], [`SpatialGraph::complete`], [`SpatialGraph::prune`] |
//! | measure | [`SpatialGraph::stretch`], [`SpatialGraph::lightness`], [`SpatialGraph::detours`] |
//! | choose new links | [`SpatialGraph::improve`], [`Candidates`] |
//! | cut | [`SpatialGraph::separate`], [`SpatialGraph::partition`], [`SpatialGraph::dissect`], [`SpatialGraph::pairs`] |
//! | route, and close roads | [`SpatialGraph::router`], [`SpatialRouter`] |
//! | route between positions | [`SpatialRouter::locate`], [`SpatialRouter::trip`], [`Stops`] |
//! | go around polygons, with the feature `obstacles` | `Reader::layout`, `SpatialGraph::spanner_around`, `Navigator::write_routes` |

mod batches;
mod candidates;
mod catchments;
mod convert;
mod detours;
mod dispatch;
mod files;
mod former;
mod graph;
mod jobs;
#[cfg(feature = "obstacles")]
mod layout;
mod links;
#[cfg(feature = "obstacles")]
mod navigator;
#[cfg(feature = "obstacles")]
mod obstacles;
mod queries;
mod reading;
mod router;
mod stops;
mod trip;

pub use batches::RouteTally;
pub use candidates::Candidates;
pub use graph::SpatialGraph;
#[cfg(feature = "obstacles")]
pub use layout::{LayoutFiles, SpatialLayout};
pub use queries::Queries;
pub use router::SpatialRouter;
pub use stops::Stops;
