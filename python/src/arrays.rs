//! Flat NumPy arrays, to and from vectors.

use geospanner::petgraph::graph::NodeIndex;
use numpy::{Element, PyArray1, PyReadonlyArray1};
use pyo3::prelude::*;

/// An array of one dimension. It is copied on the way in, since Python may change it while the work
/// runs, and handed over without a copy on the way out.
pub struct Array<T>(pub Vec<T>);

/// Numbers of nodes or edges.
pub type Rows = Array<i64>;

impl Rows {
    pub fn of(rows: impl IntoIterator<Item = usize>) -> Self {
        rows.into_iter().map(|row| row as i64).collect()
    }

    pub fn of_nodes(nodes: &[NodeIndex]) -> Self {
        Rows::of(nodes.iter().map(|node| node.index()))
    }

    /// A row that no graph can have becomes the highest index, which the library refuses.
    pub fn indices<I: From<u32>>(&self) -> Vec<I> {
        self.0.iter().map(|&row| u32::try_from(row).unwrap_or(u32::MAX).into()).collect()
    }
}

impl Array<f64> {
    /// Two coordinates at a time.
    pub fn places(&self) -> &[[f64; 2]] {
        self.0.as_chunks().0
    }
}

impl<T> FromIterator<T> for Array<T> {
    fn from_iter<I: IntoIterator<Item = T>>(items: I) -> Self {
        Array(items.into_iter().collect())
    }
}

impl<'py, T: Element + Copy> FromPyObject<'_, 'py> for Array<T> {
    type Error = PyErr;

    fn extract(object: Borrowed<'_, 'py, PyAny>) -> PyResult<Self> {
        Ok(Array(object.extract::<PyReadonlyArray1<T>>()?.as_slice()?.to_vec()))
    }
}

impl<'py, T: Element> IntoPyObject<'py> for Array<T> {
    type Target = PyArray1<T>;
    type Output = Bound<'py, PyArray1<T>>;
    type Error = std::convert::Infallible;

    fn into_pyobject(self, py: Python<'py>) -> Result<Self::Output, Self::Error> {
        Ok(PyArray1::from_vec(py, self.0))
    }
}
