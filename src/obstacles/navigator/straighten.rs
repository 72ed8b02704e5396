//! Pulling a path taut, until it turns only around obstacles.
//!
//! Where a path turns at `v` with no obstacle inside the turn, the triangle with its neighbours `a` and `b` is
//! looked into. The walls that reach into it are passed along their convex hull, which is shorter.
//!
//! ```text
//!        v                 .
//!       / \      to       x---y
//!      / x-y             /|###|\
//!     a  |#| b          a |###| b
//! ```

use super::ends::OpenSpace;
use crate::geometry::Id;
use crate::obstacles::mesh::{HalfEdge, Location, Triangulation, Viewer, Window};
use crate::obstacles::predicates::Position;
use crate::{EARTH_RADIUS, Surface};

/// A path that goes straight on at a vertex needs it only if it would else span about half the globe.
const LONGEST_ARC: f64 = 0.999 * std::f64::consts::PI * EARTH_RADIUS;

/// Most paths are taut after this many passes. One that is not may be unwinding from a round obstacle.
const PLAIN_PASSES: usize = 8;

#[derive(Clone, Copy)]
struct Turn {
    vertex: Id,
    /// Whether it is known to have an obstacle inside it.
    is_taut: bool,
}

impl OpenSpace<'_> {
    /// The vertices of a taut path between two positions, that is no longer than the free path `via` these.
    pub fn straightened(&self, [from, to]: [&Position; 2], via: &[Id]) -> Vec<Id> {
        let mesh = &self.prepared.mesh;
        let mut path: Vec<Turn> =
            via.iter().map(|&vertex| Turn { vertex, is_taut: false }).collect();
        let mut next = Vec::new();
        // A pass leaves the turn after each shortcut to the next pass. The two sides of a turn are then of like
        // lengths, and no long side is looked along again and again.
        for pass in 0.. {
            if path.iter().all(|turn| turn.is_taut) {
                break;
            }
            let mut rest = &path[..];
            while let Some(&turn) = rest.split_off_first() {
                if turn.is_taut {
                    next.push(turn);
                    continue;
                }
                let position = |it: &Turn| mesh.point(it.vertex);
                let before = next.last().map_or(from, position);
                let after = rest.first().map_or(to, position);
                let start = next.last().map(|it| Location::Vertex(it.vertex));
                let Some(shortcut) = self.shortcut((before, start), turn.vertex, after) else {
                    next.push(Turn { is_taut: true, ..turn });
                    continue;
                };
                if shortcut.is_empty() && pass >= PLAIN_PASSES {
                    rest = &rest[self.needless(rest.iter(), before)..];
                    let after = rest.first().map_or(to, position);
                    next.truncate(next.len() - self.needless(next.iter().rev(), after));
                }
                if let Some(last) = next.last_mut() {
                    last.is_taut = false;
                }
                next.extend(shortcut.into_iter().map(|vertex| Turn { vertex, is_taut: true }));
                next.extend(rest.split_off_first().map(|&it| Turn { is_taut: false, ..it }));
            }
            std::mem::swap(&mut path, &mut next);
            next.clear();
        }
        path.into_iter().map(|turn| turn.vertex).collect()
    }

    /// How many of the first `turns` a way from `other` can skip, by galloping search. One at a time, each vertex of
    /// a round obstacle would take a pass.
    fn needless<'a>(
        &self,
        turns: impl Iterator<Item = &'a Turn> + Clone,
        other: &Position,
    ) -> usize {
        let mesh = &self.prepared.mesh;
        let is_seen =
            |it: &Turn| self.sees((mesh.point(it.vertex), Location::Vertex(it.vertex)), other);
        let counts = std::iter::successors(Some(1), |count| Some(2 * count));
        counts
            .take_while(|&count| turns.clone().nth(count).is_some_and(is_seen))
            .last()
            .unwrap_or(0)
    }

    /// The vertices that stand for `turn` on a shorter way, unless there is none. `start` is where `before` lies, if
    /// it is a vertex.
    fn shortcut(
        &self,
        (before, start): (&Position, Option<Location>),
        turn: Id,
        after: &Position,
    ) -> Option<Vec<Id>> {
        let mesh = &self.prepared.mesh;
        let surface = mesh.surface;
        let apex = mesh.point(turn);
        if surface.are_nearly_antipodes(before, after) {
            return None;
        }
        let hand = surface.orient(apex, before, after);
        if hand == 0 {
            let length = surface.distance(before, apex) + surface.distance(apex, after);
            return (surface == Surface::Flat || length < LONGEST_ARC).then(Vec::new);
        }
        let [right, left] = if hand > 0 { [before, after] } else { [after, before] };
        let mut inside = InsideTurn { mesh, apex, right, left, corners: Vec::new() };
        let is_closed = |edge: &HalfEdge| !self.is_open[mesh.region(*edge) as usize];
        let location = Location::Vertex(turn);
        if mesh
            .facing(location)
            .filter(is_closed)
            .any(|edge| overlaps(mesh.ends(edge).map(|end| inside.bearing(end))))
        {
            return None;
        }
        if start.is_some_and(|start| self.sees((before, start), after)) {
            return Some(Vec::new());
        }
        mesh.expand((apex, location), self.is_open, &mut inside);
        let mut hull = inside.hull();
        if hand < 0 {
            hull.reverse();
        }
        Some(hull)
    }
}

/// Collects the ends of walls in a triangle. No wall crosses the two sides at the `apex`, since the path is free.
struct InsideTurn<'a> {
    mesh: &'a Triangulation,
    apex: &'a Position,
    right: &'a Position,
    left: &'a Position,
    corners: Vec<Id>,
}

/// How the direction of a vertex lies to the two sides at the apex. Both turns are positive strictly between them.
#[derive(Clone, Copy)]
struct Bearing {
    from_right: i32,
    to_left: i32,
}

/// Whether the wedge between two bearings, counterclockwise, shares an angle with the triangle. Then one of the two
/// starts within the other.
fn overlaps([right, left]: [Bearing; 2]) -> bool {
    (right.from_right >= 0 && right.to_left > 0) || (right.from_right <= 0 && left.from_right > 0)
}

impl InsideTurn<'_> {
    fn bearing(&self, vertex: Id) -> Bearing {
        let point = self.mesh.point(vertex);
        let turn = |a, b| self.mesh.surface.orient(self.apex, a, b);
        Bearing { from_right: turn(self.right, point), to_left: turn(point, self.left) }
    }

    /// Whether a vertex is on the apex's side of the base.
    fn is_near(&self, vertex: Id) -> bool {
        self.mesh.surface.orient(self.right, self.left, self.mesh.point(vertex)) > 0
    }

    /// The corners that the hull passes between the right end and the left, by Graham's scan.
    fn hull(mut self) -> Vec<Id> {
        let (mesh, right) = (self.mesh, self.right);
        let surface = mesh.surface;
        self.corners.sort_unstable();
        self.corners.dedup();
        // As seen from the right end they go from the apex to the base, and in one direction from near to far.
        self.corners.sort_by(|&one, &other| {
            let [a, b] = [one, other].map(|it| mesh.point(it));
            let is_before = |a, b| a != b && surface.is_between(right, b, a);
            surface.orient(right, a, b).cmp(&0).then_with(|| is_before(b, a).cmp(&is_before(a, b)))
        });
        let mut hull: Vec<Id> = Vec::new();
        for corner in self.corners.into_iter().map(Some).chain([None]) {
            let next = corner.map_or(self.left, |it| mesh.point(it));
            while let [before @ .., last] = &hull[..] {
                let before = before.last().map_or(right, |&it| mesh.point(it));
                if surface.orient(before, mesh.point(*last), next) < 0 {
                    break;
                }
                hull.pop();
            }
            hull.extend(corner);
        }
        hull
    }
}

impl Viewer for InsideTurn<'_> {
    type Border = Bearing;

    fn see(&mut self, vertex: Id) -> Bearing {
        self.bearing(vertex)
    }

    fn wants(&mut self, window: &Window<Bearing>) -> bool {
        let [right, left] = self.mesh.ends(window.edge);
        overlaps([window.right.1, window.left.1]) && (self.is_near(right) || self.is_near(left))
    }

    fn meet_wall(&mut self, edge: HalfEdge) {
        for end in self.mesh.ends(edge) {
            if self.is_near(end)
                && matches!(self.bearing(end), Bearing { from_right: 0.., to_left: 0.. })
            {
                self.corners.push(end);
            }
        }
    }
}
