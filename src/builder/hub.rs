//! The paper's own spanners: from any decomposition, and with a separator.

use petgraph::graph::UnGraph;

use super::Builder;
use crate::geometry::{Cloud, Link, precompiled};
use crate::graph::emit;
use crate::spanner::Options;
use crate::spanner::hub::{SeparatedLinks, check_decomposition, links_of_pairs, separated_links};
use crate::{Error, Point, Result, SeparatorSpanner, Sspd};

/// Turns any decomposition of `points` into a spanner of the given `stretch`.
///
/// The hub of each pair gets an edge to the nearest point of the large side that its edges do not
/// yet serve, until they serve all. The separation must be at least `2t/(t − 1)` for stretch `t`.
/// From twice that on, a pair gives `O(1/(t − 1)^(d−1))` edges.
///
/// # Complexity
/// O(1) edges for each pair at a fixed stretch, and time within a logarithmic factor of the weight
/// of the decomposition.
///
/// # Errors
///
/// [`Error::InvalidStretch`]; [`Error::InvalidParameter`] if the separation is too weak;
/// [`Error::LengthMismatch`] or [`Error::Unsupported`] if `pairs` is restricted or does not fit
/// `points`;
/// [`Error::SizeLimit`] beyond the default size limit, which [`Builder::hub_spanner`] can raise;
/// and an error that names the point if one is not finite or is beyond the
/// [`limits`](crate::limits).
///
/// ```
/// use geospanner::{Shape, hub_spanner, pairs::SspdBuilder};
///
/// let points = Shape::Uniform.generate::<2>(500, 1);
/// let pairs = SspdBuilder::new(8.0).build(&points)?;
/// assert!(hub_spanner(&points, &pairs, 2.0)?.edge_count() < 15 * 500);
/// assert!(hub_spanner(&points, &pairs, 1.1).is_err()); // This needs a separation of 22.
/// # Ok::<(), geospanner::Error>(())
/// ```
pub fn hub_spanner<P: Point<D> + Clone, const D: usize>(
    points: &[P],
    pairs: &Sspd,
    stretch: f64,
) -> Result<UnGraph<P, f64>> {
    Builder::new(stretch).hub_spanner(points, pairs)
}

/// Builds the paper's separator spanner, and returns it with the paper's separator.
///
/// The graph is that of [`Method::Hub`](crate::Method::Hub) with the same `stretch` and `seed`.
/// With `ε = t − 1`, the separator has `O(n^(1−1/d)/ε^d)` nodes, and the ring leaves a constant
/// share of the distinct positions on each side. The constants are large. For a small separator at
/// a balance of your choice, use the [`separator`](crate::separator) module.
///
/// # Complexity
/// For a fixed stretch and dimension, O(n) edges and O(log² n) degree with high probability. The
/// time is that of [`hub_spanner`] at a weight of O(n log² n).
///
/// # Errors
///
/// [`Error::InvalidStretch`]; [`Error::SizeLimit`] beyond the default size limit, which
/// [`Builder::separator_spanner`] can raise; and an error that names the point if one is not
/// finite or is beyond the [`limits`](crate::limits).
///
/// ```
/// let points = geospanner::Shape::Uniform.generate::<2>(5000, 1);
/// let cut = geospanner::separator_spanner(&points, 2.0, 7)?;
/// assert!(cut.separator.len() < cut.inside.len().min(cut.outside.len()));
/// # Ok::<(), geospanner::Error>(())
/// ```
pub fn separator_spanner<P: Point<D> + Clone, const D: usize>(
    points: &[P],
    stretch: f64,
    seed: u64,
) -> Result<SeparatorSpanner<P>> {
    Builder::new(stretch).seed(seed).separator_spanner(points)
}

impl Builder {
    /// Builds the graph of [`hub_spanner`], with this size limit and monitor.
    ///
    /// # Errors
    /// Those of [`hub_spanner`], and [`Error::Cancelled`].
    pub fn hub_spanner<P: Point<D> + Clone, const D: usize>(
        &self,
        points: &[P],
        pairs: &Sspd,
    ) -> Result<UnGraph<P, f64>> {
        self.refuse_lightening("lightening a hub spanner")?;
        check_decomposition(pairs, points.len(), self.options.stretch)?;
        let cloud = &Cloud::new(points)?;
        let options = &self.options;
        let links = precompiled!(
            links_of_pairs(cloud, pairs: &Sspd, options: &Options) -> Result<Vec<Link>>
        )?;
        Ok(emit::graph(points, cloud, links))
    }

    /// Builds what [`separator_spanner`] does, with this size limit and monitor.
    ///
    /// # Errors
    /// Those of [`separator_spanner`], and [`Error::Cancelled`].
    pub fn separator_spanner<P: Point<D> + Clone, const D: usize>(
        &self,
        points: &[P],
    ) -> Result<SeparatorSpanner<P>> {
        self.refuse_lightening("lightening a hub spanner")?;
        Error::check_stretch(self.options.stretch)?;
        let cloud = &Cloud::new(points)?;
        let options = &self.options;
        let links =
            precompiled!(separated_links(cloud, options: &Options) -> Result<SeparatedLinks>)?;
        Ok(links.into_spanner(points, cloud))
    }
}
