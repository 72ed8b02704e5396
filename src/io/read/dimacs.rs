//! The `.gr` and `.co` files of the ninth DIMACS challenge.

use super::edges::{Edge, EdgeList, EndPoints, check_length};
use super::text::Line;
use super::{Ends, Reader, Text};
use crate::Surface;
use crate::io::crs::Declaration;
use crate::io::error::{Result, Setting};
use crate::io::scaling::{DEGREES, Scaling};
use crate::io::{Naming, PointSet};

fn is_comment(line: &Line) -> bool {
    line.text.split_whitespace().next() == Some("c")
}

fn content(text: &Text) -> impl Iterator<Item = Line<'_>> {
    text.lines(0).filter(|line| !is_comment(line))
}

pub(super) fn is_dimacs(text: &Text) -> bool {
    content(text).next().is_some_and(|line| {
        let words: Vec<_> = line.text.split_whitespace().take(2).collect();
        matches!(words[..], ["p", "sp" | "aux"]) || (words[0] == "v" && text.is_named(&["co"]))
    })
}

/// The comments above the problem line.
fn comments(text: &Text) -> impl Iterator<Item = &str> {
    text.lines(0).take_while(is_comment).map(|line| line.text)
}

/// The counts of the problem line, which starts with these `words`.
fn counts<const N: usize>(text: &Text, words: &str, what: &str) -> Result<[usize; N]> {
    let line = content(text).next().unwrap_or(Line { text: "", start: 0, end: 0 });
    let mut cells = line.text.split_whitespace();
    let starts = words.split(' ').all(|word| cells.next() == Some(word));
    let counts = cells.map(|cell| cell.parse().ok()).collect::<Option<Vec<_>>>().filter(|_| starts);
    let counts = counts.and_then(|counts| counts.try_into().ok());
    counts.ok_or_else(|| {
        text.locate(line.start)
            .expected(&format!("`{words}` and its counts, as in {what}"), line.text)
    })
}

/// The three cells after the `mark` of each line below the problem line.
fn rows<'a>(
    text: &'a Text,
    mark: &'a str,
    count: usize,
) -> Result<impl Iterator<Item = Result<(usize, [&'a str; 3])>>> {
    let found = content(text).count().saturating_sub(1);
    if found != count {
        let place = text.locate(content(text).next().map_or(0, |line| line.start));
        let message =
            format!("expected {count} lines of `{mark}`, as this line says, but found {found}");
        return Err(place.invalid(message));
    }
    Ok(content(text).skip(1).map(move |line| {
        let mut cells = line.text.split_ascii_whitespace();
        match [(); 5].map(|()| cells.next()) {
            [Some(first), Some(a), Some(b), Some(c), None] if first == mark => {
                Ok((line.start, [a, b, c]))
            }
            _ => Err(text
                .locate(line.start)
                .expected(&format!("`{mark}` and three numbers"), line.text)),
        }
    }))
}

pub(super) fn points(text: &Text, reader: &Reader) -> Result<PointSet> {
    reader.refuse_columns(text, "DIMACS")?;
    let [count] = counts(text, "p aux sp co", "a .co file of coordinates")?;
    let stated = Scaling::stated(comments(text));
    let has_angles = comments(text).any(|line| line.starts_with("c lon and lat "));
    let pieces = comments(text).filter_map(|line| line.strip_prefix("c crs "));
    let crs: String = pieces.flat_map(serde_json::from_str::<String>).collect();
    let declaration = Declaration {
        crs: (!crs.is_empty()).then_some(crs),
        stated: Some(if has_angles { Surface::Globe } else { Surface::Flat }),
        implies_degrees: false,
    };
    let mut set = reader.placed(text, &declaration, 2)?;
    let scaling = stated.or(set.geometry.is_globe().then_some(DEGREES));
    if scaling.is_none() && !reader.flat {
        let message = "read as flat x and y, not as millionths of a degree";
        set.warnings.push(text.whole().warning(message).with_hint(Setting::Geo));
    }
    let rows = rows(text, "v", count)?;
    let mut nodes = vec![None; count];
    for row in rows {
        let (start, cells) = row?;
        let expected = |column: usize, what: &str| {
            text.locate(start).cell(column + 1).expected(what, cells[column])
        };
        let node = cells[0].parse::<usize>().ok().and_then(|id| nodes.get_mut(id.checked_sub(1)?));
        let node = node.filter(|node| node.is_none());
        let node = node.ok_or_else(|| expected(0, &format!("a new node, from 1 to {count}")))?;
        let coordinate = |axis: usize| {
            let value = cells[axis + 1].parse().map_err(|_| expected(axis + 1, "a coordinate"))?;
            Ok(scaling.map_or(value, |it| it.unscaled(value) + it.origin[axis]))
        };
        *node = Some((start, [coordinate(0)?, coordinate(1)?]));
    }
    for (start, point) in nodes.into_iter().flatten() {
        set.push(&point, || text.locate(start))?;
    }
    let ids = Some((1..=count).map(|id| id.to_string()).collect());
    Ok(PointSet { ids, has_node_numbers: true, ..set })
}

pub(super) fn edges(text: &Text, reader: &Reader, points: &EndPoints) -> Result<EdgeList> {
    let [nodes, arcs] = counts(text, "p sp", "a .gr file of arcs")?;
    if nodes != points.count {
        let place = text.locate(content(text).next().map_or(0, |line| line.start));
        let message = format!("the graph has {nodes} nodes, but there are {} points", points.count);
        return Err(place.invalid(message));
    }
    // Nodes count from 1. Where the ids of the points do so too, in any order, nodes are ids. The
    // writer's own files go by the order of the points.
    let scaling = Scaling::stated(comments(text));
    let may_be_ids = reader.ends.map_or(scaling.is_none(), |ends| ends == Ends::Ids);
    let are_ids =
        may_be_ids && (1..=nodes).all(|id| points.find(Naming::Ids, &id.to_string()).is_some());
    let naming = if are_ids { Naming::Ids } else { Naming::FromOne };
    let scale = reader.length_scale.unwrap_or(1.0);
    let mut edges = Vec::new();
    for row in rows(text, "a", arcs)? {
        let (start, [source, target, length]) = row?;
        let place = |column| text.locate(start).cell(column);
        let point = |column, end| {
            let expected = || place(column).expected(&format!("a node from 1 to {nodes}"), end);
            points.find(naming, end).ok_or_else(expected)
        };
        let mut edge = Edge { source: point(1, source)?, target: point(2, target)?, length: None };
        if !reader.ignore_lengths {
            let value =
                length.parse().ok().map(|it| scaling.map_or(it, |by| by.unscaled(it)) * scale);
            edge.length = Some(check_length(value, length, || place(3))?);
        }
        edges.push(edge);
    }
    Ok(EdgeList {
        named_by: are_ids.then_some(naming),
        ..EdgeList::new(edges, true, text.warnings())
    })
}
