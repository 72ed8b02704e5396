//! Graphviz's DOT.

use std::io::{self, Write};

use super::graph::Graph;
use super::{Out, float};

/// The side of the drawing for each point along it, in Graphviz's points of 1/72 inch.
const SPACING: f64 = 36.0;

pub(super) fn write(out: &mut Out, graph: &Graph) -> io::Result<()> {
    let axes = graph.points.axes();
    let (kind, arrow) = if graph.directed { ("digraph", "->") } else { ("graph", "--") };
    writeln!(out, "{kind} spanner {{")?;
    if !axes.is_empty() {
        // The layout `nop` leaves each node at its `pos`.
        writeln!(out, "  layout=nop;\n  node [shape=point];")?;
    }
    let page = Page::of(graph);
    for point in 0..graph.len() {
        write!(out, "  {point} [")?;
        for (key, text) in graph.points.labels_of(point) {
            write!(out, "{}=\"{}\" ", if key == "name" { "label" } else { key }, escaped(text))?;
        }
        for (axis, value) in axes.iter().zip(graph.points.coordinates(point)) {
            write!(out, "{axis}=\"")?;
            float(out, value, "\" ")?;
        }
        if !axes.is_empty() {
            let [x, y] = page.position(spot(graph, point));
            write!(out, "pos=\"{x:.2},{y:.2}\"")?;
        }
        writeln!(out, "];")?;
    }
    for (number, edge) in graph.edges.iter().enumerate() {
        write!(out, "  {} {arrow} {} [length=\"", edge.from, edge.to)?;
        float(out, edge.weight, "\"")?;
        if let Some(id) = graph.id(number) {
            write!(out, " edge_id=\"{}\"", escaped(id))?;
        }
        out.write_all(b"];\n")?;
    }
    writeln!(out, "}}")
}

/// Coordinates of any size, moved and scaled to a page that Graphviz can draw.
struct Page {
    corner: [f64; 2],
    extent: f64,
    side: f64,
}

impl Page {
    fn of(graph: &Graph) -> Page {
        let spots = || (0..graph.len()).map(|point| spot(graph, point));
        let corner = [0, 1].map(|axis| spots().map(|s| s[axis]).fold(f64::INFINITY, f64::min));
        let extents = spots().map(|s| (s[0] - corner[0]).max(s[1] - corner[1]));
        let extent = extents.fold(f64::MIN_POSITIVE, f64::max);
        Page { corner, extent, side: SPACING * (graph.len() as f64).sqrt() }
    }

    fn position(&self, spot: [f64; 2]) -> [f64; 2] {
        [0, 1].map(|axis| (spot[axis] - self.corner[axis]) / self.extent * self.side)
    }
}

fn spot(graph: &Graph, point: usize) -> [f64; 2] {
    let mut coordinates = graph.points.coordinates(point);
    [(); 2].map(|()| coordinates.next().unwrap_or(0.0))
}

/// Graphviz gives backslashes and entities a meaning in `id` and `label`.
fn escaped(text: &str) -> String {
    let text = text.replace('&', "&amp;").replace('\\', r"\\").replace('"', "\\\"");
    text.replace('\n', r"\n").replace('\r', r"\r").replace('\0', "\u{fffd}")
}
