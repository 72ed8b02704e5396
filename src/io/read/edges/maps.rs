//! Edges along lines, from one node to the next.

use std::collections::HashMap;

use super::fields::Fields;
use super::file::{EdgeFile, Records};
use super::junctions::Junctions;
use super::list::{EdgeList, Segments};
use super::roads::{Road, Roads};
use crate::io::error::{Result, Warning};
use crate::io::read::shapes::{self, Vertex};
use crate::io::{Geometry, Labels, Naming, PointSet};

/// The lines of all records.
struct Map {
    junctions: Junctions,
    /// The record of each line.
    owners: Vec<Owner>,
    roads: Roads,
    warnings: Vec<Warning>,
}

struct Owner {
    road: Road,
    /// The length of all its lines.
    total: f64,
    /// The whole numbers that name its ends, if it has them and is one line.
    ends: Option<[i64; 2]>,
}

impl<R: Records> EdgeFile<'_, '_, R> {
    /// An edge from each point on a line to the next. Lines must end at points.
    pub(super) fn along_lines(&self) -> Result<EdgeList> {
        let points = self.geometry();
        let mut map = self.map()?;
        map.junctions.snap(points, self.metres());
        map.junctions.stop_at(points);
        for (line, owner) in map.junctions.lines.iter().zip(&map.owners) {
            if let Some(tip) = [line[0], line[line.len() - 1]].iter().find(|it| it.node.is_none()) {
                return Err(self.text.whole().invalid(format!(
                    "a line ends at {}, {}, where there is no point, in record {} from 0; lines \
                     that are read alone give their own nodes",
                    tip.at[0], tip.at[1], owner.road.street.record
                )));
            }
        }
        self.cut(map, points)
    }

    /// The nodes and the edges of lines alone, which are read among no points so far.
    pub fn network(mut self) -> Result<(PointSet, EdgeList)> {
        self.compare_systems()?;
        let mut map = self.map()?;
        let former = map.segments();
        map.junctions.snap(self.geometry(), self.metres());
        map.junctions.find_nodes();
        let Fields { lists_arcs, travelled, directed, .. } = self.fields;
        let ids = map.use_ids(lists_arcs || travelled.is_some() || directed.is_some());
        let mut places = Vec::new();
        for stop in map.junctions.lines.iter().flatten() {
            if stop.node == Some(places.len() as u32) {
                places.push([stop.at[0], stop.at[1]]);
            }
        }
        let geometry = Geometry::on_map(self.geometry().surface(), &places);
        let named_by = ids.as_ref().map(|_| Naming::Ids);
        let are_junctions = places != former.vertices;
        let list = EdgeList { former: Some(former), named_by, ..self.cut(map, &geometry)? };
        Ok((PointSet { geometry, ids, are_junctions, ..self.points.set.clone() }, list))
    }

    fn map(&self) -> Result<Map> {
        let points = self.geometry();
        let mut roads = self.no_roads(None)?;
        roads.is_map = self.reader.edge_columns.is_empty() && !self.reader.has_weight();
        let mut junctions = Junctions::default();
        let mut owners = Vec::new();
        let warnings = self.records.each(|record| {
            let parts = self.parts(record)?;
            if parts.is_empty() || !(2..=3).contains(&points.dimension()) {
                self.skip(record, &mut roads);
                return Ok(());
            }
            let road = self.road(record, &mut roads)?;
            let total = parts.iter().map(|line| shapes::length(line, points)).sum();
            let id = |field| self.cell(record, Some(field))?.trim_end_matches(".0").parse().ok();
            let fields = self.fields.travelled.or(self.fields.ends).filter(|_| parts.len() == 1);
            let ends = fields.and_then(|[source, target]| Some([id(source)?, id(target)?]));
            for line in &parts {
                junctions.add(line, self.level(record), points);
                owners.push(Owner { road, total, ends });
            }
            Ok(())
        })?;
        if roads.are_all_skipped() {
            let wanted = "a line, or an edge with the attributes \"source\" and \"target\"";
            return Err(self
                .text
                .whole()
                .invalid(format!("expected {wanted}, but no feature is one")));
        }
        Ok(Map { junctions, owners, roads, warnings })
    }

    /// Cuts the lines at their nodes, which are `points`. The pieces share the length that their record states,
    /// as they share its line.
    fn cut(&self, map: Map, points: &Geometry) -> Result<EdgeList> {
        let Map { junctions, owners, mut roads, warnings } = map;
        let mut ends = Vec::new();
        for (line, Owner { road, total, .. }) in junctions.lines.iter().zip(owners) {
            let nodes: Vec<_> =
                line.iter().enumerate().filter_map(|(at, it)| Some((at, it.node?))).collect();
            for (&(first, source), &(last, target)) in nodes.iter().zip(&nodes[1..]) {
                if source == target && last == first + 1 {
                    continue;
                }
                let tips = [source, target].map(|node| shapes::vertex(points, node));
                let bends = line[first + 1..last].iter().map(|stop| stop.at);
                let mut piece: Vec<Vertex> =
                    [tips[0]].into_iter().chain(bends).chain([tips[1]]).collect();
                if points.dimension() == 3 {
                    shapes::fill_heights(&mut piece, tips);
                }
                let length = shapes::length(&piece, points);
                let is_whole = nodes.len() == 2 && length >= total * (1.0 - 1e-3);
                let share = if is_whole || length >= total { 1.0 } else { length / total };
                let mut road = road;
                road.lengths = road.lengths.map(|stated| stated.map(|it| it * share));
                let bends = &piece[1..piece.len() - 1];
                road.draw(bends, (!bends.is_empty()).then_some(length), points, &mut roads.lines);
                roads.all.push(road);
                ends.extend([source, target]);
            }
        }
        self.finish(roads, &ends, warnings)
    }
}

impl Map {
    fn segments(&self) -> Segments {
        let (mut vertices, mut all) = (Vec::new(), Vec::new());
        for (line, owner) in self.junctions.lines.iter().zip(&self.owners) {
            for stop in line {
                if stop.place as usize == vertices.len() {
                    vertices.push([stop.at[0], stop.at[1]]);
                }
            }
            let ends = line.windows(2).map(|two| [two[0].place, two[1].place]);
            all.extend(ends.map(|ends| (ends, owner.road.street.record)));
        }
        Segments { vertices, all }
    }

    /// Makes the ids that the lines give their ends the nodes, as in pgRouting and OSMnx. Each id must keep to
    /// one place. Unless the source `is_graph`, as the files of OSMnx and the writer are, a dead end on another
    /// line shows that the ids miss junctions.
    fn use_ids(&mut self, is_graph: bool) -> Option<Labels> {
        let mut known = HashMap::new();
        let mut ids = Labels::default();
        let mut nodes = Vec::new();
        for (line, owner) in self.junctions.lines.iter().zip(&self.owners) {
            for (id, tip) in owner.ends?.into_iter().zip([line[0], line[line.len() - 1]]) {
                let place = self.junctions.place_of(&tip);
                let (node, first_place) = *known.entry(id).or_insert_with(|| {
                    ids.push_shown(id);
                    (ids.count() as u32 - 1, place)
                });
                nodes.push((place == first_place).then_some(node)?);
            }
        }
        if !is_graph && self.junctions.has_side_streets() {
            return None;
        }
        for (line, &[source, target]) in self.junctions.lines.iter_mut().zip(nodes.as_chunks().0) {
            // A line of no length has lost its second vertex.
            line.resize(line.len().max(2), line[0]);
            let last = line.len() - 1;
            line.iter_mut().for_each(|stop| stop.node = None);
            (line[0].node, line[last].node) = (Some(source), Some(target));
        }
        Some(ids)
    }
}
