//! `geospanner pairs`: a pair decomposition as JSON Lines.

use clap::Args;
use geospanner::limits;
use geospanner::pairs::{PairMethod, SspdBuilder};
use serde_json::json;

use crate::failure::Result;
use crate::input::{PointFile, one_of};
use crate::output::{Output, timed};

const EXAMPLES: &str = "\
Examples:
  geospanner pairs points.csv -s 4 -o pairs.jsonl
  geospanner pairs points.csv -s 10 --method ring --json";

/// Point numbers that may be written for each pair of the size limit.
const NUMBERS_PER_PAIR: usize = 100;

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

impl Pairs {
    pub fn run(&self, seed: u64) -> Result<()> {
        self.output.check_plain("JSON Lines", &["jsonl", "ndjson"], &[&self.input.points])?;
        let graph = self.input.read()?;
        let builder = SspdBuilder::new(self.separation).method(self.method).reduce(self.reduce);
        let builder = builder.seed(seed).size_limit(self.size_limit);
        let most =
            self.output.wants_data().then(|| NUMBERS_PER_PAIR.saturating_mul(self.size_limit));
        let (pairs, seconds) = timed("pairing", |it| graph.pairs(&builder.monitor(it), most))?;
        self.output.data(|out| pairs.write(out))?;
        let points = pairs.point_count();
        let weight = pairs.weight();
        let json = json!({
            "method": self.method.name(), "points": points, "pairs": pairs.len(), "weight": weight,
            "max_per_point": pairs.max_per_point(), "seconds": seconds,
        });
        let line = format!("{} pairs of weight {weight} on {points} points", pairs.len());
        self.output.summary(&json, format_args!("{line}, in {seconds:.2} s"))
    }
}
