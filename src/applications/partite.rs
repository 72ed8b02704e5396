//! The spanner of a complete bipartite or k-partite graph.

use std::collections::HashMap;
use std::hash::Hash;

use super::decomposable::Decomposable;
use super::stars::{check_length, check_stretch_above, decompose, gather, star};
use crate::Result;
use crate::geometry::{Id, Link};
use crate::pairs::{Block, Span, Sspd, StoredPair};
use crate::spanner::Options;

/// For each entry, the position of the first that equals it.
pub(crate) fn numbered(colours: &[impl Eq + Hash]) -> Vec<usize> {
    let mut firsts = HashMap::new();
    colours
        .iter()
        .enumerate()
        .map(|(index, colour)| *firsts.entry(colour).or_insert(index))
        .collect()
}

/// A block with its runs of one colour marked, so that a side which is nearly all of one colour
/// costs no more than its other points.
struct ColouredBlock<'a> {
    block: &'a Block,
    colours: &'a [usize],
    /// For each position, the next that has another colour.
    run_ends: Vec<u32>,
}

impl<'a> ColouredBlock<'a> {
    fn new(block: &'a Block, colours: &'a [usize]) -> Self {
        let mut run_ends = Vec::with_capacity(block.ids.len());
        for run in block.ids.chunk_by(|&a, &b| colours[a as usize] == colours[b as usize]) {
            let end = run_ends.len() + run.len();
            run_ends.resize(end, end as u32);
        }
        ColouredBlock { block, colours, run_ends }
    }

    fn is_like(&self, id: Id, hub: Id) -> bool {
        self.colours[id as usize] == self.colours[hub as usize]
    }

    /// The points of a side that have the hub's colour.
    fn like(&self, side: Span, hub: Id) -> impl Iterator<Item = Id> {
        self.block.side(side).iter().copied().filter(move |&id| self.is_like(id, hub))
    }

    /// The points of a side that have another colour than the hub.
    fn unlike(&self, side: Span, hub: Id) -> impl Iterator<Item = Id> {
        let from = move |place: u32| {
            let is_like = place < side.end && self.is_like(self.block.ids[place as usize], hub);
            Some(if is_like { self.run_ends[place as usize] } else { place })
                .filter(|&it| it < side.end)
        };
        let places = std::iter::successors(from(side.start), move |&place| from(place + 1));
        places.map(|place| self.block.ids[place as usize])
    }

    /// Call the colour of the hub `h` red. For `a` on the small side and `b` on the large:
    ///
    /// - if neither is red, `a, h, b` is at most `(1 + 2/s)·|ab|`;
    /// - if `a` is red, `a, q, h, b` is at most `(3 + 4/s)·|ab|`, where `q` is the point of the
    ///   large side that is nearest `h` and not red, so that `|hq| ≤ |hb|`;
    /// - if `b` is red, `a, h, p, b` is at most `(1 + 3/s)·|ab|`, where `p` is any point of the
    ///   small side that is not red.
    fn join(
        &self,
        space: &dyn Decomposable,
        StoredPair { small, large, hub }: StoredPair,
        links: &mut Vec<Link>,
    ) {
        star(hub, self.unlike(small, hub).chain(self.unlike(large, hub)), links);
        if self.like(small, hub).any(|id| id != hub) {
            let nearest =
                self.unlike(large, hub).min_by_key(|&id| space.distance(hub, id).to_bits());
            nearest.into_iter().for_each(|q| star(q, self.like(small, hub), links));
        }
        if let Some(p) = self.unlike(small, hub).next() {
            star(p, self.like(large, hub), links);
        }
    }
}

pub(crate) fn partite_links(
    space: &dyn Decomposable,
    colours: &[usize],
    options: &Options,
) -> Result<Vec<Link>> {
    check_stretch_above(3.0, options.stretch, "a finite number above 3 between colours")?;
    check_length("colours", space.len(), colours.len())?;
    let far_edges = |sspd: &Sspd, ids: &[Id]| {
        let colours: Vec<_> = ids.iter().map(|&id| colours[id as usize]).collect();
        let mut count = 0;
        for coloured in sspd.blocks().iter().map(|block| ColouredBlock::new(block, &colours)) {
            for pair in &coloured.block.records {
                count += coloured.unlike(pair.large, pair.hub).count();
                if count > options.control.size_limit {
                    return count;
                }
            }
        }
        count
    };
    let sspd = decompose(space, 4.0 / (options.stretch - 3.0), options, far_edges)?;
    let coloured: Vec<_> =
        sspd.blocks().iter().map(|block| ColouredBlock::new(block, colours)).collect();
    gather(&sspd, &options.control, |block, _, pair, links| {
        coloured[block].join(space, pair, links)
    })
}
