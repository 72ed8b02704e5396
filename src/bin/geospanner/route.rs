//! `geospanner route`: shortest paths in a graph, from a prepared router.

use std::path::{Path, PathBuf};

use clap::{ArgGroup, Args};
use geospanner::SpatialGraph;
use geospanner::io::Format;
use geospanner::limits::DEFAULT_SIZE_LIMIT;
use geospanner::routing::RouterBuilder;
use geospanner::separator::Cutter;
use geospanner::spatial::{Queries, RouteTally, Stops};
use serde_json::json;

use crate::failure::{Result, usage};
use crate::input::{GraphFiles, Lengths, either, load, one_of, open, show, two_numbers};
use crate::output::{Output, is_dash, shown, tell, timed, warn_of_refused};

const EXAMPLES: &str = "\
Examples:
  geospanner route points.csv edges.csv --pairs trips.csv -o lengths.csv
  geospanner route town.co town.gr --geo --sources depots.csv --targets shops.csv --save town.router
  geospanner route town.co town.gr --geo --load town.router --pairs trips.csv -o paths.geojson
  geospanner route town.osm.pbf --sources depots.csv --closest -o served.svg
  geospanner route streets.graphml --from 1.52,42.51 --to 1.60,42.57 -o trip.svg";

pub const FORMATS: &[Format] = &[Format::Csv, Format::GeoJson, Format::Svg];

/// Find shortest paths: their lengths as CSV `source,target,length`, or the paths as GeoJSON or SVG
#[derive(Args)]
#[command(after_help = EXAMPLES, group = ArgGroup::new("query").args(["pairs", "sources", "from"]))]
pub struct Routing {
    /// Route each row `source,target` of a table, whose points are named as in EDGES
    #[arg(long, value_name = "FILE")]
    pairs: Option<PathBuf>,
    /// Route from each node that this file names, one a row, or from each of its positions
    #[arg(long, value_name = "FILE")]
    sources: Option<PathBuf>,
    /// ... to each node or position of this file [default: every node]
    #[arg(long, value_name = "FILE", requires = "sources")]
    targets: Option<PathBuf>,
    /// ... or only to the one with the same number
    #[arg(long, requires = "targets")]
    paired: bool,
    /// ... or to each target only from its closest source; as SVG, maps of who serves where and how far it is
    #[arg(long, requires = "sources", conflicts_with_all = ["paired", "limit"])]
    closest: bool,
    /// ... or to every node within X, leaving out the rest
    #[arg(long, value_name = "X", requires = "sources", conflicts_with = "targets")]
    #[arg(allow_negative_numbers = true)]
    limit: Option<f64>,
    /// Route one trip from a position: X,Y, which on the globe is LON,LAT
    #[arg(long, value_name = "X,Y", value_parser = two_numbers, allow_hyphen_values = true, requires = "to")]
    from: Option<[f64; 2]>,
    /// ... to another
    #[arg(long, value_name = "X,Y", value_parser = two_numbers, allow_hyphen_values = true, requires = "from")]
    to: Option<[f64; 2]>,
    /// Move those positions to the nearest place on an edge, or to the nearest point
    #[arg(long, value_name = "WHAT", default_value = "edge", requires = "from")]
    #[arg(value_parser = either(["edge", "node"]), action = clap::ArgAction::Set)]
    nearest: bool,
    /// Refuse a position that is farther than X from the network, in metres on the globe [default: by the
    /// width of the network and the length of its edges]
    #[arg(long, value_name = "X", allow_negative_numbers = true)]
    snap_limit: Option<f64>,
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
        self.snap_limit.into_iter().try_for_each(|limit| router.set_snap_limit(limit))?;
        save.iter().try_for_each(|file| file.data(|out| router.save(out)))?;
        self.close.iter().try_for_each(|id| router.close(id))?;
        let tally = match &queries {
            Some(queries) => shown("routing", |it| {
                let count = || router.count_routes(queries, it);
                self.output.routes(count, |out| router.write_routes(out, format, queries, it))
            })?,
            None => RouteTally::default(),
        };
        warn_of_refused(&tally, "--snap-limit sets how far a position may move");
        warn_of_unserved(&tally, self.closest);
        let [mean, most] = tell_moves(&tally);

        let RouteTally { routes, without_path, seconds, snapped, .. } = tally;
        let json = json!({
            "points": graph.node_count(), "edges": graph.edge_count(), "directed": graph.is_directed(),
            "arcs": router.router().arc_count(), "routes": routes, "without_path": without_path,
            "snapped": snapped, "mean_snap_distance": mean, "max_snap_distance": most,
            "refused": tally.refused_sources.len() + tally.refused_targets.len(),
            "prepare_seconds": prepare_seconds, "seconds": seconds,
        });
        let line =
            format!("{routes} routes, {without_path} of them with no path, in {seconds:.2} s");
        self.output.summary(&json, format_args!("{line} after {prepare_seconds:.2} s of preparing"))
    }

    fn queries(&self, graph: &SpatialGraph) -> Result<Option<Queries>> {
        let reader = self.input.reader();
        let list = |path: &Path| -> Result<Stops> {
            let (stops, warnings) = reader.stops(&open(path)?, graph)?;
            show(&warnings);
            Ok(stops)
        };
        if let Some(path) = &self.pairs {
            let (pairs, warnings) = reader.pairs(&open(path)?, graph)?;
            show(&warnings);
            return Ok(Some(Queries::Pairs(pairs)));
        }
        if let Some((from, to)) = self.from.zip(self.to) {
            return Ok(Some(Queries::Trip { from, to, to_nodes: self.nearest }));
        }
        let Some(sources) = self.sources.as_deref().map(list).transpose()? else { return Ok(None) };
        if let Some(limit) = self.limit {
            return Ok(Some(Queries::Around { sources, limit }));
        }
        let targets = self.targets.as_deref().map(list).transpose()?;
        if self.closest {
            return Ok(Some(Queries::Closest { sources, targets }));
        }
        let targets = targets.unwrap_or_else(|| Stops::Nodes(graph.nodes().collect()));
        Ok(Some(Queries::Between { sources, targets, paired: self.paired }))
    }
}

/// Counts the targets that have no `closest` source, if that was asked for.
pub fn warn_of_unserved(RouteTally { routes, without_path, .. }: &RouteTally, closest: bool) {
    if closest && *without_path > 0 {
        tell(format_args!("warning: no source reaches {without_path} of the {routes} targets"));
    }
}

/// Says how far positions were moved, and gives the mean and the greatest of those moves.
pub fn tell_moves(RouteTally { snapped, snap_distances, .. }: &RouteTally) -> [f64; 2] {
    if *snapped == 0 {
        return [0.0; 2];
    }
    let mean = snap_distances.iter().sum::<f64>() / *snapped as f64;
    let most = snap_distances.iter().copied().fold(0.0, f64::max);
    let count = snap_distances.len();
    tell(format_args!(
        "snapped {snapped} of {count} positions, by {mean:.3} on average and at most {most:.3}"
    ));
    [mean, most]
}
