//! A table of served radii by direction, which tells a sweep when to stop.

use std::f64::consts::PI;

use fearless_simd::{Level, dispatch, f32x8, prelude::*};

use super::{Viewpoint, Witness};
use crate::geometry::vector::{self, larger, smaller};
use crate::geometry::{Bounds, Surface};

/// Sectors across the angle that one edge serves, in the plane and in space. More end a sweep
/// sooner, and cost more to update.
const SECTORS_PER_CONE: [f64; 2] = [16.0, 13.0];

/// Sectors that are updated together, in vector lanes.
const LANES: usize = 8;

type SectorLanes = [f32; LANES];

/// The table is kept in `f32`, and every entry is lowered by more than its rounding error.
const ERROR: f64 = 4e-6;

/// Entries stay between this and its inverse, where `f32` keeps its precision.
const TINY: f64 = 1e-30;

/// Sectors of directions. Each holds the directions within some angle α of its middle.
#[derive(Debug, Clone, Copy)]
struct Sectors {
    /// The coordinates of the middle, times cos α.
    middles: [SectorLanes; 3],
    /// sin α.
    widths: SectorLanes,
}

/// Sectors that cover every direction in which a site can own a pair: half of the plane or of
/// space, or all round on the globe. In other dimensions there are none, and sweeps end by boxes.
#[derive(Debug)]
pub(crate) struct DirectionGrid {
    sectors: Vec<Sectors>,
    /// The stretch that it was made for, at least 1.
    pub stretch: f64,
}

impl DirectionGrid {
    /// A grid fine enough for witnesses of this stretch, where edges weigh their length.
    pub fn new(dimension: usize, surface: Surface, stretch: f64) -> Self {
        let stretch = stretch.max(1.0);
        let cones = PI / (2.0 * (1.0 / stretch).acos());
        let across = |per_cone: f64, most: f64, unit: usize| {
            ((per_cone * cones).clamp(8.0, most) as usize).next_multiple_of(unit)
        };
        let fan = |side: usize, halves: usize| {
            let ray = |i: usize| (PI * i as f64 / side as f64).sin_cos();
            let rays =
                |i: usize| [ray(i), ray(i + 1), ray(i), ray(i + 1)].map(|(x, y)| [x, y, 0.0]);
            (0..halves * side).map(rays).collect::<Vec<_>>()
        };
        let corners = match (dimension, surface) {
            (2, _) => fan(across(SECTORS_PER_CONE[0], 256.0, LANES), 1),
            (3, Surface::Globe) => fan(across(SECTORS_PER_CONE[0], 256.0, LANES), 2),
            (3, _) => {
                // A square grid, folded onto half an octahedron. The folds run through its corners.
                let side = across(SECTORS_PER_CONE[1], 40.0, 4);
                let ray = |row: usize, column: usize| {
                    let [s, t] = [row, column].map(|k| k as f64 / side as f64 - 0.5);
                    unit(&[1.0 - (s + t).abs() - (s - t).abs(), s + t, s - t])
                };
                let rays = |i: usize| [0, 1, 2, 3].map(|k| ray(i / side + k / 2, i % side + k % 2));
                (0..side * side).map(rays).collect::<Vec<_>>()
            }
            _ => Vec::new(),
        };
        DirectionGrid {
            sectors: corners.as_chunks().0.iter().map(Sectors::around).collect(),
            stretch,
        }
    }
}

impl Sectors {
    /// Sectors that each hold the convex hull of four rays.
    fn around(corners: &[[[f64; 3]; 4]; LANES]) -> Self {
        let mut sectors = Sectors { middles: [[0.0; LANES]; 3], widths: [0.0; LANES] };
        for (lane, rays) in corners.iter().enumerate() {
            let middle =
                unit(&rays.iter().fold([0.0; 3], |sum, ray| vector::add_scaled(&sum, ray, 1.0)));
            let cos = rays.iter().map(|ray| vector::dot(ray, &middle)).fold(1.0, smaller);
            for (middles, part) in sectors.middles.iter_mut().zip(middle) {
                middles[lane] = (part * cos) as f32;
            }
            sectors.widths[lane] = (1.0 - cos * cos).sqrt() as f32;
        }
        sectors
    }
}

fn unit<const D: usize>(ray: &[f64; D]) -> [f64; D] {
    vector::scale(ray, 1.0 / vector::norm(ray))
}

/// For each sector, a radius beyond which one witness serves all of it.
#[derive(Debug)]
pub(crate) struct ServedRadii<'a, const D: usize> {
    directions: &'a DirectionGrid,
    /// `scale` divided by each radius.
    nearness: Vec<SectorLanes>,
    /// The least of them.
    least: f32,
    level: Level,
    scale: f64,
    /// The grid's axes in space. On the globe they are two tangents and zero.
    frame: [[f64; D]; 3],
}

impl<'a, const D: usize> ServedRadii<'a, D> {
    pub fn new(directions: &'a DirectionGrid) -> Self {
        let frame = [0, 1, 2].map(|axis| std::array::from_fn(|k| f64::from(k == axis)));
        let nearness = vec![[0.0; LANES]; directions.sectors.len()];
        ServedRadii { directions, nearness, least: 0.0, level: Level::new(), scale: 1.0, frame }
    }

    /// Starts again from a viewpoint, where radii are expected to be near `scale`.
    #[inline]
    pub fn clear(&mut self, view: &Viewpoint<D>, scale: f64) {
        self.nearness.fill([0.0; LANES]);
        self.least = 0.0;
        self.scale = scale;
        if D == 3 && view.surface == Surface::Globe {
            let up = unit(&view.position);
            let lowest = usize::from(up[1].abs() < up[0].abs());
            let first = unit(&view.tangent(&std::array::from_fn(|k| f64::from(k == lowest))));
            let cross = |k: usize| {
                up[(k + 1) % D] * first[(k + 2) % D] - up[(k + 2) % D] * first[(k + 1) % D]
            };
            self.frame = [first, std::array::from_fn(cross), [0.0; D]];
        }
    }

    /// Along a direction at an angle θ from its axis, a witness serves from the radius
    /// `setback / (|axis|·cos θ − slope)` on. Across a sector θ grows by at most α, and wherever
    /// that matters `|axis|·sin θ` is at most `spread`.
    #[inline]
    pub fn add(&mut self, witnesses: &[Witness<D>]) {
        dispatch!(self.level, simd => self.add_in(simd, witnesses));
    }

    #[inline(always)]
    fn add_in<S: Simd>(&mut self, simd: S, witnesses: &[Witness<D>]) {
        for witness in witnesses {
            let along = |k: usize| vector::dot(&self.frame[k], &witness.axis);
            let axis = [along(0), along(1), if D == 2 { 0.0 } else { along(2) }];
            let spread = larger(vector::dot(&axis, &axis) - witness.slope.powi(2), 0.0).sqrt();
            let factor = smaller(self.scale / witness.setback, 1.0 / TINY);
            let scaled = |part: f64| (part * factor) as f32;
            let axis = axis.map(scaled);
            let spread = scaled(spread);
            let slope = scaled(witness.slope + ERROR);
            for (nearness, sectors) in self.nearness.iter_mut().zip(&self.directions.sectors) {
                let mut value = -(f32x8::load_array_ref(simd, &sectors.widths) * spread + slope);
                for (middles, part) in sectors.middles.iter().zip(axis).take(D) {
                    value += f32x8::load_array_ref(simd, middles) * part;
                }
                let known = f32x8::load_array_ref(simd, nearness);
                value.simd_gt(known).select(value, known).store_array(nearness);
            }
        }
        if let Some((first, rest)) = self.nearness.split_first() {
            let mut least = f32x8::load_array_ref(simd, first);
            for nearness in rest {
                least = least.min(f32x8::load_array_ref(simd, nearness));
            }
            self.least = least.reduce_min();
        }
    }

    /// Closes the directions that leave `bounds`, which holds every site, through a face within
    /// `radius`.
    pub fn enclose(&mut self, view: &Viewpoint<D>, bounds: &Bounds<D>, radius: f64) {
        for (k, &x) in view.position.iter().enumerate() {
            for (sign, depth) in [(-1.0, x - bounds.low[k]), (1.0, bounds.high[k] - x)] {
                if depth < radius {
                    self.add(&[view.half_space(k, sign, depth + 1e-3 * radius, bounds)]);
                }
            }
        }
    }

    /// A chord beyond which every sector is served. It may be infinite.
    #[inline]
    pub fn radius(&self) -> f64 {
        let least = f64::from(self.least);
        if least > TINY { self.scale / least } else { f64::INFINITY }
    }

    /// The middle of the sector that sets the radius.
    pub fn weakest(&self) -> Option<[f64; D]> {
        let at =
            self.nearness.as_flattened().iter().position(|&nearness| nearness == self.least)?;
        let middle =
            self.directions.sectors[at / LANES].middles.map(|axis| f64::from(axis[at % LANES]));
        Some(unit(
            &(0..3).fold([0.0; D], |sum, k| vector::add_scaled(&sum, &self.frame[k], middle[k])),
        ))
    }
}
