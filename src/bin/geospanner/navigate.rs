//! `geospanner navigate`: trips between any positions among polygons.

use std::path::{Path, PathBuf};

use clap::Args;
use geospanner::SpatialGraph;
use geospanner::io::Format;
use geospanner::limits::DEFAULT_SIZE_LIMIT;
use geospanner::obstacles::{Navigator, SnapTo};
use geospanner::spatial::{Queries, RouteTally, Stops};
use serde_json::{Value, json};

use crate::failure::Result;
use crate::input::{PointOptions, load, one_of, open_given, show, two_numbers};
use crate::output::{Output, shown, tell, timed, warn_of_refused};
use crate::polygons::{OBSTACLES, PolygonFiles};
use crate::route::{FORMATS, tell_moves, warn_of_unserved};

const EXAMPLES: &str = "\
Examples:
  geospanner navigate -t 1 --within room.wkt --clearance 0.3 --from 1,1 --to 9,5 -o trip.svg
  geospanner navigate -t 1.05 --geo --avoid land.geojson --passages canals.geojson --save sea.navigator
  geospanner navigate --load sea.navigator --close Suez --snap=main --sources ports.csv --targets ports.csv";

/// The moves that are told one by one. The JSON summary has all.
const TOLD_MOVES: usize = 10;

/// Find trips around polygons: their lengths as CSV `source,target,length`, or the paths as GeoJSON or SVG
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Navigate {
    /// The stretch, at least 1: no trip is longer than T times the shortest
    #[arg(
        short = 't',
        long,
        value_name = "T",
        allow_negative_numbers = true,
        required_unless_present = "load"
    )]
    stretch: Option<f64>,
    /// Go from each position of this file, in any format that `build` reads
    #[arg(long, value_name = "POINTS", requires = "targets", conflicts_with = "from")]
    sources: Option<PathBuf>,
    /// ... to each position of this file
    #[arg(long, value_name = "POINTS", requires = "sources")]
    targets: Option<PathBuf>,
    /// ... or only to the one with the same number
    #[arg(long, requires = "sources")]
    paired: bool,
    /// ... or to each only from its closest source; as SVG, maps of who serves where and how far it is
    #[arg(long, requires = "sources", conflicts_with = "paired")]
    closest: bool,
    /// Find one trip from a position: X,Y, which on the globe is LON,LAT
    #[arg(long, value_name = "X,Y", value_parser = two_numbers, allow_hyphen_values = true, requires = "to")]
    #[arg(required_unless_present_any = ["sources", "save"])]
    from: Option<[f64; 2]>,
    /// ... to another
    #[arg(long, value_name = "X,Y", value_parser = two_numbers, allow_hyphen_values = true, requires = "from")]
    to: Option<[f64; 2]>,
    /// Store the prepared navigator, with nothing closed
    #[arg(long, value_name = "FILE")]
    save: Option<PathBuf>,
    /// Use a stored navigator
    #[arg(long, value_name = "FILE", conflicts_with_all = ["stretch", "polygons", "clearance", "passages", "zones"])]
    load: Option<PathBuf>,
    /// Stop rather than store more than N edges
    #[arg(long, value_name = "N", default_value_t = DEFAULT_SIZE_LIMIT)]
    size_limit: usize,
    /// The format to write [default: by the extension of FILE, or else csv]
    #[arg(long, value_name = "F", value_parser = one_of(FORMATS, Format::name))]
    format: Option<Format>,
    #[command(flatten)]
    output: Output,
    #[command(flatten)]
    polygons: PolygonFiles,
    /// Named lines that may cross obstacles, such as canals and doors
    #[arg(long, value_name = "LINES", help_heading = OBSTACLES)]
    passages: Option<PathBuf>,
    /// Named polygons that are obstacles while they are closed
    #[arg(long, value_name = "POLYGONS", help_heading = OBSTACLES)]
    zones: Option<PathBuf>,
    /// Close the passages and zones with this name
    #[arg(long, value_name = "NAME", help_heading = OBSTACLES)]
    close: Vec<String>,
    /// Move each position that is not free to the nearest shore, or with --snap=main into the main body of free space, unless both ends of a trip are on one lake
    #[arg(long, value_name = "TO", num_args = 0..=1, require_equals = true, default_missing_value = "shore")]
    #[arg(value_parser = one_of(SnapTo::ALL, SnapTo::name), help_heading = OBSTACLES)]
    snap: Option<SnapTo>,
    /// Refuse a position that snapping would move farther than X, in metres on the globe [default: by the width
    /// of the map and the length of its sides]
    #[arg(long, value_name = "X", allow_negative_numbers = true, help_heading = OBSTACLES)]
    snap_limit: Option<f64>,
    #[command(flatten)]
    options: PointOptions,
}

impl Navigate {
    pub fn run(&self) -> Result<()> {
        let files = [&self.sources, &self.targets, &self.load, &self.passages, &self.zones];
        let files = files.into_iter().filter_map(Option::as_deref);
        let inputs: Vec<&Path> = files.chain(self.polygons.paths()).collect();
        let save = self.output.further("--save", &self.save, &inputs)?;
        self.output.check(&inputs)?;
        let format = self.output.format_or_csv(self.format, FORMATS)?;
        let reader = self.options.reader();
        let sources = open_given(&self.sources)?;
        let targets = open_given(&self.targets)?;
        // The sources decide the surface of a new navigator, and a loaded one decides theirs.
        let read_sources = match &sources {
            Some(text) if self.load.is_none() => Some(reader.points(text)?),
            _ => None,
        };
        let (mut navigator, prepare_seconds) = self.prepare(read_sources.as_ref())?;
        self.snap.into_iter().for_each(|snap| navigator.set_snap(snap));
        self.snap_limit.into_iter().try_for_each(|limit| navigator.set_snap_limit(limit))?;
        save.iter().try_for_each(|file| file.data(|out| navigator.save(out)))?;
        navigator.set_closed(&self.close)?;

        let trips = match (sources.zip(targets), self.from.zip(self.to)) {
            (Some((sources, targets)), _) => {
                let sources =
                    read_sources.map_or_else(|| reader.points_for(&sources, &navigator), Ok)?;
                let targets = reader.points_for(&targets, &navigator)?;
                show(sources.warnings());
                show(targets.warnings());
                Some(if self.closest {
                    let [sources, targets] = [sources, targets].map(Stops::Positions);
                    Queries::Closest { sources, targets: Some(targets) }
                } else {
                    Queries::Positions { sources, targets, paired: self.paired }
                })
            }
            (None, ends) => ends.map(|(from, to)| Queries::Trip { from, to, to_nodes: false }),
        };
        let tally = match &trips {
            Some(trips) => shown("navigating", |it| {
                let count = || navigator.count_routes(trips, it);
                self.output.routes(count, |out| navigator.write_routes(out, format, trips, it))
            })?,
            None => RouteTally::default(),
        };
        warn_of_refused(&tally, "--snap moves positions out of obstacles, as far as --snap-limit");
        warn_of_unserved(&tally, self.closest);
        let moves = tell_each_move(&tally);
        let [mean, most] = tell_moves(&tally);

        let RouteTally { routes, without_path, seconds, snapped, .. } = tally;
        let json = json!({
            "trips": routes, "unreachable": without_path, "snapped": snapped, "stretch": navigator.stretch(),
            "mean_snap_distance": mean, "max_snap_distance": most, "moves": moves,
            "refused": tally.refused_sources.len() + tally.refused_targets.len(),
            "prepare_seconds": prepare_seconds, "seconds": seconds,
        });
        let line =
            format!("{routes} trips, {without_path} of them with no way, {snapped} ends snapped");
        self.output.summary(
            &json,
            format_args!("{line}, in {seconds:.2} s after {prepare_seconds:.2} s of preparing"),
        )
    }

    /// The navigator, and the seconds of preparing or loading it.
    fn prepare(&self, sources: Option<&SpatialGraph>) -> Result<(Navigator<[f64; 2]>, f64)> {
        if let Some(path) = &self.load {
            return timed("loading", |it| load(path, |file| Navigator::load_monitored(file, it)));
        }
        let read = self.polygons.read(&self.options, sources, &self.passages, &self.zones)?;
        let builder =
            read.navigator_builder(self.stretch.unwrap_or(1.0)).size_limit(self.size_limit);
        self.polygons.prepare(|it| builder.monitor(it).build(&read.layout))
    }
}

/// Tells the farthest moves, and gives all.
fn tell_each_move(tally: &RouteTally) -> Vec<Value> {
    let lists = ["source", "target"].into_iter().zip(&tally.moves);
    let mut moves: Vec<_> =
        lists.flat_map(|(end, moves)| moves.iter().map(move |&it| (end, it))).collect();
    let all = moves
        .iter()
        .map(|&(end, (point, distance))| json!({end: point, "distance": distance}))
        .collect();
    moves.sort_by(|a, b| b.1.1.total_cmp(&a.1.1));
    for (end, (point, distance)) in moves.into_iter().take(TOLD_MOVES) {
        tell(format_args!("moved {end} {point} by {distance:.3}"));
    }
    all
}
