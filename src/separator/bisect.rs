//! One balanced cut of a mesh, connected or not: the best of the rings around several centres.

use rand::RngExt;

use super::cut::{Cut, Room, Side};
use super::mesh::Mesh;
use super::positions::{Positions, chord_squared, dot};
use super::refine::refine;
use super::ring::{Ring, hop_cut, ring_cut};
use crate::control::Counter;
use crate::geometry::Id;
use crate::random::{Generator, below};
use crate::{Result, parallel};

/// How many of the best ring cuts are refined: more finds a smaller cut now and then.
const FINALISTS: usize = 2;

/// The points that stand for the whole set: more gives a truer middle, and costs time.
const SAMPLE: usize = 255;

/// A far centre is this many times the typical radius away. Farther makes its ring flatter, and
/// costs bits of the distances.
const FAR_RADII: f64 = 64.0;

/// Of this many centres one is near. Far ones cut most graphs best, and near ones cut those whose
/// density falls away from a core.
const CENTRES_PER_NEAR: usize = 4;

/// Each direction is the most novel of this many: more spreads them more evenly.
const DRAWS: usize = 16;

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
pub(super) fn bisect(
    mesh: &Mesh,
    full: Room,
    centres: usize,
    rng: &mut Generator,
    counter: &Counter,
) -> Result<Bisection> {
    counter.stop_if_cancelled()?;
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

fn bisect_connected(
    mesh: &Mesh,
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
    centres.push(mesh.points[rim].to_vec());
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

/// `count` centres for `points`, which must not be empty. A near centre is among the points, and
/// its ring curves around a part of them. A far one makes the ring a slab.
fn centres(points: &Positions, count: usize, rng: &mut Generator) -> Vec<Vec<f64>> {
    let mut draw = || &points[below(rng, points.len() as u32) as usize];
    let sample: Vec<_> = (0..SAMPLE.min(points.len())).map(|_| draw()).collect();
    // Medians, because a few outliers would drag a mean or a bounding box anywhere.
    let middle: Vec<_> = (0..points.dimension)
        .map(|k| median(sample.iter().map(|point| point[k]).collect()))
        .collect();
    let radii = sample.iter().map(|point| chord_squared(point, &middle).sqrt());
    let reach = FAR_RADII * median(radii.filter(|&radius| radius > 0.0).collect());

    let near = count / CENTRES_PER_NEAR;
    let mut centres: Vec<_> =
        (0..near).map(|i| if i == 0 { &middle } else { draw() }.to_vec()).collect();
    for direction in directions(points.dimension, count - near, rng) {
        centres.push(middle.iter().zip(direction).map(|(x, step)| x + step * reach).collect());
    }
    centres
}

/// The median, or 0 of nothing.
fn median(mut values: Vec<f64>) -> f64 {
    values.sort_unstable_by(f64::total_cmp);
    values.get(values.len() / 2).copied().unwrap_or(0.0)
}

/// Unit vectors on well-spread lines. The axes come first, since built things follow them.
fn directions(dimension: usize, count: usize, rng: &mut Generator) -> Vec<Vec<f64>> {
    let axis = |axis| (0..dimension).map(|k| f64::from(k == axis)).collect();
    let mut chosen: Vec<Vec<f64>> = (0..dimension.min(count.div_ceil(2))).map(axis).collect();
    while chosen.len() < count {
        let draws = (0..DRAWS).map(|_| {
            let mut unit: Vec<f64> = (0..dimension).map(|_| rng.random::<f64>() - 0.5).collect();
            let scale = 1.0 / dot(&unit, &unit).sqrt().max(f64::EPSILON);
            unit.iter_mut().for_each(|part| *part *= scale);
            let cosines = chosen.iter().map(|other| dot(&unit, other).abs());
            (cosines.fold(0.0, f64::max), unit)
        });
        let most_novel = draws.min_by(|a, b| a.0.total_cmp(&b.0));
        chosen.extend(most_novel.map(|(_, unit)| unit));
    }
    chosen
}
