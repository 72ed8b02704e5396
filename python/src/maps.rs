//! Polygons and lines.

use std::sync::Arc;

use geospanner::io::Geometry;
use geospanner::obstacles::{self, Obstacles, Polygon};
use geospanner::{Error, LatLon, Monitor};
use pyo3::prelude::*;

use crate::arrays::{Array, Rows};
use crate::failure::{Failure, Result};
use crate::work::run;

/// Polygons or lines in shapely's ragged form. Ring or line `i` has the places from `rings[i]` to
/// `rings[i + 1]`, and shape `j` the rings from `shapes[j]` to `shapes[j + 1]`.
#[derive(FromPyObject, IntoPyObject)]
#[pyo3(from_item_all)]
pub struct Ragged {
    places: Array<f64>,
    rings: Rows,
    shapes: Rows,
}

impl Ragged {
    pub fn new() -> Self {
        Ragged { places: Array(Vec::new()), rings: Array(vec![0]), shapes: Array(vec![0]) }
    }

    pub fn push<'a>(&mut self, rings: impl Iterator<Item = &'a [[f64; 2]]>) {
        for ring in rings {
            self.places.0.extend(ring.as_flattened());
            self.rings.0.push(self.places.places().len() as i64);
        }
        self.shapes.0.push(self.rings.0.len() as i64 - 1);
    }

    pub fn polygons(&self) -> Result<Vec<Polygon<[f64; 2]>>> {
        let rings = split(self.places.places(), &self.rings)?;
        let polygon = |rings: &[&[[f64; 2]]]| {
            let mut rings = rings.iter().map(|ring| ring.to_vec());
            Polygon { exterior: rings.next().unwrap_or_default(), holes: rings.collect() }
        };
        Ok(split(&rings, &self.shapes)?.into_iter().map(polygon).collect())
    }
}

fn split<'a, T>(items: &'a [T], offsets: &Rows) -> Result<Vec<&'a [T]>> {
    let parts = offsets.0.windows(2).map(|two| items.get(two[0] as usize..two[1] as usize));
    parts.collect::<Option<_>>().ok_or_else(|| Failure::invalid("the offsets are out of order"))
}

#[pyclass(frozen, module = "geospanner._core")]
#[derive(Clone)]
pub struct Layout {
    pub layout: Arc<obstacles::Layout<[f64; 2]>>,
}

/// The package's `Polygons`.
#[derive(FromPyObject)]
struct Polygons {
    #[pyo3(attribute("_ragged"))]
    ragged: Ragged,
    #[pyo3(attribute("_origins"))]
    origins: Vec<String>,
}

#[pymethods]
impl Layout {
    #[staticmethod]
    fn build(avoid: Polygons, within: Option<Polygons>, geo: bool, clearance: f64) -> Result<Self> {
        let mut layout = obstacles::Layout::new(avoid.ragged.polygons()?).clearance(clearance);
        if let Some(within) = &within {
            let rooms = within.ragged.polygons()?;
            let is_line = |it: &Polygon<_>| it.exterior.iter().eq(it.exterior.iter().rev());
            if !rooms.is_empty() && rooms.iter().all(is_line) {
                return Err(Failure::invalid("within must be polygons, not lines"));
            }
            layout = layout.within(rooms);
        }
        if geo {
            layout = layout.on_globe();
        }
        let layout = layout.origins(avoid.origins, within.map_or(Vec::new(), |it| it.origins));
        Ok(Layout { layout: Arc::new(layout) })
    }
}

impl Layout {
    pub fn prepare(&self, monitor: &Monitor) -> Result<Obstacles<[f64; 2]>> {
        Ok(Obstacles::prepare(&self.layout, monitor)?)
    }
}

/// Each path on the globe as the lines that a map must draw for it.
#[pyfunction]
pub fn map_lines(py: Python<'_>, places: Array<f64>, offsets: Rows) -> Result<Ragged> {
    run(py, None, move |monitor| {
        let mut lines = Ragged::new();
        for path in split(places.places(), &offsets)? {
            if monitor.is_cancelled() {
                return Err(Error::Cancelled.into());
            }
            let path =
                Geometry::Globe(path.iter().map(|&[lon, lat]| LatLon { lat, lon }).collect());
            lines.push(path.map_lines()?.iter().map(Vec::as_slice));
        }
        Ok(lines)
    })
}
