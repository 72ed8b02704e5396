//! Pair decompositions.

use std::sync::Arc;

use geospanner::Sspd;
use geospanner::pairs::{PairMethod, SspdBuilder};
use pyo3::exceptions::PyMemoryError;
use pyo3::prelude::*;

use crate::arrays::{Array, Rows};
use crate::failure::{Result, named};
use crate::graph::Graph;
use crate::work::{Reporter, run};

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct Options {
    separation: f64,
    method: String,
    reduce: bool,
    seed: u64,
    size_limit: usize,
}

#[pyclass(frozen, module = "geospanner._core")]
pub struct Pairs(Arc<Sspd>);

/// Side `2i` is the small side of pair `i`, and side `2i + 1` its large one.
#[derive(IntoPyObject)]
struct Sides {
    members: Array<u32>,
    offsets: Rows,
}

#[pymethods]
impl Pairs {
    #[staticmethod]
    fn build(
        py: Python<'_>,
        points: &Graph,
        options: Options,
        progress: Reporter<'_>,
    ) -> Result<Self> {
        let points = points.0.clone();
        let builder = SspdBuilder::new(options.separation)
            .method(named("method", &options.method, PairMethod::ALL, PairMethod::name)?)
            .reduce(options.reduce)
            .seed(options.seed)
            .size_limit(options.size_limit);
        run(py, progress, move |monitor| {
            Ok(Pairs(Arc::new(points.pairs(&builder.monitor(monitor), None)?)))
        })
    }

    #[getter]
    fn count(&self) -> usize {
        self.0.len()
    }

    fn pairs_per_point(&self, py: Python<'_>) -> Rows {
        py.detach(|| Rows::of(self.0.pairs_per_point()))
    }

    fn hubs(&self, py: Python<'_>) -> Rows {
        py.detach(|| self.0.pairs().map(|pair| i64::from(pair.hub)).collect())
    }

    fn sides(&self, py: Python<'_>) -> Result<Sides> {
        let pairs = self.0.clone();
        run(py, None, move |monitor| {
            // Sides share their memory in the library, so their list may be far too large.
            let mut members = Vec::new();
            members
                .try_reserve_exact(pairs.weight().try_into().unwrap_or(usize::MAX))
                .map_err(|error| PyMemoryError::new_err(error.to_string()))?;
            let mut offsets = vec![0];
            for side in pairs.iter().flat_map(<[_; 2]>::from) {
                if monitor.is_cancelled() {
                    return Err(geospanner::Error::Cancelled.into());
                }
                members.extend_from_slice(side);
                offsets.push(members.len() as i64);
            }
            Ok(Sides { members: Array(members), offsets: Array(offsets) })
        })
    }
}
