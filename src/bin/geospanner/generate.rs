//! `geospanner generate`: points of a test shape.

use std::fmt;

use clap::Args;
use clap::builder::RangedU64ValueParser;
use geospanner::{Shape, io, limits};
use serde::Serialize;

use crate::failure::Result;
use crate::options::one_of;
use crate::output::Output;

const EXAMPLES: &str = "\
Examples:
  geospanner generate uniform 100000 -o square.csv
  geospanner generate circle 5000 --dim 3 --seed 7 -o sphere.csv";

/// Write points of a test shape as CSV
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Generate {
    /// The shape
    #[arg(value_parser = one_of(Shape::ALL, Shape::name))]
    shape: Shape,
    /// The number of points
    #[arg(value_name = "N")]
    #[arg(value_parser = RangedU64ValueParser::<usize>::new().range(0..=limits::MAX_POINTS as u64))]
    count: usize,
    /// The number of coordinates, from 1 to 4
    #[arg(long, value_name = "D", default_value_t = 2)]
    #[arg(value_parser = clap::value_parser!(u8).range(1..=4))]
    dim: u8,
    #[command(flatten)]
    output: Output,
}

#[derive(Serialize)]
struct Summary {
    points: usize,
    dimension: u8,
}

impl Generate {
    pub fn run(&self, seed: u64) -> Result<()> {
        self.output.format(&[])?;
        self.output.warn_unless("CSV", &["csv"]);
        self.output.check(&[])?;
        let Generate { shape, count, dim, .. } = *self;
        self.output.data(|out| match dim {
            1 => io::write_points(out, shape.points::<1>(count, seed)),
            2 => io::write_points(out, shape.points::<2>(count, seed)),
            3 => io::write_points(out, shape.points::<3>(count, seed)),
            _ => io::write_points(out, shape.points::<4>(count, seed)),
        })?;
        self.output.summary(&Summary { points: count, dimension: dim })
    }
}

impl fmt::Display for Summary {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} points of dimension {}", self.points, self.dimension)
    }
}
