//! Where a graph is written, and in which format.

use std::fmt::Display;
use std::io::{self, Write};
use std::path::Path;

use clap::Args;
use geospanner::io::{Format, Geometry, PointSet};
use serde::Serialize;

use crate::failure::Result;
use crate::options::one_of;
use crate::output::{Output, tell};

#[derive(Args)]
pub struct GraphOutput {
    /// The format to write [default: by the extension of FILE, or else csv]
    #[arg(long, value_name = "F", value_parser = one_of(Format::ALL, Format::name))]
    format: Option<Format>,
    #[command(flatten)]
    output: Output,
}

/// Files that are known to take a graph on the points.
pub struct Target<'a> {
    format: Format,
    output: &'a Output,
    /// The `.co` file that goes beside a DIMACS graph.
    coordinates: Option<Output>,
}

impl GraphOutput {
    /// Settles the format, and checks the target before anything is read.
    pub fn format(&self, inputs: &[&Path]) -> Result<Format> {
        let format = self.output.format_or_csv(self.format, Format::ALL)?;
        self.output.check(inputs).map(|()| format)
    }

    /// Checks that the format holds these points, before any long work.
    pub fn target(
        &self,
        format: Format,
        points: &PointSet,
        inputs: &[&Path],
    ) -> Result<Target<'_>> {
        format.check(&points.geometry)?;
        if format == Format::GeoJson
            && !matches!(points.geometry, Geometry::Globe(_))
            && points.crs.is_none()
        {
            tell(
                "warning: programs take GeoJSON for degrees, but these points were read without --geo",
            );
        }
        let mut coordinates = self.output.beside("co").filter(|_| format == Format::Dimacs);
        if let (Some(_), Err(error)) =
            (&coordinates, Format::DimacsCoordinates.check(&points.geometry))
        {
            tell(format_args!("warning: only the arcs are written, since {error}"));
            coordinates = None;
        }
        coordinates.iter().try_for_each(|file| file.check(inputs))?;
        Ok(Target { format, output: &self.output, coordinates })
    }

    pub fn file(&self) -> Option<&Path> {
        self.output.file()
    }

    pub fn summary(&self, summary: &(impl Serialize + Display)) -> Result<()> {
        self.output.summary(summary)
    }
}

impl Target<'_> {
    pub fn write(&self, write: impl Fn(&mut dyn Write, Format) -> io::Result<()>) -> Result<()> {
        self.output.data(|out| write(out, self.format))?;
        self.coordinates
            .iter()
            .try_for_each(|file| file.data(|out| write(out, Format::DimacsCoordinates)))
    }
}
