//! Separators, partitions and orders.

use geospanner::Monitor;
use geospanner::separator::Cutter;
use pyo3::prelude::*;

use crate::arrays::Rows;
use crate::failure::Result;
use crate::graph::Graph;
use crate::work::{Reporter, run};

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct Options {
    balance: f64,
    centres: usize,
    seed: u64,
}

impl Options {
    fn cutter(&self, monitor: &Monitor) -> Cutter {
        Cutter::new().balance(self.balance).centres(self.centres).seed(self.seed).monitor(monitor)
    }
}

#[derive(IntoPyObject)]
pub struct Cut {
    parts: Vec<Rows>,
    separator: Rows,
}

/// The parts are the inside and the outside.
#[pyfunction]
pub fn separate(
    py: Python<'_>,
    graph: &Graph,
    options: Options,
    progress: Reporter<'_>,
) -> Result<Cut> {
    let graph = graph.0.clone();
    run(py, progress, move |monitor| {
        let cut = graph.separate(&options.cutter(monitor))?;
        let parts = vec![Rows::of_nodes(&cut.inside), Rows::of_nodes(&cut.outside)];
        Ok(Cut { parts, separator: Rows::of_nodes(&cut.separator) })
    })
}

#[pyfunction]
pub fn partition(
    py: Python<'_>,
    graph: &Graph,
    parts: usize,
    options: Options,
    progress: Reporter<'_>,
) -> Result<Cut> {
    let graph = graph.0.clone();
    run(py, progress, move |monitor| {
        let cut = graph.partition(&options.cutter(monitor), parts)?;
        let parts = cut.parts.iter().map(|part| Rows::of_nodes(part)).collect();
        Ok(Cut { parts, separator: Rows::of_nodes(&cut.separator) })
    })
}

#[pyfunction]
pub fn dissection_order(
    py: Python<'_>,
    graph: &Graph,
    options: Options,
    progress: Reporter<'_>,
) -> Result<Rows> {
    let graph = graph.0.clone();
    run(py, progress, move |monitor| {
        Ok(Rows::of_nodes(graph.dissect(&options.cutter(monitor))?.order()))
    })
}
