//! Points as a file gives them, and reading them from a table.

use super::error::{Location, ReadErrorKind, Result, Warning};
use super::labels::Labels;
use super::point_columns::PointColumns;
use super::reader::Reader;
use super::table::Table;
use super::text::Text;
use crate::{LatLon, limits};

/// The points of a file, numbered from 0 in file order.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct PointSet {
    /// Where the points are.
    pub geometry: Geometry,
    /// The id of each point, if the file has ids.
    pub ids: Option<Labels>,
    /// The name of each point, if the file has names.
    pub names: Option<Labels>,
    /// What the reader guessed or skipped. Show these to the user.
    pub warnings: Vec<Warning>,
}

/// The positions of a [`PointSet`].
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum Geometry {
    /// Cartesian coordinates. [`flat`](Self::flat) gives them as points.
    #[non_exhaustive]
    Flat {
        /// The number of coordinates of a point: at least 1, and 2 for an empty file.
        dimension: usize,
        /// The coordinates, one point after another.
        coordinates: Vec<f64>,
    },
    /// Places on the globe.
    Globe(Vec<LatLon>),
}

impl Geometry {
    /// The number of points.
    pub fn len(&self) -> usize {
        match self {
            Geometry::Flat { dimension, coordinates } => coordinates.len() / dimension,
            Geometry::Globe(places) => places.len(),
        }
    }

    /// Whether there is no point.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The points, without a copy, if they are Cartesian with `D` coordinates.
    pub fn flat<const D: usize>(&self) -> Option<&[[f64; D]]> {
        match self {
            Geometry::Flat { dimension, coordinates } if *dimension == D => {
                Some(coordinates.as_chunks().0)
            }
            _ => None,
        }
    }

    pub(super) fn empty(dimension: usize, geo: bool) -> Geometry {
        if geo {
            Geometry::Globe(Vec::new())
        } else {
            Geometry::Flat { dimension, coordinates: Vec::new() }
        }
    }

    /// Checks and appends a point. `locate` gives the place of a coordinate in the file.
    pub(super) fn push(&mut self, point: &[f64], locate: impl Fn(usize) -> Location) -> Result<()> {
        let invalid =
            |axis: usize, message: String| Err(locate(axis).error(ReadErrorKind::Invalid, message));
        if let Some(axis) =
            point.iter().position(|x| x.is_nan() || x.abs() > limits::MAX_COORDINATE)
        {
            return invalid(
                axis,
                format!(
                    "expected a finite coordinate of at most {:e} in size, but point {} has {:e}",
                    limits::MAX_COORDINATE,
                    self.len(),
                    point[axis]
                ),
            );
        }
        match self {
            Geometry::Flat { coordinates, .. } => coordinates.extend_from_slice(point),
            Geometry::Globe(places) => {
                let (lat, lon) = (point[0], point[1]);
                if lat.abs() > 90.0 {
                    let advice = if lon.abs() <= 90.0 {
                        "; are latitude and longitude swapped? --columns takes the latitude first"
                    } else {
                        ""
                    };
                    return invalid(
                        0,
                        format!("expected a latitude from -90 to 90, but found {lat}{advice}"),
                    );
                }
                if lon.abs() > 360.0 {
                    return invalid(
                        1,
                        format!("expected a longitude from -360 to 360, but found {lon}"),
                    );
                }
                places.push(LatLon::new(lat, lon));
            }
        }
        Ok(())
    }
}

pub(super) fn read_table(text: &Text, reader: &Reader) -> Result<PointSet> {
    let mut table = Table::new(text)?;
    if table.width() == 0 {
        let warnings = table.read(|_| Ok(()))?;
        return Ok(PointSet {
            geometry: Geometry::empty(2, reader.geo),
            ids: None,
            names: None,
            warnings,
        });
    }
    let PointColumns { coordinates, id, name } = PointColumns::of(&mut table, reader)?;
    table.settle_decimal(&coordinates, reader.decimal);
    let mut geometry = Geometry::empty(coordinates.len(), reader.geo);
    let mut labels = [id, name].map(|column| column.map(|column| (column, Labels::default())));
    let mut point = vec![0.0; coordinates.len()];
    let warnings = table.read(|row| {
        for (value, &column) in point.iter_mut().zip(&coordinates) {
            *value = table.number(row, column, "a number")?;
        }
        for (column, labels) in labels.iter_mut().flatten() {
            labels.push(row.cell(*column));
        }
        geometry.push(&point, |axis| table.locate(row, coordinates[axis]))
    })?;
    let [ids, names] = labels.map(|labels| labels.map(|(_, labels)| labels));
    Ok(PointSet { geometry, ids, names, warnings })
}
