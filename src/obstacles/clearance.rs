//! Widening obstacles by a clearance.
//!
//! What lies within the clearance of an obstacle is covered by a rectangle on the free hand of each side, and
//! a fan at each corner. Each of these adds one to the winding number inside it. Their shared sides cancel, so
//! the sum is a chain that runs parallel to the sides and round the corners. It may cross itself, which does not
//! matter to winding numbers.
//!
//! A fan is a polygon around its circle, so it takes in all that is within the clearance, and nothing beyond
//! [`MOST_EXCESS`] times that.

use super::boundary::{DirectedSide, ring_sides};
use super::globe::DEVIATION;
use super::mesh::Welded;
use super::predicates::{MapPoint, Position, TOUCHING};
use crate::geometry::{Id, vector};
use crate::{EARTH_RADIUS, Error, Result, Surface, limits};

/// Positions that are this many times the clearance from every obstacle stay free.
pub(super) const MOST_EXCESS: f64 = 1.02;

/// The widest turn at a vertex of a fan, which puts that vertex 1.98% beyond the circle. A right angle takes four
/// steps, even if it was rounded.
const STEP: f64 = 22.6_f64.to_radians();

/// The same on the globe, where 1.25% leaves room for the margin.
const GLOBE_STEP: f64 = 18_f64.to_radians();

/// On the globe the radius is this many times the clearance. Arcs may stray from their sides by 0.1% of it, and
/// an arc between two offset vertices from its parallel by 0.2%.
const GLOBE_MARGIN: f64 = 1.004;

/// The range of a clearance on the globe, in metres. Within it those margins hold.
const ON_GLOBE: std::ops::RangeInclusive<f64> = 1e-3..=1e6;

pub(super) fn check(surface: Surface, value: f64) -> Result<()> {
    let (range, expected) = match surface {
        Surface::Globe => (ON_GLOBE, "0, or from 0.001 to 1,000,000 metres"),
        _ => (1e-100..=limits::MAX_COORDINATE, "0, or from 1e-100 to 1e150"),
    };
    if value == 0.0 || range.contains(&value) {
        return Ok(());
    }
    Err(Error::InvalidParameter { name: "the clearance", value, expected })
}

/// The most metres between a side on the globe and its arcs.
pub(super) fn deviation(clearance: f64) -> f64 {
    if clearance > 0.0 { DEVIATION.min(1e-3 * clearance) } else { DEVIATION }
}

/// The sides of all that is within `clearance` of a border, whose sides have a weight of 1.
pub(super) fn widen(
    surface: Surface,
    border: &[DirectedSide<MapPoint>],
    clearance: f64,
) -> Vec<DirectedSide<MapPoint>> {
    let boundary = Welded::numbered(surface, [border].into_iter());
    let size = boundary.points.iter().map(vector::norm).fold(clearance, f64::max);
    let radius = match surface {
        // Offsets are taken in the tangent plane, and projected from the centre.
        Surface::Globe => EARTH_RADIUS * libm::tan(GLOBE_MARGIN * clearance / EARTH_RADIUS),
        _ => clearance + TOUCHING * 4.0 * size,
    };
    let offsets = Offsets { surface, points: &boundary.points, places: &boundary.places, radius };
    let sides = &boundary.layers[0];
    let mut arriving = vec![Vec::new(); boundary.points.len()];
    let mut leaving = arriving.clone();
    for (number, side) in sides.iter().enumerate() {
        arriving[side.to as usize].push(number);
        leaving[side.from as usize].push(number);
    }
    let mut chain = Vec::new();
    // Where the parallel of each side starts and ends.
    let mut parallels = vec![[[0.0; 2]; 2]; sides.len()];
    for (vertex, (arriving, leaving)) in (0..).zip(arriving.iter().zip(&leaving)) {
        if let ([before], [after]) = (&arriving[..], &leaving[..]) {
            let joint = offsets.joint([sides[*before].from, vertex, sides[*after].to]);
            parallels[*before][1] = joint[0];
            parallels[*after][0] = joint[joint.len() - 1];
            chain.extend(joint.windows(2).map(|two| side([two[0], two[1]])));
            continue;
        }
        // Where several sides meet, each rectangle keeps its end, and a whole disc covers the rest.
        let own = boundary.places[vertex as usize];
        for &before in arriving {
            parallels[before][1] =
                offsets.at(vertex, &offsets.arrival(sides[before].from, vertex), 0.0, 0.0);
            chain.push(side([parallels[before][1], own]));
        }
        for &after in leaving {
            let heading = offsets.departure(vertex, sides[after].to);
            parallels[after][0] = offsets.at(vertex, &heading, 0.0, 0.0);
            chain.push(side([own, parallels[after][0]]));
        }
        if let Some(&after) = leaving.first() {
            let heading = offsets.departure(vertex, sides[after].to);
            let disc = offsets.fan(vertex, &heading, std::f64::consts::TAU);
            chain.extend(ring_sides(&disc));
        }
    }
    chain.extend(parallels.into_iter().map(side));
    chain
}

fn side([from, to]: [MapPoint; 2]) -> DirectedSide<MapPoint> {
    DirectedSide { from, to, weight: 1 }
}

struct Offsets<'a> {
    surface: Surface,
    places: &'a [MapPoint],
    points: &'a [Position],
    radius: f64,
}

impl Offsets<'_> {
    /// The heading of a side at its start.
    fn departure(&self, from: Id, to: Id) -> Position {
        self.surface.heading(&self.points[from as usize], &self.points[to as usize])
    }

    /// The heading of a side at its end.
    fn arrival(&self, from: Id, to: Id) -> Position {
        vector::scale(&self.departure(to, from), -1.0)
    }

    /// The place at `angle` counterclockwise from the right hand of a heading, where two tangents of the
    /// circle meet that touch it `spread` apart.
    fn at(&self, vertex: Id, heading: &Position, angle: f64, spread: f64) -> MapPoint {
        let surface = self.surface;
        let centre = &self.points[vertex as usize];
        let reach = self.radius / libm::cos(0.5 * spread);
        let ahead = vector::add_scaled(centre, heading, reach * libm::sin(angle));
        let left = surface.left_of(centre, heading);
        surface.rounded_place(&vector::add_scaled(&ahead, &left, -reach * libm::cos(angle)))
    }

    /// The vertices around the circle, from the right hand of a heading through a left `turn`.
    fn fan(&self, vertex: Id, heading: &Position, turn: f64) -> Vec<MapPoint> {
        let widest = if self.surface == Surface::Globe { GLOBE_STEP } else { STEP };
        let count = (turn / widest).ceil().max(1.0);
        let step = turn / count;
        (0..count as u32)
            .map(|k| self.at(vertex, heading, (f64::from(k) + 0.5) * step, step))
            .collect()
    }

    /// The way from the parallel of the side that arrives at a vertex to that of the side that leaves.
    fn joint(&self, corner @ [before, vertex, after]: [Id; 3]) -> Vec<MapPoint> {
        let surface = self.surface;
        let [a, b, c] = corner.map(|it| &self.points[it as usize]);
        let arrival = self.arrival(before, vertex);
        let departure = self.departure(vertex, after);
        let sin = vector::dot(&surface.left_of(b, &arrival), &departure).abs();
        let cos = vector::dot(&arrival, &departure);
        let turn = libm::atan2(sin, cos);
        if surface.orient(a, b, c) >= 0 {
            return self.fan(vertex, &arrival, turn);
        }
        // In a bay the two rectangles overlap. If they do so only in their nearer halves, that part is counted
        // once, by stopping both parallels where they cross.
        if cos >= 0.0 && 2.0 * sin * self.radius <= vector::chord(a, b).min(vector::chord(b, c)) {
            return vec![self.at(vertex, &arrival, -0.5 * turn, turn)];
        }
        let [end, start] = [arrival, departure].map(|heading| self.at(vertex, &heading, 0.0, 0.0));
        vec![end, self.places[vertex as usize], start]
    }
}
