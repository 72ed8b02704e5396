//! The edges of GeoJSON: features that name their ends, or else lines through the points.

use std::collections::HashMap;

use super::document::{Document, Feature, label};
use super::shapes;
use crate::io::error::{Occurrences, ReadErrorKind, Result};
use crate::io::read::edge_list::{Edge, EdgeList, check_length};
use crate::io::read::ends::{EndPoints, EndReader};
use crate::io::read::networkx::length_names;
use crate::io::{Ends, Geometry, Reader, Text};
use crate::{LatLon, distance};

pub(in crate::io::read) fn edges(
    text: &Text,
    reader: &Reader,
    points: &EndPoints,
) -> Result<EdgeList> {
    let document = Document::read(text)?;
    let are_vertices = points.set.is_some_and(|set| set.are_vertices);
    let mut list = match (are_vertices, points.set) {
        (true, Some(set)) => along_lines(&document, &set.geometry)?,
        (_, set) => match (by_properties(&document, reader, points)?, set) {
            (Some(list), _) => list,
            (None, Some(set)) => along_lines(&document, &set.geometry)?,
            (None, None) => return Err(no_edges(&document)),
        },
    };
    list.warnings.splice(..0, text.warnings());
    Ok(EdgeList { directed: reader.directed || list.directed, ..list })
}

fn no_edges(document: &Document) -> crate::io::ReadError {
    let message = "expected a line, or an edge with the properties \"source\" and \"target\", but no feature is one";
    let first = document.features().next().and_then(|feature| feature.ok());
    first
        .map_or(document.text.whole(), |it| document.place(&it))
        .error(ReadErrorKind::Invalid, message)
}

/// The names of the properties that hold the two ends.
fn end_names<'a>(feature: &'a Feature, reader: &'a Reader) -> Option<[&'a str; 2]> {
    let names = match &reader.edge_columns[..] {
        [source, target, ..] => [&**source, &**target],
        _ => [feature.properties.name_like("source")?, feature.properties.name_like("target")?],
    };
    names.iter().all(|name| feature.properties.named(name).is_some()).then_some(names)
}

/// `None` if no feature names its ends, and the file is not the writer's own.
fn by_properties(
    document: &Document,
    reader: &Reader,
    points: &EndPoints,
) -> Result<Option<EdgeList>> {
    let (mut ends, mut lengths, mut names) = (None, Vec::new(), length_names(reader));
    let (mut skipped, mut has_others, mut is_own) = (Occurrences::default(), false, false);
    for feature in document.features() {
        let feature = feature?;
        let (properties, place) = (&feature.properties, || document.place(&feature));
        let Some(end_names) = end_names(&feature, reader) else {
            is_own |= properties.named("point").is_some();
            if properties.named("point").is_none() {
                has_others = true;
                if !document
                    .geometry(&feature)?
                    .is_some_and(|it| shapes::points(&it, &mut Vec::new()))
                {
                    skipped.add(place);
                }
            }
            continue;
        };
        let ends = ends.get_or_insert_with(|| {
            let has_ids = points.set.is_some_and(|set| set.ids.is_some());
            let are_ids =
                has_ids && end_names.iter().all(|name| name.to_lowercase().ends_with("id"));
            let stated = are_ids.then_some(Ends::Ids).or(is_own.then_some(Ends::Numbers));
            EndReader::new(points, reader.ends.or(stated))
        });
        end_names.iter().try_for_each(|name| ends.push(&label(properties.named(name)), place))?;
        let found = names.iter().find_map(|&name| Some((name, properties.named(name)?)));
        names = found.map_or(names, |(name, _)| vec![name]);
        let length = found.map(|(_, value)| {
            check_length(label(Some(value)).parse().ok(), &value.to_string(), place)
        });
        lengths.push(length.transpose()?);
    }
    if ends.is_none() && has_others {
        return Ok(None);
    }
    let wanted =
        "skipped a feature that is not an edge with the properties \"source\" and \"target\"";
    let mut warnings = Vec::from_iter(skipped.warning(wanted, ""));
    let ends = ends.map_or(Vec::new(), |ends| ends.finish(document.text.whole(), &mut warnings));
    Ok(Some(EdgeList::new(ends, lengths, false, warnings)))
}

/// An edge from each vertex of a line that is a point to the next, as long as the line between
/// them.
fn along_lines(document: &Document, points: &Geometry) -> Result<EdgeList> {
    if points.dimension() != 2 {
        return Err(no_edges(document));
    }
    let is_globe = matches!(points, Geometry::Globe(_));
    let key = |point: usize| {
        shapes::key(points.coordinate(point, 0), points.coordinate(point, 1), is_globe)
    };
    let index: HashMap<_, _> =
        (0..points.len()).rev().map(|point| (key(point), point as u32)).collect();
    let step = |[x, y]: [f64; 2], to: [f64; 2]| match is_globe {
        true => distance(&LatLon::new(y, x), &LatLon::new(to[1], to[0])),
        false => distance(&[x, y], &to),
    };
    let (mut edges, mut has_lines) = (Vec::new(), false);
    for feature in document.features() {
        let feature = feature?;
        let geometry = document.geometry(&feature)?;
        for line in geometry.iter().flat_map(shapes::lines) {
            let vertices =
                Vec::from_iter(line.iter().filter_map(|it| it.as_slice().first_chunk().copied()));
            let point = |&[x, y]: &[f64; 2]| index.get(&shapes::key(x, y, is_globe)).copied();
            if let Some([x, y]) = [vertices.first(), vertices.last()]
                .into_iter()
                .flatten()
                .find(|end| point(end).is_none())
            {
                let message = format!(
                    "a line ends at {x}, {y}, where there is no point; a file of lines alone has its vertices for points"
                );
                return Err(document.place(&feature).error(ReadErrorKind::Invalid, message));
            }
            let stops = Vec::from_iter(
                vertices.iter().enumerate().filter_map(|(at, it)| Some((at, point(it)?))),
            );
            for (&(first, source), &(last, target)) in stops.iter().zip(stops.iter().skip(1)) {
                let steps = vertices[first..=last].windows(2).map(|two| step(two[0], two[1]));
                let length = (last > first + 1).then(|| {
                    check_length(Some(steps.sum()), "a line", || document.place(&feature))
                });
                if source != target {
                    edges.push(Edge { source, target, length: length.transpose()? });
                }
            }
            has_lines = true;
        }
    }
    if !has_lines {
        return Err(no_edges(document));
    }
    Ok(EdgeList { edges, directed: false, ids: None, warnings: Vec::new() })
}
