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
//! | use your own points, or latitude and longitude | [`Point`], [`spanner_with`], [`LatLon`] |
//! | measure a graph | [`stretch`], [`assert_stretch`], [`StretchMeter`], [`degree_stats`], [`lightness`] |
//! | prune or complete your own graph, report its detours, or choose new links | [`networks`] |
//! | go around walls or land, between known points or any positions | `obstacles` |
//! | cut a graph, or route in it quickly | [`separator`], [`routing`] |
//! | work from distances alone | [`metric`] |
//! | get two hops, colours or point weights | [`applications`] |
//! | cover all pairs by few pairs of sets | [`pairs`] |
//! | do a whole job from a file, in any dimension | `spatial` |
//! | show progress, or cancel | [`Monitor`] |
//! | draw a graph | [`draw`] |
//!
//! A free function does a job with its defaults, and a builder or meter has the job's options. A call that ends
//! in `_with` takes positions or lengths from closures, and one that ends in `_monitored` takes a [`Monitor`].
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
//! | none | [`spanner()`], [`stretch`], the other measures, and [`separator`]. This compiles quickest. |
//! | `parallel` (default) | Work on rayon's threads. Without it the crate starts none, as WebAssembly needs. |
//! | `methods` (default) | Every other [`Method`], lightening, completing and updates, [`pairs`] and [`applications`]. |
//! | `metric`, `networks`, `routing`, `draw` (default) | The module of that name. |
//! | `io` | The modules `io` and `spatial`: readers and writers of files, and whole jobs on them. |
//! | `las`, `ply`, `wkt`, `xml` | More readers in `io`: LAS and LAZ, PLY, WKT columns, and GraphML and GPX. |
//! | `osm`, `shapefile`, `gpkg` | Maps in `io`: OpenStreetMap's PBF, shapefiles, and GeoPackage, which needs a C compiler. |
//! | `obstacles` | The module `obstacles`: a navigator, spanners and shortest paths around polygons. |
//! | `cli` | The `geospanner` command. |
//! | `geo-types`, `mint` | [`Point`] for those crates' types, and through `mint` for glam and nalgebra. |
//! | `serde` | Serialization of places, methods, reports and petgraph's graphs. |

// A feature leaves out whole modules. What only those would use stays, and is never compiled to code.
#![cfg_attr(not(feature = "cli"), allow(dead_code, unused_imports))]

// Each module uses only those above it.

pub mod limits;

mod error;

mod control;
mod parallel;
mod random;

mod geometry;

mod graph;

#[cfg(feature = "methods")]
pub mod pairs;
#[cfg(not(feature = "methods"))]
mod pairs;

mod witness;

mod spanner;

mod analysis;

#[cfg(feature = "metric")]
pub mod metric;

#[cfg(feature = "methods")]
pub mod applications;

#[cfg(feature = "networks")]
pub mod networks;

#[cfg(feature = "methods")]
mod dynamic;

#[cfg(feature = "methods")]
mod lighten;

mod builder;

pub mod separator;

#[cfg(feature = "routing")]
pub mod routing;

#[cfg(feature = "obstacles")]
pub mod obstacles;

#[cfg(feature = "draw")]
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
    #[doc = include_str!("../docs/openstreetmap.md")]
    struct OpenStreetMap;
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
    DegreeStats, Stretch, StretchMeter, WorstPair, assert_stretch, assert_stretch_with,
    degree_stats, lightness, stretch, stretch_with, total_length,
};
pub use builder::{Builder, Method, spanner, spanner_with};
#[cfg(feature = "methods")]
pub use builder::{DynamicSpanner, hub_spanner, separator_spanner};
pub use control::{Monitor, Progress, Stage};
pub use error::{Error, Result};
pub use geometry::{Coordinate, EARTH_RADIUS, LatLon, Point, Shape, Surface, distance};
pub use graph::{GraphView, Weight};
#[cfg(feature = "methods")]
pub use pairs::Sspd;
pub use separator::ring_separator;
#[cfg(feature = "methods")]
pub use spanner::{cones::ConeBuilder, hub::SeparatorSpanner};
#[cfg(feature = "io")]
pub use spatial::SpatialGraph;
