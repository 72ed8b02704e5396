//! Handing the points of a file to code for their type.

use geospanner::Point;
use geospanner::io::Geometry;
use geospanner::limits::MAX_DIMENSION;
use geospanner::metric::{DistanceMatrix, Metric};

use crate::failure::{Failure, Result};

/// Work on points of any type. It is compiled once for each, so keep it short.
pub trait Task {
    type Output;

    fn run<P: Point<D> + Copy, const D: usize>(self, points: &[P]) -> Result<Self::Output>;

    /// The same work on points that have only distances.
    fn run_matrix(self, matrix: &DistanceMatrix) -> Result<Self::Output>;
}

/// Runs `task` on the points as the type that fits them.
pub fn dispatch<T: Task>(geometry: &Geometry, task: T) -> Result<T::Output> {
    if let Geometry::Globe(places) = geometry {
        task.run(places)
    } else if let Geometry::Matrix(matrix) = geometry {
        task.run_matrix(matrix)
    } else if let Some(points) = geometry.flat::<1>() {
        task.run(points)
    } else if let Some(points) = geometry.flat::<2>() {
        task.run(points)
    } else if let Some(points) = geometry.flat::<3>() {
        task.run(points)
    } else if let Some(points) = geometry.flat::<4>() {
        task.run(points)
    } else if let Some(points) = padded::<8>(geometry) {
        task.run(&points)
    } else if let Some(points) = padded::<32>(geometry) {
        task.run(&points)
    } else if let Some(points) = padded::<MAX_DIMENSION>(geometry) {
        task.run(&points)
    } else {
        Err(Failure::Usage(format!("a point may have at most {MAX_DIMENSION} coordinates")))
    }
}

/// Points of up to `D` coordinates, filled up with zeros. That changes no distance, and lets a few
/// types stand for all dimensions.
fn padded<const D: usize>(geometry: &Geometry) -> Option<Vec<[f64; D]>> {
    let Geometry::Flat { dimension, coordinates, .. } = geometry else { return None };
    let pad = |point: &[f64]| std::array::from_fn(|axis| point.get(axis).copied().unwrap_or(0.0));
    (*dimension <= D).then(|| coordinates.chunks_exact(*dimension).map(pad).collect())
}

/// Stand-ins for the positions of a matrix's points: their distances to four of them, each the
/// farthest from those before. Positions only guide a cut, which is valid for any.
pub fn stand_ins(matrix: &DistanceMatrix) -> Vec<[f64; 4]> {
    let mut positions = vec![[f64::INFINITY; 4]; matrix.len()];
    for axis in 0..4 {
        let gap = |&point: &usize| positions[point].into_iter().fold(f64::INFINITY, f64::min);
        let pivot = (0..matrix.len()).max_by(|a, b| gap(a).total_cmp(&gap(b))).unwrap_or(0);
        for (point, position) in positions.iter_mut().enumerate() {
            position[axis] = matrix.distance(&pivot, &point);
        }
    }
    positions
}
