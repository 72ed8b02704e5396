//! Choosing and running a decomposition.

use super::Sspd;
use super::copies::with_copies;
use super::cuts::{ball_split, cuts_of, ring_split};
use super::recursion::descend;
use super::refine::{Draft, Refiner};
use crate::control::Control;
use crate::random::Generator;
use crate::space::{Cloud, Copies, Id};
use crate::{Error, Point, Result, limits};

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
}

impl PairMethod {
    /// Every method.
    pub const ALL: &'static [PairMethod] = &[PairMethod::Optimal, PairMethod::Ring];

    /// The name on the command line.
    pub fn name(self) -> &'static str {
        match self {
            PairMethod::Optimal => "optimal",
            PairMethod::Ring => "ring",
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
    separation: f64,
    method: PairMethod,
    seed: u64,
    size_limit: usize,
}

impl SspdBuilder {
    /// Asks for pairs whose sides are at least `separation` times the small side's diameter apart,
    /// by [`PairMethod::Optimal`] with seed 0.
    pub fn new(separation: f64) -> Self {
        let size_limit = limits::DEFAULT_SIZE_LIMIT;
        SspdBuilder { separation, method: PairMethod::default(), seed: 0, size_limit }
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

    /// Sets the most pairs to store, in place of [`limits::DEFAULT_SIZE_LIMIT`]. A pair takes 20 bytes.
    pub fn size_limit(self, size_limit: usize) -> Self {
        SspdBuilder { size_limit, ..self }
    }

    /// Decomposes `points`, in time bounded by the weight of the result.
    ///
    /// # Errors
    ///
    /// [`Error::InvalidParameter`] unless the separation is finite and above 0,
    /// [`Error::SizeLimit`] if there would be too many pairs, and an error that names the point
    /// if one is not finite or is beyond the [`limits`].
    pub fn build<P: Point<D>, const D: usize>(&self, points: &[P]) -> Result<Sspd> {
        let value = self.separation;
        if !(value > 0.0 && value.is_finite()) {
            let expected = "a finite number above 0";
            return Err(Error::InvalidParameter { name: "the separation s", value, expected });
        }
        self.decompose(&Cloud::new(points)?)
    }

    /// [`build`](Self::build) for checked points and a checked separation.
    pub(crate) fn decompose<const D: usize>(&self, cloud: &Cloud<D>) -> Result<Sspd> {
        let control = Control { size_limit: self.size_limit, ..Control::default() };
        let refiner = Refiner::new(cloud, self.separation, &control);
        let step = |ids: &[Id], rng: &mut Generator, draft: &mut Draft<D>| {
            if refiner.is_base_case(ids) {
                return refiner.base_case(ids, draft).map(|()| None);
            }
            let split = match self.method {
                PairMethod::Optimal => ball_split(&cloud.points, ids, rng),
                PairMethod::Ring => ring_split(&cloud.points, ids, rng),
            };
            cuts_of(&split).try_for_each(|cut| refiner.cut(cut, draft))?;
            Ok(Some(split))
        };
        let copies = Copies::find(&cloud.points);
        let drafts = descend(copies.originals.clone(), self.seed, step)?;
        let blocks = drafts.into_iter().map(Draft::finish).collect();
        let blocks = with_copies(blocks, &copies, cloud.len())?;
        let sspd = Sspd::from_blocks(blocks, cloud.len(), self.separation);
        control.check_size("pairs", sspd.len())?;
        Ok(sspd)
    }
}
