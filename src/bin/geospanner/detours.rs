//! `geospanner detours`: how far the trips of a graph stray, and where.

use std::io::{self, Write};

use clap::{Args, ValueEnum};
use geospanner::io::Format;
use geospanner::networks::{self, Band, DetourMeter};
use geospanner::petgraph::graph::NodeIndex;
use geospanner::{SpatialGraph, WorstPair};
use serde_json::{Value, json};

use crate::failure::Result;
use crate::input::{GraphFiles, Lengths};
use crate::output::{Output, timed};
use crate::words::{describe, rounded};

const EXAMPLES: &str = "\
Examples:
  geospanner detours streets.graphml --min-distance 500
  geospanner detours town.co town.gr --geo --length-scale 0.1 --min-distance 500 -o map.svg
  geospanner detours points.csv edges.csv --radius 2 -o nodes.csv";

/// Report the detours of a graph: the worst, their mean and quantiles, and the gaps that cause them
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Detours {
    /// Leave out the pairs that are nearer than X
    #[arg(long, value_name = "X", default_value_t = 0.0, allow_negative_numbers = true)]
    min_distance: f64,
    /// The most gaps to list
    #[arg(long, value_name = "K", default_value_t = 5)]
    gaps: usize,
    /// Sample until the error of the mean is below this share of it; 0 measures all pairs
    #[arg(long, value_name = "E", default_value_t = 0.01, allow_negative_numbers = true)]
    precision: f64,
    /// For csv and svg, each node's mean is over the pairs within R [default: twice X, or else a
    /// twentieth of the width]
    #[arg(long, value_name = "R", allow_negative_numbers = true)]
    radius: Option<f64>,
    /// The report, each node's mean detour, or a map of those [default: by the extension of FILE, or
    /// else text]
    #[arg(long, value_name = "F")]
    format: Option<DetourForm>,
    #[command(flatten)]
    output: Output,
    #[command(flatten)]
    input: GraphFiles,
    #[command(flatten)]
    lengths: Lengths,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum DetourForm {
    Text,
    Csv,
    Svg,
}

impl Detours {
    pub fn run(&self, seed: u64) -> Result<()> {
        let form = match self.format {
            Some(form) => form,
            None => {
                match self.output.format(&[Format::Csv, Format::Svg], "a report for people", &[])? {
                    Some(Format::Svg) => DetourForm::Svg,
                    Some(_) => DetourForm::Csv,
                    None => DetourForm::Text,
                }
            }
        };
        self.output.check(&self.input.paths())?;
        let graph = self.input.read(&self.lengths)?;
        let meter = DetourMeter::new().min_distance(self.min_distance).gaps(self.gaps);
        let ((found, means), seconds) = timed("measuring", |it| -> Result<_> {
            let meter = meter.precision(self.precision).seed(seed).monitor(it);
            let means = (form != DetourForm::Text).then(|| graph.node_detours(&meter, self.radius));
            Ok((graph.detours(&meter)?, means.transpose()?.unwrap_or_default()))
        })?;
        let picture = (form == DetourForm::Svg).then(|| graph.picture()).transpose()?;
        self.output.data(|out| match picture {
            Some(picture) => {
                let values =
                    graph.nodes().zip(means).filter_map(|(node, mean)| Some((node, mean?)));
                let gaps = found.gaps.iter().map(|gap| [gap.from, gap.to]);
                out.write_all(picture.values(values).links(gaps, "gaps").to_string().as_bytes())
            }
            None if form == DetourForm::Csv => graph.write_values(out, "mean_detour", &means),
            None => write_report(out, &graph, &found),
        })?;

        let worst = found.worst.as_ref();
        let stretch = worst.map(|it| it.length / it.distance);
        let mut json = json!(found.overall);
        json["stretch"] = json!(stretch);
        json["worst_pair"] = json!(worst.map(|it| [it.from, it.to]));
        json["worst_path"] = json!(worst.map_or(&[][..], |it| &it.path));
        json["mean_error"] = json!(found.mean_error);
        json["sources"] = json!(found.sources);
        json["bands"] = json!(found.bands);
        json["gaps"] = found.gaps.iter().map(gap).collect();
        json["seconds"] = json!(seconds);
        let line = match stretch.zip(found.overall.mean) {
            Some((worst, mean)) => {
                format!("mean detour {mean:.3}, worst {worst:.3}, in {seconds:.2} s")
            }
            None => "no pair that is far enough apart has a path".to_owned(),
        };
        self.output.summary(&json, line)
    }
}

fn gap(it: &WorstPair<NodeIndex>) -> Value {
    json!({
        "pair": [it.from, it.to], "stretch": it.length / it.distance, "distance": it.distance,
        "length": it.length, "path": it.path,
    })
}

fn write_report(
    out: &mut dyn Write,
    graph: &SpatialGraph,
    found: &networks::Detours<NodeIndex>,
) -> io::Result<()> {
    let networks::Detours { worst, overall, mean_error, bands, gaps, sources, .. } = found;
    let (Some(worst), Some(mean)) = (worst, overall.mean) else {
        return writeln!(out, "no pair that is far enough apart has a path");
    };
    writeln!(out, "worst detour  {:.4}", worst.length / worst.distance)?;
    write!(out, "mean detour   {mean:.4}")?;
    if *sources < graph.node_count() {
        write!(out, " ± {mean_error:.4}, from a sample of {sources} nodes")?;
    }
    writeln!(out, "\n\ndistance from        pairs  no path     mean   median      90%      99%")?;
    bands.iter().try_for_each(|band| write_band(out, &rounded(band.from, 5), band))?;
    write_band(out, "all", overall)?;
    if !gaps.is_empty() {
        writeln!(out)?;
    }
    for (number, gap) in (1..).zip(gaps) {
        let [from, to] = [gap.from, gap.to].map(|node| describe(graph, node));
        let [length, distance] = [gap.length, gap.distance].map(|value| rounded(value, 5));
        write!(out, "gap {number}: {:.2}, from {from} to {to}, ", gap.length / gap.distance)?;
        writeln!(out, "a path of {length} for {distance}")?;
    }
    Ok(())
}

fn write_band(out: &mut dyn Write, title: &str, band: &Band) -> io::Result<()> {
    write!(out, "{title:>13} {:>12} {:>7.2}%", band.pairs, 100.0 * band.no_path)?;
    for value in [band.mean, band.median, band.p90, band.p99] {
        write!(out, " {:>8}", value.map_or("-".to_owned(), |it| format!("{it:.2}")))?;
    }
    writeln!(out)
}
