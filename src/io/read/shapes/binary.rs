//! From well-known binary to geometries. Heights are kept, and measures left out.

use geo_traits::{
    CoordTrait, Dimensions, GeometryCollectionTrait, GeometryTrait, GeometryType, LineStringTrait,
    MultiLineStringTrait, MultiPointTrait, MultiPolygonTrait, PointTrait, PolygonTrait,
};
use geojson::{GeometryValue as Figure, Position};

use super::literal::{Header, is_curved, refuse_curves};
use crate::io::error::{Location, Result};

/// The geometry, of which the `bytes` must hold no more and no less.
pub(in crate::io::read) fn of_wkb(
    bytes: &[u8],
    place: impl FnOnce() -> Location,
) -> Result<Figure> {
    parse(bytes).ok_or_else(|| match Header::of(bytes) {
        Some(Header { kind, .. }) if is_curved(kind) => refuse_curves(kind, place()),
        _ => place().invalid("expected a whole geometry in well-known binary, without curves"),
    })
}

/// The parser takes a curve for another kind, and trusts a member to be like its collection. So each member
/// is parsed as a geometry of its own, after a look at its header.
pub(super) fn parse(bytes: &[u8]) -> Option<Figure> {
    Header::of(bytes).filter(|header| !is_curved(header.kind))?;
    let whole = wkb::reader::read_wkb(bytes).ok().filter(|it| it.buf().len() == bytes.len())?;
    let members: Vec<&[u8]> = match whole.as_type() {
        GeometryType::Point(it) => return Some(Figure::new_multi_point(it.coord().map(position))),
        GeometryType::LineString(it) => return Some(Figure::LineString { coordinates: line(it) }),
        GeometryType::Polygon(it) => {
            let rings = it.exterior().into_iter().chain(it.interiors());
            return Some(Figure::Polygon { coordinates: rings.map(|it| line(&it)).collect() });
        }
        GeometryType::MultiPoint(all) => {
            let start = |point: usize| all.point_offset(point as u64) as usize;
            (0..all.num_points()).map(|point| &bytes[start(point)..start(point + 1)]).collect()
        }
        GeometryType::MultiLineString(all) => all.line_strings().map(|it| it.buf()).collect(),
        GeometryType::MultiPolygon(all) => all.polygons().map(|it| it.buf()).collect(),
        GeometryType::GeometryCollection(all) => all.geometries().map(|it| it.buf()).collect(),
        _ => return None,
    };
    let geometries = members.into_iter().map(|member| parse(member).map(geojson::Geometry::new));
    Some(Figure::GeometryCollection { geometries: geometries.collect::<Option<_>>()? })
}

pub(super) fn line(line: &impl LineStringTrait<T = f64>) -> Vec<Position> {
    line.coords().map(position).collect()
}

pub(super) fn position(vertex: impl CoordTrait<T = f64>) -> Position {
    match vertex.dim() {
        Dimensions::Xyz | Dimensions::Xyzm => {
            [vertex.x(), vertex.y(), vertex.nth_or_panic(2)].into()
        }
        _ => [vertex.x(), vertex.y()].into(),
    }
}
