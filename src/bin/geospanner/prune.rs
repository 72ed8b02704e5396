//! `geospanner prune`: a graph in, the edges of its greedy spanner out.

use clap::Args;
use geospanner::io::Format;
use geospanner::networks::Pruner;
use serde_json::json;

use crate::failure::Result;
use crate::input::{GraphFiles, Lengths, one_of};
use crate::output::{Output, timed};

const EXAMPLES: &str = "\
Examples:
  geospanner prune points.csv edges.csv -t 1.5 -o fewer.csv
  geospanner prune streets.graphml -t 2 -o fewer.graphml";

/// Drop the edges of a graph that a short path can stand in for, and write the rest
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Prune {
    /// The stretch, at least 1: no shortest path gets more than T times as long
    #[arg(short = 't', long, value_name = "T", allow_negative_numbers = true)]
    stretch: f64,
    /// The format to write [default: by the extension of FILE, or else csv]
    #[arg(long, value_name = "F", value_parser = one_of(Format::ALL, Format::name))]
    format: Option<Format>,
    #[command(flatten)]
    output: Output,
    #[command(flatten)]
    input: GraphFiles,
    #[command(flatten)]
    lengths: Lengths,
}

impl Prune {
    pub fn run(&self) -> Result<()> {
        let format = self.output.format_or_csv(self.format, Format::ALL)?;
        self.output.check(&self.input.paths())?;
        let graph = self.input.read(&self.lengths)?;
        let target = self.output.for_graph(format, &graph, &self.input.paths())?;
        let pruner = Pruner::new(self.stretch);
        let (pruned, seconds) = timed("pruning", |it| graph.prune(&pruner.monitor(it)))?;
        target.write(&pruned)?;
        let [kept, before] = [pruned.edge_count(), graph.edge_count()];
        let json = json!({
            "points": graph.node_count(), "edges": kept, "edges_before": before,
            "directed": graph.is_directed(), "seconds": seconds,
        });
        let kind = if graph.is_directed() { "arcs" } else { "edges" };
        self.output
            .summary(&json, format_args!("kept {kept} of {before} {kind}, in {seconds:.2} s"))
    }
}
