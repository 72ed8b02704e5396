//! A queue of the nearest unserved pair of each of some sites.
//!
//! A site at the edge of a gap faces more unserved pairs than a round can list. Here it queues only
//! its nearest, and keeps the witnesses that it finds, so that memory stays linear.

mod source;

use std::cmp::Ordering;
use std::collections::BinaryHeap;
use std::mem::take;

pub(super) use self::source::{SearchContext, Source};
use super::rounds::{Candidate, Parameters};
use crate::Result;
use crate::geometry::Id;
use crate::parallel::{self, Pool};
use crate::witness::{Path, Search, Sweep};

/// Sources that one task sweeps for.
const CHUNK: usize = 8;

struct State {
    source: Source,
    /// How many of the source's pairs are in the queue. They are all of one length.
    waiting: usize,
}

/// A pair in the queue. Hand it back to [`PairQueue::record`].
pub(super) struct QueuedPair<'a> {
    pub pair: Candidate,
    state: usize,
    inputs: &'a [Id],
}

pub(super) struct PairQueue<'a, const D: usize> {
    parameters: &'a Parameters<'a, D>,
    scratch: Pool<(Sweep<'a, D>, Search)>,
    states: Vec<State>,
    /// States whose source has left.
    vacant: Vec<usize>,
    /// Sources with no pair in the queue, until the next refill.
    idle: Vec<Source>,
    queue: BinaryHeap<QueuedPair<'a>>,
}

impl<'a, const D: usize> PairQueue<'a, D> {
    pub fn new(parameters: &'a Parameters<'a, D>) -> Self {
        let (states, vacant, idle) = (Vec::new(), Vec::new(), Vec::new());
        PairQueue {
            parameters,
            scratch: Pool::new(),
            states,
            vacant,
            idle,
            queue: BinaryHeap::new(),
        }
    }

    pub fn len(&self) -> usize {
        self.queue.len()
    }

    /// Takes a source, which queues its first pair at the next refill.
    pub fn admit(&mut self, source: Source) {
        self.idle.push(source);
    }

    /// The shortest queued pair, if `is_due` accepts it.
    pub fn pop_if(&mut self, is_due: impl FnOnce(&Candidate) -> bool) -> Option<QueuedPair<'a>> {
        if is_due(&self.queue.peek()?.pair) { self.queue.pop() } else { None }
    }

    /// Takes the path that served a queued pair. Its source queues the next at a refill.
    pub fn record(&mut self, queued: QueuedPair, path: Path) {
        let state = &mut self.states[queued.state];
        state.source.paths.push(path);
        state.waiting -= 1;
        if state.waiting == 0 {
            self.vacant.push(queued.state);
            self.idle.push(take(&mut state.source));
        }
    }

    /// Queues the nearest unserved pair of every idle source. Where there are many, they sweep on
    /// all threads, and each task first calls `report`.
    pub fn refill(
        &mut self,
        context: SearchContext,
        report: impl Fn() -> Result<()> + Sync,
    ) -> Result<()> {
        let (parameters, mut idle) = (self.parameters, take(&mut self.idle));
        idle.sort_unstable_by_key(site_of);
        let create = || (Sweep::new(parameters.tree, &parameters.directions), Search::new());
        let sweep = |sources: &mut [Source]| {
            let mut nearest = Vec::new();
            self.scratch.with(create, |scratch| {
                sources
                    .iter_mut()
                    .for_each(|it| it.advance(parameters, context, scratch, &mut nearest));
            });
            nearest
        };
        let lists = match idle.len() {
            ..=CHUNK => vec![Ok(sweep(&mut idle))],
            _ => parallel::map(idle.chunks_mut(CHUNK), |chunk| report().map(|()| sweep(chunk))),
        };
        let lists = lists.into_iter().collect::<Result<Vec<_>>>()?;
        let mut found = lists.into_iter().flatten().peekable();
        for source in idle.into_iter().filter(|source| source.settled < f64::INFINITY) {
            let (state, before) = (self.vacant.pop().unwrap_or(self.states.len()), self.len());
            while let Some(pair) = found.next_if(|pair| pair.owner == source.site) {
                self.queue.push(QueuedPair { pair, state, inputs: &parameters.tree.inputs });
            }
            let entry = State { source, waiting: self.len() - before };
            match self.states.get_mut(state) {
                Some(vacant) => *vacant = entry,
                None => self.states.push(entry),
            }
        }
        Ok(())
    }
}

/// The heap gives the shortest first.
impl Ord for QueuedPair<'_> {
    fn cmp(&self, other: &Self) -> Ordering {
        other.pair.order(&self.pair, self.inputs)
    }
}

impl PartialOrd for QueuedPair<'_> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for QueuedPair<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for QueuedPair<'_> {}

fn site_of(source: &Source) -> Id {
    source.site
}
