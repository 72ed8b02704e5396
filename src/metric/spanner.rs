//! A nearly greedy spanner from distances alone.

use petgraph::graph::UnGraph;

use super::Metric;
use super::proof::{Agenda, Breach, OnBreach, Prover, allowance, bridge_stretch, is_fine};
use super::search::{Roads, Search};
use super::space::Space;
use super::tree::{BallPair, NetTree};
use crate::control::Control;
use crate::space::Link;
use crate::spanner::emit;
use crate::{Builder, Error, Method, Result};

/// A greater stretch is built as this one, which keeps products with distances finite.
const MAX_STRETCH: f64 = 1e12;

/// The nodes, for each point, that the greedy step may search before it puts the rest of its
/// breaches back. The next pass clears most of those at once, on all threads. More saves passes.
const MENDING_WORK: usize = 400;

/// Builds a graph on `points` in which every shortest path is at most `stretch` times the distance
/// between its ends under `metric`.
///
/// Node `i` holds `points[i]`, and an edge's weight is its length. The graph has about as many
/// edges as the greedy spanner, and up to a quarter more on grids and circles. Points at
/// distance zero are chained by edges of length zero.
///
/// In doubling dimension `d` it measures about `n·(log n + 1/(t - 1)^d)` distances. Where `d` is
/// high that nears all of them. [`Builder::build_metric`] offers a seed, a size limit and a hook.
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
    Builder::new(stretch).build_metric(points, metric)
}

impl Builder {
    /// Builds the graph that [`metric::spanner`](spanner) describes.
    ///
    /// # Errors
    /// Those of [`metric::spanner`](spanner), and [`Error::SizeLimit`] or [`Error::Cancelled`]. The
    /// limit also counts the pairs of balls that wait in memory, some dozens for each point.
    /// [`Error::Unsupported`] for a method other than the default or [`Method::TwoHop`].
    ///
    /// # Example
    /// ```
    /// let hours = |a: &f64, b: &f64| (a - b).abs().min(24.0 - (a - b).abs());
    /// let graph = geospanner::Builder::new(1.5).seed(7).build_metric(&[1.0, 12.0, 23.0], &hours)?;
    /// assert_eq!(graph.edge_count(), 2);
    /// # Ok::<(), geospanner::Error>(())
    /// ```
    pub fn build_metric<P: Clone + Sync>(
        &self,
        points: &[P],
        metric: &impl Metric<P>,
    ) -> Result<UnGraph<P, f64>> {
        Error::check_stretch(self.stretch)?;
        if self.method == Method::TwoHop {
            return Ok(self.two_hop_metric(points, metric)?.into_graph());
        }
        if self.method != Method::default() {
            let reason = "it needs coordinates; use the default method, or two-hop";
            return Err(Error::Unsupported { what: "this method on a metric", reason });
        }
        let space = Space::new(points, metric)?;
        let links = links(&space, self.stretch.min(MAX_STRETCH), self.seed, &self.control)?;
        graph(points, &space, links)
    }
}

/// The graph on `points` with each link once, in ascending order, weighted by its distance.
pub(crate) fn graph<P: Clone>(
    points: &[P],
    space: &Space,
    links: Vec<Link>,
) -> Result<UnGraph<P, f64>> {
    let length = |link: Link| space.distance(link.low, link.high);
    let graph = emit::weighted_graph(points.iter().cloned(), links, length);
    space.check().map(|()| graph)
}

/// Takes pairs of balls in rounds of doubling gap, and adds an edge only where no path serves.
fn links(space: &Space, stretch: f64, seed: u64, control: &Control) -> Result<Vec<Link>> {
    let tree = &NetTree::new(space, seed)?;
    let prover = Prover::new(tree, OnBreach::Return, 1.0, control);
    let (mut agenda, mut links) = (Agenda::default(), Vec::new());
    let mut roads = Roads::new(space.len(), false);
    let point = |site: u32| tree.order[site as usize];
    for pair in tree.siblings() {
        // A point's copies follow it, so joining each two halves where they meet makes a chain.
        let [_, parted] = tree.centres(pair);
        if pair.distance == 0.0 {
            links.push(Link::new(point(parted - 1), point(parted)));
        } else {
            agenda.add(tree, [pair]);
        }
    }
    while let Some(breaches) = prover.round(&mut agenda, &roads, stretch)? {
        let new = || Search::new(space.len());
        let mended =
            prover.searches.with(new, |search| mend(tree, &mut roads, breaches, stretch, search));
        links.extend(mended.joined.into_iter().map(|[a, b]| Link::new(point(a), point(b))));
        control.check_size("edges", links.len())?;
        agenda.add(tree, mended.unproven);
    }
    control.check_size("edges", links.len())?;
    Ok(links)
}

/// A breach, and the edge that would mend it.
struct Offer {
    pair: BallPair,
    /// The pair itself if it is fine, and otherwise its closest points.
    edge: BallPair,
    /// The edge is not needed if the centres of either have a path within this.
    stretch: f64,
}

#[derive(Default)]
struct Mended {
    joined: Vec<[u32; 2]>,
    /// Pairs whose centres got a path that may be too long for their other points.
    unproven: Vec<BallPair>,
}

/// A pair of points within a pair of balls that are nearly its closest.
fn closest(tree: &NetTree, mut pair: BallPair) -> BallPair {
    let likely_gap = |pair: &BallPair| pair.distance - tree.play(*pair) / 2.0;
    while tree.play(pair) > 0.0 {
        let halves = tree.split(pair, tree.larger_side(pair));
        let Some(half) = halves.min_by(|a, b| likely_gap(a).total_cmp(&likely_gap(b))) else {
            break;
        };
        pair = half;
    }
    pair
}

/// The greedy step: takes the breaches shortest first, and joins the centres that still have no
/// path within the stretch. A coarse breach offers its closest points, and goes back in halves.
///
/// Every call halves a pair or adds an edge, so rounds come to an end.
fn mend(
    tree: &NetTree,
    roads: &mut Roads,
    breaches: Vec<Breach>,
    stretch: f64,
    search: &mut Search,
) -> Mended {
    let mut offers =
        Vec::from_iter(breaches.into_iter().map(|Breach { pair, .. }| {
            match is_fine(stretch, pair.distance, tree.play(pair)) {
                true => Offer { pair, edge: pair, stretch },
                false => {
                    Offer { pair, edge: closest(tree, pair), stretch: bridge_stretch(stretch) }
                }
            }
        }));
    offers.sort_by(|a, b| a.edge.distance.total_cmp(&b.edge.distance));
    let ends = |index: usize| tree.centres(offers[index].pair);
    let limit = |index: usize| allowance(offers[index].stretch, offers[index].pair.distance, 0.0);
    let mut by_source = Vec::from_iter(0..offers.len());
    by_source.sort_by_key(|&index| ends(index)[0]);
    // One search bounds all the pairs of its source, and a bound stays true as edges are added.
    let mut bounds = vec![f64::INFINITY; offers.len()];
    let (mut mended, mut budget) = (Mended::default(), MENDING_WORK * tree.order.len());
    for (index, offer) in offers.iter().enumerate() {
        let (pair, source) = (offer.pair, ends(index)[0]);
        if budget == 0 {
            mended.unproven.push(pair);
            continue;
        }
        if bounds[index] > limit(index) {
            search.start(source);
            let mut goes_on = true;
            let first =
                by_source.partition_point(|&other| (ends(other)[0], other) < (source, index));
            for &other in by_source[first..].iter().take_while(|&&other| ends(other)[0] == source) {
                // It ends at the first pair that fails, whose edge would outdate it.
                goes_on = goes_on
                    && (bounds[other] <= limit(other)
                        || search.reaches(roads, ends(other)[1], limit(other)));
                bounds[other] = bounds[other].min(search.known(ends(other)[1]));
            }
            budget = budget.saturating_sub(search.work());
        }
        let (is_whole, [from, to]) = (offer.edge.balls == pair.balls, tree.centres(offer.edge));
        let is_needed = bounds[index] > limit(index)
            && (is_whole || {
                search.start(from);
                !search.reaches(roads, to, allowance(offer.stretch, offer.edge.distance, 0.0))
            });
        if is_needed {
            roads.add(from, to, offer.edge.distance);
            mended.joined.push([from, to]);
        }
        if !is_whole {
            mended.unproven.extend(tree.split(pair, tree.larger_side(pair)));
        } else if !is_needed && bounds[index] > allowance(stretch, pair.distance, tree.play(pair)) {
            mended.unproven.push(pair);
        }
    }
    mended
}
