//! Dijkstra's search, run only as far as each question needs. It asks the metric for nothing.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::space::Id;

/// One direction of an edge.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Road {
    pub to: Id,
    pub length: f64,
}

/// The roads that leave each node.
#[derive(Debug, Clone)]
pub(crate) struct Roads {
    leaving: Vec<Vec<Road>>,
    pub directed: bool,
}

impl Roads {
    pub fn new(len: usize, directed: bool) -> Self {
        Roads { leaving: vec![Vec::new(); len], directed }
    }

    /// Adds an edge, in both directions unless the roads are directed.
    pub fn add(&mut self, from: Id, to: Id, length: f64) {
        self.leaving[from as usize].push(Road { to, length });
        if !self.directed {
            self.leaving[to as usize].push(Road { to: from, length });
        }
    }

    pub fn leaving(&self, from: Id) -> &[Road] {
        &self.leaving[from as usize]
    }
}

/// The longest path within a stretch, as a limit for [`Search::reaches`].
pub(crate) fn limit(stretch: f64, distance: f64) -> f64 {
    let length = stretch * distance;
    // A product that underflows may have been rounded up by a large share of itself.
    if length.is_subnormal() { length.next_down() } else { length.min(f64::MAX) }
}

/// A search from one node, which later questions continue.
pub(crate) struct Search {
    lengths: Vec<f64>,
    previous: Vec<Id>,
    reached: Vec<Id>,
    /// A length above a node, in one number that compares without a branch. Lengths are not
    /// negative, so their bits sort as they do.
    queue: BinaryHeap<Reverse<u128>>,
}

impl Search {
    pub fn new(len: usize) -> Self {
        let (lengths, previous) = (vec![f64::INFINITY; len], vec![0; len]);
        Search { lengths, previous, reached: Vec::new(), queue: BinaryHeap::new() }
    }

    pub fn start(&mut self, source: Id) {
        self.reached.drain(..).for_each(|node| self.lengths[node as usize] = f64::INFINITY);
        self.queue.clear();
        self.improve(source, source, 0.0);
    }

    /// The number of nodes that this search has met.
    pub fn work(&self) -> usize {
        self.reached.len()
    }

    /// The length of the best path found so far.
    pub fn known(&self, target: Id) -> f64 {
        self.lengths[target as usize]
    }

    /// Whether some path to `target` is at most `limit` long. The limit must be finite.
    pub fn reaches(&mut self, roads: &Roads, target: Id, limit: f64) -> bool {
        while self.known(target) > limit && self.advance(roads, limit) {}
        self.known(target) <= limit
    }

    /// The length of the shortest path, infinite if there is none.
    pub fn shortest(&mut self, roads: &Roads, target: Id) -> f64 {
        while self.advance(roads, self.known(target)) {}
        self.known(target)
    }

    /// Searches up to a length or a number of nodes, and lists the best path found to each.
    pub fn explore(&mut self, roads: &Roads, limit: f64, most: usize) -> Vec<Road> {
        while self.reached.len() < most && self.advance(roads, limit) {}
        self.reached.iter().take(most).map(|&to| Road { to, length: self.known(to) }).collect()
    }

    /// The best path found so far, with both ends. It is empty if there is none.
    pub fn path(&self, target: Id) -> Vec<Id> {
        let back = |&node: &Id| Some(self.previous[node as usize]).filter(|&before| before != node);
        let end = self.known(target).is_finite().then_some(target);
        let mut path = Vec::from_iter(std::iter::successors(end, back));
        path.reverse();
        path
    }

    /// Takes the nearest waiting node, unless it is beyond `limit`.
    #[inline]
    fn advance(&mut self, roads: &Roads, limit: f64) -> bool {
        let Some(&Reverse(key)) = self.queue.peek() else { return false };
        let (length, node) = (f64::from_bits((key >> 64) as u64), key as Id);
        if length > limit {
            return false;
        }
        self.queue.pop();
        if length == self.known(node) {
            roads
                .leaving(node)
                .iter()
                .for_each(|road| self.improve(node, road.to, length + road.length));
        }
        true
    }

    #[inline]
    fn improve(&mut self, from: Id, to: Id, length: f64) {
        let known = &mut self.lengths[to as usize];
        if length < *known {
            if *known == f64::INFINITY {
                self.reached.push(to);
            }
            (*known, self.previous[to as usize]) = (length, from);
            self.queue.push(Reverse(u128::from(length.to_bits()) << 64 | u128::from(to)));
        }
    }
}
