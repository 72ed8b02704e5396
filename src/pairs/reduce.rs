//! Fewer pairs, by merging along a well-separated decomposition. It needs distances alone.

use std::sync::atomic::{AtomicUsize, Ordering};

use super::Sspd;
use super::block::{Block, StoredPair};
use crate::Result;
use crate::control::{Control, Stage};
use crate::geometry::Id;
use crate::parallel::{self, Pool};

/// The separation before merging, over `s + 1`. Above 2 the number of pairs is bounded. More gives
/// fewer pairs, and costs time.
const HEADROOM: f64 = 3.0;

/// A pair may join a group whose gap is up to this many times smaller. More finds more merges.
const SCALES: f64 = 4.0;

/// Room for rounding, and for a metric that keeps the triangle inequality only to rounding.
const SAFETY: f64 = 1.0 - 1e-6;

/// Stored ids that count as one pair against the size limit. They take the same memory.
const IDS_PER_PAIR: usize = size_of::<StoredPair>() / size_of::<Id>();

/// Sides of the well-separated decomposition in one task. Fewer share work more evenly.
const BUCKETS_PER_TASK: usize = 256;

/// The separation of a decomposition that is to be [`reduce`]d to `separation`.
pub(crate) fn separation_before_reduction(separation: f64) -> f64 {
    (HEADROOM * (separation + 1.0)).min(f64::MAX)
}

/// What a reduced decomposition counts as against the size limit.
pub(super) fn stored_size(reduced: &Sspd) -> usize {
    reduced.blocks().iter().map(|block| block.records.len() + block.ids.len() / IDS_PER_PAIR).sum()
}

/// A pair as its hub sees it.
#[derive(Debug, Clone, Copy)]
struct MergeCandidate {
    /// The hub's side in the well-separated pair of the hub and the nearest far point.
    bucket: u64,
    /// The distance from the hub to the large side.
    gap: f64,
    /// The distance from the hub to the farthest point of the small side.
    radius: f64,
    hub: Id,
    block: usize,
    record: usize,
}

/// Merges pairs of `sspd`, and returns a decomposition at `separation` that covers every two
/// points at least once. No point is in more pairs than before. It measures one distance for each
/// unit of weight.
///
/// `side_of(a, b)` names the side that holds `a` in the pair that covers `a` and `b`, in some
/// well-separated decomposition at about `separation + 1`. The result is valid whatever it returns.
/// If `sspd` has [`separation_before_reduction`], `O(1)` pairs remain for each well-separated pair.
pub(crate) fn reduce(
    sspd: &Sspd,
    separation: f64,
    distance: impl Fn(Id, Id) -> f64 + Sync,
    side_of: impl Fn(Id, Id) -> u64 + Sync,
    control: &Control,
) -> Result<Sspd> {
    let blocks = sspd.blocks();
    let counter = control.counter(Stage::Reduction, 2 * sspd.len());
    let candidates = parallel::map(blocks.iter().enumerate(), |(index, block)| {
        counter.add(block.records.len())?;
        Ok((0..block.records.len())
            .map(|record| {
                let StoredPair { small, large, hub } = block.records[record];
                let from_hub = |span| block.side(span).iter().map(|&id| (distance(hub, id), id));
                let radius = from_hub(small).fold(0.0, |most, (length, _)| length.max(most));
                let nearest = from_hub(large).min_by(|a, b| a.0.total_cmp(&b.0));
                let (gap, far) = nearest.unwrap_or((0.0, hub));
                MergeCandidate { bucket: side_of(hub, far), gap, radius, hub, block: index, record }
            })
            .collect::<Vec<_>>())
    });
    let mut candidates = candidates.into_iter().collect::<Result<Vec<_>>>()?.concat();
    sort(&mut candidates);
    let buckets: Vec<_> = candidates.chunk_by(|a, b| a.bucket == b.bucket).collect();

    let stored = AtomicUsize::new(0);
    let marks = Pool::new();
    let task = |buckets: &[&[MergeCandidate]]| {
        counter.add(buckets.iter().map(|bucket| bucket.len()).sum())?;
        let mut merged = Block::default();
        for group in buckets.iter().flat_map(|bucket| groups(bucket, separation, &distance)) {
            let before = merged.ids.len();
            let blank = || vec![false; sspd.point_count()];
            marks.with(blank, |marks| merge(&group, blocks, marks, &mut merged))?;
            let new = merged.ids.len() - before + IDS_PER_PAIR;
            let total = stored.fetch_add(new, Ordering::Relaxed) + new;
            control.check_size("pairs", total / IDS_PER_PAIR)?;
        }
        merged.ids.shrink_to_fit();
        Ok(merged)
    };
    let merged = parallel::map(buckets.chunks(BUCKETS_PER_TASK), task);
    let merged = merged.into_iter().collect::<Result<_>>()?;
    Ok(Sspd::from_blocks(merged, sspd.point_count(), separation).overlapping())
}

fn sort(candidates: &mut [MergeCandidate]) {
    parallel::sort_by_key(candidates, |it| (it.bucket, it.gap.to_bits(), it.block, it.record));
}

/// The merging lemma. Sorts the candidates of a bucket, which come by ascending gap, into groups
/// whose unions are separated.
///
/// Let a group's first candidate have hub `c` and gap `g`, and let `R = g/(2s + 2)`. A candidate
/// joins if its small side is within `R` of `c`. Its large side is then at least `g − R` from `c`,
/// so the unions are `g − 2R = s·2R` apart.
///
/// With the headroom, a candidate is turned away only if its hub is `R/6` from `c` or its gap is
/// over `1.25·g`. Within one well-separated pair, that leaves room for `O(1)` groups.
fn groups(
    bucket: &[MergeCandidate],
    separation: f64,
    distance: impl Fn(Id, Id) -> f64,
) -> Vec<Vec<MergeCandidate>> {
    let fits = |candidate: &MergeCandidate, first: &MergeCandidate| {
        let reach = SAFETY * first.gap / (2.0 * separation + 2.0);
        first.radius < reach && distance(first.hub, candidate.hub) + candidate.radius < reach
    };
    let mut groups: Vec<Vec<MergeCandidate>> = Vec::new();
    for candidate in bucket {
        // Equal points have no gap and merge with nothing, so they need not search.
        let is_alike = |group: &&mut Vec<MergeCandidate>| SCALES * group[0].gap > candidate.gap;
        let mut alike = groups.iter_mut().rev().take_while(is_alike);
        match alike.find(|group| fits(candidate, &group[0])) {
            Some(group) => group.push(*candidate),
            None => groups.push(vec![*candidate]),
        }
    }
    groups
}

/// Adds the pair of a group's unions to `merged`. `marks` is all false before and after.
fn merge(
    group: &[MergeCandidate],
    blocks: &[Block],
    marks: &mut [bool],
    merged: &mut Block,
) -> Result<()> {
    let mut union = |side: fn(&StoredPair) -> super::Span| {
        let ids = group.iter().flat_map(|candidate| {
            let block = &blocks[candidate.block];
            block.side(side(&block.records[candidate.record]))
        });
        let new = ids.copied().filter(|&id| !std::mem::replace(&mut marks[id as usize], true));
        let start = merged.ids.len();
        let span = merged.add_side(new);
        merged.ids[start..].iter().for_each(|&id| marks[id as usize] = false);
        span
    };
    let small = union(|record| record.small)?;
    let large = union(|record| record.large)?;
    merged.records.push(StoredPair { small, large, hub: group[0].hub });
    Ok(())
}
