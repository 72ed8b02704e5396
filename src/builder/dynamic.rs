//! A spanner that is kept between calls, while points come and go.

use std::fmt;

use petgraph::stable_graph::{NodeIndex, StableUnGraph};
use petgraph::visit::{EdgeRef, IntoEdgeReferences, NodeIndexable};

use super::options::links;
use super::{Builder, Method};
use crate::dynamic::{Updates, updates};
use crate::geometry::{Cloud, Id, Link, precompiled};
use crate::graph::emit::sort_descending;
use crate::graph::network::WeightedEdge;
use crate::{Error, Point, Result, Surface, limits};

/// Updates may add one edge for this many in the graph before it is rebuilt. More keeps the graph
/// closer to a fresh one, and rebuilds more often.
const EDGES_PER_ADDED_EDGE: usize = 10;

/// A spanner in which points are inserted and removed. [`Builder::dynamic`] makes one.
///
/// After every call, the [`graph`](Self::graph) is within the builder's stretch. An insertion adds
/// edges only at the new point, and a removal only between that point's neighbours. Such updates take more
/// edges than a fresh build would. So once they have added a tenth of the edges, the next update
/// also [rebuilds](Self::rebuild) the graph, unless [told not to](Self::set_auto_rebuild).
///
/// A node keeps its index until it is removed, and a later point may then get that index. An edge
/// keeps its index for as long as its ends stay joined. A call that fails changes nothing.
///
/// ```
/// use geospanner::{Builder, Shape, assert_stretch};
///
/// let mut network = Builder::new(1.5).dynamic(&Shape::Uniform.generate::<2>(300, 1))?;
/// let depot = network.insert([0.5, 0.5])?;
/// network.remove(7.into())?;
/// assert_eq!(network.graph()[depot], [0.5, 0.5]);
/// assert_stretch(network.graph(), 1.5);
/// assert_eq!(network.remove(depot)?, [0.5, 0.5]);
/// # Ok::<(), geospanner::Error>(())
/// ```
pub struct DynamicSpanner<P, const D: usize> {
    builder: Builder,
    graph: StableUnGraph<P, f64>,
    /// The same points and edges, by the indices of `graph`.
    state: Box<dyn Updates>,
    surface: Surface,
    /// The edges that updates have added since the last build, and at least one for each.
    added: usize,
    rebuilds_itself: bool,
}

impl Builder {
    /// Builds the graph of [`build`](Self::build), and keeps it for insertions and removals.
    ///
    /// Node `i` holds `points[i]`, which may be empty. Every rebuild uses this builder's method,
    /// seed and other options.
    ///
    /// # Errors
    /// Those of [`build`](Self::build), and [`Error::Unsupported`] for a method other than
    /// [`Method::Ring`] and [`Method::Greedy`], whose structure a local update would not keep.
    pub fn dynamic<P: Point<D> + Clone, const D: usize>(
        &self,
        points: &[P],
    ) -> Result<DynamicSpanner<P, D>> {
        Error::check_stretch(self.options.stretch)?;
        check_updatable(self.method)?;
        let cloud = Cloud::new(points)?;
        let Built { edges, state } = self.built(&cloud, (0..points.len() as Id).collect())?;
        let mut graph = StableUnGraph::with_capacity(points.len(), edges.len());
        points.iter().for_each(|point| _ = graph.add_node(point.clone()));
        add_edges(&mut graph, edges);
        let surface = cloud.surface;
        Ok(DynamicSpanner {
            builder: self.clone(),
            graph,
            state,
            surface,
            added: 0,
            rebuilds_itself: true,
        })
    }

    fn built<const D: usize>(&self, cloud: &Cloud<D>, present: Vec<Id>) -> Result<Built> {
        let builder = self;
        precompiled!(build_some(cloud, present: Vec<Id>, builder: &Builder) -> Result<Built>)
    }
}

impl<P: Point<D>, const D: usize> DynamicSpanner<P, D> {
    /// The graph. An edge's weight is its length, and there are no loops or parallel edges.
    pub fn graph(&self) -> &StableUnGraph<P, f64> {
        &self.graph
    }

    /// Gives up the updates, and returns the graph.
    pub fn into_graph(self) -> StableUnGraph<P, f64> {
        self.graph
    }

    /// Adds a point, with the edges that the greedy rule gives it. One that equals another point is
    /// joined to that one alone.
    ///
    /// # Complexity
    /// Close to O(log n) among evenly spread points, amortized over rebuilds. On a curve or beside a
    /// wide gap, it searches a large part of the graph once.
    ///
    /// # Errors
    /// Those of [`Builder::build`], which name the point by the node that it would be.
    pub fn insert(&mut self, point: P) -> Result<NodeIndex> {
        Error::check_count("points", self.graph.node_count() + 1, limits::MAX_POINTS)?;
        // Only the graph knows which index is next. Removing the node makes it the next again.
        let node = self.graph.add_node(point);
        self.connect(node).inspect_err(|_| _ = self.graph.remove_node(node)).map(|()| node)
    }

    /// Removes a node and returns its point. Its neighbours get the edges that keep every path between
    /// the other points from growing.
    ///
    /// # Complexity
    /// A short search for every two neighbours, amortized over rebuilds.
    ///
    /// # Errors
    /// [`Error::UnknownIndex`] if there is no such node, [`Error::SizeLimit`], and in a rebuild
    /// [`Error::Cancelled`].
    pub fn remove(&mut self, node: NodeIndex) -> Result<P> {
        let unknown = Error::UnknownIndex { index: node.index() };
        if !self.graph.contains_node(node) {
            return Err(unknown);
        }
        let point = node.index() as Id;
        if self.is_due(self.state.most_replacements(point)) {
            self.rebuild_without(Some(node))?;
        } else {
            let kept = self.graph.edge_count() - self.graph.edges(node).count();
            let control = &self.builder.options.control;
            let edges =
                self.state.remove(point, &|more| control.check_size("edges", kept + more))?;
            self.record(edges);
        }
        self.graph.remove_node(node).ok_or(unknown)
    }

    /// Makes the edges those that [`Builder::build`] gives the points, in the order of their indices.
    ///
    /// # Errors
    /// [`Error::SizeLimit`] or [`Error::Cancelled`].
    pub fn rebuild(&mut self) -> Result<()> {
        self.rebuild_without(None)
    }

    /// Whether an update may [`rebuild`](Self::rebuild) the graph. The default is that it may.
    ///
    /// Without that, every update is local and the stretch still holds, but edges pile up and updates
    /// slow down until you rebuild.
    pub fn set_auto_rebuild(&mut self, rebuilds: bool) {
        self.rebuilds_itself = rebuilds;
    }

    /// Gives a node that is in the graph alone its edges.
    fn connect(&mut self, node: NodeIndex) -> Result<()> {
        let checked = Cloud::with_names([&self.graph[node]], |_| node.index())?;
        // A type's surface may be inferred, and then the first points decide it.
        if self.is_due(1) || checked.surface != self.surface {
            return self.rebuild();
        }
        let kept = self.graph.edge_count();
        let control = &self.builder.options.control;
        let approve = |more: usize| control.check_size("edges", kept + more);
        let edges = self.state.insert(node.index() as Id, &checked.points[0], &approve)?;
        self.record(edges);
        Ok(())
    }

    /// Whether an update that may add `more` edges should rebuild.
    fn is_due(&self, more: usize) -> bool {
        let allowed = self.graph.edge_count() / EDGES_PER_ADDED_EDGE;
        self.rebuilds_itself && self.added.saturating_add(more) > allowed
    }

    fn record(&mut self, edges: Vec<WeightedEdge>) {
        self.added += edges.len().max(1);
        add_edges(&mut self.graph, edges);
    }

    fn rebuild_without(&mut self, left_out: Option<NodeIndex>) -> Result<()> {
        let nodes = self.graph.node_indices().filter(|&node| Some(node) != left_out);
        let present: Vec<Id> = nodes.map(|node| node.index() as Id).collect();
        let points = present.iter().map(|&point| &self.graph[NodeIndex::from(point)]);
        let checked = Cloud::with_names(points, |at| present[at] as usize)?;
        let mut cloud = Cloud { points: vec![[0.0; D]; self.graph.node_bound()], ..checked };
        for (&point, position) in present.iter().zip(checked.points) {
            cloud.points[point as usize] = position;
        }
        let Built { edges, state } = self.builder.built(&cloud, present)?;

        // An edge that stays keeps its index.
        let mut is_there = vec![false; edges.len()];
        let mut gone = Vec::new();
        for old in self.graph.edge_references() {
            let link = Link::new(old.source().index() as Id, old.target().index() as Id);
            match edges.binary_search_by_key(&link, |edge| Link::new(edge.from, edge.to)) {
                Ok(at) => is_there[at] = true,
                Err(_) => gone.push(old.id()),
            }
        }
        gone.into_iter().for_each(|edge| _ = self.graph.remove_edge(edge));
        let new = edges.into_iter().zip(is_there).filter(|&(_, is_there)| !is_there);
        add_edges(&mut self.graph, new.map(|(edge, _)| edge));
        self.state = state;
        self.surface = cloud.surface;
        self.added = 0;
        Ok(())
    }
}

impl<P: fmt::Debug, const D: usize> fmt::Debug for DynamicSpanner<P, D> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("DynamicSpanner")
            .field("builder", &self.builder)
            .field("graph", &self.graph)
            .finish_non_exhaustive()
    }
}

/// A fresh spanner.
struct Built {
    /// Ascending, each from its lower end.
    edges: Vec<WeightedEdge>,
    state: Box<dyn Updates>,
}

/// Builds on the `present` points of a cloud, which are ascending.
fn build_some<const D: usize>(
    cloud: &Cloud<D>,
    present: Vec<Id>,
    builder: &Builder,
) -> Result<Built> {
    let mut links = links(&cloud.subset(&present), builder)?;
    sort_descending(&mut links);
    let ends = |link: &Link| Link::new(present[link.low as usize], present[link.high as usize]);
    let edges: Vec<WeightedEdge> =
        links.iter().rev().map(|link| WeightedEdge::of(ends(link), cloud)).collect();
    let state = updates(cloud, present, &edges, builder.options.stretch);
    Ok(Built { edges, state })
}

fn add_edges<P>(graph: &mut StableUnGraph<P, f64>, edges: impl IntoIterator<Item = WeightedEdge>) {
    for WeightedEdge { from, to, weight } in edges {
        graph.add_edge(from.into(), to.into(), weight);
    }
}

fn check_updatable(method: Method) -> Result<()> {
    let what = match method {
        Method::Ring | Method::Greedy => return Ok(()),
        Method::Hub => "updating a hub spanner",
        Method::TwoHop => "updating a two-hop spanner",
        Method::Yao => "updating a yao graph",
        Method::Theta => "updating a theta graph",
    };
    let reason =
        "local updates keep the stretch but not this method's structure; use ring or greedy";
    Err(Error::Unsupported { what, reason })
}
