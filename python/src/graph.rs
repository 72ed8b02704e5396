//! Points and edges, to and from arrays.

use geospanner::io::Geometry;
use geospanner::metric::{DistanceMatrix, Metric};
use geospanner::{LatLon, SpatialGraph};
use numpy::PyReadonlyArray1;
use pyo3::exceptions::PyMemoryError;
use pyo3::prelude::*;

use crate::arrays::{Array, Rows};
use crate::failure::Result;
use crate::work::{Reporter, run};

/// A graph without labels or a coordinate system.
#[pyclass(frozen, module = "geospanner._core")]
pub struct Graph(pub SpatialGraph);

#[pymethods]
impl Graph {
    /// `count` points in space, whose coordinates come in `blocks`.
    #[staticmethod]
    fn flat(blocks: &Bound<'_, PyAny>, count: usize, dimension: usize) -> Result<Self> {
        let coordinates = gather(blocks, count.saturating_mul(dimension), |all, block| {
            all.extend_from_slice(block)
        })?;
        Ok(Graph(SpatialGraph::new(Geometry::from_coordinates(dimension, coordinates)?)?))
    }

    /// `count` places, each a longitude and a latitude.
    #[staticmethod]
    fn globe(blocks: &Bound<'_, PyAny>, count: usize) -> Result<Self> {
        let places = gather(blocks, count, |all, block| {
            all.extend(block.as_chunks().0.iter().map(|&[lon, lat]| LatLon { lat, lon }))
        })?;
        Ok(Graph(SpatialGraph::new(Geometry::Globe(places))?))
    }

    /// `count` points, with the distance between every two.
    #[staticmethod]
    fn matrix(blocks: &Bound<'_, PyAny>, count: usize, progress: Reporter<'_>) -> Result<Self> {
        let entries =
            gather(blocks, count.saturating_mul(count), |all, block| all.extend_from_slice(block))?;
        run(blocks.py(), progress, move |monitor| {
            let matrix = DistanceMatrix::new_monitored(count, entries, monitor)?;
            Ok(Graph(SpatialGraph::new(Geometry::Matrix(matrix))?))
        })
    }

    /// The same points with other edges. Without `lengths` they are as long as their ends are apart.
    fn with_edges(
        &self,
        py: Python<'_>,
        ends: Rows,
        lengths: Option<Array<f64>>,
        directed: bool,
    ) -> Result<Self> {
        let points = self.0.clone();
        run(py, None, move |_| {
            let edges = ends.0.as_chunks().0.iter().enumerate().map(|(row, &[from, to])| {
                let length = lengths.as_ref().and_then(|all| all.0.get(row).copied());
                (from as usize, to as usize, length)
            });
            Ok(Graph(if directed { points.with_arcs(edges)? } else { points.with_edges(edges)? }))
        })
    }

    #[getter]
    fn node_count(&self) -> usize {
        self.0.node_count()
    }

    #[getter]
    fn edge_count(&self) -> usize {
        self.0.edge_count()
    }

    #[getter]
    fn directed(&self) -> bool {
        self.0.is_directed()
    }

    #[getter]
    fn geo(&self) -> bool {
        matches!(self.0.geometry(), Geometry::Globe(_))
    }

    /// The coordinates of a point, of which a matrix has none.
    #[getter]
    fn dimension(&self) -> usize {
        match self.0.geometry() {
            &Geometry::Flat { dimension, .. } => dimension,
            Geometry::Globe(_) => 2,
            _ => 0,
        }
    }

    /// What the points were made from: their coordinates, or the rows of their matrix.
    fn values(&self, py: Python<'_>) -> Array<f64> {
        py.detach(|| match self.0.geometry() {
            Geometry::Flat { coordinates, .. } => Array(coordinates.clone()),
            Geometry::Globe(places) => places.iter().flat_map(|it| [it.lon, it.lat]).collect(),
            Geometry::Matrix(matrix) => {
                let row = |from| (0..matrix.len()).map(move |to| matrix.distance(&from, &to));
                (0..matrix.len()).flat_map(row).collect()
            }
            _ => Array(Vec::new()),
        })
    }

    fn ends(&self, py: Python<'_>) -> Rows {
        py.detach(|| Rows::of(self.0.edges().flat_map(|(from, to, _)| [from.index(), to.index()])))
    }

    fn lengths(&self, py: Python<'_>) -> Array<f64> {
        py.detach(|| self.0.edges().map(|(_, _, length)| length).collect())
    }
}

/// Collects `size` items from an iterable of arrays. Python converts one block at a time to `float64`,
/// so this is the only whole copy, whatever the type and the order of the caller's array.
fn gather<T>(
    blocks: &Bound<'_, PyAny>,
    size: usize,
    append: impl Fn(&mut Vec<T>, &[f64]),
) -> PyResult<Vec<T>> {
    let mut all = Vec::new();
    all.try_reserve_exact(size).map_err(|error| PyMemoryError::new_err(error.to_string()))?;
    for block in blocks.try_iter()? {
        append(&mut all, block?.extract::<PyReadonlyArray1<f64>>()?.as_slice()?);
    }
    Ok(all)
}
