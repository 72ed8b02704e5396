//! Any number of even parts, with one separator between them all.

use petgraph::visit::IntoNodeReferences;

use super::cut::Room;
use super::cutter::{Cutter, NamedGraph};
use super::mesh::{Mesh, Piece, Pieces};
use super::positions::Positions;
use crate::control::Counter;
use crate::geometry::Id;
use crate::graph::network;
use crate::{Error, GraphView, Point, Result, parallel};

/// The nodes of a graph in parts and a separator, with no edge from one part to another. It is made
/// by [`Cutter::partition`].
///
/// Each list is in the graph's own order of nodes.
#[derive(Debug, Clone, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Partition<N> {
    /// As many parts as were asked for. A part need not be connected, and in a small or dense
    /// graph it may be empty.
    pub parts: Vec<Vec<N>>,
    /// The nodes that are in no part.
    pub separator: Vec<N>,
}

impl Cutter {
    /// Cuts a graph whose node weights are its points into any number of `parts`.
    ///
    /// Of `n` nodes no part has more than `2 · balance · n / parts`, rounded up: by default that
    /// is 1.2 times an even share. It takes O(n + m) space, and about log₂ `parts` times as long
    /// as [`separate`](Self::separate).
    ///
    /// # Errors
    /// As for [`separate`](Self::separate), and [`InvalidParameter`](Error::InvalidParameter) for
    /// no parts, or for several parts that outnumber the nodes.
    ///
    /// ```
    /// use geospanner::separator::Cutter;
    ///
    /// let points = geospanner::Shape::Uniform.generate::<2>(1000, 1);
    /// let fifths = Cutter::new().partition(&geospanner::spanner(&points, 1.5)?, 5)?;
    /// assert_eq!(fifths.parts.len(), 5);
    /// assert!(fifths.parts.iter().all(|part| part.len() <= 240));
    /// # Ok::<(), geospanner::Error>(())
    /// ```
    pub fn partition<G, const D: usize>(
        &self,
        graph: G,
        parts: usize,
    ) -> Result<Partition<G::NodeId>>
    where
        G: GraphView + IntoNodeReferences,
        G::NodeWeight: Point<D>,
    {
        self.partition_at(graph, parts, network::stored_positions(graph)?.into())
    }

    /// Like [`partition`](Self::partition), where `position` gives the point of each node.
    pub fn partition_with<G: GraphView, P: Point<D>, const D: usize>(
        &self,
        graph: G,
        parts: usize,
        position: impl FnMut(G::NodeId) -> P,
    ) -> Result<Partition<G::NodeId>> {
        self.partition_at(graph, parts, network::positions(graph, position)?.into())
    }

    fn partition_at<G: GraphView>(
        &self,
        graph: G,
        parts: usize,
        points: Positions,
    ) -> Result<Partition<G::NodeId>> {
        let NamedGraph { nodes, graph } = self.read(graph)?;
        if !(1..=nodes.len().max(1)).contains(&parts) {
            return Err(Error::InvalidParameter {
                name: "the number of parts",
                value: parts as f64,
                expected: "from 1 to the number of nodes",
            });
        }
        let found = partition(Mesh { graph, points }, parts, self)?;
        let named = |ids: &Vec<Id>| ids.iter().map(|&node| nodes[node as usize]).collect();
        Ok(Partition {
            parts: found.parts.iter().map(named).collect(),
            separator: named(&found.separator),
        })
    }

    /// Cuts a piece of at most `parts · largest` nodes into parts of at most `largest`. Each level
    /// halves `parts`, so the recursion is at most 31 deep.
    fn divide(
        &self,
        piece: Piece,
        parts: usize,
        largest: usize,
        counter: &Counter,
    ) -> Result<Partition<Id>> {
        if parts == 1 {
            return Ok(Partition { parts: vec![piece.origins], separator: Vec::new() });
        }
        // A piece that came out small is still shared evenly, so that no part is starved.
        let allowed = 2.0 * self.balance * piece.len() as f64 / parts as f64;
        let largest = largest.min(allowed.ceil() as usize).max(piece.len().div_ceil(parts));
        let near = parts / 2;
        let far = parts.div_ceil(2);
        let [inside, outside] = [near, far].map(|own| side_room(piece.len(), own, parts, largest));
        let cut = self.bisect(&piece.mesh, Room { inside, outside }, counter)?.cut;
        let Pieces { inside, outside, separator } = piece.split(&cut);
        drop(piece);
        let (all, rest) = parallel::join(
            || self.divide(inside, near, largest, counter),
            || self.divide(outside, far, largest, counter),
        );
        let mut all = all?;
        let rest = rest?;
        all.parts.extend(rest.parts);
        all.separator.extend(rest.separator.into_iter().chain(separator));
        Ok(all)
    }
}

fn partition(mesh: Mesh, parts: usize, cutter: &Cutter) -> Result<Partition<Id>> {
    let counter = cutter.counter(mesh.points.len(), parts.next_power_of_two().ilog2());
    let mut found = cutter.divide(Piece::whole(mesh), parts, usize::MAX, &counter)?;
    found.separator.sort_unstable();
    Ok(found)
}

/// The room of the side that will make `own` of the `parts` of `count` nodes. It is at least the
/// side's even share, so the two rooms hold every node, and at most `own · largest`, so the side
/// can be divided in turn. The slack between the two is spread over the levels to come.
fn side_room(count: usize, own: usize, parts: usize, largest: usize) -> usize {
    let share = (count as u64 * own as u64).div_ceil(parts as u64) as usize;
    let levels = 1 + own.next_power_of_two().ilog2() as usize;
    share + (own * largest - share) / levels
}
