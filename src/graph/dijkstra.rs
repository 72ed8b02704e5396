//! Dijkstra's algorithm, run only as far as each question needs.

use super::{Adjacency, Arc, Heap};
use crate::geometry::Id;

/// A search from one node, which later questions continue. Its memory is reused by the next.
#[derive(Default)]
pub(crate) struct Dijkstra {
    tentative_distances: Vec<f64>,
    predecessors: Vec<Id>,
    reached: Vec<Id>,
    heap: Heap,
    /// Longer paths are ignored.
    radius: f64,
}

impl Dijkstra {
    /// Forgets the last search, and starts one on a graph of `nodes` nodes.
    pub fn start(&mut self, nodes: usize, source: Id) -> &mut Self {
        self.start_within(nodes, source, f64::INFINITY)
    }

    /// Like [`start`](Self::start), where no path longer than `radius` will be asked for.
    pub fn start_within(&mut self, nodes: usize, source: Id, radius: f64) -> &mut Self {
        self.radius = radius;
        for node in self.reached.drain(..) {
            self.tentative_distances[node as usize] = f64::INFINITY;
        }
        self.tentative_distances.resize(nodes, f64::INFINITY);
        self.predecessors.resize(nodes, 0);
        self.heap.clear();
        self.relax(source, source, 0.0);
        self
    }

    /// The nodes to which some path is known, in the order in which they were met.
    pub fn reached(&self) -> &[Id] {
        &self.reached
    }

    /// The length of the best path found so far, or infinity. It is final once the node is settled.
    #[inline]
    pub fn tentative_distance(&self, node: Id) -> f64 {
        self.tentative_distances[node as usize]
    }

    /// The node before one that has been reached, which for a source is itself.
    #[inline]
    pub fn predecessor(&self, node: Id) -> Id {
        self.predecessors[node as usize]
    }

    /// Makes a node a further source, if `distance` is less than its own.
    pub fn restart_at(&mut self, node: Id, distance: f64) {
        self.relax(node, node, distance);
    }

    /// Settles the nearest node that is not yet settled, unless it is beyond `limit`.
    #[inline]
    pub fn settle(&mut self, graph: &Adjacency, limit: f64) -> Option<Id> {
        self.settle_along(|node| graph.arcs(node).iter().copied(), limit)
    }

    /// Like [`settle`](Self::settle), where `arcs` lists those that leave a node.
    #[inline]
    pub fn settle_along<A: Iterator<Item = Arc>>(
        &mut self,
        arcs: impl FnOnce(Id) -> A,
        limit: f64,
    ) -> Option<Id> {
        while self.heap.least_key()? <= limit {
            let (distance, node) = self.heap.pop()?;
            if distance == self.tentative_distance(node) {
                arcs(node).for_each(|Arc { weight, to }| self.relax(node, to, distance + weight));
                return Some(node);
            }
        }
        None
    }

    /// Whether some path to `target` is at most `limit` long. The limit must be finite.
    pub fn reaches(&mut self, graph: &Adjacency, target: Id, limit: f64) -> bool {
        self.reaches_along(|node| graph.arcs(node).iter().copied(), target, limit, limit)
    }

    /// Like [`reaches`](Self::reaches) along `arcs`, where such a path leaves no node beyond `last`.
    #[inline]
    pub fn reaches_along<A: Iterator<Item = Arc>>(
        &mut self,
        arcs: impl Fn(Id) -> A,
        target: Id,
        limit: f64,
        last: f64,
    ) -> bool {
        while self.tentative_distance(target) > limit && self.settle_along(&arcs, last).is_some() {}
        self.tentative_distance(target) <= limit
    }

    /// The length of the shortest path, infinite if there is none.
    pub fn distance(&mut self, graph: &Adjacency, target: Id) -> f64 {
        self.distance_within(graph, target, f64::INFINITY)
    }

    /// The same if it is within `limit`, and else some greater length.
    #[inline]
    pub fn distance_within(&mut self, graph: &Adjacency, target: Id, limit: f64) -> f64 {
        while self.settle(graph, limit.min(self.tentative_distance(target))).is_some() {}
        self.tentative_distance(target)
    }

    /// The best path found so far, with both ends. It is empty if there is none.
    pub fn path(&self, target: Id) -> Vec<Id> {
        let back = |&node: &Id| Some(self.predecessor(node)).filter(|&it| it != node);
        let end = self.tentative_distance(target).is_finite().then_some(target);
        let mut path: Vec<_> = std::iter::successors(end, back).collect();
        path.reverse();
        path
    }

    #[inline(always)]
    fn relax(&mut self, from: Id, to: Id, distance: f64) {
        let known = &mut self.tentative_distances[to as usize];
        if (distance < *known) & (distance <= self.radius) {
            if *known == f64::INFINITY {
                self.reached.push(to);
            }
            (*known, self.predecessors[to as usize]) = (distance, from);
            self.heap.push(distance, to);
        }
    }
}
