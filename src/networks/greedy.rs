//! The greedy spanner of a graph: take the edges lightest first, and keep those with no short path.
//!
//! Edges go in rounds. At the start of each, one search from every node drops all its edges of the
//! round that have a short path already, on all threads. Paths only get shorter, so the textbook
//! would drop those too. The rest are decided in order. Every search runs from the edge's source, so
//! its sums round as the textbook's do.

use crate::Result;
use crate::control::{Control, Stage};
use crate::graph::network::WeightedEdge;
use crate::graph::{Adjacency, Arc, Dijkstra};
use crate::parallel::{self, Pool};

/// A round has at least one edge for this many nodes. More rounds leave fewer edges to one thread,
/// and search from each node more often.
const NODES_PER_EDGE: usize = 2;

/// The edges of a task, and those between two reports of progress.
const TASK: usize = 4096;

/// A round has this many times the edges of the last, or the square of that if the last kept few.
const GROWTH: f64 = 1.5;

/// Few is under one in this many.
const FEW: usize = 16;

pub(crate) struct GraphGreedy<'a> {
    pub nodes: usize,
    pub edges: &'a [WeightedEdge],
    pub directed: bool,
    pub stretch: f64,
    pub control: &'a Control,
}

/// An edge in the order of deciding.
#[derive(Clone, Copy)]
struct Ranked {
    edge: WeightedEdge,
    number: u32,
}

impl Ranked {
    fn rank(&self) -> (u64, u32) {
        (self.edge.weight.to_bits(), self.number)
    }
}

impl GraphGreedy<'_> {
    /// The numbers of the kept edges, ascending. `is_usable` is asked about each that would be kept,
    /// in order and on this thread, and one that it refuses counts as absent.
    pub fn run(&self, is_usable: &mut dyn FnMut(&WeightedEdge) -> bool) -> Result<Vec<u32>> {
        let mut all = Vec::from_iter(
            self.edges.iter().zip(0..).map(|(&edge, number)| Ranked { edge, number }),
        );
        parallel::sort_by_key(&mut all, Ranked::rank);
        let counter = self.control.counter(Stage::Edges, all.len());
        let room = (2 * all.len() / self.nodes.max(1)).min(8) as u32;
        let (mut graph, searches) = (Adjacency::new(self.nodes, |_| room), Pool::new());
        let (mut kept, mut rest, mut size) =
            (Vec::new(), &mut all[..], self.nodes / NODES_PER_EDGE + 1);
        while let Some(round) =
            rest.split_off_mut(..size.min(rest.len())).filter(|it| !it.is_empty())
        {
            parallel::sort_by_key(round, |it| (it.edge.from, it.rank()));
            let open = parallel::map(round.chunks(TASK), |task| {
                let open =
                    searches.with(Dijkstra::default, |search| self.unserved(&graph, task, search));
                counter.add(task.len() - open.len()).map(|()| open)
            });
            let mut open = open.into_iter().collect::<Result<Vec<_>>>()?.concat();
            parallel::sort_by_key(&mut open, Ranked::rank);
            let before = kept.len();
            searches.with(Dijkstra::default, |search| {
                for task in open.chunks(TASK / 16) {
                    counter.add(task.len())?;
                    for &Ranked { edge, number } in task {
                        let WeightedEdge { from, to, weight } = edge;
                        if !search.start(self.nodes, from).reaches(&graph, to, self.limit(weight))
                            && is_usable(&edge)
                        {
                            match self.directed {
                                true => graph.push(from, Arc { weight, to }),
                                false => graph.join(from, to, weight),
                            }
                            kept.push(number);
                        }
                    }
                }
                Result::<()>::Ok(())
            })?;
            let is_few = (kept.len() - before) * FEW < size;
            size = (size as f64 * GROWTH.powi(1 + i32::from(is_few))).ceil() as usize;
        }
        kept.sort_unstable();
        Ok(kept)
    }

    fn limit(&self, weight: f64) -> f64 {
        (self.stretch * weight).min(f64::MAX)
    }

    /// The edges, sorted by source, for which the graph has no short path yet.
    fn unserved(&self, graph: &Adjacency, edges: &[Ranked], search: &mut Dijkstra) -> Vec<Ranked> {
        let mut open = Vec::new();
        for own in edges.chunk_by(|a, b| a.edge.from == b.edge.from) {
            search.start(self.nodes, own[0].edge.from);
            open.extend(
                own.iter()
                    .filter(|it| !search.reaches(graph, it.edge.to, self.limit(it.edge.weight))),
            );
        }
        open
    }
}
