//! Which of the nodes that it sees a position needs a straight way to.

use crate::geometry::{Id, vector};
use crate::obstacles::free_space::Turning;
use crate::obstacles::mesh::{Location, Triangulation, Viewer, Window};
use crate::obstacles::predicates::Position;
use crate::{EARTH_RADIUS, Surface};

/// A window is not judged if its edge is this many times as long as it is far, or a border meets it at a
/// smaller angle than one over this. Rounding could then misplace the point where they meet.
const MOST_SKEW: f64 = 1e4;

/// The share by which distances and cosines are moved against a witness. It covers their rounding.
const MARGIN: f64 = 1e-7;

/// The two ways to choose nodes.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Rule {
    /// All at which the way is a tangent. A shortest path starts with one of them, unless it is straight.
    Tangents,
    /// The nearest in each direction. A shortest path starts with one of them, unless it is straight or one
    /// of them is a *witness* for it: going there first, and on from there with the stretch, is within the
    /// stretch.
    Witnesses,
}

/// What every look has in common.
#[derive(Clone, Copy)]
pub(super) struct Sight<'a> {
    pub mesh: &'a Triangulation,
    /// The nodes are the vertices whose turning is not `Never`.
    pub turnings: &'a [Turning],
    pub is_open: &'a [bool],
    pub rule: Rule,
    pub stretch: f64,
}

/// The result of a look.
#[derive(Default)]
pub(super) struct Seen {
    /// The vertices of the chosen nodes, ascending.
    pub vertices: Vec<Id>,
    /// The edges that windows passed through.
    pub steps: usize,
}

impl Sight<'_> {
    /// The nodes that the end of a trip needs legs to.
    pub fn of_end(&self, from: &Position, location: Location) -> Seen {
        self.look(from, location, Turning::Through)
    }

    /// The nodes that a node needs edges to.
    pub fn of_node(&self, vertex: Id) -> Seen {
        self.look(self.mesh.point(vertex), Location::Vertex(vertex), self.turnings[vertex as usize])
    }

    fn look(&self, from: &Position, location: Location, turning: Turning) -> Seen {
        let mut seen = Seen::default();
        let start = (from, location);
        match self.rule {
            Rule::Tangents => {
                let viewer = &mut Tangents { sight: *self, from, turning, seen: &mut seen };
                self.mesh.expand(start, self.is_open, viewer);
            }
            Rule::Witnesses => {
                let least_cos = self.stretch.recip();
                let viewer = &mut Witnesses { sight: *self, from, least_cos, seen: &mut seen };
                self.mesh.expand(start, self.is_open, viewer);
            }
        }
        seen.vertices
            .retain(|&it| !self.mesh.surface.are_nearly_antipodes(from, self.mesh.point(it)));
        seen.vertices.sort_unstable();
        seen.vertices.dedup();
        seen
    }
}

struct Tangents<'a> {
    sight: Sight<'a>,
    from: &'a Position,
    turning: Turning,
    seen: &'a mut Seen,
}

impl Tangents<'_> {
    /// Whether a shortest path can turn at `corner` and go on to `other`: their line has the corner's obstacle
    /// on one hand.
    fn is_tangent(&self, corner: &Position, turning: Turning, other: &Position) -> bool {
        let mesh = self.sight.mesh;
        let hand = |end: Id| mesh.surface.orient(corner, other, mesh.point(end));
        match turning {
            Turning::Never => false,
            Turning::Through => true,
            Turning::Around([first, last]) => hand(first) * hand(last) >= 0,
        }
    }
}

impl Viewer for Tangents<'_> {
    /// Whether its direction is a tangent at the viewer.
    type Border = bool;

    fn see(&mut self, vertex: Id) -> bool {
        let point = self.sight.mesh.point(vertex);
        let is_tangent = self.is_tangent(self.from, self.turning, point);
        if is_tangent && self.is_tangent(point, self.sight.turnings[vertex as usize], self.from) {
            self.seen.vertices.push(vertex);
        }
        is_tangent
    }

    /// The free directions that are no tangents form one wedge, opposite to the obstacle.
    fn wants(&mut self, window: &Window<bool>) -> bool {
        self.seen.steps += 1;
        window.right.1 || window.left.1
    }
}

struct Witnesses<'a> {
    sight: Sight<'a>,
    from: &'a Position,
    /// The cosine of the widest angle that a witness serves.
    least_cos: f64,
    seen: &'a mut Seen,
}

/// The border of a window, whose vertex may be a witness for a part of it.
#[derive(Clone, Copy)]
struct Witness {
    /// The unit vector at a right angle to the way there, to the left.
    normal: Position,
    /// It is infinite if the vertex is no node.
    distance: f64,
}

impl Witnesses<'_> {
    /// How far a border runs until it meets the window's edge, or 0 if that is in doubt.
    fn reach(&self, border: &Witness, [right, left]: [&Position; 2], size: f64) -> f64 {
        let [before, after] =
            [right, left].map(|end| vector::dot(&vector::sub(end, self.from), &border.normal));
        if (after - before) * MOST_SKEW <= size {
            return 0.0;
        }
        let share = (before / (before - after)).clamp(0.0, 1.0);
        let mut met = vector::add_scaled(right, &vector::sub(left, right), share);
        let surface = self.sight.mesh.surface;
        if surface == Surface::Globe {
            met = vector::scale(&met, EARTH_RADIUS / vector::norm(&met));
        }
        surface.distance(self.from, &met)
    }

    /// The cosine of the angle from its own direction within which a witness `w` serves all positions `q` at
    /// `radius` or beyond. It solves `|vw| + t·|wq| = t·|vq|` by the law of cosines. On the globe `|wq|` is less
    /// than that law says.
    fn served_cos(&self, witness: &Witness, radius: f64) -> f64 {
        let least = self.least_cos;
        (least + 0.5 * (1.0 - least * least) * witness.distance / radius + MARGIN).min(1.0)
    }
}

impl Viewer for Witnesses<'_> {
    type Border = Witness;

    fn see(&mut self, vertex: Id) -> Witness {
        let surface = self.sight.mesh.surface;
        let point = self.sight.mesh.point(vertex);
        let normal = surface.left_of(self.from, &surface.heading(self.from, point));
        if self.sight.turnings[vertex as usize] == Turning::Never {
            return Witness { normal, distance: f64::INFINITY };
        }
        self.seen.vertices.push(vertex);
        Witness { normal, distance: surface.distance(self.from, point) }
    }

    /// A window is convex and free, so the vertices on its borders see all of its edge. Every path through the
    /// window crosses that edge. So nothing behind it is needed, once those two serve all of it between them.
    fn wants(&mut self, window: &Window<Witness>) -> bool {
        self.seen.steps += 1;
        let borders = [&window.right.1, &window.left.1];
        let cos = vector::dot(&borders[0].normal, &borders[1].normal);
        if cos < 2.0 * self.least_cos * self.least_cos - 1.0 {
            return true;
        }
        let ends = self.sight.mesh.end_points(window.edge);
        let size = ends.iter().flat_map(|end| vector::sub(end, self.from)).map(f64::abs).sum();
        let [right, left] = borders.map(|border| self.reach(border, ends, size));
        // Between the borders the edge may come nearer, by at most the cosine of half their angle.
        let radius = right.min(left) * (0.5 + 0.5 * cos).sqrt() * (1.0 - MARGIN);
        let [one, other] = borders.map(|border| self.served_cos(border, radius));
        let sum_cos = one * other - ((1.0 - one * one) * (1.0 - other * other)).sqrt();
        let is_served = radius * MOST_SKEW > size && sum_cos + MARGIN < cos;
        !is_served
    }
}
