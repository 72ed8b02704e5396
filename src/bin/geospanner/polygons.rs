//! The options that name polygons.

use std::path::{Path, PathBuf};

use clap::{ArgGroup, Args};
use geospanner::Error;
use geospanner::io::{PointSet, Reader};
use geospanner::obstacles::Layout;

use crate::failure::{Failure, Result};
use crate::input::{open, show};

pub const OBSTACLES: &str = "Obstacles";

#[derive(Args)]
#[group(skip)]
#[command(group = ArgGroup::new("polygons").multiple(true))]
pub struct PolygonFiles {
    /// Go around the polygons of a GeoJSON or WKT file; T is then over the shortest way around them
    #[arg(long, value_name = "POLYGONS", group = "polygons", help_heading = OBSTACLES)]
    avoid: Option<PathBuf>,
    /// Stay inside the polygons of a GeoJSON or WKT file
    #[arg(long, value_name = "POLYGONS", group = "polygons", help_heading = OBSTACLES)]
    within: Option<PathBuf>,
}

impl PolygonFiles {
    pub fn paths(&self) -> impl Iterator<Item = &Path> {
        [&self.avoid, &self.within].into_iter().filter_map(Option::as_deref)
    }

    pub fn read(&self, points: &PointSet) -> Result<Layout<[f64; 2]>> {
        let [avoid, within] =
            [&self.avoid, &self.within].map(|it| it.as_deref().map(open).transpose());
        let read = Reader::new().layout(points, avoid?.as_ref(), within?.as_ref())?;
        show(&read.warnings);
        Ok(read.layout)
    }

    /// Names the file that a bad polygon is in.
    pub fn blame(&self, error: Error) -> Failure {
        let file = match error {
            Error::InvalidPolygon { polygon: None, .. } => &self.within,
            Error::InvalidPolygon { .. } => &self.avoid,
            _ => &None,
        };
        match file {
            Some(file) => Failure::Usage(format!("{}: {error}", file.display())),
            None => error.into(),
        }
    }
}
