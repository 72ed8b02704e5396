//! Nodes and numbers, as a report for people shows them.

use geospanner::SpatialGraph;
use geospanner::petgraph::graph::NodeIndex;

/// Points shown at each end of a long path.
const PATH_ENDS: usize = 8;

/// A point's number, with its name or else its id.
pub fn describe(graph: &SpatialGraph, node: NodeIndex) -> String {
    let point = node.index();
    match (graph.name(node), graph.id(node)) {
        (Some(name), _) if !name.is_empty() => format!("{point} ({name:?})"),
        (_, Some(id)) => format!("{point} (id {})", id.escape_debug()),
        _ => point.to_string(),
    }
}

pub fn shortened(path: &[NodeIndex]) -> String {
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
pub fn exact(value: f64) -> String {
    rounded(value, 10)
}

pub fn rounded(value: f64, digits: usize) -> String {
    if value.is_infinite() {
        return "infinite".to_owned();
    }
    format!("{:?}", format!("{value:.*e}", digits - 1).parse().unwrap_or(value))
}
