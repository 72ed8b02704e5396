//! Points and edges from GraphML, as NetworkX, OSMnx, igraph and the writer spell it.

use std::collections::HashMap;

use quick_xml::events::BytesStart;

use super::elements::Elements;
use crate::io::error::{Result, Warning};
use crate::io::read::edges::{EdgeList, EndPoints, Records};
use crate::io::read::features::{Features, ID, SOURCE, TARGET};
use crate::io::read::layer::Layer;
use crate::io::read::table::ColumnRole;
use crate::io::{Ends, Naming, Reader, Text};

/// The edges of a `layer` that was [read](read) from GraphML. They name its own nodes, whatever the `points`.
pub(in crate::io::read) fn edges(
    layer: Layer,
    reader: &Reader,
    points: &EndPoints,
) -> Result<EdgeList> {
    let nodes = layer.nodes().unwrap_or(layer);
    let mut index = HashMap::with_capacity(nodes.features.len());
    for node in 0..nodes.features.len() {
        let id = nodes.label(node, &[ID]);
        if index.insert(id, node).is_some() {
            return Err(nodes.place(&node, ID).expected("a new id", id));
        }
    }
    let mut ends = Vec::with_capacity(2 * layer.features.len());
    for edge in 0..layer.features.len() {
        for end in [SOURCE, TARGET].map(|field| layer.label(edge, &[field])) {
            let unknown = || layer.place(&edge, ID).expected("the id of a node", end);
            ends.push(*index.get(end).ok_or_else(unknown)?);
        }
    }
    let mut warnings = Vec::new();
    let numbers = to_points(nodes, &ends, points, reader, &mut warnings)?;
    let fits = |&naming: &Naming| {
        ends.iter()
            .zip(&numbers)
            .all(|(&node, &point)| points.find(naming, nodes.label(node, &[ID])) == Some(point))
    };
    let named_by = [Naming::Ids, Naming::Numbers].into_iter().find(fits);
    let mut file = layer.edges(reader, points)?;
    // Points that were taken from `lon` and `lat` share nothing with a projected system and its lines.
    let has_angles =
        nodes.names().iter().any(|it| ColumnRole::of(it) == Some(ColumnRole::Latitude));
    if has_angles && points.set.geometry.is_globe() && !file.declaration.is_globe() {
        file.fields.line = file.fields.line.filter(|_| file.declaration.crs.is_none());
        file.declaration.crs = None;
    }
    let mut list = file.read_between(&numbers)?;
    list.warnings.extend(warnings);
    Ok(EdgeList { named_by, ..list })
}

/// The points at the `ends`, which are nodes of the file. Nodes are matched to points by ids, then
/// by names, then as numbers, and last by their order.
fn to_points(
    nodes: Layer,
    ends: &[usize],
    points: &EndPoints,
    reader: &Reader,
    warnings: &mut Vec<Warning>,
) -> Result<Vec<u32>> {
    let (text, count) = (nodes.text, nodes.features.len());
    let by = |field: usize, naming| {
        let mut known = vec![None; count];
        let find = |node| points.find(naming, nodes.get(&node, field)?);
        let point = |&node: &usize| *known[node].get_or_insert_with(|| find(node));
        ends.iter().map(point).collect::<Option<Vec<u32>>>()
    };
    let ids = nodes.id_fields(&Reader::new())?[0].first().copied().filter(|&it| it != ID);
    let chosen = reader.id_column.as_ref().and_then(|name| nodes.features.find(name));
    let by_labels = || {
        let by_name = |naming| by(*nodes.fields_like("name").first()?, naming);
        let by_names = || by_name(Naming::Ids).or_else(|| by_name(Naming::Names));
        let by_own = || by(nodes.features.find("id")?, Naming::Ids);
        let by_own = || by_own().or_else(by_names).or_else(|| by(ID, Naming::Names));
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
    if !(0..count).all(|node| nodes.get(&node, ID) == Some(&format!("n{node}"))) {
        let message = "no ids match, so the nodes were taken for the points in their order";
        warnings.push(text.whole().warning(message));
    }
    Ok(ends.iter().map(|&node| node as u32).collect())
}

/// The XML attributes of an edge, in the order of the unnamed fields of features.
const MEMBERS: [&str; 4] = ["id", "source", "target", "directed"];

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
    records: [Features; 3],
    /// NetworkX declares one name once for each type that its values have, so keys may share a field.
    keys: HashMap<String, KeyFields>,
    last_key: KeyFields,
    open: Vec<Holder>,
    is_directed: bool,
}

/// The edges of a file, with its nodes.
pub(in crate::io::read) fn read(text: &Text) -> Result<Features> {
    let mut parser = Parser {
        elements: Elements::new(text),
        records: Owner::ALL.map(|_| Features::new(&text.whole().file)),
        keys: HashMap::new(),
        last_key: [None; 3],
        open: Vec::new(),
        is_directed: false,
    };
    while let Some(element) = parser.elements.next()? {
        parser.take(&element)?;
    }
    let [graph, mut nodes, mut edges] = parser.records;
    let value =
        |name| graph.columns[graph.find(name)?].of(0).filter(|it| !["", "None"].contains(it));
    nodes.declaration.crs = value("crs").map(str::to_owned);
    nodes.declaration.state(value("surface").unwrap_or(""));
    edges.declaration = nodes.declaration.clone();
    Ok(edges.with_directed(parser.is_directed).with_nodes(nodes))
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
        let is_text =
            self.elements.attribute(element, "attr.type")?.is_some_and(|it| it == "string");
        let domain = self.elements.attribute(element, "for")?.unwrap_or("all".into());
        self.last_key = Owner::ALL.map(|owner| {
            let applies = domain == "all" || Owner::named(&domain) == Some(owner);
            let records = &mut self.records[owner as usize];
            let field = applies.then(|| records.declare(&name))?;
            records.columns[field].is_text |= is_text;
            Some(field)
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
                records.columns[field].default = Some(value.to_string());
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
            self.records[owner as usize].set_spelled(field, &value);
        }
        Ok(())
    }

    fn add_record(&mut self, owner: Owner, element: &BytesStart) -> Result<()> {
        let elements = &self.elements;
        self.open.push(Holder { depth: elements.depth, owner });
        let own = &mut self.records[owner as usize];
        own.push_at(elements.start, None);
        match owner {
            Owner::Graph => {
                let default = elements.attribute(element, "edgedefault")?;
                self.is_directed = default.is_some_and(|it| it == "directed");
            }
            Owner::Node => own.set_spelled(ID, &elements.required(element, "id")?),
            Owner::Edge => {
                elements
                    .each_attribute(element, &MEMBERS, |field, it| own.set_spelled(field, it))?;
                let lacks = |&end: &usize| own.columns[end].of(own.starts.len() - 1).is_none();
                if let Some(end) = [SOURCE, TARGET].into_iter().find(lacks) {
                    let what = format!("the attribute `{}`", MEMBERS[end]);
                    return Err(elements.place().expected(&what, ""));
                }
            }
        }
        Ok(())
    }
}
