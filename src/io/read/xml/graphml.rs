//! Points and edges from GraphML, as NetworkX, OSMnx, igraph and the writer spell it.

use std::collections::HashMap;

use super::graphml_file::{Attribute, GraphMl, Owner};
use crate::io::error::{Occurrences, RENUMBERED, ReadErrorKind, Result, Setting, Warning};
use crate::io::read::edge_list::{Edge, EdgeList, check_length};
use crate::io::read::ends::{EndPoints, Naming};
use crate::io::read::table::ColumnRole;
use crate::io::read::{crs, networkx};
use crate::io::{Ends, Geometry, Labels, PointSet, Reader, Text};
use crate::limits::MAX_DIMENSION;

/// A default is copied to every node. The copies may take this many bytes in all.
const MAX_LABEL_BYTES: usize = 1 << 30;

/// The attributes of nodes that hold their ids.
const IDS: [&str; 2] = ["point_id", "id"];

/// And those that hold their names.
const NAMES: [&str; 2] = ["name", "label"];

pub(in crate::io::read) fn points(text: &Text, reader: &Reader) -> Result<PointSet> {
    let (file, mut warnings) = (GraphMl::read(text)?, text.warnings());
    let of_graph = |name| file.attribute(Owner::Graph, name).and_then(|attribute| attribute.of(0));
    let crs = of_graph("crs").map(str::to_owned);
    let Axes { attributes, are_angles } = axes(text, &file, reader)?;
    let in_degrees = are_angles || crs.as_deref().is_some_and(crs::is_in_degrees);
    let is_globe = reader.is_globe(in_degrees && of_graph("surface") != Some("flat"));
    if is_globe && attributes.len() < 2 && file.nodes.count() > 0 {
        return Err(text.whole().expected("a latitude and a longitude", &attributes[0].name));
    }
    let mut geometry = Geometry::empty(attributes.len().max(1), is_globe);
    let (mut kept, mut skipped) = (Vec::new(), Occurrences::default());
    for (node, &start) in file.node_starts.iter().enumerate() {
        let values = attributes.iter().map(|attribute| attribute.of(node).unwrap_or("").trim());
        if values.clone().all(str::is_empty) {
            skipped.add(|| text.locate(start));
            continue;
        }
        let number = |value: &str| {
            value.parse().map_err(|_| text.locate(start).expected("a coordinate", value))
        };
        geometry
            .push_xy(&values.map(number).collect::<Result<Vec<f64>>>()?, || text.locate(start))?;
        kept.push(node);
    }
    warnings.extend(skipped.warning("skipped a node with no position", RENUMBERED));
    let labels = |attribute: &Attribute| {
        let values = kept.iter().map(|&node| attribute.of(node).unwrap_or(""));
        if values.clone().map(str::len).sum::<usize>() > MAX_LABEL_BYTES {
            let message = format!("ids or names pass the limit of {MAX_LABEL_BYTES} bytes");
            return Err(text.whole().error(ReadErrorKind::TooLarge, message));
        }
        Ok(Labels::from_iter(values))
    };
    let ids = match &reader.id_column {
        Some(name) => Some(named(text, &file, Owner::Node, name)?),
        None => first_of(&file, &IDS),
    };
    // Ids that only count the nodes say nothing.
    let own = kept.iter().filter_map(|&node| file.nodes.get(node));
    let are_numbers = own.clone().zip(0_usize..).all(|(id, number)| id == number.to_string());
    let ids = ids.map(labels).transpose()?.or_else(|| (!are_numbers).then(|| own.collect()));
    let names = first_of(&file, &NAMES).map(labels).transpose()?;
    Ok(PointSet { ids, names, crs, warnings, ..geometry.into() })
}

fn first_of<'a>(file: &'a GraphMl, names: &[&str]) -> Option<&'a Attribute> {
    names.iter().find_map(|name| file.attribute(Owner::Node, name))
}

fn named<'a>(text: &Text, file: &'a GraphMl, owner: Owner, name: &str) -> Result<&'a Attribute> {
    file.attribute(owner, name).ok_or_else(|| {
        let all = Vec::from_iter(file.attributes(owner).iter().take(12).map(|it| &*it.name));
        let message = format!("there is no attribute {name:?}; the file has {all:?}");
        text.whole().error(ReadErrorKind::Invalid, message)
    })
}

/// The attributes that hold the coordinates, with `x` or the longitude first.
struct Axes<'a> {
    attributes: Vec<&'a Attribute>,
    are_angles: bool,
}

fn axes<'a>(text: &Text, file: &'a GraphMl, reader: &Reader) -> Result<Axes<'a>> {
    if !reader.columns.is_empty() {
        let chosen = reader.columns.iter().map(|name| named(text, file, Owner::Node, name));
        let mut attributes: Vec<_> = chosen.collect::<Result<_>>()?;
        if reader.geo {
            attributes.reverse();
        }
        return Ok(Axes { attributes, are_angles: false });
    }
    let with_role = |role| {
        file.attributes(Owner::Node).iter().find(|it| ColumnRole::of(&it.name) == Some(role))
    };
    let mut flat = Vec::from_iter((0..).map_while(|axis| with_role(ColumnRole::Axis(axis))));
    if flat.is_empty() {
        let numbered =
            (1..=MAX_DIMENSION).map_while(|axis| file.attribute(Owner::Node, &format!("x{axis}")));
        flat = numbered.collect();
    }
    match with_role(ColumnRole::Longitude).zip(with_role(ColumnRole::Latitude)) {
        Some((lon, lat)) if reader.geo || flat.is_empty() => {
            Ok(Axes { attributes: vec![lon, lat], are_angles: true })
        }
        _ if !flat.is_empty() || file.nodes.count() == 0 => {
            Ok(Axes { attributes: flat, are_angles: false })
        }
        _ => {
            let message = "expected nodes with x and y, or lon and lat; choose other attributes, \
                           or give the points in a file of their own";
            Err(text.whole().error(ReadErrorKind::Ambiguous, message).with_hint(Setting::Columns))
        }
    }
}

pub(in crate::io::read) fn edges(
    text: &Text,
    reader: &Reader,
    points: &EndPoints,
) -> Result<EdgeList> {
    let (file, mut warnings) = (GraphMl::read(text)?, text.warnings());
    let mut index = HashMap::with_capacity(file.nodes.count());
    for (node, id) in file.nodes.iter().enumerate() {
        if index.insert(id, node).is_some() {
            return Err(text.locate(file.node_starts[node]).expected("a new id", id));
        }
    }
    let node = |(at, end): (usize, &str)| {
        let unknown = || text.locate(file.edge_starts[at / 2]).expected("the id of a node", end);
        index.get(end).copied().ok_or_else(unknown)
    };
    let ends: Vec<usize> = file.ends.iter().enumerate().map(node).collect::<Result<_>>()?;
    let ends = to_points(text, &file, &ends, points, reader, &mut warnings)?;
    let lengths = match networkx::length_names(reader)[..] {
        [chosen] => Some(named(text, &file, Owner::Edge, chosen)?),
        ref names => names.iter().find_map(|name| file.attribute(Owner::Edge, name)),
    };
    let (directed, mut edges) = (file.is_directed || file.is_arc.contains(&true), Vec::new());
    for (edge, &[source, target]) in ends.as_chunks().0.iter().enumerate() {
        // igraph writes NaN for a missing number.
        let value = lengths
            .and_then(|it| it.of(edge))
            .map(str::trim)
            .filter(|&it| !it.is_empty() && it != "NaN");
        let place = || text.locate(file.edge_starts[edge]);
        let length = value.map(|it| check_length(it.parse().ok(), it, place)).transpose()?;
        edges.push(Edge { source, target, length });
        if directed && !file.is_arc[edge] {
            edges.push(Edge { source: target, target: source, length });
        }
    }
    Ok(EdgeList { edges, directed, ids: None, warnings })
}

/// The points at the `ends`, which are nodes of the file. Nodes are matched to points by ids, then
/// by names, then as numbers, and last by their order.
fn to_points(
    text: &Text,
    file: &GraphMl,
    ends: &[usize],
    points: &EndPoints,
    reader: &Reader,
    warnings: &mut Vec<Warning>,
) -> Result<Vec<u32>> {
    let by = |attribute: Option<&Attribute>, naming| {
        let label = |node| attribute.map_or(file.nodes.get(node), |it| it.of(node));
        let mut known = vec![None; file.nodes.count()];
        let point =
            |&node: &usize| *known[node].get_or_insert_with(|| points.find(naming, label(node)?));
        ends.iter().map(point).collect::<Option<Vec<u32>>>()
    };
    let (ids, names) = (first_of(file, &IDS), first_of(file, &NAMES));
    let chosen = reader.id_column.as_ref().and_then(|name| file.attribute(Owner::Node, name));
    let by_labels = || {
        let by_name =
            || [Naming::Ids, Naming::Names].into_iter().find_map(|it| by(Some(names?), it));
        let by_own = || by(None, Naming::Ids).or_else(by_name).or_else(|| by(None, Naming::Names));
        by(chosen.or(ids), Naming::Ids).or_else(|| ids.is_none().then(by_own).flatten())
    };
    let found = match reader.ends {
        Some(Ends::Numbers) => by(None, Naming::Numbers),
        Some(Ends::Ids) => {
            by_labels().or_else(|| by(None, Naming::Ids)).or_else(|| by(None, Naming::FromOne))
        }
        None => by_labels().or_else(|| by(None, Naming::Numbers)),
    };
    if let Some(found) = found {
        return Ok(found);
    } else if file.nodes.count() != points.count {
        let message = format!(
            "the {} nodes match the {} points neither by id nor by name nor by number",
            file.nodes.count(),
            points.count
        );
        return Err(text.whole().error(ReadErrorKind::Invalid, message));
    }
    // igraph numbers its nodes n0, n1 and so on.
    if !file.nodes.iter().enumerate().all(|(node, id)| id == format!("n{node}")) {
        warnings.push(
            text.whole()
                .warning("no ids match, so the nodes were taken for the points in their order"),
        );
    }
    Ok(ends.iter().map(|&node| node as u32).collect())
}
