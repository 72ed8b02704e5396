//! Stretch, lightness and detours.

use geospanner::networks::{self, DetourMeter};
use geospanner::petgraph::graph::NodeIndex;
use geospanner::{StretchMeter, WorstPair};
use pyo3::prelude::*;

use crate::arrays::{Array, Rows};
use crate::failure::Result;
use crate::graph::Graph;
use crate::maps::Layout;
use crate::work::{Reporter, run};

#[derive(IntoPyObject)]
pub struct Pair {
    source: usize,
    target: usize,
    distance: f64,
    length: f64,
    path: Rows,
}

impl From<&WorstPair<NodeIndex>> for Pair {
    fn from(pair: &WorstPair<NodeIndex>) -> Self {
        Pair {
            source: pair.from.index(),
            target: pair.to.index(),
            distance: pair.distance,
            length: pair.length,
            path: Rows::of_nodes(&pair.path),
        }
    }
}

#[derive(IntoPyObject)]
pub struct Stretch {
    value: f64,
    worst: Option<Pair>,
    blocked: Option<Rows>,
}

#[derive(IntoPyObject)]
pub struct Band {
    start: f64,
    stop: f64,
    pairs: u64,
    no_path: f64,
    mean: Option<f64>,
    median: Option<f64>,
    p90: Option<f64>,
    p99: Option<f64>,
}

impl From<&networks::Band> for Band {
    fn from(band: &networks::Band) -> Self {
        let &networks::Band { from, to, pairs, no_path, mean, median, p90, p99, .. } = band;
        Band { start: from, stop: to, pairs, no_path, mean, median, p90, p99 }
    }
}

#[derive(IntoPyObject)]
pub struct Detours {
    worst: Option<Pair>,
    overall: Band,
    mean_error: f64,
    bands: Vec<Band>,
    gaps: Vec<Pair>,
    sources: usize,
}

/// Against the straight distances, the paths of the graph `over`, or the free paths of a `layout`.
#[pyfunction]
pub fn stretch(
    py: Python<'_>,
    graph: &Graph,
    over: Option<&Graph>,
    layout: Option<&Layout>,
    progress: Reporter<'_>,
) -> Result<Stretch> {
    let graph = graph.0.clone();
    let over = over.map(|whole| whole.0.clone());
    let layout = layout.cloned();
    run(py, progress, move |monitor| {
        let meter = StretchMeter::new().monitor(monitor);
        let stretch = match (over, layout) {
            (Some(whole), _) => whole.subgraph_stretch(&graph, &meter)?,
            (_, Some(layout)) => graph.stretch_around(&layout.prepare(monitor)?, &meter)?,
            (None, None) => graph.stretch(&meter)?,
        };
        stretch.check_lengths()?;
        Ok(Stretch {
            value: stretch.value,
            worst: stretch.worst.as_ref().map(Pair::from),
            blocked: stretch.blocked.map(|ends| Rows::of_nodes(&ends)),
        })
    })
}

#[pyfunction]
pub fn lightness(py: Python<'_>, graph: &Graph, progress: Reporter<'_>) -> Result<f64> {
    let graph = graph.0.clone();
    run(py, progress, move |monitor| Ok(graph.lightness(&StretchMeter::new().monitor(monitor))?))
}

#[pyfunction]
pub fn detours(
    py: Python<'_>,
    graph: &Graph,
    min_distance: f64,
    precision: f64,
    gaps: usize,
    seed: u64,
    progress: Reporter<'_>,
) -> Result<Detours> {
    let graph = graph.0.clone();
    let meter =
        DetourMeter::new().min_distance(min_distance).precision(precision).gaps(gaps).seed(seed);
    run(py, progress, move |monitor| {
        let found = graph.detours(&meter.monitor(monitor))?;
        Ok(Detours {
            worst: found.worst.as_ref().map(Pair::from),
            overall: Band::from(&found.overall),
            mean_error: found.mean_error,
            bands: found.bands.iter().map(Band::from).collect(),
            gaps: found.gaps.iter().map(Pair::from).collect(),
            sources: found.sources,
        })
    })
}

#[pyfunction]
pub fn node_detours(
    py: Python<'_>,
    graph: &Graph,
    radius: Option<f64>,
    min_distance: f64,
    progress: Reporter<'_>,
) -> Result<Array<f64>> {
    let graph = graph.0.clone();
    run(py, progress, move |monitor| {
        let meter = DetourMeter::new().min_distance(min_distance).monitor(monitor);
        let means = graph.node_detours(&meter, radius)?;
        Ok(means.into_iter().map(|mean| mean.unwrap_or(f64::NAN)).collect())
    })
}
