//! A queue of the nearest unserved pair of each of some sites.
//!
//! A site at the edge of a gap faces more unserved pairs than a round can list. Here it queues only
//! its nearest, and keeps the witnesses that it finds, so that memory stays linear.

mod member;

use std::cmp::Ordering;
use std::collections::BinaryHeap;
use std::mem::take;

pub(super) use self::member::{Member, Scene};
use super::rounds::{Candidate, Terms};
use crate::Result;
use crate::parallel::{self, Pool};
use crate::paths::{Path, Search, Sweep};
use crate::space::Id;

/// Members that one task sweeps for.
const CHUNK: usize = 8;

struct State {
    member: Member,
    /// How many of the member's pairs are in the queue. They are all of one length.
    waiting: usize,
}

/// A pair whose turn has come. Hand it back to [`Crowd::record`].
pub(super) struct Turn<'a> {
    pub pair: Candidate,
    state: usize,
    inputs: &'a [Id],
}

pub(super) struct Crowd<'a, const D: usize> {
    terms: &'a Terms<'a, D>,
    scratch: Pool<(Sweep<'a, D>, Search)>,
    states: Vec<State>,
    /// States whose member has left.
    vacant: Vec<usize>,
    /// Members with no pair in the queue, until the next refill.
    idle: Vec<Member>,
    queue: BinaryHeap<Turn<'a>>,
}

impl<'a, const D: usize> Crowd<'a, D> {
    pub fn new(terms: &'a Terms<'a, D>) -> Self {
        let (states, vacant, idle) = (Vec::new(), Vec::new(), Vec::new());
        Crowd { terms, scratch: Pool::new(), states, vacant, idle, queue: BinaryHeap::new() }
    }

    pub fn len(&self) -> usize {
        self.queue.len()
    }

    /// Takes a member, which queues its first pair at the next refill.
    pub fn admit(&mut self, member: Member) {
        self.idle.push(member);
    }

    /// The shortest queued pair, if `is_due` accepts it.
    pub fn pop_if(&mut self, is_due: impl FnOnce(&Candidate) -> bool) -> Option<Turn<'a>> {
        if is_due(&self.queue.peek()?.pair) { self.queue.pop() } else { None }
    }

    /// Takes the path that served a turn. Its member queues the next at a refill.
    pub fn record(&mut self, turn: Turn, path: Path) {
        let state = &mut self.states[turn.state];
        state.member.paths.push(path);
        state.waiting -= 1;
        if state.waiting == 0 {
            self.vacant.push(turn.state);
            self.idle.push(take(&mut state.member));
        }
    }

    /// Queues the nearest unserved pair of every idle member. Where there are many, they sweep on
    /// all threads, and each task first calls `report`.
    pub fn refill(&mut self, scene: Scene, report: impl Fn() -> Result<()> + Sync) -> Result<()> {
        let (terms, mut idle) = (self.terms, take(&mut self.idle));
        idle.sort_unstable_by_key(|member| member.site);
        let create = || (Sweep::new(terms.tree, &terms.compass), Search::new());
        let sweep = |members: &mut [Member]| {
            let mut nearest = Vec::new();
            self.scratch.with(create, |scratch| {
                members.iter_mut().for_each(|it| it.advance(terms, scene, scratch, &mut nearest));
            });
            nearest
        };
        let lists = match idle.len() {
            ..=CHUNK => vec![Ok(sweep(&mut idle))],
            _ => parallel::map(idle.chunks_mut(CHUNK), |chunk| report().map(|()| sweep(chunk))),
        };
        let lists = lists.into_iter().collect::<Result<Vec<_>>>()?;
        let mut found = lists.into_iter().flatten().peekable();
        for member in idle.into_iter().filter(|member| member.settled < f64::INFINITY) {
            let (state, before) = (self.vacant.pop().unwrap_or(self.states.len()), self.len());
            while let Some(pair) = found.next_if(|pair| pair.owner == member.site) {
                self.queue.push(Turn { pair, state, inputs: &terms.tree.inputs });
            }
            let entry = State { member, waiting: self.len() - before };
            match self.states.get_mut(state) {
                Some(vacant) => *vacant = entry,
                None => self.states.push(entry),
            }
        }
        Ok(())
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
