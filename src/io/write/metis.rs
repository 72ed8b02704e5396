//! The graph files of METIS.

use std::io::{self, Write};

use super::graph::{Graph, label_comments};
use super::{Out, json};

/// METIS takes an edge's weight for the cost of cutting it, so lengths are left out. It allows no
/// loops and no parallel edges.
pub(super) fn write(out: &mut Out, graph: &Graph) -> io::Result<()> {
    let edges = graph.edges.iter().filter(|edge| edge.from != edge.to);
    let mut arcs: Vec<_> = edges.flat_map(|e| [(e.from, e.to), (e.to, e.from)]).collect();
    arcs.sort_unstable();
    arcs.dedup();
    writeln!(out, "{} {}", graph.len(), arcs.len() / 2)?;
    let mut arcs = arcs.into_iter().peekable();
    for point in 0..graph.len() as u32 {
        let mut gap = "";
        while let Some((_, neighbour)) = arcs.next_if(|&(from, _)| from == point) {
            out.write_all(gap.as_bytes())?;
            json(out, &(neighbour + 1), "")?;
            gap = " ";
        }
        writeln!(out)?;
    }
    label_comments(out, graph.points, '%')
}
