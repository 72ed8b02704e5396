//! Choosing and running a decomposition.

use rand::Rng;

use super::Sspd;
use super::copies::with_copies;
use super::cuts::{ball_split, gap_split, ring_split};
use super::hierarchy::Hierarchy;
use super::reduce::stored_size;
use super::refine::{Refiner, box_separation};
use super::wspd::Wspd;
use super::{reduce, separation_before_reduction};
use crate::control::{Control, monitor_setter};
use crate::geometry::refuse_explosion;
use crate::geometry::{Cloud, Copies, Id, precompiled};
use crate::{Error, Point, Result};

/// A way to decompose `n` points in `d` dimensions at separation `s`.
///
/// The bounds hold with high probability. Coverage and separation hold for every seed.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Default)]
#[non_exhaustive]
pub enum PairMethod {
    /// Recursion on random balls. A point is in `O(s^d·log n)` pairs, and every two points are
    /// covered exactly once.
    #[default]
    Optimal,
    /// Recursion on thin rings, which gives spanners a small separator. A point is in
    /// `O(s^d·log² n)` pairs, and every two points are covered exactly once.
    Ring,
    /// Recursion on empty rings. A point is in `O(s^d·log² n)` pairs, and every two points are
    /// covered exactly once.
    Simple,
    /// The well-separated decomposition of Callahan and Kosaraju, on a fair-split tree. It has
    /// `O(s^d·n)` pairs, but one point may be in `Ω(n)`. Every two points are covered exactly once,
    /// and the seed is not used.
    Wspd,
    /// A well-separated decomposition that pairs quadtree cells of one level. A point is in
    /// `O(s^d·log Φ)` pairs, where the spread `Φ` is the largest distance over the smallest. Every
    /// two points are covered exactly once, and the seed is not used.
    Quadtree,
}

impl PairMethod {
    /// Every method.
    pub const ALL: &'static [PairMethod] = &[
        PairMethod::Optimal,
        PairMethod::Simple,
        PairMethod::Ring,
        PairMethod::Wspd,
        PairMethod::Quadtree,
    ];

    /// The name on the command line.
    pub fn name(self) -> &'static str {
        match self {
            PairMethod::Optimal => "optimal",
            PairMethod::Ring => "ring",
            PairMethod::Simple => "simple",
            PairMethod::Wspd => "wspd",
            PairMethod::Quadtree => "quadtree",
        }
    }
}

/// The options of a decomposition.
///
/// ```
/// use geospanner::Shape;
/// use geospanner::pairs::{PairMethod, SspdBuilder};
///
/// let points = Shape::Uniform.generate::<2>(1000, 1);
/// let builder = SspdBuilder::new(4.0).method(PairMethod::Ring).seed(7);
/// assert!(builder.build(&points)?.len() < 20_000);
/// assert!(builder.size_limit(100).build(&points).is_err());
/// # Ok::<(), geospanner::Error>(())
/// ```
#[derive(Debug, Clone)]
#[must_use]
pub struct SspdBuilder {
    pub(crate) separation: f64,
    pub(crate) method: PairMethod,
    pub(crate) seed: u64,
    pub(crate) reduce: bool,
    pub(crate) control: Control,
}

impl SspdBuilder {
    /// Asks for pairs whose sides are at least `separation` times the small side's diameter apart,
    /// by [`PairMethod::Optimal`] with seed 0.
    pub fn new(separation: f64) -> Self {
        SspdBuilder {
            separation,
            method: PairMethod::default(),
            seed: 0,
            reduce: false,
            control: Control::default(),
        }
    }

    /// Sets the construction.
    pub fn method(self, method: PairMethod) -> Self {
        SspdBuilder { method, ..self }
    }

    /// Sets the seed. The same points, options and seed give the same pairs in the same order, on
    /// any number of threads.
    pub fn seed(self, seed: u64) -> Self {
        SspdBuilder { seed, ..self }
    }

    /// Sets whether to merge pairs along a well-separated decomposition, which leaves `O(s^d·n)`.
    ///
    /// The method then runs at separation `3(s + 1)`, and its bounds on weight hold for that. The
    /// result is semi-separated, and covers two points *at least* once. Its sides are stored one by
    /// one, so memory grows with the weight: five points count as a pair against the size limit.
    ///
    /// ```
    /// let points = geospanner::Shape::Uniform.generate::<2>(2000, 1);
    /// let builder = geospanner::pairs::SspdBuilder::new(2.0);
    /// let reduced = builder.reduce(true).build(&points)?;
    /// assert!(!reduced.covers_exactly_once());
    /// assert_eq!(reduced.check(&points), Ok(()));
    /// # Ok::<(), geospanner::Error>(())
    /// ```
    pub fn reduce(self, reduce: bool) -> Self {
        SspdBuilder { reduce, ..self }
    }

    /// Sets the most pairs to store, in place of
    /// [`DEFAULT_SIZE_LIMIT`](crate::limits::DEFAULT_SIZE_LIMIT). A pair takes 20 bytes. A large
    /// input is refused early if samples of it show that it would take far more.
    pub fn size_limit(mut self, size_limit: usize) -> Self {
        self.control.size_limit = size_limit;
        self
    }

    monitor_setter!(control);

    /// Decomposes `points`.
    ///
    /// # Complexity
    /// Time is bounded by the weight of the result, which each [`PairMethod`] states. Space is
    /// linear in the pairs, and O(n log n) for their points.
    ///
    /// # Errors
    ///
    /// [`Error::InvalidParameter`] unless the separation is finite and above 0,
    /// [`Error::SizeLimit`] if there would be too many pairs, [`Error::Cancelled`], and an error
    /// that names the point if one is not finite or is beyond the [`limits`](crate::limits).
    pub fn build<P: Point<D>, const D: usize>(&self, points: &[P]) -> Result<Sspd> {
        check_separation(self.separation)?;
        self.decompose(&Cloud::new(points)?)
    }

    /// [`build`](Self::build) for checked points and a checked separation.
    pub(crate) fn decompose<const D: usize>(&self, cloud: &Cloud<D>) -> Result<Sspd> {
        let builder = self;
        precompiled!(decompose(cloud, builder: &SspdBuilder) -> Result<Sspd>)
    }

    /// Decomposes and reduces, until the size limit is reached.
    fn within<const D: usize>(&self, cloud: &Cloud<D>, control: &Control) -> Result<Sspd> {
        let separation = if self.reduce {
            separation_before_reduction(self.separation)
        } else {
            self.separation
        };
        let fine = self.construct(cloud, separation, control)?;
        if !self.reduce {
            return Ok(fine);
        }
        let tree = Hierarchy::fair_split(&cloud.points, (0..cloud.len() as Id).collect::<Vec<_>>());
        let guide = Wspd::new(tree, self.separation + 1.0);
        let side_of = guide.side_finder();
        let distance = |a, b| cloud.distance(a, b);
        reduce(&fine, self.separation, distance, |a, b| side_of(a, b).into(), control)
    }

    /// Decomposes the distinct positions, and puts the copies back.
    fn construct<const D: usize>(
        &self,
        cloud: &Cloud<D>,
        separation: f64,
        control: &Control,
    ) -> Result<Sspd> {
        let copies = Copies::find(&cloud.points);
        let points = &cloud.points;
        let ids = copies.originals.clone();
        let refiner = Refiner::new(cloud, separation, control);
        let of_tree = |tree| {
            let wspd = Wspd::new(tree, box_separation(cloud, separation));
            wspd.into_block(control).map(|block| vec![block])
        };
        let blocks = match self.method {
            PairMethod::Optimal => refiner.recurse(ids, self.seed, ball_split),
            PairMethod::Simple => refiner.recurse(ids, self.seed, gap_split),
            PairMethod::Ring => refiner.recurse(ids, self.seed, ring_split),
            PairMethod::Wspd => of_tree(Hierarchy::fair_split(points, ids)),
            PairMethod::Quadtree => of_tree(Hierarchy::quadtree(points, ids)),
        }?;
        let blocks = with_copies(blocks, &copies, cloud.len())?;
        let sspd = Sspd::from_blocks(blocks, cloud.len(), separation);
        control.check_size("pairs", sspd.len())?;
        let is_well_separated = matches!(self.method, PairMethod::Wspd | PairMethod::Quadtree);
        Ok(if is_well_separated { sspd.well_separated() } else { sspd })
    }
}

fn decompose<const D: usize>(cloud: &Cloud<D>, builder: &SspdBuilder) -> Result<Sspd> {
    refuse_explosion(cloud, &builder.control, &|patch, share| {
        let pairs = builder.within(patch, share)?;
        Ok(if builder.reduce { stored_size(&pairs) } else { pairs.len() })
    })?;
    builder.within(cloud, &builder.control)
}

impl Sspd {
    /// Decomposes `points` by [`PairMethod::Optimal`], with one seed drawn from `rng`. It takes
    /// `O(n·s^d·log n)` expected time.
    ///
    /// # Errors
    ///
    /// Those of [`SspdBuilder::build`].
    pub fn optimal<P: Point<D>, const D: usize>(
        points: &[P],
        separation: f64,
        rng: &mut (impl Rng + ?Sized),
    ) -> Result<Self> {
        SspdBuilder::new(separation).seed(rng.next_u64()).build(points)
    }

    /// Decomposes `points` by [`PairMethod::Ring`], with one seed drawn from `rng`. It takes
    /// `O(n·s^d·log² n)` expected time.
    ///
    /// # Errors
    ///
    /// Those of [`SspdBuilder::build`].
    pub fn ring<P: Point<D>, const D: usize>(
        points: &[P],
        separation: f64,
        rng: &mut (impl Rng + ?Sized),
    ) -> Result<Self> {
        SspdBuilder::new(separation).method(PairMethod::Ring).seed(rng.next_u64()).build(points)
    }
}

/// Accepts a finite separation above 0.
pub(crate) fn check_separation(value: f64) -> Result<()> {
    if value > 0.0 && value.is_finite() {
        return Ok(());
    }
    let expected = "a finite number above 0";
    Err(Error::InvalidParameter { name: "the separation s", value, expected })
}
