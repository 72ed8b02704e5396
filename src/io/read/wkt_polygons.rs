//! The polygons in well-known text, wherever they stand: on lines of their own, in the cells of a
//! table, or in collections.

use wkt::Wkt;
use wkt::types::{self, LineString};

use super::crs;
use super::polygon_set::PolygonSet;
use super::wkt::{KINDS, code};
use crate::io::Text;
use crate::io::error::{Occurrences, ReadErrorKind, Result};
use crate::obstacles::Polygon;

/// Kinds of area that are not read, and must not be passed over.
const OTHER_AREAS: [&str; 5] =
    ["CURVEPOLYGON", "MULTISURFACE", "POLYHEDRALSURFACE", "TRIANGLE", "TIN"];

pub(super) fn polygons(text: &Text) -> Result<PolygonSet> {
    let (mut polygons, mut skipped, mut crs) = (Vec::new(), Occurrences::default(), None);
    let (content, mut at, mut has_empty) = (text.content(), 0, false);
    while let Some(start) =
        content[at..].find(|c: char| c.is_ascii_alphabetic()).map(|step| at + step)
    {
        let rest = &content[start..];
        let word = &rest[..rest.find(|c: char| !c.is_ascii_alphabetic()).unwrap_or(rest.len())];
        let kind = word.trim_end_matches(['Z', 'M', 'z', 'm']);
        let is_one_of = |kinds: &[&str]| kinds.iter().any(|it| it.eq_ignore_ascii_case(kind));
        at = start + word.len();
        if crs.is_none() && word.eq_ignore_ascii_case("SRID") {
            let code = code(rest.get(..16).unwrap_or(rest)).and_then(|it| it.parse::<u32>().ok());
            crs = code.filter(|&code| code != 0).map(crs::epsg_name);
        }
        if !(is_one_of(&KINDS) || is_one_of(&OTHER_AREAS)) {
            continue;
        }
        let body = content[at..].trim_start().trim_start_matches(['Z', 'M', 'z', 'm']).trim_start();
        has_empty |= body.get(..5).is_some_and(|it| it.eq_ignore_ascii_case("EMPTY"));
        // A name such as "Triangle (north)" is no geometry.
        let opens = |c: char| c.is_ascii_digit() || "(+-.".contains(c);
        let inner = body.strip_prefix('(').map(str::trim_start);
        let is_curved = |it: &str| {
            ["CIRCULARSTRING", "COMPOUNDCURVE", "EMPTY"].iter().any(|kind| it.starts_with(kind))
        };
        if !inner.is_some_and(|it| it.starts_with(opens) || is_curved(it) || it.is_empty()) {
            continue;
        }
        if is_one_of(&OTHER_AREAS) {
            let message = format!(
                "{word} is not read; convert it with `ogr2ogr -nlt MULTIPOLYGON out.geojson in.csv`"
            );
            return Err(text.locate(start).error(ReadErrorKind::Unsupported, message));
        } else if !is_one_of(&["POLYGON", "MULTIPOLYGON"]) {
            skipped.add(|| text.locate(start));
            continue;
        }
        at = content.len() - body.len() + bracketed(body).len();
        match content[start..at].parse::<Wkt<f64>>() {
            Ok(Wkt::Polygon(polygon)) => polygons.extend(converted(&polygon)),
            Ok(Wkt::MultiPolygon(parts)) => {
                polygons.extend(parts.polygons().iter().filter_map(converted))
            }
            _ => {
                return Err(text
                    .locate(start)
                    .expected("a whole polygon in well-known text", &content[start..at]));
            }
        }
    }
    if let Some(first) = text.lines(0).next().filter(|_| polygons.is_empty() && !has_empty) {
        return Err(text
            .locate(first.start)
            .expected("polygons in GeoJSON or well-known text", first.text));
    }
    let skipped = skipped.warning("skipped a geometry that is not a polygon", "");
    Ok(PolygonSet {
        polygons,
        surface: crate::Surface::Flat,
        crs,
        warnings: text.warnings().into_iter().chain(skipped).collect(),
    })
}

/// A text that opens with a bracket, as far as the one that closes it, or else all of it.
fn bracketed(text: &str) -> &str {
    let mut depth = 0_i64;
    let end = text.bytes().position(|byte| {
        depth += i64::from(byte == b'(') - i64::from(byte == b')');
        depth == 0
    });
    end.map_or(text, |end| &text[..=end])
}

fn converted(polygon: &types::Polygon<f64>) -> Option<Polygon<[f64; 2]>> {
    let ring = |ring: &LineString<f64>| Vec::from_iter(ring.coords().iter().map(|it| [it.x, it.y]));
    let (exterior, holes) = polygon.rings().split_first()?;
    Some(Polygon { exterior: ring(exterior), holes: holes.iter().map(ring).collect() })
}
