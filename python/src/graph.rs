//! Points and edges, to and from arrays.

use std::collections::HashMap;

use geospanner::io::{Features, Geometry, Reader};
use geospanner::metric::{DistanceMatrix, Metric};
use geospanner::petgraph::graph::EdgeIndex;
use geospanner::{LatLon, SpatialGraph, Surface};
use numpy::PyReadonlyArray1;
use pyo3::IntoPyObjectExt;
use pyo3::exceptions::PyMemoryError;
use pyo3::prelude::*;

use crate::arrays::{Array, Rows};
use crate::failure::Result;
use crate::features::Table;
use crate::work::{Reporter, run};

/// A graph. Its labels and its coordinate system are those that Python keeps.
#[pyclass(frozen, module = "geospanner._core")]
pub struct Graph(pub SpatialGraph);

type Cells<'py> = Vec<Option<Bound<'py, PyAny>>>;

impl Graph {
    fn edge_indices(&self) -> impl Iterator<Item = EdgeIndex> {
        (0..self.0.edge_count()).map(EdgeIndex::new)
    }
}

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

    fn with_lengths(&self, lengths: Array<f64>) -> Result<Self> {
        Ok(Graph(self.0.with_lengths(&lengths.0)?))
    }

    fn with_edges_of(&self, other: &Graph) -> Result<Self> {
        Ok(Graph(self.0.with_edges_of(&other.0)?))
    }

    fn with_corners(&self, first: usize) -> Self {
        Graph(self.0.with_corners(first))
    }

    fn with_only(&self, rows: Rows) -> Result<Self> {
        Ok(Graph(self.0.with_only(&rows.indices())?))
    }

    /// The same edges with what `edge_ids`, `attributes` and `lines` gave for them.
    fn with_streets(
        &self,
        ids: Option<Vec<String>>,
        attributes: Table,
        coordinates: Array<f64>,
        starts: Rows,
    ) -> Result<Self> {
        let mut features = Features::new("edges").with_directed(self.directed());
        let dimension = self.dimension();
        for span in starts.0.windows(2).filter(|_| (2..=3).contains(&dimension)) {
            let line =
                coordinates.0.get(span[0] as usize * dimension..span[1] as usize * dimension);
            features.push_line(line.unwrap_or_default().chunks(dimension));
        }
        features.set_ends(
            &self.0.edges().map(|(from, to, _)| [from.index(), to.index()]).collect::<Vec<_>>(),
        );
        let lengths: Vec<f64> = self.0.edges().map(|(_, _, length)| length).collect();
        features.add_numbers("length", lengths.iter().map(Some));
        let features = attributes.onto(Some(features))?.with_surface(Surface::Flat);
        let graph =
            Reader::new().flat(true).edges(&features.into(), &self.0)?.with_lengths(&lengths)?;
        Ok(Graph(ids.iter().try_fold(graph, |graph, ids| graph.with_edge_ids(ids))?))
    }

    /// The coordinates of the vertices of all edges, and at which vertex each edge starts.
    fn lines(&self) -> (Array<f64>, Rows) {
        let (mut coordinates, mut starts) = (Vec::new(), vec![0]);
        for line in self.edge_indices().filter_map(|edge| self.0.edge_line(edge)) {
            let vertices = line.len().checked_div(self.dimension()).unwrap_or(2);
            starts.push(starts[starts.len() - 1] + vertices);
            coordinates.extend(line);
        }
        (Array(coordinates), Rows::of(starts))
    }

    /// The id of each edge, unless that is just its row.
    fn edge_ids(&self) -> Option<Vec<String>> {
        let ids = || self.edge_indices().filter_map(|edge| self.0.edge_id(edge));
        let are_own = ids().enumerate().any(|(row, id)| id.parse() != Ok(row));
        are_own.then(|| ids().map(Into::into).collect())
    }

    /// The name of each attribute, and its value or `None` for each edge.
    fn attributes<'py>(&self, py: Python<'py>) -> PyResult<Vec<(String, Cells<'py>)>> {
        let mut columns: Vec<(String, Cells)> = Vec::new();
        let mut numbers = HashMap::new();
        for edge in self.edge_indices() {
            for (name, value, is_text) in self.0.edge_attributes(edge) {
                let column = *numbers.entry(name).or_insert_with(|| {
                    columns.push((name.to_owned(), vec![None; self.edge_count()]));
                    columns.len() - 1
                });
                columns[column].1[edge.index()] =
                    Some(match (value.parse::<i64>(), value.parse::<f64>()) {
                        _ if is_text => value.into_bound_py_any(py)?,
                        (Ok(whole), _) => whole.into_bound_py_any(py)?,
                        (_, Ok(real)) => real.into_bound_py_any(py)?,
                        _ => (value == "true").into_bound_py_any(py)?,
                    });
            }
        }
        Ok(columns)
    }

    #[getter]
    fn ends_are_ids(&self) -> Option<bool> {
        self.0.ends_are_ids()
    }

    #[getter]
    fn node_count(&self) -> usize {
        self.0.node_count()
    }

    #[getter]
    fn point_count(&self) -> usize {
        self.0.point_count()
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

    /// The adjacency matrix as compressed rows: the lengths, their ascending columns, and where each row starts. Of
    /// parallel edges it holds the shortest.
    fn compressed_rows(&self, py: Python<'_>) -> (Array<f64>, Array<i32>, Rows) {
        py.detach(|| {
            let ways = 2 - usize::from(self.directed());
            let arcs = self.0.edges().flat_map(|(a, b, length)| {
                [(a.index(), b.index() as i32, length), (b.index(), a.index() as i32, length)]
                    .into_iter()
                    .take(ways)
            });
            let mut ends = vec![0; self.node_count()];
            arcs.clone().for_each(|(row, ..)| ends[row] += 1);
            let mut count = 0;
            ends.iter_mut().for_each(|end| (*end, count) = (count, count + *end));
            let (mut lengths, mut columns) = (vec![0.0; count], vec![0; count]);
            arcs.for_each(|(row, column, length)| {
                (columns[ends[row]], lengths[ends[row]]) = (column, length);
                ends[row] += 1;
            });
            let (mut starts, mut own) = (vec![0], Vec::new());
            let (mut start, mut kept) = (0, 0);
            for end in ends {
                own.clear();
                own.extend((start..end).map(|at| (columns[at], lengths[at])));
                own.sort_unstable_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)));
                own.dedup_by_key(|it| it.0);
                for &entry in &own {
                    (columns[kept], lengths[kept]) = entry;
                    kept += 1;
                }
                starts.push(kept as i64);
                start = end;
            }
            columns.truncate(kept);
            lengths.truncate(kept);
            (Array(lengths), Array(columns), Array(starts))
        })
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
