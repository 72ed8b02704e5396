//! Coordinate systems. A surface is `true` for the globe.

use geospanner::Surface;
use pyo3::prelude::*;

use crate::arrays::Array;
use crate::failure::{Result, with_hint};

fn surface(geo: bool) -> Surface {
    if geo { Surface::Globe } else { Surface::Flat }
}

#[pyfunction]
pub fn crs_is_known(crs: &str) -> bool {
    Surface::of_crs(crs).is_some()
}

/// The surface of a job, and any warning. Each input is a name, a system and a surface.
#[pyfunction]
pub fn common_surface(
    geo: Option<bool>,
    inputs: Vec<(String, Option<String>, Option<bool>)>,
) -> Result<(bool, Vec<String>)> {
    let inputs = inputs.iter().map(|(name, crs, geo)| (&**name, crs.as_deref(), geo.map(surface)));
    let (found, warning) = Surface::of_inputs(geo.map(surface), &inputs.collect::<Vec<_>>())?;
    Ok((found == Surface::Globe, warning.iter().map(|it| with_hint(it, it.hint())).collect()))
}

#[pyfunction]
pub fn needs_conversion(crs: &str, geo: bool) -> bool {
    surface(geo).conversion(crs).is_some()
}

#[pyfunction]
pub fn to_degrees(crs: &str, places: Array<f64>) -> Array<f64> {
    match Surface::Globe.conversion(crs) {
        Some(convert) => places.places().iter().flat_map(|&place| convert(place)).collect(),
        None => places,
    }
}
