//! The router.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use geospanner::petgraph::graph::EdgeIndex;
use geospanner::routing::{Closest, RouterBuilder};
use geospanner::spatial::SpatialRouter;
use pyo3::prelude::*;

use crate::arrays::{Array, Rows};
use crate::failure::Result;
use crate::graph::Graph;
use crate::places::{Found, Places, Stop, Stops, fingerprint};
use crate::shared::Shared;
use crate::work::{Reporter, run};

/// Up to this many positions are located on the caller's thread, which saves waking another.
const FEW_POSITIONS: usize = 64;

/// The same for the closest sources of all of this many nodes, which take one thread for a few milliseconds.
const FEW_NODES: usize = 100_000;

#[pyclass(frozen, module = "geospanner._core")]
pub struct Router {
    shared: Shared<SpatialRouter>,
    /// The [`fingerprint`] of its graph.
    graph: u64,
    /// Whether it has built its index of streets, and that of nodes.
    is_indexed: [AtomicBool; 2],
}

/// Whether positions go to nodes, and how far they may move.
type Snapping = (bool, Option<f64>);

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
        Router {
            graph: fingerprint(router.graph()),
            shared: Shared::new(router),
            is_indexed: Default::default(),
        }
    }
}

/// The row of each target's source, or -1, and the length from it.
pub fn columns(closest: &Closest) -> (Rows, Array<f64>) {
    let sources = closest.iter().map(|it| it.map_or(-1, |it| it.0 as i64));
    (sources.collect(), closest.iter().map(|it| it.map_or(f64::INFINITY, |it| it.1)).collect())
}

impl Router {
    /// The places of the ends of one query. One that was refused is an error.
    fn ends<const N: usize>(
        &self,
        py: Python<'_>,
        router: &SpatialRouter,
        stops: [Stop; N],
        snapping: Snapping,
    ) -> Result<[Found; N]> {
        let given = stops
            .iter()
            .filter_map(|it| if let &Stop::Position(at) = it { Some(at) } else { None });
        let given: Array<f64> = given.flatten().collect();
        let located = if given.0.is_empty() {
            Places::new(self.graph, Vec::new())
        } else {
            self.locate(py, given, snapping)?
        };
        let mut rows = 0..;
        let mut ends = [Found::new(0, Default::default(), 0.0, [0.0; 2]); N];
        for (end, stop) in ends.iter_mut().zip(stops) {
            *end = match stop {
                Stop::Node(row) => router.place_at(row.into())?,
                Stop::Place(place) => place.get().single(self.graph, 0)?,
                Stop::Position(_) => located.single(self.graph, rows.next().unwrap_or(0))?,
            };
        }
        Ok(ends)
    }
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
        let router = self.shared.current(py);
        run(py, None, move |_| {
            let mut saved = Vec::new();
            router.save(&mut saved)?;
            Ok(saved)
        })
    }

    /// The graph with the lengths that were set.
    fn graph(&self, py: Python<'_>) -> Graph {
        Graph(self.shared.current(py).graph().clone())
    }

    fn reweighted(&self, py: Python<'_>, graph: &Graph, progress: Reporter<'_>) -> Result<Self> {
        let router = self.shared.current(py);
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
        self.shared.change(py, |router| router.update(&changes))
    }

    /// Opens edges at the lengths that they last had.
    fn reopen(&self, py: Python<'_>, edges: Rows) -> Result<()> {
        self.shared.change(py, |router| {
            let lengths: Vec<f64> = router.graph().edges().map(|(_, _, length)| length).collect();
            let reopened = |edge: EdgeIndex| (edge, lengths.get(edge.index()).copied());
            router.update(&edges.indices().into_iter().map(reopened).collect::<Vec<_>>())
        })
    }

    fn copy(&self, py: Python<'_>) -> Self {
        Router {
            shared: Shared::new(self.shared.current(py)),
            graph: self.graph,
            is_indexed: Default::default(),
        }
    }

    /// The rows of the edges with an id. There may be none.
    fn edges_with_id(&self, py: Python<'_>, id: &str) -> Rows {
        let edges = self.shared.current(py).graph().edges_with_id(id).unwrap_or_default();
        Rows::of(edges.into_iter().map(EdgeIndex::index))
    }

    fn locate(&self, py: Python<'_>, positions: Array<f64>, snapping: Snapping) -> Result<Places> {
        let (graph, (to_nodes, snap_limit)) = (self.graph, snapping);
        let mut router = self.shared.current(py);
        if let Some(limit) = snap_limit {
            Arc::make_mut(&mut router).set_snap_limit(limit)?;
        }
        let is_indexed = &self.is_indexed[usize::from(to_nodes)];
        let is_quick =
            is_indexed.load(Ordering::Acquire) && positions.places().len() <= FEW_POSITIONS;
        let locate =
            move || Ok(Places::new(graph, router.locate_each(positions.places(), to_nodes)?));
        let places = if is_quick { py.detach(locate) } else { run(py, None, move |_| locate()) }?;
        is_indexed.store(true, Ordering::Release);
        Ok(places)
    }

    /// One query takes microseconds and one thread, so it runs on the caller's.
    fn distance(&self, py: Python<'_>, source: Stop, target: Stop) -> Result<f64> {
        let router = self.shared.current(py);
        let length = if let (&Stop::Node(from), &Stop::Node(to)) = (&source, &target) {
            py.detach(|| router.router().distance(from.into(), to.into()))?
        } else {
            let [from, to] = self.ends(py, &router, [source, target], (false, None))?;
            py.detach(|| router.router().trip(&from, &to))?.map(|route| route.length)
        };
        Ok(length.unwrap_or(f64::INFINITY))
    }

    fn path(
        &self,
        py: Python<'_>,
        source: Stop,
        target: Stop,
        snapping: Snapping,
    ) -> Result<Option<Route>> {
        let router = self.shared.current(py);
        let [from, to] = self.ends(py, &router, [source, target], snapping)?;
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
        let router = self.shared.current(py);
        let (sources, targets) =
            (sources.on(&router, self.graph)?, targets.on(&router, self.graph)?);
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
        let router = self.shared.current(py);
        // Places take several times the memory of nodes.
        if let Some((sources, targets)) = sources.nodes().zip(targets.nodes()) {
            return run(py, progress, move |monitor| {
                Ok(Array(
                    router.router().table_monitored(&sources, &targets, monitor)?.into_cells(),
                ))
            });
        }
        let (sources, targets) =
            (sources.on(&router, self.graph)?, targets.on(&router, self.graph)?);
        run(py, progress, move |monitor| {
            Ok(Array(router.router().trip_table(&sources, &targets, monitor)?.into_cells()))
        })
    }

    fn closest(
        &self,
        py: Python<'_>,
        sources: Stops,
        targets: Option<Stops>,
    ) -> Result<(Rows, Array<f64>)> {
        let router = self.shared.current(py);
        let sources = sources.on(&router, self.graph)?;
        let targets = targets.map(|it| it.on(&router, self.graph)).transpose()?;
        let is_quick = targets.is_none() && router.graph().node_count() <= FEW_NODES;
        let closest = move || {
            let targets = targets.as_ref().map(|it| &it[..]);
            Ok(columns(&router.router().trip_closest(&sources, targets)?))
        };
        if is_quick { py.detach(closest) } else { run(py, None, move |_| closest()) }
    }

    fn reachable(&self, py: Python<'_>, source: Stop, limit: Option<f64>) -> Result<Reach> {
        let router = self.shared.current(py);
        let [from] = self.ends(py, &router, [source], (false, None))?;
        run(py, None, move |_| {
            let found = router.router().reachable_from(&from, limit)?;
            Ok(Reach {
                nodes: Rows::of(found.iter().map(|(node, _)| node.index())),
                lengths: found.iter().map(|&(_, length)| length).collect(),
            })
        })
    }
}
