//! Reading the files of a command.

use std::path::{Path, PathBuf};

use clap::Args;
use geospanner::Error;
use geospanner::io::{DecimalMark, EdgeList, Ends, PointSet, Reader, Text, Warning};

use crate::failure::{Failure, Result};
use crate::options::{is_dash, one_of};
use crate::output::tell;

const READING: &str = "Reading";

#[derive(Args)]
pub struct PointFile {
    /// The points: a table, GeoJSON, TSPLIB, DIMACS .co, GraphML, GPX, PLY, OBJ, LAS or LAZ; `-`
    /// for standard input
    #[arg(value_name = "POINTS")]
    pub points: PathBuf,
    /// Read latitude and longitude, and measure in great-circle metres
    #[arg(long, help_heading = READING)]
    geo: bool,

    /// Read plain x and y, even where the file says that they are degrees
    #[arg(long, conflicts_with = "geo", help_heading = READING)]
    flat: bool,

    /// The column of ids, by name or by number from 1
    #[arg(long, value_name = "A", help_heading = READING)]
    id_column: Option<String>,

    /// Replace each distance of a matrix by the shortest path in it
    #[arg(long, help_heading = READING)]
    shortest_paths: bool,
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
        let reader = Reader::new().geo(self.geo).flat(self.flat).columns(&self.columns);
        let reader = self
            .id_column
            .iter()
            .fold(reader.shortest_paths(self.shortest_paths), Reader::id_column);
        self.decimal.into_iter().fold(reader, Reader::decimal)
    }

    pub fn read(&self) -> Result<PointSet> {
        self.read_from(&open(&self.points)?)
    }

    fn read_from(&self, text: &Text) -> Result<PointSet> {
        let points = self.reader().points(text)?;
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
    /// The edges: a table `source,target[,length]`, GeoJSON, GraphML, DIMACS .gr, METIS or a
    /// NetworkX edge list; `-` for standard input [default: those in POINTS]
    #[arg(value_name = "EDGES")]
    edges: Option<PathBuf>,

    #[command(flatten)]
    options: EdgeOptions,
}

/// How to read a file of edges.
#[derive(Args)]
pub struct EdgeOptions {
    /// The source, target and length columns, by name or by number from 1
    #[arg(long, value_name = "A,B[,C]", value_delimiter = ',', help_heading = READING)]
    edge_columns: Vec<String>,

    /// How the edges name their ends [default: numbers from 0 where that works, or else ids]
    #[arg(long, value_name = "HOW", help_heading = READING)]
    #[arg(value_parser = one_of(&[Ends::Numbers, Ends::Ids], ends_name))]
    ends: Option<Ends>,

    /// Make each row of the edges one arc; DIMACS and GraphML say so themselves
    #[arg(long, help_heading = READING)]
    directed: bool,
}

fn ends_name(ends: Ends) -> &'static str {
    if ends == Ends::Ids { "ids" } else { "numbers" }
}

/// What to make of the lengths in a file of edges.
#[derive(Args)]
pub struct Lengths {
    /// Give every edge the distance between its ends, whatever length the file has
    #[arg(long, help_heading = READING)]
    ignore_lengths: bool,

    /// Multiply the file's lengths by X, such as 0.1 for decimetres
    #[arg(long, value_name = "X", default_value_t = 1.0, help_heading = READING)]
    #[arg(conflicts_with = "ignore_lengths", allow_negative_numbers = true)]
    length_scale: f64,
}

impl Lengths {
    /// For a command that has no use for them.
    pub const IGNORED: Lengths = Lengths { ignore_lengths: true, length_scale: 1.0 };
}

impl GraphFiles {
    pub fn paths(&self) -> [&Path; 2] {
        [&self.point_file.points, self.edges.as_ref().unwrap_or(&self.point_file.points)]
    }

    /// For further files that name points as the edges do.
    pub fn reader(&self) -> Reader {
        self.options.ends.into_iter().fold(Reader::new(), Reader::ends)
    }

    pub fn read(&self, lengths: &Lengths) -> Result<(PointSet, EdgeList)> {
        self.point_file.read_graph(self.edges.as_deref(), &self.options, lengths)
    }
}

impl PointFile {
    /// The points, and the edges of another file or else of the same.
    pub fn read_graph(
        &self,
        edges: Option<&Path>,
        options: &EdgeOptions,
        lengths: &Lengths,
    ) -> Result<(PointSet, EdgeList)> {
        let Lengths { ignore_lengths, length_scale } = *lengths;
        if !(length_scale > 0.0 && length_scale.is_finite()) {
            let (name, expected) = ("the length scale", "finite and above 0");
            return Err(Error::InvalidParameter { name, value: length_scale, expected }.into());
        }
        if edges.is_some_and(is_dash) && is_dash(&self.points) {
            let message = "only one of POINTS and EDGES can come from standard input";
            return Err(Failure::Usage(message.to_owned()));
        }
        let mut text = open(&self.points)?;
        if edges.is_none() && !text.holds_graph() {
            let message = "EDGES is needed, unless POINTS is GraphML or GeoJSON that holds them";
            return Err(Failure::Usage(message.to_owned()));
        }
        let points = self.read_from(&text)?;
        if let Some(other) = edges.filter(|&path| path != self.points) {
            drop(text);
            text = open(other)?;
        }
        let reader = self.reader().edge_columns(&options.edge_columns);
        let reader = reader.directed(options.directed).ignore_lengths(ignore_lengths);
        let mut list =
            options.ends.into_iter().fold(reader, Reader::ends).edges_among(&text, &points)?;
        show(&list.warnings);
        for edge in &mut list.edges {
            edge.length = edge.length.map(|length| length * length_scale);
        }
        Ok((points, list))
    }
}

pub fn open(path: &Path) -> Result<Text> {
    Ok(if is_dash(path) {
        Text::read("standard input", std::io::stdin().lock())
    } else {
        Text::open(path)
    }?)
}

pub fn show(warnings: &[Warning]) {
    for warning in warnings {
        tell(format_args!("warning: {warning}"));
    }
}
