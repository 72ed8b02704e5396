//! A queue of the nearest unserved pair of each of some sites.
//!
//! A site at the edge of a gap faces more unserved pairs than a round can list. Here it queues only
//! its nearest, and keeps the witnesses that it finds, so that memory stays linear.

use std::cmp::Ordering;
use std::collections::BinaryHeap;

use super::rounds::{Candidate, Shortlist, Terms};
use crate::paths::{Adjacency, Path, Sweep};
use crate::space::{Bounds, Id};

/// A site that serves its pairs for itself, or for a cluster around it.
#[derive(Debug, Clone, Copy)]
pub(super) struct Member {
    pub site: Id,
    /// No site of the cluster is farther away.
    pub radius: f64,
    /// Pairs up to this chord need no queueing.
    pub settled: f64,
}

struct State {
    member: Member,
    /// How many of the member's pairs are in the queue. Only ties make it more than one.
    waiting: usize,
    paths: Vec<Path>,
}

/// A pair whose turn has come. Hand it back to [`Crowd::record`].
pub(super) struct Turn<'a> {
    pub pair: Candidate,
    pub radius: f64,
    state: usize,
    inputs: &'a [Id],
}

pub(super) struct Crowd<'a, const D: usize> {
    terms: &'a Terms<'a, D>,
    sweep: Sweep<'a, D>,
    states: Vec<State>,
    queue: BinaryHeap<Turn<'a>>,
    nearest: Vec<Candidate>,
}

impl<'a, const D: usize> Crowd<'a, D> {
    pub fn new(terms: &'a Terms<'a, D>) -> Self {
        let sweep = Sweep::new(terms.tree, &terms.compass);
        Crowd { terms, sweep, states: Vec::new(), queue: BinaryHeap::new(), nearest: Vec::new() }
    }

    pub fn len(&self) -> usize {
        self.queue.len()
    }

    pub fn admit(&mut self, member: Member, graph: &Adjacency) {
        self.states.push(State { member, waiting: 0, paths: Vec::new() });
        self.refill(self.states.len() - 1, graph);
    }

    /// The shortest queued pair, if `is_due` accepts it.
    pub fn pop_if(&mut self, is_due: impl FnOnce(&Candidate) -> bool) -> Option<Turn<'a>> {
        if is_due(&self.queue.peek()?.pair) { self.queue.pop() } else { None }
    }

    /// Takes the path that served a turn, and queues its member's next.
    pub fn record(&mut self, turn: Turn, path: Path, graph: &Adjacency) {
        let state = &mut self.states[turn.state];
        state.paths.push(path);
        state.waiting -= 1;
        if state.waiting == 0 {
            self.refill(turn.state, graph);
        }
    }

    fn refill(&mut self, index: usize, graph: &Adjacency) {
        let (tree, state) = (self.terms.tree, &mut self.states[index]);
        let Member { site, radius, settled } = state.member;
        self.sweep.settle(&Bounds::at(&tree.points()[site as usize]), 0.0);
        self.sweep.begin_around(site, radius, graph.hops(site), self.terms.stretch);
        state.paths.retain(|&path| self.sweep.add(path));
        let mut list = Shortlist::new(&mut self.nearest, site, 1);
        self.sweep.run(graph, settled, &mut list);
        (state.member.settled, state.waiting) = (list.range, self.nearest.len());
        if self.nearest.is_empty() {
            state.paths = Vec::new();
        }
        let turn = |pair| Turn { pair, radius, state: index, inputs: &tree.inputs };
        self.queue.extend(self.nearest.drain(..).map(turn));
    }
}

/// The heap gives the shortest first.
impl Ord for Turn<'_> {
    fn cmp(&self, other: &Self) -> Ordering {
        other.pair.order(&self.pair, self.inputs)
    }
}

impl PartialOrd for Turn<'_> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Turn<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Turn<'_> {}
