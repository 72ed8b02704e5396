//! Finding any position in a triangulation, and the nearest place in some of its triangles.

use std::sync::OnceLock;

use super::regions::BLOCKED;
use super::triangulation::{HalfEdge, Triangulation, Turning};
use super::walk::Location;
use crate::geometry::{BallTree, BoundingBall, Id, vector, wrapped_longitude};
use crate::obstacles::globe;
use crate::obstacles::predicates::{MapPoint, Position, has_long_fraction, is_f32};
use crate::obstacles::validate::check_point;
use crate::{EARTH_RADIUS, Error, Result, Surface};

/// One vertex in this many is kept to start walks from. More makes the tree smaller, and the walks longer.
const SAMPLE_STEP: usize = 8;

/// The most times that a position on an edge is nudged into its triangle, each time four times as far. It then
/// passes no wall.
const NUDGES: i32 = 4;

/// Sealing a pinch fills the tip of a sharp wedge beside it, the deeper the sharper it is. An end at the pinch may move
/// this many tolerances, which reaches into wedges of a hundredth of a degree.
const WEDGE_TOLERANCES: f64 = 1e4;

#[derive(Debug, Clone)]
pub(in crate::obstacles) struct Locator {
    starts: Vec<Id>,
    tree: BallTree<3>,
    /// Made when a place first needs them. The triangulation must not change after that.
    shores: OnceLock<Shores>,
}

/// The edges of free triangles that have an obstacle or other zones behind them.
#[derive(Debug, Clone)]
pub(in crate::obstacles) struct Shores {
    edges: Vec<HalfEdge>,
    tree: BallTree<3>,
}

/// A place in a triangulation.
#[derive(Clone, Copy)]
pub(in crate::obstacles) struct Located {
    pub place: MapPoint,
    pub position: Position,
    pub location: Location,
}

impl Locator {
    pub fn new(mesh: &Triangulation) -> Self {
        let vertices = (0..mesh.points.len() as Id).filter(|&vertex| !mesh.is_far(vertex));
        let starts: Vec<Id> = vertices.step_by(SAMPLE_STEP).collect();
        let balls: Vec<_> = starts.iter().map(|&it| BoundingBall::at(*mesh.point(it))).collect();
        Locator { starts, tree: BallTree::new(&balls), shores: OnceLock::new() }
    }

    pub fn locate(&self, mesh: &Triangulation, place: MapPoint) -> Located {
        let position = mesh.surface.position_of(place);
        let mut near = 0;
        self.tree.visit_near(&position, |item| {
            near = self.starts[item as usize];
            0.0
        });
        Located { place, position, location: mesh.locate(near, &position) }
    }

    /// Like [`locate_among`](Self::locate_among), with all zones open.
    pub fn locate_free(&self, mesh: &Triangulation, place: MapPoint) -> Option<Located> {
        self.locate_among(mesh, place, |edge| mesh.region(edge) != BLOCKED)
    }

    fn shores(&self, mesh: &Triangulation) -> &Shores {
        self.shores.get_or_init(|| Shores::new(mesh, |_| true))
    }

    /// Where point number `point` starts, with all zones open. Given a `limit`, one in an obstacle is snapped to
    /// the nearest shore.
    pub fn place(
        &self,
        mesh: &Triangulation,
        place: MapPoint,
        point: usize,
        limit: Option<f64>,
    ) -> Result<Located> {
        check_point(mesh.surface, place, point)?;
        match (self.start_among(mesh, place, |edge| mesh.region(edge) != BLOCKED), limit) {
            (Some(located), _) => Ok(located),
            (None, Some(limit)) => self.shores(mesh).snap(mesh, place, point, limit),
            (None, None) => Err(Error::PointInObstacle { point, place }),
        }
    }

    /// Where paths from a place start in the wanted triangles. If it is [among](Self::locate_among) them it keeps
    /// its `place`, and only its position may differ by a rounding.
    ///
    /// A place with few digits may be exact, or a corner in `f32`, as a whole number far from the origin may. If it
    /// is in a wall, it is snapped to the nearest shore. That is right for both, and starts no path in a wall.
    pub fn start_among(
        &self,
        mesh: &Triangulation,
        place: MapPoint,
        is_wanted: impl Fn(HalfEdge) -> bool,
    ) -> Option<Located> {
        if let Some(located) = self.locate_among(mesh, place, &is_wanted) {
            return Some(Located { place, ..located });
        }
        let is_printed = |x: f64| (x as f32).to_string().parse() == Ok(x);
        let from = place.into_iter().all(|x| is_f32(x) || is_printed(x)).then_some(place)?;
        let from = self.locate(mesh, from);
        self.rounded_corner(mesh, &from, &is_wanted)?;
        self.shore_within(mesh, &from.position, mesh.single_rounding(place), is_wanted)
    }

    /// Where a place is, if that is in a wanted triangle or on its boundary, but for rounding.
    ///
    /// A place whose digits show that it was rounded to `f32` is the corner that rounds to it. Any other goes to the
    /// nearest of their edges, and so stays on its own side.
    pub fn locate_among(
        &self,
        mesh: &Triangulation,
        place: MapPoint,
        is_wanted: impl Fn(HalfEdge) -> bool,
    ) -> Option<Located> {
        let from = self.locate(mesh, place);
        let inside = mesh.facing(from.location).any(&is_wanted).then_some(from);
        let is_rounded = place.into_iter().all(is_f32) && place.into_iter().any(has_long_fraction);
        let is_astray = is_rounded && (inside.is_none() || mesh.is_behind_corner(&from));
        let corner = is_astray.then(|| self.rounded_corner(mesh, &from, &is_wanted)).flatten();
        corner.or(inside).or_else(|| {
            let single = if is_rounded { mesh.single_rounding(place) } else { 0.0 };
            self.shore_within(mesh, &from.position, single, is_wanted)
        })
    }

    /// The nearest place on the wanted triangles, if only a `rounding` of the place or of that shore parts them.
    fn shore_within(
        &self,
        mesh: &Triangulation,
        from: &Position,
        rounding: f64,
        is_wanted: impl Fn(HalfEdge) -> bool,
    ) -> Option<Located> {
        let tolerance = mesh.tolerance(from);
        let most_bulge = if mesh.surface == Surface::Globe { globe::DEVIATION } else { 0.0 };
        let reach = rounding + WEDGE_TOLERANCES * tolerance + most_bulge;
        let foot = |edge| is_wanted(edge).then(|| mesh.foot(edge, from));
        let (edge, foot) = self.shores(mesh).nearest(from, reach, foot)?;
        // On the globe the edge is an arc, and its side a line on the map.
        let [a, [lon, lat]] = mesh.ends(edge).map(|end| mesh.places[end as usize]);
        let bulge = globe::deviation(a, [a[0] + wrapped_longitude(lon - a[0]), lat]);
        let is_near = vector::chord(&foot, from) <= rounding + tolerance + bulge.min(most_bulge)
            || mesh.is_tip_of_wedge(from, mesh.nearer_end(edge, &foot), &is_wanted);
        is_near.then(|| mesh.shore_at(edge, foot, is_wanted))
    }

    /// The nearest corner at which paths turn, of those that are the same as a place in `f32`.
    fn rounded_corner(
        &self,
        mesh: &Triangulation,
        from: &Located,
        is_wanted: impl Fn(HalfEdge) -> bool,
    ) -> Option<Located> {
        let corner = |edge| {
            let vertex = mesh.origin(edge);
            let is_alike = is_wanted(edge) && mesh.rounds_to(vertex, from.place);
            (is_alike && mesh.turning(vertex) != Turning::Never).then(|| *mesh.point(vertex))
        };
        let nearest =
            self.shores(mesh).nearest(&from.position, mesh.single_rounding(from.place), corner);
        nearest.map(|(edge, _)| mesh.at_vertex(mesh.origin(edge)))
    }
}

impl Shores {
    /// Those of the wanted triangles.
    pub fn new(mesh: &Triangulation, is_wanted: impl Fn(HalfEdge) -> bool) -> Self {
        let is_shore = |&edge: &HalfEdge| {
            ![BLOCKED, mesh.region(mesh.twin(edge))].contains(&mesh.region(edge))
                && !mesh.is_far(mesh.origin(edge))
                && is_wanted(edge)
        };
        let edges: Vec<HalfEdge> = mesh.half_edges().filter(is_shore).collect();
        let ends = edges.iter().map(|&edge| mesh.end_points(edge));
        let balls: Vec<_> = ends.map(|[a, b]| BoundingBall::between(a, b)).collect();
        Shores { edges, tree: BallTree::new(&balls) }
    }

    /// The nearest place on them to point number `point`, if that is within a `limit`.
    pub fn snap(
        &self,
        mesh: &Triangulation,
        place: MapPoint,
        point: usize,
        limit: f64,
    ) -> Result<Located> {
        let position = mesh.surface.position_of(place);
        let nearest =
            self.nearest(&position, f64::INFINITY, |edge| Some(mesh.foot(edge, &position)));
        let (edge, foot) = nearest.ok_or(Error::PointInObstacle { point, place })?;
        let distance = mesh.surface.distance(&position, &foot);
        if distance > limit {
            return Err(Error::FarFromShore { point, place, distance, limit });
        }
        Ok(mesh.shore_at(edge, foot, |it| mesh.region(it) != BLOCKED))
    }

    /// The nearest of the positions that some edges `offer` on themselves, within a chord of `reach`.
    fn nearest(
        &self,
        from: &Position,
        reach: f64,
        offer: impl Fn(HalfEdge) -> Option<Position>,
    ) -> Option<(HalfEdge, Position)> {
        let (mut best, mut least) = (None, reach);
        self.tree.visit_near(from, |item| {
            let edge = self.edges[item as usize];
            if let Some(position) = offer(edge).filter(|it| vector::chord(it, from) < least) {
                (best, least) = (Some((edge, position)), vector::chord(&position, from));
            }
            least
        });
        best
    }
}

impl Triangulation {
    fn foot(&self, edge: HalfEdge, from: &Position) -> Position {
        self.surface.nearest_between(self.end_points(edge), from)
    }

    fn nearer_end(&self, edge: HalfEdge, to: &Position) -> Id {
        let [a, b] = self.end_points(edge);
        self.ends(edge)[usize::from(vector::chord(b, to) < vector::chord(a, to))]
    }

    /// Whether all shores at a vertex lead straight back to a position, as if sealing had filled a wedge from there.
    fn is_tip_of_wedge(
        &self,
        tip: &Position,
        vertex: Id,
        is_wanted: impl Fn(HalfEdge) -> bool,
    ) -> bool {
        let mut shores =
            self.around(vertex).filter(|&it| is_wanted(it) != is_wanted(self.twin(it)));
        shores.all(|edge| {
            let [a, b] = self.end_points(edge);
            let left = self.surface.left_of(a, &self.surface.heading(a, b));
            vector::dot(&vector::sub(tip, a), &left).abs() <= self.tolerance(tip)
        })
    }

    /// Whether a place is at a vertex in `f32`, but at none where paths turn. The corner of a thin wall can be
    /// rounded right through it, to there.
    fn is_behind_corner(&self, at: &Located) -> bool {
        let near = self.facing(at.location).map(|edge| self.origin(edge));
        let mut alike = near.filter(|&it| self.rounds_to(it, at.place)).peekable();
        alike.peek().is_some() && alike.all(|it| self.turning(it) == Turning::Never)
    }

    /// The farthest that rounding to `f32` moves a place.
    fn single_rounding(&self, place: MapPoint) -> f64 {
        let unit = if self.surface == Surface::Globe { EARTH_RADIUS.to_radians() } else { 1.0 };
        unit * vector::norm(&place) * f64::from(f32::EPSILON)
    }

    /// Whether a vertex and a place are the same in `f32`.
    fn rounds_to(&self, vertex: Id, place: MapPoint) -> bool {
        self.places[vertex as usize].map(|x| x as f32) == place.map(|x| x as f32)
    }

    fn at_vertex(&self, vertex: Id) -> Located {
        let (place, position) = (self.places[vertex as usize], *self.point(vertex));
        Located { place, position, location: Location::Vertex(vertex) }
    }

    /// A place in a wanted triangle at a position on the edge of one, or else the edge's nearer end.
    fn shore_at(
        &self,
        edge: HalfEdge,
        foot: Position,
        is_wanted: impl Fn(HalfEdge) -> bool,
    ) -> Located {
        let [a, b] = self.end_points(edge);
        let left = self.surface.left_of(a, &self.surface.heading(a, b));
        let rounding = vector::norm(a).max(vector::norm(b)) * f64::EPSILON;
        let is_between = foot != *a && foot != *b;
        // A rounded position on an edge may lie just on its wrong side.
        let steps = [0.0].into_iter().chain((0..NUDGES).map(|k| rounding * 4_f64.powi(k)));
        let mut beside = steps.filter(|step| is_between && step.is_finite()).map(|step| {
            let place = self.surface.rounded_place(&vector::add_scaled(&foot, &left, step));
            let position = self.surface.position_of(place);
            Located { place, position, location: self.locate(self.origin(edge), &position) }
        });
        beside
            .find(|it| self.facing(it.location).any(&is_wanted))
            .unwrap_or(self.at_vertex(self.nearer_end(edge, &foot)))
    }
}
