//! GeoJSON (RFC 7946), one feature a line: the points, and then the edges.

use std::io::{self, Write};

use geojson::GeometryValue;

use super::graph::Graph;
use super::lines::{Arcs, line};
use super::{Out, float, json};
use crate::io::PointSet;
use crate::io::streets::Kind;

/// A `FeatureCollection` that is being written.
pub(super) struct Collection<'a, 'b> {
    out: &'a mut Out<'b>,
    /// What parts the next feature from the last.
    gap: &'static str,
}

impl<'a, 'b> Collection<'a, 'b> {
    /// Starts one in the coordinate system of `points`.
    pub fn open(out: &'a mut Out<'b>, points: &PointSet, directed: bool) -> io::Result<Self> {
        write!(out, r#"{{"type":"FeatureCollection","#)?;
        if let Some(crs) = &points.crs {
            write!(out, r#""crs":{{"type":"name","properties":{{"name":"#)?;
            json(out, crs, "}},")?;
        }
        if points.crs.is_some() || !points.geometry.is_globe() {
            write!(out, r#""surface":"{}","#, points.surface_name())?;
        }
        if directed {
            write!(out, r#""directed":true,"#)?;
        }
        write!(out, r#""features":["#)?;
        Ok(Collection { out, gap: "" })
    }

    /// Adds a feature, where `properties` writes what stands between their braces.
    pub fn add(
        &mut self,
        geometry: Option<GeometryValue>,
        properties: impl FnOnce(&mut Out) -> io::Result<()>,
    ) -> io::Result<()> {
        writeln!(self.out, "{}", self.gap)?;
        self.gap = ",";
        write!(self.out, r#"{{"type":"Feature","geometry":"#)?;
        json(self.out, &geometry, r#","properties":{"#)?;
        properties(self.out)?;
        write!(self.out, "}}}}")
    }

    pub fn close(self) -> io::Result<()> {
        writeln!(self.out, "\n]}}")
    }
}

pub(super) fn write(out: &mut Out, graph: &Graph, arcs: Arcs) -> io::Result<()> {
    let points = graph.points;
    let position = |point: u32| points.coordinates(point as usize).collect::<Vec<_>>();
    let mut features = Collection::open(out, points, graph.directed)?;
    // A few new links would be lost among the nodes of their network.
    for point in (0..graph.len() as u32).filter(|_| !graph.streets.is_plan) {
        features.add(Some(GeometryValue::new_point(position(point))), |out| {
            write!(out, r#""point":{point}"#)?;
            if let Some(kind) = points.kind(point as usize) {
                write!(out, r#","kind":"{kind}""#)?;
            }
            labels(out, points, "", point)
        })?;
    }
    for (number, edge) in graph.edges.iter().enumerate() {
        let vertices = graph.line(number);
        features.add(Some(line(&points.geometry, &vertices, arcs)), |out| {
            write!(out, r#""source":{},"target":{},"length":"#, edge.from, edge.to)?;
            float(out, edge.weight, "")?;
            labels(out, points, "source_", edge.from)?;
            labels(out, points, "target_", edge.to)?;
            if let Some(id) = graph.id(number) {
                write!(out, r#","edge_id":"#)?;
                json(out, id, "")?;
            }
            // Programs that convert the file keep properties, but not the collection's own members.
            if graph.states_direction() {
                write!(out, r#","directed":{}"#, graph.directed)?;
            }
            graph.streets.values(number).try_for_each(|(_, name, value, kind)| {
                out.write_all(b",")?;
                json(out, name, ":")?;
                if kind == Kind::Text { json(out, value, "") } else { write!(out, "{value}") }
            })
        })?;
    }
    features.close()
}

/// Writes the id and the name of a point as further properties.
pub(super) fn labels(out: &mut Out, points: &PointSet, prefix: &str, point: u32) -> io::Result<()> {
    points.labels_of(point as usize).try_for_each(|(key, text)| {
        write!(out, r#","{prefix}{key}":"#)?;
        json(out, text, "")
    })
}
