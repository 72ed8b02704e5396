//! The router.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use geospanner::petgraph::graph::{EdgeIndex, NodeIndex};
use geospanner::routing::{DistanceTable, EdgePlace, RouterBuilder};
use geospanner::spatial::SpatialRouter;
use geospanner::{Error, SpatialGraph};
use pyo3::prelude::*;

use crate::arrays::{Array, Rows};
use crate::failure::{Failure, Result};
use crate::graph::Graph;
use crate::shared::Shared;
use crate::work::{Reporter, run};

/// Up to this many positions are located on the caller's thread, which saves waking another.
const FEW_POSITIONS: usize = 64;

type Found = EdgePlace<NodeIndex, 2>;

/// A router, and whether it has built its index of streets, and that of nodes.
#[pyclass(frozen, module = "geospanner._core")]
pub struct Router(Shared<SpatialRouter>, [AtomicBool; 2]);

/// Where a position lies on a network. `Router.locate` gives it, and it is taken wherever a node is.
#[pyclass(frozen, module = "geospanner._core")]
pub struct Place {
    found: geospanner::Result<Found>,
    graph: SpatialGraph,
}

#[pymethods]
impl Place {
    /// Its two coordinates, which are NaN if the position was refused.
    #[getter]
    fn point(&self) -> (f64, f64) {
        self.found.as_ref().map_or([f64::NAN; 2], |place| place.position).into()
    }

    /// How far it is from the position. For one that was too far, it is the distance to the network.
    #[getter]
    fn distance(&self) -> f64 {
        match self.found {
            Ok(EdgePlace { distance, .. }) | Err(Error::FarFromNetwork { distance, .. }) => {
                distance
            }
            Err(_) => f64::NAN,
        }
    }

    /// Why the position was refused, or `None`.
    #[getter]
    fn refusal(&self) -> Option<String> {
        self.found.as_ref().err().map(Error::to_string)
    }

    fn __repr__(&self) -> String {
        match self.refusal() {
            Some(refusal) => format!("<Place refused: {refusal}>"),
            None => format!("<Place at {:?}, moved by {:?}>", self.point(), self.distance()),
        }
    }
}

/// A node by its row, or a place.
#[derive(FromPyObject)]
enum Stop {
    Node(u32),
    Place(Py<Place>),
}

#[derive(FromPyObject)]
enum Stops {
    Nodes(Rows),
    Mixed(Vec<Stop>),
}

impl Stop {
    /// The inner error is that of a position which was refused.
    fn on(&self, router: &SpatialRouter) -> Result<geospanner::Result<Found>> {
        let Place { found, graph } = match self {
            &Stop::Node(row) => return Ok(Ok(router.place_at(row.into())?)),
            Stop::Place(place) => place.get(),
        };
        // A graph with other lengths shares its points, and a pruned one has fewer edges.
        let own = router.graph();
        if !std::ptr::eq(graph.geometry(), own.geometry()) || graph.edge_count() != own.edge_count()
        {
            return Err(Failure::invalid("a place was located on another graph; locate it again"));
        }
        Ok(found.clone())
    }
}

impl Stops {
    fn on(self, router: &SpatialRouter) -> Result<Vec<Option<Found>>> {
        let stops = match self {
            Stops::Nodes(rows) => rows.indices().into_iter().map(Stop::Node).collect(),
            Stops::Mixed(stops) => stops,
        };
        stops.iter().map(|stop| Ok(stop.on(router)?.ok())).collect()
    }
}

#[derive(IntoPyObject)]
struct Route {
    length: f64,
    nodes: Rows,
    edges: Rows,
    /// The coordinates of one vertex after another.
    line: Array<f64>,
    /// Whether it starts inside an edge, and whether it ends inside one.
    is_cut: [bool; 2],
}

#[derive(IntoPyObject)]
struct Reach {
    nodes: Rows,
    lengths: Array<f64>,
}

impl From<SpatialRouter> for Router {
    fn from(router: SpatialRouter) -> Self {
        Router(Shared::new(router), Default::default())
    }
}

/// Row by row.
pub fn cells(table: DistanceTable) -> Array<f64> {
    let rows: Vec<&[f64]> = (0..).map_while(|source| table.row(source)).collect();
    Array(rows.concat())
}

#[pymethods]
impl Router {
    #[staticmethod]
    fn build(
        py: Python<'_>,
        graph: &Graph,
        size_limit: usize,
        progress: Reporter<'_>,
    ) -> Result<Self> {
        let graph = graph.0.clone();
        let builder = RouterBuilder::new().size_limit(size_limit);
        run(py, progress, move |monitor| Ok(graph.router(&builder.monitor(monitor))?.into()))
    }

    #[staticmethod]
    fn load(py: Python<'_>, graph: &Graph, saved: Vec<u8>, size_limit: usize) -> Result<Self> {
        let graph = graph.0.clone();
        let builder = RouterBuilder::new().size_limit(size_limit);
        run(py, None, move |monitor| {
            Ok(graph.load_router(&builder.monitor(monitor), &saved[..])?.into())
        })
    }

    fn save(&self, py: Python<'_>) -> Result<Vec<u8>> {
        let router = self.0.current(py);
        run(py, None, move |_| {
            let mut saved = Vec::new();
            router.save(&mut saved)?;
            Ok(saved)
        })
    }

    /// The graph with the lengths that were set.
    fn graph(&self, py: Python<'_>) -> Graph {
        Graph(self.0.current(py).graph().clone())
    }

    fn reweighted(&self, py: Python<'_>, graph: &Graph, progress: Reporter<'_>) -> Result<Self> {
        let router = self.0.current(py);
        let graph = graph.0.clone();
        run(py, progress, move |monitor| {
            Ok(router.reweighted(&RouterBuilder::new().monitor(monitor), &graph)?.into())
        })
    }

    /// Sets the lengths of edges, or closes them if there are none.
    fn update(&self, py: Python<'_>, edges: Rows, lengths: Option<Array<f64>>) -> Result<()> {
        let length = |place| lengths.as_ref().and_then(|all| all.0.get(place).copied());
        let edges: Vec<EdgeIndex> = edges.indices();
        let changes: Vec<_> = edges.into_iter().zip((0..).map(length)).collect();
        self.0.change(py, |router| router.update(&changes))
    }

    /// Opens edges at the lengths that they last had.
    fn reopen(&self, py: Python<'_>, edges: Rows) -> Result<()> {
        self.0.change(py, |router| {
            let lengths: Vec<f64> = router.graph().edges().map(|(_, _, length)| length).collect();
            let reopened = |edge: EdgeIndex| (edge, lengths.get(edge.index()).copied());
            router.update(&edges.indices().into_iter().map(reopened).collect::<Vec<_>>())
        })
    }

    fn copy(&self, py: Python<'_>) -> Self {
        Router(Shared::new(self.0.current(py)), Default::default())
    }

    /// The rows of the edges with an id. There may be none.
    fn edges_with_id(&self, py: Python<'_>, id: &str) -> Rows {
        let edges = self.0.current(py).graph().edges_with_id(id).unwrap_or_default();
        Rows::of(edges.into_iter().map(EdgeIndex::index))
    }

    fn locate(
        &self,
        py: Python<'_>,
        positions: Array<f64>,
        to_nodes: bool,
        snap_limit: Option<f64>,
    ) -> Result<Vec<Place>> {
        let mut router = self.0.current(py);
        if let Some(limit) = snap_limit {
            Arc::make_mut(&mut router).set_snap_limit(limit)?;
        }
        let is_indexed = &self.1[usize::from(to_nodes)];
        let is_quick =
            is_indexed.load(Ordering::Acquire) && positions.places().len() <= FEW_POSITIONS;
        let locate = move || {
            let found = router.locate_each(positions.places(), to_nodes)?.into_iter();
            Ok(found.map(|found| Place { found, graph: router.graph().clone() }).collect())
        };
        let places = if is_quick { py.detach(locate) } else { run(py, None, move |_| locate()) }?;
        is_indexed.store(true, Ordering::Release);
        Ok(places)
    }

    /// One query takes microseconds and one thread, so it runs on the caller's.
    fn distance(&self, py: Python<'_>, source: Stop, target: Stop) -> Result<f64> {
        let router = self.0.current(py);
        let length = if let (&Stop::Node(from), &Stop::Node(to)) = (&source, &target) {
            py.detach(|| router.router().distance(from.into(), to.into()))?
        } else {
            let (from, to) = (source.on(&router)??, target.on(&router)??);
            py.detach(|| router.router().trip(&from, &to))?.map(|route| route.length)
        };
        Ok(length.unwrap_or(f64::INFINITY))
    }

    fn path(&self, py: Python<'_>, source: Stop, target: Stop) -> Result<Option<Route>> {
        let router = self.0.current(py);
        let (from, to) = (source.on(&router)??, target.on(&router)??);
        Ok(py.detach(|| router.trip(&from, &to))?.map(|(route, line)| Route {
            length: route.length,
            nodes: Rows::of_nodes(&route.nodes),
            edges: Rows::of(route.edges),
            line: Array(line),
            is_cut: [from, to].map(|place| place.node().is_none()),
        }))
    }

    fn distances(
        &self,
        py: Python<'_>,
        sources: Stops,
        targets: Stops,
        progress: Reporter<'_>,
    ) -> Result<Array<f64>> {
        let router = self.0.current(py);
        let (sources, targets) = (sources.on(&router)?, targets.on(&router)?);
        run(py, progress, move |monitor| {
            let lengths = router.router().trip_lengths(&sources, &targets, monitor)?;
            Ok(lengths.into_iter().map(|length| length.unwrap_or(f64::INFINITY)).collect())
        })
    }

    fn table(
        &self,
        py: Python<'_>,
        sources: Stops,
        targets: Stops,
        progress: Reporter<'_>,
    ) -> Result<Array<f64>> {
        let router = self.0.current(py);
        let (sources, targets) = (sources.on(&router)?, targets.on(&router)?);
        run(py, progress, move |monitor| {
            Ok(cells(router.router().trip_table(&sources, &targets, monitor)?))
        })
    }

    fn reachable(&self, py: Python<'_>, source: Stop, limit: Option<f64>) -> Result<Reach> {
        let router = self.0.current(py);
        let from = source.on(&router)??;
        run(py, None, move |_| {
            let found = router.router().reachable_from(&from, limit)?;
            Ok(Reach {
                nodes: Rows::of(found.iter().map(|(node, _)| node.index())),
                lengths: found.iter().map(|&(_, length)| length).collect(),
            })
        })
    }
}
