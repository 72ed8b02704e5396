//! From well-known text and binary to geometries. Heights are kept, and measures left out.

use wkt::Wkt;
use wkt::types::Polygon;

use super::Figure;
use super::binary::{self, line, position};
use super::literal::{Literal, bytes_of, is_curved, is_empty, refuse_curves};
use crate::io::error::{Location, Result};

impl Literal<'_> {
    /// The geometry, of which the text must hold no more and no less.
    pub fn parse(&self, place: impl FnOnce() -> Location) -> Result<Figure> {
        let kind = self.kind;
        if kind == "POINT"
            && let Some(position) = self.body.and_then(plain_position)
        {
            return Ok(Figure::new_point(position));
        }
        if is_curved(kind) {
            return Err(refuse_curves(kind, place()));
        }
        let figure = match self.body {
            Some(body) if is_empty(body) => Some(Figure::MultiPoint { coordinates: Vec::new() }),
            // Collections may nest without a limit, and so never reach the parser.
            Some(_) if kind == "GEOMETRYCOLLECTION" => None,
            Some(body) => {
                // PostGIS leaves out the tag of a third and a fourth coordinate.
                let tagged = |tag| format!("{kind} {tag} {body}").parse().ok();
                let parsed = self.text.parse().ok();
                parsed.or_else(|| tagged("Z")).or_else(|| tagged("ZM")).and_then(of_text)
            }
            None => {
                let bytes: Vec<u8> = bytes_of(self.text).collect();
                binary::parse(&bytes).filter(|_| 2 * bytes.len() == self.text.len())
            }
        };
        let what = || format!("a whole {} in well-known text or binary", kind.to_lowercase());
        figure.ok_or_else(|| place().expected(&what(), self.text))
    }
}

/// The usual `(x y)`, which takes the parser several times as long.
fn plain_position(body: &str) -> Option<[f64; 2]> {
    let (x, y) = body.strip_prefix('(')?.strip_suffix(')')?.split_once(' ')?;
    Some([x.parse().ok()?, y.parse().ok()?])
}

fn of_text(parsed: Wkt<f64>) -> Option<Figure> {
    let rings = |it: &Polygon<f64>| it.rings().iter().map(line).collect();
    Some(match parsed {
        Wkt::Point(it) => Figure::Point { coordinates: position(it.coord()?) },
        Wkt::MultiPoint(all) => {
            Figure::new_multi_point(all.points().iter().filter_map(|it| it.coord()).map(position))
        }
        Wkt::LineString(it) => Figure::LineString { coordinates: line(&it) },
        Wkt::MultiLineString(all) => {
            Figure::MultiLineString { coordinates: all.line_strings().iter().map(line).collect() }
        }
        Wkt::Polygon(it) => Figure::Polygon { coordinates: rings(&it) },
        Wkt::MultiPolygon(all) => {
            Figure::MultiPolygon { coordinates: all.polygons().iter().map(rings).collect() }
        }
        Wkt::GeometryCollection(_) => return None,
    })
}
