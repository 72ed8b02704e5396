//! Checking a separator, whoever found it.

use std::collections::HashMap;
use std::fmt::Debug;
use std::hash::Hash;

use petgraph::visit::EdgeRef;

use super::cut::Side;
use super::cutter::{Separator, side_limit};
use crate::{Error, GraphView, Result};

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
/// [`Error::Violation`], with the first thing that is wrong.
///
/// ```
/// use geospanner::petgraph::graphmap::UnGraphMap;
/// use geospanner::separator::{Separator, check};
///
/// let path = UnGraphMap::<_, ()>::from_edges([('a', 'b'), ('b', 'c')]);
/// assert_eq!(check(&path, &Separator::from_sets(vec!['a'], vec!['c'], vec!['b']), 0.6), Ok(()));
/// let crossed = check(&path, &Separator::from_sets(vec!['a'], vec!['b'], vec!['c']), 0.6);
/// assert!(crossed.unwrap_err().to_string().starts_with("an edge joins node 'a'"));
/// ```
pub fn check<G: GraphView>(graph: G, cut: &Separator<G::NodeId>, balance: f64) -> Result<()>
where
    G::NodeId: Eq + Hash + Debug,
{
    // Not `to_index`, which may panic on a node from another graph.
    let mut sides: HashMap<_, _> = graph.node_identifiers().map(|node| (node, None)).collect();
    let sets = [&cut.inside, &cut.outside, &cut.separator];
    for (nodes, side) in sets.into_iter().zip([Side::Inside, Side::Outside, Side::Separator]) {
        for &node in nodes {
            let known = sides.get_mut(&node).ok_or_else(|| wrong(node, "is not in the graph"))?;
            if known.replace(side).is_some() {
                return Err(wrong(node, "is listed twice"));
            }
        }
    }
    let side = |node| {
        sides
            .get(&node)
            .copied()
            .flatten()
            .ok_or_else(|| wrong(node, "is neither inside, outside nor in the separator"))
    };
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
            return Err(Error::Violation(format!(
                "an edge joins node {inside:?}, which is inside, and node {outside:?}, which is outside"
            )));
        }
    }
    let found = cut.inside.len().max(cut.outside.len());
    let limit = side_limit(balance, sides.len());
    if found > limit {
        let fault = format!("one side has {found} nodes, but the balance allows {limit}");
        return Err(Error::Violation(fault));
    }
    Ok(())
}

fn wrong(node: impl Debug, fault: &str) -> Error {
    Error::Violation(format!("node {node:?} {fault}"))
}
