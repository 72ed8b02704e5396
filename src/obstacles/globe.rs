//! From polygons on a map of longitude and latitude to arcs of great circles.

use super::boundary::DirectedSide;
use super::mesh::{Layer, OBSTACLES, Welded};
use super::predicates::MapPoint;
use crate::control::Control;
use crate::geometry::{Bounds, vector};
use crate::{EARTH_RADIUS, Error, Result, Surface};

/// The most metres between a side and the arcs that stand for it.
pub(super) const DEVIATION: f64 = 1.0;

/// The most degrees of longitude or latitude in one arc.
const LONGEST: f64 = 5.0;

/// The most arcs, which take a few gigabytes. A side around the globe needs up to 4,000.
const MAX_ARCS: usize = 1 << 24;

/// The width of a seam on the map. It is a little less than on the globe, where longitudes that are 360 degrees
/// apart are then welded too.
const SEAM_DEGREES: f64 = 3e-11;

/// The places from which the probe is chosen.
const PROBES: u32 = 16;

/// The most metres between a line on the map and the arc between its ends. A curve strays from its chord by at
/// most an eighth of its acceleration, of which that line has these two parts along the globe.
pub(super) fn deviation(from: MapPoint, to: MapPoint) -> f64 {
    let [east, north] = vector::sub(&to, &from).map(f64::abs);
    let [low, high] = [from[1].abs().min(to[1].abs()), from[1].abs().max(to[1].abs())];
    let low = if from[1] * to[1] < 0.0 { 0.0 } else { low };
    let [dx, dy] = [east, north].map(f64::to_radians);
    let sin = |degrees: f64| libm::sin(degrees.to_radians());
    let parts = [0.5 * sin(2.0 * 45_f64.clamp(low, high)) * dx * dx, 2.0 * sin(high) * dx * dy];
    EARTH_RADIUS * vector::norm(&parts) / 8.0
}

/// Turns the sides of layers on the map into arcs, which stray from them by at most `most` metres. Each layer gets
/// a probe. The result is the least chord from a probe to the arcs of its layer.
pub(super) fn wrap_layers(layers: &mut [Layer], most: f64, control: &Control) -> Result<f64> {
    cut_on_map(layers, control)?;
    let counts = layers.iter().flat_map(|layer| &layer.sides).map(|&side| arc_count(side, most));
    Error::check_count("arcs along the sides", counts.fold(0, usize::saturating_add), MAX_ARCS)?;
    let mut room = f64::INFINITY;
    for layer in layers {
        let arcs: Vec<_> = layer.sides.iter().flat_map(|&side| arcs(side, most)).collect();
        // Far from all sides, the map and the globe agree.
        let (place, gap) = probe(&arcs);
        room = room.min(gap);
        layer.probe = Some(Surface::Globe.position_of(place));
        layer.winding = winding_at(&layer.sides, place);
        layer.sides = arcs;
    }
    Ok(room)
}

/// Cuts sides wherever they meet while they are straight, under each longitude that such a place has. Sides that
/// overlap then become the very same arcs, with no sliver between them, and every arc ends on its side.
fn cut_on_map(layers: &mut [Layer], control: &Control) -> Result<()> {
    let sides = || layers.iter().flat_map(|layer| layer.sides.iter().copied());
    let wrapped = [-360.0, 360.0].into_iter().flat_map(|turn: f64| {
        let is_beyond = move |[lon, _]: MapPoint| lon * turn.signum() < -180.0;
        let beyond = sides().filter(move |side| is_beyond(side.from) || is_beyond(side.to));
        beyond.map(move |side| side.map(|[lon, lat]| [lon + turn, lat]))
    });
    let meetings = Layer::new(OBSTACLES, sides().chain(wrapped)).meetings(control)?;
    let mut map = Welded::numbered(Surface::Flat, layers.iter().map(|layer| &layer.sides[..]));
    let bounds = Bounds::around(&map.points);
    for [lon, lat] in meetings {
        let copies = [lon, lon - 360.0, lon + 360.0].map(|lon| [lon, lat, 0.0]);
        for copy in copies.into_iter().filter(|it| bounds.gap(&Bounds::at(it)) <= SEAM_DEGREES) {
            map.places.push(Surface::Flat.place_of(&copy));
            map.points.push(copy);
        }
    }
    map.weld(Surface::Flat, |_| SEAM_DEGREES);
    Layer::replace_sides(layers, &map);
    Ok(())
}

/// The same for a side that is 360 degrees away, whose extent is rounded otherwise.
fn arc_count(DirectedSide { from, to, .. }: DirectedSide<MapPoint>, most: f64) -> usize {
    let [east, north] = vector::sub(&to, &from).map(f64::abs);
    let needed = (deviation(from, to) / most).sqrt().max(east.max(north) / LONGEST);
    (needed - SEAM_DEGREES).ceil().max(1.0) as usize
}

fn arcs(side: DirectedSide<MapPoint>, most: f64) -> impl Iterator<Item = DirectedSide<MapPoint>> {
    let DirectedSide { from, to, weight } = side.ascending();
    let count = arc_count(side, most);
    let step = vector::sub(&to, &from);
    let stop = move |k| {
        if k == count { to } else { vector::add_scaled(&from, &step, k as f64 / count as f64) }
    };
    (0..count).map(move |k| DirectedSide { from: stop(k), to: stop(k + 1), weight })
}

/// Of a few places that are no one's antipode, the one farthest from all arcs, and its chord to them.
fn probe(arcs: &[DirectedSide<MapPoint>]) -> (MapPoint, f64) {
    let globe = Surface::Globe;
    let arcs: Vec<_> = arcs.iter().map(|arc| arc.map(|end| globe.position_of(end))).collect();
    let gap = |place: MapPoint| {
        let probe = globe.position_of(place);
        let feet = arcs.iter().map(|arc| globe.nearest_between([&arc.from, &arc.to], &probe));
        feet.map(|foot| vector::chord(&foot, &probe)).fold(f64::INFINITY, f64::min)
    };
    let place = |k| [f64::from(k) * 21.377_191 - 179.0, f64::from(k * 7 % 17) * 9.131_313 - 77.0];
    let probes = (1..=PROBES).map(place).map(|it| (it, gap(it)));
    probes.fold(([0.0; 2], -1.0), |best, next| if next.1 > best.1 { next } else { best })
}

/// The winding number of a place that is on no side, by counting the sides that pass east of it under each of
/// its longitudes.
fn winding_at(sides: &[DirectedSide<MapPoint>], [lon, lat]: MapPoint) -> i32 {
    let passing = |side: &DirectedSide<MapPoint>, lon: f64| {
        let DirectedSide { from, to, weight } = side.map(|end| Surface::Flat.position_of(end));
        let northwards = i32::from(to[1] > lat) - i32::from(from[1] > lat);
        let is_east = Surface::Flat.orient(&from, &to, &[lon, lat, 0.0]) == northwards;
        if is_east { northwards * weight } else { 0 }
    };
    let lons = [lon - 360.0, lon, lon + 360.0];
    sides.iter().flat_map(|side| lons.map(|lon| passing(side, lon))).sum()
}
