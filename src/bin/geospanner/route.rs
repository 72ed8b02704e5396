//! `geospanner route`: shortest paths in a graph, from a prepared router.

use std::path::{Path, PathBuf};

use clap::{ArgGroup, Args};
use geospanner::SpatialGraph;
use geospanner::io::{Format, Geometry};
use geospanner::limits::DEFAULT_SIZE_LIMIT;
use geospanner::petgraph::graph::NodeIndex;
use geospanner::routing::RouterBuilder;
use geospanner::separator::Cutter;
use geospanner::spatial::{Queries, RouteTally};
use serde_json::json;

use crate::failure::{Result, usage};
use crate::input::{GraphFiles, Lengths, either, load, one_of, open, show, two_numbers};
use crate::output::{Output, is_dash, shown, timed};

const EXAMPLES: &str = "\
Examples:
  geospanner route points.csv edges.csv --pairs trips.csv -o lengths.csv
  geospanner route town.co town.gr --geo --sources depots.csv --targets shops.csv --save town.router
  geospanner route town.co town.gr --geo --load town.router --pairs trips.csv -o paths.geojson
  geospanner route streets.graphml --from 42.51,1.52 --to 42.57,1.60 -o trip.svg";

pub const FORMATS: &[Format] = &[Format::Csv, Format::GeoJson, Format::Svg];

/// Find shortest paths: their lengths as CSV `source,target,length`, or the paths as GeoJSON or SVG
#[derive(Args)]
#[command(after_help = EXAMPLES, group = ArgGroup::new("query").args(["pairs", "sources", "from"]))]
pub struct Routing {
    /// Route each row `source,target` of a table, whose points are named as in EDGES
    #[arg(long, value_name = "FILE")]
    pairs: Option<PathBuf>,
    /// Route from each point of this file, which has one a row
    #[arg(long, value_name = "FILE")]
    sources: Option<PathBuf>,
    /// ... to each point of this file [default: every point]
    #[arg(long, value_name = "FILE", requires = "sources")]
    targets: Option<PathBuf>,
    /// ... or to every point within X, leaving out the rest
    #[arg(long, value_name = "X", requires = "sources", conflicts_with = "targets")]
    #[arg(allow_negative_numbers = true)]
    limit: Option<f64>,
    /// Route one trip from a position: X,Y, or LAT,LON on the globe
    #[arg(long, value_name = "A,B", value_parser = two_numbers, allow_hyphen_values = true, requires = "to")]
    from: Option<[f64; 2]>,
    /// ... to another
    #[arg(long, value_name = "A,B", value_parser = two_numbers, allow_hyphen_values = true, requires = "from")]
    to: Option<[f64; 2]>,
    /// Move those positions to the nearest place on an edge, or to the nearest point
    #[arg(long, value_name = "WHAT", default_value = "edge", requires = "from")]
    #[arg(value_parser = either(["edge", "node"]), action = clap::ArgAction::Set)]
    nearest: bool,
    /// Close the road with this id, or else with this number from 0 in EDGES
    #[arg(long, value_name = "ID")]
    close: Vec<String>,
    /// Store the prepared router
    #[arg(long, value_name = "FILE")]
    save: Option<PathBuf>,
    /// Use a router that was stored for the same graph
    #[arg(long, value_name = "FILE")]
    load: Option<PathBuf>,
    /// Stop rather than store more than N arcs
    #[arg(long, value_name = "N", default_value_t = DEFAULT_SIZE_LIMIT)]
    size_limit: usize,
    /// The format to write [default: by the extension of FILE, or else csv]
    #[arg(long, value_name = "F", value_parser = one_of(FORMATS, Format::name))]
    format: Option<Format>,
    #[command(flatten)]
    output: Output,
    #[command(flatten)]
    input: GraphFiles,
    #[command(flatten)]
    lengths: Lengths,
}

impl Routing {
    pub fn run(&self, seed: u64) -> Result<()> {
        let lists = [&self.pairs, &self.sources, &self.targets].map(Option::as_deref);
        let mut inputs: Vec<&Path> = lists.into_iter().flatten().collect();
        if inputs.is_empty() && self.from.is_none() && self.save.is_none() {
            return usage("say what to route, with --pairs, --sources or --from, or give --save");
        }
        if inputs.iter().chain(&self.input.paths()[..1]).filter(|path| is_dash(path)).count() > 1 {
            return usage("only one file can come from standard input");
        }
        inputs.extend(self.input.paths().into_iter().chain(self.load.as_deref()));
        let save = self.output.further("--save", &self.save, &inputs)?;
        self.output.check(&inputs)?;
        let format = self.output.format_or_csv(self.format, FORMATS)?;
        let graph = self.input.read(&self.lengths)?;
        format.check(graph.geometry())?;
        let queries = self.queries(&graph)?;

        let (mut router, prepare_seconds) = timed("preparing", |monitor| {
            let builder = RouterBuilder::new().cutter(Cutter::new().seed(seed));
            let builder = builder.size_limit(self.size_limit).monitor(monitor);
            match &self.load {
                Some(path) => load(path, |file| graph.load_router(&builder, file)),
                None => Ok(graph.router(&builder)?),
            }
        })?;
        save.iter().try_for_each(|file| file.data(|out| router.save(out)))?;
        self.close.iter().try_for_each(|id| router.close(id))?;
        let tally = match &queries {
            Some(queries) => shown("routing", |it| {
                let count = || router.count_routes(queries, it);
                self.output.routes(count, |out| router.write_routes(out, format, queries, it))
            })?,
            None => RouteTally::default(),
        };

        let RouteTally { routes, without_path, seconds, .. } = tally;
        let json = json!({
            "points": graph.node_count(), "edges": graph.edge_count(), "directed": graph.is_directed(),
            "arcs": router.router().arc_count(), "routes": routes, "without_path": without_path,
            "prepare_seconds": prepare_seconds, "seconds": seconds,
        });
        let line =
            format!("{routes} routes, {without_path} of them with no path, in {seconds:.2} s");
        self.output.summary(&json, format_args!("{line} after {prepare_seconds:.2} s of preparing"))
    }

    fn queries(&self, graph: &SpatialGraph) -> Result<Option<Queries>> {
        let reader = self.input.reader().ignore_lengths(true);
        let list = |path: &Path| -> Result<Vec<NodeIndex>> {
            let (nodes, warnings) = reader.nodes(&open(path)?, graph)?;
            show(&warnings);
            Ok(nodes)
        };
        if let Some(path) = &self.pairs {
            let pairs = reader.edges(&open(path)?, graph)?;
            show(pairs.warnings());
            let ends = pairs.edges().map(|(source, target, _)| [source, target]);
            return Ok(Some(Queries::Pairs(ends.collect())));
        }
        if let Some(ends) = self.from.zip(self.to) {
            let is_globe = matches!(graph.geometry(), Geometry::Globe(_));
            let [from, to] = [ends.0, ends.1].map(|[a, b]| if is_globe { [b, a] } else { [a, b] });
            return Ok(Some(Queries::Trip { from, to, to_nodes: self.nearest }));
        }
        let Some(sources) = self.sources.as_deref().map(list).transpose()? else { return Ok(None) };
        Ok(Some(match (self.limit, &self.targets) {
            (Some(limit), _) => Queries::Within { sources, limit },
            (None, Some(path)) => Queries::Table { sources, targets: list(path)? },
            (None, None) => Queries::Table { sources, targets: graph.nodes().collect() },
        }))
    }
}
