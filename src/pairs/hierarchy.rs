//! The two trees behind the well-separated decompositions: fair splits, and the quadtree.

use std::ops::Range;

use super::block::Span;
use crate::geometry::{Bounds, Cells, Id, vector};

/// The number of a node in its [`Hierarchy`]. The root is 0.
pub(super) type HierarchyId = u32;

#[derive(Debug, Clone)]
pub(super) struct HierarchyNode<const D: usize> {
    /// The smallest box around the node's points.
    pub bounds: Bounds<D>,
    pub diameter: f64,
    pub span: Span,
    /// The point nearest the middle of the box.
    pub hub: Id,
    /// At least two nodes, or none if the points are all equal.
    pub children: Range<HierarchyId>,
    /// In a quadtree, the last level at which one cell holds all of the points. The node stands
    /// for every cell down to that one. A leaf has `u32::MAX`.
    pub level: u32,
}

/// A tree whose nodes are ranges of one list of ids. It has no node if there are no points.
pub(super) struct Hierarchy<const D: usize> {
    pub ids: Vec<Id>,
    pub nodes: Vec<HierarchyNode<D>>,
    pub is_quadtree: bool,
}

impl<const D: usize> Hierarchy<D> {
    /// The tree of Callahan and Kosaraju: each box is halved across its longest side.
    pub fn fair_split(points: &[[f64; D]], ids: Vec<Id>) -> Self {
        let mut tree = Hierarchy::with_root(points, ids, false);
        let mut stack: Vec<_> = (0..tree.nodes.len()).collect();
        while let Some(at) = stack.pop() {
            let HierarchyNode { bounds, diameter, span, .. } = tree.nodes[at];
            if diameter > 0.0 {
                let axis = bounds.longest_axis();
                let halves = tree.divide(points, span, axis, Cells::middle(&bounds, axis));
                stack.extend(tree.adopt(points, at, halves));
            }
        }
        tree
    }

    /// The regular quadtree of a cube around the points: each cell is halved across every axis.
    pub fn quadtree(points: &[[f64; D]], ids: Vec<Id>) -> Self {
        let mut tree = Hierarchy::with_root(points, ids, true);
        let mut stack: Vec<_> = tree.nodes.iter().map(|root| (0, cube(&root.bounds), 0)).collect();
        while let Some((at, mut cell, mut level)) = stack.pop() {
            let HierarchyNode { bounds, diameter, span, .. } = tree.nodes[at];
            if diameter == 0.0 {
                continue;
            }
            let is_cut = |cell: &Bounds<D>, axis: usize| {
                (bounds.low[axis]..bounds.high[axis]).contains(&Cells::middle(cell, axis))
            };
            while !(0..D).any(|axis| is_cut(&cell, axis)) {
                (cell, level) = (orthant(&cell, &bounds.low), level + 1);
            }
            tree.nodes[at].level = level;
            let mut parts = vec![span];
            for axis in (0..D).filter(|&axis| is_cut(&cell, axis)) {
                let halve = |part| tree.divide(points, part, axis, Cells::middle(&cell, axis));
                parts = parts.into_iter().flat_map(halve).filter(|part| !part.is_empty()).collect();
            }
            for child in tree.adopt(points, at, parts) {
                stack.push((child, orthant(&cell, &tree.nodes[child].bounds.low), level + 1));
            }
        }
        tree
    }

    fn with_root(points: &[[f64; D]], ids: Vec<Id>, is_quadtree: bool) -> Self {
        let all = Span::new(0..ids.len());
        let mut tree = Hierarchy { ids, nodes: Vec::new(), is_quadtree };
        if !all.is_empty() {
            tree.push(points, all);
        }
        tree
    }

    /// Moves the points up to `middle` on `axis` to the front of a span, and returns both parts.
    fn divide(&mut self, points: &[[f64; D]], span: Span, axis: usize, middle: f64) -> [Span; 2] {
        let boundary = Cells::divide(points, &mut self.ids[span.range()], axis, middle);
        let boundary = span.start + boundary as u32;
        [Span { end: boundary, ..span }, Span { start: boundary, ..span }]
    }

    fn adopt(
        &mut self,
        points: &[[f64; D]],
        parent: usize,
        parts: impl IntoIterator<Item = Span>,
    ) -> Range<usize> {
        let first = self.nodes.len();
        parts.into_iter().for_each(|part| self.push(points, part));
        self.nodes[parent].children = first as HierarchyId..self.nodes.len() as HierarchyId;
        first..self.nodes.len()
    }

    fn push(&mut self, points: &[[f64; D]], span: Span) {
        let ids = &self.ids[span.range()];
        let bounds = Bounds::around(ids.iter().map(|&id| &points[id as usize]));
        let hub = most_central(points, ids, &bounds);
        let diameter = bounds.diameter();
        self.nodes.push(HierarchyNode {
            bounds,
            diameter,
            span,
            hub,
            children: 0..0,
            level: u32::MAX,
        });
    }
}

/// The point nearest the middle of a box, around which the others have a small radius.
pub(super) fn most_central<const D: usize>(
    points: &[[f64; D]],
    ids: &[Id],
    bounds: &Bounds<D>,
) -> Id {
    let centre = bounds.centre();
    let off_centre = |id: &Id| vector::chord_squared(&points[*id as usize], &centre);
    ids.iter().copied().min_by_key(|id| off_centre(id).to_bits()).unwrap_or_default()
}

/// The smallest cube that holds a box and shares its low corner.
fn cube<const D: usize>(bounds: &Bounds<D>) -> Bounds<D> {
    let axis = bounds.longest_axis();
    let side = bounds.high[axis] - bounds.low[axis];
    bounds.union(&Bounds::at(&bounds.low.map(|low| low + side)))
}

/// The child of a cell that holds `point`. It has fewer floats on each axis that has two, so a
/// descent ends.
fn orthant<const D: usize>(cell: &Bounds<D>, point: &[f64; D]) -> Bounds<D> {
    let mut child = *cell;
    for (axis, middle) in (0..D).map(|axis| (axis, Cells::middle(cell, axis))) {
        if point[axis] <= middle {
            child.high[axis] = middle;
        } else {
            child.low[axis] = middle.next_up();
        }
    }
    child
}
