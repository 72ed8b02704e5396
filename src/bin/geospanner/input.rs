//! Reading the files of a command.

use std::path::{Path, PathBuf};

use clap::Args;
use geospanner::io::{DecimalMark, Edge, PointSet, Reader, Text, Warning};

use crate::failure::{Failure, Result};
use crate::options::{is_dash, one_of};
use crate::output::tell;

const READING: &str = "Reading";

#[derive(Args)]
pub struct PointFile {
    /// The points: CSV, `x y` lines, GeoJSON or TSPLIB; `-` for standard input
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
    /// The edges: `source,target` and perhaps `length`, or GeoJSON; `-` for standard input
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
