//! Boxes around the sides of a decomposition's pairs.

use crate::geometry::{Bounds, Id, split_along};
use crate::pairs::{Block, Span};

/// Ids under the smallest stored box. More saves memory, and less saves tests of single points.
pub(super) const LEAF: usize = 8;

/// A block's ids in spatial order, with a segment tree of boxes over them.
pub(super) struct Sides<const D: usize> {
    ids: Vec<Id>,
    /// Node `k` holds nodes `2k` and `2k + 1`. The leaves are the second half.
    boxes: Vec<Bounds<D>>,
}

impl<const D: usize> Sides<D> {
    /// Puts `rename(id)` for each id. Every large side keeps its span and its points.
    pub fn new(block: &Block, points: &[[f64; D]], rename: impl Fn(Id) -> Id) -> Self {
        let mut ids: Vec<_> = block.ids.iter().map(|&id| rename(id)).collect();
        let mut is_end = vec![false; ids.len() + 1];
        for record in &block.records {
            is_end[record.large.start as usize] = true;
            is_end[record.large.end as usize] = true;
        }
        let mut start = 0;
        for end in (0..=ids.len()).filter(|&end| is_end[end]) {
            arrange(&mut ids[start..end], start, points);
            start = end;
        }
        let leaves = ids.len().div_ceil(LEAF);
        let mut boxes = vec![Bounds::EMPTY; leaves];
        boxes.extend(ids.chunks(LEAF).map(|leaf| around(leaf, points)));
        for node in (1..leaves).rev() {
            boxes[node] = boxes[2 * node].union(&boxes[2 * node + 1]);
        }
        Sides { ids, boxes }
    }

    pub fn ids(&self, span: Span) -> &[Id] {
        &self.ids[span.range()]
    }

    /// The smallest box around a span of more than [`LEAF`] ids, in logarithmic time.
    pub fn bounds(&self, span: Span, points: &[[f64; D]]) -> Bounds<D> {
        let range = span.range();
        let first = range.start.div_ceil(LEAF);
        let last = range.end / LEAF;
        let mut bounds = around(&self.ids[range.start..first * LEAF], points)
            .union(&around(&self.ids[last * LEAF..range.end], points));
        let mut low = first + self.boxes.len() / 2;
        let mut high = last + self.boxes.len() / 2;
        while low < high {
            if low % 2 == 1 {
                bounds = bounds.union(&self.boxes[low]);
            }
            if high % 2 == 1 {
                bounds = bounds.union(&self.boxes[high - 1]);
            }
            low = low.div_ceil(2);
            high /= 2;
        }
        bounds
    }
}

/// Splits a span of two or more ids at the place inside it with the most trailing zero bits.
pub(super) fn halves(Span { start, end }: Span) -> [Span; 2] {
    let shift = (start ^ (end - 1)).ilog2();
    let middle = (end - 1) >> shift << shift;
    [Span { start, end: middle }, Span { start: middle, end }]
}

/// Orders the ids that stand from `start` on, so that all [`halves`] lie on either side of a plane.
/// Each call fixes one more bit of the positions, so it nests at most 32 deep.
fn arrange<const D: usize>(ids: &mut [Id], start: usize, points: &[[f64; D]]) {
    if ids.len() <= LEAF {
        return;
    }
    let axis = around(ids, points).longest_axis();
    let middle = halves(Span::new(start..start + ids.len()))[0].range().len();
    split_along(ids, middle, &points.as_flattened()[axis..], D);
    let (low, high) = ids.split_at_mut(middle);
    arrange(low, start, points);
    arrange(high, start + middle, points);
}

fn around<const D: usize>(ids: &[Id], points: &[[f64; D]]) -> Bounds<D> {
    Bounds::around(ids.iter().map(|&id| &points[id as usize]))
}
