//! The bodies of free space, such as the sea and its lakes. Passages join bodies, and all zones count as open.

use petgraph::unionfind::UnionFind;

use super::graph::LabelledEdge;
use crate::geometry::{Id, vector};
use crate::obstacles::mesh::{BLOCKED, HalfEdge, Shores, Triangulation};
use crate::obstacles::predicates::cross;
use crate::{EARTH_RADIUS, Surface};

#[derive(Debug)]
pub(super) struct Bodies {
    pub of_vertices: Vec<Id>,
    /// The body of the largest area.
    pub main: Id,
    pub main_shores: Shores,
}

impl Bodies {
    pub fn new(mesh: &Triangulation, passages: &[LabelledEdge]) -> Self {
        let free = || mesh.half_edges().filter(|&edge| mesh.region(edge) != BLOCKED);
        let mut bodies = UnionFind::<Id>::new(mesh.points.len());
        for [from, to] in
            free().map(|edge| mesh.ends(edge)).chain(passages.iter().map(|it| it.ends))
        {
            bodies.union(from, to);
        }
        let of_vertices = bodies.into_labeling();
        let body = |edge| of_vertices[mesh.origin(edge) as usize];
        let mut areas = vec![0.0; of_vertices.len()];
        for edge in free().step_by(3) {
            areas[body(edge) as usize] += area(mesh, edge);
        }
        let largest = (0..).zip(areas).max_by(|a, b| f64::total_cmp(&a.1, &b.1));
        let main = largest.map_or(0, |it| it.0);
        Bodies { main_shores: Shores::new(mesh, |edge| body(edge) == main), of_vertices, main }
    }
}

/// Twice the area of a triangle, and on the globe half its solid angle.
fn area(mesh: &Triangulation, triangle: HalfEdge) -> f64 {
    let [a, b, c] = triangle.ring().map(|edge| mesh.point(mesh.origin(edge)));
    let normal = cross(&vector::sub(b, a), &vector::sub(c, a));
    if mesh.surface == Surface::Flat {
        return normal[2];
    }
    let cosines =
        (vector::dot(a, b) + vector::dot(b, c) + vector::dot(c, a)) / EARTH_RADIUS.powi(2);
    libm::atan2(vector::dot(a, &normal) / EARTH_RADIUS.powi(3), 1.0 + cosines)
}
