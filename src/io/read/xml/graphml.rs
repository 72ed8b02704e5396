//! Points and edges from GraphML, as NetworkX, OSMnx, igraph and the writer spell it.

use std::collections::HashMap;

use quick_xml::events::BytesStart;

use super::elements::Elements;
use crate::Surface;
use crate::io::crs::Declaration;
use crate::io::error::{Occurrences, RENUMBERED, ReadErrorKind, Result, Setting, Warning};
use crate::io::read::edges::{Attributes, EdgeFile, EdgeList, EndPoints, Fields, Naming, Records};
use crate::io::read::table::ColumnRole;
use crate::io::{Ends, Labels, PointSet, Reader, Text};
use crate::limits::MAX_DIMENSION;

/// The attributes of nodes that hold their ids.
const IDS: [&str; 2] = ["point_id", "id"];

/// And those that hold their names.
const NAMES: [&str; 2] = ["name", "label"];

pub(in crate::io::read) fn points(text: &Text, reader: &Reader) -> Result<PointSet> {
    let GraphMl { graph, nodes, .. } = GraphMl::read(text)?;
    let mut declaration = declaration(&graph);
    let axes = axes(text, &nodes, reader, &mut declaration)?;
    let mut set = reader.no_points(text, &declaration, axes.len().max(1));
    if set.geometry.is_globe() && axes.len() == 1 && !nodes.starts.is_empty() {
        return Err(text.whole().expected("a latitude and a longitude", nodes.field_name(axes[0])));
    }
    let mut kept = Vec::new();
    let mut skipped = Occurrences::default();
    for (node, &start) in nodes.starts.iter().enumerate() {
        if axes.iter().all(|&axis| nodes.get(&node, axis).is_none_or(|it| it.trim().is_empty())) {
            skipped.add(|| text.locate(start));
            continue;
        }
        let point = axes.iter().map(|&axis| nodes.value(&node, axis, "a coordinate"));
        set.geometry.push_xy(&point.collect::<Result<Vec<f64>>>()?, || text.locate(start))?;
        kept.push(node);
    }
    set.warnings.extend(skipped.warning("skipped a node with no position", RENUMBERED));
    let values = |field: usize| {
        let attribute = &nodes.all[field];
        kept.iter().map(move |&node| attribute.of(node).unwrap_or(""))
    };
    let chosen = reader.id_column.as_deref().map(|name| nodes.choose(name)).transpose()?;
    // Ids that only count the nodes say nothing.
    let are_numbers = || values(ID).zip(0_usize..).all(|(id, number)| id == number.to_string());
    let ids = chosen.or(first_of(&nodes, IDS)).or_else(|| (!are_numbers()).then_some(ID));
    let labels = |field| Labels::within_limit(values(field), text.whole());
    set.ids = ids.map(labels).transpose()?;
    set.names = first_of(&nodes, NAMES).map(labels).transpose()?;
    Ok(set)
}

fn declaration(graph: &Attributes) -> Declaration {
    let value = |name| graph.get(&0, graph.find(name)?).filter(|it| !["", "None"].contains(it));
    let mut declaration =
        Declaration { crs: value("crs").map(str::to_owned), ..Default::default() };
    declaration.state(value("surface").unwrap_or(""));
    declaration
}

fn first_of(nodes: &Attributes, names: [&str; 2]) -> Option<usize> {
    names.iter().find_map(|&name| nodes.all.iter().position(|it| it.name == name))
}

/// The attributes that hold the coordinates, with `x` or the longitude first. What their names say is
/// added to the `declaration`.
fn axes(
    text: &Text,
    nodes: &Attributes,
    reader: &Reader,
    declaration: &mut Declaration,
) -> Result<Vec<usize>> {
    if !reader.columns.is_empty() {
        let chosen = reader.columns.iter().map(|name| nodes.choose(name));
        return if reader.geo { chosen.rev().collect() } else { chosen.collect() };
    }
    let mut flat: Vec<usize> =
        (0..).map_while(|it| nodes.with_role(ColumnRole::Axis(it))).collect();
    if flat.is_empty() {
        flat = (1..=MAX_DIMENSION).map_while(|axis| nodes.find(&format!("x{axis}"))).collect();
    }
    // Beside angles, `x` and `y` are those of a drawing, unless the file has a system for them.
    let is_map = declaration.crs.is_some() || declaration.stated.is_some() || reader.flat;
    match nodes.with_role(ColumnRole::Longitude).zip(nodes.with_role(ColumnRole::Latitude)) {
        Some((lon, lat)) if reader.geo || flat.is_empty() || !is_map => {
            if declaration.stated.is_none() && !declaration.is_globe() {
                // Any system that the file names is that of other attributes.
                *declaration = Declaration { stated: Some(Surface::Globe), ..Default::default() };
            }
            Ok(vec![lon, lat])
        }
        _ if !flat.is_empty() || nodes.starts.is_empty() => Ok(flat),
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
    let GraphMl { graph, nodes, edges, is_directed } = GraphMl::read(text)?;
    let mut index = HashMap::with_capacity(nodes.starts.len());
    for node in 0..nodes.starts.len() {
        let id = nodes.all[ID].of(node).unwrap_or("");
        if index.insert(id, node).is_some() {
            return Err(nodes.place(&node, ID).expected("a new id", id));
        }
    }
    let mut ends = Vec::with_capacity(2 * edges.starts.len());
    for edge in 0..edges.starts.len() {
        for end in [SOURCE, TARGET].map(|field| edges.all[field].of(edge).unwrap_or("")) {
            let unknown = || edges.place(&edge, ID).expected("the id of a node", end);
            ends.push(*index.get(end).ok_or_else(unknown)?);
        }
    }
    let mut warnings = Vec::new();
    let ends = to_points(text, &nodes, &ends, points, reader, &mut warnings)?;
    let mut fields = Fields { directed: Some(DIRECTED), ..edges.fields(reader, None, Some(ID))? };
    let mut declaration = declaration(&graph);
    // Points that were taken from `lon` and `lat` share nothing with a projected system and its lines.
    let has_angles = nodes.with_role(ColumnRole::Latitude).is_some();
    if has_angles && points.set.is_some_and(|it| it.geometry.is_globe()) && !declaration.is_globe()
    {
        fields.line = fields.line.filter(|_| declaration.crs.is_none());
        declaration.crs = None;
    }
    let directed = Some(is_directed);
    let file = EdgeFile { text, reader, points, records: &edges, fields, declaration, directed };
    let mut list = file.read_between(&ends)?;
    list.warnings.extend(warnings);
    Ok(list)
}

/// The points at the `ends`, which are nodes of the file. Nodes are matched to points by ids, then
/// by names, then as numbers, and last by their order.
fn to_points(
    text: &Text,
    nodes: &Attributes,
    ends: &[usize],
    points: &EndPoints,
    reader: &Reader,
    warnings: &mut Vec<Warning>,
) -> Result<Vec<u32>> {
    let count = nodes.starts.len();
    let by = |field: usize, naming| {
        let mut known = vec![None; count];
        let find = |node| points.find(naming, nodes.all[field].of(node)?);
        let point = |&node: &usize| *known[node].get_or_insert_with(|| find(node));
        ends.iter().map(point).collect::<Option<Vec<u32>>>()
    };
    let ids = first_of(nodes, IDS);
    let chosen = reader.id_column.as_ref().and_then(|name| nodes.find(name));
    let by_labels = || {
        let by_name = |naming| by(first_of(nodes, NAMES)?, naming);
        let by_names = || by_name(Naming::Ids).or_else(|| by_name(Naming::Names));
        let by_own = || by(ID, Naming::Ids).or_else(by_names).or_else(|| by(ID, Naming::Names));
        by(chosen.or(ids).unwrap_or(ID), Naming::Ids).or_else(|| ids.is_none().then(by_own)?)
    };
    let found = match reader.ends {
        Some(Ends::Numbers) => by(ID, Naming::Numbers),
        Some(Ends::Ids) => {
            by_labels().or_else(|| by(ID, Naming::Ids)).or_else(|| by(ID, Naming::FromOne))
        }
        None => by_labels().or_else(|| by(ID, Naming::Numbers)),
    };
    if let Some(found) = found {
        return Ok(found);
    } else if count != points.count {
        return Err(text.whole().invalid(format!(
            "the {count} nodes match the {} points neither by id nor by name nor by number",
            points.count
        )));
    }
    // igraph numbers its nodes n0, n1 and so on.
    if !(0..count).all(|node| nodes.all[ID].of(node) == Some(&format!("n{node}"))) {
        let message = "no ids match, so the nodes were taken for the points in their order";
        warnings.push(text.whole().warning(message));
    }
    Ok(ends.iter().map(|&node| node as u32).collect())
}

/// The fields that hold the XML attributes of a node, an edge or the graph.
const ID: usize = 0;
const SOURCE: usize = 1;
const TARGET: usize = 2;
const DIRECTED: usize = 3;

/// The names of those fields.
const MEMBERS: [&str; 4] = ["id", "source", "target", "directed"];

/// The nodes, edges and attributes of a file, as text.
struct GraphMl<'a> {
    graph: Attributes<'a>,
    nodes: Attributes<'a>,
    edges: Attributes<'a>,
    is_directed: bool,
}

/// What an attribute may belong to.
#[derive(Clone, Copy, PartialEq)]
enum Owner {
    Graph,
    Node,
    Edge,
}

impl Owner {
    const ALL: [Owner; 3] = [Owner::Graph, Owner::Node, Owner::Edge];

    fn named(name: &str) -> Option<Owner> {
        match name {
            "graph" => Some(Owner::Graph),
            "node" => Some(Owner::Node),
            "edge" => Some(Owner::Edge),
            _ => None,
        }
    }
}

/// The field of a key in each [`Owner`] that it is for.
type KeyFields = [Option<usize>; 3];

/// An open element that `data` may belong to.
struct Holder {
    depth: usize,
    owner: Owner,
}

/// A file as far as it has been read. Each method takes the element that has just opened.
struct Parser<'a> {
    elements: Elements<'a>,
    /// By [`Owner`].
    records: [Attributes<'a>; 3],
    /// NetworkX declares one name once for each type that its values have, so keys may share a field.
    keys: HashMap<String, KeyFields>,
    last_key: KeyFields,
    open: Vec<Holder>,
    is_directed: bool,
}

impl<'a> GraphMl<'a> {
    fn read(text: &'a Text) -> Result<Self> {
        let mut parser = Parser {
            elements: Elements::new(text),
            records: Owner::ALL.map(|_| Attributes::new(text, MEMBERS.len())),
            keys: HashMap::new(),
            last_key: [None; 3],
            open: Vec::new(),
            is_directed: false,
        };
        while let Some(element) = parser.elements.next()? {
            parser.take(&element)?;
        }
        let [graph, nodes, edges] = parser.records;
        Ok(GraphMl { graph, nodes, edges, is_directed: parser.is_directed })
    }
}

impl Parser<'_> {
    fn take(&mut self, element: &BytesStart) -> Result<()> {
        self.open.retain(|holder| holder.depth < self.elements.depth);
        let unsupported = |message| Err(self.elements.place().unsupported(message));
        match element.local_name().as_ref() {
            "key" => self.declare_key(element),
            "default" => self.set_default(),
            "data" => self.set_value(element),
            "hyperedge" => unsupported("hyperedges are not read"),
            "graph" if !self.open.is_empty() => unsupported("graphs inside nodes are not read"),
            "graph" if !self.records[Owner::Graph as usize].starts.is_empty() => {
                unsupported("expected one graph, but here is a second")
            }
            name => Owner::named(name).map_or(Ok(()), |owner| self.add_record(owner, element)),
        }
    }

    fn declare_key(&mut self, element: &BytesStart) -> Result<()> {
        let id = self.elements.required(element, "id")?;
        let name = self.elements.attribute(element, "attr.name")?.unwrap_or(id.clone());
        let domain = self.elements.attribute(element, "for")?.unwrap_or("all".into());
        self.last_key = Owner::ALL.map(|owner| {
            let applies = domain == "all" || Owner::named(&domain) == Some(owner);
            applies.then(|| self.records[owner as usize].declare(&name))
        });
        let fields = self.keys.entry(id.into_owned()).or_default();
        for (field, new) in fields.iter_mut().zip(self.last_key) {
            *field = new.or(*field);
        }
        Ok(())
    }

    fn set_default(&mut self) -> Result<()> {
        let value = self.elements.content()?;
        for (records, field) in self.records.iter_mut().zip(self.last_key) {
            if let Some(field) = field {
                records.all[field].default = Some(value.clone());
            }
        }
        Ok(())
    }

    fn set_value(&mut self, element: &BytesStart) -> Result<()> {
        let depth = self.elements.depth;
        let key = self.elements.required(element, "key")?;
        let Some(&fields) = self.keys.get(&*key) else {
            return Err(self.elements.place().expected("a key that is declared above", &key));
        };
        let value = self.elements.content()?;
        if let Some(&Holder { owner, .. }) = self.open.last().filter(|it| it.depth + 1 == depth)
            && let Some(field) = fields[owner as usize]
            // igraph writes NaN for a number that an edge lacks.
            && (value != "NaN" || owner != Owner::Edge)
        {
            self.records[owner as usize].set(field, &value);
        }
        Ok(())
    }

    fn add_record(&mut self, owner: Owner, element: &BytesStart) -> Result<()> {
        let elements = &self.elements;
        self.open.push(Holder { depth: elements.depth, owner });
        let own = &mut self.records[owner as usize];
        own.starts.push(elements.start);
        match owner {
            Owner::Graph => {
                let default = elements.attribute(element, "edgedefault")?;
                self.is_directed = default.is_some_and(|it| it == "directed");
            }
            Owner::Node => own.set(ID, &elements.required(element, "id")?),
            Owner::Edge => {
                elements.each_attribute(element, &MEMBERS, |field, it| own.set(field, it))?;
                let lacks = |&end: &usize| own.all[end].of(own.starts.len() - 1).is_none();
                if let Some(end) = [SOURCE, TARGET].into_iter().find(lacks) {
                    let what = format!("the attribute `{}`", MEMBERS[end]);
                    return Err(elements.place().expected(&what, ""));
                }
            }
        }
        Ok(())
    }
}
