//! The polygons of GeoJSON.

use geojson::{GeometryValue, Position};

use super::document::Document;
use crate::io::Text;
use crate::io::error::{Occurrences, ReadErrorKind, Result};
use crate::io::read::polygon_set::PolygonSet;
use crate::obstacles::Polygon;

pub(in crate::io::read) fn polygons(text: &Text) -> Result<PolygonSet> {
    let document = Document::read(text)?;
    let (mut polygons, mut skipped) = (Vec::new(), Occurrences::default());
    for feature in document.features() {
        let (feature, mut found) = (feature?, Vec::new());
        let (geometry, place) = (document.geometry(&feature)?, || document.place(&feature));
        if !geometry.as_ref().is_some_and(|it| collect(it, &mut found)) {
            skipped.add(place);
        }
        for rings in found {
            let ring = |ring: &Vec<Position>| {
                ring.iter().map(|it| it.as_slice().first_chunk().copied()).collect()
            };
            let rings: Option<Vec<_>> = rings.iter().map(ring).collect();
            let mut rings = rings
                .ok_or_else(|| place().error(ReadErrorKind::Invalid, "expected 2 coordinates"))?
                .into_iter();
            polygons
                .extend(rings.next().map(|exterior| Polygon { exterior, holes: rings.collect() }));
        }
    }
    match skipped.warning("skipped a geometry that is not a polygon", "") {
        Some(first) if polygons.is_empty() => Err(first.location.error(
            ReadErrorKind::Invalid,
            "expected a Polygon or MultiPolygon, but no feature is one",
        )),
        skipped => Ok(PolygonSet {
            polygons,
            surface: if document.is_in_degrees() {
                crate::Surface::Globe
            } else {
                crate::Surface::Flat
            },
            crs: document.crs,
            warnings: text.warnings().into_iter().chain(skipped).collect(),
        }),
    }
}

/// Collects the rings of each polygon, and tells whether the geometry holds nothing else.
fn collect<'a>(geometry: &'a GeometryValue, found: &mut Vec<&'a Vec<Vec<Position>>>) -> bool {
    match geometry {
        GeometryValue::Polygon { coordinates } => found.push(coordinates),
        GeometryValue::MultiPolygon { coordinates } => found.extend(coordinates),
        GeometryValue::GeometryCollection { geometries } => {
            return geometries.iter().filter(|part| !collect(&part.value, found)).count() == 0;
        }
        _ => return false,
    }
    true
}
