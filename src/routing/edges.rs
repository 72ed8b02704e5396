//! The edges of the graph that a router was last given, and the arcs that they lie on.

use super::hierarchy::{ContractionHierarchy, NONE};
use crate::geometry::Id;
use crate::graph::AdjacencyArray;

/// An edge as its lower end has it.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct ArcEdge {
    pub edge: u32,
    pub arc: u32,
    /// Whether it is directed, and leads to the lower end.
    pub is_down: bool,
}

pub(super) struct EdgeTable {
    pub is_directed: bool,
    /// The rank of each node, in the graph's own order.
    pub ranks: Vec<Id>,
    /// The ranks of the source and the target of each edge.
    pub ends: Vec<[Id; 2]>,
    /// Ascending at each node. Loops are left out.
    pub at: AdjacencyArray<ArcEdge>,
}

impl EdgeTable {
    /// Fails with the ends of an edge that the hierarchy was not built with.
    pub fn new(
        tree: &ContractionHierarchy,
        is_directed: bool,
        ranks: Vec<Id>,
        ends: Vec<[Id; 2]>,
    ) -> Result<Self, [Id; 2]> {
        let arc = |&[a, b]: &[Id; 2]| match tree.arc(a.min(b), a.max(b)) {
            _ if a == b => Ok(NONE),
            Some(arc) if tree.is_edge[arc] => Ok(arc as u32),
            _ => Err([a, b]),
        };
        let arcs: Vec<u32> = ends.iter().map(arc).collect::<Result<_, _>>()?;
        let edges = ends.iter().zip(&arcs).zip(0..).filter(|((_, arc), _)| **arc != NONE);
        let edges = edges.map(|((&[a, b], &arc), edge)| {
            (a.min(b), ArcEdge { edge, arc, is_down: is_directed && a > b })
        });
        Ok(EdgeTable { is_directed, at: AdjacencyArray::new(ranks.len(), edges), ranks, ends })
    }

    /// The edges between two different nodes, in either direction.
    pub fn between(&self, a: Id, b: Id) -> impl Iterator<Item = &ArcEdge> {
        self.at[a.min(b)].iter().filter(move |own| self.other_end(own.edge, a) == b)
    }

    /// The second listing of an edge, in a graph that lists each from both ends. Parallel edges are
    /// matched in order, and a loop has none.
    pub fn twin(&self, edge: usize) -> Option<usize> {
        let [a, b] = self.ends[edge];
        let listed_from = |start: Id| {
            let edges = self.between(a, b).map(|own| own.edge as usize);
            edges.filter(move |&other| self.ends[other][0] == start)
        };
        listed_from(b).nth(listed_from(a).position(|other| other == edge)?)
    }

    #[inline]
    pub fn other_end(&self, edge: u32, end: Id) -> Id {
        let [a, b] = self.ends[edge as usize];
        a ^ b ^ end
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.ranks[..]) + size_of_val(&self.ends[..]) + self.at.bytes()
    }
}
