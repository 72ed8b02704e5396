//! GeoJSON (RFC 7946), one feature a line: the points, and then the edges.

use std::io::{self, Write};

use geojson::GeometryValue;

use super::graph::Graph;
use super::{Out, float, json};

pub(super) fn write(out: &mut Out, graph: &Graph) -> io::Result<()> {
    let position = |point: u32| Vec::from_iter(graph.coordinates(point as usize));
    write!(out, r#"{{"type":"FeatureCollection","#)?;
    if let Some(crs) = &graph.points.crs {
        write!(out, r#""crs":{{"type":"name","properties":{{"name":"#)?;
        json(out, crs, "}},")?;
    }
    if graph.points.crs.is_some() || !graph.is_globe() {
        write!(out, r#""surface":"{}","#, graph.surface())?;
    }
    write!(out, r#""features":["#)?;
    for point in 0..graph.len() as u32 {
        writeln!(out, "{}", if point == 0 { "" } else { "," })?;
        begin(out, &GeometryValue::new_point(position(point)))?;
        write!(out, r#""point":{point}"#)?;
        labels(out, graph, "", point)?;
        write!(out, "}}}}")?;
    }
    for edge in &graph.edges {
        writeln!(out, ",")?;
        let (a, b) = (position(edge.from), position(edge.to));
        if graph.is_globe() {
            begin(out, &on_map([a[0], a[1]], [b[0], b[1]]))?;
        } else {
            begin(out, &GeometryValue::new_line_string([a, b]))?;
        }
        write!(out, r#""source":{},"target":{},"length":"#, edge.from, edge.to)?;
        float(out, edge.weight, "")?;
        labels(out, graph, "source_", edge.from)?;
        labels(out, graph, "target_", edge.to)?;
        write!(out, "}}}}")?;
    }
    writeln!(out, "\n]}}")
}

/// Writes a feature as far as its first property.
fn begin(out: &mut Out, geometry: &GeometryValue) -> io::Result<()> {
    write!(out, r#"{{"type":"Feature","geometry":"#)?;
    json(out, geometry, r#","properties":{"#)
}

fn labels(out: &mut Out, graph: &Graph, prefix: &str, point: u32) -> io::Result<()> {
    graph.labels(point as usize).try_for_each(|(key, text)| {
        write!(out, r#","{prefix}{key}":"#)?;
        json(out, text, "")
    })
}

/// An edge between two `[lon, lat]`. One that crosses the date line is cut where its great circle
/// does, or maps would draw it the long way round.
fn on_map(mut a: [f64; 2], mut b: [f64; 2]) -> GeometryValue {
    // A pole has every longitude, and the date line has two. Take the one nearest the other end.
    let settle = |[lon, lat]: [f64; 2], other: f64| match (lon.abs(), lat.abs()) {
        (_, 90.0) => other,
        (180.0, _) => lon.copysign(other),
        _ => lon,
    };
    a[0] = settle(a, b[0]);
    b[0] = settle(b, a[0]);
    if (a[0] - b[0]).abs() <= 180.0 {
        return GeometryValue::new_line_string([a, b]);
    }
    // Along a great circle, tan(lat) is a sinusoid of the longitude.
    let [to_a, to_b] = [a, b].map(|[lon, _]| (180.0 - lon.abs()).to_radians());
    let [tan_a, tan_b] = [a, b].map(|[_, lat]| lat.to_radians().tan());
    let lat =
        (tan_a * to_b.sin() + tan_b * to_a.sin()).atan2((to_a + to_b).sin().abs()).to_degrees();
    let side = 180_f64.copysign(a[0]);
    GeometryValue::new_multi_line_string([[a, [side, lat]], [[-side, lat], b]])
}
