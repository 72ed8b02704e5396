//! The optimal semi-separated pair decomposition, with the net-tree in the quadtree's place.

use super::tally::Tally;
use super::tree::{BallId, NetTree, Site};
use crate::Result;
use crate::geometry::Copies;
use crate::geometry::random_ball;
use crate::pairs::{Block, Span, Sspd, StoredPair, descend, with_copies};
use crate::random::Generator;

/// The large side stays whole once its radius is within this many gaps. More gives fewer pairs,
/// and less gives lower weight.
const LARGE_SIDE_GAPS: f64 = 2.0;

/// The fewest and the most points in a base case. More gives fewer pairs, and more weight.
const BASE_CASE: [f64; 2] = [16.0, 128.0];

/// A block that is being written. Until it is finished it holds sites, not points.
#[derive(Default)]
struct PairDraft {
    block: Block,
    counted: usize,
}

impl PairDraft {
    fn add(&mut self, sites: &[Site]) -> Result<Span> {
        let start = self.block.ids.len();
        self.block.ids.extend(sites);
        Block::check_length(self.block.ids.len())?;
        Ok(Span::new(start..self.block.ids.len()))
    }

    fn finish(self, tree: &NetTree) -> Block {
        let mut block = self.block;
        let hubs = block.records.iter_mut().map(|record| &mut record.hub);
        block.ids.iter_mut().chain(hubs).for_each(|site| *site = tree.order[*site as usize]);
        block
    }
}

/// The part of one side of a cut that lies in a ball. The ball's centre need not be in it.
#[derive(Clone, Copy)]
struct NetCell {
    ball: BallId,
    span: Span,
}

/// Splits by random balls, and separates the two sides of each split.
pub(super) fn sspd(tree: &NetTree, seed: u64, tally: &Tally) -> Result<Sspd> {
    let across = 2.0 * tally.separation;
    let base_case = (across * across).clamp(BASE_CASE[0], BASE_CASE[1]) as usize;
    let step = |sites: &[Site], rng: &mut Generator, draft: &mut PairDraft| -> Result<_> {
        let split = if sites.len() <= base_case {
            pair_with_later(sites, draft)?;
            None
        } else {
            let mut split = random_ball(sites, |a, b| tree.distance(a, b), rng);
            split.inside.sort_unstable();
            split.outside.sort_unstable();
            cut(tree, &split.inside, split.outside.clone(), tally, draft)?;
            Some(split)
        };
        tally.count(draft.block.records.len(), &mut draft.counted)?;
        Ok(split)
    };
    // Copies would leave the random balls nothing to split, so one site stands for them all.
    let (originals, copies) = copies(tree);
    let drafts = descend(originals, seed, tally.control, step);
    tree.space.check()?;
    let blocks = drafts?.into_iter().map(|draft| draft.finish(tree)).collect();
    let blocks = with_copies(blocks, &copies, tree.order.len())?;
    Ok(Sspd::from_blocks(blocks, tree.order.len(), tally.separation))
}

/// The first site of each largest ball of radius zero, and the points of those balls.
fn copies(tree: &NetTree) -> (Vec<Site>, Copies) {
    let mut is_copy = vec![false; tree.order.len()];
    for pair in tree.siblings().filter(|pair| pair.distance == 0.0) {
        is_copy[tree.centres(pair)[1] as usize] = true;
    }
    let sites: Vec<_> = (0..tree.order.len() as Site).collect();
    let runs = || sites.chunk_by(|_, &next| is_copy[next as usize]);
    let points =
        |run: &[Site]| run.iter().map(|&site| tree.order[site as usize]).collect::<Vec<_>>();
    let firsts: Vec<_> = runs().map(|run| run[0]).collect();
    let groups = runs().filter(|run| run.len() > 1).map(points).collect();
    let originals = points(&firsts);
    (firsts, Copies { originals, groups })
}

/// Pairs each point with all the later ones. A single point is separated from anything.
fn pair_with_later(sites: &[Site], draft: &mut PairDraft) -> Result<()> {
    let Span { start, end } = draft.add(sites)?;
    draft.block.records.extend((start + 1..end).zip(sites).map(|(next, &hub)| StoredPair {
        small: Span { start: next - 1, end: next },
        large: Span { start: next, end },
        hub,
    }));
    Ok(())
}

/// Covers each pair across a split exactly once. Both sides are in ascending order.
///
/// All points far from the inside make one pair with it, so the spread of the outside costs
/// nothing. Of two cells of the rest, the larger is split until it is within a few gaps, and from
/// then on only the smaller.
fn cut(
    tree: &NetTree,
    inside: &[Site],
    mut near: Vec<Site>,
    tally: &Tally,
    draft: &mut PairDraft,
) -> Result<()> {
    let hub = inside[0];
    let radius = inside.iter().map(|&site| tree.distance(hub, site)).fold(0.0, f64::max);
    let is_far = |site: &mut Site| tally.is_separated(radius, tree.distance(hub, *site), radius);
    let far: Vec<_> = near.extract_if(.., is_far).collect();
    let small = draft.add(inside)?;
    if !far.is_empty() {
        let large = draft.add(&far)?;
        draft.block.records.push(StoredPair { small, large, hub });
    }
    if near.is_empty() {
        return Ok(());
    }
    let spans = [small, draft.add(&near)?];
    let Block { ids, records } = &mut draft.block;
    let counted = &mut draft.counted;
    let centre = |cell: NetCell| tree[cell.ball].centre;
    let roots = spans.map(|span| shrink(tree, ids, NetCell { ball: 0, span }));
    let mut stack = vec![(roots, tree.distance(centre(roots[0]), centre(roots[1])))];
    while let Some(([a, b], distance)) = stack.pop() {
        let [small, large] =
            if tree[a.ball].radius <= tree[b.ball].radius { [a, b] } else { [b, a] };
        let [least, most] = [small, large].map(|cell| tree[cell.ball].radius);
        if tally.is_separated(least, distance, least + most) {
            let hub = ids[small.span.start as usize];
            records.push(StoredPair { small: small.span, large: large.span, hub });
            tally.count_now_and_then(records.len(), counted)?;
            continue;
        }
        let is_wide = most > LARGE_SIDE_GAPS * (distance - least - most);
        let [split, whole] = if is_wide { [large, small] } else { [small, large] };
        for half in halves(tree, ids, split).into_iter().flatten() {
            let half = shrink(tree, ids, half);
            let moved = centre(half) != centre(split);
            let distance =
                if moved { tree.distance(centre(half), centre(whole)) } else { distance };
            stack.push(([half, whole], distance));
        }
    }
    Ok(())
}

/// A cell's share of each half of its ball. One may be empty.
fn halves(tree: &NetTree, sites: &[Site], NetCell { ball, span }: NetCell) -> Option<[NetCell; 2]> {
    let [kept, parted] = tree[ball].halves()?;
    let before = sites[span.range()].partition_point(|&site| site < tree[parted].centre);
    let middle = span.start + before as u32;
    let first = NetCell { ball: kept, span: Span { end: middle, ..span } };
    Some([first, NetCell { ball: parted, span: Span { start: middle, ..span } }])
}

/// The same sites in the smallest ball that holds them.
fn shrink(tree: &NetTree, sites: &[Site], mut cell: NetCell) -> NetCell {
    let [first, last] = [cell.span.start, cell.span.end - 1].map(|index| sites[index as usize]);
    while let Some([kept, parted]) = tree[cell.ball].halves() {
        match tree[parted].centre {
            middle if last < middle => cell.ball = kept,
            middle if first >= middle => cell.ball = parted,
            _ => break,
        }
    }
    cell
}
