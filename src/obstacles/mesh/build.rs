//! From the outlines of obstacles and zones to a triangulation whose triangles know their regions.

use std::cmp::Reverse;
use std::collections::HashMap;

use super::constraints::{Constrained, Constraint};
use super::regions::{BLOCKED, FREE, NameSets, Numbering, OBSTACLES, Windings};
use super::triangulation::{FRAME, HalfEdge, Triangulation};
use crate::control::{Control, Stage};
use crate::geometry::{Bounds, Id, Link, Tree, places_in, vector};
use crate::obstacles::boundary::{DirectedSide, cut};
use crate::obstacles::outline::Outline;
use crate::obstacles::predicates::{MapPoint, Position};
use crate::random::golden_share;
use crate::{Error, Result, Surface};

/// The size of the frame's coordinates. Their products are still finite.
const FAR: f64 = 1e152;

/// Sides whose lengths differ by less than 2 to this power are added together.
const CLASS_BITS: u64 = 4;

/// The most vertices, so that their half-edges can be numbered.
const MAX_VERTICES: usize = 1 << 28;

/// Collects the sides of all layers.
pub(in crate::obstacles) struct MeshBuilder {
    surface: Surface,
    places: Vec<MapPoint>,
    points: Vec<Position>,
    numbers: HashMap<[u64; 3], Id>,
    sides: Vec<DirectedSide>,
    layers: Vec<Layer>,
}

/// The obstacles or a zone.
struct Layer {
    number: Id,
    /// Where its sides end in the list of all.
    end: usize,
    /// A position on none of them, and the winding number there.
    probe: Position,
    winding: i32,
}

impl MeshBuilder {
    pub fn new(obstacles: &Outline) -> Self {
        let mut builder = MeshBuilder {
            surface: obstacles.boundary.surface,
            places: Vec::new(),
            points: Vec::new(),
            numbers: HashMap::new(),
            sides: Vec::new(),
            layers: Vec::new(),
        };
        builder.add_zone(OBSTACLES, obstacles);
        builder
    }

    /// Each name is added once.
    pub fn add_zone(&mut self, name: Id, Outline { boundary, probe, winding }: &Outline) {
        for DirectedSide { from, to, weight } in boundary.sides() {
            let [from, to] = [from, to].map(|end| {
                *self.numbers.entry(boundary.point(end).map(f64::to_bits)).or_insert_with(|| {
                    self.places.push(boundary.places[end as usize]);
                    self.points.push(*boundary.point(end));
                    self.points.len() as Id - 1
                })
            });
            self.sides.push(DirectedSide { from, to, weight });
        }
        self.layers.push(Layer {
            number: name,
            end: self.sides.len(),
            probe: *probe,
            winding: *winding,
        });
    }

    /// The triangulation, with room for further vertices at `more` positions.
    pub fn build(
        &self,
        more: &[Position],
        sets: &mut NameSets,
        control: &Control,
    ) -> Result<Constrained> {
        let mut built = match self.surface {
            Surface::Globe => octahedron(),
            _ => framed(Bounds::around(self.points.iter().chain(more)))?,
        };
        self.add_all(&mut built, control)?;
        self.mark_regions(&mut built, sets);
        debug_assert!(built.mesh.is_sound());
        Ok(built)
    }

    /// The sides, cut at the vertices of all layers. Rounded crossings then move no side off a vertex.
    fn constraints(&self) -> Vec<Constraint> {
        let pieces = cut(self.surface, &self.points, &self.sides);
        let mut merged: Vec<(Link, Windings)> = Vec::with_capacity(pieces.len());
        let mut pieces = pieces.into_iter();
        let mut start = 0;
        for layer in &self.layers {
            for side in &self.sides[start..layer.end] {
                for DirectedSide { from, to, weight } in pieces.by_ref() {
                    let step =
                        Windings::single(layer.number, if from < to { weight } else { -weight });
                    merged.push((Link::new(from, to), step));
                    if to == side.to {
                        break;
                    }
                }
            }
            start = layer.end;
        }
        merged.sort_by_key(|it| it.0);
        let sum = |equal: &[(Link, Windings)]| {
            let mut step = Windings::default();
            equal.iter().for_each(|it| step.add(&it.1, 1));
            Constraint { from: equal[0].0.low, to: equal[0].0.high, step }
        };
        merged.chunk_by(|a, b| a.0 == b.0).map(sum).collect()
    }

    /// Long sides go first, while they cross few edges. The vertices of each class of lengths go in rounds
    /// of growing samples, which keeps the flips few, and each round in spatial order, which keeps the walks
    /// short.
    fn add_all(&self, built: &mut Constrained, control: &Control) -> Result<()> {
        let count = self.points.len();
        let ranks =
            places_in(&Tree::new(&self.points, 0..count as Id, Surface::Flat).inputs, count);
        let class = |side: &Constraint| {
            let length =
                vector::chord(&self.points[side.from as usize], &self.points[side.to as usize]);
            Reverse((length.to_bits() >> (f64::MANTISSA_DIGITS - 1)) / CLASS_BITS)
        };
        let mut sides = self.constraints();
        sides.sort_by_cached_key(|side| (class(side), ranks[side.from as usize]));
        let counter = control.counter(Stage::Polygons, count + sides.len());
        let mut pacer = counter.pacer();
        let mut vertices = vec![Id::MAX; count];
        let mut last = FRAME;
        for sides in sides.chunk_by(|a, b| class(a) == class(b)) {
            let mut ends: Vec<Id> = sides.iter().flat_map(|side| [side.from, side.to]).collect();
            ends.retain(|&end| vertices[end as usize] == Id::MAX);
            let round = |end: Id| Reverse(golden_share(end).leading_zeros() / 2);
            ends.sort_by_cached_key(|&end| (round(end), ranks[end as usize]));
            ends.dedup();
            for end in ends.into_iter().map(|end| end as usize) {
                last = built.insert(self.places[end], built.mesh.locate(last, &self.points[end]));
                vertices[end] = last;
                pacer.add(1, 32)?;
            }
            for Constraint { from, to, step } in sides {
                let [from, to] = [from, to].map(|&end| vertices[end as usize]);
                built.constrain(Constraint { from, to, step: step.clone() })?;
                control.check_size("edges between triangles", built.mesh.origins.len() / 2)?;
                Error::check_count(
                    "vertices and crossings",
                    built.mesh.points.len(),
                    MAX_VERTICES,
                )?;
                pacer.add(1, 32)?;
            }
        }
        pacer.finish()
    }

    /// Carries the winding numbers across all edges, starting from zero anywhere. The probes then tell
    /// what must be added to them all.
    fn mark_regions(&self, built: &mut Constrained, sets: &mut NameSets) {
        let Constrained { mesh, steps, .. } = built;
        let mut windings = Numbering::default();
        let mut numbers = vec![Id::MAX; mesh.regions.len()];
        numbers[0] = windings.number(Windings::default());
        let mut stack = HalfEdge(0).ring().to_vec();
        while let Some(edge) = stack.pop() {
            let entry = mesh.twin(edge);
            if numbers[entry.triangle()] != Id::MAX {
                continue;
            }
            let [from, to] = mesh.ends(entry);
            let mut number = numbers[edge.triangle()];
            if let Some(step) = steps.get(&Link::new(from, to)) {
                let mut sum = windings.values[number as usize].clone();
                sum.add(step, if from < to { 1 } else { -1 });
                number = windings.number(sum);
            }
            numbers[entry.triangle()] = number;
            stack.extend([entry.next(), entry.previous()]);
        }
        let mut offset = Windings::default();
        for Layer { number, probe, winding, .. } in &self.layers {
            let edge =
                mesh.facing(mesh.locate(FRAME, probe)).next().expect("a location has a triangle");
            let found = windings.values[numbers[edge.triangle()] as usize].of(*number);
            offset.add(&Windings::single(*number, winding - found), 1);
        }
        let region = |mut own: Windings| {
            own.add(&offset, 1);
            sets.region(&own)
        };
        let regions: Vec<_> = windings.values.into_iter().map(region).collect();
        mesh.regions = numbers.iter().map(|&number| regions[number as usize]).collect();
        if self.surface == Surface::Flat {
            mesh.regions[BACK] = BLOCKED;
        }
    }
}

/// The triangle that is the back of the frame.
const BACK: usize = 1;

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
    let Bounds { low, high } =
        if bounds.low[0].is_finite() { bounds } else { Bounds::around([&[0.0; 3]]) };
    let centre = vector::scale(&vector::add_scaled(&low, &high, 1.0), 0.5);
    let size = vector::chord(&low, &high).max(1e-6 * vector::norm(&centre));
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
    for (&from, &to) in corners.iter().zip(corners.iter().cycle().skip(1)) {
        built.constrain(Constraint { from, to, step: Windings::default() })?;
    }
    Ok(built)
}

fn octahedron() -> Constrained {
    let places =
        vec![[0.0, 0.0], [90.0, 0.0], [180.0, 0.0], [-90.0, 0.0], [0.0, 90.0], [0.0, -90.0]];
    let halves = [0, 1, 2, 3].map(|own| [[own, (own + 1) % 4, 4], [(own + 1) % 4, own, 5]]);
    closed_surface(Surface::Globe, places, halves.as_flattened())
}
