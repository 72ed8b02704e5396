//! The points of GeoJSON, or the vertices of its lines if it has no points.

use std::collections::HashSet;

use super::document::{Document, label};
use crate::io::error::{Location, Occurrences, RENUMBERED, Result, Setting, quoted};
use crate::io::geometry::rounded_to_pole;
use crate::io::read::shapes;
use crate::io::{Geometry, Labels, PointSet, Reader, Text};

pub(in crate::io::read) fn points(text: &Text, reader: &Reader) -> Result<PointSet> {
    reader.refuse_columns(text, "GeoJSON")?;
    let document = Document::read(text)?;
    let declaration = &document.declaration;
    let mut start = reader.no_points(text, declaration, 2);
    // Other programs take any GeoJSON for degrees, so even a system that is understood gets a word.
    let is_settled = reader.flat || declaration.stated.is_some() || start.geometry.is_globe();
    if let Some(crs) = &start.crs
        && !is_settled
        && declaration.metres().is_some()
    {
        let message = format!("read as flat x and y, since the crs is {}", quoted(crs));
        start.warnings.push(text.whole().warning(message).with_hint(Setting::Geo));
    }
    match of_points(&document, reader, Positions::new(start.clone()))? {
        Some(set) => Ok(set),
        None => of_lines(&document, Positions::new(start)),
    }
}

/// The positions read so far.
struct Positions {
    set: PointSet,
    skipped: Occurrences,
    raised: Occurrences,
}

impl Positions {
    fn new(set: PointSet) -> Self {
        Positions { set, skipped: Occurrences::default(), raised: Occurrences::default() }
    }

    fn push(&mut self, position: &[f64], place: impl Fn() -> Location) -> Result<()> {
        let geometry = &mut self.set.geometry;
        let message = match position.split_at_checked(geometry.dimension()) {
            None => format!("expected {} coordinates", geometry.dimension()),
            Some((&[lon, lat], _)) if geometry.is_globe() && rounded_to_pole(lat).abs() > 90.0 => {
                let advice = if lon.abs() <= 90.0 {
                    "are the two swapped? GeoJSON has the longitude first"
                } else {
                    "GeoJSON is in degrees, unless it names a \"crs\" or is read as flat"
                };
                format!("expected a latitude from -90 to 90, but found {lat}; {advice}")
            }
            Some((point, rest)) => {
                if rest.first().is_some_and(|&altitude| altitude != 0.0) {
                    self.raised.add(&place);
                }
                return geometry.push_xy(point, place);
            }
        };
        Err(place().invalid(message))
    }

    fn finish(mut self, wanted: &str) -> PointSet {
        let what = format!("skipped a feature that is not {wanted}");
        self.set.warnings.extend(self.skipped.warning(&what, RENUMBERED));
        self.set.warnings.extend(self.raised.warning("left out the altitude of a point", ""));
        self.set
    }
}

/// `None` if there are features, and no points among them.
fn of_points(document: &Document, reader: &Reader, mut all: Positions) -> Result<Option<PointSet>> {
    let may_be_space = document.declaration.stated == Some(crate::Surface::Flat);
    let mut ids = Labels::default();
    let mut names = Labels::default();
    // For each point, the number of its id and name. The points of a `MultiPoint` share theirs.
    let mut owners = Vec::new();
    for feature in document.features() {
        let feature = feature?;
        let properties = &feature.properties;
        let place = || document.place(&feature);
        let geometry = document.geometry(&feature)?;
        let positions = geometry.as_ref().and_then(shapes::points).unwrap_or_default();
        if positions.is_empty() {
            // The edges of a graph are no loss.
            if owners.is_empty() || properties.named("source").is_none() {
                all.skipped.add(place);
            }
            continue;
        }
        // The writer's own flat points may have three coordinates.
        if owners.is_empty() && may_be_space && positions[0].len() > 2 {
            all.set.geometry = Geometry::empty(3, all.set.geometry.is_globe());
        }
        for position in positions {
            all.push(position, place)?;
            owners.push(ids.count());
        }
        let like = |key| properties.name_like(key).and_then(|name| properties.named(name));
        ids.push(&label(match &reader.id_column {
            Some(name) => properties.named(name),
            None => feature.id.as_ref().or_else(|| like("id")),
        }));
        names.push(&label(like("name")));
    }
    if owners.is_empty() && all.skipped.count() > 0 {
        return Ok(None);
    }
    let ids = ids.copies(&owners, document.text.whole())?.if_any();
    let names = names.copies(&owners, document.text.whole())?.if_any();
    Ok(Some(PointSet { ids, names, ..all.finish("a Point or MultiPoint") }))
}

/// Each place at which a line has a vertex, once.
fn of_lines(document: &Document, mut all: Positions) -> Result<PointSet> {
    let mut seen = HashSet::new();
    for feature in document.features() {
        let feature = feature?;
        let place = || document.place(&feature);
        let geometry = document.geometry(&feature)?;
        let lines = geometry.as_ref().map_or(Vec::new(), shapes::lines);
        if lines.iter().all(|line| line.is_empty()) {
            all.skipped.add(place);
        }
        for position in lines.into_iter().flatten() {
            if seen.insert(shapes::key(shapes::xy(position), &all.set.geometry)) {
                all.push(position.as_slice(), place)?;
            }
        }
    }
    if let Some(first) = all.skipped.first().filter(|_| seen.is_empty()) {
        return Err(first.invalid("expected a point or a line, but no feature is one"));
    }
    Ok(PointSet { are_vertices: true, ..all.finish("a line") })
}
