//! Pair location: from two points to a pair that covers them.

use super::block::{Block, Span};
use super::{Pair, Sspd};
use crate::parallel;

struct Locator<'a> {
    sspd: &'a Sspd,
    indices: Vec<BlockIndex>,
    /// Where each point's places begin, and then the end of the last.
    starts: Vec<usize>,
    /// The places of each point, ascending.
    places: Vec<BlockPlace>,
}

/// Where an id is stored.
#[derive(Debug, Clone, Copy, Default)]
struct BlockPlace {
    block: u32,
    at: u32,
}

/// A block's pairs, grouped by their small side.
struct BlockIndex {
    /// The number of the block's first pair.
    first: usize,
    /// The different small sides, by their start.
    sides: Vec<IndexedSide>,
    /// The pairs of each small side, by the start of their large side.
    entries: Vec<Entry>,
}

#[derive(Clone, Copy)]
struct IndexedSide {
    span: Span,
    /// The last earlier side that overlaps this one. A chain of these passes every earlier side
    /// that reaches this one's start.
    outer: Option<u32>,
    entries: Span,
}

#[derive(Clone, Copy)]
struct Entry {
    start: u32,
    /// Of the side's pairs up to this one, the pair whose large side ends last.
    record: u32,
}

impl Sspd {
    /// A function that gives a pair with its two points on opposite sides, the same for either order.
    /// There is none if they are one point, if one does not exist, or if a restriction dropped them.
    ///
    /// Its index takes about as much memory as the decomposition, and the time to sort the pairs. A call
    /// takes a binary search for each different small side that holds one of the two, which is
    /// `O(log² n)` sides or the height of a tree.
    ///
    /// ```
    /// let points = geospanner::Shape::Uniform.generate::<2>(1000, 1);
    /// let pairs = geospanner::pairs::SspdBuilder::new(4.0).build(&points)?;
    /// let locate = pairs.locator();
    /// let pair = locate(3, 700).unwrap();
    /// assert!(pair.small.contains(&3) && pair.large.contains(&700)
    ///     || pair.small.contains(&700) && pair.large.contains(&3));
    /// # Ok::<(), geospanner::Error>(())
    /// ```
    pub fn locator<'a>(&'a self) -> impl Fn(u32, u32) -> Option<Pair<'a>> {
        let blocks = self.blocks();
        let firsts = blocks
            .iter()
            .scan(0, |next, block| Some(std::mem::replace(next, *next + block.records.len())));
        let indices = parallel::map(blocks.iter().zip(firsts), |(it, first)| index(it, first));
        let mut starts = vec![0; self.point_count() + 1];
        blocks.iter().flat_map(|block| &block.ids).for_each(|&id| starts[id as usize] += 1);
        (1..starts.len()).for_each(|id| starts[id] += starts[id - 1]);
        let mut places = vec![BlockPlace::default(); starts[self.point_count()]];
        for (number, block) in blocks.iter().enumerate().rev() {
            for (at, &id) in block.ids.iter().enumerate().rev() {
                starts[id as usize] -= 1;
                places[starts[id as usize]] = BlockPlace { block: number as u32, at: at as u32 };
            }
        }
        let locator = Locator { sspd: self, indices, starts, places };
        move |a, b| locator.locate(a, b)
    }
}

impl<'a> Locator<'a> {
    fn locate(&self, a: u32, b: u32) -> Option<Pair<'a>> {
        let low = self.places_of(a.min(b))?;
        let high = self.places_of(a.max(b))?;
        self.find(low, high).or_else(|| self.find(high, low))
    }

    fn places_of(&self, id: u32) -> Option<&[BlockPlace]> {
        let &[start, end] = self.starts.get(id as usize..)?.first_chunk()?;
        Some(&self.places[start..end])
    }

    /// A pair whose small side has one of the places `small`, and its large side one of `large`.
    fn find(&self, small: &[BlockPlace], mut large: &[BlockPlace]) -> Option<Pair<'a>> {
        small.chunk_by(|a, b| a.block == b.block).find_map(|small| {
            let number = small[0].block;
            large = &large[large.partition_point(|place| place.block < number)..];
            let large = &large[..large.partition_point(|place| place.block == number)];
            if large.is_empty() {
                return None;
            }
            let block = &self.sspd.blocks()[number as usize];
            let index = &self.indices[number as usize];
            let mut sides = small.iter().flat_map(|place| index.sides_over(place.at));
            let record = sides.find_map(|side| index.record_over(block, side, large))?;
            Some(Pair::of(block, &block.records[record], index.first + record))
        })
    }
}

fn index(block: &Block, first: usize) -> BlockIndex {
    let record = |number: u32| block.records[number as usize];
    let mut order: Vec<_> = (0..block.records.len() as u32).collect();
    parallel::sort_by_key(&mut order, |&number| {
        let small = record(number).small;
        let large = record(number).large;
        (small.start, !small.end, large.start, number)
    });
    let mut sides = Vec::<IndexedSide>::new();
    let mut entries = Vec::with_capacity(order.len());
    for group in order.chunk_by(|&a, &b| record(a).small == record(b).small) {
        let span = record(group[0]).small;
        let start = entries.len();
        let mut longest = group[0];
        for &number in group {
            if record(number).large.end > record(longest).large.end {
                longest = number;
            }
            entries.push(Entry { start: record(number).large.start, record: longest });
        }
        let mut outer = (sides.len() as u32).checked_sub(1);
        while let Some(side) = outer.map(|at| sides[at as usize])
            && side.span.end <= span.start
        {
            outer = side.outer;
        }
        sides.push(IndexedSide { span, outer, entries: Span::new(start..entries.len()) });
    }
    BlockIndex { first, sides, entries }
}

impl BlockIndex {
    /// The small sides that hold a position.
    fn sides_over(&self, at: u32) -> impl Iterator<Item = &IndexedSide> {
        let last = self.sides[..self.sides.partition_point(|side| side.span.start <= at)].last();
        std::iter::successors(last, |side| side.outer.map(|outer| &self.sides[outer as usize]))
            .filter(move |side| at < side.span.end)
    }

    /// A pair of `side` whose large side holds one of the ascending `places`.
    fn record_over(
        &self,
        block: &Block,
        side: &IndexedSide,
        places: &[BlockPlace],
    ) -> Option<usize> {
        let entries = &self.entries[side.entries.range()];
        let end = |entry: &Entry| block.records[entry.record as usize].large.end;
        let start = entries.first()?.start;
        let last = end(entries.last()?);
        let places = &places[places.partition_point(|place| place.at < start)..];
        places.iter().take_while(|place| place.at < last).find_map(|place| {
            let entry = entries[..entries.partition_point(|it| it.start <= place.at)].last()?;
            (place.at < end(entry)).then_some(entry.record as usize)
        })
    }
}
