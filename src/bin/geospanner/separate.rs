//! `geospanner separate`: a small set of points whose removal splits a graph.

use std::fmt;
use std::io::{self, BufWriter, Write};

use clap::Args;
use geospanner::Point;
use geospanner::io::Edge;
use geospanner::petgraph::graph::NodeIndex;
use geospanner::separator::{Cutter, Separator};
use serde::Serialize;

use crate::failure::Result;
use crate::input::{GraphFiles, Task, dispatch, graph};
use crate::output::Output;
use crate::progress::timed;

const EXAMPLES: &str = "\
Examples:
  geospanner separate points.csv edges.csv -o sides.csv
  geospanner separate points.csv edges.csv --balance 0.51 --json";

/// Cut a graph in two by removing few points, and write CSV `point,side`
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Separate {
    /// The largest share of the points that one side may have
    #[arg(long, value_name = "B", default_value_t = 0.6, allow_negative_numbers = true)]
    balance: f64,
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
        self.output.check(&self.input.paths())?;
        let (points, edges) = self.input.read()?;
        let cutter = Cutter::new().balance(self.balance).seed(seed);
        let (cut, seconds) = dispatch(&points.geometry, Job { cutter, edges })?;
        let points = points.geometry.len();
        self.output.data(|out| write_sides(out, &cut, points))?;
        self.output.summary(&Summary {
            points,
            separator: cut.separator.len(),
            inside: cut.inside.len(),
            outside: cut.outside.len(),
            seconds,
        })
    }
}

struct Job {
    cutter: Cutter,
    edges: Vec<Edge>,
}

impl Task for Job {
    type Output = (Separator<NodeIndex>, f64);

    fn run<P: Point<D> + Copy, const D: usize>(self, points: &[P]) -> Result<Self::Output> {
        let graph = graph(points, self.edges);
        Ok(timed("cutting", |_| self.cutter.separate(&graph))?)
    }
}

fn write_sides(out: &mut dyn Write, cut: &Separator<NodeIndex>, points: usize) -> io::Result<()> {
    let mut sides = vec!["separator"; points];
    for (nodes, side) in [(&cut.inside, "inside"), (&cut.outside, "outside")] {
        nodes.iter().for_each(|node| sides[node.index()] = side);
    }
    let mut out = BufWriter::new(out);
    writeln!(out, "point,side")?;
    for (point, side) in sides.iter().enumerate() {
        writeln!(out, "{point},{side}")?;
    }
    out.flush()
}

impl fmt::Display for Summary {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Summary { separator, inside, outside, seconds, .. } = self;
        write!(f, "{separator} points separate {inside} from {outside}, in {seconds:.2} s")
    }
}
