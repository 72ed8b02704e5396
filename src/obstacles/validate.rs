//! Polygons are checked here, on the map, and their rings turned so that the interior is on the left.

use super::boundary::{Boundary, ring_sides};
use super::free_space::FreeSpace;
use super::layout::MapLayout;
use super::outline::Outline;
use super::polygon::Polygon;
use super::predicates::MapPoint;
use super::sweep::MAX_ITEMS;
use crate::control::{Control, Stage};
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
    let check_all = |polygons: &[Polygon<MapPoint>], name: fn(usize) -> Option<usize>| {
        let tasks = polygons.chunks(TASK).zip((0..).step_by(TASK));
        let checked = parallel::try_map(tasks, |(task, first)| {
            counter.add(task.len())?;
            let check = |(polygon, number): (&Polygon<MapPoint>, usize)| {
                oriented(layout.surface, polygon.clone()).map_err(|defect| defect.of(name(number)))
            };
            task.iter().zip(first..).map(check).collect::<Result<Vec<_>>>()
        });
        checked.map(|tasks| tasks.concat())
    };
    let mut within =
        layout.within.as_deref().map(|parts| check_all(parts, |_| None)).transpose()?;
    if let Some(parts) = &mut within {
        if parts.len() > 1 {
            let overlap = |place| Defect { place, reason: "has parts that overlap" }.of(None);
            winding(parts.iter().flat_map(Polygon::rings), Some(1)).map_err(overlap)?;
        }
        for Polygon { exterior, holes } in parts {
            holes.iter_mut().chain([exterior]).for_each(|ring| ring.reverse());
        }
    }
    Ok(MapLayout {
        avoid: check_all(&layout.avoid, Some)?,
        within,
        crs: layout.crs.clone(),
        ..*layout
    })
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
        Surface::Flat => "has a coordinate that is neither 0 nor from 1e-130 to 1e150 in size",
        Surface::Globe if x.abs() <= 360.0 && y.abs() <= 90.0 => {
            let lon =
                if (x.abs() - 180.0).abs() < DATE_LINE_ROUNDING { 180_f64.copysign(x) } else { x };
            return Ok([lon, y].map(|it| if is_in_range(it) { it } else { 0.0 }));
        }
        Surface::Globe => "has a longitude beyond 360 or a latitude beyond 90 degrees",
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

/// The polygon with its exterior counterclockwise, and its holes clockwise.
pub(super) fn oriented(
    surface: Surface,
    mut polygon: Polygon<MapPoint>,
) -> Result<Polygon<MapPoint>, Defect> {
    let holes = polygon.holes.iter_mut().map(|hole| (hole, -1));
    for (ring, wanted) in [(&mut polygon.exterior, 1)].into_iter().chain(holes) {
        for vertex in ring.iter_mut() {
            *vertex = checked_vertex(surface, *vertex)?;
        }
        if surface == Surface::Globe {
            straighten_cuts(ring);
        }
        let own = winding([&ring[..]].into_iter(), None)
            .map_err(|place| Defect { place, reason: "has a ring that crosses itself" })?;
        if own != wanted {
            ring.reverse();
        }
    }
    if !polygon.holes.is_empty() {
        let reason = "has a hole that leaves it, or overlaps another";
        winding(polygon.rings(), Some(1)).map_err(|place| Defect { place, reason })?;
    }
    Ok(polygon)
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
