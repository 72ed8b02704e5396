//! The one type behind every decomposition.

use std::fmt;

use super::block::{Block, StoredPair};
use crate::{Error, Result, parallel};

/// A semi-separated pair decomposition.
///
/// It is a list of pairs of disjoint sets of points. For every two points, some pair has one on
/// each side. In each pair, the sides are at least [`separation`](Self::separation) times the
/// diameter of the *small* side apart. Points are named by their position in the input.
///
/// The sides are slices of shared lists, so memory grows with the number of pairs and not with
/// their weight.
///
/// ```
/// use geospanner::pairs::Sspd;
/// use geospanner::rand::{SeedableRng, rngs::Xoshiro256PlusPlus};
///
/// let points = geospanner::Shape::Uniform.generate::<2>(1000, 1);
/// let pairs = Sspd::optimal(&points, 2.0, &mut Xoshiro256PlusPlus::seed_from_u64(7))?;
/// let covered: usize = pairs.iter().map(|(small, large)| small.len() * large.len()).sum();
/// assert_eq!(covered, 1000 * 999 / 2);
/// # Ok::<(), geospanner::Error>(())
/// ```
#[derive(Clone, PartialEq)]
pub struct Sspd {
    blocks: Vec<Block>,
    point_count: usize,
    separation: f64,
    well_separated: bool,
    exactly_once: bool,
    /// The chosen points of each restriction.
    cuts: Vec<Vec<bool>>,
}

/// One pair of an [`Sspd`].
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Pair<'a> {
    /// The side whose diameter is small against the distance between the sides. It may be the one
    /// with more points.
    pub small: &'a [u32],
    /// The other side.
    pub large: &'a [u32],
    /// A point of the small side that stands for it.
    pub hub: u32,
    /// The pair's place in the order of iteration, from 0.
    pub index: usize,
}

impl<'a> Pair<'a> {
    pub(super) fn of(block: &'a Block, record: &StoredPair, index: usize) -> Self {
        let StoredPair { small, large, hub } = *record;
        Pair { small: block.side(small), large: block.side(large), hub, index }
    }
}

impl Sspd {
    /// The decomposition of blocks that cover every two points exactly once.
    pub(crate) fn from_blocks(mut blocks: Vec<Block>, point_count: usize, separation: f64) -> Self {
        blocks.retain(|block| !block.records.is_empty());
        Sspd {
            blocks,
            point_count,
            separation,
            well_separated: false,
            exactly_once: true,
            cuts: Vec::new(),
        }
    }

    /// Promises that both sides of every pair are small.
    pub(crate) fn well_separated(self) -> Self {
        Sspd { well_separated: true, ..self }
    }

    /// Withdraws the promise that two points are covered only once.
    pub(crate) fn overlapping(self) -> Self {
        Sspd { exactly_once: false, ..self }
    }

    /// Accepts the number of points that were decomposed.
    pub(crate) fn check_point_count(&self, found: usize) -> Result<()> {
        let expected = self.point_count;
        if found == expected {
            return Ok(());
        }
        Err(Error::LengthMismatch { what: "points", expected, found })
    }

    /// Whether every restriction keeps two points.
    pub(super) fn is_across(&self, a: u32, b: u32) -> bool {
        self.cuts.iter().all(|chosen| chosen[a as usize] != chosen[b as usize])
    }

    pub(crate) fn blocks(&self) -> &[Block] {
        &self.blocks
    }

    /// Keeps only the pairs of points of which exactly one is `chosen`: the paper's split lemma.
    ///
    /// The result has at most twice the pairs, and no point is in more pairs than before. It takes
    /// a few passes over the storage, and calls `chosen` once for each point.
    ///
    /// ```
    /// let points = geospanner::Shape::Uniform.generate::<2>(100, 1);
    /// let pairs = geospanner::pairs::SspdBuilder::new(2.0).build(&points)?;
    /// let across = pairs.restrict(|point| point < 30);
    /// assert_eq!(across.iter().map(|(a, b)| a.len() * b.len()).sum::<usize>(), 30 * 70);
    /// # Ok::<(), geospanner::Error>(())
    /// ```
    #[must_use]
    pub fn restrict(&self, chosen: impl FnMut(u32) -> bool) -> Sspd {
        let chosen: Vec<_> = (0..self.point_count as u32).map(chosen).collect();
        let mut blocks = parallel::map(&self.blocks, |block| block.restrict(&chosen));
        blocks.retain(|block| !block.records.is_empty());
        Sspd { blocks, cuts: [self.cuts.clone(), vec![chosen]].concat(), ..*self }
    }

    /// Whether this came from [`restrict`](Self::restrict), and so covers only a cut.
    pub fn is_restricted(&self) -> bool {
        !self.cuts.is_empty()
    }

    /// Whether no two points are covered by more than one pair. Every method promises this, and
    /// [reduction](super::SspdBuilder::reduce) gives it up.
    pub fn covers_exactly_once(&self) -> bool {
        self.exactly_once
    }

    /// Whether the separation is promised for the diameters of both sides of each pair.
    pub fn is_well_separated(&self) -> bool {
        self.well_separated
    }

    /// The pairs of [`iter`](Self::iter), in the same order, each with its hub.
    pub fn pairs(&self) -> impl Iterator<Item = Pair<'_>> + Clone {
        let records =
            self.blocks.iter().flat_map(|block| std::iter::repeat(block).zip(&block.records));
        records.enumerate().map(|(index, (block, record))| Pair::of(block, record, index))
    }

    /// The number of pairs.
    pub fn len(&self) -> usize {
        self.blocks.iter().map(|block| block.records.len()).sum()
    }

    /// Whether there is no pair, as for fewer than two points.
    pub fn is_empty(&self) -> bool {
        self.blocks.is_empty()
    }

    /// The number of points that were decomposed.
    pub fn point_count(&self) -> usize {
        self.point_count
    }

    /// The separation that was asked for, and that every pair has at least.
    pub fn separation(&self) -> f64 {
        self.separation
    }

    /// The sum of the sizes of all sides. It takes one pass over the pairs.
    pub fn weight(&self) -> u64 {
        self.iter().map(|(small, large)| (small.len() + large.len()) as u64).sum()
    }

    /// For each point, the number of pairs that hold it. It takes one pass over the storage.
    pub fn pairs_per_point(&self) -> Vec<usize> {
        let mut counts = vec![0; self.point_count];
        self.blocks.iter().for_each(|block| block.count_pairs(&mut counts));
        counts
    }

    /// The largest of [`pairs_per_point`](Self::pairs_per_point), or 0 without points.
    pub fn max_per_point(&self) -> usize {
        self.pairs_per_point().into_iter().max().unwrap_or(0)
    }

    /// The small and the large side of each pair. Neither is empty.
    pub fn iter(&self) -> impl Iterator<Item = (&[u32], &[u32])> + Clone {
        self.blocks.iter().flat_map(|block| {
            block.records.iter().map(|pair| (block.side(pair.small), block.side(pair.large)))
        })
    }
}

impl fmt::Debug for Sspd {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Sspd")
            .field("points", &self.point_count)
            .field("separation", &self.separation)
            .field("pairs", &self.len())
            .finish_non_exhaustive()
    }
}
