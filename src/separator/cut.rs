//! A cut of a numbered graph, and the smallest cut through a band of it.

use super::flow::{Flow, Role};
use super::mesh::Adjacency;
use crate::space::Id;

/// Where a node is put.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Side {
    Inside,
    Outside,
    Separator,
}

/// The most nodes that each side may hold.
#[derive(Debug, Clone, Copy)]
pub(super) struct Room {
    pub inside: usize,
    pub outside: usize,
}

/// A side for each node, with no edge from inside to outside.
#[derive(Debug, Clone)]
pub(super) struct Cut {
    pub sides: Vec<Side>,
    pub inside: usize,
    pub outside: usize,
}

/// Orders cuts, best first: by the separator, then by the room that the fuller side has left.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Score {
    pub separator: usize,
    excess: isize,
}

impl Cut {
    pub fn new(sides: Vec<Side>) -> Self {
        let count = |side| sides.iter().filter(|&&own| own == side).count();
        Cut { inside: count(Side::Inside), outside: count(Side::Outside), sides }
    }

    pub fn fits(&self, room: Room) -> bool {
        self.inside <= room.inside && self.outside <= room.outside
    }

    pub fn score(&self, room: Room) -> Score {
        let over = |count: usize, room: usize| count as isize - room as isize;
        Score {
            separator: self.sides.len() - self.inside - self.outside,
            excess: over(self.inside, room.inside).max(over(self.outside, room.outside)),
        }
    }

    /// The nodes of one side, ascending.
    pub fn nodes(&self, side: Side) -> impl Iterator<Item = Id> {
        (0..).zip(&self.sides).filter(move |&(_, &own)| own == side).map(|(node, _)| node)
    }
}

/// The cut with the smallest separator among those that put no source outside and no sink inside.
/// Of the two that lie nearest the sources and nearest the sinks, it is the better balanced.
///
/// Only free nodes, and terminals next to a node of another role, can help a cut, so the flow
/// runs on that band alone.
pub(super) fn smallest_cut(graph: &Adjacency, roles: &[Role], room: Room) -> Cut {
    let band = Vec::from_iter((0..graph.len() as Id).filter(|&node| {
        let role = roles[node as usize];
        role == Role::Free || graph.neighbours(node).iter().any(|&n| roles[n as usize] != role)
    }));
    let band_graph = graph.subgraph(&band);
    let band_roles = Vec::from_iter(band.iter().map(|&node| roles[node as usize]));
    let [first, second] = Flow::maximum(&band_graph, &band_roles).extreme_cuts().map(|found| {
        let mut sides = Vec::from_iter(roles.iter().map(|role| role.side()));
        band.iter().zip(found).for_each(|(&node, side)| sides[node as usize] = side);
        Cut::new(sides)
    });
    std::cmp::min_by_key(first, second, |cut| cut.score(room))
}
