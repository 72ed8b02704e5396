//! Turns cuts into semi-separated pairs.

use std::sync::atomic::{AtomicUsize, Ordering};

use super::block::{Block, Span, StoredPair};
use super::cuts::{PointCut, cuts_of};
use super::descend;
use super::hierarchy::most_central;
use crate::Result;
use crate::control::Control;
use crate::geometry::Split;
use crate::geometry::{Bounds, CellId, Cells, Cloud, Id, Surface, vector};
use crate::random::Generator;

/// The large side stays whole once its diameter is within this many gaps. More gives fewer pairs,
/// and less gives lower weight.
const LARGE_SIDE_GAPS: f64 = 2.0;

/// A large side is sparse if the small side has this many times its points. It must be above 1.
const SPARSE: usize = 2;

/// The most points in a base case. More gives fewer pairs at a high separation, and more weight.
const MAX_BASE_CASE: usize = 128;

/// New pairs between two looks at the size limit.
const COUNT_EVERY: usize = 1 << 12;

/// A block that is being written.
#[derive(Default)]
struct BlockDraft<const D: usize> {
    cells: Cells<D>,
    records: Vec<StoredPair>,
    /// How many of the records the size limit has seen.
    counted: usize,
}

impl<const D: usize> BlockDraft<D> {
    fn finish(mut self) -> Block {
        let mut ids = self.cells.into_ids();
        ids.shrink_to_fit();
        self.records.shrink_to_fit();
        Block { ids, records: self.records }
    }
}

/// What all the cuts of one decomposition share.
pub(super) struct Refiner<'a, const D: usize> {
    points: &'a [[f64; D]],
    /// The ratio of gap to diameter that is asked of boxes.
    separation: f64,
    control: &'a Control,
    pair_count: AtomicUsize,
}

impl<'a, const D: usize> Refiner<'a, D> {
    pub fn new(cloud: &'a Cloud<D>, separation: f64, control: &'a Control) -> Self {
        let separation = box_separation(cloud, separation);
        Refiner { points: &cloud.points, separation, control, pair_count: AtomicUsize::new(0) }
    }

    /// Covers every two of some distinct points exactly once: each `split` gives cuts, which cover
    /// the points of different parts, and the parts are split in turn.
    pub fn recurse(
        &self,
        ids: Vec<Id>,
        seed: u64,
        split: fn(&[[f64; D]], &[Id], &mut Generator) -> Split,
    ) -> Result<Vec<Block>> {
        let drafts = descend(ids, seed, self.control, |ids, rng, draft: &mut BlockDraft<D>| {
            // Stops this task too, once another has passed the size limit.
            self.count(draft)?;
            if self.is_base_case(ids) {
                return self.base_case(ids, draft).map(|()| None);
            }
            let split = split(self.points, ids, rng);
            cuts_of(&split).try_for_each(|cut| self.cut(cut, draft))?;
            Ok(Some(split))
        })?;
        Ok(drafts.into_iter().map(BlockDraft::finish).collect())
    }

    /// Whether a set is down to `O(s^d)` points, where the recursion ends.
    fn is_base_case(&self, ids: &[Id]) -> bool {
        let cells = (0..D).fold(1.0, |cells, _| cells * self.separation);
        ids.len() <= (cells as usize).clamp(2, MAX_BASE_CASE)
    }

    /// Pairs each point with all the later ones. A single point is separated from anything.
    fn base_case(&self, ids: &[Id], draft: &mut BlockDraft<D>) -> Result<()> {
        let root = self.add_root(ids.iter().copied(), draft)?;
        let range = draft.cells.range(root);
        draft.records.extend((range.start + 1..range.end).zip(ids).map(|(next, &hub)| {
            StoredPair { small: Span::new(next - 1..next), large: Span::new(next..range.end), hub }
        }));
        self.count(draft)
    }

    /// Covers each pair of points across the cut exactly once.
    ///
    /// All points far from the left side go into one pair with it. What remains lies within `O(s)`
    /// diameters of it, so the spread of the right side costs nothing.
    fn cut(&self, PointCut { left, mut right }: PointCut, draft: &mut BlockDraft<D>) -> Result<()> {
        draft.cells.forget_cells();
        let left = self.add_root(left, draft)?;
        let bounds = *draft.cells.bounds(left);
        let is_far = far_from(self.points, bounds, self.separation);
        let far = self.add_root(right.extract_if(.., is_far), draft)?;
        let mut hubs = Vec::new();
        if !draft.cells.ids(far).is_empty() {
            self.emit(left, far, &mut hubs, draft)?;
        }
        if !right.is_empty() {
            let near = self.add_root(right, draft)?;
            self.separate([left, near], &mut hubs, draft)?;
        }
        self.count(draft)
    }

    /// The lemmas for mildly separated sets: split the larger of two cells until they are a
    /// constant fraction of its diameter apart, and from then on only the smaller.
    ///
    /// The first stage is a well-separated decomposition of constant separation, in which a cell
    /// meets `O(1)` others of its size. The second cuts one side of each of those pairs into
    /// `O(s^d)` clusters. Each side has a tree of its own, so no pair needs to be restricted to the
    /// cut afterwards.
    fn separate(
        &self,
        roots: [CellId; 2],
        hubs: &mut HubCache,
        draft: &mut BlockDraft<D>,
    ) -> Result<()> {
        let mut stack = vec![roots];
        while let Some(pair) = stack.pop() {
            match step(self.points, &mut draft.cells, pair, self.separation) {
                Step::Split { halves, whole } => stack.extend(halves.map(|half| [half, whole])),
                Step::Separated { small, large } => self.emit(small, large, hubs, draft)?,
            }
        }
        Ok(())
    }

    fn emit(
        &self,
        small: CellId,
        large: CellId,
        hubs: &mut HubCache,
        draft: &mut BlockDraft<D>,
    ) -> Result<()> {
        hubs.resize(hubs.len().max(small as usize + 1), None);
        let hub =
            *hubs[small as usize].get_or_insert_with(|| hub(self.points, &draft.cells, small));
        let [small, large] = [small, large].map(|cell| Span::new(draft.cells.range(cell)));
        draft.records.push(StoredPair { small, large, hub });
        if draft.records.len() - draft.counted < COUNT_EVERY { Ok(()) } else { self.count(draft) }
    }

    fn add_root(
        &self,
        ids: impl IntoIterator<Item = Id>,
        draft: &mut BlockDraft<D>,
    ) -> Result<CellId> {
        let root = draft.cells.add_root(self.points, ids);
        Block::check_length(draft.cells.range(root).end)?;
        Ok(root)
    }

    /// Holds the draft's new pairs against the size limit.
    fn count(&self, draft: &mut BlockDraft<D>) -> Result<()> {
        let new = draft.records.len() - draft.counted;
        draft.counted += new;
        self.control.check_size("pairs", self.pair_count.fetch_add(new, Ordering::Relaxed) + new)
    }
}

/// The ratio of gap to diameter to ask of boxes, so that their points have `separation`.
pub(super) fn box_separation<const D: usize>(cloud: &Cloud<D>, separation: f64) -> f64 {
    // The ratio of arc to chord grows with distance. So where the gap is no less than the
    // diameter, arcs are at least as well separated as chords.
    let least = if cloud.surface == Surface::Globe { 1.0 } else { 0.0 };
    (separation.max(least) * (1.0 + vector::rounding::<D>())).min(f64::MAX)
}

/// The hub of each cell that has been a small side.
type HubCache = Vec<Option<Id>>;

/// What becomes of a pair of cells.
pub(super) enum Step {
    Separated { small: CellId, large: CellId },
    Split { halves: [CellId; 2], whole: CellId },
}

/// One step of [`Refiner::separate`].
///
/// A sparse large side is split too, if it has fewer points than the small side would have
/// clusters. That takes fewer pairs, and keeps the hubs of all those clusters from joining the same
/// few points.
pub(super) fn step<const D: usize>(
    points: &[[f64; D]],
    cells: &mut Cells<D>,
    [a, b]: [CellId; 2],
    separation: f64,
) -> Step {
    let gap = cells.bounds(a).gap(cells.bounds(b));
    let [of_a, of_b] = [a, b].map(|cell| cells.bounds(cell).diameter());
    let [small, large] = if of_a <= of_b { [a, b] } else { [b, a] };
    let is_wide = of_a.max(of_b) > LARGE_SIDE_GAPS * gap;
    let [few, many] = [large, small].map(|cell| cells.range(cell).len());
    let clusters = || (0..D).fold(1.0, |count, _| count * separation * of_a.min(of_b) / gap);
    let is_sparse = few * SPARSE <= many && few as f64 <= clusters();
    let [split, whole] = if is_wide || is_sparse { [large, small] } else { [small, large] };
    let separated = separation * of_a.min(of_b) <= gap;
    // Only a single point has no halves, and it is separated.
    match (!separated).then(|| cells.split(points, split)).flatten() {
        Some(halves) => Step::Split { halves, whole },
        None => Step::Separated { small, large },
    }
}

/// Tells the points that are separated from a whole box.
pub(super) fn far_from<const D: usize>(
    points: &[[f64; D]],
    bounds: Bounds<D>,
    separation: f64,
) -> impl Fn(&mut Id) -> bool {
    let reach = separation * bounds.diameter();
    move |id| bounds.gap(&Bounds::at(&points[*id as usize])) >= reach
}

/// The point nearest the middle of a cell, around which the cell has a small radius.
pub(super) fn hub<const D: usize>(points: &[[f64; D]], cells: &Cells<D>, cell: CellId) -> Id {
    most_central(points, cells.ids(cell), cells.bounds(cell))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Shape;
    use crate::pairs::ring_split;
    use crate::random::generator;

    /// The pairs across the first ring, over `n^(1−1/d)`, as a mean of a few rings.
    fn pairs_across<const D: usize>(count: usize) -> f64 {
        let cloud = Cloud::new(&Shape::Uniform.generate::<D>(count, 1)).unwrap();
        let control = Control::default();
        let ids: Vec<_> = (0..count as Id).collect();
        let mut draft = BlockDraft::default();
        for seed in 0..4 {
            let Split { inside, outside, .. } =
                ring_split(&cloud.points, &ids, &mut generator(seed));
            let cut = PointCut { left: inside, right: outside };
            Refiner::new(&cloud, 0.5, &control).cut(cut, &mut draft).unwrap();
        }
        draft.records.len() as f64 / 4.0 / (count as f64).powf(1.0 - 1.0 / D as f64)
    }

    /// The separator lemma: these pairs' hubs and the ring are all that the separator holds.
    #[test]
    #[ignore = "slow"]
    fn pairs_across_a_ring_grow_as_its_surface() {
        let counts = [1_000, 10_000, 100_000, 1_000_000];
        for ratios in [counts.map(pairs_across::<2>), counts.map(pairs_across::<3>)] {
            println!("{ratios:.1?}");
            // One more factor of log n would add a half.
            assert!(ratios[3] < 1.4 * ratios[1], "{ratios:?}");
        }
    }
}
