//! The nodes, edges and attributes of a GraphML file, as text.

use std::collections::HashMap;

use super::elements::Elements;
use crate::io::error::{ReadErrorKind, Result};
use crate::io::{Labels, Text};

/// What an attribute belongs to.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Owner {
    Graph,
    Node,
    Edge,
}

/// One attribute of every node or of every edge.
pub(super) struct Attribute {
    pub name: String,
    default: Option<String>,
    /// The nodes or edges that have a value, ascending, and those values.
    holders: Vec<usize>,
    values: Labels,
}

impl Attribute {
    pub fn of(&self, holder: usize) -> Option<&str> {
        let own = self.holders.binary_search(&holder).ok().and_then(|at| self.values.get(at));
        own.or(self.default.as_deref())
    }
}

#[derive(Default)]
pub(super) struct GraphMl {
    /// The `id` of each node.
    pub nodes: Labels,
    /// The source and the target of each edge in turn.
    pub ends: Labels,
    pub is_arc: Vec<bool>,
    pub is_directed: bool,
    /// Where each node and each edge starts in the text.
    pub node_starts: Vec<usize>,
    pub edge_starts: Vec<usize>,
    /// By owner, and then in the order of their keys.
    attributes: [Vec<Attribute>; 3],
}

/// An element that `data` may belong to.
struct Holder {
    depth: usize,
    owner: Owner,
    index: usize,
}

impl GraphMl {
    pub fn attributes(&self, owner: Owner) -> &[Attribute] {
        &self.attributes[owner as usize]
    }

    pub fn attribute(&self, owner: Owner, name: &str) -> Option<&Attribute> {
        self.attributes(owner).iter().find(|attribute| attribute.name == name)
    }

    pub fn read(text: &Text) -> Result<GraphMl> {
        let (mut file, mut elements) = (GraphMl::default(), Elements::new(text));
        // For each key, its place among the attributes of each owner.
        let mut keys = HashMap::<String, [Option<usize>; 3]>::new();
        // NetworkX declares one name once for each type that its values have.
        let mut names = HashMap::<(usize, String), usize>::new();
        let (mut open, mut last_key, mut graphs) = (Vec::<Holder>::new(), [None; 3], 0);
        while let Some(element) = elements.next()? {
            let depth = elements.depth;
            open.retain(|holder| holder.depth < depth);
            let unsupported =
                |message| Err(elements.place().error(ReadErrorKind::Unsupported, message));
            match element.local_name().as_ref() {
                "key" => {
                    let id = elements.required(&element, "id")?;
                    let name = elements.attribute(&element, "attr.name")?.unwrap_or(id.clone());
                    let domain = elements.attribute(&element, "for")?.unwrap_or("all".into());
                    last_key = [0, 1, 2].map(|owner| {
                        (domain == "all" || domain == ["graph", "node", "edge"][owner]).then(|| {
                            let own = &mut file.attributes[owner];
                            *names.entry((owner, name.to_string())).or_insert_with(|| {
                                let (holders, values) = Default::default();
                                own.push(Attribute {
                                    name: name.to_string(),
                                    default: None,
                                    holders,
                                    values,
                                });
                                own.len() - 1
                            })
                        })
                    });
                    let places = keys.entry(id.into_owned()).or_default();
                    (0..3).for_each(|owner| places[owner] = last_key[owner].or(places[owner]));
                }
                "default" => {
                    let value = elements.content()?;
                    for (own, place) in file.attributes.iter_mut().zip(last_key) {
                        place.into_iter().for_each(|at| own[at].default = Some(value.clone()));
                    }
                }
                "graph" if open.is_empty() && graphs > 0 => {
                    return unsupported("expected one graph, but here is a second");
                }
                "graph" if !open.is_empty() => {
                    return unsupported("graphs inside nodes are not read");
                }
                "graph" => {
                    graphs += 1;
                    let default = elements.attribute(&element, "edgedefault")?;
                    file.is_directed = default.is_some_and(|it| it == "directed");
                    open.push(Holder { depth, owner: Owner::Graph, index: 0 });
                }
                "node" => {
                    open.push(Holder { depth, owner: Owner::Node, index: file.nodes.count() });
                    file.nodes.push(&elements.required(&element, "id")?);
                    file.node_starts.push(elements.start);
                }
                "edge" => {
                    open.push(Holder { depth, owner: Owner::Edge, index: file.is_arc.len() });
                    file.ends.push(&elements.required(&element, "source")?);
                    file.ends.push(&elements.required(&element, "target")?);
                    let own = elements.attribute(&element, "directed")?;
                    file.is_arc.push(own.map_or(file.is_directed, |it| it == "true" || it == "1"));
                    file.edge_starts.push(elements.start);
                }
                "hyperedge" => return unsupported("hyperedges are not read"),
                "data" => {
                    let key = elements.required(&element, "key")?;
                    let places = *keys.get(&*key).ok_or_else(|| {
                        elements.place().expected("a key that is declared above", &key)
                    })?;
                    let value = elements.content()?;
                    if let Some(holder) = open.last().filter(|holder| holder.depth + 1 == depth)
                        && let Some(at) = places[holder.owner as usize]
                    {
                        let attribute = &mut file.attributes[holder.owner as usize][at];
                        if attribute.holders.last().is_none_or(|&last| last < holder.index) {
                            attribute.holders.push(holder.index);
                            attribute.values.push(&value);
                        }
                    }
                }
                _ => {}
            }
        }
        Ok(file)
    }
}
