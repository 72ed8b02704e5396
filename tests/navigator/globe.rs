//! Large boxes of longitude and latitude, which touch, overlap, span the date line and cover the poles.

use geospanner::EARTH_RADIUS;
use geospanner::obstacles::{Layout, NavigatorBuilder, Passage, Polygon};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;

use crate::oracle::{Spot, World, check};

type Vector = [f64; 3];

fn unit(spot: Spot) -> Vector {
    let [lon, lat] = spot.map(f64::to_radians);
    [lat.cos() * lon.cos(), lat.cos() * lon.sin(), lat.sin()]
}

fn spot_of([x, y, z]: Vector) -> Spot {
    [y.atan2(x), z.atan2(x.hypot(y))].map(f64::to_degrees)
}

fn dot(a: Vector, b: Vector) -> f64 {
    (0..3).map(|k| a[k] * b[k]).sum()
}

fn cross(a: Vector, b: Vector) -> Vector {
    [0, 1, 2].map(|k| a[(k + 1) % 3] * b[(k + 2) % 3] - a[(k + 2) % 3] * b[(k + 1) % 3])
}

fn mix(a: Vector, of_a: f64, b: Vector, of_b: f64) -> Vector {
    [0, 1, 2].map(|k| of_a * a[k] + of_b * b[k])
}

fn angle(a: Vector, b: Vector) -> f64 {
    dot(cross(a, b), cross(a, b)).sqrt().atan2(dot(a, b))
}

#[derive(Debug, Clone, Copy)]
struct Patch {
    lons: [f64; 2],
    lats: [f64; 2],
}

impl Patch {
    fn polygon(&self) -> Polygon<Spot> {
        [[0, 0], [1, 0], [1, 1], [0, 1]].map(|[i, j]| [self.lons[i], self.lats[j]]).into()
    }
}

/// The boxes, and where they touch in a point. A way that is free beyond doubt keeps [`BERTH`] from there.
struct Earth(Vec<Patch>, Vec<Spot>);

/// As an angle, of about 600 m.
const BERTH: f64 = 1e-4;

/// Positions all around a spot, at an angle from it. None is on a meridian or parallel through it.
fn around(spot: Spot, radius: f64) -> impl Iterator<Item = Vector> {
    let [east, north] = [[spot[0] + 90.0, 0.0], [spot[0], spot[1] + 90.0]].map(unit);
    let angles = (0..=24).map(|k| (f64::from(k) + 0.5) * std::f64::consts::TAU / 24.0);
    angles.map(move |it| mix(unit(spot), 1.0, mix(east, it.cos(), north, it.sin()), radius))
}

/// Whether the arc from `a` to `b` keeps the berth from a position.
fn keeps_berth([a, b]: [Vector; 2], from: Vector) -> bool {
    let normal = cross(a, b);
    let is_beside = dot(cross(a, from), normal) > 0.0 && dot(cross(from, b), normal) > 0.0;
    angle(a, from).min(angle(b, from)) >= BERTH
        && !(is_beside && dot(normal, from).abs() < BERTH * dot(normal, normal).sqrt())
}

impl Earth {
    fn new(patches: Vec<Patch>) -> Self {
        let earth = Earth(patches, Vec::new());
        let is_pinch = |&corner: &Spot| {
            let is_blocked: Vec<bool> =
                around(corner, BERTH).map(|it| earth.is_blocked(it)).collect();
            is_blocked.windows(2).filter(|two| two[0] != two[1]).count() > 2
        };
        let pinches =
            earth.0.iter().flat_map(|it| it.polygon().exterior).filter(is_pinch).collect();
        Earth(earth.0, pinches)
    }

    fn is_blocked(&self, point: Vector) -> bool {
        let [lon, lat] = spot_of(point);
        self.0.iter().any(|Patch { lons, lats }| {
            (lon - lons[0]).rem_euclid(360.0) <= lons[1] - lons[0]
                && (lats[0]..=lats[1]).contains(&lat)
        })
    }

    /// Whether each piece of the arc between the boxes' meridians and parallels is free at `metres` on either hand.
    fn has_a_free_hand(&self, from: Spot, to: Spot, metres: f64) -> bool {
        let a = unit(from);
        let depth = metres / EARTH_RADIUS;
        let whole = angle(a, unit(to));
        if whole < 1e-9 {
            return around(from, depth).any(|it| !self.is_blocked(it));
        }
        let normal = cross(a, unit(to)).map(|it| it / whole.sin());
        let ahead = cross(normal, a);
        // The angles along the arc at which its product with `axis` is `value`.
        let solve = |axis: Vector, value: f64| {
            let [cos, sin] = [dot(a, axis), dot(ahead, axis)];
            let spread = (value / cos.hypot(sin)).acos();
            [spread, -spread].map(|it| (sin.atan2(cos) + it).rem_euclid(std::f64::consts::TAU))
        };
        let mut cuts = vec![0.0, whole];
        for Patch { lons, lats } in &self.0 {
            let meridians = lons.map(|lon| solve(unit([lon + 90.0, 0.0]), 0.0));
            let parallels = lats.map(|lat| solve([0.0, 0.0, 1.0], lat.to_radians().sin()));
            cuts.extend(meridians.into_iter().chain(parallels).flatten().filter(|&it| it < whole));
        }
        cuts.sort_by(f64::total_cmp);
        cuts.windows(2).filter(|two| two[1] - two[0] > 4.0 * depth).all(|two| {
            let middle = 0.5 * (two[0] + two[1]);
            let point = mix(a, middle.cos(), ahead, middle.sin());
            [depth, -depth].iter().any(|&aside| !self.is_blocked(mix(point, 1.0, normal, aside)))
        })
    }
}

impl World for Earth {
    const SLACK: f64 = 5.0;

    fn distance(&self, a: Spot, b: Spot) -> f64 {
        EARTH_RADIUS * angle(unit(a), unit(b))
    }

    /// The corners, and places just off each parallel that bulges, so that arcs between them clear it.
    fn corners(&self) -> Vec<Spot> {
        let berths = self.1.iter().flat_map(|&pinch| around(pinch, 1.1 * BERTH));
        let mut corners: Vec<Spot> =
            berths.filter(|&it| !self.is_blocked(it)).map(spot_of).collect();
        for patch @ Patch { lons, lats } in &self.0 {
            corners.extend(patch.polygon().exterior);
            for lat in [lats[0].max(0.0), lats[1].min(0.0)].into_iter().filter(|&it| it != 0.0) {
                let off =
                    (lat.to_radians().tan() * 2.501_f64.to_radians().cos()).atan().to_degrees();
                let count = ((lons[1] - lons[0]) / 5.0) as i32;
                corners.extend((0..count).map(|k| [lons[0] + 2.5 + 5.0 * f64::from(k), off]));
            }
        }
        corners
    }

    /// An arc of about half the globe is in doubt.
    fn is_free(&self, a: Spot, b: Spot) -> bool {
        angle(unit(a), unit(b)) < 3.1
            && self.1.iter().all(|&pinch| keeps_berth([a, b].map(unit), unit(pinch)))
            && self.has_a_free_hand(a, b, 0.01)
    }

    fn is_nearly_free(&self, a: Spot, b: Spot) -> bool {
        angle(unit(a), unit(b)) < std::f64::consts::PI - 1e-9 && self.has_a_free_hand(a, b, 2.0)
    }
}

/// Between two of seven parallels.
fn patch(parallels: [f64; 7]) -> impl Strategy<Value = Patch> {
    let widths = select(&[1, 1, 1, 2, 3, 12][..]);
    (-6..6, widths, 0..6_usize, 1..4_usize).prop_map(move |(west, width, south, height)| {
        let west = if width == 12 { -6 } else { west };
        let lats = [south, usize::min(south + height, 6)].map(|it| parallels[it]);
        Patch { lons: [west, west + width].map(|it| 30.0 * f64::from(it)), lats }
    })
}

/// Anywhere, or on the meridians and poles where sides are too.
fn position() -> impl Strategy<Value = Spot> {
    let on_lines = (-12..=12, select(&[-90.0, -45.0, 0.0, 15.0, 45.0, 90.0][..]));
    prop_oneof![
        [-180.0..180.0, -90.0..90.0],
        on_lines.prop_map(|(lon, lat)| [15.0 * f64::from(lon), lat])
    ]
}

#[derive(Debug)]
struct Scene {
    land: Vec<Patch>,
    zone: Patch,
    canal: [Spot; 2],
    places: Vec<Spot>,
    t: f64,
}

fn scene(parallels: [f64; 7]) -> impl Strategy<Value = Scene> {
    let t = select(&[1.0, 1.01, 1.05, 1.5][..]);
    let parts = (
        vec(patch(parallels), 0..5),
        patch(parallels),
        [position(), position()],
        vec(position(), 6),
        t,
    );
    parts.prop_map(|(land, zone, canal, places, t)| {
        // An exact navigator joins all vertices of a zone, and a parallel has thousands.
        let zone = if t == 1.0 { Patch { lats: [0.0, 90.0], ..zone } } else { zone };
        Scene { land, zone, canal, places, t }
    })
}

fn check_closures(Scene { land, zone, canal, places, t }: Scene) {
    let earth = Earth::new(land);
    let canal = Passage::new("canal", [canal[0], [1.234, 5.678], canal[1]]);
    let mut open = vec![canal];
    open.retain(|it| it.line.iter().all(|&end| earth.is_free(end, end)));
    let builder = open.iter().cloned().fold(NavigatorBuilder::new(t), NavigatorBuilder::passage);
    let layout = Layout::new(earth.0.iter().map(Patch::polygon)).on_globe();
    let mut navigator = builder.zone("ice", [zone.polygon()]).build(&layout).unwrap();
    check(&navigator, &earth, &places, &open, t);
    navigator.close("ice").unwrap();
    let earth = Earth::new([earth.0, vec![zone]].concat());
    // Ice across the canal closes that too.
    let ice = Earth::new(vec![zone]);
    if open.iter().flat_map(|it| it.line.windows(2)).all(|two| ice.is_free(two[0], two[1])) {
        check(&navigator, &earth, &places, &open, t);
    }
    if open.pop().is_some() {
        navigator.close("canal").unwrap();
        check(&navigator, &earth, &places, &open, t);
    }
}

#[test]
fn a_shared_meridian_is_closed_under_both_of_its_longitudes() {
    let land = vec![
        Patch { lons: [120.0, 210.0], lats: [-0.25, 0.0] },
        Patch { lons: [-150.0, -120.0], lats: [-89.5, 0.0] },
    ];
    let zone = Patch { lons: [0.0, 30.0], lats: [0.0, 90.0] };
    let places = vec![[0.0, -90.0], [-144.25, 0.0]];
    check_closures(Scene { land, zone, canal: [[0.0, 0.0]; 2], places, t: 1.0 });
}

proptest! {
    #![proptest_config(crate::config(12))]

    /// Parallels near a pole or the equator need few arcs.
    #[test]
    fn trips_are_free_and_short_under_all_closures(scene in scene([-90.0, -89.5, -0.25, 0.0, 0.5, 89.75, 90.0])) {
        check_closures(scene);
    }

    #[test]
    #[ignore = "takes half a minute"]
    fn the_same_holds_along_curved_parallels(scene in scene([-90.0, -60.0, -30.0, 0.0, 30.0, 60.0, 90.0])) {
        check_closures(scene);
    }

    /// The shortest way around a disc is two tangents and the arc between them.
    #[test]
    fn a_wide_clearance_is_a_disc_around_a_rock(lat in -89.0..89.0_f64, radius in 1e3..1e6_f64, t in 1.0..1.1) {
        let rock = [179.9999, lat];
        let layout = Layout::new([[rock, [rock[0] + 1e-7, lat], [rock[0], lat + 1e-7]]]).on_globe();
        let navigator = NavigatorBuilder::new(t).build(&layout.clearance(radius)).unwrap();
        let reach = 3.0 * radius / EARTH_RADIUS;
        let east = unit([rock[0] + 90.0, 0.0]);
        let [from, to] = [-reach, reach].map(|it| spot_of(mix(unit(rock), it.cos(), east, it.sin())));
        let around = |radius: f64| {
            let radius = radius / EARTH_RADIUS;
            let turn = std::f64::consts::PI - 2.0 * (radius.tan() / reach.tan()).acos();
            EARTH_RADIUS * (2.0 * (reach.cos() / radius.cos()).acos() + turn * radius.sin())
        };
        let trip = navigator.path(from, to).unwrap().unwrap();
        prop_assert!(trip.length <= t * around(1.02 * radius));
        for (two, step) in trip.places.windows(2).flat_map(|two| (0..=50).map(move |step| (two, f64::from(step)))) {
            prop_assert!(EARTH_RADIUS * angle(mix(unit(two[0]), step, unit(two[1]), 50.0 - step), unit(rock)) >= radius);
        }
    }
}
