//! A caller's graph laid out for sweeps: equal points merged, and the rest in spatial order.

use super::WorstPair;
use crate::control::Control;
use crate::geometry::vector::chord;
use crate::geometry::{BLOCK, Cloud, Copies, Id, Tree};
use crate::graph::network::{Network, WeightedEdge};
use crate::graph::{Adjacency, Dijkstra, Direction, components};
use crate::{Result, Stage};

/// A bound on a path is widened by this factor, which is far more than its rounding error.
const ROOM: f64 = 1.01;

/// An ordered pair of nodes.
#[derive(Debug, Clone, Copy)]
pub(super) struct OrderedPair {
    pub from: Id,
    pub to: Id,
}

/// A graph on distinct sites in which every site can reach every other.
pub(super) struct SiteGraph<const D: usize> {
    pub tree: Tree<D>,
    pub forward: Adjacency,
    /// The edges reversed, if the graph is directed.
    pub backward: Option<Adjacency>,
    /// The least ratio of an edge's weight to the distance between its ends.
    pub least_ratio: f64,
    /// About the median of those ratios. It sets the unit of the weights for tuning alone.
    pub usual_ratio: f64,
}

impl<const D: usize> SiteGraph<D> {
    /// The graph must have no [`infinite_pair`].
    pub fn new(
        network: &Network<Id>,
        cloud: &Cloud<D>,
        copies: &Copies,
        control: &Control,
    ) -> Result<Self> {
        let nodes = cloud.len();
        let edges = &network.edges;
        let report = || control.report(Stage::Points, 0, copies.originals.len());
        report()?;
        // Equal points reach each other for nothing, so one site stands for them all.
        let tree = Tree::new(&cloud.points, copies.originals.iter().copied(), cloud.surface);
        let sites = copies.numbers(&tree.inputs, nodes);
        report()?;
        let between_sites = edges.iter().map(|edge| WeightedEdge {
            from: sites[edge.from as usize],
            to: sites[edge.to as usize],
            ..*edge
        });
        let edges = by_block(between_sites.filter(|edge| edge.from != edge.to), tree.len());
        let ratio = |edge: &WeightedEdge| edge.weight / tree.distance(edge.from, edge.to);
        // Capped, so that the estimate of a search stays finite.
        let least_ratio = edges.iter().map(ratio).fold(1e100, f64::min);
        let mut sample: Vec<_> = edges.iter().step_by(edges.len() / 64 + 1).map(ratio).collect();
        sample.sort_unstable_by(f64::total_cmp);
        let usual_ratio = sample.get(sample.len() / 2).copied().unwrap_or(1.0);
        report()?;
        let forward = Adjacency::of_edges(tree.len(), &edges, Direction::of(network.directed));
        let backward =
            network.directed.then(|| Adjacency::of_edges(tree.len(), &edges, Direction::Backward));
        Ok(SiteGraph { tree, forward, backward, least_ratio, usual_ratio })
    }
}

/// Edges between `sites`, by the block that they start in. Most also end there, so what is done with
/// them next stays in the cache.
fn by_block(edges: impl Iterator<Item = WeightedEdge> + Clone, sites: usize) -> Vec<WeightedEdge> {
    let block = |edge: &WeightedEdge| edge.from as usize / BLOCK;
    let mut next = vec![0; sites.div_ceil(BLOCK)];
    edges.clone().for_each(|edge| next[block(&edge)] += 1);
    let mut count = 0;
    for next in &mut next {
        count += std::mem::replace(next, count);
    }
    let mut sorted = vec![WeightedEdge { from: 0, to: 0, weight: 0.0 }; count];
    for edge in edges {
        sorted[next[block(&edge)]] = edge;
        next[block(&edge)] += 1;
    }
    sorted
}

/// A pair of infinite stretch: one with no path, or equal points with no path of no weight.
pub(super) fn infinite_pair(network: &Network<Id>, copies: &Copies) -> Option<OrderedPair> {
    let nodes = network.nodes.len();
    let everyone = std::slice::from_ref(&network.nodes);
    let apart = unreachable(nodes, &network.edges, network.directed, everyone);
    if apart.is_some() || copies.groups.is_empty() {
        return apart;
    }
    unreachable(nodes, &free_edges(network), network.directed, &copies.groups)
}

/// Whether every node reaches every other by edges of no weight.
pub(super) fn is_free(network: &Network<Id>) -> bool {
    let everyone = std::slice::from_ref(&network.nodes);
    unreachable(network.nodes.len(), &free_edges(network), network.directed, everyone).is_none()
}

fn free_edges(network: &Network<Id>) -> Vec<WeightedEdge> {
    network.edges.iter().copied().filter(|edge| edge.weight == 0.0).collect()
}

/// Two nodes of one group with no path from the first to the second, if there are any.
fn unreachable(
    nodes: usize,
    edges: &[WeightedEdge],
    directed: bool,
    groups: &[Vec<Id>],
) -> Option<OrderedPair> {
    let components = components(nodes, edges, directed);
    let component = |node: Id| components[node as usize];
    let (first, other) = groups.iter().find_map(|group| {
        let other = group.iter().find(|&&node| component(node) != component(group[0]))?;
        Some((group[0], *other))
    })?;
    let is_uphill = !directed || component(first) < component(other);
    Some(if is_uphill {
        OrderedPair { from: first, to: other }
    } else {
        OrderedPair { from: other, to: first }
    })
}

/// The shortest path of a trip through the caller's own nodes, by Dijkstra's algorithm. It
/// covers at most `detour` times the distance between its ends, so it needs only the edges near by.
pub(super) fn trace<const D: usize>(
    network: &Network<Id>,
    cloud: &Cloud<D>,
    trip: OrderedPair,
    detour: f64,
) -> WorstPair<Id> {
    let OrderedPair { from, to } = if network.directed || trip.from < trip.to {
        trip
    } else {
        OrderedPair { from: trip.to, to: trip.from }
    };
    let distance = cloud.distance(from, to);
    let radius = if distance > 0.0 { ROOM * detour * distance } else { f64::INFINITY };
    let is_near =
        cloud.points.iter().map(|point| chord(point, &cloud.points[from as usize]) <= radius);
    let is_near: Vec<_> = is_near.collect();
    let edges: Vec<_> =
        network.edges.iter().copied().filter(|edge| is_near[edge.from as usize]).collect();
    let graph = Adjacency::of_edges(cloud.len(), &edges, Direction::of(network.directed));
    let mut search = Dijkstra::default();
    let length = search.start(cloud.len(), from).distance(&graph, to);
    let path = search.path(to);
    WorstPair { from, to, distance, length, path }
}
