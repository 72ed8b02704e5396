//! GraphML.

use std::io::{self, Write};

use super::graph::Graph;
use super::{Out, float, json};
use crate::draw::Xml;
use crate::io::streets::Kind;

pub(super) fn write(out: &mut Out, graph: &Graph) -> io::Result<()> {
    writeln!(out, r#"<?xml version="1.0" encoding="UTF-8"?>"#)?;
    writeln!(out, r#"<graphml xmlns="http://graphml.graphdrawing.org/xmlns">"#)?;
    let axes = graph.points.axes();
    let mut declare = |key: &str, owner: &str, kind: &str| {
        writeln!(out, r#"<key id="{key}" for="{owner}" attr.name="{key}" attr.type="{kind}"/>"#)
    };
    graph.points.labels().try_for_each(|(key, _)| declare(renamed(key), "node", "string"))?;
    if graph.points.first_corner.is_some() {
        declare("kind", "node", "string")?;
    }
    if graph.points.crs.is_some() {
        declare("crs", "graph", "string")?;
        declare("surface", "graph", "string")?;
    }
    axes.iter().try_for_each(|axis| declare(axis, "node", "double"))?;
    declare("length", "edge", "double")?;
    // Both arcs of a road share an id, so it cannot be that of the element.
    if graph.ids.is_some() {
        declare("edge_id", "edge", "string")?;
    }
    if graph.streets.has_bends() {
        declare("geometry", "edge", "string")?;
    }
    for (field, name, kind) in graph.streets.columns() {
        let kind = match kind {
            Kind::Truth => "boolean",
            Kind::Integer => "long",
            Kind::Real => "double",
            Kind::Text => "string",
        };
        let name = Xml(name);
        writeln!(out, r#"<key id="e{field}" for="edge" attr.name="{name}" attr.type="{kind}"/>"#)?;
    }
    writeln!(out, r#"<graph edgedefault="{}directed">"#, if graph.directed { "" } else { "un" })?;
    if let Some(crs) = &graph.points.crs {
        writeln!(
            out,
            r#"<data key="crs">{}</data><data key="surface">{}</data>"#,
            Xml(crs),
            graph.points.surface_name()
        )?;
    }
    for point in 0..graph.len() {
        write!(out, r#"<node id="{point}">"#)?;
        for (key, text) in graph.points.labels_of(point) {
            write!(out, r#"<data key="{}">{}</data>"#, renamed(key), Xml(text))?;
        }
        if let Some(kind) = graph.points.kind(point) {
            write!(out, r#"<data key="kind">{kind}</data>"#)?;
        }
        for (axis, value) in axes.iter().zip(graph.points.coordinates(point)) {
            write!(out, r#"<data key="{axis}">"#)?;
            float(out, value, "</data>")?;
        }
        writeln!(out, "</node>")?;
    }
    for (number, edge) in graph.edges.iter().enumerate() {
        out.write_all(br#"<edge source=""#)?;
        json(out, &edge.from, r#"" target=""#)?;
        json(out, &edge.to, r#""><data key="length">"#)?;
        float(out, edge.weight, "</data>")?;
        if let Some(id) = graph.id(number) {
            write!(out, r#"<data key="edge_id">{}</data>"#, Xml(id))?;
        }
        if !graph.streets.bends(number).is_empty() {
            write!(out, r#"<data key="geometry">"#)?;
            graph.write_wkt(out, number)?;
            write!(out, "</data>")?;
        }
        for (field, _, value, _) in graph.streets.values(number) {
            write!(out, r#"<data key="e{field}">{}</data>"#, Xml(value))?;
        }
        out.write_all(b"</edge>\n")?;
    }
    writeln!(out, "</graph>\n</graphml>")
}

/// igraph keeps the numbers of the nodes in an attribute `id`, unless the file has its own.
fn renamed(key: &str) -> &str {
    if key == "id" { "point_id" } else { key }
}
