//! A router that knows its graph, and so the names of points and the ids of roads.

use std::io::{self, Read, Write};
use std::sync::Arc;

use petgraph::graph::{EdgeIndex, NodeIndex};

use super::dispatch::{length, stand_ins, with_graph, with_points};
use super::graph::SpatialGraph;
use super::jobs::position;
use crate::control::{Control, Stage};
use crate::routing::{Router, RouterBuilder};
use crate::{Monitor, Result, parallel};

/// The pairs that one task measures.
const TASK: usize = 256;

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
        Ok(SpatialRouter { graph: self.clone(), router })
    }

    /// Reads a router that was [saved](SpatialRouter::save) for this graph.
    ///
    /// # Errors
    /// Those of [`Router::load`].
    pub fn load_router(&self, builder: &RouterBuilder, source: impl Read) -> Result<SpatialRouter> {
        let router = with_graph!(&*self.topology, |graph| builder.load(source, graph, length))?;
        Ok(SpatialRouter { graph: self.clone(), router })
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
        Ok(SpatialRouter { graph: graph.clone(), router })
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
        let control = Control::of(monitor);
        let counter = control.counter(Stage::Rows, pairs.len());
        let tasks = parallel::try_map(pairs.chunks(TASK), |task| {
            counter.add(task.len())?;
            let lengths = task.iter().map(|&[from, to]| self.router.distance(from, to));
            lengths.collect::<Result<Vec<_>>>()
        })?;
        Ok(tasks.concat())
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
