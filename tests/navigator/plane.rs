//! Scenes on a small grid, where polygons touch, overlap and share lines all the time.

use geospanner::obstacles::{Layout, Navigator, NavigatorBuilder, Passage, Polygon, SnapTo};
use geospanner::{Error, Monitor};
use proptest::prelude::*;
use proptest::sample::select;

use crate::oracle::{Spot, World, check};

const SIZE: i32 = 12;

/// How a scene's grid is laid out for the crate: scaled, turned so that nothing stays exact, and moved.
#[derive(Debug, Clone, Copy)]
enum Frame {
    Exact,
    Turned,
    /// In metres on the equator, across the date line. No latitude is an `f32`, which is too coarse here.
    DateLine,
}

impl Frame {
    const DEGREES: f64 = 1.0 / 8192.0;

    fn place(self, [x, y]: Spot) -> Spot {
        match self {
            Frame::Exact => [x, y],
            Frame::Turned => [0.6 * x - 0.8 * y + 0.1, 0.8 * x + 0.6 * y - 0.3],
            Frame::DateLine => [180.0 + (x - 6.0) * Self::DEGREES, (y - 5.9) * Self::DEGREES],
        }
    }

    fn spot(self, [x, y]: Spot) -> Spot {
        match self {
            Frame::Exact => [x, y],
            Frame::Turned => [0.6 * (x - 0.1) + 0.8 * (y + 0.3), 0.6 * (y + 0.3) - 0.8 * (x - 0.1)],
            Frame::DateLine => {
                [(x.rem_euclid(360.0) - 180.0) / Self::DEGREES + 6.0, y / Self::DEGREES + 5.9]
            }
        }
    }

    fn unit(self) -> f64 {
        if let Frame::DateLine = self {
            Self::DEGREES.to_radians() * geospanner::EARTH_RADIUS
        } else {
            1.0
        }
    }
}

/// Rings on the grid, of which the last is a room's wall if there is a room.
#[derive(Clone)]
struct Plan {
    rings: Vec<Vec<Spot>>,
    has_room: bool,
    clearance: f64,
    frame: Frame,
    /// Where rings touch in a point. A way that is free beyond doubt keeps [`BERTH`] from these.
    pinches: Vec<Spot>,
}

const BERTH: f64 = 5e-3;

fn side_of([a, b]: [Spot; 2], p: Spot) -> f64 {
    (b[0] - a[0]) * (p[1] - a[1]) - (b[1] - a[1]) * (p[0] - a[0])
}

fn gap(a: Spot, b: Spot) -> f64 {
    (a[0] - b[0]).hypot(a[1] - b[1])
}

fn along([a, b]: [Spot; 2], share: f64) -> Spot {
    [0, 1].map(|k| a[k] + share * (b[k] - a[k]))
}

fn gap_to(way @ [a, b]: [Spot; 2], p: Spot) -> f64 {
    let share = ((p[0] - a[0]) * (b[0] - a[0]) + (p[1] - a[1]) * (b[1] - a[1])) / gap(a, b).powi(2);
    gap(along(way, if a == b { 0.0 } else { share.clamp(0.0, 1.0) }), p)
}

fn sides(ring: &[Spot]) -> impl Iterator<Item = [Spot; 2]> {
    (0..ring.len()).map(|at| [ring[at], ring[(at + 1) % ring.len()]])
}

impl Plan {
    fn new(rings: Vec<Vec<Spot>>, has_room: bool, clearance: f64, frame: Frame) -> Self {
        let plan = Plan { rings, has_room, clearance, frame, pinches: Vec::new() };
        let is_shared =
            |&spot: &Spot| plan.sides().filter(|&side| gap_to(side, spot) < 1e-9).count() > 2;
        let is_pinch = |&[x, y]: &Spot| {
            let angles = (0..=720).map(|k| (f64::from(k) + 0.3) * std::f64::consts::TAU / 720.0);
            let around: Vec<bool> = angles
                .map(|it| plan.is_blocked([x + 1e-6 * it.cos(), y + 1e-6 * it.sin()]))
                .collect();
            around.windows(2).filter(|two| two[0] != two[1]).count() > 2
        };
        let pinches =
            plan.rings.iter().flatten().copied().filter(is_shared).filter(is_pinch).collect();
        Plan { pinches, ..plan }
    }

    fn sides(&self) -> impl Iterator<Item = [Spot; 2]> {
        self.rings.iter().flat_map(|ring| sides(ring))
    }

    fn is_blocked(&self, p: Spot) -> bool {
        let passes = |[a, b]: &[Spot; 2]| {
            (a[1] > p[1]) != (b[1] > p[1]) && (side_of([*a, *b], p) > 0.0) == (b[1] > a[1])
        };
        let is_room = |number: usize| self.has_room && number + 1 == self.rings.len();
        self.rings
            .iter()
            .enumerate()
            .any(|(n, ring)| (sides(ring).filter(passes).count() % 2 == 1) != is_room(n))
    }

    /// Whether the place has a free position all around it, or somewhere at this distance.
    fn is_near_free(&self, [x, y]: Spot, depth: f64) -> bool {
        (0..720)
            .map(|k| f64::from(k) * 0.008_727)
            .any(|it| !self.is_blocked([x + depth * it.cos(), y + depth * it.sin()]))
    }

    /// Whether each piece between two sides' lines has a free position at `depth` on either hand.
    fn has_a_free_hand(&self, way @ [a, b]: [Spot; 2], depth: f64) -> bool {
        let length = gap(a, b);
        if length < 1e-6 {
            return self.is_near_free(a, depth);
        }
        let share = |side| side_of(side, a) / (side_of(side, a) - side_of(side, b));
        let mut shares: Vec<f64> =
            self.sides().map(share).filter(|it| 0.0 < *it && *it < 1.0).collect();
        shares.extend([0.0, 1.0]);
        shares.sort_by(f64::total_cmp);
        let aside = [a[1] - b[1], b[0] - a[0]].map(|it| it * depth / length);
        shares.windows(2).filter(|two| (two[1] - two[0]) * length > 1e-5).all(|two| {
            let [x, y] = along(way, 0.5 * (two[0] + two[1]));
            [1.0, -1.0]
                .iter()
                .any(|hand| !self.is_blocked([x + hand * aside[0], y + hand * aside[1]]))
        })
    }

    fn keeps(&self, way @ [a, b]: [Spot; 2], clearance: f64) -> bool {
        let keeps = |side @ [c, d]: [Spot; 2]| {
            let crosses = side_of(side, a) * side_of(side, b) < -1e-12
                && side_of(way, c) * side_of(way, d) < -1e-12;
            !crosses
                && [gap_to(side, a), gap_to(side, b), gap_to(way, c)]
                    .iter()
                    .all(|&it| it >= clearance)
        };
        self.sides().all(keeps) && !self.is_blocked(a)
    }
}

impl World for Plan {
    const SLACK: f64 = 1e-6;

    fn distance(&self, a: Spot, b: Spot) -> f64 {
        gap(self.frame.spot(a), self.frame.spot(b)) * self.frame.unit()
    }

    fn corners(&self) -> Vec<Spot> {
        let around = |&spot @ [x, y]: &Spot| {
            let berth = if self.pinches.contains(&spot) {
                self.clearance.max(BERTH)
            } else {
                self.clearance
            };
            let radius = 1.0201 * berth / (std::f64::consts::PI / 24.0).cos();
            let count = if berth > 0.0 { 24 } else { 1 };
            let angles = (0..count).map(|k| (f64::from(k) + 0.5) * std::f64::consts::TAU / 24.0);
            angles.map(move |it| self.frame.place([x + radius * it.cos(), y + radius * it.sin()]))
        };
        self.rings.iter().flatten().flat_map(around).filter(|&it| self.is_free(it, it)).collect()
    }

    fn is_free(&self, a: Spot, b: Spot) -> bool {
        let way = [a, b].map(|it| self.frame.spot(it));
        if self.clearance > 0.0 {
            self.keeps(way, 1.02 * self.clearance)
        } else {
            self.pinches.iter().all(|&it| gap_to(way, it) >= BERTH)
                && self.has_a_free_hand(way, 1e-9)
        }
    }

    fn is_nearly_free(&self, a: Spot, b: Spot) -> bool {
        let way = [a, b].map(|it| self.frame.spot(it));
        if self.clearance > 0.0 {
            self.keeps(way, self.clearance - 1e-9)
        } else {
            self.has_a_free_hand(way, 1e-9)
        }
    }
}

fn spot() -> impl Strategy<Value = Spot> {
    [0..=SIZE, 0..=SIZE].prop_map(|it| it.map(f64::from))
}

/// On the grid, between its lines, or anywhere.
fn position() -> impl Strategy<Value = Spot> {
    prop_oneof![spot(), spot().prop_map(|[x, y]| [x + 0.5, y]), [-2.0..14.0, -2.0..14.0]]
}

fn ring() -> impl Strategy<Value = Vec<Spot>> {
    let block = (spot(), 1..5, 1..5).prop_map(|([x, y], width, height)| {
        let [right, top] = [x + f64::from(width), y + f64::from(height)];
        vec![[x, y], [right, y], [right, top], [x, top]]
    });
    let steps = [[-4..5, -4..5], [-4..5, -4..5]];
    let triangle = (spot(), steps).prop_map(|(a, steps)| {
        let [b, c] = steps.map(|[dx, dy]| [a[0] + f64::from(dx), a[1] + f64::from(dy)]);
        vec![a, b, c]
    });
    let bay = spot().prop_map(|[x, y]| {
        let steps = [[0, 0], [3, 0], [3, 3], [2, 3], [2, 1], [1, 1], [1, 3], [0, 3]];
        steps.map(|[dx, dy]| [x + f64::from(dx), y + f64::from(dy)]).to_vec()
    });
    prop_oneof![
        block,
        triangle.prop_filter("no area", |it| side_of([it[0], it[1]], it[2]) != 0.0),
        bay
    ]
}

#[derive(Debug, Clone)]
struct Scene {
    walls: Vec<Vec<Spot>>,
    zones: Vec<Vec<Spot>>,
    passages: Vec<([Spot; 2], Option<f64>)>,
    has_room: bool,
    places: Vec<Spot>,
    t: f64,
}

fn scene(walls: usize) -> impl Strategy<Value = Scene> {
    use proptest::collection::vec;
    let passage = ([position(), position()], proptest::option::of(0.0..9.0));
    let t = select(&[1.0, 1.001, 1.05, 1.2, 2.0, 9.0][..]);
    (
        vec(ring(), 0..=walls),
        vec(ring(), 0..3),
        vec(passage, 0..3),
        any::<bool>(),
        vec(position(), 7),
        t,
    )
        .prop_map(|(walls, zones, passages, has_room, places, t)| Scene {
            walls,
            zones,
            passages,
            has_room,
            places,
            t,
        })
}

const ROOM: [Spot; 6] =
    [[0.0, 0.0], [12.0, 0.0], [12.0, 8.0], [8.0, 8.0], [8.0, 12.0], [0.0, 12.0]];

impl Scene {
    /// With the zones whose bits are set.
    fn plan(&self, closed: usize, clearance: f64, frame: Frame) -> Plan {
        let zones =
            self.zones.iter().enumerate().filter(|it| closed >> it.0 & 1 == 1).map(|it| it.1);
        let rings =
            self.walls.iter().chain(zones).cloned().chain(self.has_room.then(|| ROOM.to_vec()));
        Plan::new(rings.collect(), self.has_room, clearance, frame)
    }

    /// Passage `i` shares its name with zone `1 - i`, if there is one.
    fn prepare(&self, clearance: f64, frame: Frame) -> (Navigator<Spot>, Vec<Passage<Spot>>) {
        let placed = |ring: &[Spot]| {
            Polygon::from(ring.iter().map(|&it| frame.place(it)).collect::<Vec<_>>())
        };
        let mut layout =
            Layout::new(self.walls.iter().map(|it| placed(it))).clearance(clearance * frame.unit());
        if self.has_room {
            layout = layout.within([placed(&ROOM)]);
        }
        if let Frame::DateLine = frame {
            layout = layout.on_globe();
        }
        let open = self.plan(0, clearance, frame);
        let mut passages = Vec::new();
        for (&([a, b], length), number) in self.passages.iter().zip(0..) {
            let line = [a, [5.123, 6.456 + f64::from(number)], b].map(|it| frame.place(it));
            let passage = Passage::new((1 - number).to_string(), line);
            if open.is_free(line[0], line[0]) && open.is_free(line[2], line[2]) {
                passages
                    .push(length.map_or(passage.clone(), |it| passage.length(it * frame.unit())));
            }
        }
        let mut builder =
            passages.iter().cloned().fold(NavigatorBuilder::new(self.t), NavigatorBuilder::passage);
        for (number, zone) in self.zones.iter().enumerate() {
            builder = builder.zone(number.to_string(), [placed(zone)]);
        }
        (builder.build(&layout).unwrap(), passages)
    }

    /// Under every choice of closures.
    fn check(&self, clearance: f64, frame: Frame) {
        let (mut navigator, passages) = self.prepare(clearance, frame);
        let places: Vec<Spot> = self.places.iter().map(|&it| frame.place(it)).collect();
        for closed in 0..4 {
            let is_closed = |name: &str| closed >> name.parse::<usize>().unwrap() & 1 == 1;
            let names: Vec<String> =
                navigator.names().filter(|it| is_closed(it)).map(str::to_owned).collect();
            if names.len() == usize::count_ones(closed) as usize {
                navigator.set_closed(&names).unwrap();
                let zones = Scene { walls: Vec::new(), has_room: false, ..self.clone() };
                let zones = zones.plan(closed, 0.0, frame);
                let mut open = passages.clone();
                open.retain(|it| {
                    !is_closed(&it.name) && it.line.windows(2).all(|it| zones.is_free(it[0], it[1]))
                });
                check(&navigator, &self.plan(closed, clearance, frame), &places, &open, self.t);
            }
        }
    }

    /// Moves each polygon a little, so that no rounding decides whether two of them touch.
    fn shaken(mut self) -> Self {
        for (ring, number) in self.walls.iter_mut().chain(&mut self.zones).zip(1..) {
            let [dx, dy] = [0.37, 0.59].map(|rate| 0.1 * (rate * f64::from(number * number)).sin());
            ring.iter_mut().for_each(|it| *it = [it[0] + dx, it[1] + dy]);
        }
        self
    }
}

proptest! {
    #![proptest_config(crate::config(150))]

    #[test]
    fn trips_are_free_and_short_under_all_closures(scene in scene(9)) {
        scene.check(0.0, Frame::Exact);
    }

    #[test]
    fn the_same_holds_across_the_date_line(scene in scene(6)) {
        scene.shaken().check(0.0, Frame::DateLine);
    }

    /// Sides that were on one line now cross within a rounding error.
    #[test]
    fn sides_that_nearly_coincide_are_prepared(scene in scene(24)) {
        let (navigator, _) = Scene { passages: Vec::new(), ..scene.clone() }.prepare(0.0, Frame::Turned);
        let plan = scene.plan(0, 0.0, Frame::Turned);
        let inner = Plan { clearance: 1e-6, ..plan.clone() };
        for &from in &scene.places {
            let place = Frame::Turned.place(from);
            let is_refused = navigator.path(place, place).is_err();
            let is_clear = plan.sides().all(|side| gap_to(side, from) > 1e-6);
            prop_assert!(!is_clear || is_refused != inner.is_free(place, place));
        }
    }

    #[test]
    fn snapping_finds_the_nearest_free_place(scene in scene(9), from in position()) {
        let (mut navigator, _) = scene.prepare(0.0, Frame::Exact);
        let plan = scene.plan(0, 0.0, Frame::Exact);
        navigator.set_closed((0..scene.zones.len()).map(|it| it.to_string())).unwrap();
        navigator.set_snap(SnapTo::Shore);
        navigator.set_snap_limit(f64::INFINITY).unwrap();
        let found = navigator.snapped(&[from], &Monitor::default()).unwrap().remove(0);
        let to = found.unwrap_or_else(|error: Error| panic!("{error}"));
        prop_assert!(plan.is_nearly_free(to, to));
        for share in [0.3, 0.6, 0.9, 0.999] {
            prop_assert!(to == from || !plan.is_near_free(from, share * gap(from, to)), "{to:?}");
        }
        navigator.set_snap(SnapTo::Nothing);
        navigator.set_closed([""; 0]).unwrap();
        prop_assert!(navigator.path(to, to).is_ok());
    }

    #[test]
    fn a_loaded_navigator_answers_as_the_saved_one(scene in scene(6), frame in select(&[Frame::Exact, Frame::DateLine][..])) {
        let (mut navigator, _) = scene.clone().shaken().prepare(0.0, frame);
        navigator.set_closed(navigator.names().take(1).map(str::to_owned).collect::<Vec<_>>()).unwrap();
        let mut file = Vec::new();
        navigator.save(&mut file).unwrap();
        let loaded = Navigator::<Spot>::load(&file[..]).unwrap();
        let places: Vec<Spot> = scene.places.iter().map(|&it| frame.place(it)).collect();
        prop_assert_eq!(loaded.table(&places, &places), navigator.table(&places, &places));
        prop_assert!(loaded.closed().eq(navigator.closed()));
    }
}

proptest! {
    #![proptest_config(crate::config(30))]

    #[test]
    fn trips_keep_their_clearance(
        scene in scene(4),
        clearance in select(&[0.01, 0.3, 0.5, 1.3][..]),
        frame in select(&[Frame::Exact, Frame::Turned, Frame::DateLine][..]),
    ) {
        scene.check(clearance, frame);
    }

    #[test]
    fn spanners_keep_their_clearance(scene in scene(4), clearance in select(&[0.01, 0.5, 1.3][..])) {
        let plan = Plan::new(scene.walls.clone(), false, clearance, Frame::Exact);
        let layout = Layout::new(&scene.walls).clearance(clearance);
        let obstacles = geospanner::obstacles::Obstacles::prepare(&layout, &Monitor::default()).unwrap();
        let places: Vec<Spot> = scene.places.iter().copied().filter(|&it| plan.is_free(it, it)).collect();
        let graph = obstacles.spanner(&places, 1.05).unwrap();
        for edge in graph.raw_edges() {
            prop_assert!(plan.is_nearly_free(graph[edge.source()].place(), graph[edge.target()].place()));
        }
        for (from, row) in crate::oracle::shortest(&plan, &places, &[]).into_iter().enumerate() {
            let found = petgraph::algo::dijkstra(&graph, (from as u32).into(), None, |it| *it.weight());
            for (to, truth) in row.into_iter().enumerate().filter(|it| it.1.is_finite()) {
                prop_assert!(found[&petgraph::graph::NodeIndex::new(to)] <= 1.05 * truth + 1e-9);
            }
        }
    }

    /// Dense shores that face each other are where witnesses and Steiner points come in.
    #[test]
    #[ignore = "slow"]
    fn trips_between_dense_shores_are_short(
        teeth in proptest::collection::vec(0.0..0.4, 120),
        mut scene in scene(2),
        frame in select(&[Frame::Exact, Frame::DateLine][..]),
    ) {
        for (teeth, [shore, back]) in teeth.chunks(60).zip([[2.0, -1.0], [10.0, 13.0]]) {
            let ring = teeth.iter().zip(0..).map(|(tooth, k)| [f64::from(k) / 5.0, shore + tooth]);
            scene.walls.push(ring.chain([[12.0, back], [0.0, back]]).collect());
        }
        scene.shaken().check(0.0, frame);
    }
}
