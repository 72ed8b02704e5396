//! The well-separated pair decomposition on the net-tree.

use super::tally::Tally;
use super::tree::{BallId, BallPair, NetTree, Site};
use crate::pairs::{Block, Span, Sspd, StoredPair};
use crate::{Result, Stage, parallel};

/// Pairs of siblings in one task. Fewer share work more evenly.
const GRAIN: usize = 64;

/// Splits the larger of two balls until both are small against their gap. A ball then meets only
/// `s^O(d)` others of about its size, because net points are far apart.
pub(super) fn wspd(tree: &NetTree, tally: &Tally) -> Result<Sspd> {
    let siblings: Vec<_> = tree.siblings().collect();
    let counter = tally.control.counter(Stage::Decomposition, siblings.len());
    let parts = parallel::map(siblings.chunks(GRAIN), |pairs| {
        counter.add(pairs.len())?;
        separate(tree, pairs.to_vec(), tally)
    });
    tree.space.check()?;
    let mut block = Block { ids: tree.order.clone(), records: Vec::new() };
    for part in parts {
        block.records.extend(part?);
    }
    Ok(Sspd::from_blocks(vec![block], tree.order.len(), tally.separation).well_separated())
}

fn separate(tree: &NetTree, mut stack: Vec<BallPair>, tally: &Tally) -> Result<Vec<StoredPair>> {
    let mut records = Vec::new();
    let mut counted = 0;
    while let Some(pair) = stack.pop() {
        let radii = tree.radii(pair);
        let larger = tree.larger_side(pair);
        if tally.is_separated(radii[larger], pair.distance, tree.radius_sum(pair)) {
            let [small, large] = [1 - larger, larger].map(|side| &tree[pair.balls[side]]);
            let hub = tree.order[small.centre as usize];
            records.push(StoredPair {
                small: Span::new(small.sites()),
                large: Span::new(large.sites()),
                hub,
            });
            tally.count_now_and_then(records.len(), &mut counted)?;
        } else {
            stack.extend(tree.split(pair, larger));
        }
    }
    tally.count(records.len(), &mut counted)?;
    Ok(records)
}

/// Pair location without the pairs: the ball that holds `a` in the pair of [`wspd`] that covers
/// the two different sites `a` and `b`. It retraces the splits that lead there.
pub(super) fn side_of(tree: &NetTree, tally: &Tally, sites: [Site; 2]) -> BallId {
    let half_with = |ball: BallId, site: Site| {
        tree[ball]
            .halves()
            .map(|[kept, parted]| if site < tree[parted].centre { kept } else { parted })
    };
    let apart = tree.distance(sites[0], sites[1]);
    let mut balls = [0, 0];
    loop {
        let [a, b] = balls.map(|ball| &tree[ball]);
        let larger = usize::from(a.radius < b.radius);
        let radius = a.radius.max(b.radius);
        // The gap is at most the distance of the two sites, which rules out most balls for free.
        if balls[0] != balls[1]
            && tally.is_separated(radius, apart, 0.0)
            && tally.is_separated(radius, tree.distance(a.centre, b.centre), a.radius + b.radius)
        {
            return balls[0];
        }
        let sides = if balls[0] == balls[1] { 0..2 } else { larger..larger + 1 };
        for side in sides {
            let Some(half) = half_with(balls[side], sites[side]) else { return balls[0] };
            balls[side] = half;
        }
    }
}
