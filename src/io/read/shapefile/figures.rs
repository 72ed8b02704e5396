//! From shapes to geometries. Heights are kept, and measures left out.

use shapefile::{Point, PointM, PointZ, PolygonRing, Shape};

use crate::io::read::shapes::{Figure, Position, xy};

trait Vertex {
    fn position(&self) -> Position;
}

impl Vertex for Point {
    fn position(&self) -> Position {
        [self.x, self.y].into()
    }
}

impl Vertex for PointM {
    fn position(&self) -> Position {
        [self.x, self.y].into()
    }
}

impl Vertex for PointZ {
    fn position(&self) -> Position {
        [self.x, self.y, self.z].into()
    }
}

/// It is `None` for a null shape, and for the surfaces in space of a multipatch.
pub(super) fn figure(shape: &Shape) -> Option<Figure> {
    Some(match shape {
        Shape::NullShape | Shape::Multipatch(_) => return None,
        Shape::Point(it) => Figure::Point { coordinates: it.position() },
        Shape::PointM(it) => Figure::Point { coordinates: it.position() },
        Shape::PointZ(it) => Figure::Point { coordinates: it.position() },
        Shape::Multipoint(it) => Figure::MultiPoint { coordinates: positions(it.points()) },
        Shape::MultipointM(it) => Figure::MultiPoint { coordinates: positions(it.points()) },
        Shape::MultipointZ(it) => Figure::MultiPoint { coordinates: positions(it.points()) },
        Shape::Polyline(it) => lines(it.parts()),
        Shape::PolylineM(it) => lines(it.parts()),
        Shape::PolylineZ(it) => lines(it.parts()),
        Shape::Polygon(it) => polygons(it.rings()),
        Shape::PolygonM(it) => polygons(it.rings()),
        Shape::PolygonZ(it) => polygons(it.rings()),
    })
}

fn positions(points: &[impl Vertex]) -> Vec<Position> {
    points.iter().map(Vertex::position).collect()
}

fn lines(parts: &[Vec<impl Vertex>]) -> Figure {
    Figure::MultiLineString { coordinates: parts.iter().map(|part| positions(part)).collect() }
}

/// Rings come in any order, so a hole must find its polygon: the smallest one around it. A hole that lies in
/// none is an outline that was drawn the wrong way round.
fn polygons(rings: &[PolygonRing<impl Vertex>]) -> Figure {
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
