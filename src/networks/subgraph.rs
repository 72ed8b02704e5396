//! The stretch of one graph against the paths of another.

use std::collections::HashMap;
use std::hash::Hash;

use petgraph::visit::EdgeRef;

use crate::control::{Control, Stage};
use crate::geometry::Id;
use crate::graph::allowance::limit;
use crate::graph::network::{Network, WeightedEdge};
use crate::graph::{Adjacency, Dijkstra, Direction};
use crate::parallel::{self, Pool};
use crate::{Error, GraphView, Result, Stretch, StretchMeter, Weight, WorstPair};

/// The edges in one task, and the tasks that start from the same record.
const TASK: usize = 2048;
const TASKS_AT_ONCE: usize = 32;

impl StretchMeter {
    /// The greatest ratio of a shortest path in `subgraph` to that between the same nodes in `graph`.
    ///
    /// Some edge of `graph` always has that ratio, and is the result's worst pair, with its weight for the
    /// distance. The stretch is infinite if `subgraph` parts two nodes, or lengthens a path of no length.
    /// Nodes are matched by their ids.
    ///
    /// # Complexity
    /// O(n + m) space, and one search from each node, bounded by the result times its heaviest edge.
    ///
    /// # Errors
    /// If a weight is negative or not finite, or `subgraph` has a node that `graph` lacks, or the monitor cancels.
    ///
    /// ```
    /// use geospanner::petgraph::graph::UnGraph;
    ///
    /// let whole = UnGraph::<(), f64>::from_edges([(0, 1, 3.0), (1, 2, 4.0), (0, 2, 5.0)]);
    /// let part = UnGraph::<(), f64>::from_edges([(0, 1, 3.0), (1, 2, 4.0)]);
    /// assert_eq!(geospanner::StretchMeter::new().subgraph_stretch(&whole, &part)?.value, 1.4);
    /// # Ok::<(), geospanner::Error>(())
    /// ```
    pub fn subgraph_stretch<G, H>(&self, graph: G, subgraph: H) -> Result<Stretch<G::NodeId>>
    where
        G: GraphView<NodeId: Eq + Hash, EdgeWeight: Weight>,
        H: GraphView<NodeId = G::NodeId, EdgeWeight: Weight>,
    {
        self.subgraph_stretch_with(
            graph,
            subgraph,
            |edge| edge.weight().length(),
            |edge| edge.weight().length(),
        )
    }

    /// Like [`subgraph_stretch`](Self::subgraph_stretch), where two closures give the lengths of the edges of
    /// each graph.
    ///
    /// # Errors
    /// As for [`subgraph_stretch`](Self::subgraph_stretch).
    pub fn subgraph_stretch_with<
        G: GraphView<NodeId: Eq + Hash>,
        H: GraphView<NodeId = G::NodeId>,
    >(
        &self,
        graph: G,
        subgraph: H,
        cost: impl FnMut(G::EdgeRef) -> f64,
        subgraph_cost: impl FnMut(H::EdgeRef) -> f64,
    ) -> Result<Stretch<G::NodeId>> {
        let (nodes, whole) = Network::read(graph, cost)?.numbered()?;
        let (own_nodes, mut part) = Network::read(subgraph, subgraph_cost)?.numbered()?;
        let numbers: HashMap<_, Id> = nodes.iter().copied().zip(0..).collect();
        let number = |node| {
            numbers
                .get(&node)
                .copied()
                .ok_or(Error::UnknownIndex { index: subgraph.to_index(node) })
        };
        let renumbered: Vec<Id> = own_nodes.into_iter().map(number).collect::<Result<_>>()?;
        for edge in &mut part.edges {
            (edge.from, edge.to) = (renumbered[edge.from as usize], renumbered[edge.to as usize]);
        }
        Ok(Stretch::of(worst_edge(whole, &part, &self.control)?)
            .map(|number| nodes[number as usize]))
    }
}

/// Panics unless the [stretch of `subgraph`](StretchMeter::subgraph_stretch) is at most `t·(1 + 1e-9)`. It is meant for tests.
///
/// # Panics
/// If the stretch is greater, with the worst edge and its path. Also if it cannot be measured.
#[track_caller]
pub fn assert_subgraph_stretch<G, H>(graph: G, subgraph: H, t: f64)
where
    G: GraphView<NodeId: Eq + Hash, EdgeWeight: Weight>,
    H: GraphView<NodeId = G::NodeId, EdgeWeight: Weight>,
{
    match StretchMeter::new().subgraph_stretch(graph, subgraph) {
        Ok(measured) if measured.holds(t) => {}
        Ok(measured) => {
            let Stretch { value, worst, .. } = measured.map(|node| graph.to_index(node));
            let edge = worst.map_or_else(String::new, |WorstPair { from, to, distance, length, path }| {
                let route = match path.len() {
                    0 => "no path".to_owned(),
                    1..=20 => format!("a path of {length}, by {path:?}"),
                    count => format!("a path of {length}, by {count} nodes"),
                };
                format!("\n  the edge from node {from} to node {to} weighs {distance}, and has {route}")
            });
            panic!("the stretch is {value}, above the allowed {t}{edge}")
        }
        Err(error) => panic!("the stretch cannot be checked: {error}"),
    }
}

/// A shortest path is stretched by at most the worst of its edges, so only edges need measuring.
fn worst_edge(
    whole: Network<Id>,
    part: &Network<Id>,
    control: &Control,
) -> Result<Option<WorstPair<Id>>> {
    let Network { nodes, mut edges, directed } = whole;
    if part.directed && !directed {
        edges.extend(edges.clone().into_iter().map(|it| WeightedEdge {
            from: it.to,
            to: it.from,
            ..it
        }));
        edges.sort_by_key(|edge| edge.from);
    }
    let graph = Adjacency::of_edges(nodes.len(), &part.edges, Direction::of(part.directed));
    let searches = Pool::new();
    let ratio =
        |pair: &Option<WorstPair<Id>>| pair.as_ref().map_or(-1.0, |it| it.length / it.distance);
    let counter = control.counter(Stage::Edges, edges.len());
    counter.stop_if_cancelled()?;
    let task = |edges: &[WeightedEdge],
                mut worst: Option<WorstPair<Id>>,
                search: &mut Dijkstra|
     -> Result<_> {
        let mut pacer = counter.pacer();
        for own in edges.chunk_by(|a, b| a.from == b.from) {
            search.start(nodes.len(), own[0].from);
            for &WeightedEdge { from, to, weight } in own.iter().filter(|edge| edge.from != edge.to)
            {
                let record = ratio(&worst);
                if record < f64::INFINITY && !search.reaches(&graph, to, limit(record, weight)) {
                    let length = search.distance(&graph, to);
                    if length > 0.0 && length / weight > record {
                        worst = Some(WorstPair {
                            from,
                            to,
                            distance: weight,
                            length,
                            path: search.path(to),
                        });
                    }
                }
            }
            pacer.add(own.len(), search.reached().len())?;
        }
        pacer.finish()?;
        Ok(worst)
    };
    let mut worst = None;
    for wave in edges.chunks(TASK * TASKS_AT_ONCE) {
        let results = parallel::try_map(wave.chunks(TASK), |edges| {
            searches.with(Dijkstra::default, |search| task(edges, worst.clone(), search))
        })?;
        for found in results {
            if ratio(&found) > ratio(&worst) {
                worst = found;
            }
        }
    }
    Ok(worst)
}
