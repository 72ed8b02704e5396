//! OpenStreetMap's PBF, as the junctions of one profile's roads and the streets between them.

mod access;
mod extract;
mod speed;
mod tags;

use std::collections::HashMap;

use self::extract::{ATTRIBUTES, Extract, Node, Road};
use super::options::Wanted;
use super::shapes::{Figure, Position};
use super::{Features, Reader, Text};
use crate::io::error::{Result, Setting};
use crate::{LatLon, distance};

const WGS84: &str = "urn:ogc:def:crs:EPSG::4326";

/// Ways end at the date line, or one unit of their coordinates short of it.
const DATE_LINE: f64 = 179.999_999_85;

/// The part of a road between two junctions.
struct Street<'a> {
    road: &'a Road,
    /// By their numbers in the extract.
    nodes: &'a [usize],
    /// In metres a second, forward and backward, where that direction is open.
    speeds: [Option<f64>; 2],
}

pub(super) fn read(text: &Text, reader: &Reader, wanted: Wanted) -> Result<Features> {
    let file = text.whole();
    if wanted == Wanted::Polygons {
        let advice = "convert it with `osmium export -o out.geojson`";
        return Err(file.unsupported(format!("polygons are not read from OpenStreetMap; {advice}")));
    }
    let profile = reader.profile.unwrap_or_default();
    let Extract { roads, nodes } = Extract::read(text, profile)?;
    let runs = runs(&roads, &nodes);
    if runs.is_empty() {
        let message =
            format!("the file has no road for the profile {}, or is cut short", profile.name());
        return Err(file.invalid(message).with_hint(Setting::Profile));
    }
    let mut visits = vec![0_u8; nodes.len()];
    for &node in runs.iter().flat_map(|(_, run)| run) {
        visits[node] = visits[node].saturating_add(1);
    }
    let mut streets = Vec::new();
    for (road, run) in &runs {
        let speeds = speeds(road, run, &nodes);
        let mut start = 0;
        for (at, &node) in run.iter().enumerate().skip(1) {
            if visits[node] > 1 || nodes[node].is_barrier || at + 1 == run.len() {
                streets.push(Street { road, nodes: &run[start..=at], speeds });
                start = at;
            }
        }
    }
    let (junctions, ends) = junctions(&file.file, &streets, &nodes);
    Ok(match wanted {
        Wanted::Points => junctions,
        _ => edges(&file.file, &streets, &ends, &nodes).with_nodes(junctions),
    })
}

/// The stretches of each road whose nodes are all there. An extract cuts a way that leaves it and comes back,
/// and a line across the gap would be a road that does not exist.
fn runs<'a>(roads: &'a [Road], nodes: &[Node]) -> Vec<(&'a Road, Vec<usize>)> {
    let mut on_date_line = HashMap::new();
    let mut number = |id: &i64| {
        let found = nodes.binary_search_by_key(id, |node| node.id).ok()?;
        let [lon, lat] = nodes[found].place;
        // No way crosses the date line. A road has a node on either side, and those are one junction.
        let is_shared = lon.abs() > DATE_LINE;
        Some(if is_shared { *on_date_line.entry(lat.to_bits()).or_insert(found) } else { found })
    };
    let mut runs = Vec::new();
    for road in roads {
        let mut numbers: Vec<Option<usize>> = road.nodes.iter().map(&mut number).collect();
        numbers.dedup();
        let stretches = numbers.split(Option::is_none).filter(|run| run.len() > 1);
        runs.extend(stretches.map(|run| (road, run.iter().flatten().copied().collect())));
    }
    runs
}

/// A ferry's duration is that of its whole way, and so tells nothing about one that is cut.
fn speeds(road: &Road, run: &[usize], nodes: &[Node]) -> [Option<f64>; 2] {
    let is_whole = run.len() == road.nodes.chunk_by(i64::eq).count();
    let timed = road.duration.filter(|_| is_whole).map(|seconds| length(run, nodes) / seconds);
    let timed = timed.filter(|&speed| speed > 0.0);
    road.speeds.map(|speed| speed.map(|speed| timed.unwrap_or(speed / 3.6)))
}

fn length(line: &[usize], nodes: &[Node]) -> f64 {
    let place = |node: usize| LatLon::new(nodes[node].place[1], nodes[node].place[0]);
    line.windows(2).map(|two| distance(&place(two[0]), &place(two[1]))).sum()
}

/// The layer of nodes, and the ids of the two ends of each street. A barrier is a node of its own for each
/// street that leads to it: `17`, `17/2` and so on. So it can be reached from any side, but not passed.
fn junctions(name: &str, streets: &[Street], nodes: &[Node]) -> (Features, Vec<[String; 2]>) {
    let mut layer = Features::new(name).with_crs(WGS84);
    let field = layer.declare("id");
    let mut copies = vec![0_u32; nodes.len()];
    let mut id_of = |node: usize| {
        let Node { id, place, is_barrier } = nodes[node];
        copies[node] += 1;
        let is_copy = is_barrier && copies[node] > 1;
        let id = if is_copy { format!("{id}/{}", copies[node]) } else { id.to_string() };
        if is_copy || copies[node] == 1 {
            layer.push_point(&place);
            layer.set(field, &id);
        }
        id
    };
    let ends = streets.iter().map(|it| [it.nodes[0], it.nodes[it.nodes.len() - 1]].map(&mut id_of));
    let ends = ends.collect();
    (layer, ends)
}

/// An arc for each open direction of a street, or one edge for each if all are alike both ways.
fn edges(name: &str, streets: &[Street], ends: &[[String; 2]], nodes: &[Node]) -> Features {
    let directed = streets.iter().any(|street| street.speeds[0] != street.speeds[1]);
    let mut layer = Features::new(name).with_crs(WGS84).with_directed(directed);
    let [source, target, way, time] =
        ["source_id", "target_id", "way_id", "time"].map(|name| layer.declare(name));
    let attributes = ATTRIBUTES.map(|name| layer.declare(name));
    for (street, ends) in streets.iter().zip(ends) {
        let metres = length(street.nodes, nodes);
        for side in 0..1 + usize::from(directed) {
            let Some(speed) = street.speeds[side] else { continue };
            let mut line: Vec<Position> =
                street.nodes.iter().map(|&it| nodes[it].place.into()).collect();
            if side == 1 {
                line.reverse();
            }
            layer.push(Some(Figure::LineString { coordinates: line }));
            layer.set(source, &ends[side]);
            layer.set(target, &ends[1 - side]);
            layer.set(way, street.road.id);
            layer.set(time, metres / speed);
            for (&field, value) in attributes.iter().zip(&street.road.attributes) {
                value.iter().for_each(|value| layer.set_text(field, value));
            }
        }
    }
    layer
}
