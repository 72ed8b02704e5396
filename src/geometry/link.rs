//! Points and edges by number.

/// The number of a point inside the algorithms.
pub(crate) type Id = u32;

/// An undirected edge between two points.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Link {
    pub low: Id,
    pub high: Id,
}

impl Link {
    pub fn new(a: Id, b: Id) -> Self {
        Link { low: a.min(b), high: a.max(b) }
    }
}
