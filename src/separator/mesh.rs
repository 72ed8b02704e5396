//! The compact graph that is cut, and its parts that wait to be cut again.

use super::cut::{Cut, Side};
use super::positions::Positions;
use crate::geometry::Id;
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

/// The distinct `roots`, and then at most `limit` of the `open` nodes, in the order in which a breadth-first
/// search through those reaches them.
pub(super) fn breadth_first(
    graph: &Neighbours,
    roots: &[Id],
    mut open: Vec<bool>,
    limit: usize,
) -> Vec<Id> {
    roots.iter().for_each(|&root| open[root as usize] = false);
    let full = roots.len().saturating_add(limit);
    let mut queue = vec![NONE; open.len() + 1];
    queue[..roots.len()].copy_from_slice(roots);
    let mut end = roots.len();
    let mut done = 0;
    while done < end && end < full {
        // A branch here would often be mispredicted.
        for &next in &graph[queue[done]] {
            queue[end] = next;
            end += usize::from(std::mem::take(&mut open[next as usize]));
        }
        done += 1;
    }
    queue.truncate(end.min(full));
    queue
}

/// An undirected graph with a checked position for each node.
#[derive(Debug, Clone)]
pub(super) struct Mesh {
    pub graph: Neighbours,
    pub points: Positions,
}

impl Mesh {
    /// The mesh on some distinct nodes, in which `nodes[i]` has number `i`. The time is linear in
    /// the nodes of `self` and the edges of `nodes`.
    pub fn subgraph(&self, nodes: &[Id]) -> Self {
        Mesh { graph: self.graph.subgraph(nodes), points: self.points.subset(nodes) }
    }
}

/// A mesh whose nodes remember their numbers in the whole graph.
pub(super) struct Piece {
    pub mesh: Mesh,
    pub origins: Vec<Id>,
}

/// What a cut leaves of a [`Piece`].
pub(super) struct Pieces {
    pub inside: Piece,
    pub outside: Piece,
    /// By their numbers in the whole graph.
    pub separator: Vec<Id>,
}

impl Piece {
    pub fn whole(mesh: Mesh) -> Self {
        Piece { origins: (0..mesh.points.len() as Id).collect(), mesh }
    }

    pub fn len(&self) -> usize {
        self.origins.len()
    }

    pub fn split(&self, cut: &Cut) -> Pieces {
        let origins = |side| cut.nodes(side).map(|node| self.origins[node as usize]).collect();
        let [inside, outside] = [Side::Inside, Side::Outside].map(|side| Piece {
            mesh: self.mesh.subgraph(&cut.nodes(side).collect::<Vec<_>>()),
            origins: origins(side),
        });
        Pieces { inside, outside, separator: origins(Side::Separator) }
    }
}
