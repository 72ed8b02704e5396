//! The polygons of GeoJSON, and those in well-known text wherever they stand: on lines of their own,
//! in the cells of a table, or in collections.

use super::detect::Kind;
use super::geojson::Document;
use super::shapes::{self, Figure};
use super::{Reader, Text};
use crate::Surface;
use crate::io::crs::Declaration;
use crate::io::error::{Location, Occurrences, Result};
use crate::io::geometry::rounded_to_pole;
use crate::io::{PointSet, Warning};
use crate::obstacles::Polygon;

/// The polygons of a file, numbered from 0 in file order. Each part of a multipolygon counts.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct PolygonSet {
    /// Their vertices are `[x, y]`, or `[lon, lat]`.
    pub polygons: Vec<Polygon<[f64; 2]>>,
    /// The name of the coordinate system, if the file has one.
    pub crs: Option<String>,
    /// What the reader skipped. Show these to the user.
    pub warnings: Vec<Warning>,
}

/// A parsed file, whose surface is yet to be decided.
pub(crate) struct PolygonFile<'a> {
    pub text: &'a Text,
    polygons: Vec<Polygon<[f64; 2]>>,
    skipped: Occurrences,
    declaration: Declaration,
}

impl<'a> PolygonFile<'a> {
    pub fn read(text: &'a Text) -> Result<Self> {
        let message = match Kind::of(text)? {
            Kind::GeoJson => return PolygonFile::of_geojson(Document::read(text)?),
            #[cfg(feature = "wkt")]
            Kind::Table | Kind::EdgeList => return PolygonFile::of_wkt(text),
            #[cfg(not(feature = "wkt"))]
            Kind::Table => "expected GeoJSON; well-known text needs the feature `wkt`".to_owned(),
            kind => format!(
                "expected polygons in GeoJSON or well-known text, but this is {}",
                kind.name()
            ),
        };
        Err(text.whole().unsupported(message))
    }

    /// The coordinate system, as the file spells it.
    pub fn crs(&self) -> Option<&str> {
        self.declaration.crs.as_deref()
    }

    /// The surface that the polygons have without any points.
    pub fn surface(&self, reader: &Reader) -> Surface {
        if reader.is_globe(self.declaration.is_globe()) { Surface::Globe } else { Surface::Flat }
    }

    /// Whether some vertex is beyond the range of longitudes and latitudes.
    pub fn exceeds_degrees(&self) -> bool {
        self.vertices().any(|[x, y]| x.abs() > 360.0 || rounded_to_pole(y).abs() > 90.0)
    }

    /// The polygons on the surface of `points`, if the two coordinate systems agree.
    pub fn among(self, reader: &Reader, points: &PointSet) -> Result<PolygonSet> {
        let mut warnings = self.text.warnings();
        warnings.extend(reader.compare(self.text, &self.declaration, self.vertices(), points)?);
        Ok(self.finish(points.geometry.surface(), warnings))
    }

    fn empty(text: &'a Text) -> Self {
        PolygonFile {
            text,
            polygons: Vec::new(),
            skipped: Occurrences::default(),
            declaration: Declaration::default(),
        }
    }

    /// Those of the outer rings.
    fn vertices(&self) -> impl Iterator<Item = [f64; 2]> {
        self.polygons.iter().flat_map(|polygon| polygon.exterior.iter().copied())
    }

    fn of_geojson(document: Document<'a>) -> Result<Self> {
        let mut found = PolygonFile::empty(document.text);
        for feature in document.features() {
            let feature = feature?;
            match document.geometry(&feature)? {
                Some(figure) => found.add(&figure, || document.place(&feature)),
                None => found.skipped.add(|| document.place(&feature)),
            }
        }
        if let Some(first) = found.skipped.first().filter(|_| found.polygons.is_empty()) {
            return Err(first.invalid("expected a Polygon or MultiPolygon, but no feature is one"));
        }
        Ok(PolygonFile { declaration: document.declaration, ..found })
    }

    #[cfg(feature = "wkt")]
    fn of_wkt(text: &'a Text) -> Result<Self> {
        let is_gap = |c: char| !c.is_ascii_alphanumeric();
        let mut found = PolygonFile::empty(text);
        let mut has_empty = false;
        let mut rest = text.content().trim_start_matches(is_gap);
        while !rest.is_empty() {
            let start = text.offset_of(rest);
            let place = || text.locate(start);
            if let Some(mut literal) = shapes::Literal::at(rest) {
                literal.declare(&mut found.declaration, place)?;
                rest = literal.text;
                let is_collection = literal.kind == "GEOMETRYCOLLECTION";
                match literal.body {
                    Some(body) if !body.starts_with('(') => has_empty = true,
                    // The members of a collection are met in their turn.
                    Some(_) if is_collection => {}
                    body if is_collection || literal.may_be_area() => {
                        let end = match body {
                            Some(body) => rest.len() - body.len() + bracketed(body).len(),
                            None => rest.find(is_gap).unwrap_or(rest.len()),
                        };
                        literal.body = body.map(bracketed);
                        (literal.text, rest) = rest.split_at(end);
                        found.add(&literal.parse(place)?, place);
                    }
                    _ => found.skipped.add(place),
                }
            }
            rest = rest.trim_start_matches(|c| !is_gap(c)).trim_start_matches(is_gap);
        }
        match text.lines(0).next().filter(|_| found.polygons.is_empty() && !has_empty) {
            Some(first) => Err(text
                .locate(first.start)
                .expected("polygons in GeoJSON or well-known text", first.text)),
            None => Ok(found),
        }
    }

    fn add(&mut self, figure: &Figure, place: impl Fn() -> Location) {
        for member in shapes::members(figure) {
            match polygons_of(member) {
                Some(polygons) => self.polygons.extend(polygons),
                None => self.skipped.add(&place),
            }
        }
    }

    fn finish(mut self, surface: Surface, mut warnings: Vec<Warning>) -> PolygonSet {
        if surface == Surface::Globe {
            for polygon in &mut self.polygons {
                *polygon = polygon.map(|&[lon, lat]| [lon, rounded_to_pole(lat)]);
            }
        }
        warnings.extend(self.skipped.warning("skipped a geometry that is not a polygon", ""));
        PolygonSet { polygons: self.polygons, crs: self.declaration.crs, warnings }
    }
}

/// The polygons of a geometry that is one or several.
pub(super) fn polygons_of(figure: &Figure) -> Option<impl Iterator<Item = Polygon<[f64; 2]>>> {
    let polygons = match figure {
        Figure::Polygon { coordinates } => std::slice::from_ref(coordinates),
        Figure::MultiPolygon { coordinates } => coordinates,
        _ => return None,
    };
    Some(polygons.iter().filter_map(|rings| {
        let mut rings = rings.iter().map(|ring| ring.iter().map(shapes::xy).collect());
        Some(Polygon { exterior: rings.next()?, holes: rings.collect() })
    }))
}

/// A text that opens with a bracket, as far as the one that closes it, or else all of it.
#[cfg(feature = "wkt")]
fn bracketed(text: &str) -> &str {
    let mut depth = 0_i64;
    let end = text.bytes().position(|byte| {
        depth += i64::from(byte == b'(') - i64::from(byte == b')');
        depth == 0
    });
    end.map_or(text, |end| &text[..=end])
}
