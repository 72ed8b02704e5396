//! `geospanner check`: the exact stretch, the degrees and the lightness of any graph on points.

use std::process::ExitCode;

use clap::{Args, ValueEnum};
use geospanner::draw::Picture;
use geospanner::io::{EdgeList, Format, PointSet};
use geospanner::metric::{self, DistanceMatrix};
use geospanner::petgraph::graph::NodeIndex;
use geospanner::petgraph::{Directed, EdgeType, Undirected};
use geospanner::{Error, Point, StretchMeter, lightness_with};

use crate::failure::Result;
use crate::graph::{Graph, length, weighted};
use crate::input::{GraphFiles, Lengths};
use crate::named_route::Route;
use crate::output::Output;
use crate::progress::timed;
use crate::report::{Measures, Report};
use crate::task::{Task, dispatch};

const EXAMPLES: &str = "\
Examples:
  geospanner check points.csv edges.csv
  geospanner check streets.graphml
  geospanner check cities.csv edges.csv --geo --route Lisbon Tokyo -o map.svg
  geospanner build points.csv -t 1.1 | geospanner check points.csv - -t 1.1 --json";

/// Measure the exact stretch, the degrees and the lightness of a graph
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Check {
    /// Exit with status 1 if the stretch is above T
    #[arg(short = 't', long, value_name = "T", allow_negative_numbers = true)]
    stretch: Option<f64>,
    /// Also find the shortest route between two points, each given by number, name or id
    #[arg(long, num_args = 2, value_names = ["FROM", "TO"], action = clap::ArgAction::Set)]
    route: Vec<String>,
    /// A report, or a picture of the worst pair [default: by the extension of FILE, or else text]
    #[arg(long, value_name = "F")]
    format: Option<Form>,
    #[command(flatten)]
    output: Output,
    #[command(flatten)]
    input: GraphFiles,
    #[command(flatten)]
    lengths: Lengths,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Form {
    Text,
    Svg,
}

impl Check {
    pub fn run(&self) -> Result<ExitCode> {
        if let Some(value) = self.stretch.filter(|&t| !(t >= 1.0 && t.is_finite())) {
            let (name, expected) = ("the stretch t", "a finite number of at least 1");
            return Err(Error::InvalidParameter { name, value, expected }.into());
        }
        let is_picture = match self.format {
            Some(form) => form == Form::Svg,
            None => self.output.format(&[Format::Svg])?.is_some(),
        };
        if self.format.is_none() {
            self.output.warn_unless("a report for people", &[]);
        }
        self.output.check(&self.input.paths())?;
        let (points, EdgeList { edges, directed, .. }) = self.input.read(&self.lengths)?;
        match directed {
            true => {
                self.measure(&points, weighted::<Directed>(&points.geometry, edges)?, is_picture)
            }
            false => {
                self.measure(&points, weighted::<Undirected>(&points.geometry, edges)?, is_picture)
            }
        }
    }

    fn measure<Ty: EdgeType>(
        &self,
        points: &PointSet,
        graph: Graph<Ty>,
        is_picture: bool,
    ) -> Result<ExitCode> {
        let picture = is_picture.then(|| points.picture(&graph)).transpose()?;
        let route = match &self.route[..] {
            [from, to] => Some(Route::find(points, &graph, [from, to])?),
            _ => None,
        };
        let (measures, seconds) = timed("measuring", |bar| {
            let meter = StretchMeter::new().on_progress(bar.hook());
            dispatch(&points.geometry, Job { graph: &graph, meter })
        })?;
        let mut report = Report::new(&graph, &measures, self.stretch, seconds)?;
        report.route = route;

        self.output.data(|out| match picture {
            Some(picture) => {
                let picture = marked(picture, points, &measures, report.route.as_ref());
                out.write_all(picture.to_string().as_bytes())
            }
            None => report.write(out, points),
        })?;
        self.output.summary(&report)?;
        Ok(if report.holds == Some(false) { ExitCode::FAILURE } else { ExitCode::SUCCESS })
    }
}

/// Marks the route and the worst pair, and labels the ends of both.
fn marked(
    mut picture: Picture<NodeIndex>,
    points: &PointSet,
    measures: &Measures,
    route: Option<&Route>,
) -> Picture<NodeIndex> {
    let worst = measures.stretch.worst.iter().flat_map(|pair| [pair.from.index(), pair.to.index()]);
    for point in worst.chain(route.iter().flat_map(|route| route.ends)) {
        let name = points.names.as_ref().and_then(|names| names.get(point));
        let name = name.filter(|name| !name.is_empty()).map_or(point.to_string(), str::to_owned);
        picture = picture.label(NodeIndex::new(point), &name);
    }
    let path = route.iter().flat_map(|route| &route.path).map(|&point| NodeIndex::new(point));
    picture.route(&Vec::from_iter(path)).worst_pair(&measures.stretch)
}

struct Job<'a, Ty> {
    graph: &'a Graph<Ty>,
    meter: StretchMeter,
}

impl<Ty: EdgeType> Task for Job<'_, Ty> {
    type Output = Measures;

    fn run<P: Point<D> + Copy, const D: usize>(self, points: &[P]) -> Result<Measures> {
        let position = |node: NodeIndex| points[node.index()];
        Ok(Measures {
            stretch: self.meter.stretch_with(self.graph, position, length)?,
            lightness: lightness_with(self.graph, position, length)?,
        })
    }

    fn run_matrix(self, matrix: &DistanceMatrix) -> Result<Measures> {
        let graph = self.graph.map(|node, ()| node.index(), |_, &length| length);
        Ok(Measures {
            stretch: metric::stretch(&graph, matrix)?,
            lightness: metric::lightness(&graph, matrix)?,
        })
    }
}
