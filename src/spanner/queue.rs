//! A queue of the nearest unserved pair of each of some sites.
//!
//! A site at the edge of a gap faces more unserved pairs than a round can list. Here it queues only
//! its nearest, and keeps the witnesses that it finds, so that memory stays linear.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashMap};

use super::rounds::{Candidate, Parameters, Shortlist};
use crate::Result;
use crate::geometry::{Bounds, Id, Link};
use crate::graph::Adjacency;
use crate::parallel::{self, Pool};
use crate::witness::{GeometricGraph, Landmarks, Outcome, Path, Search, Sweep, Visitor};

/// Sources that one task sweeps for. Fewer share the work more evenly, in more tasks.
const CHUNK: usize = 8;

/// The graph as it stands while sources sweep.
#[derive(Clone, Copy)]
pub(super) struct SearchContext<'a> {
    pub graph: &'a Adjacency,
    pub landmarks: &'a Landmarks,
    /// Longer pairs are listed unsearched.
    pub range: f64,
}

/// A pair in the queue. The first two fields sort it as [`Candidate::order`] does.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Entry {
    chord_bits: u64,
    inputs: Link,
    owner: Id,
    other: Id,
}

pub(super) struct PairQueue<'a, const D: usize> {
    parameters: &'a Parameters<'a, D>,
    scratch: Pool<(Sweep<'a, D>, Search)>,
    /// The sources with a pair in the queue, by site.
    waiting: HashMap<Id, Source>,
    /// Those with none, until the next refill.
    idle: Vec<Source>,
    queue: BinaryHeap<Reverse<Entry>>,
}

impl<'a, const D: usize> PairQueue<'a, D> {
    pub fn new(parameters: &'a Parameters<'a, D>) -> Self {
        PairQueue {
            parameters,
            scratch: Pool::new(),
            waiting: HashMap::new(),
            idle: Vec::new(),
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

    /// The chord up to which a source's pairs have left the queue, which must have no idle source.
    /// The source leaves too, and [`clear`](Self::clear) then drops its pairs.
    pub fn dismiss(&mut self, site: Id) -> f64 {
        debug_assert!(self.idle.is_empty());
        self.waiting.remove(&site).map_or(f64::INFINITY, |source| source.settled.next_down())
    }

    pub fn clear(&mut self) {
        self.queue.clear();
    }

    /// Whether a source waits for a refill.
    pub fn has_idle(&self) -> bool {
        !self.idle.is_empty()
    }

    /// The shortest queued pair.
    pub fn peek(&self) -> Option<Candidate> {
        let Reverse(Entry { chord_bits, owner, other, .. }) = *self.queue.peek()?;
        Some(Candidate { chord: f64::from_bits(chord_bits), owner, other })
    }

    /// Removes that pair, which `path` serves. Its source queues the next at a refill.
    pub fn pop(&mut self, path: Path) {
        let Reverse(pair) = self.queue.pop().expect("the path is for a queued pair");
        let source = self.waiting.get_mut(&pair.owner).expect("a queued pair has a source");
        source.paths.push(path);
        source.queued -= 1;
        if source.queued == 0 {
            self.idle.extend(self.waiting.remove(&pair.owner));
        }
    }

    /// Queues the nearest unserved pair of every idle source. Where there are many, they sweep on
    /// all threads, and each task first calls `report`.
    pub fn refill(
        &mut self,
        context: SearchContext,
        report: impl Fn() -> Result<()> + Sync,
    ) -> Result<()> {
        let PairQueue { parameters, scratch, waiting, idle, queue } = self;
        idle.sort_unstable_by_key(|source| source.site);
        let create = || (Sweep::new(parameters.tree, &parameters.directions), Search::new());
        let sweep = |sources: &mut [Source]| {
            let mut nearest = Vec::new();
            scratch.with(create, |scratch| {
                for source in sources {
                    source.advance(parameters, context, scratch, &mut nearest);
                }
            });
            nearest
        };
        let nearest = if idle.len() <= CHUNK {
            sweep(idle)
        } else {
            parallel::try_map(idle.chunks_mut(CHUNK), |chunk| report().map(|()| sweep(chunk)))?
                .concat()
        };
        for pair @ Candidate { chord, owner, other } in nearest {
            let inputs = pair.link(&parameters.tree.inputs);
            queue.push(Reverse(Entry { chord_bits: chord.to_bits(), inputs, owner, other }));
        }
        let unfinished = idle.drain(..).filter(|source| source.queued > 0);
        waiting.extend(unfinished.map(|source| (source.site, source)));
        Ok(())
    }
}

/// A site that queues its pairs one by one.
pub(super) struct Source {
    site: Id,
    /// Pairs up to this chord need no queueing.
    settled: f64,
    /// Paths from the site that have served a pair.
    paths: Vec<Path>,
    /// How many of its pairs are in the queue. They are all of one length.
    queued: usize,
}

impl Source {
    pub fn new(site: Id, settled: f64) -> Self {
        Source { site, settled, paths: Vec::new(), queued: 0 }
    }

    /// Appends the nearest unserved pair and its ties to `nearest`, and settles all up to them.
    fn advance<const D: usize>(
        &mut self,
        parameters: &Parameters<D>,
        context: SearchContext,
        (sweep, search): &mut (Sweep<D>, Search),
        nearest: &mut Vec<Candidate>,
    ) {
        sweep.settle(&Bounds::at(&parameters.tree.points()[self.site as usize]), 0.0);
        sweep.begin(self.site, context.graph.arcs(self.site), parameters.stretch);
        self.paths.retain(|&path| sweep.add(path));

        let before = nearest.len();
        let list = Shortlist::new(nearest, self.site, 1);
        let mut finder =
            NearestFinder { parameters, context, search, paths: &mut self.paths, list };
        sweep.run(context.graph, self.settled, &mut finder);
        finder.list.trim();
        self.settled = finder.list.range;
        self.queued = nearest.len() - before;
        debug_assert_eq!(self.queued == 0, self.settled == f64::INFINITY);
    }
}

/// Passes the pairs that a known path or a short search serves, and lists the others. Their
/// long searches wait for their turn in the queue, where they also pay for landmarks.
struct NearestFinder<'a, const D: usize> {
    parameters: &'a Parameters<'a, D>,
    context: SearchContext<'a>,
    search: &'a mut Search,
    paths: &'a mut Vec<Path>,
    list: Shortlist<'a>,
}

impl<const D: usize> Visitor for NearestFinder<'_, D> {
    fn range(&self) -> f64 {
        self.list.range
    }

    fn unserved(&mut self, site: Id, chord: f64) -> Option<Path> {
        let SearchContext { graph, landmarks, range } = self.context;
        if chord <= range {
            let query = self.parameters.query(self.list.owner, site, self.parameters.limits.budget);
            let geometric = GeometricGraph::new(self.parameters.tree, graph);
            let search = || self.search.serve(&geometric, &query);
            let outcome = landmarks.known(&geometric, &query).map_or_else(search, Outcome::Served);
            if let Outcome::Served(path) = outcome {
                self.paths.push(path);
                return Some(path);
            }
        }
        self.list.offer(site, chord);
        None
    }
}
