//! The options that name polygons.

use std::path::{Path, PathBuf};

use clap::{ArgGroup, Args};
use geospanner::spatial::{LayoutFiles, SpatialLayout};
use geospanner::{Error, Monitor, SpatialGraph};

use crate::failure::Result;
use crate::input::{PointOptions, open_given, show};
use crate::output::timed;

pub const OBSTACLES: &str = "Obstacles";

#[derive(Args)]
#[group(skip)]
#[command(group = ArgGroup::new("polygons").multiple(true))]
pub struct PolygonFiles {
    /// Go around the polygons and lines of a GeoJSON, WKT, .shp or .gpkg file; T is then over the shortest way around them
    #[arg(long, value_name = "POLYGONS", group = "polygons", help_heading = OBSTACLES)]
    avoid: Option<PathBuf>,
    /// Stay inside the polygons of a GeoJSON, WKT, .shp or .gpkg file
    #[arg(long, value_name = "POLYGONS", group = "polygons", help_heading = OBSTACLES)]
    within: Option<PathBuf>,
    /// Keep this distance from every obstacle: in the coordinates' unit, or in metres on the globe
    #[arg(long, value_name = "C", allow_negative_numbers = true, help_heading = OBSTACLES)]
    clearance: Option<f64>,
}

impl PolygonFiles {
    pub fn paths(&self) -> impl Iterator<Item = &Path> {
        [&self.avoid, &self.within].into_iter().filter_map(Option::as_deref)
    }

    /// With the files of passages and of zones.
    pub fn read(
        &self,
        options: &PointOptions,
        points: Option<&SpatialGraph>,
        passages: &Option<PathBuf>,
        zones: &Option<PathBuf>,
    ) -> Result<SpatialLayout> {
        let mut files = LayoutFiles::default();
        files.avoid = open_given(&self.avoid)?;
        files.within = open_given(&self.within)?;
        files.passages = open_given(passages)?;
        files.zones = open_given(zones)?;
        let mut read = options.reader().layout(&files, points)?;
        show(&read.warnings);
        read.layout = read.layout.clearance(self.clearance.unwrap_or(0.0));
        Ok(read)
    }

    /// Like [`timed`], for the work on the polygons.
    pub fn prepare<T>(&self, work: impl FnOnce(&Monitor) -> Result<T, Error>) -> Result<(T, f64)> {
        Ok(timed("preparing", work)?)
    }
}
