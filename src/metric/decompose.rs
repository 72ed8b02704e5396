//! Choosing and running a decomposition of a metric.

use super::Metric;
use super::space::MetricSpace;
use super::sspd::sspd;
use super::tally::Tally;
use super::tree::NetTree;
use super::wspd::{side_of, wspd};
use crate::geometry::Id;
use crate::pairs::{self, PairMethod, Sspd, SspdBuilder};
use crate::{Error, Result};

impl SspdBuilder {
    /// Decomposes the points of a metric, by [`PairMethod::Optimal`] or by [`PairMethod::Wspd`] on
    /// the net-tree. Both use the seed, and cover every two points exactly once unless they are
    /// reduced.
    ///
    /// # Complexity
    /// In doubling dimension `d` the optimal method puts a point in `s^O(d)·log n` pairs, and
    /// measures `O(log n)` distances for each point and `O(1)` for each pair. Reduction measures
    /// one more for each unit of weight.
    ///
    /// ```
    /// use geospanner::metric::{Manhattan, Metric};
    /// use geospanner::pairs::SspdBuilder;
    ///
    /// let points = geospanner::Shape::Uniform.generate::<2>(500, 1);
    /// let pairs = SspdBuilder::new(2.0).seed(7).build_metric(&points, &Manhattan)?;
    /// pairs.check_monitored(|a, b| Manhattan.distance(&points[a], &points[b]), &Default::default())?;
    /// # Ok::<(), geospanner::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`Error::InvalidParameter`] unless the separation is finite and above 0,
    /// [`Error::Unsupported`] for a method that needs coordinates, [`Error::SizeLimit`] if there
    /// would be too many pairs, and an error that names the points if the metric is caught
    /// breaking its [rules](Metric).
    pub fn build_metric<P: Sync>(&self, points: &[P], metric: &impl Metric<P>) -> Result<Sspd> {
        pairs::check_separation(self.separation)?;
        self.decompose_metric(&MetricSpace::new(points, metric)?)
    }

    /// [`build_metric`](Self::build_metric) for a checked separation.
    pub(crate) fn decompose_metric(&self, space: &MetricSpace) -> Result<Sspd> {
        if !matches!(self.method, PairMethod::Optimal | PairMethod::Wspd) {
            let reason = "it needs coordinates; use optimal or wspd";
            return Err(Error::Unsupported { what: "this pair method on a metric", reason });
        }
        let control = &self.control;
        let tree = &NetTree::new(space, self.seed, control)?;
        let construct = |separation| {
            let tally = &Tally::new(separation, control);
            let pairs = match self.method {
                PairMethod::Wspd => wspd(tree, tally),
                _ => sspd(tree, self.seed, tally),
            }?;
            control.check_size("pairs", pairs.len()).map(|()| pairs)
        };
        if !self.reduce {
            return construct(self.separation);
        }
        let fine = construct(pairs::separation_before_reduction(self.separation))?;
        let guide = Tally::new(self.separation + 1.0, control);
        let sites = tree.sites();
        let side = |a: Id, b: Id| side_of(tree, &guide, [a, b].map(|id| sites[id as usize])).into();
        let reduced =
            pairs::reduce(&fine, self.separation, |a, b| space.distance(a, b), side, control);
        space.check().and(reduced)
    }
}
