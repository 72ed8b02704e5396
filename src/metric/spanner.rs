//! A nearly greedy spanner from distances alone.

use petgraph::graph::UnGraph;

use super::Metric;
use super::proof::{
    OnViolation, PairSchedule, Prover, ViolatingPair, allowance, bridge_stretch, is_fine,
};
use super::space::MetricSpace;
use super::tree::{BallPair, NetTree};
use crate::control::Control;
use crate::geometry::Link;
use crate::graph::emit;
use crate::graph::{Adjacency, Dijkstra, Direction};
use crate::spanner::Options;
use crate::{Error, Result};

/// A greater stretch is built as this one, which keeps products with distances finite.
const MAX_STRETCH: f64 = 1e12;

/// The nodes, for each point, that the greedy step may search before it puts the rest of its
/// violations back. The next pass clears most of those at once, on all threads. More saves passes.
const GREEDY_WORK: usize = 400;

/// Builds a graph on `points` in which every shortest path is at most `stretch` times the distance
/// between its ends under `metric`.
///
/// Node `i` holds `points[i]`, and an edge's weight is its length. The graph has about as many
/// edges as the greedy spanner, and up to a quarter more on grids and circles. Points at
/// distance zero are chained by edges of length zero.
///
/// # Complexity
/// In doubling dimension `d` it measures about `n·(log n + 1/(t - 1)^d)` distances. Where `d` is
/// high that nears all of them.
/// [`Builder::build_metric`](crate::Builder::build_metric) offers a seed, a size limit and a monitor.
///
/// # Errors
/// If `stretch` is not a finite number above 1, or the metric is caught breaking its
/// [rules](Metric).
///
/// # Example
/// ```
/// use geospanner::metric::{self, Manhattan};
///
/// // Under the Manhattan metric the sides of a square hold its diagonals exactly.
/// let square = [[0, 0], [1, 0], [1, 1], [0, 1]];
/// assert_eq!(metric::spanner(&square, &Manhattan, 1.01)?.edge_count(), 4);
/// # Ok::<(), geospanner::Error>(())
/// ```
pub fn spanner<P: Clone + Sync>(
    points: &[P],
    metric: &impl Metric<P>,
    stretch: f64,
) -> Result<UnGraph<P, f64>> {
    build(points, metric, &Options::new(stretch))
}

/// [`spanner`] with a seed, a size limit and a monitor.
pub(crate) fn build<P: Clone + Sync>(
    points: &[P],
    metric: &impl Metric<P>,
    options: &Options,
) -> Result<UnGraph<P, f64>> {
    Error::check_stretch(options.stretch)?;
    let space = MetricSpace::new(points, metric)?;
    let links = links(&space, options.stretch.min(MAX_STRETCH), options.seed, &options.control)?;
    graph(points, &space, links)
}

/// The graph on `points` with each link once, in ascending order, weighted by its distance.
pub(crate) fn graph<P: Clone>(
    points: &[P],
    space: &MetricSpace,
    links: Vec<Link>,
) -> Result<UnGraph<P, f64>> {
    let length = |link: Link| space.distance(link.low, link.high);
    let graph = emit::weighted_graph(points.iter().cloned(), links, length);
    space.check().map(|()| graph)
}

/// Takes pairs of balls in rounds of doubling gap, and adds an edge only where no path serves.
fn links(space: &MetricSpace, stretch: f64, seed: u64, control: &Control) -> Result<Vec<Link>> {
    let tree = &NetTree::new(space, seed, control)?;
    let prover = Prover::new(tree, OnViolation::Return, 1.0, control);
    let mut schedule = PairSchedule::default();
    let mut links = Vec::new();
    let mut graph = Adjacency::new(space.len(), |_| 0);
    let point = |site: u32| tree.order[site as usize];
    for pair in tree.siblings() {
        // A point's copies follow it, so joining each two halves where they meet makes a chain.
        let [_, parted] = tree.centres(pair);
        if pair.distance == 0.0 {
            links.push(Link::new(point(parted - 1), point(parted)));
        } else {
            schedule.add(tree, [pair]);
        }
    }
    while let Some(violations) = prover.round(&mut schedule, &graph, Direction::Both, stretch)? {
        let step = prover.searches.with(Dijkstra::default, |search| {
            greedy_step(tree, &mut graph, violations, stretch, search)
        });
        links.extend(step.joined.into_iter().map(|[a, b]| Link::new(point(a), point(b))));
        control.check_size("edges", links.len())?;
        schedule.add(tree, step.unproven);
    }
    control.check_size("edges", links.len())?;
    Ok(links)
}

/// A violation, and the edge that would serve it.
struct Offer {
    pair: BallPair,
    /// The pair itself if it is fine, and otherwise its closest points.
    edge: BallPair,
    /// The edge is not needed if the centres of either have a path within this.
    stretch: f64,
}

#[derive(Default)]
struct GreedyStep {
    joined: Vec<[u32; 2]>,
    /// Pairs whose centres got a path that may be too long for their other points.
    unproven: Vec<BallPair>,
}

/// A pair of points within a pair of balls that are nearly its closest.
fn closest(tree: &NetTree, mut pair: BallPair) -> BallPair {
    let likely_gap = |pair: &BallPair| pair.distance - tree.radius_sum(*pair) / 2.0;
    while tree.radius_sum(pair) > 0.0 {
        let halves = tree.split(pair, tree.larger_side(pair));
        let Some(half) = halves.min_by(|a, b| likely_gap(a).total_cmp(&likely_gap(b))) else {
            break;
        };
        pair = half;
    }
    pair
}

/// The greedy step: takes the violations shortest first, and joins the centres that still have no
/// path within the stretch. A coarse violation offers its closest points, and goes back in halves.
///
/// Every call halves a pair or adds an edge, so rounds come to an end.
fn greedy_step(
    tree: &NetTree,
    graph: &mut Adjacency,
    violations: Vec<ViolatingPair>,
    stretch: f64,
    search: &mut Dijkstra,
) -> GreedyStep {
    let mut offers: Vec<_> = violations
        .into_iter()
        .map(|ViolatingPair { pair, .. }| {
            if is_fine(stretch, pair.distance, tree.radius_sum(pair)) {
                Offer { pair, edge: pair, stretch }
            } else {
                Offer { pair, edge: closest(tree, pair), stretch: bridge_stretch(stretch) }
            }
        })
        .collect();
    offers.sort_by(|a, b| a.edge.distance.total_cmp(&b.edge.distance));
    let ends = |index: usize| tree.centres(offers[index].pair);
    let limit = |index: usize| allowance(offers[index].stretch, offers[index].pair.distance, 0.0);
    let mut by_source: Vec<_> = (0..offers.len()).collect();
    by_source.sort_by_key(|&index| ends(index)[0]);
    // One search bounds all the pairs of its source, and a bound stays true as edges are added.
    let mut bounds = vec![f64::INFINITY; offers.len()];
    let mut step = GreedyStep::default();
    let mut budget = GREEDY_WORK * tree.order.len();
    for (index, offer) in offers.iter().enumerate() {
        let pair = offer.pair;
        let source = ends(index)[0];
        if budget == 0 {
            step.unproven.push(pair);
            continue;
        }
        if bounds[index] > limit(index) {
            search.start(tree.order.len(), source);
            let mut goes_on = true;
            let first =
                by_source.partition_point(|&other| (ends(other)[0], other) < (source, index));
            for &other in by_source[first..].iter().take_while(|&&other| ends(other)[0] == source) {
                // It ends at the first pair that fails, whose edge would outdate it.
                goes_on = goes_on
                    && (bounds[other] <= limit(other)
                        || search.reaches(graph, ends(other)[1], limit(other)));
                bounds[other] = bounds[other].min(search.tentative_distance(ends(other)[1]));
            }
            budget = budget.saturating_sub(search.reached().len());
        }
        let is_whole = offer.edge.balls == pair.balls;
        let [from, to] = tree.centres(offer.edge);
        let is_needed = bounds[index] > limit(index)
            && (is_whole || {
                search.start(tree.order.len(), from);
                !search.reaches(graph, to, allowance(offer.stretch, offer.edge.distance, 0.0))
            });
        if is_needed {
            graph.join(from, to, offer.edge.distance);
            step.joined.push([from, to]);
        }
        if !is_whole {
            step.unproven.extend(tree.split(pair, tree.larger_side(pair)));
        } else if !is_needed
            && bounds[index] > allowance(stretch, pair.distance, tree.radius_sum(pair))
        {
            step.unproven.push(pair);
        }
    }
    step
}
