//! The compact graph that is cut, and its parts that wait to be cut again.

use super::cut::{Cut, Side};
use crate::geometry::{Cloud, Id};
use crate::graph::AdjacencyArray;
use crate::graph::network::WeightedEdge;

/// Stands for no node.
pub(super) const NONE: Id = Id::MAX;

/// The neighbours of each node.
pub(super) type Neighbours = AdjacencyArray<Id>;

/// Each edge in both directions, without loops.
pub(super) fn undirected(count: usize, edges: &[WeightedEdge]) -> Neighbours {
    let edges = edges.iter().rev().filter(|edge| edge.from != edge.to);
    Neighbours::new(count, edges.flat_map(|edge| [(edge.to, edge.from), (edge.from, edge.to)]))
}

/// An undirected graph with a checked position for each node.
#[derive(Debug, Clone)]
pub(super) struct Mesh<const D: usize> {
    pub graph: Neighbours,
    pub points: Vec<[f64; D]>,
}

impl<const D: usize> Mesh<D> {
    pub fn new(cloud: &Cloud<D>, graph: Neighbours) -> Self {
        Mesh { graph, points: cloud.points.clone() }
    }

    /// The mesh on some distinct nodes, in which `nodes[i]` has number `i`. The time is linear in
    /// the nodes of `self` and the edges of `nodes`.
    pub fn subgraph(&self, nodes: &[Id]) -> Self {
        let points = nodes.iter().map(|&node| self.points[node as usize]).collect();
        Mesh { graph: self.graph.subgraph(nodes), points }
    }
}

/// A mesh whose nodes remember their numbers in the whole graph.
pub(super) struct Piece<const D: usize> {
    pub mesh: Mesh<D>,
    pub origins: Vec<Id>,
}

/// What a cut leaves of a [`Piece`].
pub(super) struct Pieces<const D: usize> {
    pub inside: Piece<D>,
    pub outside: Piece<D>,
    /// By their numbers in the whole graph.
    pub separator: Vec<Id>,
}

impl<const D: usize> Piece<D> {
    pub fn whole(mesh: Mesh<D>) -> Self {
        Piece { origins: (0..mesh.points.len() as Id).collect(), mesh }
    }

    pub fn len(&self) -> usize {
        self.origins.len()
    }

    pub fn split(&self, cut: &Cut) -> Pieces<D> {
        let origins = |side| cut.nodes(side).map(|node| self.origins[node as usize]).collect();
        let [inside, outside] = [Side::Inside, Side::Outside].map(|side| Piece {
            mesh: self.mesh.subgraph(&cut.nodes(side).collect::<Vec<_>>()),
            origins: origins(side),
        });
        Pieces { inside, outside, separator: origins(Side::Separator) }
    }
}
