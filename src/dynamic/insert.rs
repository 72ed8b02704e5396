//! The edges of a new point: the greedy rule on its pairs, nearest first.
//!
//! All old pairs are within the stretch. So a path to an old point that serves another proves the
//! pair with that one, and most points are passed a box at a time.

use super::forest::{Forest, Walk};
use super::search::{Search, Sites, Step};
use super::serving::Served;
use crate::geometry::Id;
use crate::graph::{Arc, allowance};
use crate::limits::MIN_DISTANCE;
use crate::{Error, Result};

/// A search that has served its target goes on for this many steps, since a longer path serves
/// more of the points to come.
const EXTRA_STEPS: usize = 4;

/// And for one more step for this many points reached. That keeps the paths few along a curve.
const REACHED_PER_EXTRA_STEP: usize = 8;

/// Arcs from `source`, which has none and is not in the forest, that bring it within the stretch
/// of every point that is.
pub(super) fn arcs_of_new<const D: usize>(
    sites: &Sites<D>,
    forest: &Forest<D>,
    search: &mut Search,
    source: Id,
    stretch: f64,
) -> Result<Vec<Arc>> {
    let cloud = &sites.cloud;
    let position = |point: Id| cloud.points[point as usize];
    if let Some(copy) = equal_point(sites, forest, source)? {
        return Ok(vec![Arc { weight: 0.0, to: copy }]);
    }
    let stretch = allowance::with_ties(stretch);
    let mut served = Served::new(position(source), cloud.surface, stretch);
    let mut walk = Walk::new(forest, position(source));
    let mut arcs = Vec::new();
    search.start(cloud.len(), source);
    while let Some(target) = walk.next(f64::INFINITY, |bounds| served.covers(bounds)) {
        let direct = cloud.distance(source, target);
        let path =
            serving_path(sites, search, &served, target, direct, stretch).unwrap_or_else(|| {
                arcs.push(Arc { weight: direct, to: target });
                search.offer(target, direct);
                Step { point: target, length: direct, onward: 0.0 }
            });
        served.add(position(path.point), path.length);
    }
    Ok(arcs)
}

/// A path that serves `target`. There is none only if no path to it is within the stretch.
fn serving_path<const D: usize>(
    sites: &Sites<D>,
    search: &mut Search,
    served: &Served<D>,
    target: Id,
    direct: f64,
    stretch: f64,
) -> Option<Step> {
    let limit = allowance::limit(stretch, direct);
    let mut best: Option<Step> = None;
    if search.length(target) > limit {
        search.aim(&sites.cloud, target, limit);
        let mut extra_steps = EXTRA_STEPS + search.reached() / REACHED_PER_EXTRA_STEP;
        let bound = |step: &Step| step.length + stretch * step.onward;
        while extra_steps > 0 {
            let Some(step) = search.step(sites) else { break };
            let is_better = best.as_ref().is_none_or(|best| bound(&step) < bound(best));
            if is_better && served.would_serve(step.length, direct, step.onward) {
                best = Some(step);
            }
            extra_steps -= usize::from(best.is_some());
        }
    }
    let length = search.length(target);
    (length <= limit).then_some(Step { point: target, length, onward: 0.0 }).or(best)
}

/// A point of the forest at the position of `source`. It fails if one is too close to measure.
fn equal_point<const D: usize>(
    sites: &Sites<D>,
    forest: &Forest<D>,
    source: Id,
) -> Result<Option<Id>> {
    let here = sites.cloud.points[source as usize];
    let mut walk = Walk::new(forest, here);
    while let Some(point) = walk.next(2.0 * D as f64 * MIN_DISTANCE, |_| false) {
        let there = sites.cloud.points[point as usize];
        if there == here {
            return Ok(Some(point));
        }
        if here.iter().zip(there).all(|(x, y)| (x - y).abs() < MIN_DISTANCE) {
            return Err(Error::PointsTooClose { first: point as usize, second: source as usize });
        }
    }
    Ok(None)
}
