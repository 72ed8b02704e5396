//! What `check` found, for people and as JSON.

use std::fmt;
use std::io::{self, Write};

use geospanner::io::PointSet;
use geospanner::petgraph::EdgeType;
use geospanner::petgraph::graph::NodeIndex;
use geospanner::{Stretch, degree_stats, total_length};
use serde::Serialize;

use crate::failure::Result;
use crate::graph::Graph;
use crate::named_route::Route;

/// Points shown at each end of a long path. `--json` has them all.
const PATH_ENDS: usize = 8;

pub struct Measures {
    pub stretch: Stretch<NodeIndex>,
    pub lightness: f64,
}

/// JSON has no infinity: such a value is written as null.
#[derive(Serialize)]
pub struct Report {
    points: usize,
    edges: usize,
    directed: bool,
    stretch: f64,
    #[serde(skip)]
    limit: Option<f64>,
    pub holds: Option<bool>,
    worst_pair: Option<[usize; 2]>,
    worst_distance: Option<f64>,
    worst_length: Option<f64>,
    worst_path: Vec<usize>,
    min_degree: usize,
    mean_degree: f64,
    max_degree: usize,
    degree_histogram: Vec<usize>,
    total_length: f64,
    lightness: f64,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub route: Option<Route>,
    seconds: f64,
}

impl Report {
    pub fn new<Ty: EdgeType>(
        graph: &Graph<Ty>,
        measures: &Measures,
        limit: Option<f64>,
        seconds: f64,
    ) -> Result<Self> {
        let (Measures { stretch, lightness }, degrees) = (measures, degree_stats(graph));
        let worst = stretch.worst.as_ref();
        Ok(Report {
            points: graph.node_count(),
            edges: graph.edge_count(),
            directed: graph.is_directed(),
            stretch: stretch.value,
            limit,
            holds: limit.map(|limit| stretch.holds(limit)),
            worst_pair: worst.map(|pair| [pair.from.index(), pair.to.index()]),
            worst_distance: worst.map(|pair| pair.distance),
            worst_length: worst.map(|pair| pair.length),
            worst_path: worst.iter().flat_map(|pair| &pair.path).map(|node| node.index()).collect(),
            min_degree: degrees.min,
            mean_degree: degrees.mean,
            max_degree: degrees.max,
            degree_histogram: degrees.histogram,
            total_length: total_length(graph)?,
            lightness: *lightness,
            route: None,
            seconds,
        })
    }

    pub fn write(&self, out: &mut dyn Write, points: &PointSet) -> io::Result<()> {
        let Report { min_degree, mean_degree, max_degree, .. } = self;
        writeln!(out, "points        {}", self.points)?;
        writeln!(
            out,
            "edges         {}{}",
            self.edges,
            if self.directed { ", directed" } else { "" }
        )?;
        writeln!(out, "degree        {min_degree} to {max_degree}, mean {mean_degree:.2}")?;
        writeln!(out, "total length  {}", Rounded(self.total_length))?;
        writeln!(out, "lightness     {}", Rounded(self.lightness))?;
        writeln!(out, "stretch       {}", Rounded(self.stretch))?;
        let mut trip = |title: &str, ends: [usize; 2], distance, length: f64, path: &[usize]| {
            let [from, to] = ends.map(|point| describe(points, point));
            let joint = if self.directed { "to" } else { "and" };
            writeln!(out, "{title:14}{from} {joint} {to}, at distance {}", Rounded(distance))?;
            if length.is_finite() {
                writeln!(out, "its path      {}, of length {}", shortened(path), Rounded(length))
            } else {
                writeln!(out, "its path      none: the graph is disconnected")
            }
        };
        if let (Some(ends), Some(distance), Some(length)) =
            (self.worst_pair, self.worst_distance, self.worst_length)
        {
            trip("worst pair", ends, distance, length, &self.worst_path)?;
        }
        if let Some(route) = &self.route {
            trip("route", route.ends, route.distance, route.length, &route.path)?;
        }
        match self.limit.zip(self.holds) {
            Some((limit, true)) => writeln!(out, "verdict       the stretch is within {limit}"),
            Some((limit, false)) => writeln!(out, "verdict       the stretch is above {limit}"),
            None => Ok(()),
        }
    }
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "stretch {}, in {:.2} s", Rounded(self.stretch), self.seconds)
    }
}

/// A point's number, with its name or else its id.
pub fn describe(points: &PointSet, point: usize) -> String {
    match (
        points.names.as_ref().and_then(|n| n.get(point)),
        points.ids.as_ref().and_then(|i| i.get(point)),
    ) {
        (Some(name), _) if !name.is_empty() => format!("{point} ({name:?})"),
        (_, Some(id)) => format!("{point} (id {})", id.escape_debug()),
        _ => point.to_string(),
    }
}

fn shortened(path: &[usize]) -> String {
    let list = |points: &[usize]| Vec::from_iter(points.iter().map(usize::to_string)).join(" ");
    match path.len().saturating_sub(2 * PATH_ENDS) {
        0 | 1 => list(path),
        hidden => {
            let (head, tail) = (list(&path[..PATH_ENDS]), list(&path[PATH_ENDS + hidden..]));
            format!("{head} ({hidden} more) {tail}")
        }
    }
}

/// A number to ten digits, which is as far as the stretch is exact.
struct Rounded(f64);

impl fmt::Display for Rounded {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.0.is_infinite() {
            return f.write_str("infinite");
        }
        write!(f, "{:?}", format!("{:.9e}", self.0).parse().unwrap_or(self.0))
    }
}
