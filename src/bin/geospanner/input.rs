//! The options that say what a command reads, and how.

use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};

use clap::Args;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use geospanner::SpatialGraph;
use geospanner::io::{Profile, Reader, Text, Warning};

use crate::failure::{Result, see, usage};
use crate::output::{is_dash, tell};

const READING: &str = "Reading";

#[derive(Args)]
pub struct PointFile {
    /// The points: a table, GeoJSON, .osm.pbf, .shp, .gpkg, TSPLIB, DIMACS .co, GraphML, GPX, PLY,
    /// OBJ, LAS or LAZ; `-` for standard input
    #[arg(value_name = "POINTS")]
    pub points: PathBuf,
    #[command(flatten)]
    pub options: PointOptions,
}

/// How to read a file of points.
#[derive(Args)]
pub struct PointOptions {
    /// Read latitude and longitude, and measure in great-circle metres
    #[arg(long, help_heading = READING)]
    geo: bool,
    /// Read plain x and y, even where the file says that they are degrees
    #[arg(long, conflicts_with = "geo", help_heading = READING)]
    flat: bool,
    /// The column of ids, by name or by number from 1
    #[arg(long, value_name = "A", help_heading = READING)]
    id_column: Option<String>,
    /// Replace each distance of a matrix by the shortest path in it
    #[arg(long, help_heading = READING)]
    shortest_paths: bool,
    /// The coordinate columns, by name or by number from 1; with --geo, latitude first
    #[arg(long, value_name = "A,B", value_delimiter = ',', help_heading = READING)]
    columns: Vec<String>,
    /// The decimal mark, where a file leaves it open
    #[arg(long, value_name = "MARK", help_heading = READING)]
    #[arg(value_parser = either(["point", "comma"]))]
    decimal: Option<bool>,
    /// The layer of a GeoPackage that has several of one kind
    #[arg(long, value_name = "NAME", help_heading = READING)]
    layer: Option<String>,
    /// What T and F mean for one-way streets and passages: truth values, or Geofabrik's codes
    #[arg(long, value_name = "WHAT", help_heading = READING)]
    #[arg(value_parser = either(["truth", "codes"]))]
    one_way: Option<bool>,
    /// Whose roads to take from OpenStreetMap [default: car]
    #[arg(long, value_parser = one_of(Profile::ALL, Profile::name), help_heading = READING)]
    profile: Option<Profile>,
}

#[derive(Args)]
pub struct GraphFiles {
    #[command(flatten)]
    pub point_file: PointFile,
    /// The edges: a table `source,target[,length]`, GeoJSON, GraphML, DIMACS .gr, METIS or a
    /// NetworkX edge list; `-` for standard input [default: those in POINTS]
    #[arg(value_name = "EDGES")]
    edges: Option<PathBuf>,
    #[command(flatten)]
    options: EdgeOptions,
}

/// How to read a file of edges.
#[derive(Args)]
pub struct EdgeOptions {
    /// The source, target and length columns, by name or by number from 1
    #[arg(long, value_name = "A,B[,C]", value_delimiter = ',', help_heading = READING)]
    edge_columns: Vec<String>,
    /// How the edges name their ends [default: as the file shows]
    #[arg(long, value_name = "HOW", help_heading = READING)]
    #[arg(value_parser = either(["numbers", "ids"]))]
    ends: Option<bool>,
    /// Make each row of the edges one arc, where the file does not say so itself
    #[arg(long, help_heading = READING)]
    directed: bool,
    /// Let every edge run both ways, whatever the file says
    #[arg(long, conflicts_with = "directed", help_heading = READING)]
    undirected: bool,
    /// What an edge weighs: `length`, `time`, or the name of another attribute [default: length]
    #[arg(long, value_name = "WHAT", help_heading = READING)]
    weight: Option<String>,
}

/// What to make of the lengths in a file of edges.
#[derive(Args)]
pub struct Lengths {
    /// Give every edge the distance between its ends, whatever length the file has
    #[arg(long, help_heading = READING)]
    ignore_lengths: bool,
    /// Multiply the file's lengths by X, such as 0.1 for decimetres
    #[arg(long, value_name = "X", default_value_t = 1.0, help_heading = READING)]
    #[arg(conflicts_with = "ignore_lengths", allow_negative_numbers = true)]
    length_scale: f64,
}

impl Lengths {
    /// For a command that has no use for them.
    pub const IGNORED: Lengths = Lengths { ignore_lengths: true, length_scale: 1.0 };
}

impl PointOptions {
    pub fn reader(&self) -> Reader {
        let reader = Reader::new().geo(self.geo).flat(self.flat).columns(&self.columns);
        let reader = reader.shortest_paths(self.shortest_paths);
        let reader = self.id_column.iter().fold(reader, Reader::id_column);
        let reader = self.layer.iter().fold(reader, Reader::layer);
        let reader = self.profile.into_iter().fold(reader, Reader::profile);
        let reader = self.one_way.into_iter().fold(reader, Reader::one_way);
        self.decimal.into_iter().fold(reader, Reader::decimal)
    }
}

impl PointFile {
    pub fn read(&self) -> Result<SpatialGraph> {
        Ok(self.shown(self.options.reader().points(&open(&self.points)?)?))
    }

    /// The points, and the edges of another file or else of the same.
    pub fn read_graph(
        &self,
        edges: Option<&Path>,
        options: &EdgeOptions,
        lengths: &Lengths,
    ) -> Result<SpatialGraph> {
        if edges.is_some_and(is_dash) && is_dash(&self.points) {
            return usage("only one of POINTS and EDGES can come from standard input");
        }
        let points = open(&self.points)?;
        if edges.is_none() && !points.holds_graph() {
            let name = self.points.display();
            return usage(format_args!(
                "EDGES is needed, since {name} is empty, or is no map or graph that holds them"
            ));
        }
        let reader = self.options.reader().edge_columns(&options.edge_columns);
        let reader = options.ends.into_iter().fold(reader.directed(options.directed), Reader::ends);
        let reader =
            options.weight.iter().fold(reader.undirected(options.undirected), Reader::weight);
        let reader =
            reader.ignore_lengths(lengths.ignore_lengths).length_scale(lengths.length_scale);
        Ok(self.shown(reader.graph(&points, edges.map(open).transpose()?.as_ref())?))
    }

    fn shown(&self, graph: SpatialGraph) -> SpatialGraph {
        show(graph.warnings());
        if graph.node_count() == 0 {
            tell(format_args!("warning: {} holds no points", self.points.display()));
        }
        graph
    }
}

impl GraphFiles {
    pub fn paths(&self) -> [&Path; 2] {
        [&self.point_file.points, self.edges.as_ref().unwrap_or(&self.point_file.points)]
    }

    /// For further files that name points as the edges do.
    pub fn reader(&self) -> Reader {
        self.options.ends.into_iter().fold(
            self.point_file.options.decimal.into_iter().fold(Reader::new(), Reader::decimal),
            Reader::ends,
        )
    }

    pub fn read(&self, lengths: &Lengths) -> Result<SpatialGraph> {
        self.point_file.read_graph(self.edges.as_deref(), &self.options, lengths)
    }
}

pub fn open(path: &Path) -> Result<Text> {
    if is_dash(path) {
        return Ok(Text::read("standard input", io::stdin().lock())?);
    }
    Ok(Text::open(path)?)
}

/// The file of an option, if that is given.
pub fn open_given(path: &Option<PathBuf>) -> Result<Option<Text>> {
    path.as_deref().map(open).transpose()
}

/// Reads a saved router or navigator with `read`, and names the file in any error.
pub fn load<T>(path: &Path, read: impl FnOnce(File) -> geospanner::Result<T>) -> Result<T> {
    let name = path.display();
    let file =
        File::open(path).or_else(|error| usage(format_args!("cannot read {name}: {error}")))?;
    read(file).or_else(|error| usage(format_args!("{name}: {error}")))
}

pub fn show(warnings: &[Warning]) {
    for warning in warnings {
        tell(format_args!("warning: {warning}{}", see(warning.hint())));
    }
}

/// Accepts the name of any of `all`, so that a value added to the library appears here too.
pub fn one_of<T>(all: &'static [T], name: fn(T) -> &'static str) -> impl TypedValueParser<Value = T>
where
    T: Copy + Send + Sync + 'static,
{
    PossibleValuesParser::new(all.iter().map(|&value| name(value))).try_map(move |given| {
        all.iter().copied().find(|&value| name(value) == given).ok_or("no such name")
    })
}

/// Accepts one of two names, and tells whether it is the second.
pub fn either(names: [&'static str; 2]) -> impl TypedValueParser<Value = bool> {
    PossibleValuesParser::new(names).map(move |given| given == names[1])
}

/// Parses `A,B`.
pub fn two_numbers(text: &str) -> Result<[f64; 2], &'static str> {
    let numbers = |(a, b): (&str, &str)| Some([a.trim().parse().ok()?, b.trim().parse().ok()?]);
    text.split_once(',').and_then(numbers).ok_or("expected two numbers with a comma between them")
}
