//! Points and edges from GeoJSON (RFC 7946).

use geojson::{Feature, GeometryValue, JsonObject, JsonValue, Position, feature};
use serde::Deserialize;
use serde_json::value::RawValue;

use super::Reader;
use super::edges::{Edge, EdgeList};
use super::table::ColumnRole;
use super::text::Text;
use crate::io::PointSet;
use crate::io::error::{Location, ReadError, ReadErrorKind, Result, Warning, quoted};
use crate::io::geometry::Geometry;
use crate::io::labels::Labels;

/// Each point of a `MultiPoint` gets a copy of its feature's id and name. The copies may take this
/// many bytes in all, so that a small file cannot fill the memory.
const MAX_COPIED_BYTES: usize = 1 << 30;

/// Passes over what may stand around a document: white space, the record mark of RFC 8142, lines of
/// comment, and Markdown's fence.
fn after_gap(mut rest: &str) -> &str {
    loop {
        rest = rest.trim_start_matches([' ', '\t', '\n', '\x1e']);
        if !["//", "#", "```"].iter().any(|mark| rest.starts_with(mark)) {
            return rest;
        }
        rest = &rest[rest.find('\n').unwrap_or(rest.len())..];
    }
}

pub(super) fn is_json(text: &Text) -> bool {
    let rest = after_gap(text.content()).strip_prefix('{');
    rest.is_some_and(|rest| rest.trim_start().starts_with(['"', '}']))
}

/// The outside of a document. Its features stay text until their turn, which saves memory and
/// keeps the place of each. `serde_json` refuses more than 128 levels of nesting in one.
#[derive(Deserialize)]
struct Outline<'a> {
    #[serde(rename = "type")]
    kind: Option<String>,
    #[serde(borrow)]
    features: Option<Vec<&'a RawValue>>,
    crs: Option<JsonValue>,
}

/// A feature or a bare geometry, yet to be parsed.
#[derive(Clone, Copy)]
struct RawFeature<'a> {
    json: &'a str,
    is_feature: bool,
}

struct Document<'a> {
    text: &'a Text,
    items: Vec<RawFeature<'a>>,
    /// The name of the coordinate system, which files from before RFC 7946 may give.
    system: Option<String>,
}

impl<'a> Document<'a> {
    fn read(text: &'a Text) -> Result<Self> {
        let mut document = Document { text, items: Vec::new(), system: None };
        let mut rest = after_gap(text.content());
        while !rest.is_empty() {
            if !rest.starts_with('{') {
                return Err(document.locate(rest, 0).expected("a GeoJSON object", rest));
            }
            let mut stream = serde_json::Deserializer::from_str(rest).into_iter::<Outline>();
            let Some(outline) = stream.next() else { break };
            let outline = outline.map_err(|error| document.malformed(rest, &error))?;
            let (json, after) = rest.split_at(stream.byte_offset());
            document.add(json, outline)?;
            rest = after_gap(after);
        }
        Ok(document)
    }

    fn add(&mut self, json: &'a str, outline: Outline<'a>) -> Result<()> {
        let name = outline.crs.as_ref().and_then(|crs| crs.pointer("/properties/name")?.as_str());
        self.system = self.system.take().or(name.map(str::to_owned));
        let message = match (outline.kind.as_deref(), outline.features) {
            (Some("FeatureCollection"), Some(features)) => {
                let item = |raw: &'a RawValue| RawFeature { json: raw.get(), is_feature: true };
                self.items.extend(features.into_iter().map(item));
                return Ok(());
            }
            (Some("FeatureCollection"), None) => "expected the collection's \"features\"",
            (Some(kind), _) => {
                self.items.push(RawFeature { json, is_feature: kind == "Feature" });
                return Ok(());
            }
            (None, _) => "expected GeoJSON, but this JSON has no \"type\"",
        };
        Err(self.locate(json, 0).error(ReadErrorKind::Unsupported, message))
    }

    fn feature(&self, item: RawFeature) -> Result<Feature> {
        let feature = if item.is_feature {
            serde_json::from_str(item.json)
        } else {
            serde_json::from_str::<geojson::Geometry>(item.json).map(Feature::from)
        };
        feature.map_err(|error| self.malformed(item.json, &error))
    }

    /// The line and character at `offset` in `part`, which is a slice of the text.
    fn locate(&self, part: &str, offset: usize) -> Location {
        let content = self.text.content();
        let offset = (part.as_ptr().addr() - content.as_ptr().addr() + offset).min(content.len());
        let line = content.as_bytes()[..offset].iter().rev().take_while(|&&byte| byte != b'\n');
        self.text.locate(offset).cell(line.filter(|&&byte| byte & 0xc0 != 0x80).count())
    }

    fn malformed(&self, part: &str, error: &serde_json::Error) -> ReadError {
        let above = part.split_inclusive('\n').take(error.line().saturating_sub(1));
        let offset = above.map(str::len).sum::<usize>() + error.column().saturating_sub(1);
        let message = error.to_string();
        let cause = message.rsplit_once(" at line ").map_or(&*message, |(cause, _)| cause);
        let cause = match cause {
            _ if error.is_eof() => "the file ends too soon",
            "recursion limit exceeded" => "it is nested more than 128 levels deep",
            cause => cause,
        };
        self.locate(part, offset).error(ReadErrorKind::Invalid, format!("not GeoJSON: {cause}"))
    }

    /// Whether the coordinates are degrees. EPSG numbers such systems from 4000 to 4999.
    fn is_geographic(&self) -> bool {
        self.system.as_deref().is_none_or(|name| {
            let code = name.rsplit([':', '/']).next().unwrap_or(name);
            code.starts_with("CRS") || code.parse().is_ok_and(|n: u32| (4000..5000).contains(&n))
        })
    }

    /// One warning for all `items` of a kind, at the first of them.
    fn warning(&self, items: &[RawFeature], message: &str) -> Option<Warning> {
        let place = self.locate(items.first()?.json, 0);
        Some(place.warning(format!("{message} ({} in all)", items.len())))
    }

    /// Skipping every feature means that this is the wrong file.
    fn skipped(
        &self,
        items: &[RawFeature],
        found_any: bool,
        wanted: &str,
    ) -> Result<Option<Warning>> {
        match items.first() {
            Some(first) if !found_any => {
                let message = format!("expected {wanted}, but no feature is one");
                Err(self.locate(first.json, 0).error(ReadErrorKind::Invalid, message))
            }
            _ => Ok(self.warning(items, &format!("skipped a feature that is not {wanted}"))),
        }
    }
}

pub(super) fn points(text: &Text, reader: &Reader) -> Result<PointSet> {
    if !reader.columns.is_empty() {
        let message = "--columns is for tables, but this is GeoJSON";
        return Err(text.whole().error(ReadErrorKind::Unsupported, message));
    }
    let (document, mut warnings) = (Document::read(text)?, text.warnings());
    let geo = reader.geo || document.is_geographic();
    if let Some(system) = document.system.as_deref().filter(|_| !geo) {
        let message = format!("read as flat x and y, since the crs is {}", quoted(system));
        warnings.push(text.whole().warning(message + "; for degrees, use --geo"));
    }
    let mut geometry = Geometry::empty(2, geo);
    let (mut ids, mut names) = (Labels::default(), Labels::default());
    let (mut skipped, mut raised, mut copied) = (Vec::new(), Vec::new(), 0);
    for &item in &document.items {
        let (feature, mut positions) = (document.feature(item)?, Vec::new());
        let is_points = feature.geometry.as_ref().is_some_and(|g| gather(&g.value, &mut positions));
        if !is_points || positions.is_empty() {
            skipped.push(item);
            continue;
        }
        let id = match &feature.id {
            Some(feature::Id::String(id)) => id.clone(),
            Some(feature::Id::Number(id)) => id.to_string(),
            None => label(feature.properties.as_ref(), "id"),
        };
        let name = label(feature.properties.as_ref(), "name");
        let place = || document.locate(item.json, 0);
        copied = (positions.len() - 1).saturating_mul(id.len() + name.len()).saturating_add(copied);
        if copied > MAX_COPIED_BYTES {
            let message = format!(
                "copying ids and names to each point passes the limit of {MAX_COPIED_BYTES} bytes"
            );
            return Err(place().error(ReadErrorKind::TooLarge, message));
        }
        for position in positions.into_iter().map(Position::as_slice) {
            geometry.push(&point(position, geo, place)?, |_| place())?;
            raised.extend(position.get(2).filter(|&&altitude| altitude != 0.0).map(|_| item));
            ids.push(&id);
            names.push(&name);
        }
    }
    warnings.extend(document.skipped(&skipped, !geometry.is_empty(), "a Point or MultiPoint")?);
    warnings.extend(document.warning(&raised, "left out the altitude of a point"));
    let [ids, names] =
        [ids, names].map(|all| Some(all).filter(|all| all.iter().any(|l| !l.is_empty())));
    Ok(PointSet { ids, names, warnings, ..geometry.into() })
}

/// Collects the positions of a geometry, and tells whether it holds nothing but points.
fn gather<'a>(geometry: &'a GeometryValue, positions: &mut Vec<&'a Position>) -> bool {
    match geometry {
        GeometryValue::Point { coordinates } => positions.push(coordinates),
        GeometryValue::MultiPoint { coordinates } => positions.extend(coordinates),
        GeometryValue::GeometryCollection { geometries } => {
            return geometries.iter().all(|part| gather(&part.value, positions));
        }
        _ => return false,
    }
    true
}

/// A position in the order that [`Geometry::push`] takes.
fn point(position: &[f64], geo: bool, place: impl Fn() -> Location) -> Result<[f64; 2]> {
    let message = match *position {
        [x, y, ..] if !geo => return Ok([x, y]),
        [lon, lat, ..] if lat.abs() <= 90.0 => return Ok([lat, lon]),
        [lon, lat, ..] => format!(
            "expected a latitude from -90 to 90, but found {lat}; {}",
            if lon.abs() <= 90.0 {
                "are the two swapped? GeoJSON has the longitude first"
            } else {
                "GeoJSON is in degrees, unless it names a \"crs\""
            }
        ),
        _ => "expected a longitude and a latitude".to_owned(),
    };
    Err(place().error(ReadErrorKind::Invalid, message))
}

/// The property called `key` in any case, or else the first whose name means the same as a
/// column's.
fn label(properties: Option<&JsonObject>, key: &str) -> String {
    // Written files number their points under "point", which is no id.
    let all = || properties.into_iter().flatten().filter(|(name, _)| *name != "point");
    let exact = all().find(|(name, _)| name.eq_ignore_ascii_case(key));
    match exact.or_else(|| all().find(|(name, _)| ColumnRole::of(name) == ColumnRole::of(key))) {
        Some((_, JsonValue::String(text))) => text.clone(),
        Some((_, JsonValue::Number(number))) => number.to_string(),
        _ => String::new(),
    }
}

/// The features with the properties `source` and `target`, as the writer gives its edges.
pub(super) fn edges(text: &Text, points: usize) -> Result<EdgeList> {
    let (document, mut warnings) = (Document::read(text)?, text.warnings());
    let (mut edges, mut skipped, mut has_points) = (Vec::new(), Vec::new(), false);
    for &item in &document.items {
        let feature = document.feature(item)?;
        let (Some(source), Some(target)) = (feature.property("source"), feature.property("target"))
        else {
            if feature.contains_property("point") {
                has_points = true
            } else {
                skipped.push(item)
            }
            continue;
        };
        let expected = |what: &str, found: &JsonValue| {
            document.locate(item.json, 0).expected(what, &found.to_string())
        };
        let end = |value: &JsonValue| {
            let number = value.as_f64().filter(|&n| n == f64::from(n as u32)).map(|n| n as u32);
            let number = number.filter(|&number| (number as usize) < points);
            number.ok_or_else(|| expected(&format!("the number of a point, below {points}"), value))
        };
        let length = feature.property("length").filter(|value| !value.is_null()).map(|value| {
            let length = value.as_f64().filter(|&length| length >= 0.0);
            length.ok_or_else(|| expected("a length that is not negative", value))
        });
        edges.push(Edge {
            source: end(source)?,
            target: end(target)?,
            length: length.transpose()?,
        });
    }
    let wanted = "an edge with the properties \"source\" and \"target\"";
    warnings.extend(document.skipped(&skipped, has_points || !edges.is_empty(), wanted)?);
    Ok(EdgeList { edges, warnings })
}
