//! `geospanner pairs`: a pair decomposition as JSON Lines.

use std::fmt;

use clap::Args;
use geospanner::metric::DistanceMatrix;
use geospanner::pairs::{PairMethod, Sspd, SspdBuilder};
use geospanner::{Point, io, limits};
use serde::Serialize;

use crate::failure::{Failure, Result};
use crate::input::PointFile;
use crate::options::one_of;
use crate::output::Output;
use crate::progress::timed;
use crate::task::{Task, dispatch};

const EXAMPLES: &str = "\
Examples:
  geospanner pairs points.csv -s 4 -o pairs.jsonl
  geospanner pairs points.csv -s 10 --method ring --json";

/// Point numbers that may be written for each pair of the size limit. Sides share their memory, but
/// not their text, so a decomposition that fits in memory can still fill any disk.
const NUMBERS_PER_PAIR: u64 = 100;

/// The weight is first estimated from one point in this many.
const SAMPLE_STEP: usize = 16;

/// Cover all pairs of points by separated pairs of sets, written as JSON Lines
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Pairs {
    /// The separation: the gap of a pair is at least S times its smaller diameter
    #[arg(short, long, value_name = "S", allow_negative_numbers = true)]
    separation: f64,
    /// The construction
    #[arg(long, value_name = "M", default_value = PairMethod::default().name())]
    #[arg(value_parser = one_of(PairMethod::ALL, PairMethod::name))]
    method: PairMethod,
    /// Merge the pairs down to a linear number, which may cover two points more than once
    #[arg(long)]
    reduce: bool,
    /// Stop rather than store more than N pairs, or write more than 100 N point numbers
    #[arg(long, value_name = "N", default_value_t = limits::DEFAULT_SIZE_LIMIT)]
    size_limit: usize,
    #[command(flatten)]
    output: Output,
    #[command(flatten)]
    input: PointFile,
}

#[derive(Serialize)]
struct Summary {
    method: &'static str,
    points: usize,
    pairs: usize,
    weight: u64,
    max_per_point: usize,
    seconds: f64,
}

impl Pairs {
    pub fn run(&self, seed: u64) -> Result<()> {
        self.output.format(&[])?;
        self.output.warn_unless("JSON Lines", &["jsonl", "ndjson"]);
        self.output.check(&[&self.input.points])?;
        let points = self.input.read()?;
        let builder = SspdBuilder::new(self.separation).method(self.method).reduce(self.reduce);
        let builder = builder.seed(seed).size_limit(self.size_limit);
        let most = NUMBERS_PER_PAIR.saturating_mul(self.size_limit as u64);
        let most = if self.output.wants_data() { most } else { u64::MAX };
        let (pairs, seconds) = timed("pairing", |bar| {
            dispatch(&points.geometry, Job { builder: builder.on_progress(bar.hook()), most })
        })?;
        let weight = pairs.weight();
        if weight > most {
            return Err(too_heavy(&weight.to_string(), most));
        }
        self.output.data(|out| io::write_pairs(out, pairs.iter()))?;
        self.output.summary(&Summary {
            method: self.method.name(),
            points: pairs.point_count(),
            pairs: pairs.len(),
            weight,
            max_per_point: pairs.max_per_point(),
            seconds,
        })
    }
}

fn too_heavy(weight: &str, most: u64) -> Failure {
    Failure::Usage(format!(
        "writing the pairs takes {weight} point numbers, more than the limit of {most}; lower -s, raise --size-limit, or use --json without -o for the counts alone"
    ))
}

struct Job {
    builder: SspdBuilder,
    /// The most weight that may be written.
    most: u64,
}

impl Task for Job {
    type Output = Sspd;

    fn run<P: Point<D> + Copy, const D: usize>(self, points: &[P]) -> Result<Sspd> {
        // A point is in more pairs the more points there are, so a sample gives too low a weight.
        if (points.len() as u64).pow(2) / 2 > self.most {
            let sample = Vec::from_iter(points.iter().copied().step_by(SAMPLE_STEP));
            let least =
                self.builder.build(&sample).map_or(0, |pairs| pairs.weight() * SAMPLE_STEP as u64);
            if least / 2 > self.most {
                return Err(too_heavy(&format!("about {least} or more"), self.most));
            }
        }
        Ok(self.builder.build(points)?)
    }

    fn run_matrix(self, matrix: &DistanceMatrix) -> Result<Sspd> {
        Ok(self.builder.build_metric(&matrix.points(), matrix)?)
    }
}

impl fmt::Display for Summary {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Summary { points, pairs, weight, seconds, .. } = self;
        write!(f, "{pairs} pairs of weight {weight} on {points} points, in {seconds:.2} s")
    }
}
