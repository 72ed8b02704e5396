//! `geospanner build`: points in, the edges of a spanner out.

use std::path::{Path, PathBuf};

use clap::Args;
use geospanner::io::Format;
use geospanner::obstacles::{ObstacleBuilder, Obstacles};
use geospanner::{Builder, ConeBuilder, Method, SpatialGraph, limits};
use serde_json::{Value, json};

use crate::failure::{Result, usage};
use crate::input::{EdgeOptions, Lengths, PointFile, either, one_of};
use crate::output::{Output, Target, tell, timed};
use crate::polygons::{OBSTACLES, PolygonFiles};

const EXAMPLES: &str = "\
Examples:
  geospanner build berlin52.tsp -t 1.1 -o edges.csv
  geospanner build cities.csv --geo -t 1.5 -o map.svg
  geospanner build places.geojson -t 1.2 -o network.graphml --json
  geospanner build points.csv --method theta --cones 6 --half even -o edges.dot
  geospanner build towns.csv -t 1.5 --keep roads.csv -o more_roads.csv
  geospanner build towns.csv -t 1.5 --keep cables.csv --avoid lakes.geojson --lighten -o plan.geojson
  geospanner build ports.geojson -t 1.05 --avoid land.geojson --snap -o sea.svg
  geospanner generate clusters 5000 | geospanner build - -t 2 --method hub";

/// Build a spanner, and write its edges as CSV `source,target,length`, or in another format
#[derive(Args)]
#[command(after_help = EXAMPLES, mut_arg("clearance", |it| it.requires("polygons")))]
pub struct Build {
    /// The stretch, above 1: no trip is longer than T times the straight line
    #[arg(short = 't', long, value_name = "T", allow_negative_numbers = true)]
    #[arg(required_unless_present = "cones", conflicts_with = "cones")]
    stretch: Option<f64>,
    /// The construction
    #[arg(long, value_name = "M", default_value = Method::default().name())]
    #[arg(value_parser = one_of(Method::ALL, Method::name), conflicts_with = "polygons")]
    method: Method,
    /// For yao and theta, the number of cones in place of -t: from 3 in the plane, 6m² in space
    #[arg(long, value_name = "K", conflicts_with = "polygons")]
    cones: Option<usize>,
    /// For yao and theta in the plane, use only every other cone
    #[arg(long, value_name = "HALF", conflicts_with = "polygons")]
    #[arg(value_parser = either(["even", "odd"]))]
    half: Option<bool>,
    /// Stop rather than store more than N edges or pairs
    #[arg(long, value_name = "N", default_value_t = limits::DEFAULT_SIZE_LIMIT)]
    size_limit: usize,
    /// Keep the edges of this file, and add few more; they are written first
    #[arg(long, value_name = "EDGES", conflicts_with_all = ["cones", "half"])]
    keep: Option<PathBuf>,
    /// Spend one or two hundred times as long to shorten the new edges; for ring and greedy
    #[arg(long, conflicts_with_all = ["cones", "half"])]
    lighten: bool,
    /// The format to write [default: by the extension of FILE, or else csv]
    #[arg(long, value_name = "F", value_parser = one_of(Format::ALL, Format::name))]
    format: Option<Format>,
    #[command(flatten)]
    output: Output,
    #[command(flatten)]
    polygons: PolygonFiles,
    /// Move each point that is in an obstacle to the nearest shore
    #[arg(long, requires = "polygons", help_heading = OBSTACLES)]
    snap: bool,
    /// Refuse a point that would be snapped farther than X, or `inf` for any [default: as for `navigate`]
    #[arg(long, value_name = "X", requires = "snap", allow_negative_numbers = true, help_heading = OBSTACLES)]
    snap_limit: Option<f64>,
    /// Write the nodes as CSV: the points, and then the corners that the edges number on from them
    #[arg(long, value_name = "FILE", requires = "polygons", help_heading = OBSTACLES)]
    nodes: Option<PathBuf>,
    #[command(flatten)]
    input: PointFile,
    #[command(flatten)]
    edge_options: EdgeOptions,
    #[command(flatten)]
    lengths: Lengths,
}

impl Build {
    pub fn run(&self, seed: u64) -> Result<()> {
        let files = [&*self.input.points].into_iter().chain(self.keep.as_deref());
        let inputs: Vec<&Path> = files.chain(self.polygons.paths()).collect();
        let format = self.output.format_or_csv(self.format, Format::ALL)?;
        self.output.check(&inputs)?;
        let nodes = self.output.further("--nodes", &self.nodes, &inputs)?;
        nodes.iter().try_for_each(|file| file.check_plain("CSV", &["csv"], &[]))?;
        let given = match &self.keep {
            Some(keep) => self.input.read_graph(Some(keep), &self.edge_options, &self.lengths)?,
            None => self.input.read()?,
        };
        let target = self.output.for_graph(format, &given, &inputs)?;
        if let Some(builder) = self.cone_builder() {
            return self.with_cones(&given, builder, &target);
        }
        let Some(stretch) = self.stretch.filter(|_| self.half.is_none()) else {
            return usage("--cones and --half need --method yao or theta");
        };
        if self.polygons.paths().next().is_some() {
            if nodes.is_none() && format == Format::Csv && self.output.file().is_some() {
                tell(
                    "warning: the edges name corners too, and only --nodes FILE says where those are",
                );
            }
            return self.go_around(
                &given,
                ObstacleBuilder::new(stretch).seed(seed),
                &target,
                nodes,
            );
        }
        self.with_stretch(&given, stretch, seed, &target)
    }

    /// Builds a spanner, or completes the edges that are kept.
    fn with_stretch(
        &self,
        given: &SpatialGraph,
        stretch: f64,
        seed: u64,
        target: &Target,
    ) -> Result<()> {
        let builder =
            Builder::new(stretch).method(self.method).seed(seed).size_limit(self.size_limit);
        let builder = builder.lighten(self.lighten);
        let job = if self.keep.is_some() { SpatialGraph::complete } else { SpatialGraph::spanner };
        let (graph, seconds) = timed("building", |it| job(given, &builder.monitor(it)))?;
        target.write(&graph)?;
        self.summary(given, &graph, seconds, json!({}), "")
    }

    /// It is `None` where [`Builder`] must do the work, or refuse it.
    fn cone_builder(&self) -> Option<ConeBuilder> {
        if self.keep.is_some() || self.lighten {
            return None;
        }
        // With --cones there is no stretch, and none is read.
        let stretch = self.stretch.unwrap_or(f64::INFINITY);
        let builder = match self.method {
            Method::Yao => ConeBuilder::yao(stretch),
            Method::Theta => ConeBuilder::theta(stretch),
            _ => return None,
        };
        let builder =
            self.cones.into_iter().fold(builder.size_limit(self.size_limit), ConeBuilder::cones);
        Some(match self.half {
            Some(true) => builder.odd_cones(),
            Some(false) => builder.even_cones(),
            None => builder,
        })
    }

    fn with_cones(
        &self,
        given: &SpatialGraph,
        builder: ConeBuilder,
        target: &Target,
    ) -> Result<()> {
        let (graph, seconds) =
            timed("building", |it| given.cone_spanner(&builder.clone().monitor(it)))?;
        let guarantee = builder.stretch(given.dimension())?;
        if guarantee.is_none() {
            tell(
                "warning: no stretch is guaranteed with these cones; `geospanner check` measures it",
            );
        }
        target.write(&graph)?;
        let json = json!({"guarantee": guarantee, "cones": builder.cone_count(given.dimension())?});
        self.summary(given, &graph, seconds, json, "")
    }

    fn go_around(
        &self,
        given: &SpatialGraph,
        builder: ObstacleBuilder,
        target: &Target,
        nodes: Option<Output>,
    ) -> Result<()> {
        let read = self.polygons.read(&self.input.options, Some(given), &None, &None)?;
        let (obstacles, preparing) =
            self.polygons.prepare(|it| Obstacles::prepare(&read.layout, it))?;
        let builder = builder.size_limit(self.size_limit).snap(self.snap).lighten(self.lighten);
        let builder = self.snap_limit.into_iter().fold(builder, ObstacleBuilder::snap_limit);
        let job = if self.keep.is_some() {
            SpatialGraph::complete_around
        } else {
            SpatialGraph::spanner_around
        };
        let ((graph, snaps), seconds) =
            timed("building", |it| job(given, &builder.monitor(it), &obstacles))?;
        target.write(&graph)?;
        nodes.iter().try_for_each(|file| file.data(|out| graph.write_nodes(out)))?;
        let points = graph.point_count();
        let count = snaps.len();
        let farthest = snaps.iter().max_by(|a, b| a.1.total_cmp(&b.1));
        if let Some((point, distance)) = farthest {
            let mean = snaps.iter().map(|snap| snap.1).sum::<f64>() / count as f64;
            tell(format_args!(
                "snapped {count} of {points} points, by {mean:.3} on average and at most {distance:.3} (point {point})"
            ));
        }
        let json = json!({
            "method": "tangents", "points": points, "nodes": graph.node_count(), "snapped": count,
            "max_snap_distance": farthest.map_or(0.0, |snap| snap.1),
        });
        let corners = format!(" (with {} corners among the points)", graph.node_count() - points);
        self.summary(given, &graph, preparing + seconds, json, &corners)
    }

    /// The keys of `own` are added, or replace the usual ones. The `remark` follows the counts.
    fn summary(
        &self,
        given: &SpatialGraph,
        graph: &SpatialGraph,
        seconds: f64,
        own: Value,
        remark: &str,
    ) -> Result<()> {
        let [points, edges, degree] = [graph.node_count(), graph.edge_count(), graph.degrees().max];
        let mut json = json!({
            "method": self.method.name(), "guarantee": self.stretch, "cones": null, "points": points,
            "edges": edges, "max_degree": degree, "total_length": graph.total_length(), "seconds": seconds,
        });
        for (key, value) in own.as_object().into_iter().flatten() {
            json[key] = value.clone();
        }
        let mut remark = remark.to_owned();
        if self.keep.is_some() {
            json["added"] = json!(edges - given.edge_count());
            remark.insert_str(0, &format!(" ({} new)", json["added"]));
        }
        let line = format!("{points} points and {edges} edges{remark}, largest degree {degree}");
        self.output.summary(&json, format_args!("{line}, in {seconds:.2} s"))
    }
}
