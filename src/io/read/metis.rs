//! The graph files of METIS: counts, and then the neighbours of each node on a line, from 1.

use super::Text;
use super::edges::{Edge, EdgeList};
use super::text::Line;
use crate::io::error::Result;

/// Reads the text if it is a METIS graph on this many points. Nothing marks such a file, so one
/// that breaks the format is an error only if its name says what it is.
pub(super) fn edges(text: &Text, points: usize) -> Option<Result<EdgeList>> {
    let first = text.lines_without(&['%']).next()?;
    let is_named = text.is_named(&["graph", "metis"]);
    let head: Vec<usize> =
        first.text.split_whitespace().map(|it| it.parse().ok()).collect::<Option<_>>()?;
    if !(2..=4).contains(&head.len()) || (head[0] != points && !is_named) {
        return None;
    }
    Some(read(text, first, &head, points)).filter(|list| list.is_ok() || is_named)
}

/// What the format in the first line says about the others.
struct LineFormat {
    /// The cells before the neighbours: the size of the node, and its weights.
    skipped: usize,
    /// A weight follows each neighbour.
    has_edge_weights: bool,
}

impl LineFormat {
    /// From the numbers of the first line, unless a digit of the format is not binary.
    fn of(head: &[usize]) -> Option<Self> {
        let digits = [100, 10, 1].map(|digit| head.get(2).map_or(0, |format| format / digit % 10));
        let [sizes @ ..=1, node_weights @ ..=1, edge_weights @ ..=1] = digits else { return None };
        let weights = node_weights * head.get(3).map_or(1, |&count| count.max(1));
        Some(LineFormat {
            skipped: sizes.saturating_add(weights),
            has_edge_weights: edge_weights == 1,
        })
    }
}

/// `head` holds the numbers of the `first` line.
fn read(text: &Text, first: Line, head: &[usize], points: usize) -> Result<EdgeList> {
    let invalid = |message: String| Err(text.locate(first.start).invalid(message));
    if head[0] != points {
        return invalid(format!("the graph has {} nodes, but there are {points} points", head[0]));
    }
    let Some(format) = LineFormat::of(head) else {
        return invalid(format!("expected a format of three binary digits, but found {}", head[2]));
    };
    let mut upward = Vec::new();
    let mut downward = Vec::new();
    each_neighbour(text, first.end, &format, points, |node, other| {
        if node < other { upward.push([node, other]) } else { downward.push([other, node]) }
    })?;
    upward.sort_unstable();
    downward.sort_unstable();
    if upward != downward {
        return invalid("some edge is listed at only one of its ends".to_owned());
    }
    let found = upward.len();
    if found != head[1] {
        return invalid(format!(
            "expected {} edges, as this line says, but found {found}",
            head[1]
        ));
    }
    let mut warnings = text.warnings();
    if format.has_edge_weights {
        let message = "left out the edge weights, which METIS takes for costs of cutting";
        warnings.push(text.locate(first.start).warning(message));
    }
    let edges = upward.into_iter().map(|[source, target]| Edge { source, target, length: None });
    Ok(EdgeList::new(edges.collect(), false, warnings))
}

/// Hands `visit` each node with each of its neighbours, both from 0. The lines of the nodes start at
/// `offset`, and a blank one is a node without neighbours.
fn each_neighbour(
    text: &Text,
    offset: usize,
    format: &LineFormat,
    points: usize,
    mut visit: impl FnMut(u32, u32),
) -> Result<()> {
    let step = 1 + usize::from(format.has_edge_weights);
    let mut node = 0_u32;
    for line in text.content()[offset..].split_inclusive('\n').filter(|it| !it.starts_with('%')) {
        let place = || text.locate(text.offset_of(line));
        for (column, cell) in line.split_whitespace().enumerate().skip(format.skipped).step_by(step)
        {
            if node as usize >= points {
                let what = format!("the end, after {points} nodes");
                return Err(place().expected(&what, line.trim()));
            }
            let other = cell.parse::<u32>().ok().and_then(|other| other.checked_sub(1));
            let Some(other) = other.filter(|&it| (it as usize) < points && it != node) else {
                let what = format!("another node, from 1 to {points}");
                return Err(place().cell(column).expected(&what, cell));
            };
            visit(node, other);
        }
        node = node.saturating_add(1);
    }
    Ok(())
}
