//! The local changes of a triangulation: splitting a triangle, and flipping an edge.

use super::triangulation::{HalfEdge, Triangulation};
use crate::Surface;
use crate::geometry::{Id, vector};
use crate::obstacles::predicates::{MapPoint, cross};

/// A determinant counts as positive if it exceeds this share of the sizes of its terms.
const CERTAINTY: f64 = 1e-12;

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
