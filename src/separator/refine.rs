//! Improving a cut by further flows through bands that follow it.

use super::cut::{Cut, Room, Side};
use super::flow::{Role, smallest_cut};
use super::mesh::{Neighbours, breadth_first};

/// The most flows spent on one cut: later ones seldom gain.
const ROUNDS: usize = 6;

/// A flow that saves less than one in this many nodes is the last.
const LEAST_GAIN: usize = 100;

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
        let role = |side: &Side| if *side == Side::Inside { Role::Source } else { Role::Sink };
        let mut roles: Vec<_> = cut.sides.iter().map(role).collect();
        let depth = |own: usize, spare: usize| (spare + bonus).min(own - own.div_ceil(ANCHOR));
        let inwards = depth(cut.inside, room.outside - cut.outside);
        let outwards = depth(cut.outside, room.inside - cut.inside);
        let separator: Vec<_> = cut.nodes(Side::Separator).collect();
        for (side, count) in [(Side::Inside, inwards), (Side::Outside, outwards)] {
            let open = cut.sides.iter().map(|&own| own == side).collect();
            let nearest = breadth_first(graph, &separator, open, count);
            nearest.iter().for_each(|&node| roles[node as usize] = Role::Free);
        }
        let found = smallest_cut(graph, &roles, room);
        if !found.fits(room) && bonus > 0 {
            bonus /= 2;
        } else if found.fits(room) && found.score(room) < cut.score(room) {
            let before = std::mem::replace(&mut cut, found).score(room).separator;
            if (before - cut.score(room).separator) * LEAST_GAIN < before {
                break;
            }
        } else {
            break;
        }
    }
    cut
}
