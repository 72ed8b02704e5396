//! The total length of a graph, alone and against the least that could connect its points. That is the
//! exact Euclidean minimum spanning tree, by Borůvka's rounds over the k-d tree.

use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;

use petgraph::unionfind::UnionFind;
use petgraph::visit::{EdgeRef, IntoNodeReferences};

use crate::control::{Control, Counter, Stage};
use crate::geometry::vector::{self, larger};
use crate::geometry::{Bounds, Cloud, Copies, Id, Link, NodeId, Tree, precompiled};
use crate::graph::network::{self, Network, WeightedEdge};
use crate::{GraphView, Point, Result, StretchMeter, Weight, parallel};

/// The points in one task: more means less overhead, and a less even load.
const TASK: usize = 4096;

/// The searches between two looks at the monitor. In many dimensions each reads most of the points.
const SEARCHES_PER_REPORT: usize = 256;

/// Stands for no point, and for a node that holds several components.
const NONE: Id = Id::MAX;

/// The sum of the edge weights of `graph`, in O(n + m) time and space.
///
/// Every edge counts once, loops and parallel edges too. In a directed graph the two directions
/// of a road are two edges.
///
/// # Errors
/// [`InvalidEdgeWeight`](crate::Error::InvalidEdgeWeight) if a weight is negative, NaN or infinite.
///
/// ```
/// use geospanner::petgraph::graph::UnGraph;
///
/// let path = UnGraph::<(), f64>::from_edges([(0, 1, 2.5), (1, 2, 4.0)]);
/// assert_eq!(geospanner::total_length(&path)?, 6.5);
/// # Ok::<(), geospanner::Error>(())
/// ```
pub fn total_length<G: GraphView>(graph: G) -> Result<f64>
where
    G::EdgeWeight: Weight,
{
    sum_of_costs(graph, |edge| edge.weight().length())
}

fn sum_of_costs<G: GraphView>(graph: G, cost: impl FnMut(G::EdgeRef) -> f64) -> Result<f64> {
    Ok(total_weight(&Network::read(graph, cost)?.edges))
}

fn total_weight(edges: &[WeightedEdge]) -> f64 {
    sum(edges.iter().map(|edge| edge.weight))
}

/// The [`total_length`] of `graph` over that of the minimum spanning tree of its points.
///
/// The node weights are the points. The tree may join any two of them, whether or not the graph
/// does, and is measured by [`distance`](crate::distance). So a connected graph whose weights are
/// distances has lightness at least 1. If no two points differ the tree has no length, and the
/// lightness is 1 for a graph of no length and infinite for any other.
///
/// # Complexity
/// The tree is exact. It takes O(n) space, and about O(n log n) time in few dimensions, rising
/// towards O(n²) for points that fill many.
///
/// # Errors
/// Names the edge whose weight is negative, NaN or infinite, or the node whose position is
/// outside the [`limits`](crate::limits).
///
/// ```
/// use geospanner::petgraph::graph::UnGraph;
///
/// let mut triangle = UnGraph::<_, f64>::new_undirected();
/// let [a, b, c] = [[0.0, 0.0], [3.0, 0.0], [0.0, 4.0]].map(|point| triangle.add_node(point));
/// triangle.extend_with_edges([(a, b, 3.0), (a, c, 4.0), (b, c, 5.0)]);
/// assert_eq!(geospanner::lightness(&triangle)?, 12.0 / 7.0);
/// # Ok::<(), geospanner::Error>(())
/// ```
pub fn lightness<G, const D: usize>(graph: G) -> Result<f64>
where
    G: GraphView + IntoNodeReferences,
    G::NodeWeight: Point<D>,
    G::EdgeWeight: Weight,
{
    StretchMeter::new().lightness(graph)
}

impl StretchMeter {
    /// Measures as [`lightness`] does.
    ///
    /// # Errors
    /// Those of that function, and [`Cancelled`](crate::Error::Cancelled).
    pub fn lightness<G, const D: usize>(&self, graph: G) -> Result<f64>
    where
        G: GraphView + IntoNodeReferences,
        G::NodeWeight: Point<D>,
        G::EdgeWeight: Weight,
    {
        let length = total_length(graph)?;
        over_spanning_tree(length, &network::stored_positions(graph)?, &self.control)
    }

    /// Like [`lightness`](Self::lightness), where `position` gives the point of each node and `cost` the
    /// length of each edge.
    ///
    /// # Errors
    /// As for [`lightness`](Self::lightness).
    pub fn lightness_with<G: GraphView, P: Point<D>, const D: usize>(
        &self,
        graph: G,
        position: impl FnMut(G::NodeId) -> P,
        cost: impl FnMut(G::EdgeRef) -> f64,
    ) -> Result<f64> {
        let length = sum_of_costs(graph, cost)?;
        over_spanning_tree(length, &network::positions(graph, position)?, &self.control)
    }
}

/// An arc grows with its chord, so the tree that is minimal for chords is minimal on the globe.
fn over_spanning_tree<const D: usize>(
    length: f64,
    cloud: &Cloud<D>,
    control: &Control,
) -> Result<f64> {
    let links = precompiled!(minimum_spanning_tree(cloud, control: &Control) -> Result<Vec<Link>>)?;
    let least = sum(links.iter().map(|link| cloud.distance(link.low, link.high)));
    Ok(if length == least { 1.0 } else { length / least })
}

/// Kahan's sum, whose error does not grow with the number of lengths.
fn sum(lengths: impl Iterator<Item = f64>) -> f64 {
    let mut total = 0.0;
    let mut excess = 0.0;
    for length in lengths {
        let term = length - excess;
        let next: f64 = total + term;
        if next.is_infinite() {
            return next;
        }
        (total, excess) = (next, (next - total) - term);
    }
    total
}

/// The edges of a minimum spanning tree of the distinct points. Copies would add no length.
///
/// Each round joins every component to its nearest other one, which at least halves their number.
/// A cycle among those edges has edges of one length only, so it does not matter which is dropped.
fn minimum_spanning_tree<const D: usize>(cloud: &Cloud<D>, control: &Control) -> Result<Vec<Link>> {
    let originals = Copies::find(&cloud.points).originals;
    let sites = &Tree::new(&cloud.points, originals.into_iter(), cloud.surface);
    let count = sites.len();
    let mut components = UnionFind::<Id>::new(count);
    let mut nearest = vec![Nearest { square: 0.0, site: NONE }; count];
    let mut links = Vec::with_capacity(count);
    let counter = control.counter(Stage::SpanningTree, count.saturating_sub(1));
    counter.stop_if_cancelled()?;
    while links.len() + 1 < count {
        let tree = ColouredTree::new(sites, |site| components.find_mut(site));
        let shortest = tree.shortest_exits(&mut nearest, &counter)?;
        let joined_before = links.len();
        for (from, exit) in nearest.iter().enumerate() {
            let length = &shortest[tree.site_colours[from] as usize];
            if exit.site != NONE && exit.square.to_bits() == length.load(Relaxed) {
                // One edge to a component and round. NaN equals no square.
                length.store(f64::NAN.to_bits(), Relaxed);
                if components.union(from as Id, exit.site) {
                    links.push(Link::new(sites.inputs[from], sites.inputs[exit.site as usize]));
                }
            }
        }
        counter.add(links.len() - joined_before)?;
    }
    Ok(links)
}

/// A site's nearest site in another component, and the square of their distance. While `site` is
/// `NONE` the square is a lower bound, which stays one because components only grow.
#[derive(Clone, Copy)]
struct Nearest {
    square: f64,
    site: Id,
}

/// The tree, with the components of one round.
struct ColouredTree<'a, const D: usize> {
    tree: &'a Tree<D>,
    /// The component of each site.
    site_colours: Vec<Id>,
    /// The component of all the sites in each node, or `NONE`.
    node_colours: Vec<Id>,
}

impl<'a, const D: usize> ColouredTree<'a, D> {
    fn new(tree: &'a Tree<D>, component: impl FnMut(Id) -> Id) -> Self {
        let site_colours: Vec<_> = (0..tree.len() as Id).map(component).collect();
        let mut node_colours = vec![NONE; tree.nodes.len()];
        let common = |a, b| if a == b { a } else { NONE };
        for (at, node) in tree.nodes.iter().enumerate().rev() {
            node_colours[at] = match node.children(at as NodeId) {
                Some([low, high]) => {
                    common(node_colours[low as usize], node_colours[high as usize])
                }
                None => site_colours[node.sites()].iter().copied().reduce(common).unwrap_or(NONE),
            };
        }
        ColouredTree { tree, site_colours, node_colours }
    }

    /// For each component, the bits of the squared length of its shortest edge to another. The
    /// bits of positive floats are ordered as the floats are.
    ///
    /// Threads share these bounds only to skip longer edges. Every site that ties for the shortest
    /// ends with its exit in `nearest`, so the tree does not depend on their timing.
    fn shortest_exits(&self, nearest: &mut [Nearest], counter: &Counter) -> Result<Vec<AtomicU64>> {
        let shortest: Vec<_> =
            nearest.iter().map(|_| AtomicU64::new(f64::INFINITY.to_bits())).collect();
        for (exit, &colour) in nearest.iter_mut().zip(&self.site_colours) {
            if exit.site == NONE || self.site_colours[exit.site as usize] == colour {
                exit.site = NONE;
            } else {
                shortest[colour as usize].fetch_min(exit.square.to_bits(), Relaxed);
            }
        }
        parallel::try_map(nearest.chunks_mut(TASK).enumerate(), |(task, exits)| -> Result<()> {
            for (from, exit) in (task * TASK..).zip(exits) {
                if from % SEARCHES_PER_REPORT == 0 {
                    counter.stop_if_cancelled()?;
                }
                let shortest = &shortest[self.site_colours[from] as usize];
                let bound = f64::from_bits(shortest.load(Relaxed));
                if exit.site == NONE && exit.square <= bound {
                    *exit = Nearest { square: bound.next_up(), site: NONE };
                    self.search(from, 0, exit);
                    if exit.site != NONE {
                        shortest.fetch_min(exit.square.to_bits(), Relaxed);
                    }
                }
            }
            Ok(())
        })?;
        Ok(shortest)
    }

    /// Lowers `best` to the nearest site of a node that is in another component than `from`.
    fn search(&self, from: usize, node: NodeId, best: &mut Nearest) {
        let points = self.tree.points();
        let nodes = &self.tree.nodes;
        let at = &points[from];
        let colour = self.site_colours[from];
        let Some([low, high]) = nodes[node as usize].children(node) else {
            for to in nodes[node as usize].sites() {
                let square = vector::chord_squared(at, &points[to]);
                if square < best.square && self.site_colours[to] != colour {
                    *best = Nearest { square, site: to as Id };
                }
            }
            return;
        };
        let gap_squared = |half: NodeId| {
            if self.node_colours[half as usize] == colour {
                return f64::INFINITY;
            }
            let Bounds { low, high } = &nodes[half as usize].bounds;
            let gap = std::array::from_fn(|k| larger(larger(low[k] - at[k], at[k] - high[k]), 0.0));
            vector::dot::<D>(&gap, &gap)
        };
        let low = (gap_squared(low), low);
        let high = (gap_squared(high), high);
        for (square, half) in if low.0 <= high.0 { [low, high] } else { [high, low] } {
            if square < best.square {
                self.search(from, half, best);
            }
        }
    }
}
