//! The features of a GeoJSON file (RFC 7946), and where each stands.

use std::cell::LazyCell;
use std::fmt;

use geojson::JsonValue;
use serde::Deserialize;
use serde::de::{Deserializer, MapAccess, Visitor};
use serde_json::value::RawValue;

use crate::io::Text;
use crate::io::crs::{Declaration, epsg_name};
use crate::io::error::{Location, ReadError, Result};
use crate::io::read::shapes::{self, Figure};
use crate::io::read::table::ColumnRole;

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

pub(in crate::io::read) fn is_json(text: &Text) -> bool {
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

#[derive(Default)]
pub(in crate::io::read) struct Feature<'a> {
    pub json: &'a str,
    pub geometry: Option<&'a str>,
    pub id: Option<JsonValue>,
    pub properties: Properties,
}

/// In file order, which `serde_json`'s own map would lose.
#[derive(Default)]
pub(in crate::io::read) struct Properties(pub Vec<(String, JsonValue)>);

impl Properties {
    /// The property called `key` in any case, unless it is null.
    pub fn named(&self, key: &str) -> Option<&JsonValue> {
        let found = self.0.iter().find(|(name, _)| name.eq_ignore_ascii_case(key));
        found.map(|(_, value)| value).filter(|value| !value.is_null())
    }

    /// The name of the property called `key`, or else of the first whose name means the same as a
    /// column's.
    pub fn name_like(&self, key: &str) -> Option<&str> {
        // Written files number their points under "point", which is no id.
        let names = || self.0.iter().map(|(name, _)| &**name).filter(|&name| name != "point");
        let exact = names().find(|name| name.eq_ignore_ascii_case(key));
        let role = LazyCell::new(|| ColumnRole::of(key));
        exact.or_else(|| names().find(|name| ColumnRole::of(name) == *role))
    }
}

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
pub(in crate::io::read) fn label(value: Option<&JsonValue>) -> String {
    match value {
        Some(JsonValue::String(text)) => text.clone(),
        Some(JsonValue::Number(number)) => number.to_string(),
        _ => String::new(),
    }
}

pub(in crate::io::read) struct Document<'a> {
    pub text: &'a Text,
    items: Vec<RawFeature<'a>>,
    /// Files from before RFC 7946 may name a system, and the writer states its surface.
    pub declaration: Declaration,
    /// What the writer says of its edges.
    pub directed: Option<bool>,
}

impl<'a> Document<'a> {
    pub fn read(text: &'a Text) -> Result<Self> {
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

    pub fn features(&self) -> impl Iterator<Item = Result<Feature<'a>>> {
        self.items.iter().map(|&RawFeature { json, is_feature }| {
            if !is_feature {
                return Ok(Feature { json, geometry: Some(json), ..Feature::default() });
            }
            let Members { kind, geometry, id, properties } =
                serde_json::from_str(json).map_err(|error| self.malformed(json, &error))?;
            if kind != "Feature" {
                return Err(self.locate(json, 0).expected("a Feature", &kind));
            }
            Ok(Feature {
                json,
                geometry: geometry.map(RawValue::get),
                id,
                properties: properties.unwrap_or_default(),
            })
        })
    }

    pub fn place(&self, feature: &Feature) -> Location {
        self.locate(feature.json, 0)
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

    pub fn geometry(&self, feature: &Feature) -> Result<Option<Figure>> {
        let Some(json) = feature.geometry else { return Ok(None) };
        shapes::of_json(json).map_err(|error| self.malformed(json, &error))
    }
}
