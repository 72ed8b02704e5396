//! Measuring along the line of a street, and the line of a trip. A line is the coordinates of one vertex after
//! another: `x, y`, `x, y, z` or `lon, lat`.

use std::fmt::Debug;
use std::hash::Hash;

use super::locator::EdgePlace;
use super::router::{EdgeRoute, Router};
use crate::{Error, LatLon, Point, Result, Surface};

/// A place within this share of an end is that end. Else rounding could put it just inside a one-way street.
pub(super) const AT_END: f64 = 1e-9;

/// The shape of a network.
pub(crate) struct StreetMap<'a> {
    pub surface: Surface,
    pub dimension: usize,
    /// The coordinates of a node.
    pub point: &'a dyn Fn(usize) -> Vec<f64>,
    /// Appends the line of an edge from its source to its target, if there is such an edge.
    pub line: &'a dyn Fn(usize, &mut Vec<f64>),
}

impl<N: Copy + Eq + Hash + Debug> Router<N> {
    /// A [`trip`](Self::trip), and its line on a `map` that knows each node by its `number`.
    pub(crate) fn trip_on(
        &self,
        map: &StreetMap,
        number: fn(N) -> usize,
        [from, to]: [&EdgePlace<N, 2>; 2],
    ) -> Result<Option<(EdgeRoute<N>, Vec<f64>)>> {
        let Some((route, joints)) = self.joined_trip(from, to)? else { return Ok(None) };
        let dimension = map.dimension.max(1);
        let mut line = map.part_from(from, joints[0])?;
        line.extend(route.nodes.first().into_iter().flat_map(|&node| (map.point)(number(node))));
        line.reserve(dimension * (route.edges.len() + 2));
        let whole_edges = route.edges.iter().skip(usize::from(from.node().is_none()));
        for (&edge, step) in whole_edges.zip(route.nodes.windows(2)) {
            // The edge brings its own first vertex.
            let start = line.len().saturating_sub(dimension);
            line.truncate(start);
            (map.line)(edge, &mut line);
            if self.node(self.graph.table.ends[edge][0]) != step[0] {
                line[start..].reverse();
                line[start..].chunks_mut(dimension).for_each(<[f64]>::reverse);
            }
        }
        line.extend(map.part_from(to, joints[1])?.rchunks(dimension).flatten());
        Ok(Some((route, line)))
    }
}

impl StreetMap<'_> {
    /// The part of a street from a place inside it, until just before a share. A node has none.
    fn part_from<N: Copy + Eq>(&self, place: &EdgePlace<N, 2>, until: f64) -> Result<Vec<f64>> {
        if place.node().is_some() {
            return Ok(Vec::new());
        }
        let mut line = Vec::new();
        (self.line)(place.edge, &mut line);
        if line.is_empty() || !(2..=3).contains(&self.dimension) {
            return Err(Error::UnknownEdge { edge: place.edge });
        }
        Ok(part_of_line(&line, self.dimension, self.surface, place, until))
    }
}

/// A place on a map as a position in space.
pub(super) fn from_above(surface: Surface, [x, y]: [f64; 2]) -> [f64; 3] {
    match surface {
        Surface::Globe => LatLon { lon: x, lat: y }.position(),
        _ => [x, y, 0.0],
    }
}

/// How far along a line each of its vertices is, from 0 to 1, and the line's length.
pub(crate) fn shares_along(line: &[f64], dimension: usize, surface: Surface) -> (Vec<f64>, f64) {
    let position = |vertex: &[f64]| match *vertex {
        [x, y, z, ..] => [x, y, z],
        _ => from_above(surface, [vertex[0], vertex[1]]),
    };
    let mut last = position(&line[..dimension]);
    let mut length = 0.0;
    let mut shares = Vec::with_capacity(line.len() / dimension);
    for next in line.chunks(dimension).map(position) {
        length += surface.distance(&std::mem::replace(&mut last, next), &next);
        shares.push(length);
    }
    if length > 0.0 {
        shares.iter_mut().for_each(|share| *share /= length);
    }
    (shares, length)
}

/// The coordinates of a `place`, and then of the vertices that follow on its `line` until just before a share.
fn part_of_line<N>(
    line: &[f64],
    dimension: usize,
    surface: Surface,
    place: &EdgePlace<N, 2>,
    until: f64,
) -> Vec<f64> {
    let (shares, _) = shares_along(line, dimension, surface);
    let mut part = place.position.to_vec();
    if dimension == 3 {
        let next = shares.partition_point(|&it| it < place.share).clamp(1, shares.len() - 1);
        let rise = (place.share - shares[next - 1]) / (shares[next] - shares[next - 1]);
        let [low, high] = [next - 1, next].map(|vertex| line[3 * vertex + 2]);
        part.push(if rise.is_finite() { low + rise * (high - low) } else { low });
    }
    let between = place.share.min(until) + AT_END..place.share.max(until) - AT_END;
    let passed = line.chunks(dimension).zip(&shares).filter(|it| between.contains(it.1));
    if until < place.share {
        part.extend(passed.rev().flat_map(|it| it.0));
    } else {
        part.extend(passed.flat_map(|it| it.0));
    }
    part
}
