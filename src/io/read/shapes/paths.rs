//! Lines among points: their vertices, their lengths, and their parts as one.

use std::collections::VecDeque;

use crate::geometry::wrapped_longitude;
use crate::io::Geometry;
use crate::io::geometry::rounded_to_pole;
use crate::{LatLon, distance};

/// `x` and `y`, or the longitude and the latitude, and a height that is NaN if there is none.
pub(in crate::io::read) type Vertex = [f64; 3];

/// The parts of a line among which the next is sought. More would find it in any order, in quadratic time.
const LOOK_AHEAD: usize = 64;

pub(in crate::io::read) fn vertex(points: &Geometry, point: u32) -> Vertex {
    let has = |axis| axis < points.dimension();
    [0, 1, 2].map(|axis| if has(axis) { points.coordinate(point as usize, axis) } else { f64::NAN })
}

/// How far two vertices are apart, measured as the distances between `points` are.
pub(in crate::io::read) fn step(a: Vertex, b: Vertex, points: &Geometry) -> f64 {
    if points.is_globe() {
        return distance(&LatLon::new(a[1], a[0]), &LatLon::new(b[1], b[0]));
    }
    let rise = Some(a[2] - b[2]).filter(|it| points.dimension() > 2 && !it.is_nan());
    [a[0] - b[0], a[1] - b[1], rise.unwrap_or(0.0)].iter().map(|it| it * it).sum::<f64>().sqrt()
}

pub(in crate::io::read) fn length(line: &[Vertex], points: &Geometry) -> f64 {
    line.windows(2).map(|two| step(two[0], two[1], points)).sum()
}

/// Equal for two vertices at one place. On the globe the date line has two longitudes.
pub(in crate::io::read) fn key([mut x, mut y]: [f64; 2], points: &Geometry) -> [u64; 2] {
    if points.is_globe() {
        if x.abs() >= 180.0 {
            x = wrapped_longitude(x);
        }
        y = rounded_to_pole(y);
    }
    // Adding zero takes the sign off a negative zero.
    [x, y].map(|value| (value + 0.0).to_bits())
}

/// The `parts`, none of which is empty, as one line from `start`. Each step takes the part with the nearest
/// tip, and turns it if need be.
pub(in crate::io::read) fn chained(
    parts: Vec<Vec<Vertex>>,
    start: Vertex,
    points: &Geometry,
) -> Vec<Vertex> {
    let mut parts = VecDeque::from(parts);
    let mut line: Vec<Vertex> = Vec::new();
    while !parts.is_empty() {
        let end = line.last().copied().unwrap_or(start);
        let candidates = (0..parts.len().min(LOOK_AHEAD))
            .chain((parts.len() > LOOK_AHEAD).then(|| parts.len() - 1));
        let tips = candidates.flat_map(|part| [(part, 0), (part, parts[part].len() - 1)]);
        let gaps = tips.map(|(part, tip)| (step(end, parts[part][tip], points), part, tip));
        let Some((gap, part, tip)) = gaps.min_by(|a, b| a.0.total_cmp(&b.0)) else { break };
        let mut part = parts.remove(part).unwrap_or_default();
        if tip > 0 {
            part.reverse();
        }
        line.extend(&part[usize::from(gap == 0.0 && !line.is_empty())..]);
    }
    line
}

/// Gives the vertices without a height that of an even slope between two `ends`.
pub(in crate::io::read) fn fill_heights(line: &mut [Vertex], ends: [Vertex; 2]) {
    let run = |two: &[Vertex]| libm::hypot(two[0][0] - two[1][0], two[0][1] - two[1][1]);
    let runs: Vec<f64> = line.windows(2).map(run).collect();
    let slope = (ends[1][2] - ends[0][2]) / runs.iter().sum::<f64>().max(f64::MIN_POSITIVE);
    let mut height = ends[0][2];
    for (vertex, run) in line.iter_mut().zip([0.0].into_iter().chain(runs)) {
        height += if run > 0.0 { slope * run } else { 0.0 };
        if !vertex[2].is_finite() {
            vertex[2] = height;
        }
    }
}
