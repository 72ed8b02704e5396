//! All measures of a graph at once, as text for people or as a picture.

use std::fmt;

use petgraph::graph::NodeIndex;

use super::graph::SpatialGraph;
use crate::draw::Picture;
use crate::{DegreeStats, Result, Stretch, StretchMeter, WorstPair};

/// Points shown at each end of a long path.
const PATH_ENDS: usize = 8;

/// The measures of a [`SpatialGraph`]. It displays as a report of several lines.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct GraphReport {
    graph: SpatialGraph,
    /// The exact stretch, and the worst pair.
    pub stretch: Stretch<NodeIndex>,
    /// The degrees.
    pub degrees: DegreeStats,
    /// The sum of the lengths.
    pub total_length: f64,
    /// That sum over the length of a minimum spanning tree.
    pub lightness: f64,
    /// The pair of [`with_route`](Self::with_route).
    pub route: Option<WorstPair<NodeIndex>>,
}

impl SpatialGraph {
    /// The stretch, the degrees, the total length and the lightness.
    ///
    /// # Errors
    /// Those of [`stretch`](Self::stretch).
    #[inline]
    pub fn report(&self, meter: &StretchMeter) -> Result<GraphReport> {
        Ok(GraphReport {
            graph: self.clone(),
            stretch: self.stretch(meter)?,
            degrees: self.degrees(),
            total_length: self.total_length(),
            lightness: self.lightness(meter)?,
            route: None,
        })
    }
}

impl GraphReport {
    /// Also shows the shortest path between two nodes.
    ///
    /// # Errors
    /// One is not in the graph.
    pub fn with_route(self, from: NodeIndex, to: NodeIndex) -> Result<Self> {
        let distance = self.graph.distance(from, to)?;
        let found = self.graph.shortest_path(from, to)?;
        let length = found.as_ref().map_or(f64::INFINITY, |route| route.length);
        let path = found.map_or(Vec::new(), |route| route.nodes);
        Ok(GraphReport { route: Some(WorstPair { from, to, distance, length, path }), ..self })
    }

    /// The graph with the worst pair and the route marked, and the ends of both labelled.
    ///
    /// # Errors
    /// The points have no coordinates.
    pub fn picture(&self) -> Result<Picture<NodeIndex>> {
        let mut picture = self.graph.picture()?;
        for node in self.stretch.worst.iter().chain(&self.route).flat_map(|it| [it.from, it.to]) {
            let name = self.graph.points.names.as_ref().and_then(|names| names.get(node.index()));
            picture = match name.filter(|name| !name.is_empty()) {
                Some(name) => picture.label(node, name),
                None => picture.label(node, &node.index().to_string()),
            };
        }
        let path = self.route.as_ref().map_or(&[][..], |route| &route.path);
        Ok(picture.route(path).worst_pair(&self.stretch))
    }

    fn write_pair(
        &self,
        f: &mut fmt::Formatter<'_>,
        title: &str,
        pair: &WorstPair<NodeIndex>,
    ) -> fmt::Result {
        let [from, to] = [pair.from, pair.to].map(|node| self.graph.describe(node));
        let joint = if self.graph.is_directed() { "to" } else { "and" };
        writeln!(f, "{title:14}{from} {joint} {to}, at distance {}", exact(pair.distance))?;
        if pair.length.is_finite() {
            writeln!(f, "its path      {}, of length {}", shortened(&pair.path), exact(pair.length))
        } else {
            writeln!(f, "its path      none: the graph is disconnected")
        }
    }
}

impl fmt::Display for GraphReport {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let DegreeStats { min, max, mean, .. } = self.degrees;
        let kind = if self.graph.is_directed() { ", directed" } else { "" };
        writeln!(f, "points        {}", self.graph.node_count())?;
        writeln!(f, "edges         {}{kind}", self.graph.edge_count())?;
        writeln!(f, "degree        {min} to {max}, mean {mean:.2}")?;
        writeln!(f, "total length  {}", exact(self.total_length))?;
        writeln!(f, "lightness     {}", exact(self.lightness))?;
        writeln!(f, "stretch       {}", exact(self.stretch.value))?;
        self.stretch.worst.iter().try_for_each(|pair| self.write_pair(f, "worst pair", pair))?;
        self.route.iter().try_for_each(|pair| self.write_pair(f, "route", pair))
    }
}

fn shortened(path: &[NodeIndex]) -> String {
    let list = |nodes: &[NodeIndex]| {
        nodes.iter().map(|node| node.index().to_string()).collect::<Vec<_>>().join(" ")
    };
    match path.len().saturating_sub(2 * PATH_ENDS) {
        0 | 1 => list(path),
        hidden => {
            let head = list(&path[..PATH_ENDS]);
            format!("{head} ({hidden} more) {}", list(&path[PATH_ENDS + hidden..]))
        }
    }
}

/// A number to ten digits, which is as far as the stretch is exact.
fn exact(value: f64) -> String {
    rounded(value, 10)
}

pub(super) fn rounded(value: f64, digits: usize) -> String {
    if value.is_infinite() {
        return "infinite".to_owned();
    }
    format!("{:?}", format!("{value:.*e}", digits - 1).parse().unwrap_or(value))
}
