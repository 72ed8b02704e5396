//! The second phase of `ring`: hub edges of the ring decomposition, for the pairs still owed.
//!
//! Unfinished sites that are close together, compared with what they owe, sweep as one cluster.
//! Pairs are taken shortest first. One that no witness and no bounded search serves is located in
//! the ring decomposition, and gets an edge from the hub of the pair that covers it.

use super::Draft;
use crate::control::Control;
use crate::pairs::{HubSide, LazyRing};
use crate::paths::{Landmarks, Outcome, Path, Roads, owns};
use crate::space::vector::{rounding, smaller};
use crate::space::{Cells, Id};
use crate::spanner::crowd::{Crowd, Member};
use crate::spanner::rounds::{Candidate, Terms};
use crate::{Result, Stage};

/// Clusters are this much finer than the guarantee needs, and it must be at least 2. Finer ones
/// accept paths closer to the limit, so they take more searches and fewer edges.
const FINER: f64 = 2.0;

/// Sites that the searches may expand in all, for each site of the input.
const EFFORT_PER_SITE: usize = 256;

/// And on top of that, so that small inputs are never short of it.
const EFFORT_TO_START: usize = 1 << 22;

/// What one search may expand when the shared effort is spent.
const LEAST_BUDGET: usize = 128;

/// Serves every pair that the draft owes.
pub(super) fn complete<const D: usize>(
    terms: &Terms<D>,
    draft: &mut Draft,
    seed: u64,
    control: &Control,
) -> Result<()> {
    let Terms { tree, stretch, .. } = *terms;
    // An edge serves a cone of angle Ω(t − 1) from a cluster whose radius is this share of it.
    let share = (stretch - 1.0) / (4.0 * stretch);
    let mut crowd = Crowd::new(terms);
    for member in clusters(terms, &draft.owed_beyond, share / FINER) {
        crowd.admit(member, &draft.graph);
    }
    let members = crowd.len();
    let mut ring = LazyRing::new(tree.points(), 2.0 / share, seed);
    let mut landmarks = Landmarks::new();
    let effort = EFFORT_TO_START + EFFORT_PER_SITE * tree.len();
    let mut steps = 0_usize;
    while let Some(turn) = crowd.pop_if(|_| true) {
        if steps.is_multiple_of(1024) {
            control.report(Stage::Pairs, members.saturating_sub(crowd.len()), members)?;
            control.check_size("edges", draft.edges)?;
        }
        steps += 1;
        // No one search takes more than a part of what is left, so the effort runs out slowly.
        let budget = LEAST_BUDGET + effort.saturating_sub(landmarks.search.effort) / 256;
        let query = terms.query(turn.pair.owner, turn.pair.other, budget).around(turn.radius);
        let path =
            match landmarks.serve(&Roads::new(tree, &draft.graph), &draft.graph, None, &query) {
                Outcome::Served(path) => path,
                Outcome::TooFar | Outcome::Unknown => {
                    let side = ring.locate([query.from, query.to]);
                    by_way_of_hub(terms, draft, &mut landmarks, turn.pair, side, query.limit)
                }
            };
        crowd.record(turn, path, &draft.graph);
    }
    Ok(())
}

/// Groups the unfinished sites into clusters whose radius is at most `share` of the shortest chord
/// that they owe. A cluster's first site by coordinates sweeps for it, since it owns the most.
fn clusters<const D: usize>(terms: &Terms<D>, owed_beyond: &[f64], share: f64) -> Vec<Member> {
    let (tree, points) = (terms.tree, terms.tree.points());
    let unfinished = (0..tree.len() as Id).filter(|&site| owed_beyond[site as usize].is_finite());
    let mut cells = Cells::default();
    let (mut open, mut members) = (vec![cells.add_root(points, unfinished)], Vec::new());
    while let Some(cell) = open.pop() {
        let sites = cells.ids(cell).iter().copied();
        let first =
            |a: Id, b: Id| if owns(&points[a as usize], &points[b as usize]) { a } else { b };
        let Some(site) = sites.clone().reduce(first) else { continue };
        let owed =
            sites.clone().map(|site| owed_beyond[site as usize]).fold(f64::INFINITY, smaller);
        let radius = sites.map(|other| tree.distance(site, other)).fold(0.0, f64::max);
        if radius == 0.0 {
            members.push(Member { site, radius, settled: owed });
        } else if radius <= share * owed {
            let radius = radius + rounding::<D>() * owed;
            members.push(Member { site, radius, settled: owed - radius });
        } else {
            open.extend(cells.split(points, cell).into_iter().flatten());
        }
    }
    members
}

/// Serves a pair through the hub of its side: by an edge that the hub has, or else by a new one to
/// the far end. The legs off that edge are shorter than the pair, so they count at full stretch.
fn by_way_of_hub<const D: usize>(
    terms: &Terms<D>,
    draft: &mut Draft,
    landmarks: &mut Landmarks,
    pair: Candidate,
    HubSide { hub, member }: HubSide,
    limit: f64,
) -> Path {
    let far = if member == pair.owner { pair.other } else { pair.owner };
    let leg = |a: Id, b: Id| terms.stretch * (1.0 + rounding::<D>()) * terms.tree.distance(a, b);
    let onward = draft.graph.hops(hub).iter().map(|hop| hop.weight + leg(hop.to, far));
    let mut length = leg(member, hub) + onward.fold(f64::INFINITY, smaller);
    if length > limit {
        let weight = terms.tree.distance(hub, far);
        landmarks.join(&mut draft.graph, hub, far, weight);
        draft.edges += 1;
        length = leg(member, hub) + weight;
    }
    Path { end: pair.other, length }
}
