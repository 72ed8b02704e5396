//! Thickening walls where they have no width, so that no search needs a rule for such places.
//!
//! A *pinch* is a vertex with two open wedges, under some closure. A *bare* side has its layer on neither hand, as
//! a line has. Each pinch, and each end of a bare side, is covered by a square that is smaller than a seam. Each
//! side that starts there is widened to that square, since a sharp wall would else touch it in one rounded point.
//!
//! ```text
//!   ####|             ####|
//!   ####|             ####+.
//!   ----+----   to    ---+##+---
//!       |####             '+####
//!       |####              |####
//! ```
//!
//! All this is added to the layers of those sides. So it is closed when they are.

use std::collections::BTreeMap;

use super::constraints::Constrained;
use super::regions::{NameSet, NameSets, Windings};
use super::triangulation::HalfEdge;
use crate::control::Control;
use crate::geometry::{Id, vector};
use crate::limits::MIN_OBSTACLE_COORDINATE;
use crate::obstacles::predicates::{Position, TOUCHING};
use crate::{Error, Result};

/// A square's corners are this many roundings of a crossing from its centre, so that no crossing flattens it.
const LEAST_RADIUS: f64 = 16.0;

/// The cosine and sine by which a square is turned from a wall, so that sides seldom run through its corners.
const TURN: [f64; 2] = [0.877_582_561_890_372_8, 0.479_425_538_604_203];

/// A side that is widened, and the layers for which it is.
struct Wall {
    ends: [Id; 2],
    layers: Windings,
}

/// What covers a vertex.
#[derive(Default)]
struct Square {
    layers: Windings,
    /// The size of the largest position on its walls.
    size: f64,
    /// The least far end of its walls, which sets its direction alike in every triangulation of them.
    towards: Option<Position>,
    /// Counterclockwise.
    corners: [Id; 4],
}

impl Constrained {
    /// Adds the sides that close every gap of no width. If there are any, the regions must be marked again.
    pub(super) fn seal(&mut self, sets: &NameSets, control: &Control) -> Result<bool> {
        let is_thin = self.thin_vertices(sets);
        let mut walls = Vec::new();
        let mut squares = BTreeMap::<Id, Square>::new();
        for edge in self.mesh.half_edges().filter(|&it| is_thin[self.mesh.origin(it) as usize]) {
            let ends @ [from, to] = self.mesh.ends(edge);
            let layers = Windings::ones(self.exposed_layers(edge, sets));
            if layers == Windings::default() {
                continue;
            }
            let square = squares.entry(from).or_default();
            square.layers.add(&layers, 1);
            square.size = self
                .mesh
                .end_points(edge)
                .map(vector::norm)
                .into_iter()
                .fold(square.size, f64::max);
            let far_end = *self.mesh.point(to);
            square.towards = square.towards.filter(|&it| it < far_end).or(Some(far_end));
            if from < to || !is_thin[to as usize] {
                walls.push(Wall { ends, layers });
            }
        }
        // A square needs coordinates that the exact tests can take, and must still be smaller than a seam.
        if !walls.is_empty() && self.mesh.rounding.0 / 4.0 < LEAST_RADIUS * MIN_OBSTACLE_COORDINATE
        {
            let what = "closing the gaps of a map smaller than 1e-116";
            return Err(Error::Unsupported { what, reason: "scale it up" });
        }
        for (&vertex, square) in &mut squares {
            square.corners = self.add_corners(vertex, square);
            self.add_ring(&square.corners, &square.layers)?;
            self.check_size(control)?;
        }
        for Wall { ends: [from, to], layers } in &walls {
            let ring = [[*from, *to], [*to, *from]].map(|way| self.blunt_end(way, &squares));
            self.add_ring(&ring.concat(), layers)?;
            self.check_size(control)?;
        }
        Ok(!walls.is_empty())
    }

    /// For each vertex, whether it is a pinch or an end of a bare side.
    fn thin_vertices(&self, sets: &NameSets) -> Vec<bool> {
        let vertices = 0..self.mesh.points.len() as Id;
        let mut is_thin: Vec<bool> = vertices.map(|it| self.is_pinch(it, sets)).collect();
        for edge in self.mesh.half_edges().filter(|&edge| self.is_bare(edge, sets)) {
            is_thin[self.mesh.origin(edge) as usize] = true;
        }
        is_thin
    }

    /// Whether some layer has a side at an edge, and neither it nor an obstacle covers a hand.
    pub(super) fn is_bare(&self, edge: HalfEdge, sets: &NameSets) -> bool {
        let hands = self.hands(edge);
        self.layers_at(edge).any(|layer| !hands.iter().any(|&hand| sets.is_shut_by(hand, layer)))
    }

    /// The layers that have a side at an edge, and leave a hand of it open.
    fn exposed_layers(&self, edge: HalfEdge, sets: &NameSets) -> impl Iterator<Item = Id> {
        let hands = self.hands(edge);
        self.layers_at(edge)
            .filter(move |&layer| !hands.iter().all(|&hand| sets.is_shut_by(hand, layer)))
    }

    fn hands(&self, edge: HalfEdge) -> [NameSet; 2] {
        [edge, self.mesh.twin(edge)].map(|it| self.mesh.region(it))
    }

    /// Two open wedges are parted by two closed ones. So it is enough to try closing two layers at a time.
    fn is_pinch(&self, vertex: Id, sets: &NameSets) -> bool {
        let borders = || self.mesh.around(vertex).map(|it| self.hands(it)).filter(|[a, b]| a != b);
        if borders().count() < 4 {
            return false;
        }
        let layers =
            Windings::ones(self.mesh.around(vertex).flat_map(|it| self.exposed_layers(it, sets)));
        let open_wedges = |closed: [Id; 2]| {
            let is_shut = |hand| closed.iter().any(|&layer| sets.is_shut_by(hand, layer));
            borders().filter(|&[left, right]| is_shut(right) && !is_shut(left)).count()
        };
        layers.layers().any(|one| layers.layers().any(|other| open_wedges([one, other]) > 1))
    }

    fn add_corners(&mut self, vertex: Id, &Square { size, towards, .. }: &Square) -> [Id; 4] {
        let surface = self.mesh.surface;
        let centre = *self.mesh.point(vertex);
        let ahead = surface.heading(&centre, &towards.expect("a square has a wall"));
        let left = surface.left_of(&centre, &ahead);
        let radius = LEAST_RADIUS * TOUCHING * size;
        let radius = radius.max(self.mesh.rounding.at(&centre) / 4.0);
        let [cos, sin] = TURN.map(|it| it * radius);
        [[cos, sin], [-sin, cos], [-cos, -sin], [sin, -cos]].map(|[forwards, aside]| {
            let offset = vector::add_scaled(&vector::scale(&ahead, forwards), &left, aside);
            let place = surface.rounded_place(&vector::add_scaled(&centre, &offset, 1.0));
            let count = self.mesh.points.len() as Id;
            let corner = self.insert(place, self.mesh.locate(vertex, &surface.position_of(place)));
            self.mesh.anchors.extend((corner == count).then_some([corner, vertex]));
            corner
        })
    }

    /// The start of a widened side, from its left hand to its right. It is a point if it has no square.
    fn blunt_end(&self, [from, to]: [Id; 2], squares: &BTreeMap<Id, Square>) -> Vec<Id> {
        let Some(Square { corners, .. }) = squares.get(&from) else { return vec![from] };
        let mesh = &self.mesh;
        let centre = mesh.point(from);
        let left = mesh.surface.left_of(centre, &mesh.surface.heading(centre, mesh.point(to)));
        let aside = corners.map(|it| vector::dot(&vector::sub(mesh.point(it), centre), &left));
        let leftmost = (1..4).fold(0, |best, it| if aside[it] > aside[best] { it } else { best });
        vec![corners[leftmost], from, corners[(leftmost + 2) % 4]]
    }
}
