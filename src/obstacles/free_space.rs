//! What lies outside all obstacles, decided exactly: the closure of where the winding number is zero.

use std::convert::Infallible;
use std::ops::ControlFlow;

use super::boundary::Boundary;
pub(super) use super::mesh::Turning;
use super::outline::Outline;
use super::predicates::Position;
use super::sectors::{Ray, WindingSectors};
use crate::Surface;
use crate::geometry::Id;

#[derive(Debug, Clone)]
pub(super) struct FreeSpace {
    pub boundary: Boundary,
    /// Those of each vertex. One whose sides have all cancelled has no rays.
    pub sectors: Vec<WindingSectors>,
    /// A position on no side, and no one's antipode.
    probe: WindingSectors,
}

impl FreeSpace {
    /// Carries the winding number from the probe to each vertex in turn, by way of near ones.
    pub fn new(Outline { boundary, probe, winding }: Outline) -> Self {
        let probe = WindingSectors::uniform(probe, winding);
        let sectors =
            boundary.points.iter().map(|&point| WindingSectors::uniform(point, 0)).collect();
        let mut space = FreeSpace { boundary, sectors, probe };
        let mut tour = Vec::new();
        let ControlFlow::Continue(()) = space.boundary.tree.visit::<Infallible>(
            |_| true,
            |run| {
                tour.extend_from_slice(space.boundary.vertices(run));
                ControlFlow::Continue(())
            },
        );
        let mut last = None;
        for vertex in tour.into_iter().map(|vertex| vertex as usize) {
            if space.sectors[vertex].rays.is_empty() {
                let known = last.map_or(&space.probe, |last| &space.sectors[last]);
                space.sectors[vertex] = space.walk(known, space.boundary.points[vertex]);
            }
            last = Some(vertex);
        }
        space
    }

    pub fn surface(&self) -> Surface {
        self.boundary.surface
    }

    /// The surroundings of any position.
    pub fn locate(&self, position: Position) -> WindingSectors {
        let mut known = &self.probe;
        self.boundary.tree.visit_near(&position, |run| {
            known = &self.sectors[self.boundary.vertices(run)[0] as usize];
            0.0
        });
        self.walk(known, position)
    }

    /// Counts the sides that cross a line just left of the way from a known position to `b`.
    fn walk(&self, known: &WindingSectors, b: Position) -> WindingSectors {
        let boundary = &self.boundary;
        let surface = self.surface();
        let known = if surface.are_antipodes(&known.centre, &b) { &self.probe } else { known };
        let a = &known.centre;
        if *a == b {
            return known.clone();
        }
        let mut winding = known.flanks(boundary, &b).left;
        let mut rays = Vec::new();
        let ControlFlow::Continue(()) = boundary.along::<Infallible>([a, &b], |side, turns| {
            let [c, d] = boundary.ends(side);
            let is_within = surface.is_within(c, d, &b);
            if is_within || *c == b {
                rays.push(Ray { to: side.to, winding: side.weight });
            }
            if is_within || *d == b {
                rays.push(Ray { to: side.from, winding: -side.weight });
            }
            winding += match turns.map(|turn| turn > 0) {
                [true, false] if surface.passes([a, &b], c, d) => side.weight,
                [false, true] if surface.passes([a, &b], d, c) => -side.weight,
                _ => 0,
            };
            ControlFlow::Continue(())
        });
        WindingSectors::new(boundary, b, rays, a, winding)
    }

    /// Whether the shortest way from a position to `b` enters no obstacle. Between antipodes there
    /// are many such ways, and all must be free.
    pub fn sees(&self, from: &WindingSectors, b: &Position) -> bool {
        self.sees_past(from, b, |_| true)
    }

    /// Like [`sees`](Self::sees), if the way may run through only some vertices.
    pub fn sees_past(
        &self,
        from: &WindingSectors,
        b: &Position,
        may_pass: impl Fn(Id) -> bool,
    ) -> bool {
        let boundary = &self.boundary;
        let surface = self.surface();
        let a = &from.centre;
        if a == b || surface.are_antipodes(a, b) {
            return from.is_free() && (a == b || boundary.runs.is_empty());
        }
        let hit = || {
            boundary.along([a, b], |side, turns| {
                let [c, d] = boundary.ends(side);
                // Some side starts at every vertex, so testing starts is enough.
                let is_blocked = match turns {
                    [1, -1] => surface.passes([a, b], c, d),
                    [-1, 1] => surface.passes([a, b], d, c),
                    [0, _] if c != a && c != b && surface.is_between(a, b, c) => {
                        !(may_pass(side.from)
                            && self.sectors[side.from as usize].is_open(boundary, b))
                    }
                    _ => false,
                };
                if is_blocked { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
            })
        };
        from.is_open(boundary, b) && hit().is_continue()
    }

    pub fn turning(&self, vertex: Id) -> Turning {
        let sectors = &self.sectors[vertex as usize];
        let mut free = sectors.free_sectors();
        match (free.next(), free.next()) {
            (Some(_), Some(_)) => Turning::Through,
            (Some(ends), None) => {
                let [first, last] = ends.map(|end| self.boundary.point(end));
                // A straight way over half the globe needs a node, as no edge is so long.
                let most = if self.surface() == Surface::Globe { 0 } else { -1 };
                let is_wide = self.surface().orient(&sectors.centre, first, last) <= most;
                if is_wide { Turning::Around(ends) } else { Turning::Never }
            }
            _ => Turning::Never,
        }
    }
}
