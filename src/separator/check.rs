//! Checking a separator, whoever found it.

use std::collections::HashMap;
use std::hash::Hash;

use petgraph::visit::EdgeRef;

use super::cut::Side;
use super::cutter::{Separator, side_limit};
use crate::GraphView;

/// The first thing that [`check`] found wrong.
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Violation<N> {
    /// A listed node is not in the graph.
    #[error("node {node:?} is not in the graph")]
    Unknown {
        /// The node.
        node: N,
    },
    /// A node is listed twice, in one set or in two.
    #[error("node {node:?} is listed twice")]
    Repeated {
        /// The node.
        node: N,
    },
    /// A node of the graph is in none of the three sets.
    #[error("node {node:?} is neither inside, outside nor in the separator")]
    Missing {
        /// The node.
        node: N,
    },
    /// An edge, in either direction, joins the two sides.
    #[error(
        "an edge joins node {inside:?}, which is inside, and node {outside:?}, which is outside"
    )]
    Crossing {
        /// Its end inside.
        inside: N,
        /// Its end outside.
        outside: N,
    },
    /// A side is too large.
    #[error("one side has {found} nodes, but the balance allows {limit}")]
    Unbalanced {
        /// The nodes of the larger side.
        found: usize,
        /// The most that a side may have.
        limit: usize,
    },
}

impl<N> Separator<N> {
    /// Three sets from elsewhere, to be given to [`check`]. There is no ring.
    pub fn from_sets(inside: Vec<N>, outside: Vec<N>, separator: Vec<N>) -> Self {
        Separator { inside, outside, separator, ring: None }
    }
}

/// Checks that `cut` lists each node of `graph` once, that no edge joins its two sides, and that
/// neither holds more than the share `balance` of all nodes. The ring is not looked at.
///
/// Takes O(n + m) time and O(n) space.
///
/// # Errors
/// The first [`Violation`].
///
/// ```
/// use geospanner::petgraph::graphmap::UnGraphMap;
/// use geospanner::separator::{Separator, Violation, check};
///
/// let path = UnGraphMap::<_, ()>::from_edges([('a', 'b'), ('b', 'c')]);
/// assert_eq!(check(&path, &Separator::from_sets(vec!['a'], vec!['c'], vec!['b']), 0.6), Ok(()));
/// assert_eq!(
///     check(&path, &Separator::from_sets(vec!['a'], vec!['b'], vec!['c']), 0.6),
///     Err(Violation::Crossing { inside: 'a', outside: 'b' })
/// );
/// ```
pub fn check<G: GraphView>(
    graph: G,
    cut: &Separator<G::NodeId>,
    balance: f64,
) -> Result<(), Violation<G::NodeId>>
where
    G::NodeId: Eq + Hash,
{
    // Not `to_index`, which may panic on a node from another graph.
    let mut sides: HashMap<_, _> = graph.node_identifiers().map(|node| (node, None)).collect();
    let sets = [&cut.inside, &cut.outside, &cut.separator];
    for (nodes, side) in sets.into_iter().zip([Side::Inside, Side::Outside, Side::Separator]) {
        for &node in nodes {
            if sides.get_mut(&node).ok_or(Violation::Unknown { node })?.replace(side).is_some() {
                return Err(Violation::Repeated { node });
            }
        }
    }
    let side = |node| sides.get(&node).copied().flatten().ok_or(Violation::Missing { node });
    for node in graph.node_identifiers() {
        let own = side(node)?;
        // Some adaptors of a `MatrixGraph` give an edge from its far end.
        let far_end =
            |edge: G::EdgeRef| if edge.source() == node { edge.target() } else { edge.source() };
        for other in graph.edges(node).map(far_end) {
            let (inside, outside) = match (own, side(other)?) {
                (Side::Inside, Side::Outside) => (node, other),
                (Side::Outside, Side::Inside) => (other, node),
                _ => continue,
            };
            return Err(Violation::Crossing { inside, outside });
        }
    }
    let found = cut.inside.len().max(cut.outside.len());
    let limit = side_limit(balance, sides.len());
    if found > limit { Err(Violation::Unbalanced { found, limit }) } else { Ok(()) }
}
