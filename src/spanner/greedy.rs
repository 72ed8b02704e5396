//! The path-greedy spanner: take the pairs shortest first, and join those that no path serves.
//!
//! When a pair's turn comes, every shorter pair is within the stretch, so a witness that serves
//! it proves that a short path exists. Skipping such pairs therefore changes no edge.

use std::cmp::Ordering;
use std::collections::{BinaryHeap, HashMap};

use super::rounds::{self, Candidate, Rounds, Shortlist, Terms};
use crate::control::Control;
use crate::paths::{Adjacency, Landmarks, Outcome, Path, Roads, Sweep};
use crate::space::{Bounds, Cloud, Id, Link, Tree};
use crate::{Result, Stage, parallel};

/// The edges of the greedy spanner of distinct points.
pub(super) fn links<const D: usize>(
    cloud: &Cloud<D>,
    stretch: f64,
    control: &Control,
) -> Result<Vec<Link>> {
    let tree = Tree::new(&cloud.points, 0..cloud.len() as Id, cloud.surface);
    let terms = Terms::new(&tree, stretch);
    let mut rounds = Rounds::new(&terms);
    let mut crowd = Crowd {
        terms: &terms,
        sweep: Sweep::new(&tree, &terms.compass),
        sites: HashMap::new(),
        queue: BinaryHeap::new(),
    };
    let mut landmarks = Landmarks::new();
    loop {
        let surveys = rounds.next(control)?;
        let is_last = surveys.is_none();
        let mut listed = Vec::new();
        for survey in surveys.into_iter().flatten() {
            listed.extend(survey.candidates);
            for site in survey.crowded {
                let settled = std::mem::replace(&mut rounds.settled[site as usize], f64::INFINITY);
                crowd.sites.insert(site, Crowded { settled, waiting: 0, paths: Vec::new() });
                crowd.refill(site, &rounds.graph);
            }
        }
        parallel::sort_by(&mut listed, |a, b| a.order(b, &tree.inputs));

        let range = if is_last { f64::INFINITY } else { rounds.range };
        let mut listed = listed.into_iter().peekable();
        for turn in 0_usize.. {
            let queued = crowd.pop_before(listed.peek(), range);
            let Some(Candidate { owner, other, .. }) = queued.or_else(|| listed.next()) else {
                break;
            };
            if turn % 4096 == 0 {
                control.report(Stage::Pairs, turn, turn + listed.len() + crowd.queue.len())?;
                control.check_size("edges", rounds.edges)?;
            }
            let (roads, query) =
                (Roads::new(&tree, &rounds.graph), terms.query(owner, other, usize::MAX));
            let outcome = landmarks.serve(&roads, &rounds.graph, None, &query);
            if !matches!(outcome, Outcome::Served(_)) {
                rounds.graph.join(owner, other, tree.distance(owner, other));
                rounds.edges += 1;
            }
            if queued.is_some() {
                crowd.record(owner, outcome, &rounds.graph);
            }
        }
        if is_last {
            return Ok(rounds::links(&tree, &rounds.graph, rounds.edges));
        }
    }
}

/// The sites that face more unserved pairs than a round can list, as at the edge of a gap. Each
/// queues only its nearest, and keeps the witnesses that it finds, so memory stays linear.
struct Crowd<'a, const D: usize> {
    terms: &'a Terms<'a, D>,
    sweep: Sweep<'a, D>,
    sites: HashMap<Id, Crowded>,
    queue: BinaryHeap<Queued<'a>>,
}

struct Crowded {
    settled: f64,
    /// How many of the site's pairs are in the queue.
    waiting: usize,
    paths: Vec<Path>,
}

impl<const D: usize> Crowd<'_, D> {
    /// The first queued pair, if it is within the range and comes before `rival`.
    fn pop_before(&mut self, rival: Option<&Candidate>, range: f64) -> Option<Candidate> {
        let Queued { pair, inputs } = self.queue.peek()?;
        let is_due =
            pair.chord <= range && rival.is_none_or(|rival| pair.order(rival, inputs).is_lt());
        is_due.then(|| self.queue.pop()).flatten().map(|queued| queued.pair)
    }

    /// Notes how one of a site's queued pairs ended.
    fn record(&mut self, site: Id, outcome: Outcome, graph: &Adjacency) {
        let Some(state) = self.sites.get_mut(&site) else { return };
        if let Outcome::Served(path) = outcome {
            state.paths.push(path);
        }
        state.waiting -= 1;
        if state.waiting == 0 {
            self.refill(site, graph);
        }
    }

    /// Queues the nearest unserved pairs of a site, or forgets the site if it has none.
    fn refill(&mut self, site: Id, graph: &Adjacency) {
        let (tree, mut nearest) = (self.terms.tree, Vec::new());
        let Some(state) = self.sites.get_mut(&site) else { return };
        self.sweep.settle(&Bounds::at(&tree.points()[site as usize]), 0.0);
        self.sweep.begin(site, graph.hops(site), self.terms.stretch);
        state.paths.retain(|&path| self.sweep.add(path));
        let mut list = Shortlist::new(&mut nearest, site, 1);
        self.sweep.run(state.settled, &mut list);
        (state.settled, state.waiting) = (list.range, nearest.len());
        if nearest.is_empty() {
            self.sites.remove(&site);
        }
        self.queue.extend(nearest.into_iter().map(|pair| Queued { pair, inputs: &tree.inputs }));
    }
}

/// A candidate in a heap that gives the shortest first.
struct Queued<'a> {
    pair: Candidate,
    inputs: &'a [Id],
}

impl Ord for Queued<'_> {
    fn cmp(&self, other: &Self) -> Ordering {
        other.pair.order(&self.pair, self.inputs)
    }
}

impl PartialOrd for Queued<'_> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Queued<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Queued<'_> {}
