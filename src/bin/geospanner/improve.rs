//! `geospanner improve`: a network in, the new links that shorten its trips most out.

use std::path::{Path, PathBuf};

use clap::{ArgGroup, Args};
use geospanner::io::Format;
use geospanner::networks::{Improvement, Improver};
use geospanner::obstacles::Obstacles;
use geospanner::petgraph::graph::NodeIndex;
use serde_json::json;

use crate::failure::{Result, usage};
use crate::input::{GraphFiles, Lengths, one_of, open_given, show};
use crate::output::{Output, is_dash, tell, timed};
use crate::polygons::PolygonFiles;
use crate::words::rounded;

const EXAMPLES: &str = "\
Examples:
  geospanner improve city.osm.pbf --profile foot --links 10 --max-length 150 -o plan.svg
  geospanner improve nodes.csv edges.csv --budget 2000 --trips commutes.csv --avoid lakes.geojson
  geospanner improve streets.gpkg --links 5 --candidates proposals.geojson -o best.geojson

A trip with no path counts as twice the longest path plus the network's width, so parts are joined first.";

/// Choose the new links that shorten trips most, and write them as CSV `source,target,length,saving`
#[derive(Args)]
#[command(after_help = EXAMPLES, group = ArgGroup::new("goal").args(["links", "budget"]).required(true))]
#[command(mut_arg("avoid", |it| it.help("Let no new link enter the polygons or cross the lines of a GeoJSON, WKT, .shp or .gpkg file")))]
pub struct Improve {
    /// Choose K links, each the best given those before it
    #[arg(long, value_name = "K")]
    links: Option<usize>,
    /// ... or links of at most this length in all
    #[arg(long, value_name = "LENGTH", allow_negative_numbers = true)]
    budget: Option<f64>,
    /// Choose no link that is longer than L, in metres on the globe
    #[arg(long, value_name = "L", allow_negative_numbers = true)]
    max_length: Option<f64>,
    /// Choose among these lines or pairs of nodes [default: the straight lines between any two nodes]
    #[arg(long, value_name = "LINES")]
    candidates: Option<PathBuf>,
    /// Count these trips: pairs of nodes or of positions, perhaps with a weight [default: all pairs of nodes]
    #[arg(long, value_name = "FILE")]
    trips: Option<PathBuf>,
    /// Where edges weigh times: a new link weighs its length over V, such as 1.4 for metres a second on foot
    #[arg(long, value_name = "V", allow_negative_numbers = true)]
    speed: Option<f64>,
    /// The format to write [default: by the extension of FILE, or else csv]
    #[arg(long, value_name = "F", value_parser = one_of(Format::ALL, Format::name))]
    format: Option<Format>,
    #[command(flatten)]
    output: Output,
    #[command(flatten)]
    input: GraphFiles,
    #[command(flatten)]
    lengths: Lengths,
    #[command(flatten)]
    polygons: PolygonFiles,
}

impl Improve {
    pub fn run(&self, seed: u64) -> Result<()> {
        let lists = [&self.trips, &self.candidates].into_iter().filter_map(Option::as_deref);
        let mut inputs: Vec<&Path> = lists.chain(self.polygons.paths()).collect();
        let has_dash = self.input.paths().into_iter().any(is_dash);
        if inputs.iter().filter(|path| is_dash(path)).count() + usize::from(has_dash) > 1 {
            return usage("only one file can come from standard input");
        }
        inputs.extend(self.input.paths());
        let format = self.output.format_or_csv(self.format, Format::ALL)?;
        self.output.check(&inputs)?;
        let graph = self.input.read(&self.lengths)?;
        let target = self.output.for_graph(format, &graph, &inputs)?;

        let improver =
            self.budget.map_or(Improver::links(self.links.unwrap_or(0)), Improver::budget);
        let improver = self.max_length.into_iter().fold(improver.seed(seed), Improver::max_length);
        let mut improver = self.speed.into_iter().fold(improver, Improver::speed);
        let reader = self.input.reader();
        if let Some(text) = open_given(&self.trips)? {
            let (trips, warnings) = reader.trips(&text, &graph)?;
            show(&warnings);
            improver = improver.trips(trips);
        }
        let candidates = open_given(&self.candidates)?;
        let candidates = candidates.map(|text| reader.candidates(&text, &graph)).transpose()?;
        candidates.iter().for_each(|it| show(it.warnings()));
        let read =
            || self.polygons.read(&self.input.point_file.options, Some(&graph), &None, &None);
        let barriers = self.polygons.paths().next().map(|_| read()).transpose()?;

        let ((found, links), seconds) = timed("improving", |monitor| {
            let (improver, candidates) = (improver.monitor(monitor), candidates.as_ref());
            match barriers {
                Some(it) => graph.improve_around(
                    &improver,
                    candidates,
                    &Obstacles::prepare(&it.layout, monitor)?,
                ),
                None => graph.improve(&improver, candidates),
            }
        })?;
        show(links.warnings());
        explain(&found);
        target.write(&links)?;

        let length = found.links.iter().fold(0.0, |sum, link| sum + link.length);
        let mut json = json!(found);
        json["length"] = json!(length);
        json["seconds"] = json!(seconds);
        let [length, saving, mean] = [length, found.saving, found.mean].map(|it| rounded(it, 5));
        let error = match found.error {
            0.0 => String::new(),
            error => format!(" ± {} (seed {seed})", rounded(error, 2)),
        };
        let line =
            format!("{} links, {length} long in all, take {saving}{error}", found.links.len());
        self.output
            .summary(&json, format_args!("{line} off the mean trip of {mean}, in {seconds:.2} s"))
    }
}

/// Says what the rows alone do not.
fn explain(found: &Improvement<NodeIndex>) {
    if found.stray_nodes > 0 {
        tell(format_args!(
            "{} nodes on stray pieces or one-way dead ends make no trips",
            found.stray_nodes
        ));
    }
    if found.no_path > 0.0 {
        let [share, length] =
            [100.0 * found.no_path, found.no_path_length].map(|it| rounded(it, 3));
        tell(format_args!(
            "{share}% of the trips have no path, and count as {length} until they get one"
        ));
    }
    if let Some(reason) = found.shortfall {
        tell(format_args!("found {} links, since {reason}", found.links.len()));
    }
}
