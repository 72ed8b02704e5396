//! Polygons are checked here, on the map, and their rings turned so that the interior is on the left.

use super::boundary::{Boundary, ring_sides};
use super::free_space::FreeSpace;
use super::layout::MapLayout;
use super::outline::Outline;
use super::polygon::Polygon;
use super::predicates::MapPoint;
use super::sweep::MAX_ITEMS;
use crate::control::{Control, Stage};
use crate::geometry::vector;
use crate::limits::{MAX_COORDINATE, MIN_OBSTACLE_COORDINATE};
use crate::{Error, LatLon, Point, Result, Surface, parallel};

/// The polygons that one task checks.
const TASK: usize = 32;

/// A longitude this near to the date line is on it, as files that are cut there mean it to be.
const DATE_LINE_ROUNDING: f64 = 1e-6;

/// A side that leaves the date line by less than this slope, and ends within these degrees of it, is a cut
/// there whose end was rounded. Natural Earth's land has such sides, which would leave channels in Fiji.
const CUT_SLOPE: f64 = 1.0 / 16.0;
const CUT_ROUNDING: f64 = 1e-3;

/// What is wrong with a polygon, and where.
pub(super) struct Defect {
    pub place: MapPoint,
    pub reason: &'static str,
}

impl Defect {
    fn of(self, polygon: Option<usize>) -> Error {
        Error::InvalidPolygon { polygon, place: self.place, reason: self.reason }
    }
}

/// The same layout, in which every ring has the obstacle on its left.
pub(super) fn checked_layout(layout: &MapLayout, control: &Control) -> Result<MapLayout> {
    super::clearance::check(layout.surface, layout.clearance)?;
    let vertices = layout.polygons().flat_map(Polygon::rings).map(<[_]>::len).sum();
    Error::check_count("vertices", vertices, MAX_ITEMS)?;
    let counter = control.counter(Stage::Polygons, layout.polygons().count());
    let within = layout.within.as_deref().map(|parts| oriented(layout.surface, parts));
    let mut within = within.transpose().map_err(|defect| defect.of(None))?;
    for Polygon { exterior, holes } in within.iter_mut().flatten() {
        holes.iter_mut().chain([exterior]).for_each(|ring| ring.reverse());
    }
    counter.add(within.as_ref().map_or(0, Vec::len))?;
    let tasks = layout.avoid.chunks(TASK).zip((0..).step_by(TASK));
    let avoid = parallel::try_map(tasks, |(task, first)| {
        counter.add(task.len())?;
        let check = |(polygon, number)| {
            oriented(layout.surface, std::slice::from_ref(polygon))
                .map_err(|it| it.of(Some(number)).with_origin(layout.origins[0].get(number)))
        };
        task.iter().zip(first..).map(check).collect::<Result<Vec<_>>>()
    })?;
    let avoid = avoid.into_iter().flatten().flatten().collect();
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

fn checked_vertex(surface: Surface, place @ [x, y]: MapPoint) -> Result<MapPoint, Defect> {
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
    Err(Defect { place, reason })
}

fn straighten_cuts(ring: &mut Vec<MapPoint>) {
    ring.dedup();
    ring.truncate(ring.len() - usize::from(ring.len() > 1 && ring.first() == ring.last()));
    let sides = (0..ring.len()).map(|at| [at, (at + 1) % ring.len()]);
    for [from, to] in sides.clone().chain(sides.rev().map(|[a, b]| [b, a])).collect::<Vec<_>>() {
        let [east, north] = [0, 1].map(|axis| (ring[to][axis] - ring[from][axis]).abs());
        if ring[from][0].abs() == 180.0 && east < CUT_ROUNDING.min(CUT_SLOPE * north) {
            ring[to][0] = ring[from][0];
        }
    }
}

/// The parts of one area, each with its exterior counterclockwise, and its holes clockwise.
fn oriented(
    surface: Surface,
    parts: &[Polygon<MapPoint>],
) -> Result<Vec<Polygon<MapPoint>>, Defect> {
    let mut parts = parts.to_vec();
    for (ring, wanted) in parts.iter_mut().flat_map(rings_with_windings) {
        for vertex in ring.iter_mut() {
            *vertex = checked_vertex(surface, *vertex)?;
        }
        if surface == Surface::Globe {
            straighten_cuts(ring);
        }
        let from_first = |place: MapPoint| vector::sub(&place, &ring[0]);
        let sides = ring_sides(ring).map(|side| [side.from, side.to].map(from_first));
        if f64::from(wanted) * sides.map(|[a, b]| a[0] * b[1] - a[1] * b[0]).sum::<f64>() < 0.0 {
            ring.reverse();
        }
    }
    // One exact pass confirms what the rounded areas say. Only if it does not is each ring looked at.
    if winding(parts.iter().flat_map(Polygon::rings), Some(1)).is_ok() {
        return Ok(parts);
    }
    let defect = |reason| move |place| Defect { place, reason };
    for part in &mut parts {
        for (ring, wanted) in rings_with_windings(part) {
            let own = winding([&ring[..]].into_iter(), None);
            if own.map_err(defect("has a ring that crosses itself"))? != wanted {
                ring.reverse();
            }
        }
        winding(part.rings(), Some(1))
            .map_err(defect("has a hole that leaves it, or overlaps another"))?;
    }
    winding(parts.iter().flat_map(Polygon::rings), Some(1))
        .map_err(defect("has parts that overlap"))?;
    Ok(parts)
}

/// Each ring, and the winding number that it should have inside.
fn rings_with_windings(
    polygon: &mut Polygon<MapPoint>,
) -> impl Iterator<Item = (&mut Vec<MapPoint>, i32)> {
    [(&mut polygon.exterior, 1)].into_iter().chain(polygon.holes.iter_mut().map(|hole| (hole, -1)))
}

/// The one winding number other than zero, which must be `expected` if that is given, or else a place
/// where the rings cross or wind otherwise.
fn winding<'a>(
    rings: impl Iterator<Item = &'a [MapPoint]>,
    mut expected: Option<i32>,
) -> Result<i32, MapPoint> {
    let boundary = Boundary::new(Surface::Flat, rings.flat_map(ring_sides));
    for side in boundary.sides() {
        if let Some(&other) = boundary.crossers(side).first() {
            let [x, y, _] = Surface::Flat.crossing(boundary.ends(side), boundary.ends(other));
            return Err([x, y]);
        }
    }
    let mut all = FreeSpace::new(Outline::flat(boundary, 0)).sectors;
    // Where a ring crosses itself in a vertex, that vertex has the most rays.
    all.sort_by_key(|sectors| std::cmp::Reverse(sectors.rays.len()));
    for sectors in all {
        let mut windings = sectors.windings().filter(|&winding| winding != 0);
        if windings.any(|winding| winding != *expected.get_or_insert(winding.signum())) {
            return Err([sectors.centre[0], sectors.centre[1]]);
        }
    }
    Ok(expected.unwrap_or(1))
}
