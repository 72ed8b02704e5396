//! Witness tests in vector lanes: many sites against one witness, or many witnesses against a box.

use wide::{f64x4, f64x8};

use super::{Patch, Viewpoint, Witness};
use crate::space::{EARTH_RADIUS, Surface};

/// The sites of a leaf as seen from a viewpoint, one to a lane.
pub(super) struct Sites<const D: usize> {
    pub offsets: [f64x8; D],
    pub chords: f64x8,
    reaches: f64x8,
}

impl<const D: usize> Sites<D> {
    /// The chords are rounded exactly as [`chord`](crate::space::vector::chord) rounds them.
    #[inline(always)]
    pub fn new(view: &Viewpoint<D>, leaf: &[f64x8; D]) -> Self {
        let mut offsets = *leaf;
        for (offset, origin) in offsets.iter_mut().zip(view.position) {
            *offset -= f64x8::splat(origin);
        }
        let chords = norm(&offsets);
        let mut reaches = chords;
        if D == 3 && view.surface == Surface::Globe {
            let height = dot(&view.position, &offsets) * f64x8::splat(EARTH_RADIUS.powi(-2));
            let mut tangents = offsets;
            for (tangent, up) in tangents.iter_mut().zip(view.position) {
                *tangent -= height * f64x8::splat(up);
            }
            reaches = norm(&tangents);
        }
        Sites { offsets, chords, reaches }
    }

    /// A bit for each site that the witness serves.
    #[inline(always)]
    pub fn served(&self, witness: &Witness<D>) -> u32 {
        let needed = f64x8::splat(witness.slope) * self.reaches + f64x8::splat(witness.setback);
        dot(&witness.axis, &self.offsets).simd_ge(needed).to_bitmask()
    }
}

#[inline(always)]
fn dot<const D: usize>(a: &[f64; D], b: &[f64x8; D]) -> f64x8 {
    (1..D).fold(f64x8::splat(a[0]) * b[0], |sum, k| sum + f64x8::splat(a[k]) * b[k])
}

#[inline(always)]
fn norm<const D: usize>(a: &[f64x8; D]) -> f64x8 {
    (1..D).fold(a[0] * a[0], |sum, k| sum + a[k] * a[k]).sqrt()
}

const WIDTH: usize = 4;

/// Witnesses, one to a lane. An empty lane has an infinite setback.
#[derive(Clone, Copy)]
struct Group<const D: usize> {
    axis: [f64x4; D],
    setback: f64x4,
    slope: f64x4,
}

/// The witnesses of one viewpoint.
#[derive(Default)]
pub(crate) struct Witnesses<const D: usize> {
    list: Vec<Witness<D>>,
    groups: Vec<Group<D>>,
    /// How many of the list are in the groups. Most sweeps test no box, and need none.
    grouped: usize,
}

impl<const D: usize> Witnesses<D> {
    #[inline]
    pub fn clear(&mut self) {
        self.list.clear();
        self.groups.clear();
        self.grouped = 0;
    }

    #[inline]
    pub fn push(&mut self, witness: Witness<D>) {
        self.list.push(witness);
    }

    #[inline]
    pub fn list(&self) -> &[Witness<D>] {
        &self.list
    }

    /// Whether one witness serves all of the patches, by the test of [`Witness::serves`].
    #[inline(always)]
    pub fn one_serves<const N: usize>(&mut self, patches: &[Patch<D>; N]) -> bool {
        self.one_serves_from(0, patches)
    }

    /// The same, where the witnesses before `first` may be left out.
    #[inline(always)]
    pub fn one_serves_from<const N: usize>(
        &mut self,
        first: usize,
        patches: &[Patch<D>; N],
    ) -> bool {
        if self.grouped < self.list.len() {
            self.regroup();
        }
        // The latest witnesses are the likeliest.
        self.groups[first / WIDTH..].iter().rev().any(|group| {
            patches.iter().fold(u32::MAX, |lanes, patch| lanes & group.serving(patch)) != 0
        })
    }

    fn regroup(&mut self) {
        let blank = Group { axis: [f64x4::ZERO; D], setback: f64x4::INFINITY, slope: f64x4::ZERO };
        self.groups.resize(self.list.len().div_ceil(WIDTH), blank);
        for (at, witness) in self.list.iter().enumerate().skip(self.grouped) {
            let (group, lane) = (&mut self.groups[at / WIDTH], at % WIDTH);
            for (axis, part) in group.axis.iter_mut().zip(witness.axis) {
                axis.as_mut_array()[lane] = part;
            }
            group.setback.as_mut_array()[lane] = witness.setback;
            group.slope.as_mut_array()[lane] = witness.slope;
        }
        self.grouped = self.list.len();
    }
}

impl<const D: usize> Group<D> {
    /// A bit for each witness that serves the patch.
    #[inline(always)]
    fn serving(&self, patch: &Patch<D>) -> u32 {
        let mut least = -self.setback;
        for (k, &axis) in self.axis.iter().enumerate() {
            let gradient = axis - self.slope * f64x4::splat(patch.outward[k]);
            least += axis * f64x4::splat(patch.centre[k])
                - gradient.abs() * f64x4::splat(patch.half_sides[k]);
        }
        least.simd_ge(self.slope * f64x4::splat(patch.reach)).to_bitmask()
    }
}
