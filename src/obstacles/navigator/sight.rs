//! Which of the nodes that it sees a position needs a straight way to.

use crate::geometry::Id;
use crate::obstacles::mesh::{Location, Triangulation, Turning, Viewer, Window};
use crate::obstacles::predicates::Position;
use crate::obstacles::witness::{Witness, is_served};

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

impl Viewer for Witnesses<'_> {
    type Border = Witness;

    /// Only a node can be a witness.
    fn see(&mut self, vertex: Id) -> Witness {
        let Sight { mesh, turnings, .. } = self.sight;
        let is_node = turnings[vertex as usize] != Turning::Never;
        self.seen.vertices.extend(is_node.then_some(vertex));
        let share = if is_node { self.least_cos } else { 1.0 };
        Witness::new(mesh.surface, self.from, mesh.point(vertex), share)
    }

    fn wants(&mut self, window: &Window<Witness>) -> bool {
        self.seen.steps += 1;
        !is_served(self.sight.mesh, self.from, window.edge, [window.right.1, window.left.1])
    }
}
