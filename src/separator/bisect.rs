//! One balanced cut of a mesh, connected or not.

use super::centres::centres;
use super::cut::{Cut, Room, Side};
use super::mesh::Mesh;
use super::refine::refine;
use super::ring::{Ring, ring_cut};
use crate::parallel;
use crate::random::Generator;

/// How many of the best ring cuts are refined: more finds a smaller cut now and then.
const FINALISTS: usize = 2;

/// A cut, with its ring unless the separator is empty.
pub(super) struct Bisection {
    pub cut: Cut,
    pub ring: Option<Ring>,
}

/// Cuts `mesh` so that no side has more than `limit` nodes, trying `centres` rings. `limit` must
/// be at least half the nodes, rounded down.
///
/// Only the largest component is ever cut. The others go inside, largest first, until it has half
/// the nodes, and those left go outside. They fit there: either the inside has half, or it turned
/// one away, and then it has more than `limit` together with the largest component.
pub(super) fn bisect<const D: usize>(
    mesh: &Mesh<D>,
    limit: usize,
    centres: usize,
    rng: &mut Generator,
) -> Bisection {
    let count = mesh.points.len();
    let mut sides = vec![Side::Outside; count];
    let mut components = mesh.graph.components().into_iter();
    let largest = components.next().unwrap_or_default();
    let mut room = Room { inside: limit, outside: limit };
    for nodes in components {
        if nodes.len() <= room.inside && 2 * (limit - room.inside) < count {
            room.inside -= nodes.len();
            nodes.iter().for_each(|&node| sides[node as usize] = Side::Inside);
        } else {
            room.outside -= nodes.len();
        }
    }
    let mut ring = None;
    if largest.len() > room.outside.max(room.inside) {
        // Breadth-first numbers keep neighbours close in memory, and rank equal points usefully.
        let found = bisect_connected(&mesh.subgraph(&largest), room, centres, rng);
        largest.iter().zip(found.cut.sides).for_each(|(&node, side)| sides[node as usize] = side);
        ring = found.ring;
    } else if largest.len() > room.outside {
        largest.iter().for_each(|&node| sides[node as usize] = Side::Inside);
    }
    Bisection { cut: Cut::new(sides), ring }
}

/// A ring cut and the centre that it came from.
struct Candidate<const D: usize> {
    cut: Cut,
    centre: [f64; D],
}

fn bisect_connected<const D: usize>(
    mesh: &Mesh<D>,
    room: Room,
    count: usize,
    rng: &mut Generator,
) -> Bisection {
    let mut candidates = parallel::map(centres(&mesh.points, count, rng), |centre| Candidate {
        cut: ring_cut(mesh, &centre, room),
        centre,
    });
    candidates.sort_by_key(|candidate| candidate.cut.score(room));
    candidates.dedup_by(|a, b| a.cut.sides == b.cut.sides);
    candidates.truncate(FINALISTS);
    let mut finalists = parallel::map(candidates, |Candidate { cut, centre }| Candidate {
        cut: refine(&mesh.graph, cut, room),
        centre,
    });
    finalists.sort_by_key(|candidate| candidate.cut.score(room));
    let Candidate { cut, centre } = finalists.swap_remove(0);
    Bisection { ring: Some(Ring::holding(&cut, &mesh.points, &centre)), cut }
}
