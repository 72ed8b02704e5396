//! The roads of a PBF file and their nodes. It is decoded twice, for the ways and then for the nodes that
//! those use, so that no other node takes memory.

use std::io::Cursor;

use osmpbf::{BlobReader, BlobType, PrimitiveBlock};

use super::access::DIRECTIONS;
use super::speed::{crossing_time, speed};
use super::tags::Tags;
use crate::io::error::{ReadError, Result, quoted};
use crate::io::read::Text;
use crate::io::read::options::Profile;
use crate::parallel;

/// The tags that an edge keeps.
pub(super) const ATTRIBUTES: [&str; 4] = ["name", "ref", "highway", "route"];

/// A way that the profile may use.
pub(super) struct Road {
    pub id: i64,
    pub nodes: Vec<i64>,
    /// Forward and backward in km/h, where that direction is open.
    pub speeds: [Option<f64>; 2],
    /// The seconds from end to end, if a ferry states them.
    pub duration: Option<f64>,
    pub attributes: [Option<Box<str>>; ATTRIBUTES.len()],
}

#[derive(Clone, Copy)]
pub(super) struct Node {
    pub id: i64,
    /// The longitude and the latitude.
    pub place: [f64; 2],
    pub is_barrier: bool,
}

/// Roads, and those of their nodes that the file holds. Both are in the order of their ids.
#[derive(Default)]
pub(super) struct Extract {
    pub roads: Vec<Road>,
    pub nodes: Vec<Node>,
}

impl Extract {
    pub fn read(text: &Text, profile: Profile) -> Result<Extract> {
        let first_pass = parallel::try_map(data_blocks(text)?, |bytes| {
            let block = decode(text, bytes)?;
            let has_nodes = block.groups().any(|it| it.dense_nodes().len() + it.nodes().len() > 0);
            Ok((roads_in(text, &block, profile)?, has_nodes.then_some(bytes)))
        })?;
        let (parts, node_blocks): (Vec<Extract>, Vec<_>) = first_pass.into_iter().unzip();
        let roads = parts.iter().flat_map(|part| &part.roads);
        let mut wanted: Vec<i64> = roads.flat_map(|road| &road.nodes).copied().collect();
        parallel::sort_by_key(&mut wanted, |&id| id);
        wanted.dedup();
        let second_pass = parallel::try_map(node_blocks.into_iter().flatten(), |bytes| {
            Ok(nodes_in(&decode(text, bytes)?, &wanted, profile))
        })?;
        let mut whole = Extract { roads: Vec::new(), nodes: second_pass.concat() };
        for part in parts {
            whole.roads.extend(part.roads);
            whole.nodes.extend(part.nodes);
        }
        // Extracts that were joined repeat what they share.
        whole.roads.sort_by_key(|road| road.id);
        whole.roads.dedup_by_key(|road| road.id);
        whole.nodes.sort_by_key(|node| node.id);
        whole.nodes.dedup_by_key(|node| node.id);
        Ok(whole)
    }
}

fn damaged(text: &Text, cause: impl std::fmt::Display) -> ReadError {
    text.whole().invalid(format!("this OpenStreetMap file is damaged or cut short: {cause}"))
}

/// The bytes of each block of data. The blocks must fill the file exactly.
fn data_blocks(text: &Text) -> Result<Vec<&[u8]>> {
    let mut rest = text.binary().map_or(&[][..], |bytes| bytes);
    let mut blocks = Vec::new();
    while !rest.is_empty() {
        let mut cursor = Cursor::new(rest);
        let header = BlobReader::new(&mut cursor).next_header_skip_blob().transpose();
        let header = header.map_err(|error| damaged(text, error))?;
        let split = rest.split_at_checked(cursor.position() as usize);
        let whole = header.filter(|(header, _)| header.get_blob_size() > 0).zip(split);
        let ((header, _), (block, after)) =
            whole.ok_or_else(|| damaged(text, "it ends within a block"))?;
        match header.blob_type() {
            BlobType::OsmHeader => check_header(text, block)?,
            BlobType::OsmData => blocks.push(block),
            // No such block is in use, and to skip a damaged one would lose its roads.
            BlobType::Unknown(kind) => {
                return Err(damaged(text, format!("a block is of the kind {}", quoted(kind))));
            }
        }
        rest = after;
    }
    Ok(blocks)
}

fn blob(text: &Text, block: &[u8]) -> Result<osmpbf::Blob> {
    let blob = BlobReader::new(block).next().ok_or_else(|| damaged(text, "a block is empty"))?;
    blob.map_err(|error| damaged(text, error))
}

fn check_header(text: &Text, block: &[u8]) -> Result<()> {
    let header = blob(text, block)?.to_headerblock().map_err(|error| {
        damaged(text, format!("{error}; if it is not packed by zlib, run `osmium cat` on it"))
    })?;
    let known = ["OsmSchema-V0.6", "DenseNodes", "LocationsOnWays"];
    let message = match header.required_features().iter().find(|it| !known.contains(&it.as_str())) {
        None => return Ok(()),
        Some(feature) if feature == "HistoricalInformation" => {
            "this is OpenStreetMap's history; take one moment with `osmium time-filter`".to_owned()
        }
        Some(feature) => format!("this file needs the unknown feature {}", quoted(feature)),
    };
    Err(text.whole().unsupported(message))
}

fn decode(text: &Text, block: &[u8]) -> Result<PrimitiveBlock> {
    blob(text, block)?.to_primitiveblock().map_err(|error| damaged(text, error))
}

/// The roads of a block, and any positions that they carry themselves.
fn roads_in(text: &Text, block: &PrimitiveBlock, profile: Profile) -> Result<Extract> {
    let mut found = Extract::default();
    for way in block.groups().flat_map(|group| group.ways()) {
        let tags = Tags(way.tags().collect());
        if tags.0.len() != way.tags().len() {
            return Err(damaged(text, format!("a tag of way {} is no text", way.id())));
        }
        let is_open = profile.directions(&tags);
        if is_open == [false; 2] {
            continue;
        }
        found.roads.push(Road {
            id: way.id(),
            nodes: way.refs().collect(),
            speeds: [0, 1].map(|it| is_open[it].then(|| speed(&tags, profile, DIRECTIONS[it]))),
            duration: crossing_time(&tags),
            attributes: ATTRIBUTES.map(|key| tags.get(key).map(Box::from)),
        });
        let carried = way.refs().zip(way.node_locations());
        let carried = carried.map(|(id, it)| node(id, [it.nano_lon(), it.nano_lat()], false));
        // Osmium gives a node that is missing a latitude out of range.
        found.nodes.extend(carried.filter(|node| node.place[1].abs() <= 90.0));
    }
    Ok(found)
}

fn nodes_in(block: &PrimitiveBlock, wanted: &[i64], profile: Profile) -> Vec<Node> {
    let mut found = Vec::new();
    for group in block.groups() {
        for it in group.dense_nodes().filter(|it| wanted.binary_search(&it.id()).is_ok()) {
            let is_barrier = profile.is_stopped_by(&Tags(it.tags().collect()));
            found.push(node(it.id(), [it.nano_lon(), it.nano_lat()], is_barrier));
        }
        for it in group.nodes().filter(|it| wanted.binary_search(&it.id()).is_ok()) {
            let is_barrier = profile.is_stopped_by(&Tags(it.tags().collect()));
            found.push(node(it.id(), [it.nano_lon(), it.nano_lat()], is_barrier));
        }
    }
    found
}

fn node(id: i64, nanodegrees: [i64; 2], is_barrier: bool) -> Node {
    // A division rounds as the parsing of the same decimal number does, and a product would not.
    Node { id, place: nanodegrees.map(|angle| angle as f64 / 1e9), is_barrier }
}
