//! Iteration over the sides of a decomposition.

use std::fmt;
use std::iter::FusedIterator;
use std::slice;

use super::Sspd;
use super::block::{Block, StoredPair};

/// The small and the large side of each pair of an [`Sspd`].
///
/// ```
/// let points = [[0.0], [1.0], [9.0]];
/// let pairs = geospanner::pairs::SspdBuilder::new(2.0).build(&points)?;
/// assert_eq!(pairs.iter().len(), pairs.len());
/// for (small, large) in &pairs {
///     assert!(small.iter().all(|point| !large.contains(point)));
/// }
/// # Ok::<(), geospanner::Error>(())
/// ```
#[derive(Clone)]
#[must_use]
pub struct Iter<'a> {
    blocks: slice::Iter<'a, Block>,
    ids: &'a [u32],
    records: slice::Iter<'a, StoredPair>,
    remaining: usize,
}

impl<'a> Iter<'a> {
    fn new(blocks: &'a [Block]) -> Self {
        let remaining = blocks.iter().map(|block| block.records.len()).sum();
        Iter { blocks: blocks.iter(), ids: &[], records: [].iter(), remaining }
    }
}

impl<'a> Iterator for Iter<'a> {
    type Item = (&'a [u32], &'a [u32]);

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        loop {
            if let Some(record) = self.records.next() {
                self.remaining -= 1;
                return Some((&self.ids[record.small.range()], &self.ids[record.large.range()]));
            }
            let block = self.blocks.next()?;
            (self.ids, self.records) = (&block.ids, block.records.iter());
        }
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        (self.remaining, Some(self.remaining))
    }
}

impl ExactSizeIterator for Iter<'_> {}

impl FusedIterator for Iter<'_> {}

impl fmt::Debug for Iter<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Iter").field("remaining", &self.remaining).finish_non_exhaustive()
    }
}

impl Sspd {
    /// The small and the large side of each pair. Neither is empty.
    pub fn iter(&self) -> Iter<'_> {
        Iter::new(self.blocks())
    }
}

impl<'a> IntoIterator for &'a Sspd {
    type Item = (&'a [u32], &'a [u32]);
    type IntoIter = Iter<'a>;

    fn into_iter(self) -> Iter<'a> {
        self.iter()
    }
}
