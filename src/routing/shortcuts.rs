//! The length of every arc, and the edges that an arc stands for.
//!
//! An arc has `W` *ways*, each with a length of its own: one in an undirected graph, and in a directed
//! graph one up and one down.

use std::ops::Range;

use super::edges::EdgeTable;
use super::hierarchy::{ContractionHierarchy, NONE};

/// What a way stands for: the arcs from a lower node to its tail and to its head, or else `NONE` and an
/// edge. It is a plain array so that the system hands out zeroed memory for it.
pub(super) type Via = [u32; 2];

pub(super) const NO_WAY: Via = [NONE; 2];

/// All that depends on the edge weights.
#[derive(Clone)]
pub(super) struct Weights {
    /// That of each edge, infinite if it is closed.
    pub edges: Vec<f64>,
    /// For each way, the length of the shortest path through nodes below both ends, or infinity.
    pub lengths: Vec<f64>,
    pub vias: Vec<Via>,
}

/// An arc, and the direction in which a path takes it.
#[derive(Debug, Clone, Copy)]
pub(super) struct ArcStep {
    pub arc: u32,
    pub is_down: bool,
}

/// A hierarchy with its [`Weights`].
#[derive(Clone, Copy)]
pub(super) struct WeightedArcs<'a, const W: usize> {
    pub tree: &'a ContractionHierarchy,
    pub table: &'a EdgeTable,
    pub weights: &'a Weights,
}

/// The two halves of a lower triangle's path are taken in opposite directions.
#[inline(always)]
pub(super) fn reversed<const W: usize>(lengths: [f64; W]) -> [f64; W] {
    std::array::from_fn(|way| lengths[W - 1 - way])
}

impl<const W: usize> WeightedArcs<'_, W> {
    #[inline(always)]
    pub fn way(is_down: bool) -> usize {
        if is_down { W - 1 } else { 0 }
    }

    /// The depth of the head, and the lengths, of each of some arcs.
    #[inline(always)]
    pub fn along(&self, arcs: Range<usize>) -> impl Iterator<Item = (usize, &[f64; W])> {
        let depths = self.tree.heads(arcs.clone()).iter().map(|&depth| depth as usize);
        depths.zip(&self.weights.lengths.as_chunks().0[arcs])
    }

    #[inline]
    pub fn length(&self, step: ArcStep) -> f64 {
        self.weights.lengths[step.arc as usize * W + Self::way(step.is_down)]
    }

    /// The edges that some steps of finite length stand for. The last step is taken first.
    pub fn unpack(&self, mut ahead: Vec<ArcStep>) -> Vec<usize> {
        let mut edges = Vec::with_capacity(32 * ahead.len());
        while let Some(mut step) = ahead.pop() {
            loop {
                let [to_tail, to_head] =
                    self.weights.vias[step.arc as usize * W + Self::way(step.is_down)];
                if to_tail == NONE {
                    edges.push(to_head as usize);
                    break;
                }
                let [first, second] =
                    if step.is_down { [to_head, to_tail] } else { [to_tail, to_head] };
                ahead.push(ArcStep { arc: second, is_down: false });
                step = ArcStep { arc: first, is_down: true };
            }
        }
        edges
    }
}
