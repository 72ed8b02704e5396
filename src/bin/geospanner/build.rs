//! `geospanner build`: points in, the edges of a spanner out.

use std::fmt;

use clap::Args;
use geospanner::io::{Format, Geometry, PointSet, write_graph};
use geospanner::{degree_stats, total_length};
use serde::Serialize;

use crate::construction::{Built, Construction};
use crate::failure::Result;
use crate::input::PointFile;
use crate::options::one_of;
use crate::output::{Output, tell};

const EXAMPLES: &str = "\
Examples:
  geospanner build berlin52.tsp -t 1.1 -o edges.csv
  geospanner build cities.csv --geo -t 1.5 -o map.svg
  geospanner build places.geojson -t 1.2 -o network.graphml --json
  geospanner build points.csv --method theta --cones 6 --half even -o edges.dot
  geospanner generate clusters 5000 | geospanner build - -t 2 --method hub";

/// Build a spanner, and write its edges as CSV `source,target,length`, or in another format
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Build {
    #[command(flatten)]
    construction: Construction,
    /// The format to write [default: by the extension of FILE, or else csv]
    #[arg(long, value_name = "F", value_parser = one_of(Format::ALL, Format::name))]
    format: Option<Format>,
    #[command(flatten)]
    output: Output,
    #[command(flatten)]
    input: PointFile,
}

#[derive(Serialize)]
struct Summary {
    method: &'static str,
    guarantee: Option<f64>,
    cones: Option<usize>,
    points: usize,
    edges: usize,
    max_degree: usize,
    total_length: f64,
    seconds: f64,
}

impl Build {
    pub fn run(&self, seed: u64) -> Result<()> {
        let format = match self.format {
            Some(format) => format,
            None => self.output.format(Format::ALL)?.unwrap_or_else(|| {
                self.output.warn_unless("CSV", &[]);
                Format::Csv
            }),
        };
        self.output.check(&[&self.input.points])?;
        let points = self.input.read()?;
        format.check(&points.geometry)?;
        if format == Format::GeoJson
            && !matches!(points.geometry, Geometry::Globe(_))
            && points.crs.is_none()
        {
            tell(
                "warning: programs take GeoJSON for degrees, but these points were read without --geo",
            );
        }
        let coordinates =
            if format == Format::Dimacs { self.coordinate_file(&points)? } else { None };

        let (Built { graph, guarantee, cones }, seconds) =
            self.construction.build(&points.geometry, seed)?;
        self.output.data(|out| write_graph(out, format, &points, &graph))?;
        if let Some(file) = coordinates {
            file.data(|out| write_graph(out, Format::DimacsCoordinates, &points, &graph))?;
        }
        self.output.summary(&Summary {
            method: self.construction.method.name(),
            guarantee,
            cones,
            points: graph.node_count(),
            edges: graph.edge_count(),
            max_degree: degree_stats(&graph).max,
            total_length: total_length(&graph)?,
            seconds,
        })
    }

    /// The `.co` file that goes beside a DIMACS graph, if the points can have one.
    fn coordinate_file(&self, points: &PointSet) -> Result<Option<Output>> {
        let Some(file) = self.output.beside("co") else { return Ok(None) };
        if let Err(error) = Format::DimacsCoordinates.check(&points.geometry) {
            tell(format_args!("warning: only the arcs are written, since {error}"));
            return Ok(None);
        }
        file.check(&[&self.input.points])?;
        Ok(Some(file))
    }
}

impl fmt::Display for Summary {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Summary { points, edges, max_degree, seconds, .. } = self;
        write!(
            f,
            "{edges} edges on {points} points, largest degree {max_degree}, in {seconds:.2} s"
        )
    }
}
