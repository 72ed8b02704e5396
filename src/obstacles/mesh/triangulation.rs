//! Triangles that cover a surface, as half-edges, and their local changes: splitting a triangle, and
//! flipping an edge.

use super::regions::{BLOCKED, NameSet};
use super::weld::Rounding;
use crate::Surface;
use crate::geometry::{Id, vector};
use crate::obstacles::predicates::{MapPoint, Position, cross};

/// In the plane, the first vertices are those of a triangle that holds every accepted position. Its back
/// is a blocked triangle, so that every edge has two sides there too.
pub(super) const FRAME: Id = 3;

/// The triangle that is the back of the frame.
pub(super) const BACK: usize = 1;

/// A wall is thickened by a part of a seam's width, which reaches this many widths into a sharp wedge.
const SEAMS_OF_TOLERANCE: f64 = 16.0;

/// How a shortest path can turn at a vertex.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(in crate::obstacles) enum Turning {
    Never,
    /// Around an obstacle. The free sector runs counterclockwise between these two vertices.
    Around([Id; 2]),
    /// In any way, as in open space or at a zone.
    Through,
}

/// A determinant counts as positive if it exceeds this share of the sizes of its terms.
const CERTAINTY: f64 = 1e-12;

/// An edge of a triangle, which lies on its left. Triangle `t` has the half-edges `3t`, `3t + 1` and
/// `3t + 2`, counterclockwise.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(in crate::obstacles) struct HalfEdge(pub Id);

impl HalfEdge {
    #[inline]
    pub fn next(self) -> Self {
        HalfEdge(if self.0 % 3 == 2 { self.0 - 2 } else { self.0 + 1 })
    }

    #[inline]
    pub fn previous(self) -> Self {
        HalfEdge(if self.0.is_multiple_of(3) { self.0 + 2 } else { self.0 - 1 })
    }

    #[inline]
    pub fn triangle(self) -> usize {
        self.0 as usize / 3
    }

    /// The three of its triangle, from this one on.
    #[inline]
    pub fn ring(self) -> [Self; 3] {
        [self, self.next(), self.previous()]
    }
}

#[derive(Debug, Clone)]
pub(in crate::obstacles) struct Triangulation {
    pub surface: Surface,
    /// Each vertex as callers see it.
    pub places: Vec<MapPoint>,
    /// Each vertex as the exact tests see it.
    pub points: Vec<Position>,
    /// The vertex at which each half-edge starts.
    pub origins: Vec<Id>,
    /// For each half-edge, the one that runs against it.
    pub twins: Vec<HalfEdge>,
    /// For each vertex, a half-edge that starts there.
    pub leaving: Vec<HalfEdge>,
    /// For each triangle, the zones that cover it, or [`BLOCKED`].
    pub regions: Vec<NameSet>,
    /// Within what its vertices were welded.
    pub rounding: Rounding,
    /// The vertices that thicken a wall, ascending, each with the vertex that it stands for.
    pub anchors: Vec<[Id; 2]>,
}

impl Triangulation {
    /// The triangulation with these triangles, unless they do not fit together or are not
    /// counterclockwise.
    pub fn new(
        surface: Surface,
        places: Vec<MapPoint>,
        points: Vec<Position>,
        origins: Vec<Id>,
        twins: Vec<HalfEdge>,
        regions: Vec<NameSet>,
    ) -> Option<Self> {
        let mut leaving = vec![None; points.len()];
        for (edge, &origin) in (0..).zip(&origins) {
            *leaving.get_mut(origin as usize)? = Some(HalfEdge(edge));
        }
        let leaving = leaving.into_iter().collect::<Option<_>>()?;
        let (rounding, anchors) = Default::default();
        let mesh = Triangulation {
            surface,
            places,
            points,
            origins,
            twins,
            leaving,
            regions,
            rounding,
            anchors,
        };
        mesh.is_sound().then_some(mesh)
    }

    pub(super) fn is_sound(&self) -> bool {
        let has_sizes = self.places.len() == self.points.len()
            && self.points.len() >= 3
            && self.regions.len() + 4 == 2 * self.points.len()
            && self.origins.len() == 3 * self.regions.len()
            && self.twins.len() == self.origins.len();
        let is_paired = |edge: HalfEdge| {
            let twin = self.twin(edge);
            self.twins.get(twin.0 as usize) == Some(&edge)
                && self.origin(twin) == self.ends(edge)[1]
        };
        let is_upright = |edge: HalfEdge| {
            let corners = edge.ring().map(|it| self.origin(it));
            let [a, b, c] = corners.map(|vertex| self.point(vertex));
            let is_back = corners.iter().all(|&it| self.is_far(it)) && self.region(edge) == BLOCKED;
            is_back || self.surface.orient(a, b, c) > 0
        };
        has_sizes
            && self.half_edges().all(is_paired)
            && self.half_edges().step_by(3).all(is_upright)
    }

    pub fn half_edges(&self) -> impl Iterator<Item = HalfEdge> + use<> {
        (0..self.origins.len() as Id).map(HalfEdge)
    }

    #[inline]
    pub fn point(&self, vertex: Id) -> &Position {
        &self.points[vertex as usize]
    }

    /// The place of a vertex as a path shows it: that of the caller's corner, also where the wall was thickened.
    pub fn corner(&self, vertex: Id) -> MapPoint {
        let found = self.anchors.binary_search_by_key(&vertex, |it| it[0]);
        self.places[found.map_or(vertex, |at| self.anchors[at][1]) as usize]
    }

    /// How far welding and sealing may have put a position on a wall from free space.
    pub fn tolerance(&self, position: &Position) -> f64 {
        SEAMS_OF_TOLERANCE * self.rounding.at(position)
    }

    #[inline]
    pub fn origin(&self, edge: HalfEdge) -> Id {
        self.origins[edge.0 as usize]
    }

    #[inline]
    pub fn ends(&self, edge: HalfEdge) -> [Id; 2] {
        [self.origin(edge), self.origin(edge.next())]
    }

    #[inline]
    pub fn end_points(&self, edge: HalfEdge) -> [&Position; 2] {
        self.ends(edge).map(|vertex| self.point(vertex))
    }

    /// The third vertex of its triangle.
    #[inline]
    pub fn apex(&self, edge: HalfEdge) -> Id {
        self.origin(edge.previous())
    }

    #[inline]
    pub fn twin(&self, edge: HalfEdge) -> HalfEdge {
        self.twins[edge.0 as usize]
    }

    #[inline]
    pub fn region(&self, edge: HalfEdge) -> NameSet {
        self.regions[edge.triangle()]
    }

    /// Whether a vertex belongs to the [`FRAME`].
    #[inline]
    pub fn is_far(&self, vertex: Id) -> bool {
        vertex < FRAME && self.surface == Surface::Flat
    }

    /// The half-edges that start at a vertex, counterclockwise.
    #[inline]
    pub fn around(&self, vertex: Id) -> impl Iterator<Item = HalfEdge> {
        let first = self.leaving[vertex as usize];
        let turn =
            move |edge: &HalfEdge| Some(self.twin(edge.previous())).filter(|&it| it != first);
        std::iter::successors(Some(first), turn)
    }

    /// How a shortest path can turn at a vertex, whichever zones are closed. Every vertex that a straight
    /// way can run through has a turning other than `Never`.
    pub fn turning(&self, vertex: Id) -> Turning {
        let is_free = |edge: HalfEdge| self.region(edge) != BLOCKED;
        if self.is_far(vertex) || !self.around(vertex).any(is_free) {
            return Turning::Never;
        }
        // A free sector starts and ends at an edge where the region changes.
        let mut borders =
            self.around(vertex).filter(|&edge| self.region(edge) != self.region(self.twin(edge)));
        let (Some(one), Some(other), None) = (borders.next(), borders.next(), borders.next())
        else {
            return Turning::Through;
        };
        let sector = match [one, other].map(is_free) {
            [true, true] => return Turning::Through,
            [true, false] => [one, other],
            [false, _] => [other, one],
        };
        let ends = sector.map(|edge| self.ends(edge)[1]);
        let turn =
            self.surface.orient(self.point(vertex), self.point(ends[0]), self.point(ends[1]));
        if turn <= 0 { Turning::Around(ends) } else { Turning::Never }
    }
}

impl Triangulation {
    fn join(&mut self, one: HalfEdge, other: HalfEdge) {
        self.twins[one.0 as usize] = other;
        self.twins[other.0 as usize] = one;
    }

    /// Makes `edge` run from the first of three vertices to the second, in a triangle with the third.
    fn set_triangle(&mut self, edge: HalfEdge, vertices: [Id; 3]) {
        for (own, vertex) in edge.ring().into_iter().zip(vertices) {
            self.origins[own.0 as usize] = vertex;
            self.leaving[vertex as usize] = own;
        }
    }

    /// Cuts the triangle of `edge` in three at a new vertex. `edge` stays as it is.
    pub(super) fn split(&mut self, edge: HalfEdge, place: MapPoint) -> Id {
        let vertex = self.points.len() as Id;
        self.places.push(place);
        self.points.push(self.surface.position_of(place));
        self.leaving.push(edge);
        let corners = edge.ring().map(|it| self.origin(it));
        let outside = edge.ring().map(|it| self.twin(it));
        let first = self.origins.len() as Id;
        self.origins.extend([vertex; 6]);
        self.twins.extend([edge; 6]);
        self.regions.extend([self.region(edge); 2]);
        let bases = [edge, HalfEdge(first), HalfEdge(first + 3)];
        for (own, following) in [(0, 1), (1, 2), (2, 0)] {
            self.set_triangle(bases[own], [corners[own], corners[following], vertex]);
            self.join(bases[own], outside[own]);
            self.join(bases[own].next(), bases[following].previous());
        }
        vertex
    }

    /// Replaces the edge from `a` to `b` by one from `d` to `c`, which keeps its number. Both triangles get
    /// the region of the one on its right.
    ///
    /// ```text
    ///     c             c
    ///    / \           /|\
    ///   a---b   to    a | b
    ///    \ /           \|/
    ///     d             d
    /// ```
    pub(super) fn flip(&mut self, edge: HalfEdge) {
        let twin = self.twin(edge);
        let [a, b] = self.ends(edge);
        let [c, d] = [self.apex(edge), self.apex(twin)];
        let [bc, ca, ad, db] =
            [edge.next(), edge.previous(), twin.next(), twin.previous()].map(|it| self.twin(it));
        self.set_triangle(edge, [d, c, a]);
        self.set_triangle(twin, [c, d, b]);
        self.join(edge.next(), ca);
        self.join(edge.previous(), ad);
        self.join(twin.next(), db);
        self.join(twin.previous(), bc);
        self.regions[edge.triangle()] = self.region(twin);
    }

    /// Whether a flip leaves two counterclockwise triangles.
    pub(super) fn can_flip(&self, edge: HalfEdge) -> bool {
        let [a, b] = self.end_points(edge);
        let [c, d] = [edge, self.twin(edge)].map(|it| self.point(self.apex(it)));
        self.surface.orient(d, c, a) > 0 && self.surface.orient(c, d, b) > 0
    }

    /// Whether the apex across an edge is in the circle of its triangle, beyond any rounding. Flips of such
    /// edges come to an end, and no result depends on those that are missed.
    pub(super) fn is_illegal(&self, edge: HalfEdge) -> bool {
        let corners = edge.ring().map(|it| self.origin(it));
        let across = self.apex(self.twin(edge));
        if self.is_far(across) || corners.iter().any(|&it| self.is_far(it)) {
            return false;
        }
        let offsets = corners.map(|it| vector::sub(self.point(it), self.point(across)));
        let size = offsets.as_flattened().iter().fold(0.0, |size, x| vector::larger(x.abs(), size));
        // A circle is cut from the globe by a plane, and from a paraboloid over the plane too.
        let [a, b, c] = offsets.map(|offset| match vector::scale(&offset, size.recip()) {
            [x, y, _] if self.surface == Surface::Flat => [x, y, x * x + y * y],
            on_globe => vector::scale(&on_globe, -1.0),
        });
        let term = |[i, j, k]: [usize; 3]| a[i].abs() * ((b[j] * c[k]).abs() + (b[k] * c[j]).abs());
        let terms = term([0, 1, 2]) + term([1, 2, 0]) + term([2, 0, 1]);
        vector::dot(&a, &cross(&b, &c)) > CERTAINTY * terms + f64::MIN_POSITIVE / f64::EPSILON
    }
}
