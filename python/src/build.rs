//! The constructions.

use geospanner::networks::Pruner;
use geospanner::obstacles::ObstacleBuilder;
use geospanner::petgraph::{Directed, Undirected};
use geospanner::{Builder, ConeBuilder, Method};
use pyo3::prelude::*;

use crate::arrays::{Array, Rows};
use crate::failure::{Failure, Result, is_second, named};
use crate::graph::Graph;
use crate::maps::Layout;
use crate::work::{Reporter, run};

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct Options {
    t: f64,
    method: String,
    lighten: bool,
    seed: u64,
    size_limit: usize,
}

impl Options {
    fn builder(&self) -> Result<Builder> {
        let method = named("method", &self.method, Method::ALL, Method::name)?;
        let builder = Builder::new(self.t).method(method).lighten(self.lighten);
        Ok(builder.seed(self.seed).size_limit(self.size_limit))
    }
}

#[pyfunction]
pub fn spanner(
    py: Python<'_>,
    points: &Graph,
    options: Options,
    colours: Option<Rows>,
    weights: Option<Array<f64>>,
    progress: Reporter<'_>,
) -> Result<Graph> {
    let points = points.0.clone();
    let builder = options.builder()?;
    run(py, progress, move |monitor| {
        let builder = builder.monitor(monitor);
        Ok(Graph(match (colours, weights) {
            (Some(colours), _) => {
                let colours: Vec<usize> = colours.0.iter().map(|&it| it as usize).collect();
                points.partite_spanner(&builder, &colours)?
            }
            (_, Some(weights)) => points.weighted_spanner(&builder, &weights.0)?,
            (None, None) => points.spanner(&builder)?,
        }))
    })
}

#[pyfunction]
pub fn cone_spanner(
    py: Python<'_>,
    points: &Graph,
    method: &str,
    cones: usize,
    half: Option<&str>,
    size_limit: usize,
    progress: Reporter<'_>,
) -> Result<Graph> {
    let points = points.0.clone();
    // With a number of cones, no stretch is read.
    let builder = match method {
        "yao" => ConeBuilder::yao(f64::INFINITY).cones(cones),
        "theta" => ConeBuilder::theta(f64::INFINITY).cones(cones),
        _ => return Err(Failure::invalid("cones needs method='yao' or method='theta'")),
    };
    let builder = match half {
        Some(half) if is_second("half", half, ["even", "odd"])? => builder.odd_cones(),
        Some(_) => builder.even_cones(),
        None => builder,
    };
    run(py, progress, move |monitor| {
        Ok(Graph(points.cone_spanner(&builder.size_limit(size_limit).monitor(monitor))?))
    })
}

#[pyfunction]
pub fn complete_around(
    py: Python<'_>,
    graph: &Graph,
    options: Options,
    layout: &Layout,
    snap: bool,
    snap_limit: Option<f64>,
    progress: Reporter<'_>,
) -> Result<Graph> {
    let graph = graph.0.clone();
    let layout = layout.clone();
    let builder = ObstacleBuilder::new(options.t).snap(snap).size_limit(options.size_limit);
    let builder = builder.lighten(options.lighten).seed(options.seed);
    let builder = snap_limit.into_iter().fold(builder, ObstacleBuilder::snap_limit);
    run(py, progress, move |monitor| {
        let obstacles = layout.prepare(monitor)?;
        Ok(Graph(graph.complete_around(&builder.monitor(monitor), &obstacles)?.0))
    })
}

#[pyfunction]
pub fn complete(
    py: Python<'_>,
    graph: &Graph,
    options: Options,
    progress: Reporter<'_>,
) -> Result<Graph> {
    let graph = graph.0.clone();
    let builder = options.builder()?;
    run(py, progress, move |monitor| Ok(Graph(graph.complete(&builder.monitor(monitor))?)))
}

/// The rows of the edges that are kept.
#[pyfunction]
pub fn prune(py: Python<'_>, graph: &Graph, t: f64, progress: Reporter<'_>) -> Result<Rows> {
    let graph = graph.0.clone();
    run(py, progress, move |monitor| {
        let pruner = Pruner::new(t).monitor(monitor);
        let kept = if graph.is_directed() {
            pruner.edges(&graph.to_petgraph::<(), Directed>(drop)?)?
        } else {
            pruner.edges(&graph.to_petgraph::<(), Undirected>(drop)?)?
        };
        Ok(Rows::of(kept.iter().map(|edge| edge.index())))
    })
}
