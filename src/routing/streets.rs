//! From a position on a map to its place on a network of streets that bend.

use petgraph::graph::NodeIndex;

use super::lines::{AT_END, StreetMap, from_above, shares_along};
use super::locator::EdgePlace;
use super::router::Router;
use super::segments::SegmentTree;
use crate::geometry::{Bounds, Id, vector};
use crate::graph::components;
use crate::graph::network::Network;
use crate::{Error, LatLon, Point, Result, Surface, limits, parallel};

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

/// The positions that one task locates.
const TASK: usize = 2048;

/// A straight part of a street, or a node as a part without length.
#[derive(Debug)]
struct Segment {
    /// It goes from this vertex to the next.
    start: u32,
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
    vertices: Vec<[f64; 3]>,
    /// How far along its street each vertex is.
    shares: Vec<f64>,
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
        let (mut vertices, mut shares, mut segments) = (Vec::new(), Vec::new(), Vec::new());
        let (mut streets, mut line) = (Vec::new(), Vec::new());
        for (edge, own) in network.edges.iter().enumerate().filter(|it| is_first_of_street(it.0)) {
            line.clear();
            (map.line)(edge, &mut line);
            let first = vertices.len() as u32;
            vertices.extend(line.chunks(*dimension).map(|it| from_above(*surface, [it[0], it[1]])));
            Error::check_count("vertices of lines", vertices.len(), limits::MAX_POINTS)?;
            let (along, length) = shares_along(&line, *dimension, *surface);
            shares.extend(along);
            let (edge, ends) = (edge as u32, [own.from, own.to]);
            streets.push((ends, length));
            let starts = first..vertices.len() as u32 - 1;
            segments.extend(starts.map(|start| Segment { start, edge, ends, is_main: false }));
        }
        let mut bounds = Bounds::around(&vertices);
        if to_nodes {
            (vertices, shares, segments) = nodes_as_segments(map, network.nodes.len());
            bounds = bounds.union(&Bounds::around(&vertices));
        }
        let pieces = main_pieces(network, &streets);
        for segment in &mut segments {
            let [a, b] = segment.ends.map(|end| pieces[end as usize]);
            segment.is_main = a.is_some() && a == b;
        }
        let ends = |segment: Id| {
            [0, 1].map(|end| vertices[segments[segment as usize].start as usize + end])
        };
        let tree = SegmentTree::new(segments.len(), &ends, *surface);
        let width =
            if vertices.is_empty() { 0.0 } else { vector::chord(&bounds.low, &bounds.high) };
        let mean = streets.iter().map(|street| street.1).sum::<f64>() / streets.len() as f64;
        // With no street the mean is NaN, which `min` passes over.
        let default_limit = (LIMIT_FACTOR * width.sqrt() * mean.sqrt()).min(width);
        Ok(StreetLocator { surface: *surface, vertices, shares, segments, tree, default_limit })
    }

    /// The place of each position, if that is within a `limit`. Many are found on all threads.
    pub fn locate(
        &self,
        positions: &[[f64; 2]],
        limit: f64,
    ) -> Vec<Result<EdgePlace<NodeIndex, 2>>> {
        let blank = EdgePlace::new(0, [NodeIndex::end(); 2], 0.0, [0.0; 2]);
        let mut places = vec![Ok(blank); positions.len()];
        let fill = |(places, first): (&mut [_], usize)| {
            let found = &mut Found::new();
            for (place, number) in places.iter_mut().zip(first..) {
                *place = self.locate_one(positions[number], number, limit, found);
            }
        };
        if positions.len() <= TASK {
            fill((&mut places, 0));
        } else {
            parallel::map(places.chunks_mut(TASK).zip((0..).step_by(TASK)), fill);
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

    fn ends(&self, segment: &Segment) -> [&[f64; 3]; 2] {
        [0, 1].map(|end| &self.vertices[segment.start as usize + end])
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
        let is_wanted = |segment: Id| !only_main || self.segments[segment as usize].is_main;
        // A chord is never longer than its arc.
        self.tree.nearest(point, reach, &is_wanted, found);
        let feet = found.iter().map(|&(segment, _)| {
            let foot =
                self.surface.nearest_between(self.ends(&self.segments[segment as usize]), point);
            let distance = self.surface.distance(&foot, point);
            Foot {
                segment,
                point: foot,
                distance: if distance <= rounding { 0.0 } else { distance },
            }
        });
        let nearest = feet.min_by_key(|foot| (foot.distance.to_bits(), foot.segment));
        nearest.filter(|foot| foot.distance <= reach)
    }

    fn place(
        &self,
        Foot { segment, point: foot, distance }: Foot,
        given: [f64; 2],
    ) -> EdgePlace<NodeIndex, 2> {
        let segment = &self.segments[segment as usize];
        let ends = self.ends(segment);
        let [before, after] = ends.map(|end| self.surface.distance(end, &foot));
        let part = if before > 0.0 { before / (before + after) } else { 0.0 };
        let [low, high] = [0, 1].map(|end| self.shares[segment.start as usize + end]);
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

fn check_coordinates(position: [f64; 2], point: usize) -> Result<()> {
    let axis = position.iter().position(|x| x.is_nan() || x.abs() > limits::MAX_COORDINATE);
    axis.map_or(Ok(()), |axis| Err(Error::InvalidCoordinate { point, axis, value: position[axis] }))
}

/// The vertices, the shares and the segments of a network in which only nodes can be found.
fn nodes_as_segments(map: &StreetMap, nodes: usize) -> (Vec<[f64; 3]>, Vec<f64>, Vec<Segment>) {
    let points = (0..nodes).map(map.point).map(|it| from_above(map.surface, [it[0], it[1]]));
    let segment = |node: Id| Segment { start: 2 * node, edge: 0, ends: [node; 2], is_main: false };
    let segments = (0..nodes as Id).map(segment).collect();
    (points.flat_map(|point| [point; 2]).collect(), vec![0.0; 2 * nodes], segments)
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
