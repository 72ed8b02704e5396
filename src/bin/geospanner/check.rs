//! `geospanner check`: the exact stretch, the degrees and the lightness of any graph on points.

use std::process::ExitCode;

use clap::{Args, ValueEnum};
use geospanner::io::Format;
use geospanner::{Error, StretchMeter};
use serde_json::json;

use crate::failure::Result;
use crate::input::{GraphFiles, Lengths};
use crate::output::{Output, timed};

const EXAMPLES: &str = "\
Examples:
  geospanner check points.csv edges.csv
  geospanner check streets.graphml
  geospanner check cities.csv edges.csv --geo --route Lisbon Tokyo -o map.svg
  geospanner build points.csv -t 1.1 | geospanner check points.csv - -t 1.1 --json";

/// Measure the exact stretch, the degrees and the lightness of a graph
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Check {
    /// Exit with status 1 if the stretch is above T
    #[arg(short = 't', long, value_name = "T", allow_negative_numbers = true)]
    stretch: Option<f64>,
    /// Also find the shortest route between two points, each given by number, name or id
    #[arg(long, num_args = 2, value_names = ["FROM", "TO"], action = clap::ArgAction::Set)]
    route: Vec<String>,
    /// A report, or a picture of the worst pair [default: by the extension of FILE, or else text]
    #[arg(long, value_name = "F")]
    format: Option<Form>,
    #[command(flatten)]
    output: Output,
    #[command(flatten)]
    input: GraphFiles,
    #[command(flatten)]
    lengths: Lengths,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Form {
    Text,
    Svg,
}

impl Check {
    pub fn run(&self) -> Result<ExitCode> {
        if let Some(value) = self.stretch.filter(|&t| !(t >= 1.0 && t.is_finite())) {
            let name = "the stretch t";
            let expected = "a finite number of at least 1";
            return Err(Error::InvalidParameter { name, value, expected }.into());
        }
        let is_picture = match self.format {
            Some(form) => form == Form::Svg,
            None => self.output.format(&[Format::Svg], "a report for people", &[])?.is_some(),
        };
        self.output.check(&self.input.paths())?;
        let graph = self.input.read(&self.lengths)?;
        if is_picture {
            Format::Svg.check(&graph.points().geometry)?;
        }
        let ends = self.route.iter().map(|name| graph.node(name)).collect::<Result<Vec<_>, _>>()?;
        let (mut report, seconds) =
            timed("measuring", |it| graph.report(&StretchMeter::new().monitor(it)))?;
        if let [from, to] = ends[..] {
            report = report.with_route(from, to)?;
        }
        let holds = self.stretch.map(|limit| report.stretch.holds(limit));
        let text = match self.stretch.zip(holds) {
            _ if is_picture => report.picture()?.to_string(),
            Some((limit, true)) => format!("{report}verdict       the stretch is within {limit}\n"),
            Some((limit, false)) => format!("{report}verdict       the stretch is above {limit}\n"),
            None => report.to_string(),
        };
        self.output.data(|out| out.write_all(text.as_bytes()))?;

        let worst = report.stretch.worst.as_ref();
        let mut json = json!({
            "points": graph.node_count(), "edges": graph.edge_count(), "directed": graph.is_directed(),
            "stretch": report.stretch.value, "holds": holds,
            "worst_pair": worst.map(|it| [it.from, it.to]),
            "worst_distance": worst.map(|it| it.distance), "worst_length": worst.map(|it| it.length),
            "worst_path": worst.map_or(&[][..], |it| &it.path),
            "min_degree": report.degrees.min, "mean_degree": report.degrees.mean,
            "max_degree": report.degrees.max, "degree_histogram": report.degrees.histogram,
            "total_length": report.total_length, "lightness": report.lightness, "seconds": seconds,
        });
        if let Some(it) = &report.route {
            json["route"] = json!({
                "ends": [it.from, it.to], "distance": it.distance, "length": it.length, "path": it.path,
            });
        }
        let stretch = report.stretch.value;
        self.output.summary(&json, format_args!("stretch {stretch:.6}, in {seconds:.2} s"))?;
        Ok(if holds == Some(false) { ExitCode::FAILURE } else { ExitCode::SUCCESS })
    }
}
