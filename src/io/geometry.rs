//! The positions of the points of a file, whatever their kind.

use super::error::{Location, Result, Setting};
use crate::draw::{Projection, padded};
use crate::geometry::wrapped_longitude;
use crate::metric::{DistanceMatrix, Metric};
use crate::{Error, LatLon, Point, Surface, distance, limits};

/// Where the points of a [`SpatialGraph`](crate::SpatialGraph) are.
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
    /// No positions, but the distance between every two points, for the [`metric`](crate::metric)
    /// module.
    Matrix(DistanceMatrix),
}

impl Geometry {
    /// Cartesian points of `dimension` coordinates each, one point after another. They are not copied.
    ///
    /// # Errors
    /// The dimension is 0 or beyond the [`limits`], or the last point lacks some coordinates.
    ///
    /// ```
    /// let geometry = geospanner::io::Geometry::from_coordinates(2, vec![0.0, 0.0, 3.0, 4.0])?;
    /// assert_eq!(geometry.flat::<2>(), Some(&[[0.0, 0.0], [3.0, 4.0]][..]));
    /// # Ok::<(), geospanner::Error>(())
    /// ```
    pub fn from_coordinates(dimension: usize, coordinates: Vec<f64>) -> crate::Result<Self> {
        if dimension == 0 {
            let name = "the number of coordinates of a point";
            return Err(Error::InvalidParameter { name, value: 0.0, expected: "at least 1" });
        }
        Error::check_count("coordinates of a point", dimension, limits::MAX_DIMENSION)?;
        let found = coordinates.len();
        let expected = found.next_multiple_of(dimension);
        if found != expected {
            return Err(Error::LengthMismatch { what: "coordinates", expected, found });
        }
        Ok(Geometry::Flat { dimension, coordinates })
    }

    /// The points at places that are `[x, y]` or `[lon, lat]`.
    pub(crate) fn on_map(surface: Surface, places: &[[f64; 2]]) -> Self {
        match surface {
            Surface::Globe => {
                Geometry::Globe(places.iter().map(|&[lon, lat]| LatLon { lat, lon }).collect())
            }
            _ => Geometry::Flat { dimension: 2, coordinates: places.concat() },
        }
    }

    /// The number of points.
    pub fn len(&self) -> usize {
        match self {
            Geometry::Flat { dimension, coordinates } => coordinates.len() / dimension,
            Geometry::Globe(places) => places.len(),
            Geometry::Matrix(matrix) => matrix.len(),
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

    pub(crate) fn is_globe(&self) -> bool {
        matches!(self, Geometry::Globe(_))
    }

    /// Whether the points are flat, and would do as longitudes and latitudes.
    pub(crate) fn could_be_degrees(&self) -> bool {
        self.flat().is_some_and(|all| all.iter().all(|[x, y]| x.abs() <= 180.0 && y.abs() <= 90.0))
    }

    /// A matrix counts as flat.
    pub(crate) fn surface(&self) -> Surface {
        if self.is_globe() { Surface::Globe } else { Surface::Flat }
    }

    /// The number of coordinates that a file gives each point.
    pub(crate) fn dimension(&self) -> usize {
        match self {
            Geometry::Flat { dimension, .. } => *dimension,
            Geometry::Globe(_) => 2,
            Geometry::Matrix(_) => 0,
        }
    }

    /// On the globe, axis 0 is the longitude from -180 to 180, and axis 1 the latitude.
    pub(crate) fn coordinate(&self, point: usize, axis: usize) -> f64 {
        match self {
            Geometry::Flat { dimension, coordinates } => coordinates[point * dimension + axis],
            Geometry::Globe(places) if axis == 1 => places[point].lat,
            Geometry::Globe(places) => written_longitude(places[point].lon),
            Geometry::Matrix(_) => f64::NAN,
        }
    }

    /// The positions as a picture takes them.
    pub(crate) fn drawn(&self) -> (Projection, Vec<[f64; 3]>) {
        match self {
            Geometry::Flat { dimension, coordinates } => (
                Projection::flat(*dimension),
                coordinates.chunks_exact(*dimension).map(padded).collect(),
            ),
            Geometry::Globe(places) => {
                (Projection::Globe, places.iter().map(Point::position).collect())
            }
            Geometry::Matrix(_) => (Projection::Plane, Vec::new()),
        }
    }

    /// A line on the same surface as a picture takes it, from the coordinates of one position after another.
    pub(crate) fn drawn_line(&self, coordinates: &[f64]) -> Vec<[f64; 3]> {
        let line = match self {
            Geometry::Globe(_) => Geometry::on_map(Surface::Globe, coordinates.as_chunks().0),
            _ => Geometry::Flat {
                dimension: self.dimension().max(1),
                coordinates: coordinates.to_vec(),
            },
        };
        line.drawn().1
    }

    /// Checks points that may have come from a caller and not from a file.
    pub(crate) fn check(&self) -> crate::Result<()> {
        match self {
            Geometry::Flat { dimension, coordinates } => {
                coordinates.iter().position(|&x| is_beyond_limits(x)).map_or(Ok(()), |index| {
                    let point = index / dimension;
                    let axis = index % dimension;
                    Err(Error::InvalidCoordinate { point, axis, value: coordinates[index] })
                })
            }
            Geometry::Globe(places) => places.iter().zip(0..).try_for_each(|(p, i)| p.validate(i)),
            Geometry::Matrix(_) => Ok(()),
        }
    }

    pub(super) fn empty(dimension: usize, geo: bool) -> Geometry {
        if geo {
            Geometry::Globe(Vec::new())
        } else {
            Geometry::Flat { dimension, coordinates: Vec::new() }
        }
    }

    /// Like [`push`](Self::push), for a point that has its longitude first if it is on the globe.
    pub(super) fn push_xy(&mut self, point: &[f64], place: impl Fn() -> Location) -> Result<()> {
        match (&*self, point) {
            (Geometry::Globe(_), &[x, y, ..]) => self.push(&[y, x], |_| place()),
            _ => self.push(point, |_| place()),
        }
    }

    /// The distance between two points.
    pub(crate) fn distance(&self, a: usize, b: usize) -> f64 {
        match self {
            Geometry::Globe(places) => distance(&places[a], &places[b]),
            Geometry::Matrix(matrix) => matrix.distance(&a, &b),
            Geometry::Flat { dimension, .. } => {
                let square = |axis| (self.coordinate(a, axis) - self.coordinate(b, axis)).powi(2);
                (0..*dimension).map(square).sum::<f64>().sqrt()
            }
        }
    }

    /// Checks and appends a point. `locate` gives the place of a coordinate in the file.
    pub(super) fn push(&mut self, point: &[f64], locate: impl Fn(usize) -> Location) -> Result<()> {
        if let Some(axis) = point.iter().position(|&x| is_beyond_limits(x)) {
            return Err(locate(axis).invalid(format!(
                "expected a finite coordinate of at most {:e} in size, but point {} has {:e}",
                limits::MAX_COORDINATE,
                self.len(),
                point[axis]
            )));
        }
        match self {
            Geometry::Flat { coordinates, .. } => coordinates.extend_from_slice(point),
            Geometry::Globe(places) => places.push(checked_place(point[0], point[1], locate)?),
            Geometry::Matrix(_) => return Err(locate(0).invalid("a matrix has no coordinates")),
        }
        Ok(())
    }
}

/// A copy of Cartesian points. Points without any coordinate are all put at 0 on a line.
impl<const D: usize> From<&[[f64; D]]> for Geometry {
    fn from(points: &[[f64; D]]) -> Self {
        let coordinates = if D == 0 { vec![0.0; points.len()] } else { points.concat() };
        Geometry::Flat { dimension: D.max(1), coordinates }
    }
}

/// A copy of places on the globe.
impl From<&[LatLon]> for Geometry {
    fn from(places: &[LatLon]) -> Self {
        Geometry::Globe(places.to_vec())
    }
}

/// `locate` gives the place in the file of the latitude for 0, and of the longitude for 1.
fn checked_place(lat: f64, lon: f64, locate: impl Fn(usize) -> Location) -> Result<LatLon> {
    let lat = rounded_to_pole(lat);
    if lat.abs() > 90.0 {
        let (advice, hint) = if lon.abs() <= 90.0 {
            ("; are the two swapped? Chosen columns have the latitude first", Setting::Columns)
        } else {
            ("", Setting::Flat)
        };
        let message = format!("expected a latitude from -90 to 90, but found {lat}{advice}");
        return Err(locate(0).invalid(message).with_hint(hint));
    }
    if lon.abs() > 360.0 {
        let message = format!("expected a longitude from -360 to 360, but found {lon}");
        return Err(locate(1).invalid(message));
    }
    Ok(LatLon { lat, lon })
}

fn is_beyond_limits(coordinate: f64) -> bool {
    coordinate.is_nan() || coordinate.abs() > limits::MAX_COORDINATE
}

/// A longitude from -180 to 180. One that is in that range keeps its bits.
pub(super) fn written_longitude(lon: f64) -> f64 {
    if lon.abs() <= 180.0 { lon } else { wrapped_longitude(lon) }
}

/// A latitude that rounding took past a pole, by less than a metre, is that pole.
pub(super) fn rounded_to_pole(lat: f64) -> f64 {
    if lat.abs() < 90.0 + 8e-6 { lat.clamp(-90.0, 90.0) } else { lat }
}
