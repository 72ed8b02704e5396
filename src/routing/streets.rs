//! From a position on a map to its place on a network of streets that bend.

use petgraph::graph::NodeIndex;

use super::lines::{AT_END, StreetMap, from_above, shares_along};
use super::locator::EdgePlace;
use super::router::Router;
use super::segments::SegmentTree;
use crate::geometry::{Bounds, Id, vector};
use crate::graph::components;
use crate::graph::network::Network;
use crate::{EARTH_RADIUS, Error, LatLon, Point, Result, Surface, limits, parallel};

/// The default limit is this many times the geometric mean of the network's width and of a street's length. That
/// grows with both, so a village is not reached from the next town, nor a country from far out at sea.
const LIMIT_FACTOR: f64 = 3.0;

/// A strongly connected piece is stray if its streets are shorter than this share of the largest one's.
const STRAY_SHARE: f64 = 0.5;

/// A position lies on a road within this, which allows for five decimals of a degree.
const ON_ROAD: f64 = 1.0;

/// The same as a share of the default limit, if that is less. It is for networks in larger units than metres.
const ON_ROAD_SHARE: f64 = 0.01;

/// The main network is near by within this many times the distance to a stray piece. More would take a house on
/// an island to the mainland.
const NEAR_BY_FACTOR: f64 = 20.0;

/// It must also be within this share of the default limit.
const NEAR_BY_SHARE: f64 = 0.25;

/// The least and the most positions that one task locates. The more it has, the nearer each is to the one before.
const TASK: [usize; 2] = [2048, 1 << 16];

/// The tasks that positions are shared among, where that gives each such a number.
const TASKS: usize = 8;

/// A straight part of a street, or a node as a part without length.
#[derive(Debug, Clone, Copy)]
struct Segment {
    vertices: [[f64; 3]; 2],
    /// How far along the street those are.
    shares: [f64; 2],
    edge: u32,
    ends: [Id; 2],
    is_main: bool,
}

/// The place on a segment that is nearest to a position.
#[derive(Clone, Copy)]
struct Foot {
    segment: Id,
    point: [f64; 3],
    distance: f64,
}

/// Room for what the index finds.
type Found = Vec<(Id, f64)>;

/// Finds places as seen from above: heights count only for the share of a street.
#[derive(Debug)]
pub(crate) struct StreetLocator {
    surface: Surface,
    /// By their sites in the tree.
    segments: Vec<Segment>,
    tree: SegmentTree,
    pub default_limit: f64,
}

impl StreetLocator {
    /// Indexes each street once, or with `to_nodes` each node, in O(v log v) time for v vertices.
    pub fn new(
        map: &StreetMap,
        network: &Network<Id>,
        is_first_of_street: &dyn Fn(usize) -> bool,
        to_nodes: bool,
    ) -> Result<Self> {
        let StreetMap { surface, dimension, .. } = map;
        if !(2..=3).contains(dimension) {
            let reason = "it needs points with two or three coordinates";
            return Err(Error::Unsupported { what: "a trip between positions", reason });
        }
        let flat = |vertex: &[f64]| from_above(*surface, [vertex[0], vertex[1]]);
        let (mut streets, mut segments, mut line) = (Vec::new(), Vec::new(), Vec::new());
        for (edge, own) in network.edges.iter().enumerate().filter(|it| is_first_of_street(it.0)) {
            line.clear();
            (map.line)(edge, &mut line);
            let (shares, length) = shares_along(&line, *dimension, *surface);
            let (edge, ends) = (edge as u32, [own.from, own.to]);
            streets.push((ends, length));
            let mut last = flat(&line);
            for (next, shares) in line.chunks(*dimension).skip(1).map(flat).zip(shares.windows(2)) {
                let (vertices, shares) =
                    ([std::mem::replace(&mut last, next), next], [shares[0], shares[1]]);
                segments.push(Segment { vertices, shares, edge, ends, is_main: false });
            }
            Error::check_count("vertices of lines", segments.len(), limits::MAX_POINTS)?;
        }
        let around =
            |segments: &[Segment]| Bounds::around(segments.iter().flat_map(|it| &it.vertices));
        let mut bounds = around(&segments);
        if to_nodes {
            let at_node = |node: Id| {
                let vertices = [flat(&(map.point)(node as usize)); 2];
                Segment { vertices, shares: [0.0; 2], edge: 0, ends: [node; 2], is_main: false }
            };
            segments = (0..network.nodes.len() as Id).map(at_node).collect();
            bounds = bounds.union(&around(&segments));
        }
        let pieces = main_pieces(network, &streets);
        for segment in &mut segments {
            let [a, b] = segment.ends.map(|end| pieces[end as usize]);
            segment.is_main = a.is_some() && a == b;
        }
        let vertices = |segment: Id| segments[segment as usize].vertices;
        let (tree, order) = SegmentTree::new(segments.len(), &vertices, *surface);
        let segments: Vec<_> = order.into_iter().map(|it| segments[it as usize]).collect();
        let width =
            if segments.is_empty() { 0.0 } else { vector::chord(&bounds.low, &bounds.high) };
        let mean = streets.iter().map(|street| street.1).sum::<f64>() / streets.len() as f64;
        // With no street the mean is NaN, which `min` passes over.
        let default_limit = (LIMIT_FACTOR * width.sqrt() * mean.sqrt()).min(width);
        Ok(StreetLocator { surface: *surface, segments, tree, default_limit })
    }

    /// The place of each position, if that is within a `limit`. Many are found on all threads.
    pub fn locate(
        &self,
        positions: &[[f64; 2]],
        limit: f64,
    ) -> Vec<Result<EdgePlace<NodeIndex, 2>>> {
        let blank = EdgePlace::new(0, [NodeIndex::end(); 2], 0.0, [0.0; 2]);
        let mut places = vec![Ok(blank); positions.len()];
        let fill = |(places, first): (&mut [Result<_>], usize)| {
            let found = &mut Found::new();
            // Each loop that jumps about in memory is a short one of its own, so that its loads overlap.
            let own = &positions[first..][..places.len()];
            let sorted: Vec<_> = in_strips(own).map(|at| (at, own[at])).collect();
            let locate = |(at, given)| (at, self.locate_one(given, first + at, limit, found));
            let located: Vec<_> = sorted.into_iter().map(locate).collect();
            located.into_iter().for_each(|(at, place)| places[at] = place);
        };
        let task = positions.len().div_ceil(TASKS).clamp(TASK[0], TASK[1]);
        if positions.len() <= task {
            fill((&mut places, 0));
        } else {
            parallel::map(places.chunks_mut(task).zip((0..).step_by(task)), fill);
        }
        places
    }

    /// Errors call the position by its `number`.
    pub fn locate_one(
        &self,
        given: [f64; 2],
        number: usize,
        limit: f64,
        found: &mut Found,
    ) -> Result<EdgePlace<NodeIndex, 2>> {
        match self.surface {
            Surface::Globe => LatLon { lon: given[0], lat: given[1] }.validate(number)?,
            _ => check_coordinates(given, number)?,
        }
        let point = from_above(self.surface, given);
        let Some(foot) = self.nearest(&point, f64::INFINITY, false, found) else {
            return Err(Error::Unsupported {
                what: "a trip",
                reason: "the graph has nothing to start on",
            });
        };
        let distance = foot.distance;
        if distance > limit {
            let is_swapped = self.is_swapped(given, limit, found);
            return Err(Error::FarFromNetwork {
                point: number,
                place: given,
                distance,
                limit,
                is_swapped,
            });
        }
        let main = (!self.segments[foot.segment as usize].is_main)
            .then(|| self.nearest(&point, self.reach_past_stray(distance).min(limit), true, found));
        Ok(self.place(main.flatten().unwrap_or(foot), given))
    }

    /// How far a position that is at this `distance` from a stray piece may go for the main network. One that
    /// lies on the piece goes only to a street that it lies on just as well.
    fn reach_past_stray(&self, distance: f64) -> f64 {
        if distance <= ON_ROAD.min(ON_ROAD_SHARE * self.default_limit) {
            return distance;
        }
        (NEAR_BY_FACTOR * distance).min(NEAR_BY_SHARE * self.default_limit)
    }

    fn is_swapped(&self, [lon, lat]: [f64; 2], limit: f64, found: &mut Found) -> bool {
        self.surface == Surface::Globe
            && lon.abs() <= 90.0
            && self.nearest(&from_above(self.surface, [lat, lon]), limit, false, found).is_some()
    }

    /// The foot on the nearest segment within `reach`. Of equally near ones it is the first.
    fn nearest(
        &self,
        point: &[f64; 3],
        reach: f64,
        only_main: bool,
        found: &mut Found,
    ) -> Option<Foot> {
        let rounding = vector::rounding::<3>() * vector::norm(point);
        let is_main = |segment: Id| self.segments[segment as usize].is_main;
        // A chord is never longer than its arc.
        self.tree.nearest(point, reach, only_main.then_some(&is_main), found);
        let feet = found.iter().map(|&(segment, _)| {
            let foot = self.foot(&self.segments[segment as usize], point);
            let distance = self.surface.distance(&foot, point);
            Foot {
                segment,
                point: foot,
                distance: if distance <= rounding { 0.0 } else { distance },
            }
        });
        let nearest = feet.min_by_key(|foot| {
            let Segment { edge, ends, shares, .. } = &self.segments[foot.segment as usize];
            (foot.distance.to_bits(), *edge, ends[0], shares[0].to_bits())
        });
        nearest.filter(|foot| foot.distance <= reach)
    }

    /// The position on a segment that is nearest to a `point`.
    fn foot(&self, segment: &Segment, point: &[f64; 3]) -> [f64; 3] {
        let [a, b] = &segment.vertices;
        let (step, middle) = (vector::sub(b, a), Bounds { low: *a, high: *b }.centre());
        let height = vector::dot(point, &middle);
        // On the globe the ray to the foot meets the chord, which is found in a fraction of the general time.
        if self.surface != Surface::Globe || height < 0.5 * EARTH_RADIUS * EARTH_RADIUS {
            return self.surface.nearest_between([a, b], point);
        }
        let along =
            vector::dot(&vector::sub(point, &middle), &step) * vector::dot(&middle, &middle);
        match along / (vector::dot(&step, &step) * height) {
            share if share.abs() < 0.5 && point != a && point != b => {
                let below = vector::add_scaled(&middle, &step, share);
                vector::scale(&below, EARTH_RADIUS / vector::norm(&below))
            }
            share => *if share > 0.0 { b } else { a },
        }
    }

    fn place(
        &self,
        Foot { segment, point: foot, distance }: Foot,
        given: [f64; 2],
    ) -> EdgePlace<NodeIndex, 2> {
        let segment = &self.segments[segment as usize];
        let ends = segment.vertices;
        let [before, after] = ends.map(|end| self.surface.distance(&end, &foot));
        let part = if before > 0.0 { before / (before + after) } else { 0.0 };
        let [low, high] = segment.shares;
        let share = low + part * (high - low);
        let share = if share.min(1.0 - share) < AT_END { share.round() } else { share };
        let position = match self.surface {
            _ if distance == 0.0 => given,
            Surface::Globe => {
                let LatLon { lat, lon } = LatLon::of_position(foot);
                [lon, lat]
            }
            _ => [foot[0], foot[1]],
        };
        let ends = segment.ends.map(NodeIndex::from);
        EdgePlace { edge: segment.edge as usize, ends, share, position, distance }
    }
}

impl Router<NodeIndex> {
    /// Whether an edge has the lowest number among those of its street.
    pub(crate) fn is_first_of_street(&self, edge: usize) -> bool {
        let [a, b] = self.graph.table.ends[edge];
        let first = match &self.twins {
            Some(twins) => twins.get(edge).map(|twin| twin.street),
            None => self.graph.table.between(a, b).next().map(|it| it.edge),
        };
        first.is_none_or(|first| first as usize == edge)
    }
}

/// The numbers of some positions, along one strip of the map after another. Then each finds in the cache most of what it
/// needs.
fn in_strips(positions: &[[f64; 2]]) -> impl Iterator<Item = usize> {
    let Bounds { low, high } = Bounds::around(positions);
    let strips = 0.5 * (positions.len() as f64).sqrt();
    let scales = [f64::from(u16::MAX) / (high[0] - low[0]), strips / (high[1] - low[1])];
    let key = |(position, number): (&[f64; 2], u64)| {
        let [x, y] =
            [0, 1].map(|axis| u64::from(((position[axis] - low[axis]) * scales[axis]) as u16));
        y << 48 | x << 32 | number
    };
    let mut keys: Vec<u64> = positions.iter().zip(0..).map(key).collect();
    keys.sort_unstable();
    keys.into_iter().map(|key| key as u32 as usize)
}

fn check_coordinates(position: [f64; 2], point: usize) -> Result<()> {
    let axis = position.iter().position(|x| x.is_nan() || x.abs() > limits::MAX_COORDINATE);
    axis.map_or(Ok(()), |axis| Err(Error::InvalidCoordinate { point, axis, value: position[axis] }))
}

/// For each node, the number of its strongly connected component, unless that is stray. A one-way dead end joins
/// two components, and so is in none.
fn main_pieces(network: &Network<Id>, streets: &[([Id; 2], f64)]) -> Vec<Option<Id>> {
    let pieces = components(network.nodes.len(), &network.edges, network.directed);
    let mut lengths = vec![0.0; pieces.len()];
    for &(ends, length) in streets {
        let [a, b] = ends.map(|end| pieces[end as usize]);
        if a == b {
            lengths[a as usize] += length;
        }
    }
    let least = STRAY_SHARE * lengths.iter().copied().fold(0.0, f64::max);
    pieces.into_iter().map(|piece| (lengths[piece as usize] >= least).then_some(piece)).collect()
}
