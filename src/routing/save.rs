//! Saving and loading. A file holds the order, which takes nearly all the time to find, and hashes of the
//! graph. Any order gives exact answers, so no file can give a wrong one. `docs/routing.md` describes the bytes.

use std::collections::BTreeMap;
use std::hash::Hash;
use std::io::{self, Read, Write};

use petgraph::visit::EdgeRef;

use super::builder::RouterBuilder;
use super::framing::{FrameReader, Magic, append_checksum, hash, header};
use super::prepared::PreparedGraph;
use super::router::{Origin, Router};
use crate::geometry::{Id, places_in};
use crate::graph::network::{Network, WeightedEdge};
use crate::random::golden_share;
use crate::{Error, GraphView, Result, Surface, Weight};

const MAGIC: &Magic = b"geospanner route";

/// What errors call the file.
const KIND: &str = "router";

const DAMAGED: Error = Error::DamagedFile { what: KIND };

/// The version that holds a [`Fingerprint::Hash`].
const VERSION_WITH_HASH: u64 = 1;

/// The version that holds a [`Fingerprint::Sum`], and is otherwise the same.
const VERSION_WITH_SUM: u64 = 2;

/// The numbers after the version.
const FIELDS: usize = 7;

/// Two sums of weights count as the same within this share, and [`ROUNDING_PER_EDGE`] for each edge.
/// More lets a slightly different graph pass, whose routes are still exact.
const ROUNDING_SHARE: f64 = 1e-9;

/// A position on the globe is rounded to a nanometre, so even the shortest edge can differ by a few.
const ROUNDING_PER_EDGE: f64 = 1e-8;

impl<N: Copy + Eq + Hash> Router<N> {
    /// Writes the router, in about four bytes a node. Other platforms and later releases read them.
    ///
    /// # Errors
    /// Any error of `out`.
    ///
    /// ```
    /// use geospanner::routing::Router;
    ///
    /// let graph = geospanner::spanner(&geospanner::Shape::Uniform.generate::<2>(300, 1), 1.5)?;
    /// let (router, mut file) = (Router::new(&graph)?, Vec::new());
    /// router.save(&mut file)?;
    /// let loaded = Router::load(&file[..], &graph)?;
    /// assert_eq!(loaded.route(0.into(), 9.into())?, router.route(0.into(), 9.into())?);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn save(&self, mut out: impl Write) -> io::Result<()> {
        let order: Vec<_> = self.order().iter().filter_map(|&node| self.find(node)).collect();
        out.write_all(&self.graph.saved(&order, self.origin.surface).to_bytes())?;
        out.flush()
    }

    /// Reads a saved router for `graph`, which must be as the router last knew it: the same nodes and edges
    /// in the same order, with the same weights after any [`update`](Self::update). Edges that were
    /// closed stay closed. On the globe the weights may differ by their rounding.
    /// [`RouterBuilder::load`] takes the weights from a closure.
    ///
    /// # Complexity
    /// It finds and weighs the arcs again, along the saved order.
    ///
    /// # Errors
    /// The file is cut, damaged, of another kind or version, or for another graph. Also those of
    /// [`new`](Self::new).
    pub fn load<G: GraphView<NodeId = N>>(source: impl Read, graph: G) -> Result<Self>
    where
        G::EdgeWeight: Weight,
    {
        RouterBuilder::new().load(source, graph, |edge| edge.weight().length())
    }
}

impl RouterBuilder {
    /// Like [`Router::load`], with this size limit and monitor, where `cost` gives the length of each edge.
    ///
    /// # Errors
    /// Those of [`Router::load`].
    pub fn load<G: GraphView>(
        &self,
        mut source: impl Read,
        graph: G,
        cost: impl FnMut(G::EdgeRef) -> f64,
    ) -> Result<Router<G::NodeId>>
    where
        G::NodeId: Eq + Hash,
    {
        self.load_saved(&SavedRouter::read(&mut source)?, graph, cost)
    }

    pub(crate) fn load_saved<G: GraphView<NodeId: Eq + Hash>>(
        &self,
        saved: &SavedRouter,
        graph: G,
        cost: impl FnMut(G::EdgeRef) -> f64,
    ) -> Result<Router<G::NodeId>> {
        let mut network = Network::read_as_listed(graph, cost)?;
        let closed = saved.apply(network.nodes.len(), network.directed, &mut network.edges)?;
        let origin = Origin::new(graph, saved.surface());
        let router = Router::contract(network, origin, &saved.order, &saved.absent, &self.control)?;
        Ok(Router { closed, ..router })
    }

    /// A router on a `surface` that takes only its order from a saved one. The graph must have as many nodes.
    #[cfg(feature = "io")]
    pub(crate) fn load_order<G: GraphView<NodeId: Eq + Hash>>(
        &self,
        saved: &SavedRouter,
        graph: G,
        surface: Surface,
        cost: impl FnMut(G::EdgeRef) -> f64,
    ) -> Result<Router<G::NodeId>> {
        let network = Network::read_as_listed(graph, cost)?;
        Router::contract(network, Origin::new(graph, surface), &saved.order, &[], &self.control)
    }
}

impl PreparedGraph {
    /// `order` has the ranks, first eliminated first.
    fn saved(&self, order: &[Id], surface: Surface) -> SavedRouter {
        let table = &self.table;
        let weights = &self.weights.edges;
        let numbers = places_in(&table.ranks, order.len());
        let number = |rank: Id| numbers[rank as usize];
        let closed = (0..).zip(weights).filter(|(_, weight)| weight.is_infinite());
        SavedRouter {
            is_directed: table.is_directed,
            edges: table.ends.len() as u64,
            ends_hash: ends_hash(table.ends.iter().map(|ends| ends.map(number))),
            weights: Fingerprint::new(weights, surface),
            order: order.iter().copied().map(number).collect(),
            closed: closed.map(|(edge, _)| edge).collect(),
            absent: self
                .absent_edges(order.len())
                .into_iter()
                .map(|ends| ends.map(number))
                .collect(),
        }
    }

    /// The ranks at the ends of each arc that was built for an edge, and has none now.
    fn absent_edges(&self, nodes: usize) -> Vec<[Id; 2]> {
        let tree = &self.tree;
        let mut is_absent = tree.is_edge.clone();
        self.table.at.items().iter().for_each(|own| is_absent[own.arc as usize] = false);
        let mut absent = Vec::new();
        // From the highest rank down, the last node at each depth is the ancestor there.
        let mut ancestors = vec![0; tree.height];
        for node in (0..nodes as Id).rev() {
            ancestors[tree.depth(node)] = node;
            let heads =
                tree.arcs(node).zip(tree.heads(tree.arcs(node))).filter(|&(arc, _)| is_absent[arc]);
            absent.extend(heads.map(|(_, &depth)| [node, ancestors[depth as usize]]));
        }
        absent
    }
}

/// What a file holds. Nodes and edges are named by their numbers in the graph.
pub(crate) struct SavedRouter {
    pub is_directed: bool,
    edges: u64,
    ends_hash: u64,
    weights: Fingerprint,
    order: Vec<Id>,
    /// Ascending.
    pub closed: Vec<u32>,
    /// Nodes that an earlier graph joined, and this one does not.
    absent: Vec<[Id; 2]>,
}

impl SavedRouter {
    pub fn surface(&self) -> Surface {
        match self.weights {
            Fingerprint::Hash(_) => Surface::Flat,
            Fingerprint::Sum(_) => Surface::Globe,
        }
    }

    fn to_bytes(&self) -> Vec<u8> {
        let [nodes, closed, absent] =
            [self.order.len(), self.closed.len(), self.absent.len()].map(|it| it as u64);
        let (version, weights) = match self.weights {
            Fingerprint::Hash(hash) => (VERSION_WITH_HASH, hash),
            Fingerprint::Sum(sum) => (VERSION_WITH_SUM, sum.to_bits()),
        };
        let is_directed = self.is_directed.into();
        let words =
            [version, is_directed, nodes, self.edges, closed, absent, self.ends_hash, weights];
        let mut bytes = header(MAGIC, &words);
        append_checksum(&mut bytes);
        let lists = self.order.iter().chain(&self.closed).chain(self.absent.as_flattened());
        bytes.extend(lists.flat_map(|number| number.to_le_bytes()));
        append_checksum(&mut bytes);
        bytes
    }

    /// Reads a whole source. Every number in the result is in range, and the order has each node once.
    pub fn read(source: &mut dyn Read) -> Result<Self> {
        let mut file = FrameReader::new(source, MAGIC, KIND)?;
        let found = file.word()?;
        let fingerprint = match found {
            VERSION_WITH_HASH => Fingerprint::Hash,
            VERSION_WITH_SUM => |bits| Fingerprint::Sum(f64::from_bits(bits)),
            _ => return Err(Error::FileVersion { what: KIND, found }),
        };
        let words = file.checked(8 * FIELDS as u64)?.as_chunks().0;
        let fields: [u64; FIELDS] = std::array::from_fn(|at| u64::from_le_bytes(words[at]));
        let [directed, nodes, edges, closed, absent, ends_hash, weights] = fields;
        if directed > 1
            || [nodes, edges, closed, absent].iter().any(|&count| count > u32::MAX.into())
        {
            return Err(DAMAGED);
        }
        let body = file.checked(4 * (nodes + closed + 2 * absent))?;
        let mut order: Vec<_> =
            body.as_chunks().0.iter().map(|&it| u32::from_le_bytes(it)).collect();
        let absent = order.split_off((nodes + closed) as usize);
        let closed = order.split_off(nodes as usize);
        let mut is_listed = vec![false; order.len()];
        let is_new = |&node: &Id| {
            is_listed.get_mut(node as usize).is_some_and(|it| !std::mem::replace(it, true))
        };
        let is_sound = order.iter().all(is_new)
            && closed.iter().all(|&edge| u64::from(edge) < edges)
            && absent.iter().all(|&node| u64::from(node) < nodes);
        if !is_sound {
            return Err(DAMAGED);
        }
        file.finish()?;
        let absent = absent.as_chunks().0.to_vec();
        Ok(SavedRouter {
            is_directed: directed == 1,
            edges,
            ends_hash,
            weights: fingerprint(weights),
            order,
            closed,
            absent,
        })
    }

    /// Checks that a graph has the saved nodes and edges, whatever their weights.
    pub fn check_ends(
        &self,
        nodes: usize,
        is_directed: bool,
        edges: &[WeightedEdge],
    ) -> Result<()> {
        check(nodes == self.order.len(), "the number of nodes")?;
        check(is_directed == self.is_directed, "being directed")?;
        check(edges.len() as u64 == self.edges, "the number of edges")?;
        let ends = edges.iter().map(|edge| [edge.from, edge.to]);
        check(ends_hash(ends) == self.ends_hash, "the edges or their order")
    }

    /// Closes the edges that were closed, and checks that the graph is then the saved one. It gives the
    /// weight that each of those edges had.
    pub fn apply(
        &self,
        nodes: usize,
        is_directed: bool,
        edges: &mut [WeightedEdge],
    ) -> Result<BTreeMap<usize, f64>> {
        self.check_ends(nodes, is_directed, edges)?;
        let numbers = self.closed.iter().map(|&edge| edge as usize);
        let closed: BTreeMap<usize, f64> = numbers.map(|edge| (edge, edges[edge].weight)).collect();
        for &edge in closed.keys() {
            edges[edge].weight = f64::INFINITY;
        }
        check(self.weights.fits(edges), "the weights")?;
        Ok(closed)
    }
}

fn check(is_same: bool, difference: &'static str) -> Result<()> {
    if is_same { Ok(()) } else { Err(Error::OtherGraph { difference }) }
}

/// What a file knows of the weights.
#[derive(Clone, Copy)]
enum Fingerprint {
    /// It changes with any bit of a weight.
    Hash(u64),
    /// It changes little with their last bits. Lengths on the globe need that, since they come from
    /// the platform's sine and arcsine.
    Sum(f64),
}

impl Fingerprint {
    fn new(weights: &[f64], surface: Surface) -> Self {
        let weights = weights.iter().copied();
        match surface {
            Surface::Globe => Fingerprint::Sum(weights_sum(weights)),
            _ => Fingerprint::Hash(weights_hash(weights)),
        }
    }

    fn fits(self, edges: &[WeightedEdge]) -> bool {
        let weights = edges.iter().map(|edge| edge.weight);
        match self {
            Fingerprint::Hash(saved) => weights_hash(weights) == saved,
            Fingerprint::Sum(saved) => {
                let rounding = ROUNDING_SHARE * saved + ROUNDING_PER_EDGE * edges.len() as f64;
                (weights_sum(weights) - saved).abs() <= rounding
            }
        }
    }
}

fn ends_hash(ends: impl Iterator<Item = [Id; 2]>) -> u64 {
    hash(ends.flatten().map(Id::to_le_bytes).collect::<Vec<_>>().as_flattened())
}

fn weights_hash(weights: impl Iterator<Item = f64>) -> u64 {
    hash(weights.map(f64::to_le_bytes).collect::<Vec<_>>().as_flattened())
}

/// The sum of the open edges' weights, each times a factor from 1 to 2 that its place fixes. Without
/// the factors, two weights could trade places unnoticed.
fn weights_sum(weights: impl Iterator<Item = f64>) -> f64 {
    let factor = |number: u32| 1.0 + f64::from(golden_share(number)) / f64::from(u32::MAX);
    let open = weights.zip(0..).filter(|(weight, _)| weight.is_finite());
    open.fold(0.0, |sum, (weight, number)| sum + weight * factor(number)).min(f64::MAX)
}
