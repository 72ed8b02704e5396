//! A table of served radii by direction, which tells a sweep when to stop.

use super::Witness;
use crate::space::Surface;
use crate::space::vector::{self, larger, rounding, smaller};

/// Sectors across the angle that one edge serves. More end a sweep sooner, and cost more to update.
const SECTORS_PER_CONE: f64 = 4.0;

/// Rays that cut the half-space of growing first coordinate into sectors. Each sector lies in the
/// convex hull of the rays `i`, `i + 1`, `i + row` and `i + row + 1`.
///
/// Only the plane and flat space have any. Elsewhere a sweep ends by testing boxes.
#[derive(Debug)]
pub(crate) struct Compass<const D: usize> {
    /// One list for each coordinate of the rays.
    rays: [Vec<f64>; D],
    row: usize,
    /// The table before any witness: 0 at a sector, and infinite where a row wraps round.
    blank: Vec<f64>,
}

impl<const D: usize> Compass<D> {
    /// A compass fine enough for witnesses of this stretch.
    pub fn new(stretch: f64, surface: Surface) -> Self {
        let cone = 2.0 * (1.0 / stretch.max(1.0)).acos();
        let across = |least: f64, most: f64| {
            (SECTORS_PER_CONE * std::f64::consts::PI / cone).clamp(least, most) as usize / 2 * 2 + 2
        };
        let (mut directions, mut row, mut blank) = (Vec::new(), 0, Vec::new());
        if D == 2 {
            let side = across(6.0, 62.0);
            directions.extend((0..=side).map(|i| {
                let (sin, cos) = (std::f64::consts::PI * i as f64 / side as f64).sin_cos();
                [sin, cos, 0.0]
            }));
            blank = vec![0.0; side];
        } else if D == 3 && surface == Surface::Flat {
            // A square grid, folded onto half an octahedron.
            let side = across(6.0, 22.0);
            row = side + 1;
            directions.extend((0..row * row).map(|i| {
                let [s, t] = [i / row, i % row].map(|k| k as f64 / side as f64 - 0.5);
                let ray = [1.0 - (s + t).abs() - (s - t).abs(), s + t, s - t];
                vector::scale(&ray, 1.0 / vector::norm(&ray))
            }));
            let wraps = |i: usize| i % row == side;
            blank.extend((0..side * row - 1).map(|i| if wraps(i) { f64::INFINITY } else { 0.0 }));
        }
        let rays = std::array::from_fn(|k| directions.iter().map(|ray| ray[k]).collect());
        Compass { rays, row, blank }
    }
}

/// For each sector, the inverse of a radius beyond which one witness serves all of it.
#[derive(Debug)]
pub(crate) struct Horizon<'a, const D: usize> {
    compass: &'a Compass<D>,
    nearness: Vec<f64>,
    by_ray: Vec<f64>,
}

impl<'a, const D: usize> Horizon<'a, D> {
    pub fn new(compass: &'a Compass<D>) -> Self {
        Horizon { compass, nearness: compass.blank.clone(), by_ray: compass.rays[0].clone() }
    }

    #[inline]
    pub fn clear(&mut self) {
        self.nearness.copy_from_slice(&self.compass.blank);
    }

    /// Along a ray `u`, a witness serves from the radius `setback / (axis·u − slope)` on. Inside a
    /// sector, `axis·u` is no less than on the worst of its rays.
    #[inline]
    pub fn add(&mut self, witness: &Witness<D>) {
        let (rays, sectors) = (self.by_ray.len(), self.nearness.len());
        if rays == 0 {
            return;
        }
        let slope = witness.slope + rounding::<D>();
        let inverse = (1.0 - rounding::<D>()) / witness.setback;
        let coordinates: [&[f64]; D] = std::array::from_fn(|k| &self.compass.rays[k][..rays]);
        for (i, value) in self.by_ray.iter_mut().enumerate() {
            let ray = std::array::from_fn(|k| coordinates[k][i]);
            *value = (vector::dot(&witness.axis, &ray) - slope) * inverse;
        }
        let row = self.compass.row;
        let [a, b, c, d] = [0, 1, row, row + 1].map(|shift| &self.by_ray[shift..shift + sectors]);
        for (i, nearness) in self.nearness.iter_mut().enumerate() {
            let far_side = if D == 2 { a[i] } else { smaller(a[i], smaller(c[i], d[i])) };
            *nearness = larger(smaller(far_side, b[i]), *nearness);
        }
    }

    /// A radius beyond which the whole half-space is served. It may be infinite.
    #[inline]
    pub fn radius(&self) -> f64 {
        let least = self.nearness.iter().copied().reduce(smaller);
        least.map_or(f64::INFINITY, |least| 1.0 / least)
    }
}
