//! Searches for a path that serves one pair.

use super::query::Slack;
use super::{GeometricGraph, Outcome, Path, Query, Shortcuts};
use crate::geometry::Id;
use crate::graph::{Arc, Heap};

/// Sites that a quick search can keep open. A site with more arcs needs a recorded search.
const OPEN_STEPS: usize = 64;

/// Steps that a search takes before it starts to record where it has been. Most end sooner, and
/// touch no memory but the graph's.
const QUICK_STEPS: usize = 12;

/// The most steps of a greedy walk.
const WALK_STEPS: usize = 4096;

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

#[derive(Clone, Copy, Default)]
struct Label {
    length: f64,
    previous: Id,
    /// The search's `visit` once reached, and one more once expanded.
    mark: u32,
}

/// The order in which a recorded search expands sites.
#[derive(Clone, Copy, PartialEq)]
enum Order {
    /// By length plus stretch times distance left: it heads for the target, and may miss a path.
    Eager,
    /// A*: it finds the shortest path.
    Exact,
}

/// The state of searches, reused from one to the next.
pub(crate) struct Search {
    steps: [QuickStep; OPEN_STEPS],
    labels: Vec<Label>,
    visit: u32,
    heap: Heap,
    /// Only for a search that stays with one whole graph.
    pub(super) shortcuts: Option<Shortcuts>,
    /// Sites expanded by recorded searches so far.
    pub effort: usize,
}

impl Search {
    pub fn new() -> Self {
        let steps = [QuickStep::default(); OPEN_STEPS];
        Search {
            steps,
            labels: Vec::new(),
            visit: 0,
            heap: Heap::default(),
            shortcuts: None,
            effort: 0,
        }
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
        match self.recorded(graph, query, Order::Eager) {
            Outcome::Unknown if self.effort - before < query.budget => {
                self.recorded(graph, query, Order::Exact)
            }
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
        self.recorded(graph, &query, Order::Exact)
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
        let (reached, expanded) = self.begin(graph.points.len(), query.from);
        let mut budget = query.budget;
        while let Some((_, site)) = self.heap.pop().filter(|_| budget > 0) {
            let label = &mut self.labels[site as usize];
            if label.mark == expanded {
                continue;
            }
            (label.mark, budget) = (expanded, budget - 1);
            self.effort += 1;
            let so_far = label.length;
            for &Arc { weight, to } in graph.arcs(site).unwrap_or_default() {
                let (length, label) = (so_far + weight, &mut self.labels[to as usize]);
                if label.mark >= reached && label.length <= length {
                    continue;
                }
                let left = graph.distance(to, &target);
                if length + least_ratio * left <= cutoff {
                    *label = Label { length, previous: site, mark: reached };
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

    /// The sites of the last recorded path to `end`, from there back to its start.
    pub fn trail(&self, end: Id) -> impl Iterator<Item = Path> {
        let previous =
            |&site: &Id| Some(self.labels[site as usize].previous).filter(|&it| it != site);
        std::iter::successors(Some(end), previous)
            .map(|end| Path { end, length: self.labels[end as usize].length })
    }

    /// Tries every walk that could still reach the target within the limit, by priority.
    #[inline]
    fn quick<const D: usize>(&mut self, graph: &GeometricGraph<D>, query: &Query) -> Outcome {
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
                let (length, left) = (current.length + weight, graph.distance(to, &target));
                steps[open % OPEN_STEPS] = QuickStep {
                    priority: length + stretch * left,
                    length,
                    site: to,
                    previous: current.site,
                };
                open +=
                    usize::from((length + least_ratio * left <= cutoff) & (to != current.previous));
            }
            if open == 0 {
                return Outcome::TooFar;
            }
            let mut best = 0;
            for at in 1..open {
                best = if steps[at].priority < steps[best].priority { at } else { best };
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
        let (mut best, mut best_priority) = (None, query.limit);
        let (mut distance, mut steps) = (graph.distance(query.from, &target), 0);
        while steps < query.budget.min(WALK_STEPS) && here.end != query.to {
            steps += 1;
            let (mut next, mut priority, mut next_distance) = (here, f64::INFINITY, distance);
            let arcs = graph.arcs(here.end).unwrap_or_default();
            for &Arc { weight, to } in arcs {
                let (length, left) = (here.length + weight, graph.distance(to, &target));
                if (left < distance) & (length + stretch * left < priority) {
                    (next, priority, next_distance) =
                        (Path { end: to, length }, length + stretch * left, left);
                }
            }
            // Shortcuts follow a curve faster.
            let is_on_curve = self.shortcuts.is_some() && arcs.len() <= 2 && steps > QUICK_STEPS;
            if next.end == here.end
                || next.length + least_ratio * next_distance > cutoff
                || is_on_curve
            {
                break;
            }
            (here, distance) = (next, next_distance);
            if priority <= best_priority {
                (best, best_priority) = (Some(here), priority);
            }
        }
        self.effort += steps / WALK_STEPS_PER_EFFORT;
        best
    }

    /// Best-first search that expands each site once.
    fn recorded<const D: usize>(
        &mut self,
        graph: &GeometricGraph<D>,
        query: &Query,
        order: Order,
    ) -> Outcome {
        let target = graph.points[query.to as usize];
        let Slack { stretch, least_ratio, cutoff } = Slack::new(graph, query);
        let pull = if order == Order::Eager { stretch } else { least_ratio };
        let (reached, expanded) = self.begin(graph.points.len(), query.from);
        let (mut best, mut best_priority) = (None, query.limit);
        let (mut budget, mut spent, mut is_complete) = (query.budget, 0, true);
        while let Some((_, site)) = self.heap.pop() {
            let label = &mut self.labels[site as usize];
            if label.mark == expanded {
                continue;
            }
            label.mark = expanded;
            let here = Path { end: site, length: label.length };
            if site == query.to {
                best = if here.length <= query.limit { Some(here) } else { best };
                break;
            }
            if order == Order::Eager && site != query.from {
                let priority = here.length + stretch * graph.distance(site, &target);
                if priority <= best_priority {
                    // Spend about as much again on a better path.
                    budget = if best.is_none() { budget.min(3 * spent + 8) } else { budget };
                    (best, best_priority) = (Some(here), priority);
                }
            }
            if spent >= budget {
                is_complete = false;
                break;
            }
            spent += 1;
            let all_arcs = |site: Id| graph.arcs(site).unwrap_or_default();
            let shortcuts = self.shortcuts.as_mut().and_then(|shortcuts| {
                shortcuts.onward(site, [query.from, query.to], graph.points.len(), all_arcs)
            });
            let arcs = shortcuts.or_else(|| graph.arcs(site));
            is_complete &= arcs.is_some();
            for &Arc { weight, to } in arcs.unwrap_or_default() {
                let length = here.length + weight;
                let label = &mut self.labels[to as usize];
                if label.mark >= reached && label.length <= length {
                    continue;
                }
                if label.mark == expanded {
                    is_complete &= order == Order::Exact;
                    continue;
                }
                let left = graph.distance(to, &target);
                if length + least_ratio * left <= cutoff {
                    *label = Label { length, previous: site, mark: reached };
                    self.heap.push(length + pull * left, to);
                }
            }
        }
        self.effort += spent;
        let was_cut_short = order == Order::Eager && self.heap.pop().is_some();
        match best {
            Some(path) => Outcome::Served(path),
            None if is_complete && !was_cut_short => Outcome::TooFar,
            None => Outcome::Unknown,
        }
    }

    /// Forgets the last search, and returns the marks of reached and of expanded sites.
    fn begin(&mut self, sites: usize, from: Id) -> (u32, u32) {
        if self.labels.len() != sites || self.visit > u32::MAX - 4 {
            self.labels = vec![Label::default(); sites];
            self.visit = 0;
        }
        self.visit += 2;
        self.labels[from as usize] = Label { length: 0.0, previous: from, mark: self.visit };
        self.heap.clear();
        self.heap.push(0.0, from);
        (self.visit, self.visit + 1)
    }
}
