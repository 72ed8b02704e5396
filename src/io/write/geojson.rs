//! GeoJSON (RFC 7946), one feature a line: the points, and then the edges.

use std::io::{self, Write};

use geojson::GeometryValue;
use serde::Serialize;

use super::graph::Graph;
use super::lines::{Arcs, line};
use super::{Out, float, json};

/// Writes a collection as far as its first feature.
pub(super) fn open(out: &mut Out, graph: &Graph) -> io::Result<()> {
    write!(out, r#"{{"type":"FeatureCollection","#)?;
    if let Some(crs) = &graph.points.crs {
        write!(out, r#""crs":{{"type":"name","properties":{{"name":"#)?;
        json(out, crs, "}},")?;
    }
    if graph.points.crs.is_some() || !graph.is_globe() {
        write!(out, r#""surface":"{}","#, graph.surface())?;
    }
    if graph.directed {
        write!(out, r#""directed":true,"#)?;
    }
    write!(out, r#""features":["#)
}

pub(super) fn write(out: &mut Out, graph: &Graph, arcs: Arcs) -> io::Result<()> {
    let position = |point: u32| graph.coordinates(point as usize).collect::<Vec<_>>();
    open(out, graph)?;
    for point in 0..graph.len() as u32 {
        writeln!(out, "{}", if point == 0 { "" } else { "," })?;
        begin(out, &GeometryValue::new_point(position(point)))?;
        write!(out, r#""point":{point}"#)?;
        labels(out, graph, "", point)?;
        write!(out, "}}}}")?;
    }
    for (number, edge) in graph.edges.iter().enumerate() {
        writeln!(out, ",")?;
        begin(out, &line(graph.is_globe(), vec![position(edge.from), position(edge.to)], arcs))?;
        write!(out, r#""source":{},"target":{},"length":"#, edge.from, edge.to)?;
        float(out, edge.weight, "")?;
        labels(out, graph, "source_", edge.from)?;
        labels(out, graph, "target_", edge.to)?;
        if let Some(id) = graph.id(number) {
            write!(out, r#","edge_id":"#)?;
            json(out, id, "")?;
        }
        // Programs that convert the file keep properties, but not the collection's own members.
        if graph.directed {
            write!(out, r#","directed":true"#)?;
        }
        write!(out, "}}}}")?;
    }
    writeln!(out, "\n]}}")
}

/// Writes a feature as far as its first property.
pub(super) fn begin(out: &mut Out, geometry: &impl Serialize) -> io::Result<()> {
    write!(out, r#"{{"type":"Feature","geometry":"#)?;
    json(out, geometry, r#","properties":{"#)
}

pub(super) fn labels(out: &mut Out, graph: &Graph, prefix: &str, point: u32) -> io::Result<()> {
    graph.labels(point as usize).try_for_each(|(key, text)| {
        write!(out, r#","{prefix}{key}":"#)?;
        json(out, text, "")
    })
}
