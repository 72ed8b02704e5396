//! From shapes to geometries. Heights are kept, and measures left out.

use shapefile::record::traits::HasXY;
use shapefile::{PointZ, PolygonRing, Shape};

use crate::io::read::shapes::{Figure, Position, xy};

/// It is `None` for a null shape, for a line of one vertex, and for the surfaces in space of a multipatch.
pub(super) fn figure(shape: &Shape) -> Option<Figure> {
    Some(match shape {
        Shape::NullShape | Shape::Multipatch(_) => return None,
        Shape::Point(it) => Figure::Point { coordinates: flat(it) },
        Shape::PointM(it) => Figure::Point { coordinates: flat(it) },
        Shape::PointZ(it) => Figure::Point { coordinates: with_height(it) },
        Shape::Multipoint(it) => Figure::new_multi_point(it.points().iter().map(flat)),
        Shape::MultipointM(it) => Figure::new_multi_point(it.points().iter().map(flat)),
        Shape::MultipointZ(it) => Figure::new_multi_point(it.points().iter().map(with_height)),
        Shape::Polyline(it) => lines(it.parts(), flat)?,
        Shape::PolylineM(it) => lines(it.parts(), flat)?,
        Shape::PolylineZ(it) => lines(it.parts(), with_height)?,
        Shape::Polygon(it) => polygons(it.rings(), flat),
        Shape::PolygonM(it) => polygons(it.rings(), flat),
        Shape::PolygonZ(it) => polygons(it.rings(), with_height),
    })
}

fn flat(point: &impl HasXY) -> Position {
    [point.x(), point.y()].into()
}

fn with_height(point: &PointZ) -> Position {
    [point.x, point.y, point.z].into()
}

fn lines<P>(parts: &[Vec<P>], position: fn(&P) -> Position) -> Option<Figure> {
    let lines = parts.iter().map(|part| part.iter().map(position));
    parts.iter().any(|part| part.len() > 1).then(|| Figure::new_multi_line_string(lines))
}

/// Rings come in any order, so a hole must find its polygon: the smallest one around it. A hole that lies in
/// none is an outline that was drawn the wrong way round.
fn polygons<P>(rings: &[PolygonRing<P>], position: fn(&P) -> Position) -> Figure {
    let positions = |points: &[P]| points.iter().map(position).collect::<Vec<_>>();
    let (outlines, holes): (Vec<_>, Vec<_>) =
        rings.iter().partition(|ring| matches!(ring, PolygonRing::Outer(_)));
    let mut all: Vec<_> = outlines.iter().map(|ring| vec![positions(ring.points())]).collect();
    let boxes: Vec<Bounds> = all.iter().map(|polygon| Bounds::of(&polygon[0])).collect();
    for hole in holes.iter().map(|ring| positions(ring.points())) {
        let own = Bounds::of(&hole);
        let around =
            (0..boxes.len()).filter(|&it| boxes[it].holds(&own) && encloses(&all[it][0], &hole));
        match around.min_by(|&a, &b| boxes[a].size().total_cmp(&boxes[b].size())) {
            Some(polygon) => all[polygon].push(hole),
            None => all.push(vec![hole]),
        }
    }
    Figure::MultiPolygon { coordinates: all }
}

/// The least and the greatest coordinate on each axis.
struct Bounds([(f64, f64); 2]);

impl Bounds {
    fn of(ring: &[Position]) -> Bounds {
        let empty = (f64::INFINITY, f64::NEG_INFINITY);
        let widen = |(low, high): (f64, f64), x: f64| (low.min(x), high.max(x));
        Bounds([0, 1].map(|axis| ring.iter().map(|it| xy(it)[axis]).fold(empty, widen)))
    }

    fn holds(&self, other: &Bounds) -> bool {
        self.0.iter().zip(other.0).all(|(own, other)| own.0 <= other.0 && other.1 <= own.1)
    }

    fn size(&self) -> f64 {
        self.0.iter().map(|(low, high)| high - low).sum()
    }
}

/// The even-odd rule, for the middle of the hole's first side. A vertex would not do, as it may touch the ring.
fn encloses(ring: &[Position], hole: &[Position]) -> bool {
    let Some([a, b]) = hole.windows(2).map(side).find(|[a, b]| a != b) else { return false };
    let [x, y] = [0, 1].map(|axis| a[axis].midpoint(b[axis]));
    let crossings = ring.windows(2).map(side).filter(|[a, b]| {
        (a[1] > y) != (b[1] > y) && x < a[0] + (y - a[1]) / (b[1] - a[1]) * (b[0] - a[0])
    });
    crossings.count() % 2 == 1
}

fn side(two: &[Position]) -> [[f64; 2]; 2] {
    [xy(&two[0]), xy(&two[1])]
}
