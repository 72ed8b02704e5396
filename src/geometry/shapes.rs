//! Point sets to test and time on.
//!
//! `libm` stands in for the platform's functions, so that a seed gives the same points everywhere.

use std::f64::consts::TAU;

use rand::RngExt;

use super::vector;
use crate::random::{Generator, generator};

/// A family of point sets, each hard for a construction in its own way.
///
/// ```
/// let points: Vec<[f64; 3]> = geospanner::Shape::Clusters.generate(100, 7);
/// assert_eq!(points.len(), 100);
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Shape {
    /// Uniform in the unit square or cube.
    Uniform,
    /// Twenty normal clouds of deviation 0.005 around uniform centres.
    Clusters,
    /// Whole-number coordinates, so that every distance ties.
    Grid,
    /// Uniform along the diagonal of the unit square or cube.
    Line,
    /// Uniform on the unit circle or sphere.
    Circle,
    /// Point `i` of `n` at radius `2^(200 − 400i/n)` and angle `2.399963·i`, in the first two axes.
    Spiral,
    /// A dense core with a heavy tail: each coordinate is a Cauchy draw.
    Outliers,
    /// Uniform, rounded to a grid with about four points to a position.
    Duplicates,
    /// All but two points on a line at 135°, and two far from it.
    Bar,
}

impl Shape {
    /// Every shape.
    pub const ALL: &'static [Shape] = &[
        Shape::Uniform,
        Shape::Clusters,
        Shape::Grid,
        Shape::Line,
        Shape::Circle,
        Shape::Spiral,
        Shape::Outliers,
        Shape::Duplicates,
        Shape::Bar,
    ];

    /// The name on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Shape::Uniform => "uniform",
            Shape::Clusters => "clusters",
            Shape::Grid => "grid",
            Shape::Line => "line",
            Shape::Circle => "circle",
            Shape::Spiral => "spiral",
            Shape::Outliers => "outliers",
            Shape::Duplicates => "duplicates",
            Shape::Bar => "bar",
        }
    }

    /// `count` points of this shape. The same seed gives the same points.
    pub fn generate<const D: usize>(self, count: usize, seed: u64) -> Vec<[f64; D]> {
        self.points(count, seed).collect()
    }

    /// The points of [`generate`](Self::generate), one at a time.
    pub fn points<const D: usize>(self, count: usize, seed: u64) -> impl Iterator<Item = [f64; D]> {
        let mut rng = generator(seed);
        let centres: Vec<_> = (0..20).map(|_| draw::<D>(&mut rng, uniform)).collect();
        let side = |cells: usize| (libm::pow(cells as f64, 1.0 / D as f64) - 1e-9).ceil().max(1.0);
        let in_plane = |x: f64, y: f64| std::array::from_fn(|k| [x, y, 0.0][k.min(2)]);
        (0..count).map(move |i| match self {
            Shape::Uniform => draw(&mut rng, uniform),
            Shape::Clusters => vector::add_scaled(&centres[i % 20], &draw(&mut rng, normal), 0.005),
            Shape::Grid => {
                let side = side(count) as usize;
                let mut rest = i;
                std::array::from_fn(|_| {
                    let digit = rest % side;
                    rest /= side;
                    digit as f64
                })
            }
            Shape::Line => [uniform(&mut rng); D],
            Shape::Circle => {
                let direction = draw(&mut rng, normal);
                let length = vector::norm(&direction);
                direction.map(|x| x / length)
            }
            Shape::Spiral => {
                let radius = libm::exp2(200.0 - 400.0 * i as f64 / count as f64);
                let (sin, cos) = libm::sincos(2.399963 * i as f64);
                in_plane(radius * cos, radius * sin)
            }
            Shape::Outliers => draw(&mut rng, |rng| libm::tan(0.5 * TAU * (uniform(rng) - 0.5))),
            Shape::Duplicates => {
                let side = side(count / 4);
                draw(&mut rng, |rng| (uniform(rng) * side).floor() / side)
            }
            Shape::Bar => match count - i {
                1 => in_plane(9.0, -7.0),
                2 => in_plane(-7.0, 9.0),
                _ => in_plane(i as f64 / count as f64, 1.0 - i as f64 / count as f64),
            },
        })
    }
}

fn draw<const D: usize>(rng: &mut Generator, one: impl Fn(&mut Generator) -> f64) -> [f64; D] {
    std::array::from_fn(|_| one(rng))
}

fn uniform(rng: &mut Generator) -> f64 {
    rng.random()
}

/// The Box–Muller transform.
fn normal(rng: &mut Generator) -> f64 {
    (-2.0 * libm::log(1.0 - uniform(rng))).sqrt() * libm::cos(TAU * uniform(rng))
}
