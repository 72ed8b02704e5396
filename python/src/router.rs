//! The router.

use geospanner::petgraph::graph::{EdgeIndex, NodeIndex};
use geospanner::routing::{DistanceTable, EdgeRoute, RouterBuilder};
use geospanner::spatial::SpatialRouter;
use pyo3::prelude::*;

use crate::arrays::{Array, Rows};
use crate::failure::Result;
use crate::graph::Graph;
use crate::shared::Shared;
use crate::work::{Reporter, run};

#[pyclass(frozen, module = "geospanner._core")]
pub struct Router(Shared<SpatialRouter>);

#[derive(IntoPyObject)]
struct Route {
    length: f64,
    nodes: Rows,
    edges: Rows,
    /// Where a trip between positions starts and ends.
    places: Option<[[f64; 2]; 2]>,
}

#[derive(IntoPyObject)]
struct Reach {
    nodes: Rows,
    lengths: Array<f64>,
}

impl From<EdgeRoute<NodeIndex>> for Route {
    fn from(route: EdgeRoute<NodeIndex>) -> Self {
        let nodes = Rows::of_nodes(&route.nodes);
        Route { length: route.length, nodes, edges: Rows::of(route.edges), places: None }
    }
}

impl From<SpatialRouter> for Router {
    fn from(router: SpatialRouter) -> Self {
        Router(Shared::new(router))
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
        Router(Shared::new(self.0.current(py)))
    }

    /// One query takes microseconds and one thread, so it runs on the caller's.
    fn distance(&self, py: Python<'_>, source: u32, target: u32) -> Result<f64> {
        let router = self.0.current(py);
        let length = py.detach(|| router.router().distance(source.into(), target.into()))?;
        Ok(length.unwrap_or(f64::INFINITY))
    }

    fn path(&self, py: Python<'_>, source: u32, target: u32) -> Result<Option<Route>> {
        let router = self.0.current(py);
        Ok(py.detach(|| router.router().edge_route(source.into(), target.into()))?.map(Route::from))
    }

    fn trip(
        &self,
        py: Python<'_>,
        start: [f64; 2],
        end: [f64; 2],
        to_nodes: bool,
    ) -> Result<Option<Route>> {
        let router = self.0.current(py);
        run(py, None, move |_| {
            let ends = router.locate(&[start, end], to_nodes)?;
            let places = Some([ends[0].position, ends[1].position]);
            Ok(router
                .router()
                .trip(&ends[0], &ends[1])?
                .map(|route| Route { places, ..route.into() }))
        })
    }

    fn distances(
        &self,
        py: Python<'_>,
        sources: Rows,
        targets: Rows,
        progress: Reporter<'_>,
    ) -> Result<Array<f64>> {
        let router = self.0.current(py);
        run(py, progress, move |monitor| {
            let pairs = sources.indices::<NodeIndex>().into_iter().zip(targets.indices());
            let pairs: Vec<[NodeIndex; 2]> = pairs.map(Into::into).collect();
            let lengths = router.distances(&pairs, monitor)?;
            Ok(lengths.into_iter().map(|length| length.unwrap_or(f64::INFINITY)).collect())
        })
    }

    fn table(
        &self,
        py: Python<'_>,
        sources: Rows,
        targets: Rows,
        progress: Reporter<'_>,
    ) -> Result<Array<f64>> {
        let router = self.0.current(py);
        run(py, progress, move |monitor| {
            let table =
                router.router().table_monitored(&sources.indices(), &targets.indices(), monitor)?;
            Ok(cells(table))
        })
    }

    fn reachable(&self, py: Python<'_>, source: u32, limit: Option<f64>) -> Result<Reach> {
        let router = self.0.current(py);
        run(py, None, move |_| {
            let found = router.router().reachable(source.into(), limit)?;
            Ok(Reach {
                nodes: Rows::of(found.iter().map(|(node, _)| node.index())),
                lengths: found.iter().map(|&(_, length)| length).collect(),
            })
        })
    }
}
