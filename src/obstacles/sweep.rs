//! What a position sees: the corners at which a straight way from it is tangent, and the points.
//!
//! The sweep goes outwards, and keeps the directions that are still wanted. Sides take out their
//! shadows, and witnesses that were seen take out the cones that they serve. Rounding only ever leaves a
//! direction in, and each result is confirmed exactly.

use super::angles::{TURN, Wedge, WedgeSet};
use super::free_space::{FreeSpace, Turning};
use super::predicates::Position;
use super::sectors::WindingSectors;
use super::shadows::{Bearing, TangentPlane};
use super::witnesses::SeenWitness;
use crate::geometry::{BallTree, Below, BoundingBall, Id, NodeId, vector};
use crate::graph::Heap;
use crate::{EARTH_RADIUS, Surface};

/// Shadows are cast anew when the radius has grown by this factor. Less takes more passes, and more
/// leaves more hidden corners to the exact test.
const GROWTH: f64 = 1.25;

/// The low bits of an entry of the heap say what its number stands for.
const KINDS: Id = 3;
const SIDES: Id = 0;
const POINTS: Id = 1;
const CORNER: Id = 2;

/// The most vertices or points, so that the entries fit.
pub(super) const MAX_ITEMS: usize = 1 << 28;

/// What may stand in for farther points and corners.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum WitnessRule {
    Points,
    PointsAndCorners,
}

/// The points to look for, and the stretch within which witnesses serve.
#[derive(Clone, Copy)]
pub(super) struct Terminals<'a> {
    pub tree: &'a BallTree<3>,
    pub stretch: f64,
    pub witnesses: WitnessRule,
}

#[derive(Clone, Copy)]
pub(super) enum SweepSource<'a> {
    /// Any free position.
    Free(&'a WindingSectors, Option<Terminals<'a>>),
    /// A corner, from which only tangents count, and only to corners from the number `lowest`.
    Corner { vertex: Id, lowest: Id },
}

#[derive(Debug, Default)]
pub(super) struct Seen {
    /// Ascending.
    pub corners: Vec<Id>,
    pub points: Vec<Id>,
}

/// The memory of a sweep, which the next reuses.
#[derive(Default)]
pub(super) struct AngularSweep {
    heap: Heap,
    wanted: WedgeSet,
    /// The directions in which no side has been met. It is kept only with terminals.
    clear: WedgeSet,
    /// The nodes of the runs that have been met, and reach beyond the radius.
    active: Vec<NodeId>,
    witnesses: Vec<SeenWitness>,
}

/// What stays the same during a sweep.
struct Surroundings<'a> {
    space: &'a FreeSpace,
    turnings: &'a [Turning],
    sectors: &'a WindingSectors,
    view: TangentPlane,
    terminals: Option<Terminals<'a>>,
    lowest: Id,
    /// No witness serves a direction farther than this from its own.
    widest: f64,
}

impl Surroundings<'_> {
    fn corners_serve(&self) -> bool {
        self.terminals.is_some_and(|it| it.witnesses == WitnessRule::PointsAndCorners)
    }

    /// A way through a corner is left to its two parts.
    fn sees(&self, point: &Position) -> bool {
        let is_plain = |vertex: Id| self.turnings[vertex as usize] == Turning::Never;
        self.space.sees_past(self.sectors, point, is_plain)
    }
}

impl AngularSweep {
    pub fn run(&mut self, space: &FreeSpace, turnings: &[Turning], source: SweepSource) -> Seen {
        let (sectors, terminals, lowest, turning) = match source {
            SweepSource::Free(sectors, terminals) => (sectors, terminals, 0, Turning::Through),
            SweepSource::Corner { vertex, lowest } => {
                (&space.sectors[vertex as usize], None, lowest, turnings[vertex as usize])
            }
        };
        let view = TangentPlane::new(space.surface(), sectors.centre);
        // The tangent of the widest cone's angle, which is more than its pseudo-angle.
        let widest = terminals.map_or(0.0, |it| (it.stretch * it.stretch - 1.0).sqrt().min(TURN));
        let around = Surroundings { space, turnings, sectors, view, terminals, lowest, widest };
        self.start(&around, turning);
        let mut seen = Seen::default();
        let mut next_pass = 0.0;
        while let Some((radius, entry)) = self.heap.pop() {
            if radius > next_pass {
                self.cast_shadows(&around, radius);
                self.cut_cones(&around, radius);
                next_pass = radius * GROWTH;
                if self.wanted.is_empty() {
                    break;
                }
            }
            match (entry % KINDS, entry / KINDS) {
                (SIDES, node) => self.meet_sides(&around, node, radius),
                (POINTS, node) => seen.points.extend(self.meet_points(&around, node, radius)),
                (_, vertex) => seen.corners.extend(self.meet_corner(&around, vertex)),
            }
        }
        seen.corners.sort_unstable();
        seen.corners.dedup();
        seen
    }

    fn start(&mut self, around: &Surroundings, turning: Turning) {
        self.heap.clear();
        self.active.clear();
        self.witnesses.clear();
        self.wanted.fill();
        self.clear.fill();
        let boundary = &around.space.boundary;
        let between = |ends: [Id; 2]| {
            let [low, high] = ends.map(|end| around.view.of_point(boundary.point(end)));
            let wedge = Wedge::between(low.wedge.low, high.wedge.low);
            let margin = low.margin + high.margin;
            // Rounding may swap two directions that are nearly the same.
            let is_sure = wedge.high - wedge.low < TURN - margin;
            is_sure.then_some(Bearing { wedge, margin }.inner())
        };
        let rays = &around.sectors.rays;
        for (ray, next) in
            rays.iter().zip(rays.iter().cycle().skip(1)).filter(|it| it.0.winding != 0)
        {
            let Some(blocked) = between([ray.to, next.to]) else { continue };
            self.wanted.remove(blocked);
            if matches!(turning, Turning::Around(_)) {
                // A line that leaves opposite to the obstacle is no tangent.
                self.wanted.remove(Wedge { low: blocked.low + 2.0, high: blocked.high + 2.0 });
            }
        }
        if !boundary.runs.is_empty() {
            self.heap.push(0.0, SIDES);
        }
        if around.terminals.is_some() {
            self.heap.push(0.0, POINTS);
        }
    }

    /// Whether sides in a ball can hide something wanted, or lie between that and a witness.
    #[inline]
    fn matters(&self, around: &Surroundings, ball: &BoundingBall<3>) -> bool {
        let wedge = around.view.of_ball(ball);
        self.wanted.meets(wedge) || (around.terminals.is_some() && self.is_beside(around, wedge))
    }

    #[inline]
    fn is_beside(&self, around: &Surroundings, wedge: Wedge) -> bool {
        self.clear.meets(wedge) && self.wanted.meets(wedge.grown(around.widest))
    }

    /// A corner beside the wanted directions cuts them off from earlier witnesses, so it must serve in
    /// their place. Else narrow wedges would stay, and end in long edges.
    fn wants_corner(&self, around: &Surroundings, point: &Position) -> bool {
        let wedge = around.view.of_point(point).outer();
        self.wanted.meets(wedge) || (around.corners_serve() && self.is_beside(around, wedge))
    }

    fn meet_sides(&mut self, around: &Surroundings, node: NodeId, radius: f64) {
        let boundary = &around.space.boundary;
        let centre = &around.view.centre;
        let nodes = &boundary.tree.nodes;
        match &nodes[node as usize].below {
            _ if radius > 0.0 && !self.matters(around, &nodes[node as usize].ball) => {}
            Below::Nodes(children) => {
                for child in children.clone() {
                    let ball = &nodes[child as usize].ball;
                    if self.matters(around, ball) {
                        self.heap.push(ball.gap(centre).max(radius), child * KINDS + SIDES);
                    }
                }
            }
            &Below::Item(run) => {
                self.active.push(node);
                for &vertex in boundary.vertices(run)[1..].iter().filter(|&&it| it >= around.lowest)
                {
                    let point = boundary.point(vertex);
                    let turn =
                        |end: Id| boundary.surface.orient(point, centre, boundary.point(end));
                    let is_wanted = || point != centre && self.wants_corner(around, point);
                    let is_candidate = match around.turnings[vertex as usize] {
                        Turning::Never => false,
                        Turning::Through => is_wanted(),
                        Turning::Around([first, last]) => {
                            is_wanted() && turn(first) * turn(last) >= 0
                        }
                    };
                    if is_candidate {
                        self.heap.push(
                            vector::chord(point, centre).max(radius),
                            vertex * KINDS + CORNER,
                        );
                    }
                }
            }
        }
    }

    fn meet_points(&mut self, around: &Surroundings, node: NodeId, radius: f64) -> Option<Id> {
        let nodes = &around.terminals?.tree.nodes;
        let view = &around.view;
        let position = &nodes[node as usize].ball.centre;
        match &nodes[node as usize].below {
            Below::Nodes(children) => {
                for child in children.clone() {
                    let ball = &nodes[child as usize].ball;
                    if self.wanted.meets(view.of_ball(ball)) {
                        self.heap.push(ball.gap(&view.centre).max(radius), child * KINDS + POINTS);
                    }
                }
                None
            }
            &Below::Item(point) => {
                let is_wanted = || self.wanted.meets(view.of_point(position).outer());
                (*position != view.centre && is_wanted() && around.sees(position)).then(|| {
                    self.add_witness(around, position);
                    point
                })
            }
        }
    }

    fn meet_corner(&mut self, around: &Surroundings, vertex: Id) -> Option<Id> {
        let position = around.space.boundary.point(vertex);
        (self.wants_corner(around, position) && around.sees(position)).then(|| {
            if around.corners_serve() {
                self.add_witness(around, position);
            }
            vertex
        })
    }

    fn add_witness(&mut self, around: &Surroundings, position: &Position) {
        let Surroundings { space, view, terminals, .. } = around;
        self.witnesses.extend(
            terminals.map(|it| SeenWitness::new(&space.boundary, view, position, it.stretch)),
        );
    }

    /// Accounts for all sides within `radius`, which is where everything still to be found begins.
    fn cast_shadows(&mut self, around: &Surroundings, radius: f64) {
        let boundary = &around.space.boundary;
        let view = &around.view;
        let mut active = std::mem::take(&mut self.active);
        active.retain(|&node| {
            let node = &boundary.tree.nodes[node as usize];
            let Below::Item(run) = node.below else { return false };
            if !self.matters(around, &node.ball) {
                return false;
            }
            view.of_run(boundary, run, radius, -1.0, |piece| self.wanted.remove(piece.inner()));
            if around.terminals.is_some() {
                view.of_run(boundary, run, radius, 1.0, |piece| self.clear.remove(piece.outer()));
            }
            vector::chord(&node.ball.centre, &view.centre) + node.ball.radius >= radius
        });
        self.active = active;
    }

    fn cut_cones(&mut self, around: &Surroundings, radius: f64) {
        // Beyond a quarter of the globe, a cap is not convex.
        if around.space.surface() == Surface::Flat || radius < 1.4 * EARTH_RADIUS {
            self.witnesses.retain(|witness| {
                witness.serve(radius, &self.clear, &mut self.wanted)
                    && self.wanted.meets(witness.bearing.wedge.grown(around.widest))
            });
        }
    }
}
