//! The nodes, edges and attributes of a GraphML file, as text.

use std::collections::HashMap;

use super::elements::Elements;
use crate::io::Text;
use crate::io::error::Result;
use crate::io::read::edges::Attributes;

/// The fields that hold the XML attributes of a node, an edge or the graph.
pub(super) const ID: usize = 0;
pub(super) const SOURCE: usize = 1;
pub(super) const TARGET: usize = 2;
pub(super) const DIRECTED: usize = 3;

/// The names of those fields.
const MEMBERS: [&str; 4] = ["id", "source", "target", "directed"];

/// What an attribute may belong to.
const OWNERS: [&str; 3] = ["graph", "node", "edge"];

pub(super) struct GraphMl<'a> {
    pub graph: Attributes<'a>,
    pub nodes: Attributes<'a>,
    pub edges: Attributes<'a>,
    pub is_directed: bool,
}

/// An open element that `data` may belong to.
struct Holder {
    depth: usize,
    /// Its place among the [`OWNERS`].
    owner: usize,
}

impl<'a> GraphMl<'a> {
    pub fn read(text: &'a Text) -> Result<Self> {
        let mut owners = OWNERS.map(|_| Attributes::new(text, MEMBERS.len()));
        let mut elements = Elements::new(text);
        // For each key, its field in each owner. NetworkX declares one name once for each type that
        // its values have, so keys may share a field.
        let mut keys = HashMap::<String, [Option<usize>; 3]>::new();
        let mut last_key = [None; 3];
        let mut open = Vec::<Holder>::new();
        let mut is_directed = false;
        while let Some(element) = elements.next()? {
            let depth = elements.depth;
            open.retain(|holder| holder.depth < depth);
            let unsupported = |message| Err(elements.place().unsupported(message));
            let owner = match element.local_name().as_ref() {
                "key" => {
                    let id = elements.required(&element, "id")?;
                    let name = elements.attribute(&element, "attr.name")?.unwrap_or(id.clone());
                    let domain = elements.attribute(&element, "for")?.unwrap_or("all".into());
                    let applies = |owner: usize| domain == "all" || domain == OWNERS[owner];
                    last_key = [0, 1, 2].map(|it| applies(it).then(|| owners[it].declare(&name)));
                    let fields = keys.entry(id.into_owned()).or_default();
                    (0..3).for_each(|owner| fields[owner] = last_key[owner].or(fields[owner]));
                    continue;
                }
                "default" => {
                    let value = elements.content()?;
                    for (own, field) in owners.iter_mut().zip(last_key) {
                        field.inspect(|&field| own.all[field].default = Some(value.clone()));
                    }
                    continue;
                }
                "data" => {
                    let key = elements.required(&element, "key")?;
                    let fields = *keys.get(&*key).ok_or_else(|| {
                        elements.place().expected("a key that is declared above", &key)
                    })?;
                    let value = elements.content()?;
                    if let Some(holder) = open.last().filter(|holder| holder.depth + 1 == depth)
                        && let Some(field) = fields[holder.owner]
                        // igraph writes NaN for a number that an edge lacks.
                        && (value != "NaN" || OWNERS[holder.owner] != "edge")
                    {
                        owners[holder.owner].set(field, &value);
                    }
                    continue;
                }
                "hyperedge" => return unsupported("hyperedges are not read"),
                "graph" if !open.is_empty() => {
                    return unsupported("graphs inside nodes are not read");
                }
                "graph" if !owners[0].starts.is_empty() => {
                    return unsupported("expected one graph, but here is a second");
                }
                name => match OWNERS.iter().position(|&owner| owner == name) {
                    Some(owner) => owner,
                    None => continue,
                },
            };
            open.push(Holder { depth, owner });
            let own = &mut owners[owner];
            own.starts.push(elements.start);
            let optional = |name| elements.attribute(&element, name);
            match OWNERS[owner] {
                "graph" => {
                    is_directed = optional("edgedefault")?.is_some_and(|it| it == "directed")
                }
                "node" => own.set(ID, &elements.required(&element, "id")?),
                _ => {
                    elements.each_attribute(&element, &MEMBERS, |field, it| own.set(field, it))?;
                    let lacks = |&end: &usize| own.all[end].of(own.starts.len() - 1).is_none();
                    if let Some(end) = [SOURCE, TARGET].into_iter().find(lacks) {
                        let what = format!("the attribute `{}`", MEMBERS[end]);
                        return Err(elements.place().expected(&what, ""));
                    }
                }
            }
        }
        let [graph, nodes, edges] = owners;
        Ok(GraphMl { graph, nodes, edges, is_directed })
    }
}
