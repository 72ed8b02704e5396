//! `geospanner check`: the exact stretch, the degrees and the lightness of any graph on points.

use std::process::ExitCode;

use clap::{Args, ValueEnum};
use geospanner::draw::Picture;
use geospanner::io::Format;
use geospanner::obstacles::Obstacles;
use geospanner::petgraph::graph::NodeIndex;
use geospanner::routing::Route;
use geospanner::{Error, SpatialGraph, Stretch, StretchMeter};
use serde_json::json;

use crate::failure::Result;
use crate::input::{GraphFiles, Lengths};
use crate::output::{Output, timed};
use crate::polygons::PolygonFiles;
use crate::words::{describe, exact, shortened};

const EXAMPLES: &str = "\
Examples:
  geospanner check points.csv edges.csv
  geospanner check streets.graphml
  geospanner check cities.csv edges.csv --geo --route Lisbon Tokyo -o map.svg
  geospanner check routes.geojson -t 1.05 --avoid land.geojson
  geospanner build points.csv -t 1.1 | geospanner check points.csv - -t 1.1 --json";

/// Measure the exact stretch, the degrees and the lightness of a graph
#[derive(Args)]
#[command(after_help = EXAMPLES, mut_arg("clearance", |it| it.requires("polygons")))]
pub struct Check {
    /// Exit with status 1 if the stretch is above T, or an edge enters an obstacle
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
    polygons: PolygonFiles,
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
            let name = "the stretch t";
            let expected = "a finite number of at least 1";
            return Err(Error::InvalidParameter { name, value, expected }.into());
        }
        let is_picture = match self.format {
            Some(form) => form == Form::Svg,
            None => self.output.format(&[Format::Svg], "a report for people", &[])?.is_some(),
        };
        let inputs: Vec<_> = self.input.paths().into_iter().chain(self.polygons.paths()).collect();
        self.output.check(&inputs)?;
        let (graph, obstacles) = self.among_obstacles(self.input.read(&self.lengths)?)?;
        if is_picture {
            Format::Svg.check(graph.geometry())?;
        }
        let ends = self.route.iter().map(|name| graph.node(name)).collect::<Result<Vec<_>, _>>()?;
        let ((stretch, lightness), seconds) = timed("measuring", |it| -> Result<_> {
            let meter = StretchMeter::new().monitor(it);
            let stretch = match &obstacles {
                Some(obstacles) => graph.stretch_around(obstacles, &meter)?,
                None => graph.stretch(&meter)?,
            };
            stretch.check_lengths()?;
            Ok((stretch, graph.lightness(&meter)?))
        })?;
        let route = ends.first_chunk().map(|&ends| Pair::between(&graph, ends)).transpose()?;
        let worst = stretch.worst.clone().map(|it| Pair {
            ends: [it.from, it.to],
            distance: it.distance,
            length: it.length,
            path: it.path,
        });
        let holds = self.stretch.map(|limit| stretch.holds(limit));
        let degrees = graph.degrees();
        let total_length = graph.total_length();

        let kind = if graph.is_directed() { ", directed" } else { "" };
        let corners = obstacles.as_ref().map(|_| graph.node_count() - graph.point_count());
        let remark =
            corners.map_or(String::new(), |count| format!(", of which {count} are corners"));
        let mut lines = vec![
            format!("points        {}{remark}", graph.node_count()),
            format!("edges         {}{kind}", graph.edge_count()),
            format!("degree        {} to {}, mean {:.2}", degrees.min, degrees.max, degrees.mean),
            format!("total length  {}", exact(total_length)),
            format!("lightness     {}", exact(lightness)),
            format!("stretch       {}", exact(stretch.value)),
        ];
        lines.extend(stretch.blocked.map(|ends| {
            let [from, to] = ends.map(|node| describe(&graph, node));
            format!("blocked edge  from {from} to {to}: it enters an obstacle")
        }));
        lines.extend(worst.iter().map(|pair| pair.told(&graph, "worst pair")));
        lines.extend(route.iter().map(|pair| pair.told(&graph, "route")));
        let side = if holds == Some(true) { "within" } else { "above" };
        lines.extend(
            self.stretch.map(|limit| format!("verdict       the stretch is {side} {limit}")),
        );
        let text = if is_picture {
            picture(&graph, &stretch, route.as_ref())?.to_string()
        } else {
            lines.join("\n") + "\n"
        };
        self.output.data(|out| out.write_all(text.as_bytes()))?;

        let worst = worst.as_ref();
        let mut json = json!({
            "points": graph.node_count(), "edges": graph.edge_count(), "directed": graph.is_directed(),
            "stretch": stretch.value, "holds": holds, "worst_pair": worst.map(|it| it.ends),
            "worst_distance": worst.map(|it| it.distance), "worst_length": worst.map(|it| it.length),
            "worst_path": worst.map_or(&[][..], |it| &it.path),
            "min_degree": degrees.min, "mean_degree": degrees.mean,
            "max_degree": degrees.max, "degree_histogram": degrees.histogram,
            "total_length": total_length, "lightness": lightness, "seconds": seconds,
        });
        if let Some(corners) = corners {
            json["corners"] = json!(corners);
            json["blocked_edge"] = json!(stretch.blocked);
        }
        if let Some(route) = route {
            json["route"] = json!(route);
        }
        self.output
            .summary(&json, format_args!("stretch {:.6}, in {seconds:.2} s", stretch.value))?;
        Ok(if holds == Some(false) { ExitCode::FAILURE } else { ExitCode::SUCCESS })
    }

    /// The obstacles, if any are named, and the graph to be drawn among them.
    fn among_obstacles(
        &self,
        graph: SpatialGraph,
    ) -> Result<(SpatialGraph, Option<Obstacles<[f64; 2]>>)> {
        if self.polygons.paths().next().is_none() {
            return Ok((graph, None));
        }
        let read =
            self.polygons.read(&self.input.point_file.options, Some(&graph), &None, &None)?;
        let (obstacles, _) = self.polygons.prepare(|it| Obstacles::prepare(&read.layout, it))?;
        Ok((graph.among(&read.layout, graph.point_count()), Some(obstacles)))
    }
}

/// Two points and their shortest path, which is infinite if there is none.
#[derive(serde::Serialize)]
struct Pair {
    ends: [NodeIndex; 2],
    distance: f64,
    length: f64,
    path: Vec<NodeIndex>,
}

impl Pair {
    fn between(graph: &SpatialGraph, [from, to]: [NodeIndex; 2]) -> Result<Pair> {
        let (length, path) = match graph.shortest_path(from, to)? {
            Some(Route { length, nodes, .. }) => (length, nodes),
            None => (f64::INFINITY, Vec::new()),
        };
        Ok(Pair { ends: [from, to], distance: graph.distance(from, to)?, length, path })
    }

    fn told(&self, graph: &SpatialGraph, title: &str) -> String {
        let [from, to] = self.ends.map(|node| describe(graph, node));
        let joint = if graph.is_directed() { "to" } else { "and" };
        let path = if self.length.is_finite() {
            format!("{}, of length {}", shortened(&self.path), exact(self.length))
        } else {
            "none: the graph is disconnected".to_owned()
        };
        format!(
            "{title:14}{from} {joint} {to}, at distance {}\nits path      {path}",
            exact(self.distance)
        )
    }
}

/// The graph with the worst pair and the route marked, and the ends of both labelled.
fn picture(
    graph: &SpatialGraph,
    stretch: &Stretch<NodeIndex>,
    route: Option<&Pair>,
) -> Result<Picture<NodeIndex>> {
    let mut picture = graph.picture()?;
    let worst = stretch.worst.iter().map(|pair| [pair.from, pair.to]);
    for node in worst.chain(route.map(|pair| pair.ends)).flatten() {
        let name = graph.name(node).filter(|name| !name.is_empty());
        picture = picture.label(node, name.unwrap_or(&node.index().to_string()));
    }
    Ok(picture.route(route.map_or(&[], |pair| &pair.path)).worst_pair(stretch))
}
