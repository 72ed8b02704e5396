//! The greedy spanner of a graph: take the edges lightest first, and keep those with no short path.
//!
//! Edges go in rounds, and two passes on all threads decide most of a round. The first drops the edges
//! that have a short path already, since paths only get shorter. The second keeps those that would have
//! none even if all before them were kept. The rest are decided in order. Every search runs from the
//! edge's source, so its sums round as the textbook's do.

use crate::Result;
use crate::control::{Control, Counter, Stage};
use crate::geometry::{Id, places_in};
use crate::graph::network::WeightedEdge;
use crate::graph::{Adjacency, AdjacencyArray, Arc, Dijkstra, Direction, allowance};
use crate::parallel::{self, Pool};

/// A round has at least one edge for this many nodes. More rounds leave fewer edges to one thread,
/// and search from each node more often.
const NODES_PER_EDGE: usize = 2;

/// The edges of a task, and those between two reports of progress.
const TASK: usize = 4096;

/// The same where each edge has a search of its own.
const SEARCHES: usize = 256;

/// A round has this many times the edges of the last, or the square of that if the last kept few.
const GROWTH: f64 = 1.5;

/// Few is under one in this many.
const FEW: usize = 16;

/// About this many edges for each node decide where the nodes stand in memory.
const SAMPLED_EDGES: usize = 4;

/// The second pass gives up at a node with more open arcs, so that it stays cheap where few are kept.
const MOST_OPEN_ARCS: usize = 32;

pub(crate) struct GraphGreedy<'a> {
    pub nodes: usize,
    pub edges: &'a [WeightedEdge],
    pub directed: bool,
    pub stretch: f64,
    pub control: &'a Control,
}

/// An edge in the order of deciding, between the [places](GraphGreedy::places) of its ends.
#[derive(Clone, Copy)]
struct Ranked {
    edge: WeightedEdge,
    number: u32,
    /// Whether it is known to have no short path at its turn.
    is_needed: bool,
}

impl Ranked {
    fn rank(&self) -> (u64, u32) {
        (self.edge.weight.to_bits(), self.number)
    }
}

/// An arc of an edge that is not yet decided.
#[derive(Clone, Copy, Default)]
struct OpenArc {
    arc: Arc,
    number: u32,
}

impl GraphGreedy<'_> {
    /// The numbers of the kept edges, ascending. `is_usable` is asked about each that would be kept,
    /// in order and on this thread, and one that it refuses counts as absent.
    pub fn run(&self, is_usable: &mut dyn FnMut(&WeightedEdge) -> bool) -> Result<Vec<u32>> {
        let GraphGreedy { nodes, edges, directed, stretch, control } = *self;
        let places = self.places();
        let mut lightest = vec![f64::INFINITY; nodes];
        let mut all: Vec<_> = edges
            .iter()
            .zip(0..)
            .map(|(edge, number)| {
                let [from, to] = [edge.from, edge.to].map(|end| places[end as usize]);
                for end in [from, to] {
                    lightest[end as usize] = lightest[end as usize].min(edge.weight);
                }
                Ranked { edge: WeightedEdge { from, to, ..*edge }, number, is_needed: false }
            })
            .collect();
        parallel::sort_by_key(&mut all, Ranked::rank);
        let counter = control.counter(Stage::Edges, all.len());
        let searches = Pool::new();
        let passes =
            Passes { stretch, direction: Direction::of(directed), lightest, counter, searches };
        let room = (2 * all.len() / nodes.max(1)).min(8) as u32;
        let mut graph = Adjacency::new(nodes, |_| room);
        let mut kept = Vec::new();
        let mut rest = &mut all[..];
        let mut size = nodes / NODES_PER_EDGE + 1;
        while let Some(round) =
            rest.split_off_mut(..size.min(rest.len())).filter(|it| !it.is_empty())
        {
            let mut open = passes.unserved(&graph, round)?;
            passes.mark_needed(&graph, &mut open)?;
            let before = kept.len();
            passes.decide(&mut graph, &mut open, &mut |number| {
                let is_kept = is_usable(&edges[number as usize]);
                kept.extend(is_kept.then_some(number));
                is_kept
            })?;
            let is_few = (kept.len() - before) * FEW < size;
            size = (size as f64 * GROWTH.powi(1 + i32::from(is_few))).ceil() as usize;
        }
        kept.sort_unstable();
        Ok(kept)
    }

    /// A number for each node, in breadth-first order along a sample of the edges. The nodes of one
    /// search then lie close in memory.
    fn places(&self) -> Vec<Id> {
        let step = self.edges.len() / (SAMPLED_EDGES * self.nodes).max(1) + 1;
        let sample = self.edges.iter().step_by(step);
        let arcs = sample.flat_map(|edge| [(edge.from, edge.to), (edge.to, edge.from)]);
        let order = AdjacencyArray::new(self.nodes, arcs).components();
        places_in(&order.concat(), self.nodes)
    }
}

/// The three passes over a round, in which `graph` has the edges kept so far.
struct Passes<'a> {
    stretch: f64,
    direction: Direction,
    /// The least weight of an edge at each node.
    lightest: Vec<f64>,
    counter: Counter<'a>,
    searches: Pool<Dijkstra>,
}

impl Passes<'_> {
    /// The edges that have no short path yet, by source.
    fn unserved(&self, graph: &Adjacency, round: &mut [Ranked]) -> Result<Vec<Ranked>> {
        parallel::sort_by_key(round, |it| (it.edge.from, it.rank()));
        let arcs = |node| graph.arcs(node).iter().copied();
        let open = parallel::try_map(round.chunks(TASK), |task| {
            let mut open = Vec::new();
            self.searches.with(Dijkstra::default, |search| {
                for own in task.chunk_by(|a, b| a.edge.from == b.edge.from) {
                    self.start(search, own[own.len() - 1].edge);
                    open.extend(own.iter().filter(|it| !self.is_served(search, arcs, it.edge)));
                }
            });
            self.counter.add(task.len() - open.len()).map(|()| open)
        });
        Ok(open?.concat())
    }

    /// Marks open edges that have no short path even with all open edges before them.
    fn mark_needed(&self, graph: &Adjacency, open: &mut [Ranked]) -> Result<()> {
        let arcs = open.iter().flat_map(|&Ranked { edge, number, .. }| {
            self.direction.arcs(edge).map(move |(from, arc)| (from, OpenArc { arc, number }))
        });
        let open_arcs = AdjacencyArray::new(graph.node_count(), arcs);
        let is_needed = |Ranked { edge, number, .. }, search: &mut Dijkstra| {
            let is_earlier = |it: &&OpenArc| (it.arc.weight, it.number) < (edge.weight, number);
            let arcs = |node: Id| {
                // An arc straight to the target ends the search, and leaves the edge unmarked.
                let (open, exit) = match &open_arcs[node] {
                    few if few.len() <= MOST_OPEN_ARCS => (few, None),
                    _ => (&[][..], Some(Arc { weight: 0.0, to: edge.to })),
                };
                let earlier = open.iter().filter(is_earlier).map(|it| it.arc);
                graph.arcs(node).iter().copied().chain(earlier).chain(exit)
            };
            !self.is_served(self.start(search, edge), arcs, edge)
        };
        parallel::try_map(open.chunks_mut(SEARCHES), |task| {
            self.counter.stop_if_cancelled()?;
            self.searches.with(Dijkstra::default, |search| {
                task.iter_mut().for_each(|own| own.is_needed = is_needed(*own, search))
            });
            Ok(())
        })
        .map(drop)
    }

    /// Offers `keep` the number of each open edge that has no short path at its turn.
    fn decide(
        &self,
        graph: &mut Adjacency,
        open: &mut [Ranked],
        keep: &mut dyn FnMut(u32) -> bool,
    ) -> Result<()> {
        parallel::sort_by_key(open, Ranked::rank);
        self.searches.with(Dijkstra::default, |search| {
            for task in open.chunks(SEARCHES) {
                self.counter.add(task.len())?;
                for &Ranked { edge, number, is_needed } in task {
                    let arcs = |node| graph.arcs(node).iter().copied();
                    if (is_needed || !self.is_served(self.start(search, edge), arcs, edge))
                        && keep(number)
                    {
                        self.direction.arcs(edge).for_each(|(from, arc)| graph.push(from, arc));
                    }
                }
            }
            Ok(())
        })
    }

    fn limit(&self, edge: WeightedEdge) -> f64 {
        allowance::limit(self.stretch, edge.weight)
    }

    /// Starts a search for this edge, and for lighter ones from its source.
    fn start<'s>(&self, search: &'s mut Dijkstra, edge: WeightedEdge) -> &'s mut Dijkstra {
        search.start_within(self.lightest.len(), edge.from, self.limit(edge))
    }

    /// Goes on with a search until it has a short path, or no node is near enough for one more arc.
    fn is_served<A: Iterator<Item = Arc>>(
        &self,
        search: &mut Dijkstra,
        arcs: impl Fn(Id) -> A,
        edge: WeightedEdge,
    ) -> bool {
        let limit = self.limit(edge);
        let last = limit - self.lightest[edge.to as usize] + 2.0 * f64::EPSILON * limit;
        search.reaches_along(arcs, edge.to, limit, last)
    }
}
