//! Polygons are checked here, on the map, and their rings turned so that the interior is on the left.

use super::boundary::{DirectedSide, ring_sides};
use super::layout::MapLayout;
use super::mesh::{Layer, OBSTACLES};
use super::polygon::Polygon;
use super::predicates::MapPoint;
use super::tasks::each;
use crate::control::{Control, Stage};
use crate::geometry::vector;
use crate::limits::{MAX_COORDINATE, MIN_OBSTACLE_COORDINATE};
use crate::{Error, LatLon, Point, Result, Surface};

/// The most vertices or points, so that their half-edges can be numbered.
pub(super) const MAX_ITEMS: usize = 1 << 28;

/// A longitude this near to the date line is on it, as files that are cut there mean it to be.
const DATE_LINE_ROUNDING: f64 = 1e-6;

/// A side that leaves the date line by less than this slope, and ends within these degrees of it, is a cut
/// there whose end was rounded. Natural Earth's land has such sides, which would leave channels in Fiji.
const CUT_SLOPE: f64 = 1.0 / 16.0;
const CUT_ROUNDING: f64 = 1e-3;

/// A polygon's number is added by the caller.
fn defect(place: MapPoint, reason: &'static str) -> Error {
    Error::InvalidPolygon { polygon: None, place, reason }
}

/// The same layout, in which every ring has its polygon on its left.
pub(super) fn checked_layout(layout: &MapLayout, control: &Control) -> Result<MapLayout> {
    super::clearance::check(layout.surface, layout.clearance)?;
    let vertices = layout.polygons().flat_map(Polygon::rings).map(<[_]>::len).sum();
    Error::check_count("vertices", vertices, MAX_ITEMS)?;
    let quiet = &Control::default().with_size_limit(control.size_limit);
    let check_all = |polygons: &[Polygon<MapPoint>], origins: &[String], is_numbered: bool| {
        each(polygons.len(), Stage::Polygons, control, |number| {
            oriented(layout.surface, &polygons[number], quiet).map_err(|error| match error {
                Error::InvalidPolygon { place, reason, .. } => {
                    let polygon = is_numbered.then_some(number);
                    Error::InvalidPolygon { polygon, place, reason }
                        .with_origin(origins.get(number))
                }
                other => other,
            })
        })
    };
    let rooms = layout.within.as_deref();
    let within = rooms.map(|rooms| check_all(rooms, &layout.origins[1], false)).transpose()?;
    let avoid = check_all(&layout.avoid, &layout.origins[0], true)?;
    Ok(MapLayout { within, crs: layout.crs.clone(), ..layout.with_only(avoid) })
}

fn is_in_range(coordinate: f64) -> bool {
    coordinate == 0.0 || (MIN_OBSTACLE_COORDINATE..=MAX_COORDINATE).contains(&coordinate.abs())
}

/// Accepts the place of point number `point`.
pub(super) fn check_point(surface: Surface, place: MapPoint, point: usize) -> Result<()> {
    match (surface, place.iter().position(|&x| !is_in_range(x))) {
        (Surface::Globe, _) => LatLon::new(place[1], place[0]).validate(point),
        (_, None) => Ok(()),
        (_, Some(axis)) if place[axis].abs() < 1.0 => Err(Error::InvalidParameter {
            name: "a coordinate among obstacles",
            value: place[axis],
            expected: "0, or at least 1e-130 in size",
        }),
        (_, Some(axis)) => Err(Error::InvalidCoordinate { point, axis, value: place[axis] }),
    }
}

fn checked_vertex(surface: Surface, place @ [x, y]: MapPoint) -> Result<MapPoint> {
    let reason = match surface {
        Surface::Flat if is_in_range(x) && is_in_range(y) => return Ok(place),
        Surface::Globe if x.abs() <= 360.0 && y.abs() <= 90.0 => {
            let lon =
                if (x.abs() - 180.0).abs() < DATE_LINE_ROUNDING { 180_f64.copysign(x) } else { x };
            return Ok([lon, y].map(|it| if is_in_range(it) { it } else { 0.0 }));
        }
        Surface::Globe => "has a longitude beyond 360 or a latitude beyond 90 degrees",
        _ => "has a coordinate that is neither 0 nor from 1e-130 to 1e150 in size",
    };
    Err(defect(place, reason))
}

fn straighten_cuts(ring: &mut [MapPoint]) {
    let sides = (0..ring.len()).map(|at| [at, (at + 1) % ring.len()]);
    for [from, to] in sides.clone().chain(sides.rev().map(|[a, b]| [b, a])).collect::<Vec<_>>() {
        let [east, north] = [0, 1].map(|axis| (ring[to][axis] - ring[from][axis]).abs());
        if ring[from][0].abs() == 180.0 && east < CUT_ROUNDING.min(CUT_SLOPE * north) {
            ring[to][0] = ring[from][0];
        }
    }
}

/// Refuses a ring that goes once around a pole if each side takes the short way. On the map it is another area,
/// whose long side was hardly meant. That side is meant if it runs along a pole, or between two meridians.
fn check_poles(ring: &[MapPoint]) -> Result<()> {
    let vertex = |at: usize| ring[at % ring.len()];
    let mut turns = 0;
    let mut doubtful = None;
    for at in 0..ring.len() {
        let [before, from, to, after] = [0, 1, 2, 3].map(|step| vertex(at + step));
        if (to[0] - from[0]).abs() > 180.0 {
            turns += if to[0] > from[0] { 1 } else { -1 };
            let is_at_pole = from[1].abs() == 90.0 || to[1].abs() == 90.0;
            if !is_at_pole && (before[0] != from[0] || after[0] != to[0]) {
                doubtful = Some(from);
            }
        }
    }
    let reason = "circles a pole, or has a side more than half way round the globe (lead it to the pole along \
                  the date line, or put a vertex on that side)";
    doubtful.filter(|_| turns != 0).map_or(Ok(()), |place| Err(defect(place, reason)))
}

/// The same polygon with its exterior counterclockwise, and its holes clockwise.
fn oriented(
    surface: Surface,
    polygon: &Polygon<MapPoint>,
    control: &Control,
) -> Result<Polygon<MapPoint>> {
    let mut polygon = polygon.clone();
    for (ring, wanted) in rings_with_windings(&mut polygon) {
        for vertex in ring.iter_mut() {
            *vertex = checked_vertex(surface, *vertex)?;
        }
        ring.dedup();
        ring.truncate(ring.len() - usize::from(ring.len() > 1 && ring.first() == ring.last()));
        if surface == Surface::Globe {
            straighten_cuts(ring);
            check_poles(ring)?;
        }
        let sides = ring_sides(ring).map(|side| side.map(|end| vector::sub(&end, &ring[0])));
        let area: f64 = sides.map(|it| it.from[0] * it.to[1] - it.from[1] * it.to[0]).sum();
        if f64::from(wanted) * area < 0.0 {
            ring.reverse();
        }
    }
    // One exact pass confirms what the rounded areas say. Only if it does not is each ring looked at.
    let is_simple = polygon.holes.is_empty() && is_convex(&polygon.exterior);
    if is_simple || layer(polygon.rings()).sole_winding(Some(1), control)?.is_ok() {
        return Ok(polygon);
    }
    for (ring, wanted) in rings_with_windings(&mut polygon) {
        let own = layer([&ring[..]].into_iter()).sole_winding(None, control)?;
        if own.map_err(|place| defect(place, "has a ring that crosses itself"))? != wanted {
            ring.reverse();
        }
    }
    let whole = layer(polygon.rings()).sole_winding(Some(1), control)?;
    whole.map_err(|place| defect(place, "has a hole that leaves it, or overlaps another"))?;
    Ok(polygon)
}

/// Each ring, and the winding number that it should have inside.
fn rings_with_windings(
    polygon: &mut Polygon<MapPoint>,
) -> impl Iterator<Item = (&mut Vec<MapPoint>, i32)> {
    [(&mut polygon.exterior, 1)].into_iter().chain(polygon.holes.iter_mut().map(|hole| (hole, -1)))
}

fn layer<'a>(rings: impl Iterator<Item = &'a [MapPoint]>) -> Layer {
    Layer::new(OBSTACLES, rings.flat_map(ring_sides))
}

/// Whether a ring turns left at every vertex, and once in all. Most small polygons do, and need no triangles.
fn is_convex(ring: &[MapPoint]) -> bool {
    let sides = || ring_sides(ring).map(|side| side.map(|end| Surface::Flat.position_of(end)));
    let mut peaks = 0;
    for (DirectedSide { from, to, .. }, next) in sides().zip(sides().skip(1).chain(sides())) {
        if Surface::Flat.orient(&from, &to, &next.to) <= 0 {
            return false;
        }
        peaks += usize::from(from < to && next.to < to);
    }
    peaks == 1
}
