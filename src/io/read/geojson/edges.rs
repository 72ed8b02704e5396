//! The edges of GeoJSON: every feature but its points.

use geojson::JsonValue;

use super::document::{Document, label};
use crate::io::error::Result;
use crate::io::read::edges::{Attributes, EdgeFile, EdgeList, EndPoints, Fields};
use crate::io::read::shapes;
use crate::io::read::table::ColumnRole;
use crate::io::{Reader, Text};

/// The fields that hold a feature's own members.
const GEOMETRY: usize = 0;
const ID: usize = 1;

pub(in crate::io::read) fn edges(
    text: &Text,
    reader: &Reader,
    points: &EndPoints,
) -> Result<EdgeList> {
    let document = Document::read(text)?;
    let mut records = Attributes::new(text, 2);
    records.counts_characters = true;
    let mut is_own = false;
    let mut has_points = false;
    for feature in document.features() {
        let feature = feature?;
        // The writer numbers its points, and so its edges name them by number.
        let is_numbered = feature.properties.named("point").is_some();
        let may_be_point = is_numbered || feature.geometry.is_some_and(|it| it.contains("Point\""));
        if may_be_point
            && feature.properties.name_like("target").is_none()
            && document.geometry(&feature)?.is_some_and(|it| shapes::points(&it).is_some())
        {
            is_own |= is_numbered;
            has_points |= !is_numbered;
            continue;
        }
        records.starts.push(text.offset_of(feature.json));
        feature.geometry.inspect(|json| records.set(GEOMETRY, json));
        feature.id.as_ref().inspect(|id| records.set(ID, &label(Some(id))));
        for (name, value) in feature.properties.0.iter().filter(|(_, value)| !value.is_null()) {
            let field = records.declare(name);
            match value {
                JsonValue::String(value) => records.set(field, value),
                other => records.set(field, &other.to_string()),
            }
        }
    }
    // The writer's file may have no edges. Another file of points alone is the wrong file.
    if records.starts.is_empty() && !has_points {
        let directed = document.directed.unwrap_or(reader.directed);
        return Ok(EdgeList::new(Vec::new(), directed, text.warnings()));
    }
    let ends = ends(&records, reader);
    let fields = Fields { line: Some(GEOMETRY), ..records.fields(reader, ends, Some(ID))? };
    let names = ends.map(|ends| ends.map(|field| &*records.all[field].name));
    let Document { declaration, directed, .. } = document;
    EdgeFile { text, reader, points, records: &records, fields, declaration, directed }
        .read(points.stated_by(names, is_own))
}

/// The properties that name the two ends, if some feature has both.
fn ends(records: &Attributes, reader: &Reader) -> Option<[usize; 2]> {
    let like = |name| records.find(name).or_else(|| records.with_role(ColumnRole::of(name)?));
    let ends = match &reader.edge_columns[..] {
        [source, target, ..] => [records.find(source)?, records.find(target)?],
        _ => [like("source")?, like("target")?],
    };
    let has_both = |record| ends.iter().all(|&field| records.all[field].of(record).is_some());
    (0..records.starts.len()).any(has_both).then_some(ends)
}
