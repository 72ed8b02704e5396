//! Reading the files of a command, and handing the points to code for their type.

use std::path::{Path, PathBuf};

use clap::Args;
use geospanner::io::{DecimalMark, Edge, Geometry, PointSet, Reader, Text, Warning};
use geospanner::petgraph::graph::{NodeIndex, UnGraph};
use geospanner::{Point, distance};

use crate::failure::{Failure, Result};
use crate::options::one_of;
use crate::output::tell;

/// How far a given length may be from the distance, relatively, before a warning. Lengths printed
/// with six digits pass.
const LENGTH_TOLERANCE: f64 = 1e-5;

const READING: &str = "Reading";

/// Work on points of any type. It is compiled once for each, so keep it short.
pub trait Task {
    type Output;

    fn run<P: Point<D> + Copy, const D: usize>(self, points: &[P]) -> Result<Self::Output>;
}

/// Runs `task` on the points as the type that fits them.
pub fn dispatch<T: Task>(geometry: &Geometry, task: T) -> Result<T::Output> {
    if let Geometry::Globe(places) = geometry {
        task.run(places)
    } else if let Some(points) = geometry.flat::<1>() {
        task.run(points)
    } else if let Some(points) = geometry.flat::<2>() {
        task.run(points)
    } else if let Some(points) = geometry.flat::<3>() {
        task.run(points)
    } else if let Some(points) = geometry.flat::<4>() {
        task.run(points)
    } else {
        let message = "the command takes points of 1 to 4 coordinates; for more, use the library";
        Err(Failure::Usage(message.to_owned()))
    }
}

#[derive(Args)]
pub struct PointFile {
    /// The points: CSV, `x y` lines or TSPLIB; `-` for standard input
    #[arg(value_name = "POINTS")]
    pub points: PathBuf,
    /// Read latitude and longitude, and measure in great-circle metres
    #[arg(long, help_heading = READING)]
    geo: bool,
    /// The coordinate columns, by name or by number from 1; with --geo, latitude first
    #[arg(long, value_name = "A,B", value_delimiter = ',', help_heading = READING)]
    columns: Vec<String>,
    /// The decimal mark, where a file leaves it open
    #[arg(long, value_name = "MARK", help_heading = READING)]
    #[arg(value_parser = one_of(&[DecimalMark::Point, DecimalMark::Comma], mark_name))]
    decimal: Option<DecimalMark>,
}

fn mark_name(mark: DecimalMark) -> &'static str {
    if mark == DecimalMark::Comma { "comma" } else { "point" }
}

impl PointFile {
    fn reader(&self) -> Reader {
        let reader = Reader::new().geo(self.geo).columns(&self.columns);
        self.decimal.into_iter().fold(reader, Reader::decimal)
    }

    pub fn read(&self) -> Result<PointSet> {
        let points = self.reader().points(&open(&self.points)?)?;
        show(&points.warnings);
        if points.geometry.is_empty() {
            tell(format_args!("warning: {} holds no points", self.points.display()));
        }
        Ok(points)
    }
}

#[derive(Args)]
pub struct GraphFiles {
    #[command(flatten)]
    point_file: PointFile,
    /// The edges: `source,target` and perhaps `length`; `-` for standard input
    #[arg(value_name = "EDGES")]
    edges: PathBuf,
    /// The source, target and length columns, by name or by number from 1
    #[arg(long, value_name = "A,B[,C]", value_delimiter = ',', help_heading = READING)]
    edge_columns: Vec<String>,
}

impl GraphFiles {
    pub fn paths(&self) -> [&Path; 2] {
        [&self.point_file.points, &self.edges]
    }

    pub fn read(&self) -> Result<(PointSet, Vec<Edge>)> {
        if self.paths().into_iter().all(is_dash) {
            let message = "only one of POINTS and EDGES can come from standard input";
            return Err(Failure::Usage(message.to_owned()));
        }
        let points = self.point_file.read()?;
        let reader = self.point_file.reader().edge_columns(&self.edge_columns);
        let list = reader.edges(&open(&self.edges)?, points.geometry.len())?;
        show(&list.warnings);
        Ok((points, list.edges))
    }
}

/// The graph of an edge file. An edge without a length gets the distance between its ends.
pub fn graph<P: Point<D> + Copy, const D: usize>(
    points: &[P],
    edges: Vec<Edge>,
) -> UnGraph<P, f64> {
    let mut graph = UnGraph::with_capacity(points.len(), edges.len());
    for &point in points {
        graph.add_node(point);
    }
    for edge in edges {
        let (a, b) = (NodeIndex::from(edge.source), NodeIndex::from(edge.target));
        graph.add_edge(a, b, edge.length.unwrap_or_else(|| distance(&graph[a], &graph[b])));
    }
    graph
}

/// Lengths that are not the distances are allowed, but more often mean that the two files do not
/// belong together, or that `--geo` is missing.
pub fn warn_of_odd_lengths<P: Point<D>, const D: usize>(points: &[P], edges: &[Edge]) {
    let mut odd = edges.iter().filter_map(|edge| {
        let length = edge.length?;
        let direct = distance(&points[edge.source as usize], &points[edge.target as usize]);
        ((length - direct).abs() > LENGTH_TOLERANCE * direct).then_some((edge, length, direct))
    });
    if let Some((Edge { source, target, .. }, length, direct)) = odd.next() {
        tell(format_args!(
            "warning: the edge {source},{target} has length {length:?}, but its ends are {direct:?} apart \
             ({} of {} edges differ); the file's lengths are used, unless you pass --ignore-lengths",
            1 + odd.count(),
            edges.len()
        ));
    }
}

pub fn is_dash(path: &Path) -> bool {
    path.as_os_str() == "-"
}

fn open(path: &Path) -> Result<Text> {
    Ok(if is_dash(path) {
        Text::read("standard input", std::io::stdin().lock())
    } else {
        Text::open(path)
    }?)
}

fn show(warnings: &[Warning]) {
    for warning in warnings {
        tell(format_args!("warning: {warning}"));
    }
}
