//! The edges that a graph lacks for a stretch: the usual rounds, started from its own edges.
//!
//! The rounds take an undirected graph on distinct points, whose weights are at least their
//! distances. A caller's graph is reduced to one that has no shorter paths, so the stretch carries over.

use petgraph::unionfind::UnionFind;

use super::{Options, greedy, ring};
use crate::Result;
use crate::geometry::{Cloud, Copies, Id, Link, refuse_explosion};
use crate::graph::network::{Network, WeightedEdge};

/// A construction that can start from a graph.
#[derive(Clone, Copy)]
pub(crate) enum Completion {
    Ring,
    Greedy,
}

/// Ascending. In a directed graph each stands for two arcs.
pub(crate) fn missing_links<const D: usize>(
    cloud: &Cloud<D>,
    network: &Network<Id>,
    completion: Completion,
    options: &Options,
) -> Result<Vec<Link>> {
    let span = match completion {
        Completion::Ring => ring::links_with,
        Completion::Greedy => greedy::links_with,
    };
    let copies = Copies::find(&cloud.points);
    let edges = reliable_edges(network, &|a, b| cloud.distance(a, b));
    let numbers = copies.numbers(&copies.originals, cloud.len());
    let kept = edges.iter().map(|&WeightedEdge { from, to, weight }| WeightedEdge {
        from: numbers[from as usize],
        to: numbers[to as usize],
        weight,
    });
    let kept: Vec<_> = kept.filter(|edge| edge.from != edge.to).collect();
    let distinct = &cloud.subset(&copies.originals);
    refuse_explosion(distinct, &options.control, &|patch, share| {
        let count = span(patch, &[], &Options { control: share.clone(), ..*options })?.len();
        share.check_size("edges", count).map(|()| count)
    })?;

    let mut all = span(distinct, &kept, options)?;
    let mut old: Vec<_> = kept.iter().map(|edge| Link::new(edge.from, edge.to)).collect();
    all.sort_unstable();
    old.sort_unstable();
    let mut old = old.into_iter().peekable();
    let original = |number: Id| copies.originals[number as usize];
    let new = all.into_iter().filter(|link| old.next_if_eq(link).is_none());
    let mut links: Vec<_> =
        new.map(|link| Link::new(original(link.low), original(link.high))).collect();

    // Equal points must reach each other for nothing.
    let mut free = UnionFind::new(cloud.len());
    for edge in edges.iter().filter(|edge| edge.weight == 0.0) {
        free.union(edge.from, edge.to);
    }
    links.extend(copies.chains().filter(|link| free.union(link.low, link.high)));
    links.sort_unstable();
    options.control.check_size("edges", links.len())?;
    Ok(links)
}

/// The undirected edges that a construction may count on, none below its distance. Of a directed graph they are
/// the pairs with an arc each way, at the greater of the two weights.
pub(crate) fn reliable_edges(
    network: &Network<Id>,
    distance: &dyn Fn(Id, Id) -> f64,
) -> Vec<WeightedEdge> {
    let mut edges = network.edges.clone();
    edges.iter_mut().for_each(|edge| edge.weight = edge.weight.max(distance(edge.from, edge.to)));
    if !network.directed {
        return edges;
    }
    let link = |edge: &WeightedEdge| Link::new(edge.from, edge.to);
    edges.sort_unstable_by_key(|edge| (link(edge), edge.from, edge.weight.to_bits()));
    let pairs = edges.chunk_by(|a, b| link(a) == link(b)).filter_map(|arcs| {
        let back = arcs.iter().find(|arc| arc.from != arcs[0].from)?;
        Some(WeightedEdge { weight: arcs[0].weight.max(back.weight), ..*back })
    });
    pairs.collect()
}
