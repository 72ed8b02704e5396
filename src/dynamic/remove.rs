//! The edges that replace a removed point.
//!
//! A path through the point enters from one neighbour and leaves to another. If every two
//! neighbours keep a path that is no longer than their way through it, then no shortest path in the
//! graph grows, however far apart its ends are.

use super::search::{Search, Sites};
use crate::geometry::Link;
use crate::graph::Arc;

/// Two neighbours of the removed point.
struct Passage {
    link: Link,
    direct: f64,
    /// The length of their way through it.
    through: f64,
}

/// Joins former neighbours of a point, which had `arcs` and has been isolated, and returns the new edges.
pub(super) fn bypass<const D: usize>(
    sites: &mut Sites<D>,
    search: &mut Search,
    arcs: &[Arc],
) -> Vec<Link> {
    let passage = |a: &Arc, b: &Arc| Passage {
        link: Link::new(a.to, b.to),
        direct: sites.cloud.distance(a.to, b.to),
        through: a.weight + b.weight,
    };
    let mut passages: Vec<Passage> = match arcs.iter().rfind(|arc| arc.weight == 0.0) {
        // An equal point takes the place of the removed one, so only its own passages matter.
        Some(copy) => {
            arcs.iter().filter(|arc| arc.to != copy.to).map(|arc| passage(copy, arc)).collect()
        }
        None => {
            let with_earlier = |(at, a)| arcs[..at].iter().map(move |b| passage(a, b));
            arcs.iter().enumerate().flat_map(with_earlier).collect()
        }
    };
    // Short edges first, since a longer passage may do with them.
    passages.sort_by_key(|passage| passage.direct.to_bits());

    let mut added = Vec::new();
    for Passage { link, direct, through } in passages {
        if sites.arcs[link.low as usize].iter().any(|arc| arc.to == link.high) {
            continue;
        }
        // Rounding can put the way through a point on the line below the distance.
        let limit = through.max(direct);
        search.start(sites.cloud.len(), link.low);
        search.aim(&sites.cloud, link.high, limit);
        while search.step(sites).is_some() {}
        if search.length(link.high) > limit {
            sites.join(link.low, link.high, direct);
            added.push(link);
        }
    }
    added
}

/// The pairs that [`bypass`] looks at. It adds at most that many edges.
pub(super) fn passage_count(arcs: &[Arc]) -> usize {
    let others = arcs.len().saturating_sub(1);
    let has_copy = arcs.iter().any(|arc| arc.weight == 0.0);
    if has_copy { others } else { arcs.len().saturating_mul(others) / 2 }
}
