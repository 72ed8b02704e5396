//! The test of a row against the straight distances, in `f32` lanes.
//!
//! It only picks the lanes that need an exact look. Positions are offsets from the batch's centre
//! in the table's units, below 2^30, so each operation errs by at most 64 units.

use std::f32::consts::FRAC_2_PI;

use fearless_simd::{Simd, f32x16, prelude::*};

use super::Cluster;
use super::table::{LANES, LINE, LaneRow};
use crate::geometry::vector::larger;
use crate::geometry::{EARTH_RADIUS, Surface, Tree};

type Lanes = [f32; LANES];

/// The frame in which a filter takes positions.
pub(super) struct LocalFrame<'a> {
    /// The origin, on the axes along which any sites differ.
    pub centre: &'a [f64],
    /// Units of the table for each unit of distance.
    pub unit: f64,
}

impl LocalFrame<'_> {
    /// Each step is monotone, so the order along an axis is kept.
    #[inline(always)]
    pub fn offset(&self, axis: usize, coordinate: f64) -> f32 {
        ((coordinate - self.centre[axis]) * self.unit) as f32
    }
}

/// What each lane asks of a target.
pub(super) struct Filter {
    /// The sources, by axis.
    sources: Vec<Lanes>,
    /// What a path must leave to spare.
    margins: Lanes,
    /// Only targets at a squared chord between these two are due. An idle lane has none.
    nearest: Lanes,
    farthest: Lanes,
    /// Only targets from this first coordinate on are due.
    leftmost: Lanes,
    /// On the globe, the inverse of its diameter.
    curvature: Option<f32>,
}

/// Every lane is idle.
impl Default for Filter {
    fn default() -> Self {
        let zeros = [0.0; LANES];
        let farthest = [-1.0; LANES];
        let sources = Vec::new();
        Filter {
            sources,
            margins: zeros,
            nearest: zeros,
            farthest,
            leftmost: zeros,
            curvature: None,
        }
    }
}

impl Filter {
    /// The filter for the pairs that some clusters owe up to `range`.
    pub fn new<const D: usize>(
        tree: &Tree<D>,
        clusters: &[Cluster],
        range: f64,
        frame: &LocalFrame,
    ) -> Self {
        let dimension = frame.centre.len();
        let unit = frame.unit;
        // More than the error of a distance and a length together.
        let error = 256.0 * (dimension + 8) as f64;
        let square = |units: f64| larger(units, 0.0).powi(2) as f32;
        let curvature =
            (tree.surface == Surface::Globe).then(|| (0.5 / EARTH_RADIUS / unit) as f32);
        let mut filter =
            Filter { sources: vec![[0.0; LANES]; dimension], curvature, ..Self::default() };
        for (lane, cluster) in clusters.iter().enumerate() {
            for (axis, sources) in filter.sources.iter_mut().enumerate() {
                sources[lane] = frame.offset(axis, tree.points()[cluster.centre as usize][axis]);
            }
            filter.margins[lane] = (2.0 * cluster.radius * unit + error) as f32;
            filter.nearest[lane] = square((cluster.settled - cluster.radius) * unit - error);
            filter.farthest[lane] = square((range + cluster.radius) * unit + error);
            filter.leftmost[lane] = frame.offset(0, cluster.leftmost);
        }
        filter
    }

    #[inline(always)]
    pub fn dimension(&self) -> usize {
        self.sources.len()
    }

    /// Makes a lane idle.
    pub fn close(&mut self, lane: usize) {
        self.farthest[lane] = -1.0;
    }

    /// The squared chord from each lane's source to a target.
    #[inline(always)]
    pub fn squares<S: Simd, const W: usize>(&self, simd: S, target: &[f32]) -> [f32x16<S>; W] {
        let mut squares = [f32x16::splat(simd, 0.0); W];
        for (sources, &x) in self.sources.iter().zip(target) {
            for (k, square) in squares.iter_mut().enumerate() {
                let offset = line(simd, sources, k) - x;
                *square += offset * offset;
            }
        }
        squares
    }

    /// A bit for each lane in which the target may be due and not served: from the whole cluster
    /// `with_margin`, or else from its centre.
    #[inline(always)]
    pub fn doubts<S: Simd, const W: usize>(
        &self,
        simd: S,
        row: &LaneRow<S, W>,
        squares: &[f32x16<S>; W],
        target: &[f32],
        with_margin: bool,
    ) -> u64 {
        let mut doubts = 0;
        for (k, &square) in squares.iter().enumerate() {
            let mut needed = row[k].to_float::<f32x16<S>>();
            if with_margin {
                needed += line(simd, &self.margins, k);
            }
            if let Some(curvature) = self.curvature {
                needed = chord_of_arc(needed, curvature);
            }
            let doubt = (needed * needed).simd_gt(square)
                & square.simd_ge(line(simd, &self.nearest, k))
                & square.simd_le(line(simd, &self.farthest, k))
                & line(simd, &self.leftmost, k).simd_le(target[0]);
            doubts |= doubt.to_bitmask() << (k * LINE);
        }
        doubts
    }
}

#[inline(always)]
fn line<S: Simd>(simd: S, lanes: &Lanes, k: usize) -> f32x16<S> {
    f32x16::load_array_ref(simd, &lanes.as_chunks().0[k])
}

/// At least the chord of an arc: the series of the sine ends on a term that adds. An arc that is
/// longer than half a great circle gets more than the diameter.
#[inline(always)]
fn chord_of_arc<S: Simd>(arc: f32x16<S>, curvature: f32) -> f32x16<S> {
    let angle = arc * curvature;
    let x = angle * angle;
    let series = (((x * (1.0 / 362_880.0) - 1.0 / 5040.0) * x + 1.0 / 120.0) * x - 1.0 / 6.0) * x;
    arc * (series + 1.0).max(FRAC_2_PI)
}
