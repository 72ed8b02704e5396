//! The `.gr` and `.co` files of the ninth DIMACS challenge, which hold whole numbers only.

use std::f64::consts::PI;
use std::io::{self, Write};

use super::Out;
use super::graph::Graph;
use crate::EARTH_RADIUS;

/// The largest scaled length or coordinate. More keeps more digits, but a trip across all the
/// points must still add up within 32 bits.
const LARGEST: f64 = 5e8;

/// The challenge gives places in millionths of a degree.
const DEGREE_EXPONENT: i32 = 6;

/// Rounding up makes no path shorter than the straight line.
pub(super) fn arcs(out: &mut Out, graph: &Graph) -> io::Result<()> {
    let exponent = exponent(graph);
    writeln!(out, "c lengths are multiplied by 1e{exponent} and rounded up")?;
    graph.label_comments(out, 'c')?;
    writeln!(out, "p sp {} {}", graph.len(), 2 * graph.edges.len())?;
    for edge in &graph.edges {
        let (a, b, length) =
            (edge.from + 1, edge.to + 1, scaled(edge.weight, exponent).ceil() as u64);
        writeln!(out, "a {a} {b} {length}\na {b} {a} {length}")?;
    }
    Ok(())
}

pub(super) fn coordinates(out: &mut Out, graph: &Graph) -> io::Result<()> {
    let exponent = if graph.is_globe() { DEGREE_EXPONENT } else { exponent(graph) };
    writeln!(out, "c {} are multiplied by 1e{exponent} and rounded", graph.axes().join(" and "))?;
    writeln!(out, "p aux sp co {}", graph.len())?;
    for point in 0..graph.len() {
        write!(out, "v {}", point + 1)?;
        for value in graph.coordinates(point) {
            write!(out, " {}", scaled(value, exponent).round() as i64)?;
        }
        writeln!(out)?;
    }
    Ok(())
}

/// The greatest power of ten that keeps lengths and flat coordinates within [`LARGEST`].
fn exponent(graph: &Graph) -> i32 {
    let extent = if graph.is_globe() {
        PI * EARTH_RADIUS
    } else {
        (0..graph.len())
            .flat_map(|point| graph.coordinates(point))
            .map(f64::abs)
            .fold(0.0, f64::max)
    };
    let largest = graph.edges.iter().map(|edge| edge.weight).fold(extent, f64::max);
    if largest == 0.0 { 0 } else { (LARGEST / largest).log10().floor().min(300.0) as i32 }
}

fn scaled(value: f64, exponent: i32) -> f64 {
    let factor = 10_f64.powi(exponent.abs());
    if exponent < 0 { value / factor } else { value * factor }
}
