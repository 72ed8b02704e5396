//! `geospanner check`: the exact stretch, the degrees and the lightness of any graph on points.

use std::fmt;
use std::io::{self, Write};
use std::process::ExitCode;

use clap::Args;
use geospanner::io::{Edge, PointSet};
use geospanner::{Error, Point, degree_stats, lightness, stretch, total_length};
use serde::Serialize;

use crate::failure::Result;
use crate::input::{GraphFiles, Task, dispatch, graph, warn_of_odd_lengths};
use crate::output::Output;
use crate::progress::timed;

/// Points shown at each end of a long path. `--json` has them all.
const PATH_ENDS: usize = 8;

const EXAMPLES: &str = "\
Examples:
  geospanner check points.csv edges.csv
  geospanner build points.csv -t 1.1 | geospanner check points.csv - -t 1.1 --json";

/// Measure the exact stretch, the degrees and the lightness of a graph
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Check {
    /// Exit with status 1 if the stretch is above T
    #[arg(short = 't', long, value_name = "T", allow_negative_numbers = true)]
    stretch: Option<f64>,
    /// Give every edge the distance between its ends, whatever length the file has
    #[arg(long)]
    ignore_lengths: bool,
    #[command(flatten)]
    output: Output,
    #[command(flatten)]
    input: GraphFiles,
}

/// JSON has no infinity: such a value is written as null.
#[derive(Serialize)]
struct Report {
    points: usize,
    edges: usize,
    stretch: f64,
    holds: Option<bool>,
    worst_pair: Option<[usize; 2]>,
    worst_distance: Option<f64>,
    worst_length: Option<f64>,
    worst_path: Vec<usize>,
    min_degree: usize,
    mean_degree: f64,
    max_degree: usize,
    degree_histogram: Vec<usize>,
    total_length: f64,
    lightness: f64,
    seconds: f64,
}

impl Check {
    pub fn run(&self) -> Result<ExitCode> {
        if let Some(value) = self.stretch.filter(|&t| !(t >= 1.0 && t.is_finite())) {
            let (name, expected) = ("the stretch t", "a finite number of at least 1");
            return Err(Error::InvalidParameter { name, value, expected }.into());
        }
        self.output.check(&self.input.paths())?;
        let (points, mut edges) = self.input.read()?;
        if self.ignore_lengths {
            edges.iter_mut().for_each(|edge| edge.length = None);
        }
        let report = dispatch(&points.geometry, Job { edges, limit: self.stretch })?;
        self.output.data(|out| report.write(out, &points, self.stretch))?;
        self.output.summary(&report)?;
        Ok(if report.holds == Some(false) { ExitCode::FAILURE } else { ExitCode::SUCCESS })
    }
}

struct Job {
    edges: Vec<Edge>,
    limit: Option<f64>,
}

impl Task for Job {
    type Output = Report;

    fn run<P: Point<D> + Copy, const D: usize>(self, points: &[P]) -> Result<Report> {
        warn_of_odd_lengths(points, &self.edges);
        let graph = graph(points, self.edges);
        let ((stretch, lightness, degrees), seconds) = timed("measuring", |_| {
            Ok((stretch(&graph)?, lightness(&graph)?, degree_stats(&graph)))
        })?;
        let worst = stretch.worst.as_ref();
        Ok(Report {
            points: graph.node_count(),
            edges: graph.edge_count(),
            stretch: stretch.value,
            holds: self.limit.map(|limit| stretch.holds(limit)),
            worst_pair: worst.map(|pair| [pair.from.index(), pair.to.index()]),
            worst_distance: worst.map(|pair| pair.distance),
            worst_length: worst.map(|pair| pair.length),
            worst_path: worst.iter().flat_map(|pair| &pair.path).map(|node| node.index()).collect(),
            min_degree: degrees.min,
            mean_degree: degrees.mean,
            max_degree: degrees.max,
            degree_histogram: degrees.histogram,
            total_length: total_length(&graph)?,
            lightness,
            seconds,
        })
    }
}

impl Report {
    fn write(&self, out: &mut dyn Write, points: &PointSet, limit: Option<f64>) -> io::Result<()> {
        let Report { min_degree, mean_degree, max_degree, .. } = self;
        writeln!(out, "points        {}", self.points)?;
        writeln!(out, "edges         {}", self.edges)?;
        writeln!(out, "degree        {min_degree} to {max_degree}, mean {mean_degree:.2}")?;
        writeln!(out, "total length  {}", Rounded(self.total_length))?;
        writeln!(out, "lightness     {}", Rounded(self.lightness))?;
        writeln!(out, "stretch       {}", Rounded(self.stretch))?;
        if let (Some(ends), Some(distance), Some(length)) =
            (self.worst_pair, self.worst_distance, self.worst_length)
        {
            let [from, to] = ends.map(|point| describe(points, point));
            writeln!(out, "worst pair    {from} and {to}, at distance {}", Rounded(distance))?;
            if length.is_finite() {
                writeln!(
                    out,
                    "its path      {}, of length {}",
                    shortened(&self.worst_path),
                    Rounded(length)
                )?;
            } else {
                writeln!(out, "its path      none: the graph is disconnected")?;
            }
        }
        match limit.zip(self.holds) {
            Some((limit, true)) => writeln!(out, "verdict       the stretch is within {limit}"),
            Some((limit, false)) => writeln!(out, "verdict       the stretch is above {limit}"),
            None => Ok(()),
        }
    }
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "stretch {}, in {:.2} s", Rounded(self.stretch), self.seconds)
    }
}

/// A point's number, with its name or else its id.
fn describe(points: &PointSet, point: usize) -> String {
    match (
        points.names.as_ref().and_then(|n| n.get(point)),
        points.ids.as_ref().and_then(|i| i.get(point)),
    ) {
        (Some(name), _) if !name.is_empty() => format!("{point} ({name:?})"),
        (_, Some(id)) => format!("{point} (id {})", id.escape_debug()),
        _ => point.to_string(),
    }
}

fn shortened(path: &[usize]) -> String {
    let list = |points: &[usize]| Vec::from_iter(points.iter().map(usize::to_string)).join(" ");
    match path.len().saturating_sub(2 * PATH_ENDS) {
        0 | 1 => list(path),
        hidden => {
            let (head, tail) = (list(&path[..PATH_ENDS]), list(&path[PATH_ENDS + hidden..]));
            format!("{head} ({hidden} more) {tail}")
        }
    }
}

/// A number to ten digits, which is as far as the stretch is exact.
struct Rounded(f64);

impl fmt::Display for Rounded {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.0.is_infinite() {
            return f.write_str("infinite");
        }
        write!(f, "{:?}", format!("{:.9e}", self.0).parse().unwrap_or(self.0))
    }
}
