//! How pairs are stored: as ranges of a shared list of ids.

use std::ops::Range;

use crate::geometry::Id;
use crate::{Error, Result};

/// A range of a [`Block`]'s ids.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Span {
    pub start: u32,
    pub end: u32,
}

impl Span {
    /// The end must pass [`Block::check_length`].
    pub fn new(range: Range<usize>) -> Self {
        Span { start: range.start as u32, end: range.end as u32 }
    }

    pub fn is_empty(self) -> bool {
        self.start == self.end
    }

    #[inline]
    pub fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }
}

/// One pair of a [`Block`].
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct StoredPair {
    pub small: Span,
    pub large: Span,
    /// A point of the small side.
    pub hub: Id,
}

/// Some pairs of a decomposition, with the ids that they refer to. Blocks are independent, so
/// threads can write and rewrite them side by side.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub(crate) struct Block {
    pub ids: Vec<Id>,
    pub records: Vec<StoredPair>,
}

impl Block {
    /// Accepts a number of ids that a [`Span`] can address.
    pub fn check_length(length: usize) -> Result<()> {
        Error::check_count("points in one part of a decomposition", length, u32::MAX as usize)
    }

    /// Stores a list of ids, for any number of records to use whole or in part.
    pub fn add_side(&mut self, ids: impl IntoIterator<Item = Id>) -> Result<Span> {
        let start = self.ids.len();
        self.ids.extend(ids);
        Block::check_length(self.ids.len())?;
        Ok(Span::new(start..self.ids.len()))
    }

    pub fn side(&self, span: Span) -> &[Id] {
        &self.ids[span.range()]
    }

    /// Adds to each point's count the number of pairs that hold it, in time linear in the storage.
    pub fn count_pairs(&self, counts: &mut [usize]) {
        let mut changes = vec![0isize; self.ids.len() + 1];
        for span in self.records.iter().flat_map(|record| [record.small, record.large]) {
            changes[span.start as usize] += 1;
            changes[span.end as usize] -= 1;
        }
        let mut open = 0;
        for (&id, change) in self.ids.iter().zip(changes) {
            open += change;
            counts[id as usize] += open as usize;
        }
    }

    /// The same pairs with each id replaced by the ids that `images` gives for it. Sides may come
    /// out empty, and hubs are left as they are. If it has more ids, the result must pass
    /// [`check_length`](Self::check_length) before it is used.
    pub fn substitute<'a>(&'a self, images: impl Fn(&'a Id) -> &'a [Id]) -> Block {
        let mut ids = Vec::new();
        let mut starts = vec![0];
        for id in &self.ids {
            ids.extend_from_slice(images(id));
            starts.push(ids.len());
        }
        let moved = |span: Span| Span::new(starts[span.start as usize]..starts[span.end as usize]);
        let records = self.records.iter().map(|&StoredPair { small, large, hub }| StoredPair {
            small: moved(small),
            large: moved(large),
            hub,
        });
        Block { ids, records: records.collect() }
    }

    /// The split lemma. It turns each pair `(A, B)` into `(A ∩ Q, B ∖ Q)` and `(A ∖ Q, B ∩ Q)`, where
    /// `chosen` marks `Q`.
    ///
    /// A side only loses points, so separation holds, and a point is in one of the two at most.
    pub(super) fn restrict(&self, chosen: &[bool]) -> Block {
        let only = |colour: bool| {
            self.substitute(|id| {
                if chosen[*id as usize] == colour { std::slice::from_ref(id) } else { &[] }
            })
        };
        let red = only(true);
        let blue = only(false);
        let offset = red.ids.len() as u32;
        let shifted = |span: Span| Span { start: span.start + offset, end: span.end + offset };
        let ids = [red.ids, blue.ids].concat();
        let sides = red.records.iter().zip(&blue.records).flat_map(|(red, blue)| {
            [(red.small, shifted(blue.large), red.hub), (shifted(blue.small), red.large, red.hub)]
        });
        let records = sides.filter(|(small, large, _)| !small.is_empty() && !large.is_empty());
        let records = records.map(|(small, large, hub)| {
            let first = ids[small.start as usize];
            let hub = if chosen[hub as usize] == chosen[first as usize] { hub } else { first };
            StoredPair { small, large, hub }
        });
        Block { records: records.collect(), ids }
    }
}
