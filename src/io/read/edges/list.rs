//! Edges as a file gives them.

use crate::io::error::{Location, Result, Warning};
use crate::io::write::Streets;
use crate::io::{Labels, Naming};

/// An edge between two points, which are numbered from 0.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Edge {
    /// One end, and the start of an arc.
    pub source: u32,
    /// The other end.
    pub target: u32,
    /// The length, if the file states one or draws a line that bends. It is finite and not negative.
    pub length: Option<f64>,
}

/// Lines as they were drawn, before they were joined and cut. Routers that earlier releases saved know their
/// graph by these.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Segments {
    /// Each distinct `x` and `y`, as they appear.
    pub vertices: Vec<[f64; 2]>,
    /// The two vertices of each segment, and its record.
    pub all: Vec<([u32; 2], u32)>,
}

/// The edges of a file, in file order.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct EdgeList {
    /// The edges, with any loops and repeats that the file has.
    pub edges: Vec<Edge>,
    /// Whether each edge is an arc from its source to its target.
    pub directed: bool,
    /// For each of the `edges`, the id of its road. Both arcs of a two-way road share one, and so do
    /// all segments of a line. In a file without ids it is the number of the row or feature, from 0,
    /// and the whole is `None` if that is just the number of each edge.
    pub ids: Option<Labels>,
    pub streets: Streets,
    /// How the source names the points, if it shows that.
    pub named_by: Option<Naming>,
    /// It is there if lines gave their own nodes.
    pub former: Option<Segments>,
    /// What the reader guessed or skipped. Show these to the user.
    pub warnings: Vec<Warning>,
}

impl EdgeList {
    /// Edges without ids.
    pub(in crate::io::read) fn new(
        edges: Vec<Edge>,
        directed: bool,
        warnings: Vec<Warning>,
    ) -> Self {
        EdgeList {
            edges,
            directed,
            ids: None,
            streets: Streets::default(),
            named_by: None,
            former: None,
            warnings,
        }
    }
}

pub(super) const LENGTH: &str = "a finite length that is not negative";

/// Accepts a length, which is `None` if what the file has as `written` is no number.
pub(in crate::io::read) fn check_length(
    length: Option<f64>,
    written: &str,
    place: impl FnOnce() -> Location,
) -> Result<f64> {
    let length = length.filter(|&length| length >= 0.0 && length.is_finite());
    length.ok_or_else(|| place().expected(LENGTH, written))
}
