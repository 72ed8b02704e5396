//! Handing the points of a file to code for their type.

use geospanner::Point;
use geospanner::io::Geometry;

use crate::failure::{Failure, Result};

/// Work on points of any type. It is compiled once for each, so keep it short.
pub trait Task {
    type Output;

    fn run<P: Point<D> + Copy, const D: usize>(self, points: &[P]) -> Result<Self::Output>;
}

/// Runs `task` on the points as the type that fits them.
pub fn dispatch<T: Task>(geometry: &Geometry, task: T) -> Result<T::Output> {
    if let Geometry::Globe(places) = geometry {
        task.run(places)
    } else if let Some(points) = geometry.flat::<1>() {
        task.run(points)
    } else if let Some(points) = geometry.flat::<2>() {
        task.run(points)
    } else if let Some(points) = geometry.flat::<3>() {
        task.run(points)
    } else if let Some(points) = geometry.flat::<4>() {
        task.run(points)
    } else {
        let message = "the command takes points of 1 to 4 coordinates; for more, use the library";
        Err(Failure::Usage(message.to_owned()))
    }
}
