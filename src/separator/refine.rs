//! Improving a cut by further flows through bands that follow it.

use super::cut::{Cut, Room, Side};
use super::flow::{Role, smallest_cut};
use super::mesh::Neighbours;

/// The most flows spent on one cut: later ones seldom gain.
const ROUNDS: usize = 6;

/// One in this many nodes of each side stays out of the band. With too few the smallest cut just
/// snips them off.
const ANCHOR: usize = 4;

/// A cut that fits `room`, as `cut` must, and is no worse.
///
/// A band that takes from each side only what the other has room for is sure to fit. But a cut
/// seldom runs along the band's very edge, so a wider band is tried first, and checked.
pub(super) fn refine(graph: &Neighbours, mut cut: Cut, room: Room) -> Cut {
    let mut bonus = (room.inside + room.outside).saturating_sub(graph.node_count()) / 2;
    for _ in 0..ROUNDS {
        let mut roles: Vec<_> = cut
            .sides
            .iter()
            .map(|side| match side {
                Side::Inside => Role::Source,
                Side::Outside => Role::Sink,
                Side::Separator => Role::Free,
            })
            .collect();
        let depth = |own: usize, spare: usize| (spare + bonus).min(own - own.div_ceil(ANCHOR));
        let inwards = depth(cut.inside, room.outside - cut.outside);
        let outwards = depth(cut.outside, room.inside - cut.inside);
        free_nearest(graph, &cut, &mut roles, Role::Source, inwards);
        free_nearest(graph, &cut, &mut roles, Role::Sink, outwards);
        let found = smallest_cut(graph, &roles, room);
        if !found.fits(room) && bonus > 0 {
            bonus /= 2;
        } else if found.fits(room) && found.score(room) < cut.score(room) {
            cut = found;
        } else {
            break;
        }
    }
    cut
}

/// Frees up to `count` nodes of a role, those fewest hops from the separator first.
fn free_nearest(graph: &Neighbours, cut: &Cut, roles: &mut [Role], role: Role, count: usize) {
    let mut queue: Vec<_> = cut.nodes(Side::Separator).collect();
    let mut done = 0;
    let full = queue.len() + count;
    while done < queue.len() && queue.len() < full {
        for &node in &graph[queue[done]] {
            if roles[node as usize] == role && queue.len() < full {
                roles[node as usize] = Role::Free;
                queue.push(node);
            }
        }
        done += 1;
    }
}
