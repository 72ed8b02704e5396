//! From well-known text and binary to geometries. Heights are kept, and measures left out.

use wkt::Wkt;
use wkt::types::{Coord, LineString, Polygon};

use super::literal::{Digits, Literal, Prefix, is_empty, is_other_area};
use super::{Figure, Position};
use crate::io::error::{Location, Result};

/// The deepest nesting of binary collections that is read.
const MAX_DEPTH: usize = 16;

impl Literal<'_> {
    /// The geometry, of which the text must hold no more and no less.
    pub fn parse(&self, place: impl FnOnce() -> Location) -> Result<Figure> {
        let kind = self.kind;
        if kind == "POINT"
            && let Some(position) = self.body.and_then(plain_position)
        {
            return Ok(Figure::new_point(position));
        }
        if is_other_area(kind) || kind.contains("CURVE") || kind == "CIRCULARSTRING" {
            let advice = "convert it with `ogr2ogr -nlt CONVERT_TO_LINEAR out.geojson in.csv`";
            return Err(place().unsupported(format!("{kind} is not read; {advice}")));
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
                let mut digits = Digits::new(self.text);
                of_binary(&mut digits, 0).filter(|_| digits.rest.is_empty())
            }
        };
        let what = || format!("a whole {} in well-known text or binary", kind.to_lowercase());
        figure.ok_or_else(|| place().expected(&what(), self.text))
    }

    /// Whether it may hold an area, even one that is not read.
    #[cfg(feature = "obstacles")]
    pub fn may_be_area(&self) -> bool {
        self.kind.ends_with("POLYGON") || is_other_area(self.kind)
    }
}

/// The usual `(x y)`, which takes the parser several times as long.
fn plain_position(body: &str) -> Option<[f64; 2]> {
    let (x, y) = body.strip_prefix('(')?.strip_suffix(')')?.split_once(' ')?;
    Some([x.parse().ok()?, y.parse().ok()?])
}

fn position(x: f64, y: f64, z: Option<f64>) -> Position {
    z.map_or_else(|| [x, y].into(), |z| [x, y, z].into())
}

fn of_text(parsed: Wkt<f64>) -> Option<Figure> {
    let vertex = |it: &Coord<f64>| position(it.x, it.y, it.z);
    let line = |it: &LineString<f64>| it.coords().iter().map(vertex).collect();
    let rings = |it: &Polygon<f64>| it.rings().iter().map(line).collect();
    Some(match parsed {
        Wkt::Point(it) => Figure::Point { coordinates: vertex(it.coord()?) },
        Wkt::MultiPoint(all) => {
            Figure::new_multi_point(all.points().iter().filter_map(|it| it.coord()).map(vertex))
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

fn of_binary(digits: &mut Digits, depth: usize) -> Option<Figure> {
    let Prefix { kind, has_z, has_m, .. } = digits.prefix().filter(|_| depth < MAX_DEPTH)?;
    let vertex = |digits: &mut Digits| {
        let mut values = [0.0; 4];
        for value in &mut values[..2 + usize::from(has_z) + usize::from(has_m)] {
            *value = f64::from_bits(digits.number(8)?);
        }
        Some(position(values[0], values[1], has_z.then_some(values[2])))
    };
    Some(match kind {
        // An empty point has NaN for its coordinates.
        "POINT" => Figure::new_multi_point(Some(vertex(digits)?).filter(|it| !it[0].is_nan())),
        "LINESTRING" => Figure::LineString { coordinates: list(digits, vertex)? },
        "POLYGON" => Figure::Polygon { coordinates: list(digits, |it| list(it, vertex))? },
        "MULTIPOINT" | "MULTILINESTRING" | "MULTIPOLYGON" | "GEOMETRYCOLLECTION" => {
            let member = |it: &mut Digits| of_binary(it, depth + 1).map(geojson::Geometry::new);
            Figure::GeometryCollection { geometries: list(digits, member)? }
        }
        _ => return None,
    })
}

/// A count and so many items. The count sizes no allocation.
fn list<T>(digits: &mut Digits, item: impl Fn(&mut Digits) -> Option<T>) -> Option<Vec<T>> {
    (0..digits.number(4)?).map(|_| item(digits)).collect()
}
