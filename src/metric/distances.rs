//! The metric trait, and the usual metrics on coordinates.

use crate::Coordinate;

/// A distance between values of type `P`. Every `Fn(&P, &P) -> f64` is one.
///
/// It must be finite, not negative, the same in both directions and the same at every call, and
/// must obey the triangle inequality. Different points may be at distance zero.
///
/// ```
/// use geospanner::metric::Metric;
///
/// struct Hamming;
///
/// impl Metric<u64> for Hamming {
///     fn distance(&self, a: &u64, b: &u64) -> f64 {
///         f64::from((a ^ b).count_ones())
///     }
/// }
///
/// let graph = geospanner::metric::spanner(&[0b00, 0b01, 0b11], &Hamming, 1.5)?;
/// assert_eq!(graph.edge_count(), 2);
/// # Ok::<(), geospanner::Error>(())
/// ```
pub trait Metric<P>: Sync {
    /// The distance between `a` and `b`. It may be called from several threads at once.
    fn distance(&self, a: &P, b: &P) -> f64;
}

impl<P, F: Fn(&P, &P) -> f64 + Sync> Metric<P> for F {
    fn distance(&self, a: &P, b: &P) -> f64 {
        self(a, b)
    }
}

/// The sum of the differences of the coordinates, for arrays, vectors and slices of numbers.
///
/// Lists of unequal length are at distance NaN, which every construction reports as an error.
///
/// ```
/// use geospanner::metric::{Manhattan, Metric};
///
/// assert_eq!(Manhattan.distance(&[0, 0], &[3, -4]), 7.0);
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub struct Manhattan;

/// The straight distance. It takes the same points as [`Manhattan`].
///
/// It suits points that lie near a surface of few dimensions in a space of many. In few dimensions
/// [`geospanner::spanner`](crate::spanner()) is much faster.
///
/// ```
/// use geospanner::metric::{Euclidean, Metric};
///
/// assert_eq!(Euclidean.distance(&vec![0.0, 0.0], &vec![3.0, -4.0]), 5.0);
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub struct Euclidean;

fn differences<T: Coordinate>(a: &[T], b: &[T]) -> impl Iterator<Item = f64> {
    a.iter().zip(b).map(|(x, y)| (x.to_f64() - y.to_f64()).abs())
}

fn sum<T: Coordinate>(a: &[T], b: &[T]) -> f64 {
    differences(a, b).fold(0.0, |sum, next| sum + next)
}

/// Unlike `f64::max`, the order of the bits keeps a NaN.
fn greatest<T: Coordinate>(a: &[T], b: &[T]) -> f64 {
    f64::from_bits(differences(a, b).map(f64::to_bits).max().unwrap_or(0))
}

fn straight<T: Coordinate>(a: &[T], b: &[T]) -> f64 {
    let squares: f64 = differences(a, b).map(|x| x * x).sum();
    if (1e-280..f64::INFINITY).contains(&squares) {
        return squares.sqrt();
    }
    // The squares left the range of `f64`, so measure in units of the greatest difference.
    let unit = greatest(a, b);
    if unit == 0.0 || !unit.is_finite() {
        return unit;
    }
    unit * differences(a, b).map(|x| (x / unit) * (x / unit)).sum::<f64>().sqrt()
}

macro_rules! on_lists {
    ($($metric:ty => $norm:ident),*) => {$(
        impl<T: Coordinate> Metric<&[T]> for $metric {
            fn distance(&self, a: &&[T], b: &&[T]) -> f64 {
                if a.len() == b.len() { $norm(a, b) } else { f64::NAN }
            }
        }

        impl<T: Coordinate> Metric<Vec<T>> for $metric {
            fn distance(&self, a: &Vec<T>, b: &Vec<T>) -> f64 {
                self.distance(&a.as_slice(), &b.as_slice())
            }
        }

        impl<T: Coordinate, const D: usize> Metric<[T; D]> for $metric {
            fn distance(&self, a: &[T; D], b: &[T; D]) -> f64 {
                $norm(a, b)
            }
        }
    )*};
}
on_lists!(Manhattan => sum, Euclidean => straight);
