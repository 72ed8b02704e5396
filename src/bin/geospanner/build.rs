//! `geospanner build`: points in, the edges of a spanner out.

use std::fmt;

use clap::Args;
use geospanner::{Builder, Method, Point, degree_stats, io, limits, total_length};
use serde::Serialize;

use crate::failure::Result;
use crate::input::{PointFile, Task, dispatch};
use crate::options::one_of;
use crate::output::Output;
use crate::progress::timed;

const EXAMPLES: &str = "\
Examples:
  geospanner build berlin52.tsp -t 1.1 -o edges.csv
  geospanner build cities.csv --geo -t 1.5 --json
  geospanner generate clusters 5000 | geospanner build - -t 2 --method hub";

/// Build a spanner, and write its edges as CSV `source,target,length`
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Build {
    /// The stretch, above 1: no trip is longer than T times the straight line
    #[arg(short = 't', long, value_name = "T", allow_negative_numbers = true)]
    stretch: f64,
    /// The construction
    #[arg(long, value_name = "M", default_value = Method::default().name())]
    #[arg(value_parser = one_of(Method::ALL, Method::name))]
    method: Method,
    /// Stop rather than store more than N edges or pairs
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
    edges: usize,
    max_degree: usize,
    total_length: f64,
    seconds: f64,
}

impl Build {
    pub fn run(&self, seed: u64) -> Result<()> {
        self.output.check(&[&self.input.points])?;
        let builder = Builder::new(self.stretch).method(self.method);
        let builder = builder.seed(seed).size_limit(self.size_limit);
        let geometry = self.input.read()?.geometry;
        self.output.summary(&dispatch(&geometry, Job { command: self, builder })?)
    }
}

struct Job<'a> {
    command: &'a Build,
    builder: Builder,
}

impl Task for Job<'_> {
    type Output = Summary;

    fn run<P: Point<D> + Copy, const D: usize>(self, points: &[P]) -> Result<Summary> {
        let (graph, seconds) =
            timed("building", |bar| self.builder.on_progress(bar.hook()).build(points))?;
        self.command.output.data(|out| io::write_edges(out, &graph))?;
        Ok(Summary {
            method: self.command.method.name(),
            points: graph.node_count(),
            edges: graph.edge_count(),
            max_degree: degree_stats(&graph).max,
            total_length: total_length(&graph)?,
            seconds,
        })
    }
}

impl fmt::Display for Summary {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Summary { points, edges, max_degree, seconds, .. } = self;
        write!(
            f,
            "{edges} edges on {points} points, largest degree {max_degree}, in {seconds:.2} s"
        )
    }
}
