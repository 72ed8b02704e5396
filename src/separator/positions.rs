//! Points whose dimension is known only at run time. They only rank the nodes for a flow, which takes nearly
//! all the time, so the cuts are compiled once for every dimension.

use std::ops::Index;

use crate::geometry::{Cloud, Id};

/// Checked positions.
#[derive(Debug, Clone)]
pub(crate) struct Positions {
    pub dimension: usize,
    coordinates: Vec<f64>,
}

impl<const D: usize> From<Cloud<D>> for Positions {
    fn from(cloud: Cloud<D>) -> Self {
        Positions { dimension: D, coordinates: cloud.points.into_flattened() }
    }
}

impl Positions {
    pub fn len(&self) -> usize {
        self.coordinates.len() / self.dimension
    }

    /// Some of the points, numbered by their place in `ids`.
    pub fn subset(&self, ids: &[Id]) -> Self {
        let mut coordinates = Vec::with_capacity(ids.len() * self.dimension);
        coordinates.extend(ids.iter().flat_map(|&id| &self[id as usize]));
        Positions { coordinates, ..*self }
    }

    /// The square of each point's distance from `centre`.
    pub fn squares_from(&self, centre: &[f64]) -> Vec<f64> {
        self.coordinates
            .chunks_exact(self.dimension)
            .map(|point| chord_squared(point, centre))
            .collect()
    }
}

impl Index<usize> for Positions {
    type Output = [f64];

    fn index(&self, point: usize) -> &[f64] {
        &self.coordinates[point * self.dimension..][..self.dimension]
    }
}

pub(super) fn chord_squared(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(x, y)| (x - y) * (x - y)).sum()
}

pub(super) fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(x, y)| x * y).sum()
}
