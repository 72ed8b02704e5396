//! Witness tests in vector lanes: many sites against one witness, or many witnesses against a box.
//!
//! The vectors are the widest that the processor has. Each lane rounds as a single number would, so
//! the answers are the same on all.

use fearless_simd::{Level, Simd, dispatch, f64x4, f64x8, prelude::*};

use super::{Patch, Viewpoint, Witness};
use crate::geometry::{EARTH_RADIUS, LEAF, Surface};

/// A leaf as seen from a viewpoint, one site to a lane.
pub(super) struct Leaf<'a, const D: usize> {
    pub view: &'a Viewpoint<D>,
    pub coordinates: &'a [[f64; LEAF]; D],
    /// Only sites at a chord above the first and up to the second are due.
    pub settled: f64,
    pub range: f64,
}

const WIDTH: usize = 4;

/// Witnesses, one to a lane. An empty lane has an infinite setback.
#[derive(Clone, Copy)]
struct Group<const D: usize> {
    axis: [[f64; WIDTH]; D],
    setback: [f64; WIDTH],
    slope: [f64; WIDTH],
}

/// The witnesses of one viewpoint.
pub(crate) struct Witnesses<const D: usize> {
    list: Vec<Witness<D>>,
    groups: Vec<Group<D>>,
    /// How many of the list are in the groups. Most sweeps test no box, and need none.
    grouped: usize,
    level: Level,
}

impl<const D: usize> Default for Witnesses<D> {
    fn default() -> Self {
        Witnesses { list: Vec::new(), groups: Vec::new(), grouped: 0, level: Level::new() }
    }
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

    /// A bit for each due site in the owned half of space that no witness from number `first` on
    /// serves. If there is one, `chords` gets the chords of all, rounded exactly as
    /// [`chord`](crate::geometry::vector::chord) rounds them.
    #[inline]
    pub(super) fn unserved(&self, first: usize, leaf: &Leaf<D>, chords: &mut [f64; LEAF]) -> u32 {
        dispatch!(self.level, simd => unserved(simd, &self.list[first..], leaf, chords))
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
        dispatch!(self.level, simd => one_serves(simd, &self.groups[first / WIDTH..], patches))
    }

    fn regroup(&mut self) {
        let zeros = [0.0; WIDTH];
        let blank = Group { axis: [zeros; D], setback: [f64::INFINITY; WIDTH], slope: zeros };
        self.groups.resize(self.list.len().div_ceil(WIDTH), blank);
        for (at, witness) in self.list.iter().enumerate().skip(self.grouped) {
            let group = &mut self.groups[at / WIDTH];
            let lane = at % WIDTH;
            for (axis, part) in group.axis.iter_mut().zip(witness.axis) {
                axis[lane] = part;
            }
            group.setback[lane] = witness.setback;
            group.slope[lane] = witness.slope;
        }
        self.grouped = self.list.len();
    }
}

#[inline(always)]
fn unserved<S: Simd, const D: usize>(
    simd: S,
    witnesses: &[Witness<D>],
    &Leaf { view, coordinates, settled, range }: &Leaf<D>,
    chords: &mut [f64; LEAF],
) -> u32 {
    let mut offsets = [f64x8::splat(simd, 0.0); D];
    for (k, offset) in offsets.iter_mut().enumerate() {
        *offset = f64x8::load_array_ref(simd, &coordinates[k]) - view.position[k];
    }
    let lengths = norm(&offsets);
    let is_due = lengths.simd_gt(settled) & lengths.simd_le(range) & offsets[0].simd_ge(0.0);
    let mut open = is_due.to_bitmask();
    if open == 0 {
        return 0;
    }
    let mut reaches = lengths;
    if D == 3 && view.surface == Surface::Globe {
        let height = dot(&view.position, &offsets) * EARTH_RADIUS.powi(-2);
        let mut tangents = offsets;
        for (tangent, up) in tangents.iter_mut().zip(view.position) {
            *tangent -= height * up;
        }
        reaches = norm(&tangents);
    }
    // The latest witnesses are the likeliest.
    for witness in witnesses.iter().rev() {
        let needed = reaches * witness.slope + witness.setback;
        open &= !dot(&witness.axis, &offsets).simd_ge(needed).to_bitmask();
        if open == 0 {
            return 0;
        }
    }
    lengths.store_array(chords);
    open as u32
}

#[inline(always)]
fn dot<S: Simd, const D: usize>(a: &[f64; D], b: &[f64x8<S>; D]) -> f64x8<S> {
    let mut sum = b[0] * a[0];
    for k in 1..D {
        sum += b[k] * a[k];
    }
    sum
}

#[inline(always)]
fn norm<S: Simd, const D: usize>(a: &[f64x8<S>; D]) -> f64x8<S> {
    let mut sum = a[0] * a[0];
    for &part in &a[1..] {
        sum += part * part;
    }
    sum.sqrt()
}

#[inline(always)]
fn one_serves<S: Simd, const D: usize, const N: usize>(
    simd: S,
    groups: &[Group<D>],
    patches: &[Patch<D>; N],
) -> bool {
    for group in groups.iter().rev() {
        let slope = f64x4::load_array_ref(simd, &group.slope);
        let mut lanes = u64::MAX;
        for patch in patches {
            let mut least = -f64x4::load_array_ref(simd, &group.setback);
            for (k, axis) in group.axis.iter().enumerate() {
                let axis = f64x4::load_array_ref(simd, axis);
                let gradient = axis - slope * patch.outward[k];
                least += axis * patch.centre[k] - gradient.abs() * patch.half_sides[k];
            }
            lanes &= least.simd_ge(slope * patch.reach).to_bitmask();
        }
        if lanes != 0 {
            return true;
        }
    }
    false
}
