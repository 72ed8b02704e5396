//! Shortest paths from one node, with or without a limit on their edges.

use crate::geometry::Id;
use crate::graph::{Adjacency, Dijkstra};

/// The paths from one source at a time.
pub(super) trait Paths {
    fn start(&mut self, source: Id);

    /// Whether some path to `target` is at most `limit` long. The limit is finite.
    fn reaches(&mut self, target: Id, limit: f64) -> bool;

    /// The length of the shortest path and its nodes: infinite and empty if there is none.
    fn shortest(&mut self, target: Id) -> (f64, Vec<Id>);
}

pub(super) struct AnyHops<'a> {
    pub graph: &'a Adjacency,
    pub search: Dijkstra,
}

impl Paths for AnyHops<'_> {
    fn start(&mut self, source: Id) {
        self.search.start(self.graph.node_count(), source);
    }

    fn reaches(&mut self, target: Id, limit: f64) -> bool {
        self.search.reaches(self.graph, target, limit)
    }

    fn shortest(&mut self, target: Id) -> (f64, Vec<Id>) {
        (self.search.distance(self.graph, target), self.search.path(target))
    }
}

/// The end of a path. It keeps the path that it extends, since a later and shorter path to the
/// node before may have too many edges.
#[derive(Clone, Copy)]
struct HopLabel {
    node: Id,
    length: f64,
    before: Option<usize>,
}

/// Bellman–Ford for all hops but the last. That one is looked for from the target, where the first
/// arc that is good enough ends the work.
pub(super) struct FewHops<'a> {
    forward: &'a Adjacency,
    backward: &'a Adjacency,
    hops: usize,
    labels: Vec<HopLabel>,
    /// The length and the label of the best path to each node.
    lengths: Vec<f64>,
    best: Vec<usize>,
}

impl<'a> FewHops<'a> {
    /// There must be at least one hop.
    pub fn new(forward: &'a Adjacency, backward: &'a Adjacency, len: usize, hops: usize) -> Self {
        let lengths = vec![f64::INFINITY; len];
        let best = vec![0; len];
        FewHops { forward, backward, hops, labels: Vec::new(), lengths, best }
    }

    /// Keeps a label that improves its node, in place of any other from `layer` on.
    fn offer(&mut self, label: HopLabel, layer: usize) {
        let node = label.node as usize;
        if label.length >= self.lengths[node] {
            return;
        }
        if self.lengths[node].is_finite() && self.best[node] >= layer {
            self.labels[self.best[node]] = label;
        } else {
            self.best[node] = self.labels.len();
            self.labels.push(label);
        }
        self.lengths[node] = label.length;
    }

    /// The length of each way to end at `target`, with the node that it comes from.
    fn arrivals(&self, target: Id) -> impl Iterator<Item = (f64, Id)> {
        let arcs = self.backward.arcs(target).iter();
        let last_hops = arcs.map(|arc| (self.lengths[arc.to as usize] + arc.weight, arc.to));
        std::iter::once((self.lengths[target as usize], target)).chain(last_hops)
    }
}

impl Paths for FewHops<'_> {
    fn start(&mut self, source: Id) {
        self.labels.drain(..).for_each(|label| self.lengths[label.node as usize] = f64::INFINITY);
        self.offer(HopLabel { node: source, length: 0.0, before: None }, 0);
        let mut layer = 0..1;
        for _ in 1..self.hops {
            for index in layer.clone() {
                let HopLabel { node, length, .. } = self.labels[index];
                for arc in self.forward.arcs(node) {
                    let label =
                        HopLabel { node: arc.to, length: length + arc.weight, before: Some(index) };
                    self.offer(label, layer.end);
                }
            }
            layer = layer.end..self.labels.len();
            if layer.is_empty() {
                break;
            }
        }
    }

    fn reaches(&mut self, target: Id, limit: f64) -> bool {
        self.arrivals(target).any(|(length, _)| length <= limit)
    }

    fn shortest(&mut self, target: Id) -> (f64, Vec<Id>) {
        let best = self.arrivals(target).min_by(|a, b| a.0.total_cmp(&b.0));
        let Some((length, from)) = best.filter(|(length, _)| length.is_finite()) else {
            return (f64::INFINITY, Vec::new());
        };
        let labels =
            std::iter::successors(Some(self.best[from as usize]), |&it| self.labels[it].before);
        let mut path: Vec<_> = labels.map(|label| self.labels[label].node).collect();
        path.reverse();
        path.extend((from != target).then_some(target));
        (length, path)
    }
}
