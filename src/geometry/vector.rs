//! Arithmetic on coordinate arrays.

#[inline(always)]
pub(crate) fn sub<const D: usize>(a: &[f64; D], b: &[f64; D]) -> [f64; D] {
    std::array::from_fn(|k| a[k] - b[k])
}

#[inline(always)]
pub(crate) fn scale<const D: usize>(a: &[f64; D], factor: f64) -> [f64; D] {
    std::array::from_fn(|k| a[k] * factor)
}

/// `a + factor·b`.
#[inline(always)]
pub(crate) fn add_scaled<const D: usize>(a: &[f64; D], b: &[f64; D], factor: f64) -> [f64; D] {
    std::array::from_fn(|k| a[k] + b[k] * factor)
}

#[inline(always)]
pub(crate) fn dot<const D: usize>(a: &[f64; D], b: &[f64; D]) -> f64 {
    // Adding to -0.0 changes nothing, so the first addition is compiled away.
    (0..D).fold(-0.0, |sum, k| sum + a[k] * b[k])
}

#[inline(always)]
pub(crate) fn norm<const D: usize>(a: &[f64; D]) -> f64 {
    dot(a, a).sqrt()
}

/// The square of the straight distance.
#[inline(always)]
pub(crate) fn chord_squared<const D: usize>(a: &[f64; D], b: &[f64; D]) -> f64 {
    let offset = sub(a, b);
    dot(&offset, &offset)
}

/// The straight distance.
#[inline(always)]
pub(crate) fn chord<const D: usize>(a: &[f64; D], b: &[f64; D]) -> f64 {
    chord_squared(a, b).sqrt()
}

/// The larger of two numbers. Unlike `f64::max` it is one instruction, and returns `b` on a NaN.
#[inline(always)]
pub(crate) fn larger(a: f64, b: f64) -> f64 {
    if a > b { a } else { b }
}

/// The smaller of two numbers. Unlike `f64::min` it is one instruction, and returns `b` on a NaN.
#[inline(always)]
pub(crate) fn smaller(a: f64, b: f64) -> f64 {
    if a < b { a } else { b }
}

/// A bound on the relative rounding error of a short formula over `D` coordinates.
pub(crate) const fn rounding<const D: usize>() -> f64 {
    8.0 * (D as f64 + 4.0) * f64::EPSILON
}
