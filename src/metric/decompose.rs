//! Choosing and running a decomposition of a metric.

use super::Metric;
use super::space::Space;
use super::sspd::sspd;
use super::tally::Tally;
use super::tree::NetTree;
use super::wspd::{side_of, wspd};
use crate::control::Control;
use crate::pairs::{self, PairMethod, Sspd};
use crate::space::Id;
use crate::{Error, Result, limits};

/// The options of a pair decomposition of a metric. They are those of
/// [`pairs::SspdBuilder`], and the result is the same [`Sspd`].
///
/// ```
/// use geospanner::metric::{Manhattan, Metric, SspdBuilder};
///
/// let points = geospanner::Shape::Uniform.generate::<2>(500, 1);
/// let pairs = SspdBuilder::new(2.0).seed(7).build(&points, &Manhattan)?;
/// assert_eq!(pairs.check_with(|a, b| Manhattan.distance(&points[a], &points[b])), Ok(()));
/// # Ok::<(), geospanner::Error>(())
/// ```
#[derive(Debug, Clone)]
#[must_use]
pub struct SspdBuilder {
    separation: f64,
    method: PairMethod,
    seed: u64,
    reduce: bool,
    size_limit: usize,
}

impl SspdBuilder {
    /// Asks for pairs whose sides are at least `separation` times the small side's diameter apart,
    /// by [`PairMethod::Optimal`] with seed 0.
    pub fn new(separation: f64) -> Self {
        let (method, size_limit) = (PairMethod::Optimal, limits::DEFAULT_SIZE_LIMIT);
        SspdBuilder { separation, method, seed: 0, reduce: false, size_limit }
    }

    /// Sets the construction: [`PairMethod::Optimal`], or [`PairMethod::Wspd`] on the net-tree.
    /// Both cover every two points exactly once, and both use the seed.
    pub fn method(self, method: PairMethod) -> Self {
        SspdBuilder { method, ..self }
    }

    /// Sets the seed. The number of threads never changes the result.
    pub fn seed(self, seed: u64) -> Self {
        SspdBuilder { seed, ..self }
    }

    /// Sets whether to merge pairs, as [`pairs::SspdBuilder::reduce`] describes. That measures one
    /// distance for each unit of weight before merging.
    pub fn reduce(self, reduce: bool) -> Self {
        SspdBuilder { reduce, ..self }
    }

    /// Sets the most pairs to store, in place of [`limits::DEFAULT_SIZE_LIMIT`].
    pub fn size_limit(self, size_limit: usize) -> Self {
        SspdBuilder { size_limit, ..self }
    }

    /// Decomposes `points`. In doubling dimension `d` the optimal method puts a point in
    /// `s^O(d)·log n` pairs, and measures `O(log n)` distances for each point and `O(1)` for each pair.
    ///
    /// # Errors
    /// [`Error::InvalidParameter`] unless the separation is finite and above 0,
    /// [`Error::Unsupported`] for a method that needs coordinates, [`Error::SizeLimit`] if there
    /// would be too many pairs, and an error that names the points if the metric is caught
    /// breaking its [rules](Metric).
    pub fn build<P: Sync>(&self, points: &[P], metric: &impl Metric<P>) -> Result<Sspd> {
        pairs::check_separation(self.separation)?;
        self.decompose(&Space::new(points, metric)?)
    }

    /// [`build`](Self::build) for a checked separation.
    pub(crate) fn decompose(&self, space: &Space) -> Result<Sspd> {
        if !matches!(self.method, PairMethod::Optimal | PairMethod::Wspd) {
            let reason = "it needs coordinates; use optimal or wspd";
            return Err(Error::Unsupported { what: "this pair method on a metric", reason });
        }
        let control = &Control { size_limit: self.size_limit, ..Control::default() };
        let tree = &NetTree::new(space, self.seed)?;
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
        let (guide, sites) = (Tally::new(self.separation + 1.0, control), tree.sites());
        let side = |a: Id, b: Id| side_of(tree, &guide, [a, b].map(|id| sites[id as usize])).into();
        let reduced =
            pairs::reduce(&fine, self.separation, |a, b| space.distance(a, b), side, control);
        space.check().and(reduced)
    }
}
