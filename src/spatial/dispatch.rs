//! From a shape that is known at run time to the generic functions.
//!
//! No function here is generic or inlined. So each job is compiled once, in this crate, for the few dimensions
//! that [`with_points`] lists, and the command and the Python package compile none of them again.

use petgraph::graph::{DiGraph, EdgeReference, UnGraph};

use crate::Error;
use crate::metric::{DistanceMatrix, Metric};

/// Node `i` is point `i`, and an edge weighs its length.
#[derive(Debug, Clone)]
pub(super) enum Topology {
    Directed(DiGraph<(), f64>),
    Undirected(UnGraph<(), f64>),
}

/// Evaluates an expression with a [`Topology`] as a reference to its petgraph graph.
macro_rules! with_graph {
    ($topology:expr, |$graph:ident| $work:expr) => {
        match $topology {
            $crate::spatial::dispatch::Topology::Directed($graph) => $work,
            $crate::spatial::dispatch::Topology::Undirected($graph) => $work,
        }
    };
}

/// Evaluates the first expression with a geometry's points as a slice of the type that fits them, or
/// the second with its matrix. Both give a `Result`.
macro_rules! with_points {
    ($geometry:expr, |$points:ident| $work:expr, |$matrix:pat_param| $on_matrix:expr $(,)?) => {
        match $geometry {
            $crate::io::Geometry::Matrix($matrix) => $on_matrix,
            $crate::io::Geometry::Globe(places) => {
                let $points = &places[..];
                $work
            }
            $crate::io::Geometry::Flat { dimension, coordinates } => with_points!(
                @flat *dimension, coordinates, |$points| $work,
                [1, 2, 3, 4, 8, 32, $crate::limits::MAX_DIMENSION]
            ),
        }
    };
    (@flat $dimension:expr, $coordinates:expr, |$points:ident| $work:expr, [$($size:expr),*]) => {
        $(if $dimension <= $size {
            let $points = &*$crate::spatial::dispatch::padded::<{ $size }>($coordinates, $dimension);
            $work
        } else)* {
            let reason = "a point may have at most 256 coordinates";
            Err($crate::Error::Unsupported { what: "this dimension", reason })
        }
    };
}

pub(super) use {with_graph, with_points};

/// Points of at most `D` coordinates, filled up with zeros. That changes no distance, and lets a few
/// types stand for all dimensions.
pub(super) fn padded<const D: usize>(
    coordinates: &[f64],
    dimension: usize,
) -> std::borrow::Cow<'_, [[f64; D]]> {
    if dimension == D {
        return coordinates.as_chunks().0.into();
    }
    let pad = |point: &[f64]| std::array::from_fn(|axis| point.get(axis).copied().unwrap_or(0.0));
    coordinates.chunks_exact(dimension).map(pad).collect()
}

/// Stand-ins for the positions of a matrix's points: their distances to four of them, each the
/// farthest from those before. Positions only guide a cut, which is valid for any.
pub(super) fn stand_ins(matrix: &DistanceMatrix) -> Vec<[f64; 4]> {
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

pub(super) fn length(edge: EdgeReference<f64>) -> f64 {
    *edge.weight()
}

pub(super) fn needs_coordinates(what: &'static str) -> Error {
    Error::Unsupported { what, reason: "it needs coordinates, but there are only distances" }
}
