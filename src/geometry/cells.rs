//! A fair-split tree that grows only where it is asked to.

use std::ops::Range;

use super::{Bounds, Id};

/// The number of a cell in its [`Cells`].
pub(crate) type CellId = u32;

#[derive(Debug, Clone)]
struct SplitCell<const D: usize> {
    bounds: Bounds<D>,
    ids: Range<usize>,
    /// The first of two adjacent children, or 0 before the cell is split.
    children: CellId,
}

/// Sets of points that are halved on demand, across the middle of their longest side.
///
/// Every cell is a range of one list of ids. Splitting reorders the ids inside a cell's range, so
/// each earlier cell keeps its points.
#[derive(Debug, Clone, Default)]
pub(crate) struct Cells<const D: usize> {
    ids: Vec<Id>,
    cells: Vec<SplitCell<D>>,
}

impl<const D: usize> Cells<D> {
    /// Starts a new tree over some of `points`, and returns its root.
    pub fn add_root(&mut self, points: &[[f64; D]], ids: impl IntoIterator<Item = Id>) -> CellId {
        let start = self.ids.len();
        self.ids.extend(ids);
        self.push(points, start..self.ids.len())
    }

    fn push(&mut self, points: &[[f64; D]], ids: Range<usize>) -> CellId {
        let bounds = Bounds::around(self.ids[ids.clone()].iter().map(|&id| &points[id as usize]));
        self.cells.push(SplitCell { bounds, ids, children: 0 });
        (self.cells.len() - 1) as CellId
    }

    /// The smallest box around the cell's points.
    #[inline]
    pub fn bounds(&self, cell: CellId) -> &Bounds<D> {
        &self.cells[cell as usize].bounds
    }

    /// Where the cell's points stand in [`into_ids`](Self::into_ids).
    #[inline]
    pub fn range(&self, cell: CellId) -> Range<usize> {
        self.cells[cell as usize].ids.clone()
    }

    #[inline]
    pub fn ids(&self, cell: CellId) -> &[Id] {
        &self.ids[self.range(cell)]
    }

    /// Drops every cell to free its memory. Their ids keep their places.
    pub fn forget_cells(&mut self) {
        self.cells.clear();
    }

    pub fn into_ids(self) -> Vec<Id> {
        self.ids
    }

    /// The two halves of a cell, neither empty, or `None` if its points are all equal.
    pub fn split(&mut self, points: &[[f64; D]], cell: CellId) -> Option<[CellId; 2]> {
        let SplitCell { bounds, ids, children } = self.cells[cell as usize].clone();
        if children != 0 {
            return Some([children, children + 1]);
        }
        let axis = bounds.longest_axis();
        if bounds.low[axis] >= bounds.high[axis] {
            return None;
        }
        let middle = Self::middle(&bounds, axis);
        let boundary = ids.start + Self::divide(points, &mut self.ids[ids.clone()], axis, middle);
        let first = self.push(points, ids.start..boundary);
        self.push(points, boundary..ids.end);
        self.cells[cell as usize].children = first;
        Some([first, first + 1])
    }

    /// Where a box is halved. It is below the high side, unless the box is flat on this axis.
    pub fn middle(bounds: &Bounds<D>, axis: usize) -> f64 {
        let low = bounds.low[axis];
        let high = bounds.high[axis];
        // Between neighbouring floats the middle may round up to `high`.
        (0.5 * (low + high)).min(high.next_down()).max(low)
    }

    /// Moves the points up to `middle` on `axis` to the front, and counts them.
    pub fn divide(points: &[[f64; D]], ids: &mut [Id], axis: usize, middle: f64) -> usize {
        let mut boundary = 0;
        for at in 0..ids.len() {
            let id = ids[at];
            ids.swap(at, boundary);
            boundary += usize::from(points[id as usize][axis] <= middle);
        }
        boundary
    }
}
