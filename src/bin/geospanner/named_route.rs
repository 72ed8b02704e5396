//! The shortest route between two points that the user names.

use geospanner::io::{Labels, PointSet};
use geospanner::petgraph::EdgeType;
use geospanner::petgraph::algo::astar;
use geospanner::petgraph::graph::NodeIndex;
use serde::Serialize;

use crate::failure::{Failure, Result};
use crate::graph::{Graph, distances};

#[derive(Serialize)]
pub struct Route {
    pub ends: [usize; 2],
    pub distance: f64,
    /// Infinite if there is no path.
    pub length: f64,
    pub path: Vec<usize>,
}

impl Route {
    pub fn find<Ty: EdgeType>(
        points: &PointSet,
        graph: &Graph<Ty>,
        [from, to]: [&str; 2],
    ) -> Result<Route> {
        let ends = [point(points, from)?, point(points, to)?];
        let [start, goal] = ends.map(NodeIndex::new);
        // A file's lengths may be below the distances, so no estimate is safe.
        let found = astar(graph, start, |node| node == goal, |edge| *edge.weight(), |_| 0.0);
        let (length, path) = found.unwrap_or((f64::INFINITY, Vec::new()));
        let distance = distances(&points.geometry, &[ends])?[0];
        Ok(Route { ends, distance, length, path: path.iter().map(|node| node.index()).collect() })
    }
}

/// A point by its number, or else by its name, or else by its id.
fn point(points: &PointSet, given: &str) -> Result<usize> {
    let count = points.geometry.len();
    if let Some(number) =
        given.parse().ok().filter(|&n: &usize| n < count && n.to_string() == given)
    {
        return Ok(number);
    }
    let matches = |labels: &Labels| {
        Vec::from_iter(labels.iter().zip(0..).filter(|&(label, _)| label == given).map(|(_, n)| n))
    };
    let found = points.names.iter().chain(&points.ids).map(matches).find(|found| !found.is_empty());
    Err(Failure::Usage(match found.as_deref() {
        Some(&[only]) => return Ok(only),
        Some([a, b, ..]) => format!("points {a} and {b} are both called {given:?}; give a number"),
        _ => format!("{given:?} is not a name, an id or a number below {count} of any point"),
    }))
}
