//! `geospanner route`: shortest paths in a graph, from a prepared router.

use std::cell::Cell;
use std::fmt;
use std::fs::File;
use std::path::PathBuf;

use clap::Args;
use geospanner::Point;
use geospanner::io::{Format, PointSet, RouteRecord, write_lengths, write_routes};
use geospanner::limits::DEFAULT_SIZE_LIMIT;
use geospanner::metric::DistanceMatrix;
use geospanner::petgraph::graph::NodeIndex;
use geospanner::petgraph::{Directed, EdgeType, Undirected};
use geospanner::routing::{LoadError, Router, RouterBuilder};
use geospanner::separator::Cutter;
use serde::Serialize;

use crate::failure::{Failure, Result};
use crate::graph::{Graph, length, weighted};
use crate::input::{GraphFiles, Lengths};
use crate::options::{is_dash, one_of};
use crate::output::Output;
use crate::progress::timed;
use crate::queries::{Answers, Queries, QueryFiles, RouteTally};
use crate::task::{Task, dispatch, stand_ins};
use crate::trip::{Trip, TripOptions};

const EXAMPLES: &str = "\
Examples:
  geospanner route points.csv edges.csv --pairs trips.csv -o lengths.csv
  geospanner route town.co town.gr --geo --sources depots.csv --targets shops.csv --save town.router
  geospanner route town.co town.gr --geo --load town.router --pairs trips.csv -o paths.geojson
  geospanner route streets.graphml --from 42.51,1.52 --to 42.57,1.60 -o trip.svg";

const FORMATS: &[Format] = &[Format::Csv, Format::GeoJson, Format::Svg];

/// Find shortest paths: their lengths as CSV `source,target,length`, or the paths as GeoJSON or SVG
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Routing {
    #[command(flatten)]
    queries: QueryFiles,
    #[command(flatten)]
    trip: TripOptions,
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

#[derive(Serialize)]
struct Summary {
    points: usize,
    edges: usize,
    directed: bool,
    arcs: usize,
    routes: usize,
    without_path: usize,
    prepare_seconds: f64,
    seconds: f64,
}

impl Routing {
    pub fn run(&self, seed: u64) -> Result<()> {
        let format = self.check_files()?;
        let (points, list) = self.input.read(&self.lengths)?;
        format.check(&points.geometry)?;
        let queries = self.queries.read(self.input.reader(), &points)?;
        match list.directed {
            true => self.answer(
                &points,
                &weighted::<Directed>(&points.geometry, list.edges)?,
                &queries,
                format,
                seed,
            ),
            false => self.answer(
                &points,
                &weighted::<Undirected>(&points.geometry, list.edges)?,
                &queries,
                format,
                seed,
            ),
        }
    }

    /// Settles the format, and checks the targets before anything is read.
    fn check_files(&self) -> Result<Format> {
        let usage = |message: &str| Err(Failure::Usage(message.to_owned()));
        if self.queries.paths().next().is_none() && !self.trip.is_given() && self.save.is_none() {
            return usage("say what to route, with --pairs, --sources or --from, or give --save");
        }
        if self.queries.paths().chain([self.input.paths()[0]]).filter(|path| is_dash(path)).count()
            > 1
        {
            return usage("only one file can come from standard input");
        }
        let inputs = Vec::from_iter(
            self.input.paths().into_iter().chain(self.queries.paths()).chain(self.load.as_deref()),
        );
        if let Some(save) = self.save.as_deref().map(Output::to) {
            if save.file().is_none() || save.file() == self.output.file() {
                return usage("--save needs a file of its own");
            }
            save.check(&inputs)?;
        }
        self.output.check(&inputs)?;
        self.output.format_or_csv(self.format, FORMATS)
    }

    fn answer<Ty: EdgeType>(
        &self,
        points: &PointSet,
        graph: &Graph<Ty>,
        queries: &Queries,
        format: Format,
        seed: u64,
    ) -> Result<()> {
        let (router, prepare_seconds) = timed("preparing", |bar| {
            let builder = RouterBuilder::new().cutter(Cutter::new().seed(seed));
            let builder = builder.size_limit(self.size_limit).on_progress(bar.hook());
            let Some(path) = &self.load else {
                return dispatch(&points.geometry, Preparing { builder, graph });
            };
            let loaded = File::open(path)
                .map_err(LoadError::Io)
                .and_then(|file| builder.load(file, graph, length));
            loaded.map_err(|error| Failure::Usage(format!("{}: {error}", path.display())))
        })?;
        let (trip, seconds) = timed("locating", |_| self.trip.find(points, graph, &router))?;
        if let Some(path) = &self.save {
            Output::to(path).data(|out| router.save(out))?;
        }
        let tally = Cell::new(RouteTally::default());
        if let Some(Trip { record, points }) = trip {
            tally.set(RouteTally {
                routes: 1,
                without_path: usize::from(record.length.is_none()),
                seconds,
            });
            self.write(format, &points, graph, [record].into_iter())?;
        } else if self.queries.paths().next().is_some() {
            let answers =
                Answers { router: &router, wants_paths: format != Format::Csv, tally: &tally };
            self.write(format, points, graph, answers.of(queries))?;
        }
        let RouteTally { routes, without_path, seconds } = tally.get();
        let (edges, directed, arcs) = (graph.edge_count(), graph.is_directed(), router.arc_count());
        self.output.summary(&Summary {
            points: graph.node_count(),
            edges,
            directed,
            arcs,
            routes,
            without_path,
            prepare_seconds,
            seconds,
        })
    }

    fn write<Ty: EdgeType>(
        &self,
        format: Format,
        points: &PointSet,
        graph: &Graph<Ty>,
        routes: impl Iterator<Item = RouteRecord>,
    ) -> Result<()> {
        match format {
            _ if !self.output.wants_data() => {
                routes.for_each(drop);
                Ok(())
            }
            Format::GeoJson => self.output.data(|out| write_routes(out, points, routes)),
            Format::Svg => {
                let mut graph = graph.clone();
                (graph.node_count()..points.geometry.len()).for_each(|_| _ = graph.add_node(()));
                let paths =
                    routes.map(|route| Vec::from_iter(route.path.into_iter().map(NodeIndex::from)));
                let picture = points.picture(&graph)?.routes(paths).to_string();
                self.output.data(|out| out.write_all(picture.as_bytes()))
            }
            _ => self.output.data(|out| write_lengths(out, points, routes)),
        }
    }
}

struct Preparing<'a, Ty> {
    builder: RouterBuilder,
    graph: &'a Graph<Ty>,
}

impl<Ty: EdgeType> Task for Preparing<'_, Ty> {
    type Output = Router<NodeIndex>;

    fn run<P: Point<D> + Copy, const D: usize>(self, points: &[P]) -> Result<Self::Output> {
        Ok(self.builder.build_with(self.graph, |node| points[node.index()], length)?)
    }

    fn run_matrix(self, matrix: &DistanceMatrix) -> Result<Self::Output> {
        self.run(&stand_ins(matrix))
    }
}

impl fmt::Display for Summary {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Summary { routes, without_path, prepare_seconds, seconds, .. } = self;
        write!(
            f,
            "{routes} routes, {without_path} of them with no path, in {seconds:.2} s after {prepare_seconds:.2} s of preparing"
        )
    }
}
