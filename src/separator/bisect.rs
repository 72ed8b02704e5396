//! One balanced cut of a mesh, connected or not.

use super::centres::centres;
use super::cut::{Cut, Room, Side};
use super::mesh::Mesh;
use super::refine::refine;
use super::ring::{Ring, hop_cut, ring_cut};
use crate::control::Counter;
use crate::geometry::Id;
use crate::random::Generator;
use crate::{Result, parallel};

/// How many of the best ring cuts are refined: more finds a smaller cut now and then.
const FINALISTS: usize = 2;

/// How often a cut with this many centres counts its nodes as progress.
pub(super) fn passes(centres: usize) -> usize {
    centres + FINALISTS
}

/// A cut, with its ring unless the separator is empty.
pub(super) struct Bisection {
    pub cut: Cut,
    pub ring: Option<Ring>,
}

/// Cuts `mesh` so that both sides fit `full`, trying `centres` rings. The two rooms must hold all
/// the nodes between them, or be equal and hold all but one.
///
/// Only the largest component is ever cut. The others go inside, largest first, until it has its
/// share of the nodes, and those left go outside. They fit there: either the inside has its share,
/// or it turned one away, and then it would overflow with the largest component too.
pub(super) fn bisect<const D: usize>(
    mesh: &Mesh<D>,
    full: Room,
    centres: usize,
    rng: &mut Generator,
    counter: &Counter,
) -> Result<Bisection> {
    counter.add(0)?;
    let count = mesh.points.len();
    let share = (count as u64 * full.inside as u64)
        .div_ceil((full.inside as u64 + full.outside as u64).max(1)) as usize;
    let mut sides = vec![Side::Outside; count];
    let mut components = mesh.graph.components().into_iter();
    let largest = components.next().unwrap_or_default();
    let mut room = full;
    for nodes in components {
        if nodes.len() <= room.inside && full.inside - room.inside < share {
            room.inside -= nodes.len();
            nodes.iter().for_each(|&node| sides[node as usize] = Side::Inside);
        } else {
            room.outside -= nodes.len();
        }
    }
    let mut ring = None;
    if largest.len() > room.outside.max(room.inside) {
        // Breadth-first numbers keep neighbours close in memory, and rank equal points usefully.
        let found = bisect_connected(&mesh.subgraph(&largest), room, centres, rng, counter)?;
        largest.iter().zip(found.cut.sides).for_each(|(&node, side)| sides[node as usize] = side);
        ring = found.ring;
    } else if largest.len() > room.outside {
        largest.iter().for_each(|&node| sides[node as usize] = Side::Inside);
    }
    Ok(Bisection { cut: Cut::new(sides), ring })
}

/// A ring cut and the centre that it came from.
struct RingCut {
    cut: Cut,
    /// Its place in the list of centres.
    centre: usize,
}

fn best_first(candidates: &mut [RingCut], room: Room) {
    candidates.sort_by_key(|candidate| candidate.cut.score(room));
}

fn bisect_connected<const D: usize>(
    mesh: &Mesh<D>,
    room: Room,
    count: usize,
    rng: &mut Generator,
    counter: &Counter,
) -> Result<Bisection> {
    let report = || counter.add(mesh.points.len());
    let mut centres = centres(&mesh.points, count, rng);
    let ring = |centre: usize| {
        report().map(|()| RingCut { cut: ring_cut(mesh, &centres[centre], room), centre })
    };
    // Numbers are breadth-first, so the last node is on the rim of the graph.
    let rim = mesh.points.len() - 1;
    let (candidates, by_hops) = parallel::join(
        || parallel::map(0..centres.len(), ring),
        || RingCut { cut: hop_cut(&mesh.graph, rim as Id, room), centre: centres.len() },
    );
    centres.push(mesh.points[rim]);
    let mut candidates = candidates.into_iter().collect::<Result<Vec<_>>>()?;
    candidates.push(by_hops);
    best_first(&mut candidates, room);
    candidates.dedup_by(|a, b| a.cut.sides == b.cut.sides);
    candidates.truncate(FINALISTS);
    let finalists = parallel::map(candidates, |RingCut { cut, centre }| {
        report().map(|()| RingCut { cut: refine(&mesh.graph, cut, room), centre })
    });
    let mut finalists = finalists.into_iter().collect::<Result<Vec<_>>>()?;
    best_first(&mut finalists, room);
    let RingCut { cut, centre } = finalists.swap_remove(0);
    Ok(Bisection { ring: Some(Ring::holding(&cut, &mesh.points, &centres[centre])), cut })
}
