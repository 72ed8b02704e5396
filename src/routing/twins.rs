//! Which edges are one street.

use crate::geometry::Id;

/// Edges are twins if they join the same two nodes along the same line, in either direction, as the two arcs
/// of a two-way street do. A place on one is on all of them.
#[derive(Debug)]
pub(crate) struct Twins(Vec<Twin>);

#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Twin {
    /// The lowest number among the twins.
    pub street: u32,
    /// The twins form a circular list.
    next: u32,
    /// It is equal for twins that run the same way.
    pub is_flipped: bool,
}

impl Twins {
    /// Takes the ends of each edge, and the coordinates of its line. They need not be there if it is straight.
    pub fn new(edges: &mut dyn Iterator<Item = ([Id; 2], Vec<f64>)>, dimension: usize) -> Self {
        let mut keyed: Vec<_> = edges
            .zip(0..)
            .map(|((ends, line), edge)| {
                let (key, is_flipped) = key_of_either_way(ends, &line, dimension);
                (key, edge, is_flipped)
            })
            .collect();
        keyed.sort_unstable();
        let mut twins = vec![Twin::default(); keyed.len()];
        for same in keyed.chunk_by(|a, b| a.0 == b.0) {
            for (at, &(_, edge, is_flipped)) in same.iter().enumerate() {
                let next = same[(at + 1) % same.len()].1;
                twins[edge as usize] = Twin { street: same[0].1, next, is_flipped };
            }
        }
        Twins(twins)
    }

    pub(super) fn get(&self, edge: usize) -> Option<Twin> {
        self.0.get(edge).copied()
    }

    /// An edge and its twins, each with whether it is flipped.
    pub(crate) fn of(&self, edge: usize) -> impl Iterator<Item = (usize, bool)> {
        let next = move |&at: &usize| Some(self.0[at].next as usize).filter(|&next| next != edge);
        std::iter::successors(Some(edge), next).map(|at| (at, self.0[at].is_flipped))
    }
}

/// The ends of an edge, and the bits of its bends.
type Key = ([Id; 2], Vec<u64>);

/// The lesser of an edge's keys there and back, and whether it is the one back.
fn key_of_either_way([a, b]: [Id; 2], line: &[f64], dimension: usize) -> (Key, bool) {
    let mut vertices: Vec<&[f64]> = line.chunks(dimension.max(1)).collect();
    vertices.dedup();
    let bends = vertices.get(1..vertices.len().saturating_sub(1)).unwrap_or_default();
    // Adding zero makes the two zeros one.
    let bits = |x: &f64| (x + 0.0).to_bits();
    let there = ([a, b], bends.iter().copied().flatten().map(bits).collect());
    let back = ([b, a], bends.iter().rev().copied().flatten().map(bits).collect());
    if back < there { (back, true) } else { (there, false) }
}
