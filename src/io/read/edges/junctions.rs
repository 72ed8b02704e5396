//! Where lines meet: at a shared vertex, or where an end lies on another line within rounding, and at one
//! height.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use petgraph::unionfind::UnionFind;

use super::tips::{Tip, TipTree};
use crate::io::Geometry;
use crate::io::read::shapes::{self, Vertex};

/// The metres by which an end may miss: a little more than coordinates in centimetres can be off.
const ROUNDING: f64 = 0.02;

/// The same for degrees with six decimals, as RFC 7946 recommends them.
const COARSE_ROUNDING: f64 = 0.16;

const METRES_PER_DEGREE: f64 = 111_195.0;

/// Heights that differ by more are two. Some maps give each storey a height of 1.
const HEIGHT_ROUNDING: f64 = 0.5;

/// A vertex of a line.
#[derive(Clone, Copy)]
pub(super) struct Stop {
    pub at: Vertex,
    /// The number of its `x` and `y`, in the order of their first appearance.
    pub place: u32,
    /// The node that it is, if any.
    pub node: Option<u32>,
}

/// Lines, none of which is empty, and the places that are one within rounding.
#[derive(Default)]
pub(super) struct Junctions {
    pub lines: Vec<Vec<Stop>>,
    /// Of each line. The ground is 0.
    levels: Vec<i32>,
    places: HashMap<[u64; 2], u32>,
    /// For each place, the one that stands for all that are joined with it.
    joined: Vec<u32>,
}

/// A line at a place, by the numbers of the line and of its stop.
#[derive(Clone, Copy)]
struct Visit {
    place: u32,
    height: f64,
    line: usize,
    stop: usize,
}

impl Junctions {
    fn place(&mut self, [x, y, _]: Vertex, points: &Geometry) -> u32 {
        let next = self.places.len() as u32;
        *self.places.entry(shapes::key([x, y], points)).or_insert(next)
    }

    pub fn add(&mut self, line: &[Vertex], level: i32, points: &Geometry) {
        let stops = line.iter().map(|&at| Stop { at, place: self.place(at, points), node: None });
        let stops = stops.collect();
        self.lines.push(stops);
        self.levels.push(level);
    }

    /// How far an end may miss, in the unit of `y`, which has so many `metres` if that is known. It stays
    /// well below the usual segment, so that a small drawing does not collapse.
    fn reach(&self, is_globe: bool, metres: Option<f64>) -> f64 {
        let segments = self.lines.iter().flat_map(|line| line.windows(2));
        let extent =
            |two: &[Stop]| (0..2).map(|axis| (two[0].at[axis] - two[1].at[axis]).abs()).sum();
        let mut extents: Vec<f64> = segments.map(extent).filter(|&it: &f64| it > 0.0).collect();
        if extents.is_empty() {
            return 0.0;
        }
        let middle = extents.len() / 2;
        let usual = *extents.select_nth_unstable_by(middle, f64::total_cmp).1;
        let is_coarse = |degrees: f64| ((degrees * 1e6).round() - degrees * 1e6).abs() < 1e-4;
        let mut coordinates = self.lines.iter().flatten().flat_map(|stop| [stop.at[0], stop.at[1]]);
        match metres {
            _ if is_globe => {
                let rounding = if coordinates.all(is_coarse) { COARSE_ROUNDING } else { ROUNDING };
                (rounding / METRES_PER_DEGREE).min(usual / 50.0)
            }
            Some(metres) => (ROUNDING / metres).min(usual / 50.0),
            None => ROUNDING.min(usual / 1e4),
        }
    }

    /// Joins each end of a line, and each of the `points`, to the vertices within rounding. A segment that it
    /// lies on gets a vertex there, if that is on the ground or on the end's own level.
    pub fn snap(&mut self, points: &Geometry, metres: Option<f64>) {
        let mut tips = Vec::new();
        for at in (0..points.len() as u32).map(|point| shapes::vertex(points, point)) {
            tips.push(Tip { at: [at[0], at[1]], place: self.place(at, points), level: None });
        }
        for (line, &level) in self.lines.iter().zip(&self.levels) {
            let ends = [line[0], line[line.len() - 1]];
            tips.extend(ends.map(|it| Tip {
                at: [it.at[0], it.at[1]],
                place: it.place,
                level: Some(level),
            }));
        }
        let tips = TipTree::new(tips, self.reach(points.is_globe(), metres), points.is_globe());
        let mut joined = UnionFind::new(self.places.len());
        for (line, &level) in self.lines.iter_mut().zip(&self.levels) {
            *line = with_tips(line, level, &tips, &mut joined);
        }
        self.joined = joined.into_labeling();
        for line in &mut self.lines {
            line.dedup_by(|b, a| {
                let is_joined = self.joined[a.place as usize] == self.joined[b.place as usize];
                is_joined
                    && (points.is_empty() || a.place == b.place)
                    && is_one_height(a.at[2], b.at[2])
            });
        }
    }

    /// Makes each stop at one of the `points` that node. Of several, it takes the nearest.
    pub fn stop_at(&mut self, points: &Geometry) {
        let mut at_place: HashMap<u32, Vec<u32>> = HashMap::new();
        for point in 0..points.len() as u32 {
            let place = self.place(shapes::vertex(points, point), points);
            at_place.entry(self.joined[place as usize]).or_default().push(point);
        }
        for line in &mut self.lines {
            let last = line.len() - 1;
            for (index, stop) in line.iter_mut().enumerate() {
                let gap =
                    |&point: &u32| shapes::step(stop.at, shapes::vertex(points, point), points);
                let near = at_place.get(&self.joined[stop.place as usize]).into_iter().flatten();
                let nearest = near.copied().min_by(|a, b| gap(a).total_cmp(&gap(b)));
                let is_level = |&it: &u32| is_one_height(stop.at[2], shapes::vertex(points, it)[2]);
                stop.node = nearest.filter(|point| index == 0 || index == last || is_level(point));
            }
        }
    }

    /// Makes a node of each end and of each vertex at which lines meet. They are numbered as they appear.
    pub fn find_nodes(&mut self) {
        let mut visits = Vec::new();
        for (line, stops) in self.lines.iter().enumerate() {
            visits.extend(stops.iter().enumerate().map(|(stop, it)| Visit {
                place: self.joined[it.place as usize],
                height: it.at[2],
                line,
                stop,
            }));
        }
        visits.sort_unstable_by(|a, b| a.place.cmp(&b.place).then(a.height.total_cmp(&b.height)));
        let mut count = 0;
        for at_place in visits.chunk_by_mut(|a, b| a.place == b.place) {
            let lacks_height = at_place.iter().any(|visit| visit.height.is_nan());
            for visits in
                at_place.chunk_by_mut(|a, b| lacks_height || is_one_height(a.height, b.height))
            {
                self.meet(visits, &mut count);
            }
        }
        let mut numbers = vec![None; count as usize];
        let mut unused = 0..;
        for stop in self.lines.iter_mut().flatten() {
            stop.node = stop.node.and_then(|node| {
                let number = &mut numbers[node as usize];
                *number = number.or_else(|| unused.next());
                *number
            });
        }
    }

    /// Gives the `visits` of one place and height their nodes, of which there are `count` so far. A level
    /// that goes on there keeps to itself, as a bridge over a street does. One that just ends, as a bridge at
    /// its abutment does, joins the level nearest to the ground.
    fn meet(&mut self, visits: &[Visit], count: &mut u32) {
        let is_end = |it: &Visit| it.stop == 0 || it.stop + 1 == self.lines[it.line].len();
        if matches!(visits, [only] if !is_end(only)) {
            return;
        }
        // The next places on each level. A street that is listed in both directions is one arm.
        let mut arms: BTreeMap<i32, BTreeSet<usize>> = BTreeMap::new();
        for &Visit { line, stop, .. } in visits {
            let next = [stop.wrapping_sub(1), stop + 1].map(|it| self.lines[line].get(it));
            let places = next.into_iter().flatten().map(|it| self.place_of(it));
            arms.entry(self.levels[line]).or_default().extend(places);
        }
        let host = arms.iter().min_by_key(|(level, arms)| (arms.len() < 2, level.unsigned_abs()));
        let host = host.map_or(0, |(&level, _)| level);
        let mut groups: BTreeMap<i32, Vec<Visit>> = BTreeMap::new();
        for &visit in visits {
            let level = self.levels[visit.line];
            groups
                .entry(if arms[&level].len() < 2 { host } else { level })
                .or_default()
                .push(visit);
        }
        groups.retain(|_, group| group.len() > 1 || is_end(&group[0]));
        for group in groups.into_values() {
            group.iter().for_each(|it| self.lines[it.line][it.stop].node = Some(*count));
            *count += 1;
        }
    }

    /// Whether a line ends where another passes, and no other street goes on from there.
    pub fn has_side_streets(&self) -> bool {
        let mut neighbours = vec![BTreeSet::new(); self.places.len()];
        for line in &self.lines {
            let [first, last] = [line[0], line[line.len() - 1]].map(|it| self.place_of(&it));
            neighbours[first].insert(last);
            neighbours[last].insert(first);
        }
        let mut inner = self.lines.iter().flat_map(|line| line[..line.len() - 1].iter().skip(1));
        inner.any(|stop| stop.node.is_some() && neighbours[self.place_of(stop)].len() == 1)
    }

    /// Equal for the stops that are one within rounding.
    pub fn place_of(&self, stop: &Stop) -> usize {
        self.joined[stop.place as usize] as usize
    }
}

/// A missing height is any.
fn is_one_height(a: f64, b: f64) -> bool {
    (a - b).is_nan() || (a - b).abs() <= HEIGHT_ROUNDING
}

/// The `line` with a stop at each tip that lies on it. Those at its own vertices are `joined` to them.
fn with_tips(line: &[Stop], level: i32, tips: &TipTree, joined: &mut UnionFind<u32>) -> Vec<Stop> {
    let mut stops = vec![line[0]];
    for (&from, &to) in line.iter().zip(&line[1..]) {
        let mut between = Vec::new();
        tips.each_near([from, to].map(|it| [it.at[0], it.at[1]]), |tip, share| {
            if share == 0.0 || share == 1.0 {
                joined.union(tip.place, if share == 0.0 { from.place } else { to.place });
            } else if level == 0 || tip.level.is_none_or(|it| it == level) {
                let height = from.at[2] + share * (to.at[2] - from.at[2]);
                between.push((
                    share,
                    Stop { at: [tip.at[0], tip.at[1], height], place: tip.place, node: None },
                ));
            }
        });
        between.sort_by(|a, b| a.0.total_cmp(&b.0));
        stops.extend(between.into_iter().map(|(_, stop)| stop).chain([to]));
    }
    stops
}
