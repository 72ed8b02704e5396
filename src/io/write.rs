//! Points and edges as CSV, and pairs as JSON Lines. Every number reads back to the same bits.

use std::io::{self, BufWriter, Write};

use petgraph::visit::{EdgeRef, IntoEdgeReferences, NodeIndexable};
use serde::Serialize;

use crate::Weight;

/// Output gathered for one write. More saves system calls, and delays a reader on a pipe.
const BUFFER_BYTES: usize = 1 << 16;

/// Writes points as CSV, under the header `x,y,z,w` as far as it is needed, or `x1,x2,…` beyond.
///
/// # Errors
/// Any error of `out`.
pub fn write_points<const D: usize>(
    out: impl Write,
    points: impl IntoIterator<Item = [f64; D]>,
) -> io::Result<()> {
    let mut out = BufWriter::with_capacity(BUFFER_BYTES, out);
    let header = match ["x", "y", "z", "w"].get(..D) {
        Some(names) => names.join(","),
        None => Vec::from_iter((1..=D).map(|axis| format!("x{axis}"))).join(","),
    };
    writeln!(out, "{header}")?;
    for point in points {
        for (axis, &value) in point.iter().enumerate() {
            float(&mut out, value, if axis + 1 < D { b"," } else { b"\n" })?;
        }
    }
    out.flush()
}

/// Writes a graph's edges as CSV, under the header `source,target,length`. Nodes are named by
/// their petgraph index.
///
/// # Errors
/// Any error of `out`.
///
/// ```
/// let graph = geospanner::petgraph::graph::UnGraph::<(), f64>::from_edges([(0, 1, 2.5)]);
/// let mut csv = Vec::new();
/// geospanner::io::write_edges(&mut csv, &graph)?;
/// assert_eq!(csv, b"source,target,length\n0,1,2.5\n");
/// # Ok::<(), std::io::Error>(())
/// ```
pub fn write_edges<G>(out: impl Write, graph: G) -> io::Result<()>
where
    G: IntoEdgeReferences + NodeIndexable,
    G::EdgeWeight: Weight,
{
    let mut out = BufWriter::with_capacity(BUFFER_BYTES, out);
    out.write_all(b"source,target,length\n")?;
    for edge in graph.edge_references() {
        json(&mut out, &graph.to_index(edge.source()), b",")?;
        json(&mut out, &graph.to_index(edge.target()), b",")?;
        float(&mut out, edge.weight().length(), b"\n")?;
    }
    out.flush()
}

/// Writes the pairs of a decomposition as JSON Lines: `{"a":[0,2],"b":[1]}`.
///
/// # Errors
/// Any error of `out`.
pub fn write_pairs<'a>(
    out: impl Write,
    pairs: impl IntoIterator<Item = (&'a [u32], &'a [u32])>,
) -> io::Result<()> {
    let mut out = BufWriter::with_capacity(BUFFER_BYTES, out);
    for (a, b) in pairs {
        out.write_all(b"{\"a\":")?;
        json(&mut out, a, b",\"b\":")?;
        json(&mut out, b, b"}\n")?;
    }
    out.flush()
}

/// JSON spells a finite number as CSV does, and its formatter is faster than `Display`.
fn float(out: &mut impl Write, value: f64, end: &[u8]) -> io::Result<()> {
    if value.is_finite() {
        return json(out, &value, end);
    }
    write!(out, "{value}")?;
    out.write_all(end)
}

fn json(out: &mut impl Write, value: &(impl Serialize + ?Sized), end: &[u8]) -> io::Result<()> {
    serde_json::to_writer(&mut *out, value)?;
    out.write_all(end)
}
