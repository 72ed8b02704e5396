//! Tiles and fences that abut, turned and far off, so that rounding leaves seams. The oracle has them unrounded.

use geospanner::EARTH_RADIUS;
use geospanner::obstacles::{Layout, Navigator, NavigatorBuilder, Polygon};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;

use crate::lattice::{CELL, EXTENT, Lattice, Shape, Site};
use crate::oracle::Spot;

/// How the lattice is laid out for the crate.
#[derive(Debug, Clone, Copy)]
struct Frame {
    /// Where the site [`MIDDLE`] lies.
    centre: Spot,
    /// The side of a cell.
    unit: f64,
    degrees: f64,
    shear: f64,
    /// A cell's height over its width.
    height: f64,
    is_globe: bool,
}

const MIDDLE: Site = [3 * CELL, 3 * CELL];

impl Frame {
    fn step(&self, from: Site, to: Site) -> Spot {
        let [x, y] = [0, 1].map(|k| (to[k] - from[k]) as f64 / CELL as f64 * self.unit);
        let [x, y] = [x + self.shear * y, self.height * y];
        let (sin, cos) = self.degrees.to_radians().sin_cos();
        [cos * x - sin * y, sin * x + cos * y]
    }

    /// By way of another site, so that each shape is rounded in its own way.
    fn place(&self, by: Site, site: Site) -> Spot {
        let [first, second] = [self.step(MIDDLE, by), self.step(by, site)];
        [0, 1].map(|k| self.centre[k] + first[k] + second[k])
    }

    fn polygon(&self, shape: &Shape) -> Polygon<Spot> {
        let (Shape::Tile(sites) | Shape::Fence(sites)) = shape;
        let is_turned = self.is_globe && self.centre[0] > 0.0 && sites[0][1] / CELL % 2 == 1;
        let places = sites.iter().map(|&site| self.place(sites[0], site));
        let places = places.map(|[x, y]| [if is_turned { x - 360.0 } else { x }, y]);
        match shape {
            Shape::Tile(_) => places.collect::<Vec<_>>().into(),
            Shape::Fence(_) => Polygon::line(places),
        }
    }

    fn distance(&self, from: Site, to: Site) -> f64 {
        let [east, north] = self.step(from, to);
        if !self.is_globe {
            return east.hypot(north);
        }
        let [a, b] = [from, to].map(|site| self.place(site, site)[1].to_radians().cos());
        let [east, north] = [east, north].map(|it| (0.5 * it.to_radians()).sin().powi(2));
        2.0 * EARTH_RADIUS * (north + a * b * east).sqrt().asin()
    }

    /// Whether a site is in `f32`, and some corner of a cell rounds to it from at least this `far`.
    fn may_be_corner(&self, site: Site, far: f64) -> bool {
        let single = |site| self.place([0, 0], site).map(|x| x as f32);
        let is_single =
            |x: f64| f64::from(x as f32) == x || (x as f32).to_string() == x.to_string();
        let mut corners =
            (0..=EXTENT).flat_map(|x| (0..=EXTENT).map(move |y| [CELL * x, CELL * y]));
        self.place([0, 0], site).into_iter().all(is_single)
            && corners.any(|it| {
                single(it) == single(site) && far <= self.distance(it, site) + self.slack()
            })
    }

    /// How far a length may be off, for seams, and on the globe for sides that are no great circles.
    fn slack(&self) -> f64 {
        if self.is_globe { 0.01 } else { 2e-11 * (self.centre[1].abs() + 40.0 * self.unit) }
    }
}

/// Far off, the sites may be whole numbers, which are `f32` too. The largest cells are continents in metres.
fn plane() -> impl Strategy<Value = Frame> {
    const CENTRES: &[Spot] = &[
        [0.0, 0.0],
        [0.3, 0.3],
        [-71.3, 18.9],
        [512_345.613, 5_432_109.827],
        [512_345.0, 5_432_109.0],
    ];
    let centre = select(CENTRES);
    let unit = select(&[1.0, 0.1, 1.0 / 3.0, 4.0, 37.7, 1e6][..]);
    let degrees = prop_oneof![select(&[0.0, 30.0, 45.0, 90.0][..]), 0.0..360.0];
    let form = select(&[[0.0, 1.0], [0.0, 1.0], [-0.5, 0.866], [3.0, 1.0], [0.0, 1e-3]][..]);
    (centre, unit, degrees, form).prop_map(|(centre, unit, degrees, [shear, height])| {
        let height = if centre[1] > 1e6 { 1.0 } else { height };
        Frame { centre, unit, degrees, shear, height, is_globe: false }
    })
}

/// Cells of some metres. At the date line, no side is so near a meridian that it would count as a rounded cut.
fn globe() -> impl Strategy<Value = Frame> {
    let at_date_line = (select(&[180.0, -180.0][..]), select(&[0.0, 30.0, 90.0][..]));
    let anywhere = (-179.0..179.0, prop_oneof![Just(0.0), 0.0..360.0]);
    let lat = prop_oneof![Just(0.0), -80.0..80.0];
    (prop_oneof![at_date_line, anywhere], lat).prop_map(|((lon, degrees), lat)| Frame {
        centre: [lon, lat],
        unit: 1e-4,
        degrees,
        shear: 0.0,
        height: 1.0,
        is_globe: true,
    })
}

fn tile(longest: i64) -> impl Strategy<Value = Shape> {
    ([0..6_i64, 0..6], 1..=longest, 1..=longest, 0..5).prop_map(|([x, y], width, height, kind)| {
        let steps = match kind {
            0 => vec![[0, 0], [width, 0], [width, width]],
            1 => vec![[0, 0], [width, width], [0, width]],
            _ => vec![[0, 0], [width, 0], [width, height], [0, height]],
        };
        Shape::Tile(steps.iter().map(|[dx, dy]| [CELL * (x + dx), CELL * (y + dy)]).collect())
    })
}

fn fence() -> impl Strategy<Value = Shape> {
    let step = (select(&[[1, 0], [0, 1], [1, 1]][..]), -3..=3_i64);
    ([0..7_i64, 0..7], vec(step, 1..4)).prop_map(|(start, steps)| {
        let mut line = vec![start.map(|it| CELL * it)];
        for (direction, count) in steps {
            let next = [0, 1].map(|k| line[line.len() - 1][k] + CELL * count * direction[k]);
            line.extend(next.iter().all(|it| (0..=CELL * EXTENT).contains(it)).then_some(next));
        }
        Shape::Fence(line)
    })
}

/// On a corner of a cell, on a side, or anywhere.
fn site() -> impl Strategy<Value = Site> {
    let on_lines =
        |step: i64| [0..=28 / step, 0..=28 / step].prop_map(move |it| it.map(|k| k * step));
    prop_oneof![on_lines(CELL), on_lines(2), [-2..32_i64, -2..32]]
}

#[derive(Debug)]
struct Scene {
    walls: Vec<Shape>,
    zones: Vec<Vec<Shape>>,
    floor: Vec<Shape>,
    ends: Vec<Site>,
    t: f64,
}

fn scene() -> impl Strategy<Value = Scene> {
    let shape = || prop_oneof![3 => tile(3), 1 => fence()];
    let floor = prop_oneof![2 => Just(Vec::new()), 1 => vec(tile(4), 4..14)];
    let t = select(&[1.0, 1.0, 1.05, 1.5][..]);
    (vec(shape(), 0..10), vec(vec(shape(), 1..3), 0..3), floor, vec(site(), 6), t)
        .prop_map(|(walls, zones, floor, ends, t)| Scene { walls, zones, floor, ends, t })
}

impl Scene {
    fn prepare(&self, frame: &Frame) -> Navigator<Spot> {
        let polygons =
            |shapes: &[Shape]| shapes.iter().map(|it| frame.polygon(it)).collect::<Vec<_>>();
        let mut layout = Layout::new(polygons(&self.walls));
        if !self.floor.is_empty() {
            layout = layout.within(polygons(&self.floor));
        }
        if frame.is_globe {
            layout = layout.on_globe();
        }
        let mut builder = NavigatorBuilder::new(self.t);
        for (number, zone) in self.zones.iter().enumerate() {
            builder = builder.zone(number.to_string(), polygons(zone));
        }
        builder.build(&layout).unwrap()
    }

    /// Under every choice of closures.
    fn check(mut self, frame: &Frame) {
        if frame.height < 0.1 {
            // The tip of a wedge as sharp as a needle is part of the seam, so these ends keep off the lines.
            self.ends.iter_mut().for_each(|end| *end = [end[0] | 3, end[1] & !3 | 1]);
        }
        let mut navigator = self.prepare(frame);
        for bits in 0..1 << self.zones.len() {
            let closed = (0..self.zones.len()).filter(|zone| bits >> zone & 1 == 1);
            navigator.set_closed(closed.clone().map(|zone| zone.to_string())).unwrap();
            let walls =
                self.walls.iter().chain(closed.flat_map(|zone| &self.zones[zone])).collect();
            self.check_lengths(&navigator, &Lattice { walls, floor: &self.floor }, frame);
        }
    }

    /// An end on a fence, or where walls touch, may be on any of its sides. But one choice must explain all answers.
    fn check_lengths(&self, navigator: &Navigator<Spot>, lattice: &Lattice, frame: &Frame) {
        let mut places = Vec::new();
        let mut stands = Vec::new();
        let mut choices = vec![Vec::new()];
        for &end in &self.ends {
            let (place, own) = (frame.place([0, 0], end), lattice.stands(end));
            match navigator.path(place, place).map(|trip| trip.unwrap().snap_distances[0]) {
                Ok(0.0) => assert!(!own.is_empty(), "{end:?}"),
                Ok(moved) => assert!(own.is_empty() && frame.may_be_corner(end, moved), "{end:?}"),
                Err(_) => assert!(own.is_empty(), "{end:?}"),
            }
            if !own.is_empty() {
                let sides = stands.len()..stands.len() + own.len();
                let longer = |side| choices.iter().map(move |it| [&it[..], &[side]].concat());
                choices = sides.flat_map(longer).collect();
                places.push(place);
                stands.extend(own);
            }
        }
        let truth = lattice.shortest(&stands, |from, to| frame.distance(from, to));
        let table = navigator.table(&places, &places).unwrap();
        for (a, b) in (0..places.len()).flat_map(|a| (0..places.len()).map(move |b| (a, b))) {
            let found = [navigator.distance(places[a], places[b]).unwrap(), table.get(a, b)];
            let [path, cell] = found.map(|it| it.unwrap_or(f64::INFINITY));
            let (first, slack) = ([choices[0][a], choices[0][b]], frame.slack());
            choices.retain(|choice: &Vec<usize>| {
                let least = truth[choice[a]][choice[b]];
                least - slack <= path && path - slack <= cell && cell <= self.t * least + slack
            });
            let (least, [from, to]) = (truth[first[0]][first[1]], first.map(|it| stands[it].site));
            assert!(
                !choices.is_empty(),
                "{from:?} to {to:?}: {found:?} for {least}, {navigator:?}"
            );
        }
    }
}

proptest! {
    #![proptest_config(crate::config(200))]

    #[test]
    fn walls_are_tight_in_the_plane(scene in scene(), frame in plane()) {
        scene.check(&frame);
    }

    #[test]
    fn walls_are_tight_on_the_globe(scene in scene(), frame in globe()) {
        scene.check(&frame);
    }
}

/// The sides that thicken these walls cross each other within a rounding, and were led round in a circle.
#[test]
fn walls_that_meet_at_the_angle_of_a_needle_are_prepared() {
    let tile = |ring: &[Site]| Shape::Tile(ring.to_vec());
    let block = |[x, y, right, top]: [i64; 4]| tile(&[[x, y], [right, y], [right, top], [x, top]]);
    let floor = vec![
        tile(&[[0, 8], [8, 8], [8, 16]]),
        tile(&[[16, 16], [28, 28], [16, 28]]),
        block([4, 4, 16, 20]),
        block([16, 20, 24, 32]),
        block([20, 12, 36, 28]),
        block([4, 16, 12, 28]),
        block([8, 16, 24, 20]),
        tile(&[[12, 12], [28, 28], [12, 28]]),
        tile(&[[4, 0], [8, 4], [4, 4]]),
        block([4, 20, 8, 28]),
    ];
    let walls = vec![block([8, 16, 12, 24]), block([16, 0, 28, 4])];
    let zones = vec![vec![Shape::Fence(vec![[8, 0], [8, 12]])]];
    let frame = Frame {
        centre: [0.0; 2],
        unit: 37.7,
        degrees: 45.0,
        shear: 0.0,
        height: 1e-3,
        is_globe: false,
    };
    Scene { walls, zones, floor, ends: vec![[4, 4], [12, 4], [20, 20], [4, 24]], t: 1.05 }
        .check(&frame);
}

fn block([left, right]: [f64; 2], [bottom, top]: [f64; 2]) -> Polygon<Spot> {
    [[left, bottom], [right, bottom], [right, top], [left, top]].into()
}

#[test]
fn a_narrow_gap_that_is_no_rounding_stays_open() {
    let halves = [block([4.0, 6.0], [-9.0, 1.0]), block([4.0, 6.0], [1.0 + 1e-9, 9.0])];
    for world in [20.0, 1e30] {
        let layout = Layout::new(&halves).within([block([-world, world], [-world, world])]);
        let navigator = NavigatorBuilder::new(1.0).build(&layout).unwrap();
        assert_eq!(navigator.distance([0.0, 1.0], [10.0, 1.0]), Ok(Some(10.0)));
    }
}

/// The way round the row's end passes two corners of its first tile.
#[test]
fn seams_of_single_precision_are_closed() {
    let tile = |k: u8| {
        let (left, right) = (f32::from(k) * 0.7, f32::from(k) * 0.7 + 0.7);
        [[left, 0.0], [right, 0.0], [right, 1.0], [left, 1.0]]
    };
    assert!((0..20).any(|k| tile(k)[1][0] < tile(k + 1)[0][0]), "there is a seam");
    let navigator = Navigator::new((0..60).map(tile), 1.0).unwrap();
    for x in (1..20).map(|k| tile(k)[0][0]) {
        let length = navigator.distance([x, -1.0], [x, 2.0]).unwrap().unwrap();
        assert!((length - (1.0 + 2.0 * f64::from(x).hypot(1.0))).abs() < 1e-6, "{length} at {x}");
    }
}

#[test]
fn a_path_shows_the_very_corners_of_a_fence() {
    let fence = Polygon::line([[0.0, -20.0], [0.0, 0.0], [0.0, 4.0], [2.0, 4.0], [2.0, -20.0]]);
    let trip =
        Navigator::new([fence], 1.05).unwrap().path([-3.0, 0.0], [5.0, 0.0]).unwrap().unwrap();
    assert_eq!(trip.places, [[-3.0, 0.0], [0.0, 4.0], [2.0, 4.0], [5.0, 0.0]]);
    assert_eq!(trip.length, 12.0);
}

/// The shortest way is two tangents to the disc at the fence's end, and the arc between them.
#[test]
fn a_fence_and_a_floor_of_rooms_keep_a_clearance() {
    let rooms = [block([-9.0, 1.0], [-9.0, 9.0]), block([-1.0, 9.0], [-9.0, 9.0])];
    let layout =
        Layout::new([Polygon::line([[0.0, -9.0], [0.0, 0.0]])]).within(rooms).clearance(1.0);
    let navigator = NavigatorBuilder::new(1.0).build(&layout).unwrap();
    let around =
        |radius: f64| 2.0 * ((4.0 - radius * radius).sqrt() + radius * (radius / 2.0).asin());
    let length = navigator.distance([-2.0, 0.0], [2.0, 0.0]).unwrap().unwrap();
    assert!(around(1.0) <= length && length <= around(1.02), "{length}");
    assert!(navigator.path([8.5, 0.0], [2.0, 0.0]).is_err());
}

#[test]
fn a_ring_must_reach_the_pole_that_it_circles() {
    let rim = |k: i32| [f64::from(k) * 40.0 - 160.0, -70.0 - f64::from(k % 2)];
    let prepare =
        |ring: Vec<Spot>| NavigatorBuilder::new(1.1).build(&Layout::new([ring]).on_globe());
    for ring in [(0..9).map(rim).collect(), (0..9).map(|k| [rim(k)[0], 80.0]).collect()] {
        assert!(prepare(ring).unwrap_err().to_string().contains("circles a pole"));
    }
    for lat in [-90.0, -85.0] {
        let cut = [[180.0, -70.0], [180.0, lat], [-180.0, lat], [-180.0, -70.0]];
        let navigator = prepare((0..9).map(rim).chain(cut).collect()).unwrap();
        assert!(navigator.path([175.0, -80.0], [0.0, 0.0]).is_err());
        assert_eq!(navigator.path([0.0, -88.0], [0.0, -89.0]).is_ok(), lat > -90.0);
    }
}

#[test]
fn too_many_crossings_are_refused_before_they_are_made() {
    let bars = (0..3000)
        .map(f64::from)
        .flat_map(|at| [block([at, at + 0.5], [-1.0, 3e3]), block([-1.0, 3e3], [at, at + 0.5])]);
    let error = Navigator::new(bars, 1.05).unwrap_err();
    assert!(matches!(error, geospanner::Error::SizeLimit { .. }), "{error}");
}

/// Version 1 saved two boxes that touch at the origin, with `ice` closed, and found a way of 2√2 between them.
#[test]
fn a_navigator_of_version_1_is_tight() {
    let file = include_bytes!("version_1_pinch.navigator");
    let mut navigator = Navigator::<Spot>::load(&file[..]).unwrap();
    assert!(navigator.closed().eq(["ice"]));
    let length = |it: &Navigator<Spot>| it.distance([-1.0, 1.0], [1.0, -1.0]).unwrap().unwrap();
    assert!((length(&navigator) - (2.0 * 5_f64.sqrt() + 6.0)).abs() < 1e-9);
    navigator.open("ice").unwrap();
    assert!((length(&navigator) - (2.0 * 2_f64.sqrt() + 4.0)).abs() < 1e-9);
}
