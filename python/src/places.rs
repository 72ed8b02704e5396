//! Where positions lie on a network, and the other things that a router takes for the ends of routes.

use std::collections::BTreeMap;
use std::fmt::Display;
use std::sync::Arc;

use geospanner::io::Geometry;
use geospanner::petgraph::graph::NodeIndex;
use geospanner::routing::EdgePlace;
use geospanner::spatial::SpatialRouter;
use geospanner::{Error, SpatialGraph};
use pyo3::prelude::*;
use pyo3::types::PyType;

use crate::arrays::{Array, Rows};
use crate::failure::{Failure, Result};

pub type Found = EdgePlace<NodeIndex, 2>;

/// The distance of a refused position from the network, and the reason, which is put in words only when it is asked for.
type Refusal = (f64, Arc<dyn Display + Send + Sync>);

/// What is pickled: the graph's fingerprint, seven numbers for each place, and the refusals by their rows.
type State = (u64, Array<f64>, Vec<(usize, f64, String)>);

/// The places of some positions. They stay in Rust, so that many cost no Python objects.
#[pyclass(frozen, module = "geospanner._core")]
pub struct Places {
    /// The [`fingerprint`] of the graph that they lie on.
    graph: u64,
    found: Arc<Vec<Option<Found>>>,
    refused: BTreeMap<usize, Refusal>,
}

/// It is equal for graphs whose points and edges are, whatever their lengths, and in any process.
pub fn fingerprint(graph: &SpatialGraph) -> u64 {
    let mix =
        |hash: u64, word: u64| (hash ^ word).wrapping_mul(0x9E37_79B9_7F4A_7C15).rotate_left(29);
    let ends = graph.edges().map(|(from, to, _)| (from.index() as u64) << 32 | to.index() as u64);
    let hash = ends.fold(1, mix);
    match graph.geometry() {
        Geometry::Flat { coordinates, .. } => {
            coordinates.iter().map(|x| x.to_bits()).fold(hash, mix)
        }
        Geometry::Globe(places) => {
            places.iter().flat_map(|it| [it.lon, it.lat].map(f64::to_bits)).fold(hash, mix)
        }
        _ => hash,
    }
}

impl Places {
    pub fn new(graph: u64, located: Vec<geospanner::Result<Found>>) -> Self {
        let mut refused = Vec::new();
        let found = located.into_iter().enumerate().map(|(row, place)| {
            let refuse = |error: Error| {
                let distance = match error {
                    Error::FarFromNetwork { distance, .. } => distance,
                    _ => f64::NAN,
                };
                refused.push((row, (distance, Arc::new(error) as _)));
            };
            place.map_err(refuse).ok()
        });
        let found = Arc::new(found.collect());
        Places { graph, found, refused: refused.into_iter().collect() }
    }

    /// The places, if they lie on the graph with this fingerprint.
    fn on(&self, graph: u64) -> Result<&Arc<Vec<Option<Found>>>> {
        if self.graph != graph {
            return Err(Failure::invalid("a place was located on another graph; locate it again"));
        }
        Ok(&self.found)
    }

    /// One of them, or the error that refused it.
    pub fn single(&self, graph: u64, row: usize) -> Result<Found> {
        let found = self.on(graph)?.get(row).copied().flatten();
        found.ok_or_else(|| Failure::invalid(self.refusal(row).unwrap_or_default()))
    }
}

#[pymethods]
impl Places {
    #[new]
    fn restore(graph: u64, numbers: Array<f64>, refusals: Vec<(usize, f64, String)>) -> Self {
        let refused =
            refusals.into_iter().map(|(row, distance, why)| (row, (distance, Arc::new(why) as _)));
        let place = |&[edge, from, to, share, x, y, distance]: &[f64; 7]| {
            let ends = [from, to].map(|end| NodeIndex::from(end as u32));
            let mut place = Found::new(edge as usize, ends, share, [x, y]);
            place.distance = distance;
            (!share.is_nan()).then_some(place)
        };
        let found = Arc::new(numbers.0.as_chunks().0.iter().map(place).collect());
        Places { graph, found, refused: refused.collect() }
    }

    fn __reduce__<'py>(&self, py: Python<'py>) -> (Bound<'py, PyType>, State) {
        let numbers = |Found { edge, ends, share, position: [x, y], distance, .. }| {
            let [from, to] = ends.map(|end: NodeIndex| end.index() as f64);
            [edge as f64, from, to, share, x, y, distance]
        };
        let numbers = self.found.iter().flat_map(|it| it.map_or([f64::NAN; 7], numbers));
        let refusals = self.refused.iter().map(|(&row, it)| (row, it.0, it.1.to_string()));
        (py.get_type::<Places>(), (self.graph, numbers.collect(), refusals.collect()))
    }

    fn __len__(&self) -> usize {
        self.found.len()
    }

    /// Those in some rows.
    fn take(&self, rows: Rows) -> Self {
        let rows = rows.0.iter().map(|&row| row as usize);
        let found = rows.clone().map(|row| self.found.get(row).copied().flatten());
        let refused =
            rows.enumerate().filter_map(|(at, row)| Some((at, self.refused.get(&row)?.clone())));
        Places { graph: self.graph, found: Arc::new(found.collect()), refused: refused.collect() }
    }

    fn points(&self) -> Array<f64> {
        self.found.iter().flat_map(|it| it.map_or([f64::NAN; 2], |it| it.position)).collect()
    }

    fn distances(&self) -> Array<f64> {
        let mut distances: Vec<f64> =
            self.found.iter().map(|it| it.map_or(f64::NAN, |it| it.distance)).collect();
        for (&row, &(distance, _)) in self.refused.range(..distances.len()) {
            distances[row] = distance;
        }
        Array(distances)
    }

    /// The rows of those that were refused.
    fn refused(&self) -> Rows {
        Rows::of(self.refused.keys().copied())
    }

    fn refusal(&self, row: usize) -> Option<String> {
        self.refused.get(&row).map(|it| it.1.to_string())
    }
}

/// A node by its row, one place, or a position that is yet to be located.
pub enum Stop {
    Node(u32),
    Place(Py<Places>),
    Position([f64; 2]),
}

/// A derived one would raise and catch an exception for each kind that it is not, which costs as much as a query.
impl<'py> FromPyObject<'_, 'py> for Stop {
    type Error = PyErr;

    fn extract(object: Borrowed<'_, 'py, PyAny>) -> PyResult<Self> {
        if object.is_instance_of::<Places>() {
            Ok(Stop::Place(object.extract()?))
        } else if object.is_instance_of::<pyo3::types::PyList>() {
            object.extract().map(Stop::Position)
        } else {
            object.extract().map(Stop::Node)
        }
    }
}

#[derive(FromPyObject)]
pub enum Stops {
    Nodes(Rows),
    Places(Py<Places>),
    /// Nodes and places.
    Mixed(Vec<Stop>),
}

impl Stops {
    pub fn nodes(&self) -> Option<Vec<NodeIndex>> {
        if let Stops::Nodes(rows) = self { Some(rows.indices()) } else { None }
    }

    /// Their places for a `router`, whose graph has this fingerprint.
    pub fn on(&self, router: &SpatialRouter, graph: u64) -> Result<Arc<Vec<Option<Found>>>> {
        let place = |stop: &Stop| match stop {
            &Stop::Node(row) => Ok(Some(router.place_at(row.into())?)),
            Stop::Place(place) => Ok(place.get().on(graph)?.first().copied().flatten()),
            Stop::Position(_) => Err(Failure::invalid("locate the positions of a list first")),
        };
        let found: Result<_> = match self {
            Stops::Places(places) => return places.get().on(graph).cloned(),
            Stops::Nodes(rows) => {
                rows.indices().into_iter().map(|row| place(&Stop::Node(row))).collect()
            }
            Stops::Mixed(stops) => stops.iter().map(place).collect(),
        };
        found.map(Arc::new)
    }
}
