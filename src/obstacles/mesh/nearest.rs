//! Finding any position in a triangulation, and the nearest place in some of its triangles.

use std::sync::OnceLock;

use super::regions::BLOCKED;
use super::triangulation::{HalfEdge, Triangulation, Turning};
use super::walk::Location;
use crate::geometry::{BallTree, BoundingBall, Id, vector, wrapped_longitude};
use crate::obstacles::globe;
use crate::obstacles::predicates::{MapPoint, Position, nudged};
use crate::obstacles::validate::check_point;
use crate::{EARTH_RADIUS, Error, Result, Surface};

/// One vertex in this many is kept to start walks from. More makes the tree smaller, and the walks longer.
const SAMPLE_STEP: usize = 8;

/// The most times that a position on an edge is [`nudged`] into its triangle. It then passes no wall.
const NUDGES: i32 = 4;

/// Rounding to `f32` explains a place behind a side by at most this share of the side's length. Far from the
/// origin, whole numbers would otherwise count as on a wall when they are well inside it.
const SINGLE_SHARE: f64 = 1e-3;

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

    /// Where point number `point` is in free space, with all zones open. Given a `limit`, one in an obstacle is
    /// snapped to the nearest shore. Any other keeps its `place`, and only its position may differ by a rounding.
    pub fn place(
        &self,
        mesh: &Triangulation,
        place: MapPoint,
        point: usize,
        limit: Option<f64>,
    ) -> Result<Located> {
        check_point(mesh.surface, place, point)?;
        match (self.locate_free(mesh, place), limit) {
            (Some(located), _) => Ok(Located { place, ..located }),
            (None, Some(limit)) => self.shores(mesh).snap(mesh, place, point, limit),
            (None, None) => Err(Error::PointInObstacle { point, place }),
        }
    }

    /// Where a place is, if that is in a wanted triangle or on its boundary. One that misses them only by a
    /// rounding, its own or an edge's, is moved onto the nearest of their edges, and so stays on its own side.
    pub fn locate_among(
        &self,
        mesh: &Triangulation,
        place: MapPoint,
        is_wanted: impl Fn(HalfEdge) -> bool,
    ) -> Option<Located> {
        let from = self.locate(mesh, place);
        if mesh.facing(from.location).any(&is_wanted) {
            // The corner of a thin wall can be rounded right through it, into the bay on its other side.
            let near = mesh.facing(from.location).map(|edge| mesh.origin(edge));
            let mut alike = near.filter(|&it| mesh.rounds_to(it, place)).peekable();
            let is_in_bay = alike.peek().is_some()
                && place.into_iter().all(is_f32)
                && alike.all(|it| mesh.turning(it) == Turning::Never);
            let is_long = |edge| mesh.single_rounding(place) <= mesh.most_single_rounding(edge);
            let is_fit = |edge| is_wanted(edge) && is_long(edge);
            let corner = is_in_bay.then(|| self.rounded_corner(mesh, &from, is_fit));
            return corner.flatten().or(Some(from));
        }
        let single = mesh.single_rounding(place);
        let bulge = if mesh.surface == Surface::Globe { globe::DEVIATION } else { 0.0 };
        let into_wedge = if mesh.is_at_pinch(&from) {
            WEDGE_TOLERANCES * mesh.tolerance(&from.position)
        } else {
            0.0
        };
        let reach = mesh.tolerance(&from.position) + into_wedge + bulge + single;
        let foot = |edge| is_wanted(edge).then(|| mesh.foot(edge, &from.position));
        let (edge, foot) = self.shores(mesh).nearest(&from.position, reach, foot)?;
        let mut slack =
            mesh.tolerance(&foot) + into_wedge + single.min(mesh.most_single_rounding(edge));
        if mesh.surface == Surface::Globe {
            // The edge is an arc, and its side a line on the map.
            let [a, [lon, lat]] = mesh.ends(edge).map(|end| mesh.places[end as usize]);
            slack += globe::deviation(a, [a[0] + wrapped_longitude(lon - a[0]), lat]);
        }
        let gap = vector::chord(&foot, &from.position);
        let corner =
            (gap > mesh.tolerance(&foot)).then(|| self.rounded_corner(mesh, &from, &is_wanted));
        corner.flatten().or_else(|| (gap <= slack).then(|| mesh.shore_at(edge, foot, is_wanted)))
    }

    /// The nearest corner at which paths turn, of those that rounding to `f32` may have made a place from.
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

fn is_f32(x: f64) -> bool {
    f64::from(x as f32) == x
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

    /// Whether a place is within rounding of a vertex that was sealed.
    fn is_at_pinch(&self, at: &Located) -> bool {
        let own = if let Location::Vertex(vertex) = at.location { Some(vertex) } else { None };
        let around = self.facing(at.location).map(|edge| self.origin(edge));
        own.into_iter().chain(around).any(|vertex| {
            vector::chord(self.point(vertex), &at.position) <= self.tolerance(&at.position)
                && self.anchors.iter().any(|anchor| anchor.contains(&vertex))
        })
    }

    /// How far a place may be from what it stands for, if it has been an `f32`, in memory or in print. Else 0.
    fn single_rounding(&self, place: MapPoint) -> f64 {
        let is_single = |x: f64| is_f32(x) || (x as f32).to_string().parse() == Ok(x);
        let unit = if self.surface == Surface::Globe { EARTH_RADIUS.to_radians() } else { 1.0 };
        let rounding = unit * vector::norm(&place) * f64::from(f32::EPSILON);
        if place.into_iter().all(is_single) { rounding } else { 0.0 }
    }

    fn most_single_rounding(&self, edge: HalfEdge) -> f64 {
        let [a, b] = self.end_points(edge);
        SINGLE_SHARE * vector::chord(a, b)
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
        let mut beside = nudged(foot, left, rounding, NUDGES).filter(|_| is_between).map(|moved| {
            let place = self.surface.rounded_place(&moved);
            let position = self.surface.position_of(place);
            Located { place, position, location: self.locate(self.origin(edge), &position) }
        });
        let nearer =
            self.ends(edge)[usize::from(vector::chord(b, &foot) < vector::chord(a, &foot))];
        beside.find(|it| self.facing(it.location).any(&is_wanted)).unwrap_or(self.at_vertex(nearer))
    }
}
