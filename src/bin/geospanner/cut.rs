//! `geospanner separate` and `geospanner order`: one cut of a graph, or a nested dissection.

use clap::Args;
use geospanner::io::Format;
use geospanner::separator::Cutter;
use serde_json::json;

use crate::failure::Result;
use crate::input::{GraphFiles, Lengths, one_of};
use crate::output::{Output, timed};

const FORMATS: &[Format] = &[Format::Csv, Format::Svg];

const SEPARATE_EXAMPLES: &str = "\
Examples:
  geospanner separate points.csv edges.csv -o sides.csv
  geospanner separate points.csv edges.csv -o ring.svg
  geospanner separate points.csv edges.csv --balance 0.51 --json";

const ORDER_EXAMPLES: &str = "\
Examples:
  geospanner order points.csv edges.csv -o order.txt
  geospanner build points.csv -t 1.5 | geospanner order points.csv -";

/// Cut a graph in two by removing few points, and write CSV `point,side` or an SVG picture
#[derive(Args)]
#[command(after_help = SEPARATE_EXAMPLES)]
pub struct Separate {
    /// The largest share of the points that one side may have
    #[arg(long, value_name = "B", default_value_t = 0.6, allow_negative_numbers = true)]
    balance: f64,
    /// The format to write [default: by the extension of FILE, or else csv]
    #[arg(long, value_name = "F", value_parser = one_of(FORMATS, Format::name))]
    format: Option<Format>,
    #[command(flatten)]
    output: Output,
    #[command(flatten)]
    input: GraphFiles,
}

/// Order the points by nested dissection: one point a line, the first to eliminate first
#[derive(Args)]
#[command(after_help = ORDER_EXAMPLES)]
pub struct Order {
    /// The largest share of a piece that one side of its cut may have
    #[arg(long, value_name = "B", default_value_t = 0.6, allow_negative_numbers = true)]
    balance: f64,
    /// Write the place of each point in the order, as the .iperm files of METIS do
    #[arg(long)]
    inverse: bool,
    #[command(flatten)]
    output: Output,
    #[command(flatten)]
    input: GraphFiles,
}

impl Separate {
    pub fn run(&self, seed: u64) -> Result<()> {
        let format = self.output.format_or_csv(self.format, FORMATS)?;
        self.output.check(&self.input.paths())?;
        let graph = self.input.read(&Lengths::IGNORED)?;
        let picture = (format == Format::Svg).then(|| graph.picture()).transpose()?;
        let cutter = Cutter::new().balance(self.balance).seed(seed);
        let (cut, seconds) = timed("cutting", |it| graph.separate(&cutter.monitor(it)))?;
        self.output.data(|out| match picture {
            Some(picture) => out.write_all(picture.separator(&cut).to_string().as_bytes()),
            None => graph.write_sides(out, &cut),
        })?;
        let [separator, inside, outside] =
            [cut.separator, cut.inside, cut.outside].map(|it| it.len());
        let json = json!({
            "points": graph.node_count(), "separator": separator, "inside": inside, "outside": outside,
            "seconds": seconds,
        });
        let line =
            format!("{separator} points separate {inside} from {outside}, in {seconds:.2} s");
        self.output.summary(&json, line)
    }
}

impl Order {
    pub fn run(&self, seed: u64) -> Result<()> {
        self.output.check_plain("one number a line", &["csv"], &self.input.paths())?;
        let graph = self.input.read(&Lengths::IGNORED)?;
        let cutter = Cutter::new().balance(self.balance).seed(seed);
        let (dissection, seconds) = timed("dissecting", |it| graph.dissect(&cutter.monitor(it)))?;
        let mut numbers: Vec<usize> = dissection.order().iter().map(|node| node.index()).collect();
        if self.inverse {
            for (place, node) in dissection.order().iter().enumerate() {
                numbers[node.index()] = place;
            }
        }
        let lines: String = numbers.iter().map(|number| format!("{number}\n")).collect();
        self.output.data(|out| out.write_all(lines.as_bytes()))?;
        let points = numbers.len();
        let json = json!({"points": points, "seconds": seconds});
        self.output.summary(&json, format_args!("an order of {points} points, in {seconds:.2} s"))
    }
}
