//! The vertices that a position sees, by triangular expansion (Bungiu, Hemmer, Hershberger, Huang and
//! Kröller, "Efficient Computation of Visibility Polygons").
//!
//! A *window* is the wedge between two vertices that were seen, as far as an edge that it crosses. All of it
//! is free. The triangle behind that edge has one more vertex. If that lies inside the wedge, it is seen, and
//! splits the window in two. Otherwise the whole window goes on through one of the triangle's other edges.
//!
//! ```text
//!    left  l-------x
//!         / \     /
//!        /   \   /      the viewer v looks through the edge from r to l,
//!       v     \ /       and sees x
//!        `-----r  right
//! ```
//!
//! A vertex on a window's very border lies behind the one that made that border, and is only *grazed*.

use super::triangulation::{HalfEdge, Triangulation};
use super::walk::Location;
use crate::Surface;
use crate::geometry::Id;
use crate::obstacles::predicates::Position;

/// The directions strictly between two vertices, up to an edge. `B` is what the viewer keeps about each.
#[derive(Clone, Copy)]
pub(in crate::obstacles) struct Window<B> {
    pub edge: HalfEdge,
    pub right: (Id, B),
    pub left: (Id, B),
}

/// Hears what an expansion finds, and says how far it goes.
pub(in crate::obstacles) trait Viewer {
    type Border: Copy;

    /// A vertex is seen. Those of the triangles at the viewer may be seen twice.
    fn see(&mut self, vertex: Id) -> Self::Border;

    /// A vertex lies on a border of a window, behind the one that made that border.
    fn graze(&mut self, _vertex: Id) {}

    /// Whether anything behind a window is of interest.
    fn wants(&mut self, window: &Window<Self::Border>) -> bool;

    /// A window ends at an edge with a closed triangle behind it.
    fn meet_wall(&mut self, _edge: HalfEdge) {}
}

impl Triangulation {
    /// Looks out from a position, through the triangles whose regions are open.
    pub fn expand<V: Viewer>(
        &self,
        (from, location): (&Position, Location),
        is_open: &[bool],
        viewer: &mut V,
    ) {
        let is_open = |edge: HalfEdge| is_open[self.region(edge) as usize];
        let turn = |a: Id, b: Id| self.surface.orient(from, self.point(a), self.point(b));
        let mut windows = Vec::with_capacity(32);
        for edge in self.facing(location).filter(|&edge| is_open(edge)) {
            let [right, left] = self.ends(edge).map(|end| (end, viewer.see(end)));
            windows.push(Window { edge, right, left });
        }
        while let Some(mut window) = windows.pop() {
            loop {
                // All directions meet again at the antipode. No edge of its triangle leads on.
                let [right, left] = self.ends(window.edge);
                if self.surface == Surface::Globe && turn(right, left) <= 0 {
                    break;
                }
                let entry = self.twin(window.edge);
                if !is_open(entry) {
                    viewer.meet_wall(window.edge);
                    break;
                }
                if !viewer.wants(&window) {
                    break;
                }
                let apex = self.apex(entry);
                let from_right = turn(window.right.0, apex);
                let from_left = if from_right >= 0 { turn(window.left.0, apex) } else { -1 };
                // Beyond the antipode, a vertex on the right border's circle is left of the left border.
                if (from_right == 0 && from_left < 0) || from_left == 0 {
                    viewer.graze(apex);
                }
                if from_right <= 0 {
                    window.edge = entry.previous();
                } else if from_left >= 0 {
                    window.edge = entry.next();
                } else {
                    let border = (apex, viewer.see(apex));
                    windows.push(Window { edge: entry.previous(), right: border, ..window });
                    window = Window { edge: entry.next(), left: border, ..window };
                }
            }
        }
    }
}
