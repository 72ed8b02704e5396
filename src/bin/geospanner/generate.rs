//! `geospanner generate`: points of a test shape.

use clap::Args;
use geospanner::Shape;
use serde_json::json;

use crate::failure::Result;
use crate::input::one_of;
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
    count: usize,
    /// The number of coordinates, from 1 to 4
    #[arg(long, value_name = "D", default_value_t = 2)]
    #[arg(value_parser = clap::value_parser!(u8).range(1..=4))]
    dim: u8,
    #[command(flatten)]
    output: Output,
}

impl Generate {
    pub fn run(&self, seed: u64) -> Result<()> {
        self.output.check_plain("CSV", &["csv"], &[])?;
        let Generate { shape, count, dim, .. } = *self;
        self.output.data(|out| shape.write(out, dim.into(), count, seed))?;
        let json = json!({"points": count, "dimension": dim});
        self.output.summary(&json, format_args!("{count} points of dimension {dim}"))
    }
}
