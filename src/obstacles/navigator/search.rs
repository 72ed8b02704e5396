//! The best way from any of some nodes to any of others: by a router, or by a search where that would be too large.
//!
//! A router's size follows the separators of its graph. Seas and buildings have narrow places, and small ones. An
//! even field of many obstacles has none, and there a router would grow faster than the field, and be no quicker.

use std::sync::Arc;

use petgraph::graph::{EdgeReference, NodeIndex, UnGraph};

use super::prepared::Prepared;
use crate::control::{Control, Stage};
use crate::geometry::{Id, vector};
use crate::graph::{AdjacencyArray, Dijkstra};
use crate::obstacles::predicates::Position;
use crate::parallel::{self, Pool};
use crate::routing::{EdgeRoute, Router, RouterBuilder};
use crate::separator::Cutter;
use crate::{Error, Result, Surface, graph};

/// The rings that are tried for each cut of the router. More prepares slower, for a smaller router.
const CENTRES: usize = 4;

/// A router may have this many arcs for each node, and [`SPARE_ARCS`] more.
const ARCS_PER_NODE: usize = 64;

/// So many arcs take a fraction of a second.
const SPARE_ARCS: usize = 1 << 20;

/// Nodes at which a way may start or end, each with what that costs.
pub(super) type Legs = Vec<(NodeIndex, f64)>;

#[derive(Clone)]
pub(super) enum Search {
    Router(Router<NodeIndex>),
    Plain(PlainSearch),
}

#[derive(Clone)]
pub(super) struct PlainSearch {
    /// For each node, its neighbours, each with the number of the edge.
    arcs: Arc<AdjacencyArray<[Id; 2]>>,
    /// It is infinite for an edge that is closed.
    lengths: Arc<Vec<f64>>,
    searches: Arc<Pool<Dijkstra>>,
}

impl Search {
    /// With all edges open.
    pub fn new(prepared: &Prepared, control: &Control) -> Result<Self> {
        let graph = petgraph_of(prepared);
        let most = ARCS_PER_NODE * graph.node_count() + SPARE_ARCS;
        let mut builder = RouterBuilder::new().cutter(Cutter::new().centres(CENTRES));
        builder.control = control.with_size_limit(most.min(control.size_limit));
        let router = match prepared.mesh.surface {
            Surface::Globe => builder.build_with(&graph, |it| graph[it], weight),
            _ => builder.build_with(&graph, |it| [graph[it][0], graph[it][1]], weight),
        };
        match router {
            Err(Error::SizeLimit { .. }) => Ok(Search::plain(prepared)),
            router => router.map(Search::Router),
        }
    }

    /// Like [`new`](Self::new), along the [`order`](Self::order) of an earlier one.
    pub fn in_order(
        prepared: &Prepared,
        order: Option<Vec<Id>>,
        control: &Control,
    ) -> Result<Self> {
        let Some(order) = order else { return Ok(Search::plain(prepared)) };
        let order: Vec<NodeIndex> = order.into_iter().map(NodeIndex::from).collect();
        let mut builder = RouterBuilder::new();
        builder.control = control.clone();
        builder.build_in_order(&petgraph_of(prepared), &order, weight).map(Search::Router)
    }

    fn plain(prepared: &Prepared) -> Self {
        let arcs = prepared.edges.iter().zip(0..).flat_map(|(edge, number)| {
            let [a, b] = edge.ends.map(|end| prepared.node(end).index() as Id);
            [(a, [b, number]), (b, [a, number])]
        });
        Search::Plain(PlainSearch {
            arcs: Arc::new(AdjacencyArray::new(prepared.vertices.len(), arcs)),
            lengths: Arc::new(
                (0..prepared.edges.len()).map(|edge| prepared.length(edge)).collect(),
            ),
            searches: Arc::new(Pool::new()),
        })
    }

    /// The router's order of the nodes, if there is a router.
    pub fn order(&self) -> Option<Vec<Id>> {
        let Search::Router(router) = self else { return None };
        Some(router.order().iter().map(|node| node.index() as Id).collect())
    }

    /// Gives edges a length, or closes them.
    pub fn update(&mut self, changes: impl Iterator<Item = (usize, Option<f64>)>) -> Result<()> {
        match self {
            Search::Router(router) => return router.update(changes),
            Search::Plain(plain) => changes.for_each(|(edge, length)| {
                Arc::make_mut(&mut plain.lengths)[edge] = length.unwrap_or(f64::INFINITY);
            }),
        }
        Ok(())
    }

    /// `estimate` is at most the length of any way on from a node, and changes by no more than an edge's length.
    pub fn best_route(
        &self,
        [starts, ends]: [&Legs; 2],
        estimate: impl Fn(Id) -> f64,
    ) -> Result<Option<EdgeRoute<NodeIndex>>> {
        match self {
            Search::Router(router) => router.best_route(starts, ends),
            Search::Plain(plain) => Ok(plain.searches.with(Dijkstra::default, |search| {
                plain.best_route(search, [starts, ends], estimate)
            })),
        }
    }

    /// A row of lengths for each source, with infinity for no way. `amend` gets each with its number.
    pub fn table(
        &self,
        [sources, targets]: [&[Legs]; 2],
        amend: &(dyn Fn(usize, &mut [f64]) + Sync),
        control: &Control,
    ) -> Result<Vec<f64>> {
        let plain = match self {
            Search::Router(router) => return router.best_table(sources, targets, amend, control),
            Search::Plain(plain) => plain,
        };
        let counter = control.counter(Stage::Rows, sources.len());
        let mut cells = vec![0.0; sources.len() * targets.len()];
        parallel::try_map(cells.chunks_mut(targets.len().max(1)).enumerate(), |(source, row)| {
            plain.searches.with(Dijkstra::default, |search| {
                plain.start(search, &sources[source], |_| 0.0);
                while search.settle_along(|node| plain.arcs(node), f64::INFINITY).is_some() {}
                let by = |&(node, leg): &(NodeIndex, f64)| {
                    search.tentative_distance(node.index() as Id) + leg
                };
                for (cell, legs) in row.iter_mut().zip(targets) {
                    *cell = legs.iter().map(by).fold(f64::INFINITY, f64::min);
                }
            });
            amend(source, row);
            counter.add(1)
        })?;
        Ok(cells)
    }
}

impl PlainSearch {
    fn arcs(&self, node: Id) -> impl Iterator<Item = graph::Arc> {
        self.arcs[node]
            .iter()
            .map(|&[to, edge]| graph::Arc { weight: self.lengths[edge as usize], to })
    }

    /// The search's own source is one more node, which is settled first, and has no arcs.
    fn start(&self, search: &mut Dijkstra, legs: &Legs, estimate: impl Fn(Id) -> f64) {
        let count = self.arcs.node_count();
        search.start(count + 1, count as Id).settle_along(|_| std::iter::empty(), 0.0);
        for &(node, leg) in legs {
            search.restart_at(node.index() as Id, leg + estimate(node.index() as Id));
        }
    }

    /// A*, as Dijkstra's algorithm on lengths less the fall of the estimate.
    fn best_route(
        &self,
        search: &mut Dijkstra,
        [starts, ends]: [&Legs; 2],
        estimate: impl Fn(Id) -> f64,
    ) -> Option<EdgeRoute<NodeIndex>> {
        self.start(search, starts, &estimate);
        let reduced = |node: Id| {
            let here = estimate(node);
            let estimate = &estimate;
            self.arcs(node).map(move |arc| graph::Arc {
                weight: (arc.weight + estimate(arc.to) - here).max(0.0),
                ..arc
            })
        };
        let mut length = f64::INFINITY;
        let mut last = None;
        while let Some(node) = search.settle_along(reduced, length) {
            for &(_, leg) in ends.iter().filter(|it| it.0.index() == node as usize) {
                let whole = search.tentative_distance(node) - estimate(node) + leg;
                if whole < length {
                    (length, last) = (whole, Some(node));
                }
            }
        }
        let nodes = search.path(last?);
        let shortest = |two: &[Id]| {
            let edges =
                self.arcs[two[0]].iter().filter(|arc| arc[0] == two[1]).map(|arc| arc[1] as usize);
            edges.min_by(|&a, &b| self.lengths[a].total_cmp(&self.lengths[b]))
        };
        let edges = nodes.windows(2).filter_map(shortest).collect();
        Some(EdgeRoute { length, nodes: nodes.into_iter().map(NodeIndex::from).collect(), edges })
    }
}

fn weight(edge: EdgeReference<f64>) -> f64 {
    *edge.weight()
}

fn petgraph_of(prepared: &Prepared) -> UnGraph<Position, f64> {
    let mut graph = UnGraph::with_capacity(prepared.vertices.len(), prepared.edges.len());
    for &vertex in &prepared.vertices {
        // The vertices around the polygons may lie a little beyond the limits of a point.
        graph.add_node(vector::scale(prepared.mesh.point(vertex), 1.0 / 16.0));
    }
    for (number, edge) in prepared.edges.iter().enumerate() {
        graph.add_edge(
            prepared.node(edge.ends[0]),
            prepared.node(edge.ends[1]),
            prepared.length(number),
        );
    }
    graph
}
