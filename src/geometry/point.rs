//! The trait that gives a caller's type a position.

use ordered_float::{NotNan, OrderedFloat};

use super::Surface;

/// A value with a position in `D` dimensions.
///
/// Arrays and tuples of numbers are points as they are, and so is [`LatLon`](crate::LatLon).
/// A type of your own needs one method:
///
/// ```
/// #[derive(Clone)]
/// struct Depot { name: &'static str, x: f64, y: f64 }
///
/// impl geospanner::Point<2> for Depot {
///     fn position(&self) -> [f64; 2] { [self.x, self.y] }
/// }
///
/// let north = Depot { name: "North", x: 3.0, y: 4.0 };
/// let south = Depot { name: "South", x: 0.0, y: 0.0 };
/// assert_eq!(geospanner::distance(&north, &south), 5.0);
/// ```
pub trait Point<const D: usize> {
    /// Where distances are measured. By default a type whose `position` is that of a
    /// [`LatLon`](crate::LatLon) is on the globe, and any other is flat.
    const SURFACE: Surface = Surface::Inferred;

    /// The Cartesian coordinates.
    fn position(&self) -> [f64; D];

    /// Lets a type refuse a value in its own terms, as point number `index`. The coordinates are
    /// checked afterwards in any case.
    fn validate(&self, index: usize) -> crate::Result<()> {
        let _ = index;
        Ok(())
    }
}

/// The distance between two points: the weight that a spanner gives an edge between them, and an
/// admissible estimate for A*.
///
/// The two may be of different types. It does not compile if one is flat and the other on the globe.
///
/// ```
/// assert_eq!(geospanner::distance(&[0.0_f32, 0.0], &(3, 4)), 5.0);
/// ```
///
/// ```compile_fail
/// geospanner::distance(&[0.0, 0.0, 0.0], &geospanner::LatLon::new(0.0, 0.0));
/// ```
pub fn distance<P: Point<D>, Q: Point<D>, const D: usize>(a: &P, b: &Q) -> f64 {
    let surface = const {
        match (P::SURFACE, Q::SURFACE) {
            (Surface::Flat, Surface::Globe) | (Surface::Globe, Surface::Flat) => {
                panic!("one point is flat, and the other is on the globe")
            }
            (Surface::Inferred, named) | (named, _) => named,
        }
    };
    let ends = [a.position(), b.position()];
    surface.of(&ends).unwrap_or(Surface::Flat).distance(&ends[0], &ends[1])
}

/// A number that can be a coordinate: a float, or an integer that `f64` holds exactly.
pub trait Coordinate: Copy {
    /// The same number as an `f64`.
    fn to_f64(self) -> f64;
}

macro_rules! coordinates {
    ($($number:ty),*) => {$(
        impl Coordinate for $number {
            fn to_f64(self) -> f64 {
                f64::from(self)
            }
        }
    )*};
}
coordinates!(f64, f32, i32, u32, i16, u16, i8, u8);

impl<T: Coordinate> Coordinate for OrderedFloat<T> {
    fn to_f64(self) -> f64 {
        self.0.to_f64()
    }
}

impl<T: Coordinate + ordered_float::FloatCore> Coordinate for NotNan<T> {
    fn to_f64(self) -> f64 {
        self.into_inner().to_f64()
    }
}

impl<T: Coordinate, const D: usize> Point<D> for [T; D] {
    const SURFACE: Surface = Surface::Flat;

    fn position(&self) -> [f64; D] {
        self.map(T::to_f64)
    }
}

macro_rules! tuple_points {
    ($($dimension:literal: $tuple:ty => [$($field:tt),*];)*) => {$(
        impl<T: Coordinate> Point<$dimension> for $tuple {
            const SURFACE: Surface = Surface::Flat;

            fn position(&self) -> [f64; $dimension] {
                [$(self.$field.to_f64()),*]
            }
        }
    )*};
}
tuple_points! {
    1: (T,) => [0];
    2: (T, T) => [0, 1];
    3: (T, T, T) => [0, 1, 2];
    4: (T, T, T, T) => [0, 1, 2, 3];
}

impl<P: Point<D>, const D: usize> Point<D> for &P {
    const SURFACE: Surface = P::SURFACE;

    fn position(&self) -> [f64; D] {
        P::position(self)
    }

    fn validate(&self, index: usize) -> crate::Result<()> {
        P::validate(self, index)
    }
}
