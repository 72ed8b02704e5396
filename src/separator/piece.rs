//! A part of a graph that waits to be cut again.

use super::cut::{Cut, Side};
use super::mesh::Mesh;
use crate::geometry::Id;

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
