//! Sparse graphs on points in which every shortest path is at most `t` times the straight distance.
//!
//! Such a graph is a *spanner*, and `t` is its *stretch*. This crate builds spanners as
//! [petgraph] graphs, in any dimension and on the globe, and measures anyone's geometric graph.
//!
//! ```
//! use geospanner::petgraph::algo::astar;
//!
//! let points: Vec<[f64; 2]> = geospanner::Shape::Uniform.generate(1000, 1);
//! let graph = geospanner::spanner(&points, 1.1)?;
//! geospanner::assert_stretch(&graph, 1.1);
//!
//! let (start, goal) = (0.into(), 1.into());
//! let direct = |node| geospanner::distance(&graph[node], &graph[goal]);
//! let (length, _) = astar(&graph, start, |node| node == goal, |e| *e.weight(), direct).unwrap();
//! assert!(length <= 1.1 * direct(start));
//! # Ok::<(), geospanner::Error>(())
//! ```
//!
//! | To | Use |
//! |---|---|
//! | build a spanner | [`spanner()`], or [`Builder`] for a [`Method`], a seed and progress |
//! | shorten its total length | [`Builder::lighten`] |
//! | insert and remove points | [`DynamicSpanner`] |
//! | use your own points, or latitude and longitude | [`Point`], [`LatLon`] |
//! | measure a graph | [`stretch`], [`assert_stretch`], [`StretchMeter`], [`degree_stats`], [`lightness`] |
//! | prune or complete your own graph, or report its detours | [`networks`] |
//! | go around walls or land, between known points or any positions | `obstacles` |
//! | cut a graph, or route in it quickly | [`separator`], [`routing`] |
//! | work from distances alone | [`metric`] |
//! | get two hops, colours or point weights | [`applications`] |
//! | cover all pairs by few pairs of sets | [`pairs`] |
//! | do a whole job from a file, in any dimension | `spatial` |
//! | show progress, or cancel | [`Monitor`] |
//! | draw a graph | [`draw`] |
//!
//! # The guarantee
//!
//! For every accepted input and seed, the stretch is at most `t·(1 + 1e-9)`, and [`stretch`] is
//! true to a relative 1e-9. What is beyond the [`limits`] gets an [`Error`]. Results do not depend
//! on the number of threads.
//!
//! # Rings, pairs and hubs
//!
//! The constructions come from *New Constructions of SSPDs and their Applications* by Abam and
//! Har-Peled. A *ring* holds few points, and parts those inside it from those outside. The word
//! names the default spanner, the decomposition behind it, and a separator for any graph.
//!
#![doc = include_str!("../docs/images/ring.svg")]
//!
//! Two sets are a *semi-separated pair* if the smaller is narrow compared with the gap between
//! them. The other may be of any size.
//!
#![doc = include_str!("../docs/images/pair.svg")]
//!
//! One point of the small set is the pair's *hub*. A few edges from it serve every trip between the
//! two sets.
//!
#![doc = include_str!("../docs/images/hub.svg")]
//!
//! # Features
//!
//! | Feature | Adds |
//! |---|---|
//! | `parallel` (default) | Work on rayon's threads. Without it the crate starts none, as WebAssembly needs. |
//! | `io` | The modules `io` and `spatial`: readers and writers of files, and whole jobs on them. |
//! | `las`, `ply`, `wkt`, `xml` | More readers in `io`: LAS and LAZ, PLY, WKT columns, and GraphML and GPX. |
//! | `obstacles` | The module `obstacles`: a navigator, spanners and shortest paths around polygons. |
//! | `cli` | The `geospanner` command. |
//! | `geo-types`, `mint` | [`Point`] for those crates' types, and through `mint` for glam and nalgebra. |
//! | `serde` | Serialization of places, methods, reports and petgraph's graphs. |

// Each module uses only those above it.

pub mod limits;

mod error;

mod control;
mod parallel;
mod random;

mod geometry;

mod graph;

pub mod pairs;

mod witness;

mod spanner;

mod analysis;

pub mod metric;

pub mod applications;

pub mod networks;

mod dynamic;

mod lighten;

mod builder;

pub mod separator;

pub mod routing;

#[cfg(feature = "obstacles")]
pub mod obstacles;

pub mod draw;

#[cfg(feature = "io")]
pub mod io;

#[cfg(feature = "io")]
pub mod spatial;

#[cfg(test)]
mod samples;

/// Every Rust block of the README and the manual is a test.
#[cfg(all(doctest, feature = "io", feature = "obstacles"))]
mod manual {
    #[doc = include_str!("../README.md")]
    struct Readme;
    #[doc = include_str!("../docs/algorithms.md")]
    struct Algorithms;
    #[doc = include_str!("../docs/architecture.md")]
    struct Architecture;
    #[doc = include_str!("../docs/command-line.md")]
    struct CommandLine;
    #[doc = include_str!("../docs/decompositions.md")]
    struct Decompositions;
    #[doc = include_str!("../docs/formats.md")]
    struct Formats;
    #[doc = include_str!("../docs/glossary.md")]
    struct Glossary;
    #[doc = include_str!("../docs/how-to.md")]
    struct HowTo;
    #[doc = include_str!("../docs/metrics.md")]
    struct Metrics;
    #[doc = include_str!("../docs/navigator.md")]
    struct Navigator;
    #[doc = include_str!("../docs/networks.md")]
    struct Networks;
    #[doc = include_str!("../docs/obstacles.md")]
    struct Obstacles;
    #[doc = include_str!("../docs/performance.md")]
    struct Performance;
    #[doc = include_str!("../docs/routing.md")]
    struct Routing;
    #[doc = include_str!("../docs/separators.md")]
    struct Separators;
}

pub use petgraph;
pub use rand;

pub use analysis::{
    DegreeStats, Stretch, StretchMeter, WorstPair, assert_stretch, degree_stats, lightness,
    lightness_with, stretch, stretch_with, total_length, total_length_with,
};
pub use builder::{Builder, DynamicSpanner, Method, hub_spanner, separator_spanner, spanner};
pub use control::{Monitor, Progress, Stage};
pub use error::{Error, Result};
pub use geometry::{Coordinate, EARTH_RADIUS, LatLon, Point, Shape, Surface, distance};
pub use graph::{GraphView, Weight};
pub use pairs::Sspd;
pub use separator::ring_separator;
pub use spanner::{ConeBuilder, Cones, Half, SeparatorSpanner};
#[cfg(feature = "io")]
pub use spatial::SpatialGraph;
