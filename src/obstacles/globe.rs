//! From polygons on a map of longitude and latitude to arcs of great circles.

use super::boundary::{Boundary, DirectedSide};
use super::free_space::FreeSpace;
use super::predicates::{MapPoint, Position};
use super::sectors::WindingSectors;
use crate::geometry::vector;
use crate::{EARTH_RADIUS, Surface};

/// The most metres between a side and the arcs that stand for it.
pub(super) const DEVIATION: f64 = 1.0;

/// The most degrees of longitude or latitude in one arc.
const LONGEST: f64 = 5.0;

/// The most arcs, which take a few gigabytes. A side around the globe needs up to 4,000.
pub(super) const MAX_ARCS: usize = 1 << 24;

/// The places from which the probe is chosen.
const PROBES: u32 = 16;

/// How many arcs follow a side closely enough. A curve strays from its chord by at most an eighth of
/// its acceleration, of which a line on the map has these two parts along the globe.
fn pieces(from: MapPoint, to: MapPoint) -> usize {
    let [east, north] = vector::sub(&to, &from).map(f64::abs);
    let [low, high] = [from[1].abs().min(to[1].abs()), from[1].abs().max(to[1].abs())];
    let low = if from[1] * to[1] < 0.0 { 0.0 } else { low };
    let [dx, dy] = [east, north].map(f64::to_radians);
    let sin = |degrees: f64| libm::sin(degrees.to_radians());
    let parts = [0.5 * sin(2.0 * 45_f64.clamp(low, high)) * dx * dx, 2.0 * sin(high) * dx * dy];
    let close = (EARTH_RADIUS * vector::norm(&parts) / (8.0 * DEVIATION)).sqrt();
    close.max(east.max(north) / LONGEST).ceil().max(1.0) as usize
}

/// The number of arcs that stand for the sides on a map.
pub(super) fn arc_count(map: &Boundary) -> usize {
    map.sides()
        .map(|side| pieces(map.places[side.from as usize], map.places[side.to as usize]))
        .sum()
}

/// The free space on the globe, where `outside` is added to the winding numbers of `map`.
pub(super) fn wrap(map: &FreeSpace, outside: i32) -> FreeSpace {
    let arcs = map.boundary.sides().flat_map(|DirectedSide { from, to, weight }| {
        let [from, to] = [from, to].map(|end| map.boundary.places[end as usize]);
        let (count, step) = (pieces(from, to), vector::sub(&to, &from));
        let stop = move |k| {
            if k == count { to } else { vector::add_scaled(&from, &step, k as f64 / count as f64) }
        };
        (0..count).map(move |k| DirectedSide { from: stop(k), to: stop(k + 1), weight })
    });
    let boundary = Boundary::new(Surface::Globe, arcs);
    // Far from all sides, the map and the globe agree.
    let places = (1..=PROBES)
        .map(|k| [f64::from(k) * 21.377_191 - 179.0, f64::from(k * 7 % 17) * 9.131_313 - 77.0]);
    let probes =
        places.map(|place| (clearance(&boundary, &Surface::Globe.position_of(place)), place));
    let (_, place) =
        probes.fold((-1.0, [0.0; 2]), |best, next| if next.0 > best.0 { next } else { best });
    let winding = copies(map, place).filter_map(|it| it.windings().next()).sum::<i32>() + outside;
    FreeSpace::new(boundary, WindingSectors::uniform(Surface::Globe.position_of(place), winding))
}

/// Whether the map itself has a place in no obstacle, or on a side.
pub(super) fn is_free_on_map(map: &FreeSpace, outside: i32, place: MapPoint) -> bool {
    copies(map, place).filter_map(|it| it.windings().min()).sum::<i32>() + outside <= 0
        || copies(map, place).any(|it| !it.rays.is_empty())
}

/// The surroundings of a place under each of the longitudes that a map may give it.
fn copies(map: &FreeSpace, [lon, lat]: MapPoint) -> impl Iterator<Item = WindingSectors> {
    [-360.0, 0.0, 360.0].into_iter().map(move |turn| map.locate([lon % 360.0 + turn, lat, 0.0]))
}

/// The chord to the nearest side.
fn clearance(boundary: &Boundary, position: &Position) -> f64 {
    let mut least = f64::INFINITY;
    boundary.tree.visit_near(position, |run| {
        let nearest = boundary
            .sides_of(run)
            .map(|side| Surface::Globe.nearest_between(boundary.ends(side), position));
        least = nearest.fold(least, |least, it| least.min(vector::chord(&it, position)));
        least
    });
    least
}
