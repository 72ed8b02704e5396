//! The options of `build` that make it go around polygons.

use std::path::{Path, PathBuf};

use clap::Args;
use geospanner::io::{Geometry, PointSet, Reader, write_around, write_waypoints};
use geospanner::obstacles::{ObstacleBuilder, Obstacles, Place, Polygon, Snap};
use geospanner::{Error, LatLon};

use crate::failure::{Failure, Result};
use crate::graph::{Graph, without_points};
use crate::graph_output::Target;
use crate::input::{open, show};
use crate::output::{Output, tell};
use crate::progress::timed;

const OBSTACLES: &str = "Obstacles";

#[derive(Args)]
#[group(skip)]
#[command(group = clap::ArgGroup::new("polygons").multiple(true).conflicts_with_all(["keep", "method", "cones", "half"]))]
pub struct Avoid {
    /// Go around the polygons of a GeoJSON or WKT file; T is then over the shortest way around them
    #[arg(long, value_name = "POLYGONS", group = "polygons", help_heading = OBSTACLES)]
    avoid: Option<PathBuf>,
    /// Stay inside the one polygon of a GeoJSON or WKT file
    #[arg(long, value_name = "POLYGON", group = "polygons", help_heading = OBSTACLES)]
    within: Option<PathBuf>,
    /// Move each point that is in an obstacle to the nearest shore
    #[arg(long, requires = "polygons", help_heading = OBSTACLES)]
    snap: bool,
    /// Write the nodes as CSV: the points, and then the corners that the edges number on from them
    #[arg(long, value_name = "FILE", requires = "polygons", help_heading = OBSTACLES)]
    nodes: Option<PathBuf>,
}

/// A graph that has been written.
pub struct Around {
    pub graph: Graph,
    pub snaps: Vec<Snap>,
    pub seconds: f64,
}

impl Avoid {
    pub fn files(&self) -> impl Iterator<Item = &Path> {
        [&self.avoid, &self.within].into_iter().filter_map(Option::as_deref)
    }

    /// Checks the file of nodes before any long work, and warns if CSV would lose the corners.
    pub fn check(&self, inputs: &[&Path], edges: Option<&Path>, is_csv: bool) -> Result<()> {
        let Some(nodes) = self.nodes.as_deref() else {
            if is_csv && edges.is_some() {
                tell(
                    "warning: the edges name corners too, and only --nodes FILE says where those are",
                );
            }
            return Ok(());
        };
        let output = Output::to(nodes);
        if output.file().is_none() || output.file() == edges {
            return Err(Failure::Usage("--nodes needs a file of its own".to_owned()));
        }
        output.format(&[])?;
        output.warn_unless("CSV", &["csv"]);
        output.check(inputs)
    }

    pub fn build(
        &self,
        builder: ObstacleBuilder,
        points: &PointSet,
        target: &Target,
    ) -> Result<Around> {
        match (&points.geometry, points.geometry.flat::<2>()) {
            (Geometry::Globe(places), _) => {
                self.run(builder, points, places, |&[lon, lat]| LatLon { lat, lon }, target)
            }
            (_, Some(places)) => self.run(builder, points, places, |&place| place, target),
            _ => Err(Failure::Usage(
                "obstacles need points with two coordinates; --columns chooses them".to_owned(),
            )),
        }
    }

    fn run<P: Place>(
        &self,
        builder: ObstacleBuilder,
        points: &PointSet,
        places: &[P],
        place: fn(&[f64; 2]) -> P,
        target: &Target,
    ) -> Result<Around> {
        let read = |path: &Path| {
            let set = Reader::new().polygons(&open(path)?)?;
            show(&set.warnings);
            if set.polygons.is_empty() {
                tell(format_args!("warning: {} holds no polygons", path.display()));
            }
            if let Some(crs) =
                set.crs.filter(|own| points.crs.as_ref().is_some_and(|crs| crs != own))
            {
                tell(format_args!(
                    "warning: {} is in {crs}, but is read in the points' coordinate system",
                    path.display()
                ));
            }
            Result::Ok(Vec::from_iter(set.polygons.iter().map(|polygon| polygon.map(place))))
        };
        let polygons = self.avoid.as_deref().map_or(Ok(Vec::new()), read)?;
        let boundary = self.within.as_deref().map(read).transpose()?.map(only).transpose()?;
        let ((obstacles, built), seconds) = timed("building", |bar| {
            let obstacles = match boundary {
                Some(boundary) => Obstacles::within(boundary, polygons),
                None => Obstacles::new(polygons),
            };
            let obstacles = obstacles.map_err(|error| self.in_file(error))?;
            let built =
                builder.snap(self.snap).on_progress(bar.hook()).build(places, &obstacles)?;
            Ok((obstacles, built))
        })?;
        target.write(|out, format| write_around(out, format, points, &built.graph, &obstacles))?;
        if let Some(nodes) = &self.nodes {
            Output::to(nodes).data(|out| write_waypoints(out, points, &built.graph))?;
        }
        if let Some(Snap { point, distance, .. }) =
            built.snaps.iter().max_by(|a, b| a.distance.total_cmp(&b.distance))
        {
            let (count, sum) =
                (built.snaps.len(), built.snaps.iter().map(|snap| snap.distance).sum::<f64>());
            let mean = sum / count as f64;
            tell(format_args!(
                "snapped {count} of {} points, by {mean:.3} on average and at most {distance:.3} (point {point})",
                places.len()
            ));
        }
        Ok(Around { graph: without_points(built.graph), snaps: built.snaps, seconds })
    }

    fn in_file(&self, error: Error) -> Failure {
        let file = if matches!(error, Error::InvalidPolygon { polygon: None, .. }) {
            &self.within
        } else {
            &self.avoid
        };
        match file {
            Some(file) => Failure::Usage(format!("{}: {error}", file.display())),
            None => error.into(),
        }
    }
}

fn only<P>(polygons: Vec<Polygon<P>>) -> Result<Polygon<P>> {
    let count = polygons.len();
    let [polygon] = polygons.try_into().map_err(|_| {
        Failure::Usage(format!("--within takes one polygon, but the file has {count}"))
    })?;
    Ok(polygon)
}
