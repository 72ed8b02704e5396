//! `geospanner detours`: how far the trips of a graph stray, and where.

use std::fmt;
use std::io::{self, Write};

use clap::{Args, ValueEnum};
use geospanner::io::{Format, PointSet, write_values};
use geospanner::metric::DistanceMatrix;
use geospanner::networks::{self, Band, DetourMeter};
use geospanner::petgraph::graph::NodeIndex;
use geospanner::petgraph::{Directed, EdgeType, Undirected};
use geospanner::{Point, WorstPair, distance};
use serde::Serialize;

use crate::failure::{Failure, Result};
use crate::graph::{Graph, length, weighted};
use crate::input::{GraphFiles, Lengths};
use crate::output::Output;
use crate::progress::timed;
use crate::report::describe;
use crate::task::{Task, dispatch};

const EXAMPLES: &str = "\
Examples:
  geospanner detours streets.graphml --min-distance 500
  geospanner detours town.co town.gr --geo --length-scale 0.1 --min-distance 500 -o map.svg
  geospanner detours points.csv edges.csv --radius 2 -o nodes.csv";

/// With no least distance, the radius is the greatest distance from the first point over this.
const RADII_ACROSS: f64 = 20.0;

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

#[derive(Serialize)]
struct Gap {
    pair: [usize; 2],
    stretch: f64,
    distance: f64,
    length: f64,
    path: Vec<usize>,
}

impl From<&WorstPair<NodeIndex>> for Gap {
    fn from(
        &WorstPair { from, to, distance, length, ref path, .. }: &WorstPair<NodeIndex>,
    ) -> Self {
        let path = path.iter().map(|node| node.index()).collect();
        Gap { pair: [from.index(), to.index()], stretch: length / distance, distance, length, path }
    }
}

#[derive(Serialize)]
struct Summary {
    stretch: Option<f64>,
    worst_pair: Option<[usize; 2]>,
    worst_path: Vec<usize>,
    #[serde(flatten)]
    overall: Band,
    mean_error: f64,
    sources: usize,
    bands: Vec<Band>,
    gaps: Vec<Gap>,
    seconds: f64,
}

impl Detours {
    pub fn run(&self, seed: u64) -> Result<()> {
        let form = match self.format {
            Some(form) => form,
            None => match self.output.format(&[Format::Csv, Format::Svg])? {
                Some(Format::Svg) => DetourForm::Svg,
                Some(_) => DetourForm::Csv,
                None => {
                    self.output.warn_unless("a report for people", &[]);
                    DetourForm::Text
                }
            },
        };
        self.output.check(&self.input.paths())?;
        let (points, list) = self.input.read(&self.lengths)?;
        match list.directed {
            true => self.report(
                &points,
                &weighted::<Directed>(&points.geometry, list.edges)?,
                form,
                seed,
            ),
            false => self.report(
                &points,
                &weighted::<Undirected>(&points.geometry, list.edges)?,
                form,
                seed,
            ),
        }
    }

    fn report<Ty: EdgeType>(
        &self,
        points: &PointSet,
        graph: &Graph<Ty>,
        form: DetourForm,
        seed: u64,
    ) -> Result<()> {
        let meter = DetourMeter::new().min_distance(self.min_distance).gaps(self.gaps);
        let (Measured { report, means }, seconds) = timed("measuring", |bar| {
            let meter = meter.precision(self.precision).seed(seed).on_progress(bar.hook());
            dispatch(&points.geometry, Job { options: self, meter, graph, form })
        })?;
        let picture = (form == DetourForm::Svg).then(|| points.picture(graph)).transpose()?;
        let ends = report.gaps.iter().map(|gap| [gap.from, gap.to]);
        let values =
            graph.node_indices().zip(&means).filter_map(|(node, mean)| Some((node, (*mean)?)));
        let picture = picture.map(|picture| picture.values(values).links(ends, "gaps"));
        let worst = report.worst.as_ref().map(Gap::from);
        let summary = Summary {
            stretch: worst.as_ref().map(|gap| gap.stretch),
            worst_pair: worst.as_ref().map(|gap| gap.pair),
            worst_path: worst.map_or(Vec::new(), |gap| gap.path),
            gaps: report.gaps.iter().map(Gap::from).collect(),
            overall: report.overall,
            mean_error: report.mean_error,
            sources: report.sources,
            bands: report.bands,
            seconds,
        };
        self.output.data(|out| match picture {
            Some(picture) => write!(out, "{picture}"),
            None if form == DetourForm::Csv => write_values(out, points, "mean_detour", &means),
            None => summary.write(out, points),
        })?;
        self.output.summary(&summary)
    }
}

struct Job<'a, Ty> {
    options: &'a Detours,
    meter: DetourMeter,
    graph: &'a Graph<Ty>,
    form: DetourForm,
}

struct Measured {
    report: networks::Detours<NodeIndex>,
    /// Empty unless the form shows them.
    means: Vec<Option<f64>>,
}

impl<Ty: EdgeType> Task for Job<'_, Ty> {
    type Output = Measured;

    fn run<P: Point<D> + Copy, const D: usize>(self, points: &[P]) -> Result<Measured> {
        let position = |node: NodeIndex| points[node.index()];
        let width = || points.iter().map(|point| distance(point, &points[0])).fold(0.0, f64::max);
        let least = self.options.min_distance;
        let radius = self
            .options
            .radius
            .unwrap_or_else(|| if least > 0.0 { 2.0 * least } else { width() / RADII_ACROSS });
        let means = match self.form {
            DetourForm::Text => Vec::new(),
            _ => self.meter.node_means(self.graph, position, length, radius)?,
        };
        Ok(Measured { report: self.meter.measure_with(self.graph, position, length)?, means })
    }

    fn run_matrix(self, _: &DistanceMatrix) -> Result<Measured> {
        Err(Failure::Usage("detours needs coordinates, but the file has only distances".to_owned()))
    }
}

impl Summary {
    fn write(&self, out: &mut dyn Write, points: &PointSet) -> io::Result<()> {
        let Summary { overall, sources, .. } = self;
        let (Some(stretch), Some(mean)) = (self.stretch, overall.mean) else {
            return writeln!(out, "no pair that is far enough apart has a path");
        };
        writeln!(out, "worst detour  {stretch:.4}")?;
        match *sources < points.geometry.len() {
            true => writeln!(
                out,
                "mean detour   {mean:.4} ± {:.4}, from a sample of {sources} nodes",
                self.mean_error
            )?,
            false => writeln!(out, "mean detour   {mean:.4}")?,
        }
        writeln!(
            out,
            "\n{:>13} {:>12} {:>8} {:>8} {:>8} {:>8} {:>8}",
            "distance from", "pairs", "no path", "mean", "median", "90%", "99%"
        )?;
        for (from, band) in self
            .bands
            .iter()
            .map(|band| (short(band.from), band))
            .chain([("all".to_owned(), overall)])
        {
            write!(out, "{from:>13} {:>12} {:>7.2}%", band.pairs, 100.0 * band.no_path)?;
            for value in [band.mean, band.median, band.p90, band.p99] {
                write!(out, " {:>8}", value.map_or("-".to_owned(), |it| format!("{it:.2}")))?;
            }
            writeln!(out)?;
        }
        for (number, gap) in (1..).zip(&self.gaps) {
            let [from, to] = gap.pair.map(|point| describe(points, point));
            let (length, distance, start) =
                (short(gap.length), short(gap.distance), if number == 1 { "\n" } else { "" });
            writeln!(
                out,
                "{start}gap {number}: {:.2}, from {from} to {to}, a path of {length} for {distance}",
                gap.stretch
            )?;
        }
        Ok(())
    }
}

/// A number to five digits.
fn short(value: f64) -> String {
    format!("{:?}", format!("{value:.4e}").parse().unwrap_or(value))
}

impl fmt::Display for Summary {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.stretch.zip(self.overall.mean) {
            Some((worst, mean)) => {
                write!(f, "mean detour {mean:.3}, worst {worst:.3}, in {:.2} s", self.seconds)
            }
            None => f.write_str("no pair that is far enough apart has a path"),
        }
    }
}
