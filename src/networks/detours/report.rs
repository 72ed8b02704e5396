//! The result of measuring detours.

use crate::WorstPair;

/// The detours of a graph with nodes named by `N`, from [`DetourMeter`](super::DetourMeter).
///
/// A *detour* is the ratio of a shortest path to the distance between its ends. The pairs that count
/// are the ordered ones at different positions that are at least the least distance apart.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
#[non_exhaustive]
pub struct Detours<N> {
    /// The pair with the greatest detour among those that have a path, if any has. It is exact.
    pub worst: Option<WorstPair<N>>,
    /// All pairs that count.
    pub overall: Band,
    /// A bound on the error of `overall.mean`, of three standard errors. It is 0 if no sample was taken.
    pub mean_error: f64,
    /// The pairs by their distance, which doubles from band to band. Empty bands are left out.
    pub bands: Vec<Band>,
    /// Bad pairs at different places, worst first and starting with `worst`.
    pub gaps: Vec<WorstPair<N>>,
    /// The nodes from which all pairs were measured for the means, quantiles and shares.
    pub sources: usize,
}

/// The detours of the pairs in a range of distances. Means and quantiles are of those that have a
/// path, and are `None` if none has. Quantiles are rounded by up to 0.1%.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
#[non_exhaustive]
pub struct Band {
    /// The least distance.
    pub from: f64,
    /// The distance that all pairs stay below. It may be infinite.
    pub to: f64,
    /// The pairs that were measured, with a path or without.
    pub pairs: u64,
    /// The share of them that have no path.
    pub no_path: f64,
    /// The mean detour.
    pub mean: Option<f64>,
    /// The detour that half of the pairs are within.
    pub median: Option<f64>,
    /// The detour that 90% are within.
    pub p90: Option<f64>,
    /// The detour that 99% are within.
    pub p99: Option<f64>,
}
