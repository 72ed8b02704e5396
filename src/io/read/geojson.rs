//! The features of a GeoJSON file (RFC 7946), and where each stands.

use std::fmt;

use geojson::JsonValue;
use serde::Deserialize;
use serde::de::{Deserializer, MapAccess, Visitor};
use serde_json::value::RawValue;

use super::features::{Features, ID};
use super::shapes;
use crate::io::Text;
use crate::io::crs::{Declaration, epsg_name};
use crate::io::error::{Location, ReadError, Result};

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
    surface: Option<JsonValue>,
    directed: Option<JsonValue>,
}

/// A feature or a bare geometry, yet to be parsed.
#[derive(Clone, Copy)]
struct RawFeature<'a> {
    json: &'a str,
    is_feature: bool,
}

#[derive(Deserialize)]
struct Members<'a> {
    #[serde(rename = "type")]
    kind: String,
    #[serde(borrow)]
    geometry: Option<&'a RawValue>,
    id: Option<JsonValue>,
    properties: Option<Properties>,
}

/// In file order, which `serde_json`'s own map would lose.
#[derive(Default)]
struct Properties(Vec<(String, JsonValue)>);

impl<'de> Deserialize<'de> for Properties {
    fn deserialize<D: Deserializer<'de>>(source: D) -> std::result::Result<Self, D::Error> {
        source.deserialize_map(Properties::default())
    }
}

impl<'de> Visitor<'de> for Properties {
    type Value = Self;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an object of properties")
    }

    fn visit_map<A: MapAccess<'de>>(mut self, mut map: A) -> std::result::Result<Self, A::Error> {
        while let Some(entry) = map.next_entry()? {
            self.0.push(entry);
        }
        Ok(self)
    }
}

/// A string or a number as an id or a name. Any other value is empty.
fn label(value: Option<&JsonValue>) -> String {
    match value {
        Some(JsonValue::String(text)) => text.clone(),
        Some(JsonValue::Number(number)) => number.to_string(),
        _ => String::new(),
    }
}

struct Document<'a> {
    text: &'a Text,
    items: Vec<RawFeature<'a>>,
    /// Files from before RFC 7946 may name a system, and the writer states its surface.
    declaration: Declaration,
    /// What the writer says of its edges.
    directed: Option<bool>,
}

impl<'a> Document<'a> {
    fn read(text: &'a Text) -> Result<Self> {
        let declaration = Declaration { implies_degrees: true, ..Default::default() };
        let mut document = Document { text, items: Vec::new(), declaration, directed: None };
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
        // PostGIS names the system in each geometry.
        let first = document.items.first().map_or(0, |item| text.offset_of(item.json));
        if !text.content()[first..].contains("\"crs\"") {
            return Ok(document);
        }
        for index in 0..document.items.len() {
            let json = document.items[index].json;
            if json.contains("\"crs\"") {
                let feature: JsonValue = serde_json::from_str(json).unwrap_or_default();
                document.declare(json, feature.get("crs").or(feature["geometry"].get("crs")))?;
            }
        }
        Ok(document)
    }

    /// Takes the member `crs` of the object `json`: a name, a code, a link, or any other spelling.
    fn declare(&mut self, json: &str, crs: Option<&JsonValue>) -> Result<()> {
        let Some(crs) = crs.filter(|crs| !crs.is_null()) else { return Ok(()) };
        let properties = &crs["properties"];
        let named = [crs, &properties["name"], &properties["href"]].map(JsonValue::as_str);
        let name = named.into_iter().flatten().next().map(str::to_owned);
        let code = || properties.get("code").map(|code| epsg_name(label(Some(code))));
        let text = self.text;
        let name = name.or_else(code).unwrap_or_else(|| crs.to_string());
        self.declaration.add(name, || text.pinpoint(text.offset_of(json)))
    }

    fn add(&mut self, json: &'a str, outline: Outline<'a>) -> Result<()> {
        self.declare(json, outline.crs.as_ref())?;
        self.declaration.state(&label(outline.surface.as_ref()));
        self.directed = self.directed.or(outline.directed.and_then(|it| it.as_bool()));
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
        Err(self.locate(json, 0).unsupported(message))
    }

    /// Adds an item to the `nodes` if it is a point that names no target, and else to the `others`.
    fn report(
        &self,
        item: RawFeature<'a>,
        nodes: &mut Features,
        others: &mut Features,
    ) -> Result<()> {
        let RawFeature { json, is_feature } = item;
        let (mut geometry, mut id, mut properties) = (Some(json), None, Vec::new());
        if is_feature {
            let members: Members =
                serde_json::from_str(json).map_err(|error| self.malformed(json, &error))?;
            if members.kind != "Feature" {
                return Err(self.locate(json, 0).expected("a Feature", &members.kind));
            }
            (geometry, id) = (members.geometry.map(RawValue::get), members.id);
            properties = members.properties.unwrap_or_default().0;
        }
        properties.retain(|(_, value)| !value.is_null());
        let parse = |json| shapes::of_json(json).map_err(|error| self.malformed(json, &error));
        let figure = geometry.map(parse).transpose()?.flatten();
        let is_point = figure.as_ref().and_then(shapes::points).is_some_and(|it| !it.is_empty());
        let has = |key: &str| properties.iter().any(|(name, _)| name.eq_ignore_ascii_case(key));
        let layer = if is_point && !(has("source") && has("target")) { nodes } else { others };
        layer.push_at(self.text.offset_of(json), figure);
        id.iter().for_each(|id| layer.set(ID, label(Some(id))));
        for (name, value) in &properties {
            let field = layer.declare(name);
            match value {
                JsonValue::String(text) => layer.set_text(field, text),
                other => layer.set(field, other),
            }
        }
        Ok(())
    }

    /// The line and character at `offset` in `part`, which is a slice of the text.
    fn locate(&self, part: &str, offset: usize) -> Location {
        self.text.pinpoint(self.text.offset_of(part) + offset)
    }

    fn malformed(&self, part: &str, error: &serde_json::Error) -> ReadError {
        let above = part.split_inclusive('\n').take(error.line().saturating_sub(1));
        let offset = above.map(str::len).sum::<usize>() + error.column().saturating_sub(1);
        shapes::malformed(self.locate(part, offset), error)
    }
}

/// The features of a file, with its points as their nodes.
pub(super) fn read(text: &Text) -> Result<Features> {
    let document = Document::read(text)?;
    let mut others = Features::new(&text.whole().file);
    others.declaration = document.declaration.clone();
    others.directed = document.directed;
    others.counts_characters = true;
    let mut nodes = others.clone();
    document.items.iter().try_for_each(|&item| document.report(item, &mut nodes, &mut others))?;
    others.nodes = (nodes.len() > 0).then(|| Box::new(nodes));
    Ok(others)
}
