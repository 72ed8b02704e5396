//! From layers of sides to a triangulation that has them all as edges.

use std::cmp::Reverse;

use super::constraints::{Constrained, Constraint};
use super::layers::Layer;
use super::regions::{BLOCKED, FREE, Windings};
use super::triangulation::{BACK, FRAME, HalfEdge, Triangulation};
use super::weld::{Rounding, Welded};
use crate::control::{Control, Stage};
use crate::geometry::{Bounds, Id, Link, Tree, places_in, vector};
use crate::obstacles::predicates::{MapPoint, Position};
use crate::random::golden_share;
use crate::{Error, Result, Surface};

/// The size of the frame's coordinates. Their products are still finite.
const FAR: f64 = 1e152;

/// Sides whose lengths differ by less than 2 to this power are added together.
const CLASS_BITS: u64 = 4;

/// The most vertices, so that their half-edges can be numbered.
const MAX_VERTICES: usize = 1 << 28;

/// A crossing of two sides takes the memory of this many edges of a graph.
const EDGES_PER_CROSSING: usize = 16;

/// Crossings are counted before they are made, for as long as one test in this many finds one. A test is about
/// that much quicker than a crossing.
const TESTS_PER_CROSSING: usize = 256;

/// So many sides are tested against the others in any case.
const LEAST_SAMPLE: usize = 32;

impl Constrained {
    /// Welds and triangulates layers, with room for further vertices at `more` positions. No region is marked.
    pub(super) fn of_layers(
        surface: Surface,
        layers: &[Layer],
        more: &[Position],
        control: &Control,
    ) -> Result<Self> {
        let mut welded = Welded::numbered(surface, layers.iter().map(|layer| &layer.sides[..]));
        let rounding = Rounding::of(&welded);
        welded.weld(surface, |point| rounding.at(point));
        let mut built = match surface {
            Surface::Globe => octahedron(),
            _ => framed(Bounds::around(welded.points.iter().chain(more)))?,
        };
        built.mesh.rounding = rounding;
        let sides = constraints(&welded, layers);
        foresee_crossings(surface, &welded.points, &sides, control)?;
        built.add_all(&welded, sides, control)?;
        Ok(built)
    }

    /// Long sides go first, while they cross few edges. The vertices of each class of lengths go in a biased
    /// randomised insertion order: in rounds of growing samples, which keeps the flips few, and each round in
    /// spatial order, which keeps the walks short.
    fn add_all(
        &mut self,
        Welded { places, points, .. }: &Welded,
        mut sides: Vec<Constraint>,
        control: &Control,
    ) -> Result<()> {
        let count = points.len();
        let ranks = places_in(&Tree::new(points, 0..count as Id, Surface::Flat).inputs, count);
        let class = |side: &Constraint| {
            let length = vector::chord(&points[side.from as usize], &points[side.to as usize]);
            Reverse((length.to_bits() >> (f64::MANTISSA_DIGITS - 1)) / CLASS_BITS)
        };
        sides.sort_by_cached_key(|side| (class(side), ranks[side.from as usize]));
        let counter = control.counter(Stage::Polygons, count + sides.len());
        let mut pacer = counter.pacer();
        let mut vertices = vec![Id::MAX; count];
        let mut last = FRAME;
        let mut crossings = 0;
        for alike in sides.chunk_by(|a, b| class(a) == class(b)) {
            let mut ends: Vec<Id> = alike.iter().flat_map(|side| [side.from, side.to]).collect();
            ends.retain(|&end| vertices[end as usize] == Id::MAX);
            let round = |end: Id| Reverse(golden_share(end).leading_zeros() / 2);
            ends.sort_by_cached_key(|&end| (round(end), ranks[end as usize]));
            ends.dedup();
            for end in ends.into_iter().map(|end| end as usize) {
                last = self.insert(places[end], self.mesh.locate(last, &points[end]));
                vertices[end] = last;
                pacer.add(1, 32)?;
            }
            for Constraint { from, to, step } in alike {
                let [from, to] = [from, to].map(|&end| vertices[end as usize]);
                let before = self.mesh.points.len();
                self.constrain(Constraint { from, to, step: step.clone() })?;
                crossings += self.mesh.points.len() - before;
                check_crossings(crossings, control)?;
                self.check_size(control)?;
                pacer.add(1, 32)?;
            }
        }
        pacer.finish()
    }

    pub(super) fn check_size(&self, control: &Control) -> Result<()> {
        control.check_size("edges between triangles", self.mesh.origins.len() / 2)?;
        Error::check_count("vertices and crossings", self.mesh.points.len(), MAX_VERTICES)
    }
}

/// One for each two vertices that a side joins, with the steps of all layers.
fn constraints(welded: &Welded, layers: &[Layer]) -> Vec<Constraint> {
    let mut steps: Vec<(Link, Id, i32)> = Vec::new();
    for (layer, sides) in layers.iter().zip(&welded.layers) {
        let sides = sides.iter().map(|side| side.ascending());
        steps.extend(sides.map(|side| (Link::new(side.from, side.to), layer.number, side.weight)));
    }
    steps.sort_unstable();
    let sum = |equal: &[(Link, Id, i32)]| {
        let mut step = Windings::default();
        equal.iter().for_each(|&(_, layer, weight)| step.add(&Windings::single(layer, weight), 1));
        Constraint { from: equal[0].0.low, to: equal[0].0.high, step }
    };
    steps.chunk_by(|a, b| a.0 == b.0).map(sum).collect()
}

fn check_crossings(count: usize, control: &Control) -> Result<()> {
    control.check_size("edges where sides cross", count.saturating_mul(EDGES_PER_CROSSING))
}

/// Refuses at once most sides that cross too often. It tests them in a scattered order, each against those that
/// follow it in the list, and gives up when crossings are rare.
fn foresee_crossings(
    surface: Surface,
    points: &[Position],
    sides: &[Constraint],
    control: &Control,
) -> Result<()> {
    if check_crossings(sides.len().saturating_mul(sides.len()) / 2, control).is_ok() {
        return Ok(());
    }
    let ends = |side: &Constraint| [side.from, side.to].map(|end| &points[end as usize]);
    let mut order: Vec<usize> = (0..sides.len()).collect();
    order.sort_unstable_by_key(|&at| golden_share(at as Id));
    let (mut found, mut tests) = (0, 0);
    for at in order {
        let others = sides[at + 1..].iter().map(ends);
        tests += others.len();
        found += others.filter(|&other| surface.crosses(ends(&sides[at]), other)).count();
        check_crossings(found, control)?;
        if tests / TESTS_PER_CROSSING > found + LEAST_SAMPLE * sides.len() / TESTS_PER_CROSSING {
            break;
        }
    }
    Ok(())
}

fn closed_surface(surface: Surface, places: Vec<MapPoint>, triangles: &[[Id; 3]]) -> Constrained {
    let points = places.iter().map(|&place| surface.position_of(place)).collect();
    let origins = triangles.concat();
    let edges = (0..origins.len() as Id).map(HalfEdge);
    let ends = |edge: HalfEdge| [edge, edge.next()].map(|it| origins[it.0 as usize]);
    let twin = |edge| edges.clone().find(|&other| ends(other).iter().rev().eq(&ends(edge)));
    let twins = edges.clone().filter_map(twin).collect();
    let mut regions = vec![FREE; triangles.len()];
    regions[BACK] = BLOCKED;
    let mesh = Triangulation::new(surface, places, points, origins, twins, regions);
    Constrained::new(mesh.expect("the first triangles fit together"))
}

/// The frame, and in it a square well around the `bounds`, whose sides keep the far vertices out of all
/// flips.
fn framed(bounds: Bounds<3>) -> Result<Constrained> {
    let frame = vec![[-FAR, -FAR], [FAR, -FAR], [0.0, FAR]];
    let mut built = closed_surface(Surface::Flat, frame, &[[0, 1, 2], [2, 1, 0]]);
    let bounds = if bounds.low[0].is_finite() { bounds } else { Bounds::at(&[0.0; 3]) };
    let centre = bounds.centre();
    let size = bounds.diameter().max(1e-6 * vector::norm(&centre));
    let size = if size > 0.0 { size } else { 1.0 };
    let mut corners = Vec::new();
    for direction in [[1.0, 1.0, 0.0], [-1.0, 1.0, 0.0], [-1.0, -1.0, 0.0], [1.0, -1.0, 0.0]] {
        let place = Surface::Flat.rounded_place(&vector::add_scaled(&centre, &direction, size));
        let position = Surface::Flat.position_of(place);
        let location = match corners.last() {
            Some(&last) => built.mesh.locate(last, &position),
            None => built.mesh.locate_in(HalfEdge(0), &position),
        };
        corners.push(built.insert(place, location));
    }
    built.add_ring(&corners, &Windings::default())?;
    Ok(built)
}

fn octahedron() -> Constrained {
    let places =
        vec![[0.0, 0.0], [90.0, 0.0], [180.0, 0.0], [-90.0, 0.0], [0.0, 90.0], [0.0, -90.0]];
    let halves = [0, 1, 2, 3].map(|own| [[own, (own + 1) % 4, 4], [(own + 1) % 4, own, 5]]);
    closed_surface(Surface::Globe, places, halves.as_flattened())
}
