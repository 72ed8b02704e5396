//! The spanner under additive weights.

use petgraph::graph::UnGraph;

use super::decomposable::Decomposable;
use super::stars::{check_length, check_stretch_above, decompose, far_edges, gather, star};
use crate::geometry::{Id, Link};
use crate::graph::emit;
use crate::limits::MAX_DISTANCE;
use crate::spanner::Options;
use crate::{Error, Result};

pub(super) fn check_weight(point: usize, value: f64) -> Result<()> {
    if !(value >= 0.0 && value.is_finite()) {
        return Err(Error::InvalidPointWeight { point, value });
    }
    if value > MAX_DISTANCE {
        return Err(Error::InvalidParameter { name: "a weight", value, expected: "at most 1e280" });
    }
    Ok(())
}

pub(crate) fn weighted_graph<P: Clone>(
    points: &[P],
    space: &dyn Decomposable,
    weights: &[f64],
    options: &Options,
) -> Result<UnGraph<P, f64>> {
    let links = links(space, weights, options)?;
    let cost = |Link { low, high }| {
        weights[low as usize] + weights[high as usize] + space.distance(low, high)
    };
    Ok(emit::weighted_graph(points.iter().cloned(), links, cost))
}

/// Joins all points of a pair to the one, `c`, with the least `m = w(c) + |hc|` from the hub `h`.
///
/// For `a` on the small side and `b` on the large, the trip through `c` costs at most
/// `w(a) + w(b) + |ah| + |hb| + 2m`. Bound `2m` by `t - 1` times `w(a) + |ah|` and `3 - t` times
/// `w(b) + |hb|`. For `t` from 2 to 3 that leaves `t·(w(a) + w(b)) + (4 - t)·|ab| + 4|ah|`, which
/// is within `t` when `|ah| ≤ |ab|·(t - 2)/2`.
fn links(space: &dyn Decomposable, weights: &[f64], options: &Options) -> Result<Vec<Link>> {
    check_stretch_above(2.0, options.stretch, "a finite number above 2 under additive weights")?;
    check_length("weights", space.len(), weights.len())?;
    weights.iter().enumerate().try_for_each(|(point, &value)| check_weight(point, value))?;
    let sspd = decompose(space, 2.0 / (options.stretch.min(3.0) - 2.0), options, far_edges)?;
    gather(&sspd, &options.control, |_, block, pair, links| {
        let points = || block.side(pair.small).iter().chain(block.side(pair.large)).copied();
        let weight = |id: Id| weights[id as usize];
        let mut centre = pair.hub;
        let mut least = weight(pair.hub);
        for id in points() {
            // A point that is too heavy by itself needs no distance.
            let cost =
                if weight(id) < least { weight(id) + space.distance(pair.hub, id) } else { least };
            if cost < least {
                (centre, least) = (id, cost);
            }
        }
        star(centre, points(), links);
    })
}
