//! Searches for a path that serves one pair.
//!
//! From the cheapest to the most thorough, they are a quick search of a few steps, a greedy walk,
//! an eager search and A*. The last two are *recorded*: they label each site that they reach.

use std::ops::Range;

use super::query::Slack;
use super::{GeometricGraph, Outcome, Path, Query};
use crate::geometry::Id;
use crate::graph::{Arc, Heap};

/// Sites that a quick search can keep open. A site with more arcs needs a recorded search.
const OPEN_STEPS: usize = 64;

/// Steps that a search takes before it starts to record where it has been. Most end sooner, and
/// touch no memory but the graph's.
const QUICK_STEPS: usize = 12;

/// Steps of a greedy walk that take as long as one expansion of a recorded search.
pub(super) const WALK_STEPS_PER_EFFORT: usize = 4;

/// A site that a quick search has yet to expand.
#[derive(Clone, Copy, Default)]
struct QuickStep {
    /// The length so far, plus the stretch times the distance left.
    priority: f64,
    length: f64,
    site: Id,
    previous: Id,
}

/// What recorded searches know of the sites from `first_site` on. A search within a block labels only
/// that block. The lists start as zeros, so the system maps only the pages that are reached.
#[derive(Default)]
struct Labels {
    first_site: usize,
    lengths: Vec<f64>,
    previous: Vec<Id>,
    /// The search's `visit` once a site is reached, and one more once it is expanded.
    marks: Vec<u32>,
}

impl Labels {
    fn zeros(count: usize) -> Self {
        Labels {
            first_site: 0,
            lengths: vec![0.0; count],
            previous: vec![0; count],
            marks: vec![0; count],
        }
    }

    /// Where a site stands in the lists. It is beyond them all if the site comes before the first.
    #[inline(always)]
    fn index(&self, site: Id) -> usize {
        (site as usize).wrapping_sub(self.first_site)
    }

    #[inline(always)]
    fn set(&mut self, Path { end, length }: Path, previous: Id, mark: u32) {
        let at = self.index(end);
        self.lengths[at] = length;
        self.previous[at] = previous;
        self.marks[at] = mark;
    }
}

/// What expanding a site has left out, besides the paths that are too long.
struct Omissions {
    /// A path that leaves the graph's blocks.
    outside: bool,
    /// A shorter path to a site that was expanded already.
    shorter_path: bool,
}

/// The state of searches, reused from one to the next.
pub(crate) struct Search {
    steps: [QuickStep; OPEN_STEPS],
    labels: Labels,
    visit: u32,
    heap: Heap,
    /// The work of walks and recorded searches so far, in expanded sites.
    pub effort: usize,
}

impl Search {
    pub fn new() -> Self {
        let steps = [QuickStep::default(); OPEN_STEPS];
        Search { steps, labels: Labels::default(), visit: 0, heap: Heap::default(), effort: 0 }
    }

    /// Answers a query by the cheapest means that can.
    #[inline]
    pub fn serve<const D: usize>(&mut self, graph: &GeometricGraph<D>, query: &Query) -> Outcome {
        self.serve_walking(graph, query, query.budget)
    }

    /// Like [`serve`](Self::serve), with a budget of its own for the greedy walk, whose steps are
    /// cheap.
    #[inline]
    pub fn serve_walking<const D: usize>(
        &mut self,
        graph: &GeometricGraph<D>,
        query: &Query,
        steps: usize,
    ) -> Outcome {
        match self.quick(graph, query) {
            Outcome::Unknown if steps > QUICK_STEPS => {
                match self.greedy_walk(graph, &Query { budget: steps, ..*query }) {
                    Some(path) => Outcome::Served(path),
                    None if query.budget > QUICK_STEPS => self.thorough(graph, query),
                    None => Outcome::Unknown,
                }
            }
            outcome => outcome,
        }
    }

    /// Like [`serve`](Self::serve), but it goes on a little for a path with more to spare, which
    /// serves more, and [`trail`](Self::trail) can list that path.
    #[inline(never)]
    pub fn thorough<const D: usize>(
        &mut self,
        graph: &GeometricGraph<D>,
        query: &Query,
    ) -> Outcome {
        let before = self.effort;
        match self.eager(graph, query) {
            Outcome::Unknown if self.effort - before < query.budget => self.exact(graph, query),
            outcome => outcome,
        }
    }

    /// The length of a shortest path, which [`trail`](Self::trail) can then list.
    pub fn shortest<const D: usize>(
        &mut self,
        graph: &GeometricGraph<D>,
        from: Id,
        to: Id,
        budget: usize,
    ) -> Outcome {
        let query = Query { from, to, stretch: 0.0, limit: f64::MAX, budget };
        self.exact(graph, &query)
    }

    /// A path that is within the limit together with the `known` length from its end to the target.
    /// It goes by the mean of that length and the least possible, and may miss such a path.
    /// [`trail`](Self::trail) can list the one that it finds.
    pub fn guided<const D: usize>(
        &mut self,
        graph: &GeometricGraph<D>,
        query: &Query,
        known: impl Fn(Id) -> f64,
    ) -> Option<Path> {
        let target = graph.points[query.to as usize];
        let Slack { stretch, least_ratio, cutoff } = Slack::new(graph, query);
        debug_assert_eq!(graph.blocks.sites().len(), graph.points.len(), "the graph is whole");
        self.begin(graph.blocks.sites(), query.from);
        let reached = self.visit;
        for _ in 0..query.budget {
            let Path { end: site, length: so_far } = self.next_site()?;
            self.effort += 1;
            for &Arc { weight, to } in graph.arcs(site).unwrap_or_default() {
                let length = so_far + weight;
                let at = self.labels.index(to);
                if self.labels.marks[at] >= reached && self.labels.lengths[at] <= length {
                    continue;
                }
                let left = graph.distance(to, &target);
                if length + least_ratio * left <= cutoff {
                    self.labels.set(Path { end: to, length }, site, reached);
                    let rest = known(to);
                    if length + rest <= query.limit {
                        return Some(Path { end: to, length });
                    }
                    let guess = if rest < f64::INFINITY { rest } else { stretch * left };
                    self.heap.push(length + 0.5 * (guess + least_ratio * left), to);
                }
            }
        }
        None
    }

    /// A path to the site nearest to the target, among those whose length plus the stretch times the
    /// distance left is below the limit, and which are at least `least` away from it. It gives up
    /// after as many steps in vain as its budget. [`trail`](Self::trail) can list the path.
    pub fn approach<const D: usize>(
        &mut self,
        graph: &GeometricGraph<D>,
        query: &Query,
        least: f64,
    ) -> Path {
        let target = graph.points[query.to as usize];
        self.begin(graph.blocks.sites(), query.from);
        let reached = self.visit;
        let mut best = Path { end: query.from, length: 0.0 };
        let mut nearest = graph.distance(query.from, &target);
        let mut deadline = self.effort + query.budget;
        while self.effort < deadline
            && let Some(here) = self.next_site()
        {
            self.effort += 1;
            for &Arc { weight, to } in graph.arcs(here.end).unwrap_or_default() {
                let path = Path { end: to, length: here.length + weight };
                let left = graph.distance(to, &target);
                let fits = left >= least && path.length + query.stretch * left < query.limit;
                if fits && self.labels.marks[self.labels.index(to)] < reached {
                    self.labels.set(path, here.end, reached);
                    self.heap.push(left, to);
                    if left < nearest {
                        (best, nearest, deadline) = (path, left, self.effort + query.budget);
                    }
                }
            }
        }
        best
    }

    /// The sites of the last recorded path to `end`, from there back to its start.
    pub fn trail(&self, end: Id) -> impl Iterator<Item = Path> {
        let labels = &self.labels;
        let previous =
            |&site: &Id| Some(labels.previous[labels.index(site)]).filter(|&it| it != site);
        std::iter::successors(Some(end), previous)
            .map(|end| Path { end, length: labels.lengths[labels.index(end)] })
    }

    /// Tries every walk that could still reach the target within the limit, by priority, for a few
    /// steps. It ignores the query's budget.
    #[inline]
    pub(super) fn quick<const D: usize>(
        &mut self,
        graph: &GeometricGraph<D>,
        query: &Query,
    ) -> Outcome {
        let target = graph.points[query.to as usize];
        let Slack { stretch, least_ratio, cutoff } = Slack::new(graph, query);
        let steps = &mut self.steps;
        let mut current =
            QuickStep { priority: 0.0, length: 0.0, site: query.from, previous: query.from };
        let mut open = 0;
        for _ in 0..QUICK_STEPS {
            let Some(arcs) =
                graph.arcs(current.site).filter(|arcs| open + arcs.len() < steps.len())
            else {
                return Outcome::Unknown;
            };
            for &Arc { weight, to } in arcs {
                let length = current.length + weight;
                let left = graph.distance(to, &target);
                steps[open % OPEN_STEPS] = QuickStep {
                    priority: length + stretch * left,
                    length,
                    site: to,
                    previous: current.site,
                };
                // The step is kept only by counting it, which takes no branch.
                open +=
                    usize::from((length + least_ratio * left <= cutoff) & (to != current.previous));
            }
            if open == 0 {
                return Outcome::TooFar;
            }
            // Priorities are not negative, so their bits order as they do.
            let (mut best, mut least) = (0, u64::MAX);
            for (at, step) in steps[..open].iter().enumerate() {
                let bits = step.priority.to_bits();
                (best, least) =
                    std::hint::select_unpredictable(bits < least, (at, bits), (best, least));
            }
            current = steps[best];
            if current.priority <= query.limit {
                return Outcome::Served(Path { end: current.site, length: current.length });
            }
            open -= 1;
            steps[best] = steps[open];
        }
        Outcome::Unknown
    }

    /// Follows the arc of least priority towards the target and never turns back. On open ground it
    /// finds a long path at a fraction of the cost of a recorded search.
    #[inline(never)]
    fn greedy_walk<const D: usize>(
        &mut self,
        graph: &GeometricGraph<D>,
        query: &Query,
    ) -> Option<Path> {
        let target = graph.points[query.to as usize];
        let Slack { stretch, least_ratio, cutoff } = Slack::new(graph, query);
        let mut here = Path { end: query.from, length: 0.0 };
        let mut best = None;
        let mut best_priority = query.limit;
        let mut distance = graph.distance(query.from, &target);
        let mut steps = 0;
        while steps < query.budget && here.end != query.to {
            steps += 1;
            let mut next = here;
            let mut priority = f64::INFINITY;
            let mut next_distance = distance;
            for &Arc { weight, to } in graph.arcs(here.end).unwrap_or_default() {
                let length = here.length + weight;
                let left = graph.distance(to, &target);
                if (left < distance) & (length + stretch * left < priority) {
                    next = Path { end: to, length };
                    priority = length + stretch * left;
                    next_distance = left;
                }
            }
            if next.end == here.end || next.length + least_ratio * next_distance > cutoff {
                break;
            }
            here = next;
            distance = next_distance;
            if priority <= best_priority {
                best = Some(here);
                best_priority = priority;
            }
        }
        self.effort += steps / WALK_STEPS_PER_EFFORT;
        best
    }

    /// Expands sites by their length plus the stretch times the distance left. That heads straight
    /// for the target, but may expand a site before its shortest path is known.
    fn eager<const D: usize>(&mut self, graph: &GeometricGraph<D>, query: &Query) -> Outcome {
        let target = graph.points[query.to as usize];
        let slack = Slack::new(graph, query);
        let start = self.effort;
        let mut budget = query.budget;
        let mut best = None;
        let mut best_priority = query.limit;
        // Whether every path within the limit has been followed or still waits in the heap.
        let mut is_complete = true;
        self.begin(graph.blocks.sites(), query.from);
        while let Some(here) = self.next_site() {
            if here.end == query.to {
                best = if here.length <= query.limit { Some(here) } else { best };
                break;
            }
            let spent = self.effort - start;
            let priority = here.length + slack.stretch * graph.distance(here.end, &target);
            if priority <= best_priority && here.end != query.from {
                if best.is_none() {
                    // A path with more to spare serves more, and is worth a few times the effort.
                    budget = budget.min(3 * spent + 8);
                }
                best = Some(here);
                best_priority = priority;
            }
            if spent >= budget {
                is_complete = false;
                break;
            }
            let omissions = self.expand(graph, query, &slack, slack.stretch, here);
            is_complete &= !omissions.outside && !omissions.shorter_path;
        }
        match best {
            Some(path) => Outcome::Served(path),
            None if is_complete && self.heap.least_key().is_none() => Outcome::TooFar,
            None => Outcome::Unknown,
        }
    }

    /// A*. Its estimate of the way left is never too long, so each site is expanded with its
    /// shortest path, and a shorter one that turns up later differs only by rounding.
    fn exact<const D: usize>(&mut self, graph: &GeometricGraph<D>, query: &Query) -> Outcome {
        let slack = Slack::new(graph, query);
        let deadline = self.effort.saturating_add(query.budget);
        let mut is_complete = true;
        self.begin(graph.blocks.sites(), query.from);
        while let Some(here) = self.next_site() {
            if here.end == query.to && here.length <= query.limit {
                return Outcome::Served(here);
            } else if here.end == query.to {
                break;
            } else if self.effort >= deadline {
                return Outcome::Unknown;
            }
            is_complete &= !self.expand(graph, query, &slack, slack.least_ratio, here).outside;
        }
        if is_complete { Outcome::TooFar } else { Outcome::Unknown }
    }

    /// Forgets the last recorded search, and starts one with a path of no length.
    fn begin(&mut self, sites: Range<usize>, from: Id) {
        if self.labels.marks.len() < sites.len() || self.visit > u32::MAX - 4 {
            self.labels = Labels::zeros(sites.len());
            self.visit = 0;
        }
        self.visit += 2;
        self.labels.first_site = sites.start;
        self.labels.set(Path { end: from, length: 0.0 }, from, self.visit);
        self.heap.clear();
        self.heap.push(0.0, from);
    }

    /// Marks the first site of the heap that is not yet expanded, and returns its best path.
    #[inline(always)]
    fn next_site(&mut self) -> Option<Path> {
        let expanded = self.visit + 1;
        loop {
            let (_, site) = self.heap.pop()?;
            let at = self.labels.index(site);
            let mark = std::mem::replace(&mut self.labels.marks[at], expanded);
            debug_assert!(mark >= self.visit, "the heap holds only sites of this search");
            if mark != expanded {
                return Some(Path { end: site, length: self.labels.lengths[at] });
            }
        }
    }

    /// Extends a path by each arc after which it can still reach the target within the limit. The
    /// heap takes the new paths by their length plus `pull` times the distance left.
    #[inline(always)]
    fn expand<const D: usize>(
        &mut self,
        graph: &GeometricGraph<D>,
        query: &Query,
        slack: &Slack,
        pull: f64,
        here: Path,
    ) -> Omissions {
        let target = graph.points[query.to as usize];
        let reached = self.visit;
        self.effort += 1;
        let count = graph.blocks.sites().len();
        let mut omissions = Omissions { outside: false, shorter_path: false };
        for &Arc { weight, to } in graph.arcs(here.end).unwrap_or_default() {
            let length = here.length + weight;
            let at = self.labels.index(to);
            let mark = if at < count { self.labels.marks[at] } else { 0 };
            if mark >= reached && self.labels.lengths[at] <= length {
                continue;
            }
            if mark > reached {
                omissions.shorter_path = true;
                continue;
            }
            let left = graph.distance(to, &target);
            let fits = length + slack.least_ratio * left <= slack.cutoff;
            if fits && at < count {
                self.labels.set(Path { end: to, length }, here.end, reached);
                self.heap.push(length + pull * left, to);
            } else {
                omissions.outside |= fits;
            }
        }
        omissions
    }
}
