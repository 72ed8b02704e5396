//! What completing a graph returns.

/// An edge that a graph lacks, from [`Builder::missing_edges`](crate::Builder::missing_edges).
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct MissingEdge<N> {
    /// One end, and the start of an arc.
    pub from: N,
    /// The other end.
    pub to: N,
    /// The distance between the two.
    pub length: f64,
}
