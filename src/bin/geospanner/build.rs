//! `geospanner build`: points in, the edges of a spanner out.

use std::fmt;
use std::path::{Path, PathBuf};

use clap::Args;
use geospanner::io::{Format, PointSet, write_graph, write_network};
use geospanner::obstacles::ObstacleBuilder;
use geospanner::petgraph::{Directed, EdgeType, Undirected};
use geospanner::{degree_stats, total_length};
use serde::Serialize;

use crate::avoid::{Around, Avoid};
use crate::construction::{Built, Construction};
use crate::failure::Result;
use crate::graph::{Graph, weighted};
use crate::graph_output::{GraphOutput, Target};
use crate::input::{EdgeOptions, Lengths, PointFile};

const EXAMPLES: &str = "\
Examples:
  geospanner build berlin52.tsp -t 1.1 -o edges.csv
  geospanner build cities.csv --geo -t 1.5 -o map.svg
  geospanner build places.geojson -t 1.2 -o network.graphml --json
  geospanner build points.csv --method theta --cones 6 --half even -o edges.dot
  geospanner build towns.csv -t 1.5 --keep roads.csv -o more_roads.csv
  geospanner build ports.geojson -t 1.05 --avoid land.geojson --snap -o sea.svg
  geospanner generate clusters 5000 | geospanner build - -t 2 --method hub";

/// Build a spanner, and write its edges as CSV `source,target,length`, or in another format
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Build {
    #[command(flatten)]
    construction: Construction,
    /// Keep the edges of this file, and add few more; they are written first
    #[arg(long, value_name = "EDGES", conflicts_with_all = ["cones", "half"])]
    keep: Option<PathBuf>,
    #[command(flatten)]
    output: GraphOutput,
    #[command(flatten)]
    avoid: Avoid,
    #[command(flatten)]
    input: PointFile,
    #[command(flatten)]
    edge_options: EdgeOptions,
    #[command(flatten)]
    lengths: Lengths,
}

#[derive(Serialize)]
struct Summary {
    method: &'static str,
    guarantee: Option<f64>,
    cones: Option<usize>,
    points: usize,
    edges: usize,
    #[serde(skip_serializing_if = "Option::is_none")]
    added: Option<usize>,
    #[serde(flatten)]
    around: Option<AroundSummary>,
    max_degree: usize,
    total_length: f64,
    seconds: f64,
}

#[derive(Serialize)]
struct AroundSummary {
    nodes: usize,
    snapped: usize,
    max_snap_distance: f64,
}

impl Build {
    pub fn run(&self, seed: u64) -> Result<()> {
        let files = [&*self.input.points].into_iter().chain(self.keep.as_deref());
        let inputs = Vec::from_iter(files.chain(self.avoid.files()));
        let format = self.output.format(&inputs)?;
        if let (Some(_), Some(stretch)) = (self.avoid.files().next(), self.construction.stretch) {
            return self.go_around(stretch, format, &inputs);
        }
        let Some(keep) = &self.keep else {
            let points = self.input.read()?;
            let target = self.output.target(format, &points, &inputs)?;
            let (Built { graph, guarantee, cones }, seconds) =
                self.construction.build(&points.geometry, seed)?;
            target.write(|out, format| write_graph(out, format, &points, &graph))?;
            return self.output.summary(&Summary {
                guarantee,
                cones,
                ..self.summary(&graph, seconds)?
            });
        };
        let (points, kept) =
            self.input.read_graph(Some(keep), &self.edge_options, &self.lengths)?;
        let target = self.output.target(format, &points, &inputs)?;
        match kept.directed {
            true => self.complete(
                &points,
                weighted::<Directed>(&points.geometry, kept.edges)?,
                &target,
                seed,
            ),
            false => self.complete(
                &points,
                weighted::<Undirected>(&points.geometry, kept.edges)?,
                &target,
                seed,
            ),
        }
    }

    fn go_around(&self, stretch: f64, format: Format, inputs: &[&Path]) -> Result<()> {
        self.avoid.check(inputs, self.output.file(), format == Format::Csv)?;
        let points = self.input.read()?;
        let target = self.output.target(format, &points, inputs)?;
        let builder = ObstacleBuilder::new(stretch).size_limit(self.construction.size_limit);
        let Around { graph, snaps, seconds } = self.avoid.build(builder, &points, &target)?;
        let max_snap_distance = snaps.iter().map(|snap| snap.distance).fold(0.0, f64::max);
        let around =
            AroundSummary { nodes: graph.node_count(), snapped: snaps.len(), max_snap_distance };
        self.output.summary(&Summary {
            method: "tangents",
            points: points.geometry.len(),
            around: Some(around),
            ..self.summary(&graph, seconds)?
        })
    }

    fn complete<Ty: EdgeType>(
        &self,
        points: &PointSet,
        mut graph: Graph<Ty>,
        target: &Target,
        seed: u64,
    ) -> Result<()> {
        let (missing, seconds) = self.construction.missing_edges(&points.geometry, &graph, seed)?;
        missing.iter().for_each(|edge| _ = graph.add_edge(edge.from, edge.to, edge.length));
        target.write(|out, format| write_network(out, format, points, &graph))?;
        self.output
            .summary(&Summary { added: Some(missing.len()), ..self.summary(&graph, seconds)? })
    }

    fn summary<Ty: EdgeType>(&self, graph: &Graph<Ty>, seconds: f64) -> Result<Summary> {
        Ok(Summary {
            method: self.construction.method.name(),
            guarantee: self.construction.stretch,
            cones: None,
            points: graph.node_count(),
            edges: graph.edge_count(),
            added: None,
            around: None,
            max_degree: degree_stats(graph).max,
            total_length: total_length(graph)?,
            seconds,
        })
    }
}

impl fmt::Display for Summary {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Summary { points, edges, max_degree, seconds, .. } = self;
        let added = self.added.map_or(String::new(), |added| format!(" ({added} new)"));
        let corners = self
            .around
            .as_ref()
            .map_or(String::new(), |it| format!(" and {} corners", it.nodes - points));
        write!(
            f,
            "{edges} edges{added} on {points} points{corners}, largest degree {max_degree}, in {seconds:.2} s"
        )
    }
}
