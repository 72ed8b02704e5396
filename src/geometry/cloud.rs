//! Points are checked here once, and trusted afterwards.

use std::any::Any;

use super::{Id, Point, Surface, surface, vector};
use crate::limits::{MAX_COORDINATE, MAX_DIMENSION, MAX_POINTS, MIN_DISTANCE};
use crate::{Error, Result};

/// Checked positions. The square of every distance is finite, and is a normal number unless the
/// two points are equal. No coordinate is -0.0.
#[derive(Debug, Clone)]
pub(crate) struct Cloud<const D: usize> {
    pub points: Vec<[f64; D]>,
    /// It is not [`Surface::Inferred`].
    pub surface: Surface,
}

impl<const D: usize> Cloud<D> {
    pub fn new<P: Point<D>>(points: &[P]) -> Result<Self> {
        Error::check_count("points", points.len(), MAX_POINTS)?;
        Self::with_names(points, |index| index)
    }

    /// Like [`new`](Self::new), where errors call the point at `index` by `name(index)`.
    pub fn with_names<P: Point<D>>(
        points: impl IntoIterator<Item = P>,
        name: impl Fn(usize) -> usize,
    ) -> Result<Self> {
        let points = points.into_iter();
        let mut positions = Vec::with_capacity(points.size_hint().0);
        for point in points {
            point.validate(name(positions.len()))?;
            positions.push(point.position());
        }
        Self::checked(positions, P::SURFACE, &name)
    }

    /// The part of [`with_names`](Self::with_names) that is compiled once for all types of point.
    fn checked(
        mut points: Vec<[f64; D]>,
        surface: Surface,
        name: &dyn Fn(usize) -> usize,
    ) -> Result<Self> {
        Error::check_count("dimensions", D, MAX_DIMENSION)?;
        Error::check_count("points", points.len(), MAX_POINTS)?;
        if D == 0 || (surface == Surface::Globe && D != 3) {
            let expected = "at least 1, and 3 on the globe";
            return Err(Error::InvalidParameter {
                name: "the dimension",
                value: D as f64,
                expected,
            });
        }
        check_coordinates(points.as_flattened_mut(), D, name)?;
        if surface == Surface::Globe
            && let Some(position) = points.iter().find(|it| !surface::is_on_globe(it))
        {
            let name = "the distance from the globe's centre";
            let value = vector::norm(position);
            return Err(Error::InvalidParameter { name, value, expected: "that of a `LatLon`" });
        }
        let surface = surface.of(&points).ok_or(Error::Unsupported {
            what: "a mix of places on the globe and other positions",
            reason: "to measure straight lines between them, set `Point::SURFACE` to `Surface::Flat`",
        })?;
        Ok(Cloud { points, surface })
    }

    /// The same cloud, for [`precompiled`](super::precompiled), which has made sure that `E` is
    /// `D`.
    pub fn in_dimension<const E: usize>(&self) -> &Cloud<E> {
        (self as &dyn Any).downcast_ref().expect("the dimensions are equal")
    }

    /// The cloud of some of the points, numbered by their place in `ids`.
    pub fn subset(&self, ids: &[Id]) -> Self {
        let points = ids.iter().map(|&id| self.points[id as usize]).collect();
        Cloud { points, surface: self.surface }
    }

    pub fn len(&self) -> usize {
        self.points.len()
    }

    /// The distance on the cloud's surface.
    #[inline]
    pub fn distance(&self, a: Id, b: Id) -> f64 {
        self.surface.distance(&self.points[a as usize], &self.points[b as usize])
    }
}

/// Accepts coordinates within the limits, and takes the sign off each negative zero.
fn check_coordinates(
    coordinates: &mut [f64],
    dimension: usize,
    name: &dyn Fn(usize) -> usize,
) -> Result<()> {
    for (at, value) in coordinates.iter_mut().enumerate() {
        if value.is_nan() || value.abs() > MAX_COORDINATE {
            let point = name(at / dimension);
            return Err(Error::InvalidCoordinate { point, axis: at % dimension, value: *value });
        }
        *value += 0.0;
    }
    match too_close(coordinates, dimension) {
        Some([first, second]) => {
            Err(Error::PointsTooClose { first: name(first), second: name(second) })
        }
        None => Ok(()),
    }
}

/// Finds two unequal points that are too close to measure. If there are none, any two unequal
/// points differ by at least `MIN_DISTANCE` on some axis.
fn too_close(coordinates: &[f64], dimension: usize) -> Option<[usize; 2]> {
    // Floats of this size or more are at least MIN_DISTANCE apart.
    let coarse = 4.0 * MIN_DISTANCE / f64::EPSILON;
    if coordinates.iter().all(|&x| x == 0.0 || x.abs() >= coarse) {
        return None;
    }
    // Break the points into chains, axis by axis, wherever a gap is wide enough.
    let points = &coordinates.chunks_exact(dimension).collect::<Vec<_>>();
    let mut chains = vec![(0..points.len()).collect::<Vec<_>>()];
    for along in (0..dimension).map(|axis| move |&index: &usize| points[index][axis]) {
        let mut finer = Vec::new();
        for mut chain in chains {
            chain.sort_unstable_by(|a, b| along(a).total_cmp(&along(b)).then(a.cmp(b)));
            let pieces = chain.chunk_by(|a, b| along(b) - along(a) < MIN_DISTANCE);
            finer.extend(pieces.filter(|piece| piece.len() > 1).map(<[usize]>::to_vec));
        }
        chains = finer;
    }
    let neighbours = chains.iter().flat_map(|chain| chain.windows(2));
    neighbours
        .map(|two| [two[0].min(two[1]), two[0].max(two[1])])
        .find(|&[a, b]| points[a] != points[b])
}
