//! The greedy spanner of labelled edges: take them about shortest first, and keep those with no short path.
//!
//! A path stands for an edge only if it is open whenever that edge is. So the stretch holds whatever is closed.

use std::cell::Cell;

use super::graph::{Label, LabelledEdge};
use crate::Result;
use crate::control::{Control, Stage};
use crate::geometry::{Id, vector};
use crate::graph::Heap;
use crate::obstacles::mesh::{FREE, NameSet, Triangulation};
use crate::random::golden_share;

/// The edges between two reports of progress.
const TASK: usize = 4096;

/// Lengths that agree in this many bits after the first count as equal, and those edges go by their ends. More keeps
/// fewer edges, and shares less between searches.
const LENGTH_BITS: u32 = 2;

/// A search weighs the straight way that is left by this. More finds a path sooner where there is room for detours.
const GREED: f64 = 1.5;

/// A search gives up after this many nodes, and the edge is kept.
const MOST_VISITS: usize = 128;

/// The most tests of a subset that are remembered.
const MOST_TESTS: usize = 1 << 16;

#[derive(Clone, Copy)]
struct KeptArc {
    to: Id,
    label: Label,
    length: f64,
}

/// The kept edges by their ends.
struct Kept<'a> {
    mesh: &'a Triangulation,
    arcs: Vec<Vec<KeptArc>>,
    subsets: Subsets<'a>,
    stretch: f64,
}

/// Tells whether one set of names is within another. Near edges ask about the same few pairs.
struct Subsets<'a> {
    sets: &'a [Vec<Id>],
    /// A direct-mapped cache of pairs, each with its answer.
    tests: Vec<Cell<([NameSet; 2], bool)>>,
}

/// Lengths of paths to some nodes, which are quick to forget.
#[derive(Default)]
struct Lengths {
    by_node: Vec<f64>,
    reached: Vec<Id>,
}

/// The memory of a search, which the next reuses.
#[derive(Default)]
struct PathSearch {
    /// The source and the label of the last edge.
    start: Option<(Id, Label)>,
    /// What all searches from that start have found.
    known: Lengths,
    /// What this one has found.
    own: Lengths,
    queue: Heap,
}

pub(super) fn prune(
    mesh: &Triangulation,
    sets: &[Vec<Id>],
    mut edges: Vec<LabelledEdge>,
    stretch: f64,
    control: &Control,
) -> Result<Vec<LabelledEdge>> {
    if stretch == 1.0 {
        return Ok(edges);
    }
    edges.sort_by_cached_key(|edge| {
        let [from, to] = edge.ends.map(|end| mesh.point(end));
        let bits = vector::chord(from, to).to_bits() >> (f64::MANTISSA_DIGITS - 1 - LENGTH_BITS);
        (bits as u16, edge.ends[1])
    });
    let counter = control.counter(Stage::Edges, edges.len());
    let mut search = PathSearch::default();
    let arcs = vec![Vec::new(); mesh.points.len()];
    let mut graph = Kept { mesh, arcs, subsets: Subsets::new(sets), stretch };
    let mut kept = Vec::new();
    for task in edges.chunks(TASK) {
        counter.add(task.len())?;
        for edge in task {
            if !graph.has_path(&mut search, edge) {
                graph.add(*edge);
                search.known.lower(edge.ends[0], graph.length(edge));
                kept.push(*edge);
            }
        }
    }
    Ok(kept)
}

impl Kept<'_> {
    fn length(&self, edge: &LabelledEdge) -> f64 {
        self.mesh.surface.distance(self.mesh.point(edge.ends[0]), self.mesh.point(edge.ends[1]))
    }

    fn add(&mut self, edge: LabelledEdge) {
        let LabelledEdge { ends: [a, b], label } = edge;
        let length = self.length(&edge);
        self.arcs[a as usize].push(KeptArc { to: b, label, length });
        self.arcs[b as usize].push(KeptArc { to: a, label, length });
    }

    /// The arcs that are open whenever an edge with this label is.
    fn usable(&self, node: Id, label: Label) -> impl Iterator<Item = &KeptArc> {
        self.arcs[node as usize].iter().filter(move |arc| {
            arc.label == [FREE; 2] || (label != [FREE; 2] && self.subsets.implies(label, arc.label))
        })
    }

    /// Whether a short path is found, from the later end of an edge. That is a Steiner point if either is, and those
    /// have many edges to ends that are near each other. So most paths are one arc more than an earlier one.
    fn has_path(&self, search: &mut PathSearch, edge: &LabelledEdge) -> bool {
        let LabelledEdge { ends: [target, source], label } = *edge;
        if search.start.replace((source, label)) != Some((source, label)) {
            search.known.clear(self.arcs.len());
            search.known.lower(source, 0.0);
            self.usable(source, label).for_each(|arc| search.known.lower(arc.to, arc.length));
        }
        let limit = self.stretch * self.length(edge);
        let by_known = self.usable(target, label).map(|arc| search.known.of(arc.to) + arc.length);
        let mut length = by_known.fold(f64::INFINITY, vector::smaller);
        if length > limit {
            length = self.search(search, edge, limit);
        }
        search.known.lower(target, length);
        length <= limit
    }

    /// The length of a path within `limit`, or infinity if none is found. Any will do, so the search heads for the
    /// source, and leaves out only the nodes from which even a straight way would be too long.
    fn search(&self, search: &mut PathSearch, edge: &LabelledEdge, limit: f64) -> f64 {
        let LabelledEdge { ends: [target, source], label } = *edge;
        let PathSearch { known, own, queue, .. } = search;
        let goal = self.mesh.point(source);
        own.clear(self.arcs.len());
        own.lower(target, 0.0);
        queue.clear();
        queue.push(0.0, target);
        for _ in 0..MOST_VISITS {
            let Some((_, node)) = queue.pop() else { break };
            let here = own.of(node);
            for arc in self.usable(node, label) {
                let length = here + arc.length;
                if length + known.of(arc.to) <= limit {
                    known.lower(node, known.of(arc.to) + arc.length);
                    return length + known.of(arc.to);
                }
                if length >= own.of(arc.to) {
                    continue;
                }
                let rest = vector::chord(self.mesh.point(arc.to), goal);
                if length + rest <= limit {
                    own.lower(arc.to, length);
                    queue.push(length + GREED * rest, arc.to);
                }
            }
        }
        f64::INFINITY
    }
}

impl<'a> Subsets<'a> {
    fn new(sets: &'a [Vec<Id>]) -> Self {
        let slots = sets.len().saturating_pow(2).min(MOST_TESTS).next_power_of_two();
        Subsets { sets, tests: vec![Cell::new(([FREE; 2], true)); slots] }
    }

    /// Whether the `other` label is open whenever `label` is.
    fn implies(&self, label: Label, other: Label) -> bool {
        label.iter().all(|&whole| other.iter().any(|&part| self.is_within(part, whole)))
    }

    fn is_within(&self, part: NameSet, whole: NameSet) -> bool {
        let hash = golden_share(golden_share(part) ^ whole) >> 16;
        let slot = &self.tests[hash as usize & (self.tests.len() - 1)];
        if slot.get().0 != [part, whole] {
            // Both are ascending.
            let mut names = self.sets[whole as usize].iter();
            let is_within = self.sets[part as usize].iter().all(|own| names.any(|it| it == own));
            slot.set(([part, whole], is_within));
        }
        slot.get().1
    }
}

impl Lengths {
    fn clear(&mut self, nodes: usize) {
        for node in self.reached.drain(..) {
            self.by_node[node as usize] = f64::INFINITY;
        }
        self.by_node.resize(nodes, f64::INFINITY);
    }

    fn of(&self, node: Id) -> f64 {
        self.by_node[node as usize]
    }

    fn lower(&mut self, node: Id, length: f64) {
        if length < self.of(node) {
            self.by_node[node as usize] = length;
            self.reached.push(node);
        }
    }
}
