//! Polygons as a file gives them.

use crate::Surface;
use crate::io::Warning;
use crate::obstacles::Polygon;

/// The polygons of a file, numbered from 0 in file order. Each part of a multipolygon counts.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct PolygonSet {
    /// Their vertices are `[x, y]`, or `[lon, lat]`. [`Polygon::map`] makes places on the globe of them.
    pub polygons: Vec<Polygon<[f64; 2]>>,
    /// The name of the coordinate system, if the file has one.
    pub crs: Option<String>,
    /// Whether the vertices are places on the globe.
    pub surface: Surface,
    /// What the reader skipped. Show these to the user.
    pub warnings: Vec<Warning>,
}
