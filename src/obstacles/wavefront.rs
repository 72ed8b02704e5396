//! The shortest free paths from one position, as far as no witness serves them.
//!
//! The source looks around. Each corner that a path touches then looks into its *shadow*, the wedge in which that
//! path can go on taut, in the order of Dijkstra's algorithm.
//!
//! ```text
//!                      c . . . . . . .
//!   source  . . . . . /#\    shadow
//!                    /###\
//! ```
//!
//! Each vertex `v` also has a *bound*: the length of some free path to it, or the cost of a witness `w` plus the
//! length of a free path from `w`. The wave ends wherever a bound is below its own length. No shortest path passes
//! there, unless a witness serves all that lies further on it.

use super::mesh::{Location, Triangulation, Viewer, Window};
use super::predicates::Position;
use super::tangents::{Bearing, FreeMesh, IS_OPEN, Tangent, taut_ones};
use super::witness::{Witness, is_served};
use crate::Surface;
use crate::geometry::{Id, vector};
use crate::graph::Heap;

/// A bound counts as this many times itself, so that the rounding of sums never lets it win a tie.
pub(super) const DOUBT: f64 = 1.0 + 1e-11;

/// Bounds go this many tangents beyond the wave. The few detours that they then miss cost less than going farther.
const MOST_HOPS: u8 = 4;

/// A window and a corner take as long as this many tangents.
const STEPS_PER_WINDOW: usize = 8;
const STEPS_PER_CORNER: usize = 32;

/// What stands for the source where a vertex is expected.
const SOURCE: Id = Id::MAX;

#[derive(Clone, Copy)]
struct Label {
    /// That of the shortest taut path that was found.
    length: f64,
    bound: f64,
    /// The vertex before on that path.
    before: Id,
    /// Where its bound came from, unless it has no hops.
    back: Bearing,
    /// The tangents that its bound has taken since it was last where the wave has been.
    hops: u8,
    /// Whether it is yet to look on from that path.
    is_waiting: bool,
}

const UNREACHED: Label = Label {
    length: f64::INFINITY,
    bound: f64::INFINITY,
    before: SOURCE,
    back: 0,
    hops: 0,
    is_waiting: false,
};

/// Tells a wave where it may end. `()` lets it go everywhere.
pub(super) trait Guide {
    /// Hears of each shorter path to a vertex. If the wave need not go on from there, it gives that vertex's cost
    /// as a witness.
    fn arrive(&mut self, _vertex: Id, _length: f64) -> Option<f64> {
        None
    }

    /// Whether paths matter that are no better than one which comes to the position of `path` with its length.
    /// Following them is the work of about `steps` tangents.
    fn wants(&mut self, _steps: usize, _path: impl FnOnce() -> (Position, f64)) -> bool {
        true
    }
}

impl Guide for () {}

/// The state of a wave. Its memory is reused by the next.
#[derive(Default)]
pub(super) struct Wavefront {
    source: Position,
    /// Corners are taken by their length plus their distance to this position, as in A*.
    goal: Option<Position>,
    labels: Vec<Label>,
    reached: Vec<Id>,
    /// The vertices that are waiting.
    corners: Heap,
    /// Those that are yet to hand their bounds on.
    bounds: Heap,
}

impl Wavefront {
    /// Forgets the last wave, and looks around from a new source.
    pub fn start(
        &mut self,
        space: &FreeMesh,
        (source, location): (&Position, Location),
        goal: Option<Position>,
        guide: &mut impl Guide,
    ) {
        for vertex in self.reached.drain(..) {
            self.labels[vertex as usize] = UNREACHED;
        }
        self.labels.resize(space.mesh.points.len(), UNREACHED);
        self.corners.clear();
        self.bounds.clear();
        (self.source, self.goal) = (*source, goal);
        if let Location::Vertex(own) = location {
            guide.arrive(own, 0.0);
            self.lower_bound(own, 0.0);
            self.labels[own as usize].length = 0.0;
        }
        self.look(space, SOURCE, location, guide);
    }

    /// The next corner that nothing serves, from which the caller should [spread](Self::spread_from) the wave.
    pub fn next_corner(&mut self, space: &FreeMesh, guide: &mut impl Guide) -> Option<Id> {
        loop {
            let (_, vertex) = self.corners.pop()?;
            if !std::mem::take(&mut self.labels[vertex as usize].is_waiting) {
                continue;
            }
            let length = self.length(vertex);
            let path = || (*space.mesh.point(vertex), length);
            if self.is_outrun(vertex) || !guide.wants(STEPS_PER_CORNER, path) {
                continue;
            }
            self.spread_bounds(space, length);
            if !self.is_outrun(vertex) {
                let Some(cost) = guide.arrive(vertex, length) else { return Some(vertex) };
                self.take_witness(vertex, cost);
            }
        }
    }

    fn is_outrun(&self, vertex: Id) -> bool {
        let Label { length, bound, .. } = self.labels[vertex as usize];
        bound * DOUBT < length
    }

    /// Hands the bounds up to `limit` on along taut tangents. The parts that the wave has left out would else be
    /// open to its detours.
    fn spread_bounds(&mut self, space: &FreeMesh, limit: f64) {
        while self.bounds.least_key().is_some_and(|least| least <= limit)
            && let Some((bound, vertex)) = self.bounds.pop()
        {
            if bound > self.labels[vertex as usize].bound {
                continue;
            }
            let tangents = space.tangents(vertex).unwrap_or_default();
            let Label { back, hops, length: own, .. } = self.labels[vertex as usize];
            let tangents = if hops == 0 { tangents } else { taut_ones(tangents, back) };
            let hops = if own.is_finite() { 1 } else { hops + 1 };

            for &Tangent { length, to, back, .. } in tangents {
                if self.lower_bound(to, bound + length)
                    && (hops <= MOST_HOPS || self.length(to).is_finite())
                {
                    let label = &mut self.labels[to as usize];
                    (label.back, label.hops) = (back, hops);
                    self.bounds.push(bound + length, to);
                }
            }
        }
    }

    /// Makes a point a witness.
    fn take_witness(&mut self, vertex: Id, cost: f64) {
        self.lower_bound(vertex, cost);
        let label = &mut self.labels[vertex as usize];
        label.hops = 0;
        self.bounds.push(label.bound, vertex);
    }

    /// Goes on into the shadow of a corner: by its tangents if they are kept, and else by a look.
    pub fn spread_from(&mut self, space: &FreeMesh, corner: Id, guide: &mut impl Guide) {
        let Some(arcs) = space.tangents(corner) else {
            return self.look(space, corner, Location::Vertex(corner), guide);
        };
        let mesh = &space.mesh;
        let Label { length: base, before, .. } = self.labels[corner as usize];
        let shadow = Shadow::of(space, corner, &self.position(mesh, before));
        for &Tangent { length: step, to, .. } in arcs {
            let Label { length: known, bound, .. } = self.labels[to as usize];
            let length = base + step;
            let is_taut =
                |it: Shadow| it.bearing(mesh.surface, mesh.point(corner), mesh.point(to)).1;
            if length < known && length <= bound * DOUBT && shadow.is_none_or(is_taut) {
                self.take_path(to, length, corner);
                self.enqueue(mesh, to);
            }
        }
    }

    /// The length of the shortest path that was found to a vertex.
    pub fn length(&self, vertex: Id) -> f64 {
        self.labels[vertex as usize].length
    }

    /// The vertices of that path, from its end back to the first after the source.
    pub fn way_back(&self, vertex: Id) -> impl Iterator<Item = Id> {
        let before = |&it: &Id| Some(self.labels[it as usize].before).filter(|&it| it != SOURCE);
        std::iter::successors(Some(vertex), before)
    }

    fn position(&self, mesh: &Triangulation, vertex: Id) -> Position {
        if vertex == SOURCE { self.source } else { *mesh.point(vertex) }
    }

    #[inline]
    fn lower_bound(&mut self, vertex: Id, bound: f64) -> bool {
        let own = &mut self.labels[vertex as usize].bound;
        let is_lower = bound < *own;
        if is_lower {
            self.reached.extend(own.is_infinite().then_some(vertex));
            *own = bound;
        }
        is_lower
    }

    #[inline]
    fn take_path(&mut self, vertex: Id, length: f64, before: Id) {
        self.lower_bound(vertex, length);
        let label = &mut self.labels[vertex as usize];
        *label = Label { length, before, is_waiting: false, ..*label };
    }

    fn look(&mut self, space: &FreeMesh, root: Id, location: Location, guide: &mut impl Guide) {
        let mesh = &space.mesh;
        let from = self.position(mesh, root);
        let label = self.labels.get(root as usize).copied();
        let shadow = label.and_then(|it| Shadow::of(space, root, &self.position(mesh, it.before)));
        let base = label.map_or(0.0, |it| it.length);
        let meets_antipode =
            self.goal.is_some_and(|goal| mesh.surface.are_nearly_antipodes(&from, &goal));
        let mut look = Look { wave: self, space, root, from, base, shadow, meets_antipode, guide };
        mesh.expand((&from, location), &IS_OPEN, &mut look);
        // No edge leads to an antipode. But any vertex that is seen lies on a straight way there.
        if look.meets_antipode {
            for vertex in self.reached.clone() {
                let Label { length, before, .. } = self.labels[vertex as usize];
                if before == root && length > base && length.is_finite() {
                    self.enqueue(mesh, vertex);
                }
            }
        }
    }

    fn enqueue(&mut self, mesh: &Triangulation, vertex: Id) {
        let rest = self.goal.map_or(0.0, |goal| mesh.surface.distance(mesh.point(vertex), &goal));
        let label = &mut self.labels[vertex as usize];
        label.is_waiting = true;
        self.corners.push(label.length + rest, vertex);
    }
}

/// The directions from straight on to the wall behind a corner, both included.
#[derive(Clone, Copy)]
struct Shadow {
    /// Where the path came from.
    behind: Position,
    wall: Position,
    /// 1 if the obstacle is on the left of the path, and -1 if it is on the right.
    hand: i32,
}

impl Shadow {
    /// There is none where the path tells nothing about the way on.
    fn of(space: &FreeMesh, corner: Id, behind: &Position) -> Option<Self> {
        let [first, last] = space.tangent_walls(corner, behind)?;
        let hand = (first.1 + last.1).signum();
        let wall = *space.mesh.point(if hand > 0 { last.0 } else { first.0 });
        (hand != 0).then_some(Shadow { behind: *behind, wall, hand })
    }

    /// 1 if a position is left of straight on and -1 if it is right, and whether it is in the shadow.
    #[inline]
    fn bearing(&self, surface: Surface, corner: &Position, position: &Position) -> (i32, bool) {
        let Shadow { behind, wall, hand } = self;
        let turn = surface.orient(behind, corner, position);
        (turn, turn * hand >= 0 && surface.orient(corner, position, wall) * hand >= 0)
    }
}

/// One look, from the source or from a corner.
struct Look<'a, G> {
    wave: &'a mut Wavefront,
    space: &'a FreeMesh,
    root: Id,
    from: Position,
    /// The length of the path to the root.
    base: f64,
    shadow: Option<Shadow>,
    meets_antipode: bool,
    guide: &'a mut G,
}

#[derive(Clone, Copy)]
struct Border {
    witness: Witness,
    /// 1 if it is left of straight on, and -1 if it is right.
    turn: i32,
    is_in_shadow: bool,
}

impl<G: Guide> Look<'_, G> {
    /// Takes the path that goes from the root straight to a vertex, if none is shorter.
    #[inline]
    fn reach(&mut self, vertex: Id, distance: f64) {
        let mesh = &self.space.mesh;
        let length = self.base + distance;
        if length >= self.wave.length(vertex) {
            return;
        }
        if mesh.surface.are_nearly_antipodes(&self.from, mesh.point(vertex)) {
            self.meets_antipode = true;
            return;
        }
        self.wave.take_path(vertex, length, self.root);
        if let Some(cost) = self.guide.arrive(vertex, length) {
            self.wave.take_witness(vertex, cost);
        } else if self.space.tangent_walls(vertex, &self.from).is_some() {
            self.wave.enqueue(mesh, vertex);
        }
    }

    /// What the bound of a border's vertex makes of it as a witness.
    #[inline]
    fn witness(&self, (vertex, Border { mut witness, .. }): (Id, Border)) -> Witness {
        let cost = self.wave.labels[vertex as usize].bound * DOUBT - self.base;
        witness.share = (cost / witness.distance).clamp(0.0, 1.0);
        witness
    }
}

impl<G: Guide> Viewer for Look<'_, G> {
    type Border = Border;

    #[inline]
    fn see(&mut self, vertex: Id) -> Border {
        let surface = self.space.mesh.surface;
        let point = self.space.mesh.point(vertex);
        let witness = Witness::new(surface, &self.from, point, 1.0);
        let (turn, is_in_shadow) =
            self.shadow.map_or((0, true), |it| it.bearing(surface, &self.from, point));
        if is_in_shadow {
            self.reach(vertex, witness.distance);
        }
        Border { witness, turn, is_in_shadow }
    }

    fn graze(&mut self, vertex: Id) {
        self.see(vertex);
    }

    #[inline]
    fn wants(&mut self, &Window { edge, right, left }: &Window<Border>) -> bool {
        let is_straight_on = right.1.turn < 0 && left.1.turn > 0;
        if !(right.1.is_in_shadow || left.1.is_in_shadow || is_straight_on) {
            return false;
        }
        let mesh = &self.space.mesh;
        let path = || {
            let [a, b] = mesh.end_points(edge);
            let middle = vector::scale(&vector::add_scaled(a, b, 1.0), 0.5);
            // Each place on the edge is within half its chord of that, both coming and going.
            (middle, self.base + vector::chord(&self.from, &middle) - vector::chord(a, b))
        };
        if !self.guide.wants(STEPS_PER_WINDOW, path) {
            return false;
        }
        let bounds = [right.0, left.0].map(|it| self.wave.labels[it as usize].bound);
        let has_gain = |bound: f64, it: &Border| bound * DOUBT < self.base + it.witness.distance;
        if !has_gain(bounds[0], &right.1) && !has_gain(bounds[1], &left.1) {
            return true;
        }
        // The borders see each other, so each hands its bound on. That carries witnesses around corners.
        let apart = mesh.surface.distance(mesh.point(right.0), mesh.point(left.0));
        self.wave.lower_bound(right.0, bounds[1] + apart);
        self.wave.lower_bound(left.0, bounds[0] + apart);
        !is_served(mesh, &self.from, edge, [self.witness(right), self.witness(left)])
    }
}
