//! The exact stretch of a graph under a metric.

use petgraph::visit::IntoNodeReferences;

use super::Metric;
use super::proof::{Agenda, OnBreach, Prover};
use super::search::{Roads, Search};
use super::survey::{Survey, named};
use super::tree::{BallPair, NetTree};
use crate::control::Control;
use crate::space::Id;
use crate::{GraphView, Result, Stretch, Weight, WorstPair};

/// The greatest ratio of a shortest path to the distance between its ends, for a graph whose node
/// weights are points of `metric` and whose edge weights are lengths.
///
/// It keeps every promise of [`geospanner::stretch`](crate::stretch()). It costs about as much as
/// building a [`spanner`](super::spanner()) of the stretch that it finds, so a graph in which all
/// pairs nearly tie with the worst takes all n²/2 distances.
///
/// # Errors
/// If a weight is negative or not finite, or the metric is caught breaking its [rules](Metric).
///
/// # Example
/// ```
/// use geospanner::metric::{self, Chebyshev};
/// use geospanner::petgraph::graph::UnGraph;
///
/// let mut graph = UnGraph::<[f64; 2], f64>::default();
/// let [a, b, c] = [[0.0, 0.0], [3.0, 0.0], [3.0, 4.0]].map(|point| graph.add_node(point));
/// graph.extend_with_edges([(a, b, 3.0), (b, c, 4.0)]);
/// assert_eq!(metric::stretch(&graph, &Chebyshev)?.value, 7.0 / 4.0);
/// # Ok::<(), geospanner::Error>(())
/// ```
pub fn stretch<G>(graph: G, metric: &impl Metric<G::NodeWeight>) -> Result<Stretch<G::NodeId>>
where
    G: GraphView + IntoNodeReferences,
    G::NodeWeight: Sync,
    G::EdgeWeight: Weight,
{
    Survey::stored(graph, metric, |survey, nodes| Ok(named(measure(survey)?, nodes)))
}

/// Like [`stretch`], for a graph that keeps its points or lengths elsewhere.
///
/// # Errors
/// As for [`stretch`].
///
/// # Example
/// ```
/// use geospanner::metric::{self, Manhattan};
/// use geospanner::petgraph::graphmap::UnGraphMap;
///
/// let places = [[0, 0], [1, 1], [2, 2]];
/// let graph = UnGraphMap::<usize, ()>::from_edges([(0, 1), (1, 2)]);
/// assert_eq!(metric::stretch_with(&graph, &Manhattan, |node| places[node], |_| 3.0)?.value, 1.5);
/// # Ok::<(), geospanner::Error>(())
/// ```
pub fn stretch_with<G: GraphView, P: Sync>(
    graph: G,
    metric: &impl Metric<P>,
    point: impl FnMut(G::NodeId) -> P,
    edge_cost: impl FnMut(G::EdgeRef) -> f64,
) -> Result<Stretch<G::NodeId>> {
    let points = Vec::from_iter(graph.node_identifiers().map(point));
    let distance = |a: Id, b: Id| metric.distance(&points[a as usize], &points[b as usize]);
    Survey::with(graph, distance, edge_cost, |survey, nodes| Ok(named(measure(survey)?, nodes)))
}

/// Serves every pair at the worst ratio seen so far. What was served stays served as it rises.
fn measure(survey: &Survey) -> Result<Stretch<Id>> {
    let tree = &NetTree::new(&survey.space, 0)?;
    let sites = tree.sites();
    let ratios =
        survey.edges.iter().map(|edge| edge.weight / survey.space.distance(edge.from, edge.to));
    let least_ratio = ratios.fold(f64::INFINITY, f64::min);
    let control = Control { hook: None, size_limit: usize::MAX };
    let least_ratio = if least_ratio.is_finite() { least_ratio } else { 0.0 };
    let prover = Prover::new(tree, OnBreach::Raise, least_ratio, &control);
    let mut worst: Option<WorstPair<Id>> = None;
    for reversed in [false, true].into_iter().take(1 + usize::from(survey.directed)) {
        let site = |id: Id| sites[id as usize];
        let roads = survey.roads(|[a, b]| if reversed { [b, a] } else { [a, b] }.map(site));
        let trace = |pair| trace(tree, &roads, pair, reversed);
        worst = worst.or_else(|| tree.siblings().find(|pair| pair.distance > 0.0).map(trace));
        let mut record = worst.as_ref().map_or(1.0, |pair| pair.length / pair.distance);
        let (mut agenda, mut holder) = (Agenda::default(), None);
        agenda.add(tree, tree.siblings());
        while record.is_finite() {
            let Some(breaches) = prover.round(&mut agenda, &roads, record)? else { break };
            for breach in breaches {
                if breach.ratio > record {
                    (record, holder) = (breach.ratio, Some(breach.pair));
                }
            }
        }
        worst = holder.map(trace).or(worst);
    }
    Ok(Stretch::of(worst))
}

/// The shortest path between the centres of a pair.
fn trace(tree: &NetTree, roads: &Roads, pair: BallPair, reversed: bool) -> WorstPair<Id> {
    let [source, target] = tree.centres(pair);
    let mut search = Search::new(tree.order.len());
    search.start(source);
    let length = search.shortest(roads, target);
    let point = |site: Id| tree.order[site as usize];
    let mut path = Vec::from_iter(search.path(target).into_iter().map(point));
    let [from, to] = if reversed { [target, source] } else { [source, target] }.map(point);
    if reversed {
        path.reverse();
    }
    WorstPair { from, to, distance: pair.distance, length, path }
}
