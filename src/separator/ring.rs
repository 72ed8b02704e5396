//! The ring around a centre, and the smallest cut inside it.

use super::cut::{Cut, Room, Side, smallest_cut};
use super::flow::Role;
use super::mesh::Mesh;
use crate::space::{Id, vector};

/// Where a [`Separator`](super::Separator) lies: a ball, and the ring around it.
///
/// Nodes nearer the centre than `inner_radius` are inside, nodes farther than `outer_radius` are
/// outside, and the separator is between the two. In a disconnected graph this holds for the one
/// component that was cut. Distances are straight lines between [`position`](crate::Point::position)s,
/// on the globe too. The centre is often far from the points, which makes the ring a slab.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Ring {
    /// The centre, one coordinate for each dimension.
    pub centre: Vec<f64>,
    /// The radius of the ball, where the ring begins.
    pub inner_radius: f64,
    /// The radius at which the ring ends.
    pub outer_radius: f64,
}

impl Ring {
    /// The thinnest ring around `centre` that holds a cut, whose separator must not be empty.
    pub(super) fn holding<const D: usize>(
        cut: &Cut,
        points: &[[f64; D]],
        centre: &[f64; D],
    ) -> Self {
        let radii_without = |side| {
            let others = points.iter().zip(&cut.sides).filter(move |&(_, &own)| own != side);
            others.map(|(point, _)| vector::chord(point, centre))
        };
        Ring {
            centre: centre.to_vec(),
            inner_radius: radii_without(Side::Inside).fold(f64::INFINITY, f64::min),
            outer_radius: radii_without(Side::Outside).fold(0.0, f64::max),
        }
    }
}

/// The smallest cut in the widest ring around `centre` that is sure to fit `room`. Each side's
/// room must be less than the whole mesh.
///
/// Only the `room.inside` nodes nearest the centre may be inside, and only the `room.outside`
/// farthest may be outside, so every such cut fits. Equal distances are ranked by node number.
pub(super) fn ring_cut<const D: usize>(mesh: &Mesh<D>, centre: &[f64; D], room: Room) -> Cut {
    let rank = |(node, point): (Id, &[f64; D])| {
        u128::from(vector::chord_squared(point, centre).to_bits()) << 32 | u128::from(node)
    };
    let ranks = (0..).zip(&mesh.points).map(rank);
    let mut ordered = Vec::from_iter(ranks.clone());
    let first_sink = *ordered.select_nth_unstable(room.inside).1;
    let last_source = *ordered.select_nth_unstable(mesh.points.len() - room.outside - 1).1;
    let roles = ranks.map(|rank| match (rank <= last_source, rank >= first_sink) {
        (true, false) => Role::Source,
        (false, true) => Role::Sink,
        (false, false) => Role::Free,
        (true, true) => Role::Blocked,
    });
    smallest_cut(&mesh.graph, &Vec::from_iter(roles), room)
}
