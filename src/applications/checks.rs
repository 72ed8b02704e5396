//! The exact stretch within a hop limit, between colours, and under additive weights.

use std::hash::Hash;

use petgraph::visit::IntoNodeReferences;

use super::hops::{AnyHops, FewHops, Paths};
use super::partite::numbered;
use super::weighted::check_weight;
use crate::control::{Control, Stage};
use crate::geometry::Id;
use crate::graph::Dijkstra;
use crate::graph::allowance::limit;
use crate::metric::{Metric, MetricGraph, named};
use crate::{Error, GraphView, Result, Stretch, StretchMeter, Weight, WorstPair, parallel};

/// The sources in one task, and the tasks that start from the same record. Fewer pass a new record
/// on sooner, and more share work better.
const SOURCES_PER_TASK: usize = 32;
const TASKS_AT_ONCE: usize = 32;

/// The stretch of a graph when a path may have at most `hops` edges. The node weights are points
/// of `metric`, and the edge weights are lengths.
///
/// The value is exact, and is infinite if some pair has no such path. A directed graph is measured
/// in both directions. Every pair is visited, in at most O(hops·n·(n + m)) time.
///
/// # Errors
/// If `hops` is 0, and as for [`metric::stretch`](crate::metric::stretch()).
///
/// # Example
/// ```
/// use geospanner::{Builder, Shape, applications::hop_stretch, distance};
///
/// let points = Shape::Uniform.generate::<2>(300, 1);
/// let builder = Builder::new(1.5);
/// assert!(hop_stretch(builder.two_hop(&points)?.graph(), &distance, 2)?.holds(1.5));
/// assert!(hop_stretch(&builder.build(&points)?, &distance, 2)?.value.is_infinite());
/// # Ok::<(), geospanner::Error>(())
/// ```
pub fn hop_stretch<G>(
    graph: G,
    metric: &impl Metric<G::NodeWeight>,
    hops: usize,
) -> Result<Stretch<G::NodeId>>
where
    G: GraphView + IntoNodeReferences,
    G::NodeWeight: Sync,
    G::EdgeWeight: Weight,
{
    StretchMeter::new().hop_stretch(graph, metric, hops)
}

/// The stretch of a graph over the pairs of nodes with different colours. The node weights are
/// points of `metric`, and `colours` goes by node index. Paths may use every edge of the graph.
///
/// The value is exact. It takes one Dijkstra search from each node, which ends as soon as all its
/// pairs are known to be no worse than the worst so far.
///
/// # Errors
/// If some node has no colour, and as for [`metric::stretch`](crate::metric::stretch()).
///
/// # Example
/// ```
/// use geospanner::{applications::partite_stretch, distance, spanner};
///
/// let square = spanner(&[[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0]], 1.5)?;
/// assert_eq!(partite_stretch(&square, &distance, &[0, 1, 0, 1])?.value, 1.0);
/// assert_eq!(partite_stretch(&square, &distance, &[0, 0, 1, 1])?.value, 2.0 / 2f64.sqrt());
/// # Ok::<(), geospanner::Error>(())
/// ```
pub fn partite_stretch<G>(
    graph: G,
    metric: &impl Metric<G::NodeWeight>,
    colours: &[impl Eq + Hash],
) -> Result<Stretch<G::NodeId>>
where
    G: GraphView + IntoNodeReferences,
    G::NodeWeight: Sync,
    G::EdgeWeight: Weight,
{
    StretchMeter::new().partite_stretch(graph, metric, colours)
}

/// The stretch of a graph against the cost `w(p) + |pq| + w(q)`, which is also the `distance` of
/// the worst pair. The node weights are points of `metric`, and `weights` goes by node index.
///
/// Each edge's weight must be its whole cost, as in the graphs of
/// [`Builder::weighted`](crate::Builder::weighted). The value is exact, and takes the time of
/// [`partite_stretch`].
///
/// # Errors
/// If some node has no weight or a bad one, and as for
/// [`metric::stretch`](crate::metric::stretch()).
///
/// # Example
/// ```
/// use geospanner::{applications::weighted_stretch, distance, petgraph::graph::UnGraph};
///
/// let mut line = UnGraph::<[f64; 1], f64>::default();
/// let [a, b, c] = [[0.0], [1.0], [2.0]].map(|point| line.add_node(point));
/// line.extend_with_edges([(a, b, 4.0), (b, c, 4.0)]);
/// assert_eq!(weighted_stretch(&line, &distance, &[0.0, 3.0, 0.0])?.value, 8.0 / 2.0);
/// # Ok::<(), geospanner::Error>(())
/// ```
pub fn weighted_stretch<G>(
    graph: G,
    metric: &impl Metric<G::NodeWeight>,
    weights: &[f64],
) -> Result<Stretch<G::NodeId>>
where
    G: GraphView + IntoNodeReferences,
    G::NodeWeight: Sync,
    G::EdgeWeight: Weight,
{
    StretchMeter::new().weighted_stretch(graph, metric, weights)
}

impl StretchMeter {
    /// Measures as [`applications::hop_stretch`](hop_stretch) does.
    ///
    /// # Errors
    /// Those of that function, and [`Error::Cancelled`].
    pub fn hop_stretch<G>(
        &self,
        graph: G,
        metric: &impl Metric<G::NodeWeight>,
        hops: usize,
    ) -> Result<Stretch<G::NodeId>>
    where
        G: GraphView + IntoNodeReferences,
        G::NodeWeight: Sync,
        G::EdgeWeight: Weight,
    {
        if hops == 0 {
            return Err(Error::InvalidParameter {
                name: "the hop limit",
                value: 0.0,
                expected: "at least 1",
            });
        }
        MetricGraph::stored(graph, metric, |measured, nodes| {
            Ok(named(within_hops(measured, hops, &self.control)?, nodes))
        })
    }

    /// Measures as [`applications::partite_stretch`](partite_stretch) does.
    ///
    /// # Errors
    /// Those of that function, and [`Error::Cancelled`].
    pub fn partite_stretch<G>(
        &self,
        graph: G,
        metric: &impl Metric<G::NodeWeight>,
        colours: &[impl Eq + Hash],
    ) -> Result<Stretch<G::NodeId>>
    where
        G: GraphView + IntoNodeReferences,
        G::NodeWeight: Sync,
        G::EdgeWeight: Weight,
    {
        let colours = by_node(graph, "colours", &numbered(colours))?;
        MetricGraph::stored(graph, metric, |measured, nodes| {
            let differ = |a: Id, b: Id| colours[a as usize] != colours[b as usize];
            let cost = |a, b| differ(a, b).then(|| measured.space.distance(a, b));
            Ok(named(at_any_hops(measured, &cost, &self.control)?, nodes))
        })
    }

    /// Measures as [`applications::weighted_stretch`](weighted_stretch) does.
    ///
    /// # Errors
    /// Those of that function, and [`Error::Cancelled`].
    pub fn weighted_stretch<G>(
        &self,
        graph: G,
        metric: &impl Metric<G::NodeWeight>,
        weights: &[f64],
    ) -> Result<Stretch<G::NodeId>>
    where
        G: GraphView + IntoNodeReferences,
        G::NodeWeight: Sync,
        G::EdgeWeight: Weight,
    {
        let weights = by_node(graph, "weights", weights)?;
        for (node, &weight) in graph.node_identifiers().zip(&weights) {
            check_weight(graph.to_index(node), weight)?;
        }
        MetricGraph::stored(graph, metric, |measured, nodes| {
            let tolls = |a: Id, b: Id| weights[a as usize] + weights[b as usize];
            let cost = |a, b| Some(tolls(a, b) + measured.space.distance(a, b));
            Ok(named(at_any_hops(measured, &cost, &self.control)?, nodes))
        })
    }
}

/// The entry at each node's index. A list may go on past the last node, which may have been
/// removed.
fn by_node<G: GraphView, T: Copy>(graph: G, what: &'static str, list: &[T]) -> Result<Vec<T>> {
    if list.len() < graph.node_bound() {
        return Err(Error::LengthMismatch {
            what,
            expected: graph.node_bound(),
            found: list.len(),
        });
    }
    Ok(graph.node_identifiers().map(|node| list[graph.to_index(node)]).collect())
}

/// What a trip would cost without a detour, or `None` if the pair does not count.
type Cost<'a> = &'a (dyn Fn(Id, Id) -> Option<f64> + Sync);

fn within_hops(measured: &MetricGraph, hops: usize, control: &Control) -> Result<Stretch<Id>> {
    let forward = measured.adjacency(|ends| ends);
    let backward = measured.directed.then(|| measured.adjacency(|[from, to]| [to, from]));
    let paths = || {
        FewHops::new(&forward, backward.as_ref().unwrap_or(&forward), measured.space.len(), hops)
    };
    worst(measured, paths, &|a, b| Some(measured.space.distance(a, b)), control)
}

fn at_any_hops(measured: &MetricGraph, cost: Cost, control: &Control) -> Result<Stretch<Id>> {
    let graph = &measured.adjacency(|ends| ends);
    worst(measured, || AnyHops { graph, search: Dijkstra::default() }, cost, control)
}

/// Visits every pair, and measures those that have no path within the worst ratio so far.
fn worst<S: Paths>(
    measured: &MetricGraph,
    paths: impl Fn() -> S + Sync,
    cost: Cost,
    control: &Control,
) -> Result<Stretch<Id>> {
    let len = measured.space.len() as Id;
    let counter = control.counter(Stage::Points, len as usize);
    counter.stop_if_cancelled()?;
    let task = |sources: &[Id], mut record: Stretch<Id>| -> Result<_> {
        let mut paths = paths();
        for &from in sources {
            paths.start(from);
            let first = if measured.directed { 0 } else { from };
            for to in (first..len).filter(|&to| to != from) {
                let Some(distance) = cost(from, to) else { continue };
                if record.value.is_infinite() {
                    return Ok(record);
                }
                let is_measured = record.worst.is_some() || distance == 0.0;
                if !(is_measured && paths.reaches(to, limit(record.value, distance))) {
                    let (length, path) = paths.shortest(to);
                    record = worse(
                        record,
                        Stretch::of(Some(WorstPair { from, to, distance, length, path })),
                    );
                }
            }
            counter.add(1)?;
        }
        Ok(record)
    };
    let mut record = Stretch::of(None);
    for sources in (0..len).collect::<Vec<_>>().chunks(SOURCES_PER_TASK * TASKS_AT_ONCE) {
        let found =
            parallel::try_map(sources.chunks(SOURCES_PER_TASK), |it| task(it, record.clone()))?;
        record = found.into_iter().fold(record, worse);
    }
    Ok(record)
}

fn worse(old: Stretch<Id>, new: Stretch<Id>) -> Stretch<Id> {
    if new.worst.is_some() && (old.worst.is_none() || new.value > old.value) { new } else { old }
}
