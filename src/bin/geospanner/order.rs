//! `geospanner order`: an elimination order by nested dissection.

use std::fmt;
use std::io::{BufWriter, Write};

use clap::Args;
use geospanner::Point;
use geospanner::metric::DistanceMatrix;
use geospanner::petgraph::graph::NodeIndex;
use geospanner::separator::Cutter;
use serde::Serialize;

use crate::failure::Result;
use crate::graph::{Graph, unweighted};
use crate::input::{GraphFiles, Lengths};
use crate::output::Output;
use crate::progress::timed;
use crate::task::{Task, dispatch, stand_ins};

const EXAMPLES: &str = "\
Examples:
  geospanner order points.csv edges.csv -o order.txt
  geospanner build points.csv -t 1.5 | geospanner order points.csv -";

/// Order the points by nested dissection: one point a line, the first to eliminate first
#[derive(Args)]
#[command(after_help = EXAMPLES)]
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

#[derive(Serialize)]
struct Summary {
    points: usize,
    seconds: f64,
}

impl Order {
    pub fn run(&self, seed: u64) -> Result<()> {
        self.output.format(&[])?;
        self.output.warn_unless("one number a line", &["csv"]);
        self.output.check(&self.input.paths())?;
        let (points, edges) = self.input.read(&Lengths::IGNORED)?;
        let graph = &unweighted(&points.geometry, edges.edges);
        let cutter = Cutter::new().balance(self.balance).seed(seed);
        let (order, seconds) = timed("dissecting", |bar| {
            dispatch(&points.geometry, Job { cutter: cutter.on_progress(bar.hook()), graph })
        })?;
        let mut lines = Vec::from_iter(order.iter().map(|node| node.index()));
        if self.inverse {
            order.iter().enumerate().for_each(|(place, node)| lines[node.index()] = place);
        }
        self.output.data(|out| {
            let mut out = BufWriter::new(out);
            lines.iter().try_for_each(|line| writeln!(out, "{line}"))?;
            out.flush()
        })?;
        self.output.summary(&Summary { points: order.len(), seconds })
    }
}

struct Job<'a> {
    cutter: Cutter,
    graph: &'a Graph,
}

impl Task for Job<'_> {
    type Output = Vec<NodeIndex>;

    fn run<P: Point<D> + Copy, const D: usize>(self, points: &[P]) -> Result<Vec<NodeIndex>> {
        Ok(self.cutter.dissect_with(self.graph, |node| points[node.index()])?.into_order())
    }

    fn run_matrix(self, matrix: &DistanceMatrix) -> Result<Self::Output> {
        self.run(&stand_ins(matrix))
    }
}

impl fmt::Display for Summary {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "an order of {} points, in {:.2} s", self.points, self.seconds)
    }
}
