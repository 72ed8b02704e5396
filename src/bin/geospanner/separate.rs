//! `geospanner separate`: a small set of points whose removal splits a graph.

use std::fmt;

use clap::Args;
use geospanner::Point;
use geospanner::io::{Format, write_sides};
use geospanner::metric::DistanceMatrix;
use geospanner::petgraph::graph::NodeIndex;
use geospanner::separator::{Cutter, Separator};
use serde::Serialize;

use crate::failure::Result;
use crate::graph::{Graph, unweighted};
use crate::input::{GraphFiles, Lengths};
use crate::options::one_of;
use crate::output::Output;
use crate::progress::timed;
use crate::task::{Task, dispatch, stand_ins};

const FORMATS: &[Format] = &[Format::Csv, Format::Svg];

const EXAMPLES: &str = "\
Examples:
  geospanner separate points.csv edges.csv -o sides.csv
  geospanner separate points.csv edges.csv -o ring.svg
  geospanner separate points.csv edges.csv --balance 0.51 --json";

/// Cut a graph in two by removing few points, and write CSV `point,side` or an SVG picture
#[derive(Args)]
#[command(after_help = EXAMPLES)]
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

#[derive(Serialize)]
struct Summary {
    points: usize,
    separator: usize,
    inside: usize,
    outside: usize,
    seconds: f64,
}

impl Separate {
    pub fn run(&self, seed: u64) -> Result<()> {
        let format = self.output.format_or_csv(self.format, FORMATS)?;
        self.output.check(&self.input.paths())?;
        let (points, edges) = self.input.read(&Lengths::IGNORED)?;
        let graph = &unweighted(&points.geometry, edges.edges);
        let picture = (format == Format::Svg).then(|| points.picture(graph)).transpose()?;
        let cutter = Cutter::new().balance(self.balance).seed(seed);
        let (cut, seconds) = timed("cutting", |bar| {
            dispatch(&points.geometry, Job { cutter: cutter.on_progress(bar.hook()), graph })
        })?;
        self.output.data(|out| match picture {
            Some(picture) => out.write_all(picture.separator(&cut).to_string().as_bytes()),
            None => write_sides(out, &points, &cut),
        })?;
        self.output.summary(&Summary {
            points: graph.node_count(),
            separator: cut.separator.len(),
            inside: cut.inside.len(),
            outside: cut.outside.len(),
            seconds,
        })
    }
}

struct Job<'a> {
    cutter: Cutter,
    graph: &'a Graph,
}

impl Task for Job<'_> {
    type Output = Separator<NodeIndex>;

    fn run<P: Point<D> + Copy, const D: usize>(self, points: &[P]) -> Result<Self::Output> {
        Ok(self.cutter.separate_with(self.graph, |node| points[node.index()])?)
    }

    fn run_matrix(self, matrix: &DistanceMatrix) -> Result<Self::Output> {
        self.run(&stand_ins(matrix))
    }
}

impl fmt::Display for Summary {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Summary { separator, inside, outside, seconds, .. } = self;
        write!(f, "{separator} points separate {inside} from {outside}, in {seconds:.2} s")
    }
}
