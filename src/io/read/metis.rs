//! The graph files of METIS: counts, and then the neighbours of each node on a line, from 1.

use super::Text;
use super::edges::{Edge, EdgeList};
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
    Some(read(text, &head, [first.start, first.end], points))
        .filter(|list| list.is_ok() || is_named)
}

fn read(
    text: &Text,
    head: &[usize],
    [start, mut offset]: [usize; 2],
    points: usize,
) -> Result<EdgeList> {
    let invalid = |message: String| Err(text.locate(start).invalid(message));
    if head[0] != points {
        return invalid(format!("the graph has {} nodes, but there are {points} points", head[0]));
    }
    let [sizes, node_weights, edge_weights] =
        [100, 10, 1].map(|digit| head.get(2).map_or(0, |format| format / digit % 10));
    if [sizes, node_weights, edge_weights].iter().any(|&flag| flag > 1) {
        return invalid(format!("expected a format of three binary digits, but found {}", head[2]));
    }
    let skipped = sizes.saturating_add(node_weights * head.get(3).map_or(1, |&count| count.max(1)));
    let mut upward = Vec::new();
    let mut downward = Vec::new();
    let mut node = 0_u32;
    for line in text.content()[offset..].split_inclusive('\n') {
        let place = move || text.locate(offset);
        offset += line.len();
        if line.starts_with('%') {
            continue;
        }
        let cells = line.split_whitespace().enumerate().skip(skipped).step_by(1 + edge_weights);
        for (column, cell) in cells {
            if node as usize >= points {
                return Err(
                    place().expected(&format!("the end, after {points} nodes"), line.trim())
                );
            }
            let other = cell.parse::<u32>().ok().and_then(|other| other.checked_sub(1));
            match other.filter(|&other| (other as usize) < points && other != node) {
                Some(other) if node < other => upward.push([node, other]),
                Some(other) => downward.push([other, node]),
                None => {
                    return Err(place()
                        .cell(column)
                        .expected(&format!("another node, from 1 to {points}"), cell));
                }
            }
        }
        node = node.saturating_add(1);
    }
    upward.sort_unstable();
    downward.sort_unstable();
    if upward != downward {
        return invalid("some edge is listed at only one of its ends".to_owned());
    } else if upward.len() != head[1] {
        return invalid(format!(
            "expected {} edges, as this line says, but found {}",
            head[1],
            upward.len()
        ));
    }
    let mut warnings = text.warnings();
    if edge_weights == 1 {
        warnings.push(
            text.locate(start)
                .warning("left out the edge weights, which METIS takes for costs of cutting"),
        );
    }
    let edges = upward.into_iter().map(|[source, target]| Edge { source, target, length: None });
    Ok(EdgeList::new(edges.collect(), false, warnings))
}
