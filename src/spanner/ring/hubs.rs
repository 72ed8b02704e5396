//! The hub edges of the ring decomposition, which are all that the second phase of `ring` adds.

use std::sync::{Mutex, PoisonError};

use crate::geometry::vector::{chord, rounding};
use crate::geometry::{Id, Link};
use crate::graph::{Adjacency, Arc};
use crate::pairs::{HubSide, LazyRing};
use crate::spanner::rounds::Parameters;
use crate::witness::Path;

/// The separation of the decomposition, times `1 − 1/t`. The stretch needs 16. More keeps a hub's
/// edge closer to the pair that asked for it, and so the graph closer to the greedy spanner.
const SEPARATION: f64 = 64.0;

pub(super) struct Hubs<'a, const D: usize> {
    parameters: &'a Parameters<'a, D>,
    separation: f64,
    ring: Mutex<LazyRing<'a, D>>,
}

impl<'a, const D: usize> Hubs<'a, D> {
    pub fn new(parameters: &'a Parameters<'a, D>, seed: u64) -> Self {
        let separation = SEPARATION / (1.0 - 1.0 / parameters.stretch);
        let ring = Mutex::new(LazyRing::new(parameters.tree.points(), separation, seed));
        Hubs { parameters, separation, ring }
    }

    /// A path for a pair through the hub of its side: by an edge that the hub has, or else by a new
    /// one to the far end. The legs off that edge are shorter than the pair, so they count at full
    /// stretch.
    ///
    /// The `limit` may be below the stretch times the distance, by a cluster's margin.
    pub fn path(
        &self,
        [source, target]: [Id; 2],
        limit: f64,
        graph: &Adjacency,
        links: &mut Vec<Link>,
    ) -> [Path; 4] {
        let Parameters { tree, stretch, .. } = *self.parameters;
        let HubSide { hub, near } = self.locate(source, target);
        let far = if near == source { target } else { source };
        let leg = |a: Id, b: Id| stretch * (1.0 + rounding::<D>()) * tree.distance(a, b);
        let length = |arc: &Arc| leg(near, hub) + arc.weight + leg(arc.to, far);
        let straight = |to: Id| Arc { to, weight: tree.distance(hub, to) };
        let added = links.iter().filter(|link| link.low == hub || link.high == hub);
        let added = added.map(|link| straight(if link.low == hub { link.high } else { link.low }));
        let mut known = graph.arcs(hub).iter().copied().chain(added);
        let is_direct = |arc: &Arc| arc.to == far && arc.weight <= straight(far).weight;
        let arc = known.find(|arc| is_direct(arc) || length(arc) <= limit).unwrap_or_else(|| {
            links.push(Link::new(hub, far));
            straight(far)
        });
        debug_assert!(length(&arc) <= limit * (1.0 + 1e-12));
        let next = arc.to;
        let [a, b, c, d] =
            if near == source { [near, hub, next, far] } else { [far, next, hub, near] };
        let first = leg(a, b);
        let second = leg(a, b) + arc.weight;
        [(a, 0.0), (b, first), (c, second), (d, second + leg(c, d))]
            .map(|(end, length)| Path { end, length })
    }

    fn locate(&self, source: Id, target: Id) -> HubSide {
        // Where no other site is close enough to share a side with either end, one is the hub.
        let points = self.parameters.tree.points();
        let widest_side =
            chord(&points[source as usize], &points[target as usize]) / self.separation;
        if [source, target].iter().all(|&end| self.parameters.tree.is_alone(end, widest_side)) {
            return HubSide { hub: source, near: source };
        }
        self.ring.lock().unwrap_or_else(PoisonError::into_inner).locate([source, target])
    }
}
