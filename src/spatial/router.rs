//! A router that knows its graph, and so the names of points and the ids of roads.

use std::io::{self, Read, Write};
use std::sync::{Arc, OnceLock};

use petgraph::graph::{EdgeIndex, NodeIndex};

use super::dispatch::{length, stand_ins, with_graph, with_points};
use super::graph::SpatialGraph;
use super::jobs::position;
use crate::routing::streets::StreetLocator;
use crate::routing::{EdgePlace, Router, RouterBuilder, SavedRouter};
use crate::{Error, Monitor, Result};

pub(super) type Place = EdgePlace<NodeIndex, 2>;

/// Exact shortest paths in a [`SpatialGraph`], whose roads can be closed by their ids.
///
/// ```
/// use geospanner::io::{Format, Reader, Text};
/// use geospanner::routing::RouterBuilder;
/// use geospanner::spatial::Queries;
///
/// let towns = Text::read("towns.csv", "x,y\n0,0\n3,0\n3,4\n".as_bytes())?;
/// let roads = Text::read("roads.csv", "source,target\n0,1\n1,2\n0,2\n".as_bytes())?;
/// let mut router = Reader::new().graph(&towns, Some(&roads))?.router(&RouterBuilder::new())?;
/// router.close("2")?;
///
/// let mut csv = Vec::new();
/// let trips = Queries::Pairs(vec![[0.into(), 2.into()]]);
/// router.write_routes(&mut csv, Format::Csv, &trips, &Default::default())?;
/// assert_eq!(csv, b"source,target,length\n0,2,7.0\n");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone)]
pub struct SpatialRouter {
    pub(super) graph: SpatialGraph,
    pub(super) router: Router<NodeIndex>,
    /// The indexes of the streets and of the nodes, each from its first use on.
    pub(super) locators: Arc<[OnceLock<StreetLocator>; 2]>,
    pub(super) snap_limit: Option<f64>,
}

impl SpatialGraph {
    /// Prepares the graph for routing, by [`RouterBuilder::build`].
    ///
    /// # Errors
    /// Those of that function.
    pub fn router(&self, builder: &RouterBuilder) -> Result<SpatialRouter> {
        let router = with_graph!(&*self.topology, |graph| with_points!(
            &self.points.geometry,
            |points| builder.build_with(graph, position(points), length),
            |matrix| builder.build_with(graph, position(&stand_ins(matrix)), length),
        ))?;
        Ok(self.with_router(router))
    }

    /// Reads a router that was [saved](SpatialRouter::save) for this graph, or for the same source read without
    /// directions, on another surface or with other junctions, as earlier releases did. Its routes are always
    /// those of this graph.
    ///
    /// # Errors
    /// Those of [`Router::load`].
    pub fn load_router(
        &self,
        builder: &RouterBuilder,
        mut source: impl Read,
    ) -> Result<SpatialRouter> {
        self.load_saved(builder, &SavedRouter::read(&mut source)?)
    }

    fn load_saved(&self, builder: &RouterBuilder, saved: &SavedRouter) -> Result<SpatialRouter> {
        let error = match with_graph!(&*self.topology, |it| builder.load_saved(saved, it, length)) {
            Err(error @ Error::OtherGraph { .. }) => error,
            loaded => return Ok(self.with_router(loaded?)),
        };
        let (closed, mut router) = if let Some(closed) = self.closed_in_former_edges(saved) {
            let surface = self.geometry().surface();
            let router =
                with_graph!(&*self.topology, |it| builder.load_order(saved, it, surface, length));
            (closed, self.with_router(router?))
        } else {
            // The nodes have other numbers now, so the saved order is of no use.
            (self.closed_in_former_pieces(saved).ok_or(error)?, self.router(builder)?)
        };
        router.router.update(closed.into_iter().map(|edge| (edge, None)))?;
        Ok(router)
    }

    fn with_router(&self, mut router: Router<NodeIndex>) -> SpatialRouter {
        if self.streets.has_bends() {
            router.twins = Some(Arc::new(self.twins()));
        }
        SpatialRouter { graph: self.clone(), router, locators: Arc::default(), snap_limit: None }
    }
}

impl SpatialRouter {
    /// The graph, with the lengths that were [set](Self::set_length). Closed edges are still in it.
    pub fn graph(&self) -> &SpatialGraph {
        &self.graph
    }

    /// The router itself, for single routes and for tables.
    pub fn router(&self) -> &Router<NodeIndex> {
        &self.router
    }

    /// Closes every edge with an [id](SpatialGraph::edge_id), such as both directions of a road.
    ///
    /// # Errors
    /// No edge has that id.
    pub fn close(&mut self, id: &str) -> Result<()> {
        let edges = self.graph.edges_with_id(id)?;
        self.router.update(edges.iter().map(|edge| (edge.index(), None)))
    }

    /// Opens every edge with an id again, at its length in the graph.
    ///
    /// # Errors
    /// No edge has that id.
    pub fn reopen(&mut self, id: &str) -> Result<()> {
        let edges = self.graph.edges_with_id(id)?;
        let length = |edge| with_graph!(&*self.graph.topology, |graph| graph[edge]);
        self.router.update(edges.iter().map(|&edge| (edge.index(), Some(length(edge)))))
    }

    /// Gives each edge with an id this length, and opens it.
    ///
    /// # Errors
    /// No edge has that id, or the length is negative or not finite. Nothing is changed then.
    pub fn set_length(&mut self, id: &str, length: f64) -> Result<()> {
        let edges = self.graph.edges_with_id(id)?;
        let changes: Vec<_> = edges.into_iter().map(|edge| (edge, Some(length))).collect();
        self.update(&changes)
    }

    /// Gives each of some edges a length and opens it, or closes it if that is `None`, as
    /// [`Router::update`] does.
    ///
    /// # Errors
    /// Those of that function. Nothing is changed then.
    pub fn update(&mut self, changes: &[(EdgeIndex, Option<f64>)]) -> Result<()> {
        self.router.update(changes.iter().map(|&(edge, length)| (edge.index(), length)))?;
        for &(edge, length) in changes {
            if let Some(length) = length {
                with_graph!(Arc::make_mut(&mut self.graph.topology), |graph| graph[edge] = length);
            }
        }
        Ok(())
    }

    /// A router for a `graph` with the same edges at other lengths, by [`RouterBuilder::reweight`].
    ///
    /// # Errors
    /// Those of that function.
    pub fn reweighted(&self, builder: &RouterBuilder, graph: &SpatialGraph) -> Result<Self> {
        let router =
            with_graph!(&*graph.topology, |it| builder.reweight(&self.router, it, length))?;
        Ok(SpatialRouter { snap_limit: self.snap_limit, ..graph.with_router(router) })
    }

    /// A node as a place, so that nodes and positions can be mixed.
    ///
    /// # Errors
    /// It is not in the graph.
    pub fn place_at(&self, node: NodeIndex) -> Result<Place> {
        self.graph
            .node_at(node.index())
            .map_err(|_| Error::UnknownNode { node: format!("{node:?}") })?;
        let mut coordinates = self.graph.points.coordinates(node.index());
        let position = [(); 2].map(|()| coordinates.next().unwrap_or(0.0));
        Ok(EdgePlace::new(0, [node; 2], 0.0, position))
    }

    /// The distance from the first node of each pair to the second, found on all threads. It is `None`
    /// where there is no path.
    ///
    /// # Errors
    /// A node is not in the graph, or the monitor cancels.
    pub fn distances(
        &self,
        pairs: &[[NodeIndex; 2]],
        monitor: &Monitor,
    ) -> Result<Vec<Option<f64>>> {
        let places = |end: usize| -> Result<Vec<_>> {
            pairs.iter().map(|pair| self.place_at(pair[end]).map(Some)).collect()
        };
        self.router.trip_lengths(&places(0)?, &places(1)?, monitor)
    }

    /// Writes the router as [`Router::save`] does. [`SpatialGraph::load_router`] reads it for
    /// [its graph](Self::graph).
    ///
    /// # Errors
    /// Any error of `out`.
    pub fn save(&self, out: impl Write) -> io::Result<()> {
        self.router.save(out)
    }
}
