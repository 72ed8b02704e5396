//! The ring around a centre, and the smallest cut inside it.

use std::collections::VecDeque;

use super::cut::{Cut, Room, Side};
use super::flow::{Role, smallest_cut};
use super::mesh::{Mesh, Neighbours};
use super::positions::Positions;
use crate::geometry::Id;

/// A hub has more than this many times the mean degree. Lower bends rings of hops around nodes
/// that are no shortcut.
const HUB_DEGREES: usize = 8;

/// Where a [`Separator`](super::Separator) lies: a ball, and the ring around it.
///
/// Nodes nearer the centre than `inner_radius` are inside, nodes farther than `outer_radius` are
/// outside, and the separator is between the two. In a disconnected graph this holds for the one
/// component that was cut. Distances are straight lines between
/// [`position`](crate::Point::position)s, on the globe too. The centre is often far from the
/// points, which makes the ring a slab.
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
    pub(super) fn holding(cut: &Cut, points: &Positions, centre: &[f64]) -> Self {
        let squares = points.squares_from(centre);
        let radii_without = |side| {
            let others = squares.iter().zip(&cut.sides).filter(move |&(_, &own)| own != side);
            others.map(|(square, _)| square.sqrt())
        };
        Ring {
            centre: centre.to_vec(),
            inner_radius: radii_without(Side::Inside).fold(f64::INFINITY, f64::min),
            outer_radius: radii_without(Side::Outside).fold(0.0, f64::max),
        }
    }
}

/// The smallest cut in the widest ring around `centre` that is sure to fit `room`.
pub(super) fn ring_cut(mesh: &Mesh, centre: &[f64], room: Room) -> Cut {
    ranked_cut(&mesh.graph, mesh.points.squares_from(centre).iter().map(|it| it.to_bits()), room)
}

/// Like [`ring_cut`] on a connected graph, with distances in hops from `centre`. It finds the
/// narrow places that positions hide. Paths avoid hubs while they can, since through a hub
/// everything is near.
pub(super) fn hop_cut(graph: &Neighbours, centre: Id, room: Room) -> Cut {
    let hub_degree = HUB_DEGREES * graph.items().len().div_ceil(graph.node_count());
    let mut is_open = vec![true; graph.node_count()];
    is_open[centre as usize] = false;
    let mut order = vec![centre; graph.node_count() + 1];
    let mut hubs = VecDeque::new();
    let mut arrived = 1;
    let mut done = 0;
    while let Some(node) = order[..arrived].get(done).copied().or_else(|| hubs.pop_front()) {
        let is_plain = done == arrived || graph[node].len() <= hub_degree;
        done = arrived.min(done + 1);
        if !is_plain {
            hubs.push_back(node);
            continue;
        }
        for &next in &graph[node] {
            order[arrived] = next;
            arrived += usize::from(std::mem::take(&mut is_open[next as usize]));
        }
    }
    let mut arrivals = vec![0; graph.node_count()];
    (0..).zip(&order[..arrived]).for_each(|(arrival, &node)| arrivals[node as usize] = arrival);
    ranks_cut(graph, &arrivals, room)
}

/// Like [`ring_cut`], with any ranks for distances.
pub(super) fn ranks_cut(graph: &Neighbours, ranks: &[u32], room: Room) -> Cut {
    ranked_cut(graph, ranks.iter().map(|&rank| u64::from(rank) << u32::BITS), room)
}

/// The smallest cut in which only the `room.inside` nearest nodes may be inside, and only the
/// `room.outside` farthest may be outside. Every such cut fits. Each side's room must be less than
/// the whole graph. Equal distances are ranked by node number.
fn ranked_cut(graph: &Neighbours, distances: impl Iterator<Item = u64> + Clone, room: Room) -> Cut {
    // The node's number takes the place of the distance's last bits.
    let number_bits = graph.node_count().next_power_of_two() as u64 - 1;
    let ranks = (0..).zip(distances).map(|(node, distance)| distance & !number_bits | node);
    let mut ordered: Vec<_> = ranks.clone().collect();
    let sources = graph.node_count() - room.outside - 1;
    let (nearer, &mut first_sink, _) = ordered.select_nth_unstable(room.inside);
    let rest = if sources < room.inside { nearer } else { &mut ordered };
    let last_source = *rest.select_nth_unstable(sources).1;
    let roles = ranks.map(|rank| match (rank <= last_source, rank >= first_sink) {
        (true, false) => Role::Source,
        (false, true) => Role::Sink,
        (false, false) => Role::Free,
        (true, true) => Role::Blocked,
    });
    smallest_cut(graph, &roles.collect::<Vec<_>>(), room)
}
