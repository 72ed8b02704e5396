//! A cut of a numbered graph.

use crate::geometry::Id;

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
