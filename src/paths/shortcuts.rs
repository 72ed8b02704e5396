//! Shortcuts across the parts of a graph that few edges enter, such as the arcs of a curve.

use std::collections::HashMap;

use super::{Frontier, Hop};
use crate::space::Id;

/// Sites in a district: an aligned run of the tree's order. A search walks the districts of its two
/// ends site by site, and crosses each of the others in one step.
const DISTRICT: usize = 256;

/// A district with more gates is walked, since its shortcuts would outnumber its edges.
const MOST_GATES: usize = 16;

/// A *gate* is a site with a hop out of its district.
#[derive(Clone, Default)]
enum District {
    #[default]
    Unseen,
    /// It has too many gates.
    Open,
    /// For each site at which a search has entered: its hops out, and its shortest paths to gates.
    Gated { gates: Vec<Id>, onward: HashMap<Id, Vec<Hop>> },
}

/// The shortcuts of one graph, each found when a search first needs it. They change no distance.
#[derive(Default)]
pub(crate) struct Shortcuts {
    districts: Vec<District>,
    frontier: Frontier,
}

fn district(site: Id) -> usize {
    site as usize / DISTRICT
}

impl Shortcuts {
    /// Must be called for both ends of every edge that is added to the graph.
    pub fn forget(&mut self, site: Id) {
        if let Some(known @ District::Gated { .. }) = self.districts.get_mut(district(site)) {
            *known = District::Unseen;
        }
    }

    /// What replaces the hops of a site on the way between `ends`, or `None` if they stay.
    #[inline]
    pub fn onward<'a>(
        &mut self,
        site: Id,
        ends: [Id; 2],
        sites: usize,
        hops: impl Fn(Id) -> &'a [Hop],
    ) -> Option<&[Hop]> {
        let own = district(site);
        if own == district(ends[0]) || own == district(ends[1]) {
            return None;
        }
        self.districts.resize(sites.div_ceil(DISTRICT), District::Unseen);
        let leaves = |hop: &Hop| district(hop.to) != own;
        if let District::Unseen = self.districts[own] {
            let members = (own * DISTRICT) as Id..sites.min((own + 1) * DISTRICT) as Id;
            let gates = Vec::from_iter(
                members.filter(|&site| hops(site).iter().any(leaves)).take(MOST_GATES + 1),
            );
            let is_gated = gates.len() <= MOST_GATES;
            self.districts[own] = if is_gated {
                District::Gated { gates, onward: HashMap::new() }
            } else {
                District::Open
            };
        }
        let District::Gated { gates, onward } = &mut self.districts[own] else { return None };
        Some(onward.entry(site).or_insert_with(|| {
            let lengths = lengths_within(site, &hops, &mut self.frontier);
            let across =
                gates.iter().map(|&to| Hop { weight: lengths[to as usize % DISTRICT], to });
            let across = across.filter(|hop| hop.to != site && hop.weight < f64::INFINITY);
            hops(site).iter().copied().filter(leaves).chain(across).collect()
        }))
    }
}

/// Dijkstra's algorithm inside the district of `source`.
fn lengths_within<'a>(
    source: Id,
    hops: impl Fn(Id) -> &'a [Hop],
    frontier: &mut Frontier,
) -> [f64; DISTRICT] {
    let mut lengths = [f64::INFINITY; DISTRICT];
    lengths[source as usize % DISTRICT] = 0.0;
    frontier.push(0.0, source);
    while let Some((so_far, site)) = frontier.pop() {
        for hop in hops(site).iter().filter(|hop| district(hop.to) == district(source)) {
            let known = &mut lengths[hop.to as usize % DISTRICT];
            if so_far + hop.weight < *known {
                *known = so_far + hop.weight;
                frontier.push(*known, hop.to);
            }
        }
    }
    lengths
}
