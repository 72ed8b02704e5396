//! SVG pictures of a graph, with its separator and ring, its worst pair, or a route.
//!
//! ```
//! use geospanner::{Shape, draw::Picture};
//!
//! let graph = geospanner::spanner(&Shape::Uniform.generate::<2>(300, 1), 1.5)?;
//! let cut = geospanner::ring_separator(&graph)?;
//! let svg = Picture::new(&graph)?.separator(&cut).to_string();
//! assert!(svg.starts_with("<svg"));
//! # Ok::<(), geospanner::Error>(())
//! ```

mod areas;
mod badges;
#[cfg(feature = "io")]
mod catchments;
mod drawing;
mod frame;
mod legend;
mod pen;
mod picture;
mod ring;

#[cfg(feature = "io")]
pub(crate) use catchments::Catchments;
pub(crate) use frame::{Projection, padded};
pub(crate) use pen::Xml;
pub use picture::Picture;
