//! Lengths as whole numbers.

use crate::geometry::vector::smaller;

/// Stands for any length from here on. Twice this does not overflow.
pub(super) const UNREACHED: i32 = (1 << 30) - 1;

/// A weight in units, rounded up by more than the error of the product.
#[inline(always)]
pub(super) fn units(scale: f64, weight: f64) -> i32 {
    // Adding 2^52 leaves the nearest whole number in the low bits.
    let sum = smaller(weight * scale + 0.501, f64::from(UNREACHED)) + (1_u64 << 52) as f64;
    sum.to_bits() as i32
}
