//! The `.gr` and `.co` files of the ninth DIMACS challenge, which hold whole numbers only.

use std::f64::consts::PI;
use std::io::{self, Write};

use super::Out;
use super::graph::{Graph, comments, label_comments};
use crate::graph::network::WeightedEdge;
use crate::io::scaling::{DEGREES, Scaling};
use crate::{EARTH_RADIUS, LatLon, distance};

/// The largest scaled length or coordinate. More keeps more digits, but a trip across all the
/// points must still add up within 32 bits.
const LARGEST: f64 = 5e8;

pub(super) fn arcs(out: &mut Out, graph: &Graph) -> io::Result<()> {
    let scaling = scaling(graph);
    writeln!(out, "c lengths are multiplied by 1e{} and rounded up", scaling.exponent)?;
    label_comments(out, graph.points, 'c')?;
    writeln!(
        out,
        "p sp {} {}",
        graph.len(),
        (2 - usize::from(graph.directed)) * graph.edges.len()
    )?;
    for edge in &graph.edges {
        let a = edge.from + 1;
        let b = edge.to + 1;
        let length = length(graph, edge, scaling);
        writeln!(out, "a {a} {b} {length}")?;
        if !graph.directed {
            writeln!(out, "a {b} {a} {length}")?;
        }
    }
    Ok(())
}

/// An edge that is no shorter than the straight line stays so between the rounded coordinates, as
/// A* needs it.
fn length(graph: &Graph, edge: &WeightedEdge, scaling: Scaling) -> u64 {
    let geometry = &graph.points.geometry;
    let ends = [edge.from as usize, edge.to as usize];
    let mut length = scaling.scaled(edge.weight);
    if geometry.dimension() == 2
        && edge.weight >= geometry.distance(ends[0], ends[1]) * (1.0 - 1e-9)
    {
        let [a, b] = ends.map(|end| rounded(graph, end, scaling));
        let place =
            |[lon, lat]: [f64; 2]| LatLon::new(DEGREES.unscaled(lat), DEGREES.unscaled(lon));
        length = length.max(if graph.points.geometry.is_globe() {
            scaling.scaled(distance(&place(a), &place(b)))
        } else {
            distance(&a, &b)
        });
    }
    length.ceil() as u64
}

/// The whole coordinates of a point, beside lengths of this scaling.
fn rounded(graph: &Graph, point: usize, lengths: Scaling) -> [f64; 2] {
    let scaling = if graph.points.geometry.is_globe() { DEGREES } else { lengths };
    [0, 1].map(|axis| {
        scaling.scaled(graph.points.geometry.coordinate(point, axis) - scaling.origin[axis]).round()
    })
}

pub(super) fn coordinates(out: &mut Out, graph: &Graph) -> io::Result<()> {
    let scaling = if graph.points.geometry.is_globe() { DEGREES } else { scaling(graph) };
    let Scaling { exponent, origin: [x, y] } = scaling;
    writeln!(
        out,
        "c {} are multiplied by 1e{exponent} and rounded",
        graph.points.axes().join(" and ")
    )?;
    if [x, y] != [0.0; 2] {
        writeln!(out, "c the origin is {x:?} {y:?}")?;
    }
    if let Some(crs) = &graph.points.crs {
        comments(out, "c", [("crs", &**crs)])?;
    }
    writeln!(out, "p aux sp co {}", graph.len())?;
    for point in 0..graph.len() {
        let [x, y] = rounded(graph, point, scaling).map(|value| value as i64);
        writeln!(out, "v {} {x} {y}", point + 1)?;
    }
    Ok(())
}

/// The greatest power of ten that keeps lengths and flat coordinates within [`LARGEST`]. The origin
/// moves to the corner of the points where that gains a digit.
fn scaling(graph: &Graph) -> Scaling {
    let longest = graph.edges.iter().map(|edge| edge.weight).fold(0.0, f64::max);
    let exponent = |extent: f64| match extent.max(longest) {
        0.0 => 0,
        largest => (LARGEST / largest).log10().floor().min(300.0) as i32,
    };
    if graph.points.geometry.is_globe() {
        return Scaling { exponent: exponent(PI * EARTH_RADIUS), origin: [0.0; 2] };
    }
    let geometry = &graph.points.geometry;
    let along = |axis| (0..graph.len()).map(move |point| geometry.coordinate(point, axis));
    let corner: Vec<_> =
        (0..geometry.dimension()).map(|axis| along(axis).reduce(f64::min).unwrap_or(0.0)).collect();
    let exponent_from = |origin: &[f64]| {
        let offsets = origin
            .iter()
            .enumerate()
            .flat_map(|(axis, at)| along(axis).map(move |x| (x - at).abs()));
        exponent(offsets.fold(0.0, f64::max))
    };
    let fixed = exponent_from(&vec![0.0; corner.len()]);
    let moved = exponent_from(&corner);
    let origin = corner.first_chunk().copied().filter(|_| moved > fixed);
    Scaling { exponent: fixed.max(moved), origin: origin.unwrap_or_default() }
}
