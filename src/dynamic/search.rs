//! A* from one source to one target after another. Each search goes on from the frontier of the last.

use crate::geometry::{Cloud, Id};
use crate::graph::{Arc, Heap};

/// The points by their numbers, and their edges in both directions.
pub(super) struct Sites<const D: usize> {
    pub cloud: Cloud<D>,
    pub arcs: Vec<Vec<Arc>>,
}

impl<const D: usize> Sites<D> {
    pub fn join(&mut self, a: Id, b: Id, weight: f64) {
        self.arcs[a as usize].push(Arc { weight, to: b });
        self.arcs[b as usize].push(Arc { weight, to: a });
    }

    /// Removes the edges between two points.
    pub fn part(&mut self, a: Id, b: Id) {
        self.arcs[a as usize].retain(|arc| arc.to != b);
        self.arcs[b as usize].retain(|arc| arc.to != a);
    }

    /// Removes the edges of a point, and returns its arcs.
    pub fn isolate(&mut self, point: Id) -> Vec<Arc> {
        let arcs = std::mem::take(&mut self.arcs[point as usize]);
        arcs.iter().for_each(|arc| self.part(point, arc.to));
        arcs
    }
}

#[derive(Clone, Copy)]
struct Label {
    /// The length of some path from the source.
    length: f64,
    /// Whether the point's arcs have not been followed at this length.
    is_open: bool,
}

const UNREACHED: Label = Label { length: f64::INFINITY, is_open: false };

/// A point whose arcs a search has followed.
pub(super) struct Step {
    pub point: Id,
    pub length: f64,
    /// The distance from it to the target.
    pub onward: f64,
}

/// Every path from the source that is shorter than the label of its end passes an open point whose
/// label is no longer than the path up to there. That holds whatever the target, so the target may change.
#[derive(Default)]
pub(super) struct Search {
    labels: Vec<Label>,
    reached: Vec<Id>,
    /// Each open point at least once, and some that have been closed since the target was set.
    open: Vec<Id>,
    heap: Heap,
    target: Id,
    limit: f64,
}

impl Search {
    /// Forgets all paths, and starts from `source` among `count` points.
    pub fn start(&mut self, count: usize, source: Id) {
        self.reached.drain(..).for_each(|point| self.labels[point as usize] = UNREACHED);
        self.labels.resize(count, UNREACHED);
        self.open.clear();
        self.offer(source, 0.0);
    }

    /// The length of the best known path, or infinity.
    #[inline]
    pub fn length(&self, point: Id) -> f64 {
        self.labels[point as usize].length
    }

    /// The number of points to which a path is known.
    pub fn reached(&self) -> usize {
        self.reached.len()
    }

    /// Notes a path, and says whether it is the best so far. Outside a step, [`aim`](Self::aim) must follow.
    #[inline]
    pub fn offer(&mut self, point: Id, length: f64) -> bool {
        let label = &mut self.labels[point as usize];
        if length >= label.length {
            return false;
        }
        if label.length == f64::INFINITY {
            self.reached.push(point);
        }
        if !label.is_open {
            self.open.push(point);
        }
        *label = Label { length, is_open: true };
        true
    }

    /// Turns to a path to `target` of at most `limit`.
    pub fn aim<const D: usize>(&mut self, cloud: &Cloud<D>, target: Id, limit: f64) {
        self.target = target;
        self.limit = limit;
        self.heap.clear();
        self.open.retain(|&point| self.labels[point as usize].is_open);
        for at in 0..self.open.len() {
            self.enqueue(cloud, self.open[at]);
        }
    }

    /// Follows the arcs of the most promising point. There is none once the target has a path
    /// within the limit, or can have none.
    #[inline]
    pub fn step<const D: usize>(&mut self, sites: &Sites<D>) -> Option<Step> {
        while self.length(self.target) > self.limit {
            let (_, point) = self.heap.pop()?;
            let Label { length, is_open } = self.labels[point as usize];
            if !is_open {
                continue;
            }
            self.labels[point as usize].is_open = false;
            for &Arc { weight, to } in &sites.arcs[point as usize] {
                if self.offer(to, length + weight) {
                    self.enqueue(&sites.cloud, to);
                }
            }
            return Some(Step { point, length, onward: sites.cloud.distance(point, self.target) });
        }
        None
    }

    #[inline]
    fn enqueue<const D: usize>(&mut self, cloud: &Cloud<D>, point: Id) {
        let estimate = self.length(point) + cloud.distance(point, self.target);
        if estimate <= self.limit {
            self.heap.push(estimate, point);
        }
    }
}
