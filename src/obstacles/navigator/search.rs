//! The best way from any of some nodes to any of others: by a router, or by a search where that would be too large.
//!
//! A router's size follows the separators of its graph. Seas and buildings have narrow places, and small ones. An
//! even field of many obstacles has none, and there a router would grow faster than the field, and be no quicker for
//! one trip. It still is for a large table, so the first such table builds it.
//!
//! Each edge has two *ways*. Way `2e` runs along edge `e`, and way `2e + 1` against it.

use std::sync::{Arc, OnceLock};

use petgraph::EdgeType;
use petgraph::graph::{DiGraph, Graph, NodeIndex, UnGraph};

use super::prepared::Prepared;
use crate::control::Control;
use crate::geometry::{Id, vector};
use crate::graph::{AdjacencyArray, Dijkstra};
use crate::obstacles::predicates::Position;
use crate::parallel::{self, Pool};
use crate::routing::{Claim, Direction, EdgeRoute, Label, Router, RouterBuilder, TakeRow};
use crate::separator::Cutter;
use crate::{Error, Result, Surface, graph, limits};

/// The rings that are tried for each cut of the router. More prepares slower, for a smaller router.
const CENTRES: usize = 4;

/// A router may have this many arcs for each node, and [`SPARE_ARCS`] more.
const ARCS_PER_NODE: usize = 64;

/// So many arcs take a fraction of a second.
const SPARE_ARCS: usize = 1 << 20;

/// The same for the router of a large table. With more, its rows are no quicker than searches.
const TABLE_ARCS_PER_NODE: usize = 256;

/// Building a router takes about as long as this many searches, times the root of the number of nodes.
const SEARCHES_PER_ROUTER: f64 = 0.5;

/// Nodes at which a way may start or end, each with what that costs.
pub(super) type Legs = Vec<(NodeIndex, f64)>;

#[derive(Clone)]
pub(super) enum Search {
    Router(Router<NodeIndex>),
    Plain(PlainSearch),
}

#[derive(Clone)]
pub(super) struct PlainSearch {
    /// For each node, its neighbours, each with the way there.
    arcs: Arc<AdjacencyArray<[Id; 2]>>,
    /// That of each way. It is infinite if the edge is closed, or one-way in the other direction.
    lengths: Arc<Vec<f64>>,
    searches: Arc<Pool<Dijkstra>>,
    /// That of the router that was too large. A saved file does not have it.
    order: Option<Arc<[NodeIndex]>>,
    size_limit: usize,
    /// The router for large tables, unless even that is too large. Closing or opening forgets it.
    for_tables: OnceLock<Option<Box<Search>>>,
}

impl Search {
    /// With all edges open.
    pub fn new(prepared: &Prepared, control: &Control) -> Result<Self> {
        let order = dissection_order(prepared, control)?;
        let most = control.size_limit.min(ARCS_PER_NODE * order.len() + SPARE_ARCS);
        match router(prepared, &order, control.with_size_limit(most)) {
            Err(Error::SizeLimit { .. }) => Ok(Search::plain(prepared, Some(order), control)),
            router => router,
        }
    }

    /// Like [`new`](Self::new), along the [`order`](Self::order) of an earlier one.
    pub fn in_order(
        prepared: &Prepared,
        order: Option<Vec<Id>>,
        control: &Control,
    ) -> Result<Self> {
        let Some(order) = order else { return Ok(Search::plain(prepared, None, control)) };
        let order: Vec<NodeIndex> = order.into_iter().map(NodeIndex::from).collect();
        router(prepared, &order, control.clone())
    }

    fn plain(prepared: &Prepared, order: Option<Vec<NodeIndex>>, control: &Control) -> Self {
        let edges = 0..prepared.edges.len();
        let arcs = edges.clone().flat_map(|edge| {
            let [a, b] = nodes_of(prepared, edge).map(|node| node.index() as Id);
            [(a, [b, 2 * edge as Id]), (b, [a, 2 * edge as Id + 1])]
        });
        Search::Plain(PlainSearch {
            arcs: Arc::new(AdjacencyArray::new(prepared.vertices.len(), arcs)),
            lengths: Arc::new(edges.flat_map(|edge| way_lengths(prepared, edge)).collect()),
            searches: Arc::new(Pool::new()),
            order: order.map(Arc::from),
            size_limit: control.size_limit.min(limits::DEFAULT_SIZE_LIMIT),
            for_tables: OnceLock::new(),
        })
    }

    /// The router's order of the nodes, if there is a router.
    pub fn order(&self) -> Option<Vec<Id>> {
        let Search::Router(router) = self else { return None };
        Some(router.order().iter().map(|node| node.index() as Id).collect())
    }

    /// Opens or closes edges, each by its number and whether it opens.
    pub fn update(&mut self, prepared: &Prepared, changes: &[(usize, bool)]) -> Result<()> {
        match self {
            Search::Router(router) => {
                let ways = ways_in_router(prepared);
                return router.update(changes.iter().flat_map(|&(edge, opens)| {
                    let length = opens.then(|| prepared.length(edge));
                    (ways * edge..ways * (edge + 1)).map(move |way| (way, length))
                }));
            }
            Search::Plain(plain) => {
                for &(edge, opens) in changes {
                    let both = if opens { way_lengths(prepared, edge) } else { [f64::INFINITY; 2] };
                    Arc::make_mut(&mut plain.lengths)[2 * edge..][..2].copy_from_slice(&both);
                    plain.for_tables.take();
                }
            }
        }
        Ok(())
    }

    /// `estimate` is at most the length of any way on from a node, and changes by no more than an edge's length.
    pub fn best_route(
        &self,
        prepared: &Prepared,
        [starts, ends]: [&Legs; 2],
        estimate: impl Fn(Id) -> f64,
    ) -> Result<Option<EdgeRoute<NodeIndex>>> {
        match self {
            Search::Router(router) => Ok(router.best_route(starts, ends)?.map(|mut route| {
                let ways = ways_in_router(prepared);
                route.edges.iter_mut().for_each(|way| *way /= ways);
                route
            })),
            Search::Plain(plain) => Ok(plain.searches.with(Dijkstra::default, |search| {
                plain.best_route(search, [starts, ends], estimate)
            })),
        }
    }

    /// The search that is quickest for so many [`rows`](Self::rows).
    pub fn for_rows(&self, prepared: &Prepared, rows: usize, control: &Control) -> Result<&Self> {
        match self {
            Search::Plain(plain)
                if rows as f64 > SEARCHES_PER_ROUTER * (prepared.vertices.len() as f64).sqrt() =>
            {
                Ok(plain.router_for_tables(prepared, control)?.unwrap_or(self))
            }
            _ => Ok(self),
        }
    }

    /// Gives `take` the lengths between each of `roots` and all `others`, with infinity for no way.
    pub fn rows(&self, lists: [&[Legs]; 2], direction: Direction, take: TakeRow) -> Result<()> {
        match self {
            Search::Router(router) => router.best_rows(lists, direction, take),
            Search::Plain(plain) => plain.rows(lists, direction, take),
        }
    }

    /// The claim of the closest source to each node.
    pub fn claims(&self, sources: &[Legs]) -> Result<Vec<Claim>> {
        match self {
            Search::Router(router) => router.claims(sources),
            Search::Plain(plain) => {
                Ok(plain.searches.with(Dijkstra::default, |search| plain.claims(search, sources)))
            }
        }
    }
}

impl PlainSearch {
    fn router_for_tables(&self, prepared: &Prepared, control: &Control) -> Result<Option<&Search>> {
        if let Some(known) = self.for_tables.get() {
            return Ok(known.as_deref());
        }
        let order = match &self.order {
            Some(order) => order,
            None => &dissection_order(prepared, control)?.into(),
        };
        let most = self.size_limit.min(TABLE_ARCS_PER_NODE * order.len());
        let mut search = match router(prepared, order, control.with_size_limit(most)) {
            Err(Error::SizeLimit { .. }) => None,
            router => Some(Box::new(router?)),
        };
        if let Some(search) = &mut search {
            let closed = (0..prepared.edges.len()).filter(|it| self.lengths[2 * it].is_infinite());
            search.update(prepared, &closed.map(|edge| (edge, false)).collect::<Vec<_>>())?;
        }
        Ok(self.for_tables.get_or_init(|| search).as_deref())
    }

    fn arcs(&self, node: Id, direction: Direction) -> impl Iterator<Item = graph::Arc> {
        let against = Id::from(direction == Direction::Backward);
        self.arcs[node].iter().map(move |&[to, way]| graph::Arc {
            weight: self.lengths[(way ^ against) as usize],
            to,
        })
    }

    /// The search's own source is one more node, which is settled first, and has no arcs.
    fn start(&self, search: &mut Dijkstra, legs: &Legs, estimate: impl Fn(Id) -> f64) {
        let count = self.arcs.node_count();
        search.start(count + 1, count as Id).settle_along(|_| std::iter::empty(), 0.0);
        for &(node, leg) in legs {
            search.restart_at(node.index() as Id, leg + estimate(node.index() as Id));
        }
    }

    /// Dijkstra's algorithm from each root.
    fn rows(
        &self,
        [roots, others]: [&[Legs]; 2],
        direction: Direction,
        take: TakeRow,
    ) -> Result<()> {
        let row = |search: &mut Dijkstra, root: &Legs| -> Vec<f64> {
            self.start(search, root, |_| 0.0);
            while search.settle_along(|it| self.arcs(it, direction), f64::INFINITY).is_some() {}
            let by = |&(node, leg): &(NodeIndex, f64)| {
                search.tentative_distance(node.index() as Id) + leg
            };
            others.iter().map(|legs| legs.iter().map(by).fold(f64::INFINITY, f64::min)).collect()
        };
        parallel::try_map(roots.iter().enumerate(), |(number, root)| {
            take(number, 0, &mut self.searches.with(Dijkstra::default, |search| row(search, root)))
        })
        .map(drop)
    }

    /// Dijkstra's algorithm from all sources at once. Each node that is settled hands its claim on.
    fn claims(&self, search: &mut Dijkstra, sources: &[Legs]) -> Vec<Claim> {
        let mut claims = vec![Claim::NONE; self.arcs.node_count()];
        for (source, legs) in sources.iter().enumerate() {
            for &(node, leg) in legs {
                claims[node.index()] = claims[node.index()].min(Claim::new(source, leg));
            }
        }
        self.start(search, &sources.concat(), |_| 0.0);
        let arcs = |node| self.arcs(node, Direction::Forward);
        while let Some(node) = search.settle_along(arcs, f64::INFINITY) {
            let own = claims[node as usize];
            for graph::Arc { weight, to } in arcs(node) {
                claims[to as usize] = claims[to as usize].or_via(&own, weight);
            }
        }
        claims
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
            self.arcs(node, Direction::Forward).map(move |arc| graph::Arc {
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
            let ways =
                self.arcs[two[0]].iter().filter(|arc| arc[0] == two[1]).map(|arc| arc[1] as usize);
            ways.min_by(|&a, &b| self.lengths[a].total_cmp(&self.lengths[b]))
        };
        let edges = nodes.windows(2).filter_map(shortest).map(|way| way / 2).collect();
        Some(EdgeRoute { length, nodes: nodes.into_iter().map(NodeIndex::from).collect(), edges })
    }
}

fn nodes_of(prepared: &Prepared, edge: usize) -> [NodeIndex; 2] {
    prepared.edges[edge].ends.map(|end| prepared.node(end))
}

/// Whether an edge leads only from its first end to its second.
fn is_one_way(prepared: &Prepared, edge: usize) -> bool {
    prepared.passage(edge).is_some_and(|number| prepared.plan.passages[number].is_one_way)
}

/// Those along an open edge, and against it.
fn way_lengths(prepared: &Prepared, edge: usize) -> [f64; 2] {
    let length = prepared.length(edge);
    [length, if is_one_way(prepared, edge) { f64::INFINITY } else { length }]
}

/// The router's edges for each of ours. It is directed, and so larger, only if a passage needs that.
fn ways_in_router(prepared: &Prepared) -> usize {
    1 + usize::from(prepared.plan.passages.iter().any(|passage| passage.is_one_way))
}

fn dissection_order(prepared: &Prepared, control: &Control) -> Result<Vec<NodeIndex>> {
    let graph: UnGraph<_, _> = petgraph_of(prepared);
    let mut cutter = Cutter::new().centres(CENTRES);
    cutter.control.monitor = control.monitor.clone();
    let dissection = match prepared.mesh.surface {
        Surface::Globe => cutter.dissect_with(&graph, |it| graph[it]),
        _ => cutter.dissect_with(&graph, |it| [graph[it][0], graph[it][1]]),
    };
    Ok(dissection?.into_order())
}

/// A router with all edges open.
fn router(prepared: &Prepared, order: &[NodeIndex], control: Control) -> Result<Search> {
    let mut builder = RouterBuilder::new();
    builder.control = control;
    let router = if ways_in_router(prepared) == 2 {
        let graph: DiGraph<_, _> = petgraph_of(prepared);
        builder.build_in_order(&graph, order, |edge| *edge.weight())
    } else {
        let graph: UnGraph<_, _> = petgraph_of(prepared);
        builder.build_in_order(&graph, order, |edge| *edge.weight())
    };
    router.map(Search::Router)
}

/// If it is directed, its edges are the ways. A one-way edge runs forwards twice, which keeps their numbers.
fn petgraph_of<Ty: EdgeType>(prepared: &Prepared) -> Graph<Position, f64, Ty> {
    let mut graph = Graph::with_capacity(prepared.vertices.len(), prepared.edges.len());
    for &vertex in &prepared.vertices {
        // The vertices around the polygons may lie a little beyond the limits of a point.
        graph.add_node(vector::scale(prepared.mesh.point(vertex), 1.0 / 16.0));
    }
    for edge in 0..prepared.edges.len() {
        let [a, b] = nodes_of(prepared, edge);
        graph.add_edge(a, b, prepared.length(edge));
        if Ty::is_directed() {
            let [from, to] = if is_one_way(prepared, edge) { [a, b] } else { [b, a] };
            graph.add_edge(from, to, prepared.length(edge));
        }
    }
    graph
}
