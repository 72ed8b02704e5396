//! When a look may end: once the two vertices on the borders of a window are *witnesses* for all of its edge.

use super::mesh::{HalfEdge, Triangulation};
use super::predicates::Position;
use crate::geometry::vector;
use crate::{EARTH_RADIUS, Surface};

/// A window is not judged if its edge is this many times as long as it is far, or a border meets it at a
/// smaller angle than one over this. Rounding could then misplace the point where they meet.
const MOST_SKEW: f64 = 1e4;

/// The share by which distances and cosines are moved against a witness. It covers their rounding.
const MARGIN: f64 = 1e-7;

/// A vertex `w` that a viewer `v` sees. It serves each position `q` that it sees with `share·|vw| + |wq| < |vq|`.
#[derive(Clone, Copy)]
pub(super) struct Witness {
    /// The unit vector at a right angle to the way there, to the left.
    normal: Position,
    pub distance: f64,
    /// From 0 to 1, where it serves nothing. It is also the cosine of the widest angle that it serves.
    pub share: f64,
}

impl Witness {
    #[inline]
    pub fn new(surface: Surface, viewer: &Position, vertex: &Position, share: f64) -> Self {
        let normal = surface.left_of(viewer, &surface.heading(viewer, vertex));
        Witness { normal, distance: surface.distance(viewer, vertex), share }
    }

    /// The cosine of the angle from its own direction within which it serves all positions at `radius` or beyond,
    /// by the law of cosines. On the globe `|wq|` is less than that law says.
    fn served_cos(&self, radius: f64) -> f64 {
        let Witness { share, distance, .. } = *self;
        (share + 0.5 * (1.0 - share * share) * distance / radius + MARGIN).min(1.0)
    }

    /// How far its border runs until it meets the window's edge, or 0 if that is in doubt.
    fn reach(&self, surface: Surface, viewer: &Position, ends: [&Position; 2], size: f64) -> f64 {
        let [before, after] = ends.map(|end| vector::dot(&vector::sub(end, viewer), &self.normal));
        if (after - before) * MOST_SKEW <= size {
            return 0.0;
        }
        let share = (before / (before - after)).clamp(0.0, 1.0);
        let mut met = vector::add_scaled(ends[0], &vector::sub(ends[1], ends[0]), share);
        if surface == Surface::Globe {
            met = vector::scale(&met, EARTH_RADIUS / vector::norm(&met));
        }
        surface.distance(viewer, &met)
    }
}

/// Whether the right and the left border of a window serve all of its `edge` between them. A window is convex
/// and free, so they see all of that edge. Every path through the window crosses it, so nothing behind is needed.
#[inline]
pub(super) fn is_served(
    mesh: &Triangulation,
    viewer: &Position,
    edge: HalfEdge,
    borders: [Witness; 2],
) -> bool {
    let cos = vector::dot(&borders[0].normal, &borders[1].normal);
    let least = borders[0].share.min(borders[1].share);
    if cos < 2.0 * least * least - 1.0 {
        return false;
    }
    let ends = mesh.end_points(edge);
    let size = ends.iter().flat_map(|end| vector::sub(end, viewer)).map(f64::abs).sum();
    let [right, left] = borders.map(|border| border.reach(mesh.surface, viewer, ends, size));
    // Between the borders the edge may come nearer, by at most the cosine of half their angle.
    let radius = right.min(left) * (0.5 + 0.5 * cos).sqrt() * (1.0 - MARGIN);
    let [one, other] = borders.map(|border| border.served_cos(radius));
    let sum_cos = one * other - ((1.0 - one * one) * (1.0 - other * other)).sqrt();
    radius * MOST_SKEW > size && sum_cos + MARGIN < cos
}
