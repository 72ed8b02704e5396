//! One balanced cut of a mesh, connected or not: the best of the rings around several centres.

use rand::RngExt;

use super::coarse::Coarse;
use super::cut::{Cut, Room, Side};
use super::mesh::Mesh;
use super::positions::{Positions, chord_squared, dot};
use super::refine::refine;
use super::ring::{Ring, hop_cut, ranks_cut, ring_cut};
use crate::control::Counter;
use crate::geometry::Id;
use crate::random::{Generator, below};
use crate::{Error, Result, parallel};

/// Of the rings that are tried on clusters, at most this many are tried on the nodes, and no more than there are
/// dimensions. As many cuts of the clusters are refined.
const FINALISTS: usize = 3;

/// A finalist's cut of the clusters exceeds the best by at most one in this many, and one.
const MARGIN: usize = 10;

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

/// How often a cut counts its nodes as progress.
pub(super) const PASSES: usize = 2;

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

/// The cuts around the `chosen` centres, best first and each once. The place after the last centre stands for
/// the ring of hops. Numbers are breadth-first, so that starts from the last node, which is on the rim of the graph.
fn ring_cuts(
    mesh: &Mesh,
    centres: &[Vec<f64>],
    chosen: Vec<usize>,
    room: Room,
    counter: &Counter,
) -> Result<Vec<RingCut>> {
    let mut cuts = parallel::try_map(chosen, |centre| {
        counter.stop_if_cancelled()?;
        let cut = match centres.get(centre) {
            Some(centre) => ring_cut(mesh, centre, room),
            None => hop_cut(&mesh.graph, mesh.points.len() as Id - 1, room),
        };
        Ok::<_, Error>(RingCut { cut, centre })
    })?;
    cuts.sort_by_key(|it| it.cut.score(room));
    cuts.dedup_by(|a, b| a.cut.sides == b.cut.sides);
    Ok(cuts)
}

fn best(cuts: Vec<RingCut>, room: Room) -> RingCut {
    cuts.into_iter().min_by_key(|it| it.cut.score(room)).expect("there is a centre")
}

/// Tries every ring on the clusters. On the nodes it tries a band along the best cut of the clusters, the rings that
/// came close to that, and the ring of hops, which follows the grain of a lattice where clusters do not.
fn screened_cuts(
    mesh: &Mesh,
    coarse: &Coarse,
    centres: &[Vec<f64>],
    room: Room,
    counter: &Counter,
) -> Result<Vec<RingCut>> {
    let hops = centres.len();
    let coarse_room = coarse.room(room);
    let mut guides = ring_cuts(&coarse.mesh, centres, (0..=hops).collect(), coarse_room, counter)?;
    guides.truncate(FINALISTS);
    let size = |it: &RingCut| it.cut.score(coarse_room).separator;
    let most = size(&guides[0]) + size(&guides[0]) / MARGIN + 1;
    let finalists = guides.iter().take(mesh.points.dimension).filter(|it| size(it) <= most);
    let mut chosen: Vec<_> = finalists.map(|it| it.centre).collect();
    let guides = parallel::map(guides, |RingCut { cut, centre }| RingCut {
        cut: refine(&coarse.mesh.graph, cut, coarse_room),
        centre,
    });
    let RingCut { cut, centre } = best(guides, coarse_room);
    chosen.retain(|&it| it != centre && it != hops);
    chosen.push(hops);
    let along_best_guide =
        || RingCut { cut: ranks_cut(&mesh.graph, &coarse.ranks_across(&cut), room), centre };
    let (cuts, guided) =
        parallel::join(|| ring_cuts(mesh, centres, chosen, room, counter), along_best_guide);
    let mut cuts = cuts?;
    cuts.push(guided);
    Ok(cuts)
}

fn bisect_connected(
    mesh: &Mesh,
    room: Room,
    count: usize,
    rng: &mut Generator,
    counter: &Counter,
) -> Result<Bisection> {
    let centres = centres(&mesh.points, count, rng);
    let cuts = match (count > FINALISTS + 1).then(|| Coarse::new(mesh)).flatten() {
        Some(coarse) => screened_cuts(mesh, &coarse, &centres, room, counter)?,
        None => ring_cuts(mesh, &centres, (0..=count).collect(), room, counter)?,
    };
    counter.add(mesh.points.len())?;
    let RingCut { cut, centre } = best(cuts, room);
    let cut = refine(&mesh.graph, cut, room);
    counter.add(mesh.points.len())?;
    let centre = centres.get(centre).map_or(&mesh.points[mesh.points.len() - 1], Vec::as_slice);
    Ok(Bisection { ring: Some(Ring::holding(&cut, &mesh.points, centre)), cut })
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
