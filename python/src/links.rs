//! The best new links.

use geospanner::io::Reader;
use geospanner::networks::Improver;
use pyo3::prelude::*;

use crate::arrays::Array;
use crate::failure::Result;
use crate::features::Source;
use crate::files::{Texts, messages};
use crate::graph::Graph;
use crate::maps::Layout;
use crate::work::{Reporter, run};

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct Request {
    links: usize,
    budget: Option<f64>,
    max_length: f64,
    speed: Option<f64>,
    seed: u64,
    /// Each with whether it names nodes by their ids.
    trips: Option<(Source, bool)>,
    candidates: Option<(Source, bool)>,
}

#[derive(IntoPyObject)]
pub struct Improvement {
    graph: Graph,
    savings: Array<f64>,
    errors: Array<f64>,
    joined: Array<f64>,
    candidates: Option<Vec<usize>>,
    mean: f64,
    saving: f64,
    error: f64,
    no_path: f64,
    no_path_length: f64,
    stray_nodes: usize,
    is_sampled: bool,
    shortfall: Option<&'static str>,
    warnings: Vec<String>,
}

#[pyfunction]
pub fn improve(
    py: Python<'_>,
    graph: &Graph,
    texts: Texts,
    request: Request,
    layout: Option<&Layout>,
    progress: Reporter<'_>,
) -> Result<Improvement> {
    let (graph, layout) = (graph.0.clone(), layout.cloned());
    let Request { links, budget, max_length, speed, seed, trips, candidates } = request;
    let improver = budget.map_or(Improver::links(links), Improver::budget);
    let improver =
        speed.into_iter().fold(improver.max_length(max_length).seed(seed), Improver::speed);
    run(py, progress, move |monitor| {
        let (graph, mut improver) = (texts.onto(&graph)?, improver.monitor(monitor));
        let mut warnings = Vec::new();
        if let Some((source, by_ids)) = trips {
            let (trips, guesses) = Reader::new().ends(by_ids).trips(&source.open()?, &graph)?;
            (improver, warnings) = (improver.trips(trips), guesses);
        }
        let read = |(source, by_ids): (Source, bool)| -> Result<_> {
            Ok(Reader::new().ends(by_ids).candidates(&source.open()?, &graph)?)
        };
        let candidates = candidates.map(read).transpose()?;
        let (found, links) = match layout {
            Some(it) => graph.improve_around(&improver, candidates.as_ref(), &it.prepare(monitor)?),
            None => graph.improve(&improver, candidates.as_ref()),
        }?;
        warnings.extend(
            candidates.iter().flat_map(|it| it.warnings()).chain(links.warnings()).cloned(),
        );
        Ok(Improvement {
            graph: Graph(links),
            savings: found.links.iter().map(|link| link.saving).collect(),
            errors: found.links.iter().map(|link| link.error).collect(),
            joined: found.links.iter().map(|link| link.joined).collect(),
            candidates: candidates
                .map(|_| found.links.iter().filter_map(|it| it.candidate).collect()),
            mean: found.mean,
            saving: found.saving,
            error: found.error,
            no_path: found.no_path,
            no_path_length: found.no_path_length,
            stray_nodes: found.stray_nodes,
            is_sampled: found.is_sampled,
            shortfall: found.shortfall,
            warnings: messages(&warnings),
        })
    })
}
