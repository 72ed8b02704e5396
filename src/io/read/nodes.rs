//! The points of features: their geometries, or else their attributes, or else the vertices of their lines.

use std::collections::HashSet;

use super::Reader;
use super::edges::Records;
use super::features::{Features, ID};
use super::layer::Layer;
use super::shapes;
use super::table::ColumnRole;
use crate::Surface;
use crate::io::crs::Declaration;
use crate::io::error::{Occurrences, RENUMBERED, Result, Setting, quoted};
use crate::io::point_set::first_corner;
use crate::io::{Labels, PointSet};
use crate::limits::MAX_DIMENSION;

impl Features {
    /// Which attributes of these `names` hold coordinates, with `x` or the longitude first, and whether they
    /// are a longitude and a latitude. Beside those two, `x` and `y` are a drawing's, unless it `is_map`.
    pub fn coordinate_columns(names: &[&str], is_map: bool) -> (Vec<usize>, bool) {
        let roles: Vec<_> = names.iter().map(|name| ColumnRole::of(name)).collect();
        let with = |role| roles.iter().position(|&it| it == Some(role));
        let mut flat: Vec<usize> = (0..).map_while(|axis| with(ColumnRole::Axis(axis))).collect();
        if flat.is_empty() {
            let numbered = |axis| names.iter().position(|&it| it == format!("x{axis}"));
            flat = (1..=MAX_DIMENSION).map_while(numbered).collect();
        }
        match with(ColumnRole::Longitude).zip(with(ColumnRole::Latitude)) {
            Some((lon, lat)) if flat.is_empty() || !is_map => (vec![lon, lat], true),
            _ => (flat, false),
        }
    }
}

impl Layer<'_> {
    /// The points of this layer, or of the one that goes with it.
    pub fn points(self, reader: &Reader) -> Result<PointSet> {
        let layer = self.nodes().unwrap_or(self);
        if !layer.has_figures() && !layer.features.counts_characters {
            return layer.of_attributes(reader);
        }
        reader.refuse_columns(self.text, "a source with geometries")?;
        let figures = layer.features.figures.iter().map(|it| shapes::points(it.as_ref()?));
        let positions: Vec<Vec<&[f64]>> = figures.map(Option::unwrap_or_default).collect();
        if !positions.is_empty() && positions.iter().all(Vec::is_empty) {
            return layer.of_vertices(reader);
        }
        let mut set = layer.of_positions(reader, &positions)?;
        // In a text of both kinds, the edges of a graph are no loss.
        if self.nodes().is_some() && self.features.counts_characters {
            let ends = self.ends(reader).unwrap_or([ID; 2]);
            let mut skipped = Occurrences::default();
            for other in 0..self.features.len() {
                if ends[0] == ID || self.get(&other, ends[0]).is_none() {
                    skipped.add(|| self.place(&other, 0));
                }
            }
            let warning = skipped.warning("skipped a feature that is not a point", RENUMBERED);
            set.warnings.splice(0..0, warning);
        }
        Ok(set)
    }

    /// No points yet, where the geometries lie.
    pub fn no_points(self, reader: &Reader, dimension: usize) -> Result<PointSet> {
        let mut set = reader.placed(self.text, &self.features.declaration, dimension)?;
        set.warnings.extend_from_slice(&self.features.warnings);
        // Other programs take any GeoJSON for degrees, so even a system that is understood gets a word.
        let declaration = &self.features.declaration;
        let is_settled = reader.flat || declaration.stated.is_some() || set.geometry.is_globe();
        if let Some(crs) = set.crs.as_deref().filter(|_| self.features.counts_characters)
            && !is_settled
            && declaration.metres().is_some()
        {
            let message = format!("read as flat x and y, since the crs is {}", quoted(crs));
            set.warnings.push(self.text.whole().warning(message).with_hint(Setting::Geo));
        }
        Ok(set)
    }

    /// Heights count in the plane, if every point has one and they differ. The points of one feature share
    /// its labels.
    fn of_positions(self, reader: &Reader, positions: &[Vec<&[f64]>]) -> Result<PointSet> {
        let heights = || positions.iter().flatten().map(|position| position.get(2).copied());
        let first = heights().next().flatten();
        let is_own = self.features.declaration.stated == Some(Surface::Flat);
        let are_level = heights().all(|height| height == first) && !is_own;
        let is_space =
            first.is_some() && !are_level && heights().all(|it| it.is_some_and(f64::is_finite));
        let mut set = self.no_points(reader, if is_space { 3 } else { 2 })?;
        set.has_heights = set.geometry.dimension() == 3;
        let mut owners = Vec::with_capacity(positions.len());
        let mut skipped = Occurrences::default();
        let mut raised = Occurrences::default();
        for (feature, own) in positions.iter().enumerate() {
            let place = || self.place(&feature, 0);
            if own.is_empty() {
                skipped.add(place);
            }
            for position in own {
                set.push(position, place)?;
                owners.push(feature);
                if !set.has_heights && position.get(2).is_some_and(|&height| height != 0.0) {
                    raised.add(place);
                }
            }
        }
        set.warnings.extend(skipped.warning("skipped a feature that is not a point", RENUMBERED));
        set.warnings.extend(raised.warning("left out the altitude of a point", ""));
        self.labelled(reader, set, &owners)
    }

    fn of_attributes(self, reader: &Reader) -> Result<PointSet> {
        let (axes, declaration) = self.axes(reader)?;
        let mut set = reader.placed(self.text, &declaration, axes.len().max(1))?;
        let mut point = vec![0.0; axes.len()];
        let mut kept = Vec::new();
        let mut skipped = Occurrences::default();
        for node in 0..self.features.len() {
            if axes.iter().all(|&axis| self.label(node, &[axis]).trim().is_empty()) {
                skipped.add(|| self.place(&node, 0));
                continue;
            }
            for (coordinate, &axis) in point.iter_mut().zip(&axes) {
                *coordinate = self.value(&node, axis, "a coordinate")?;
            }
            set.push(&point, || self.place(&node, 0))?;
            kept.push(node);
        }
        set.warnings.extend(skipped.warning("skipped a node with no position", RENUMBERED));
        self.labelled(reader, set, &kept)
    }

    /// The attributes that hold the coordinates, with `x` or the longitude first, and their system.
    fn axes(self, reader: &Reader) -> Result<(Vec<usize>, Declaration)> {
        let declaration = self.features.declaration.clone();
        if !reader.columns.is_empty() {
            let chosen = reader.columns.iter().map(|name| self.choose(name));
            let axes: Result<_> =
                if reader.geo { chosen.rev().collect() } else { chosen.collect() };
            return Ok((axes?, declaration));
        }
        let is_map = declaration.crs.is_some() || declaration.stated.is_some() || reader.flat;
        let (mut axes, are_angles) =
            Features::coordinate_columns(&self.names(), is_map && !reader.geo);
        if axes.len() > 2 && !self.has_values(axes[2]) {
            axes.truncate(2);
        }
        if axes.is_empty() && self.features.len() > 0 {
            let message = "expected nodes with x and y, or lon and lat; choose other attributes, \
                           or give the positions apart";
            return Err(self.text.whole().ambiguous(message, Setting::Columns));
        }
        // Any other system that the source names is that of other attributes.
        let is_foreign = declaration.crs.as_deref().and_then(Surface::of_crs)
            != Some(Surface::Globe)
            || declaration.placement(None, self.text.whole())?.converts();
        if are_angles && declaration.stated.is_none() && is_foreign {
            return Ok((axes, Declaration { stated: Some(Surface::Globe), ..Default::default() }));
        }
        Ok((axes, declaration))
    }

    /// Each place at which a line has a vertex, once.
    fn of_vertices(self, reader: &Reader) -> Result<PointSet> {
        let mut set = self.no_points(reader, 2)?;
        let placement = set.placement();
        let mut seen = HashSet::new();
        let mut skipped = Occurrences::default();
        for (feature, figure) in self.features.figures.iter().enumerate() {
            let place = || self.place(&feature, 0);
            let lines = figure.as_ref().map_or(Vec::new(), shapes::lines);
            if lines.iter().all(|line| line.is_empty()) {
                skipped.add(place);
            }
            for position in lines.into_iter().flatten() {
                if seen.insert(shapes::key(placement.place(shapes::xy(position)), &set.geometry)) {
                    set.push(position.as_slice(), place)?;
                }
            }
        }
        if let Some(first) = skipped.first().filter(|_| seen.is_empty()) {
            return Err(first.invalid("expected a point or a line, but no feature is one"));
        }
        set.warnings.extend(skipped.warning("skipped a feature that is not a line", RENUMBERED));
        Ok(PointSet { are_vertices: true, ..set })
    }

    /// The fields of the ids, best first, and those of other ids by which edges may name the nodes too.
    pub fn id_fields(self, reader: &Reader) -> Result<[Vec<usize>; 2]> {
        if let Some(name) = &reader.id_column {
            return Ok([vec![self.choose(name)?], Vec::new()]);
        }
        if let Some(written) = self.features.find("point_id") {
            return Ok([vec![written], Vec::new()]);
        }
        // Ids that only count the nodes, as those of igraph and the keys of a database do, say little.
        let counts = |field: usize, prefix: Option<char>, first: usize| {
            let labels = (0..self.features.len()).map(|node| self.label(node, &[field]));
            let digits =
                labels.map(|label| prefix.map_or(Some(label), |it| label.strip_prefix(it)));
            digits.zip(first..).all(|(it, number)| it.is_some_and(|it| it.parse() == Ok(number)))
        };
        let is_key =
            |&field: &usize| self.field_name(field).starts_with("fid") && counts(field, None, 1);
        let (keys, named): (Vec<_>, Vec<_>) = self.fields_like("id").into_iter().partition(is_key);
        let has_id = self.features.find("id").is_some();
        Ok(
            if !self.has_values(ID) || (has_id && (counts(ID, None, 0) || counts(ID, Some('n'), 0)))
            {
                [named, keys]
            } else if counts(ID, None, 0) {
                [Vec::new(), named]
            } else {
                [[&[ID], &named[..]].concat(), named]
            },
        )
    }

    /// Gives each point the ids and the name of the feature that is its owner.
    fn labelled(self, reader: &Reader, set: PointSet, owners: &[usize]) -> Result<PointSet> {
        let labels = |fields: &[usize]| {
            let texts =
                owners.iter().filter(|_| !fields.is_empty()).map(|&it| self.label(it, fields));
            Labels::within_limit(texts, self.text.whole()).map(Labels::if_any)
        };
        let [ids, other_ids] = self.id_fields(reader)?;
        let names = labels(&self.fields_like("name"))?;
        let kinds = |field| first_corner(owners.iter().map(|&it| self.label(it, &[field])));
        let first_corner = self.features.find("kind").and_then(kinds);
        Ok(PointSet {
            ids: labels(&ids)?,
            other_ids: labels(&other_ids)?,
            names,
            first_corner,
            ..set
        })
    }
}
