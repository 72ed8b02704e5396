//! `geospanner prune`: a graph in, the edges of its greedy spanner out.

use std::fmt;

use clap::Args;
use geospanner::io::{PointSet, write_graph, write_network};
use geospanner::networks::{KeepEdges, Pruner};
use geospanner::petgraph::{Directed, EdgeType, Undirected};
use serde::Serialize;

use crate::failure::Result;
use crate::graph::{Graph, weighted};
use crate::graph_output::{GraphOutput, Target};
use crate::input::{GraphFiles, Lengths};
use crate::progress::timed;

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
    #[command(flatten)]
    output: GraphOutput,
    #[command(flatten)]
    input: GraphFiles,
    #[command(flatten)]
    lengths: Lengths,
}

#[derive(Serialize)]
struct Summary {
    points: usize,
    edges: usize,
    edges_before: usize,
    directed: bool,
    seconds: f64,
}

impl Prune {
    pub fn run(&self) -> Result<()> {
        let format = self.output.format(&self.input.paths())?;
        let (points, list) = self.input.read(&self.lengths)?;
        let target = self.output.target(format, &points, &self.input.paths())?;
        match list.directed {
            true => {
                self.prune(&points, &weighted::<Directed>(&points.geometry, list.edges)?, &target)
            }
            false => {
                self.prune(&points, &weighted::<Undirected>(&points.geometry, list.edges)?, &target)
            }
        }
    }

    fn prune<Ty: EdgeType>(
        &self,
        points: &PointSet,
        graph: &Graph<Ty>,
        target: &Target,
    ) -> Result<()> {
        let (kept, seconds) = timed("pruning", |bar| {
            Ok(Pruner::new(self.stretch).on_progress(bar.hook()).edges(graph)?)
        })?;
        let (pruned, directed) = (graph.keep_edges(&kept), graph.is_directed());
        target.write(|out, format| match directed {
            true => write_network(out, format, points, &pruned),
            false => write_graph(out, format, points, &pruned),
        })?;
        let (points, edges_before) = (graph.node_count(), graph.edge_count());
        self.output.summary(&Summary { points, edges: kept.len(), edges_before, directed, seconds })
    }
}

impl fmt::Display for Summary {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let kind = if self.directed { "arcs" } else { "edges" };
        write!(f, "kept {} of {} {kind}, in {:.2} s", self.edges, self.edges_before, self.seconds)
    }
}
