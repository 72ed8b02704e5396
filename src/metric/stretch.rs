//! The exact stretch of a graph under a metric.

use petgraph::visit::IntoNodeReferences;

use super::Metric;
use super::measured::{MetricGraph, named};
use super::proof::{OnViolation, PairSchedule, Prover};
use super::tree::{BallPair, NetTree};
use crate::analysis::check_lengths;
use crate::control::Control;
use crate::geometry::Id;
use crate::graph::{Adjacency, Dijkstra, Direction};
use crate::{GraphView, Result, Stretch, StretchMeter, Weight, WorstPair};

/// The greatest ratio of a shortest path to the distance between its ends, for a graph whose node
/// weights are points of `metric` and whose edge weights are lengths.
///
/// It keeps every promise of [`geospanner::stretch`](crate::stretch()).
///
/// # Complexity
/// It costs about as much as building a [`spanner`](super::spanner()) of the stretch that it finds,
/// so a graph in which all pairs nearly tie with the worst takes all n²/2 distances.
///
/// # Errors
/// If a weight is negative or not finite, or the metric is caught breaking its [rules](Metric).
///
/// # Example
/// ```
/// use geospanner::metric::{self, Manhattan};
/// use geospanner::petgraph::graph::UnGraph;
///
/// let mut graph = UnGraph::<[f64; 2], f64>::default();
/// let [a, b, c] = [[0.0, 0.0], [3.0, 0.0], [3.0, 4.0]].map(|point| graph.add_node(point));
/// graph.extend_with_edges([(a, b, 3.0), (b, c, 4.0)]);
/// assert_eq!(metric::stretch(&graph, &Manhattan)?.value, 1.0);
/// # Ok::<(), geospanner::Error>(())
/// ```
pub fn stretch<G>(graph: G, metric: &impl Metric<G::NodeWeight>) -> Result<Stretch<G::NodeId>>
where
    G: GraphView + IntoNodeReferences,
    G::NodeWeight: Sync,
    G::EdgeWeight: Weight,
{
    StretchMeter::new().metric_stretch(graph, metric)
}

impl StretchMeter {
    /// Measures as [`metric::stretch`](stretch) does.
    ///
    /// # Errors
    /// Those of that function, and [`Cancelled`](crate::Error::Cancelled).
    pub fn metric_stretch<G>(
        &self,
        graph: G,
        metric: &impl Metric<G::NodeWeight>,
    ) -> Result<Stretch<G::NodeId>>
    where
        G: GraphView + IntoNodeReferences,
        G::NodeWeight: Sync,
        G::EdgeWeight: Weight,
    {
        MetricGraph::stored(graph, metric, |measured, nodes| {
            Ok(named(measure(measured, &self.control)?, nodes))
        })
    }

    /// Like [`metric_stretch`](Self::metric_stretch), where `point` gives the point of each node and
    /// `edge_cost` the length of each edge.
    ///
    /// # Errors
    /// As for [`metric_stretch`](Self::metric_stretch).
    pub fn metric_stretch_with<G: GraphView, P: Sync>(
        &self,
        graph: G,
        metric: &impl Metric<P>,
        point: impl FnMut(G::NodeId) -> P,
        edge_cost: impl FnMut(G::EdgeRef) -> f64,
    ) -> Result<Stretch<G::NodeId>> {
        let points: Vec<P> = graph.node_identifiers().map(point).collect();
        let distance = |a: Id, b: Id| metric.distance(&points[a as usize], &points[b as usize]);
        MetricGraph::with(graph, distance, edge_cost, |measured, nodes| {
            Ok(named(measure(measured, &self.control)?, nodes))
        })
    }
}

/// Serves every pair at the worst ratio seen so far. What was served stays served as it rises.
fn measure(measured: &MetricGraph, control: &Control) -> Result<Stretch<Id>> {
    let tree = &NetTree::new(&measured.space, 0, control)?;
    let sites = tree.sites();
    let ratios =
        measured.edges.iter().map(|edge| edge.weight / measured.space.distance(edge.from, edge.to));
    let least_ratio = ratios.fold(f64::INFINITY, f64::min);
    let control = control.with_size_limit(usize::MAX);
    let least_ratio = if least_ratio.is_finite() { least_ratio } else { 0.0 };
    let prover = Prover::new(tree, OnViolation::Raise, least_ratio, &control);
    let direction = Direction::of(measured.directed);
    let mut worst: Option<WorstPair<Id>> = None;
    for reversed in [false, true].into_iter().take(1 + usize::from(measured.directed)) {
        let site = |id: Id| sites[id as usize];
        let graph = measured.adjacency(|[a, b]| if reversed { [b, a] } else { [a, b] }.map(site));
        let trace = |pair| trace(tree, &graph, pair, reversed);
        worst = worst.or_else(|| tree.siblings().find(|pair| pair.distance > 0.0).map(trace));
        let mut record = worst.as_ref().map_or(1.0, |pair| pair.length / pair.distance);
        let mut schedule = PairSchedule::default();
        let mut holder = None;
        schedule.add(tree, tree.siblings());
        while record.is_finite() {
            let Some(violations) = prover.round(&mut schedule, &graph, direction, record)? else {
                break;
            };
            for violation in violations {
                if violation.ratio > record {
                    (record, holder) = (violation.ratio, Some(violation.pair));
                }
            }
        }
        worst = holder.map(trace).or(worst);
    }
    let lengths = check_lengths(&measured.edges, &|a, b| measured.space.distance(a, b));
    Ok(Stretch::of(worst).judged(lengths))
}

/// The shortest path between the centres of a pair.
fn trace(tree: &NetTree, graph: &Adjacency, pair: BallPair, reversed: bool) -> WorstPair<Id> {
    let [source, target] = tree.centres(pair);
    let mut search = Dijkstra::default();
    search.start(tree.order.len(), source);
    let length = search.distance(graph, target);
    let point = |site: Id| tree.order[site as usize];
    let mut path: Vec<_> = search.path(target).into_iter().map(point).collect();
    let [from, to] = if reversed { [target, source] } else { [source, target] }.map(point);
    if reversed {
        path.reverse();
    }
    WorstPair { from, to, distance: pair.distance, length, path }
}
