//! Options in, a graph out. Every construction is reached from here.

// The page of `Builder` lists its methods in this order.
mod options;

#[cfg(feature = "methods")]
mod complete;
#[cfg(feature = "methods")]
mod dynamic;
#[cfg(feature = "methods")]
mod hub;
mod method;

#[cfg(feature = "methods")]
mod applications;

#[cfg(feature = "metric")]
mod metric;

#[cfg(feature = "obstacles")]
pub(crate) use complete::added_links;
#[cfg(feature = "methods")]
pub use dynamic::DynamicSpanner;
#[cfg(feature = "methods")]
pub use hub::{hub_spanner, separator_spanner};
pub use method::Method;
pub use options::{Builder, spanner, spanner_with};
