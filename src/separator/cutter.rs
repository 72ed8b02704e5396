//! Options, anyone's graph in, and its own node names out.

use petgraph::visit::IntoNodeReferences;

use super::bisect::{Bisection, PASSES, bisect};
use super::cut::{Room, Side};
use super::mesh::{Mesh, Neighbours, undirected};
use super::positions::Positions;
use super::ring::Ring;
use crate::control::{Control, Counter, Stage, monitor_setter};
use crate::graph::network::{self, Network};
use crate::random::generator;
use crate::{Error, GraphView, Point, Result};

/// The most centres. Each holds a byte for every node until the best is known.
const MAX_CENTRES: usize = 1024;

/// The nodes of a graph in three sets, with no edge between `inside` and `outside`.
///
/// Each list is in the graph's own order of nodes.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Separator<N> {
    /// The side towards the centre of the ring.
    pub inside: Vec<N>,
    /// The side away from it.
    pub outside: Vec<N>,
    /// The nodes whose removal parts the two sides.
    pub separator: Vec<N>,
    /// The ball and ring of the cut. It is `None` exactly when `separator` is empty, because
    /// whole components met the balance.
    pub ring: Option<Ring>,
}

/// Finds few nodes whose removal leaves two sides, neither with over 60% of all nodes.
///
/// The node weights of `graph` are its points. Edge weights and directions play no part. The
/// balance is met on every graph, connected or not; the separator is small when edges are mostly
/// local, as a spanner's are. [`Cutter`] has the options, and takes positions from a closure.
///
/// # Complexity
/// It takes O(n + m) space and about five maximum flows, each O(nm) at worst and nearly linear
/// on spanners.
///
/// # Errors
/// Names the node whose position is outside the [`limits`](crate::limits).
///
/// ```
/// use geospanner::petgraph::graph::UnGraph;
///
/// // Two triangles that share a corner.
/// let mut graph = UnGraph::<_, ()>::new_undirected();
/// let points = [[0.0, 0.0], [0.0, 2.0], [1.0, 1.0], [2.0, 0.0], [2.0, 2.0]];
/// let [a, b, knot, c, d] = points.map(|point| graph.add_node(point));
/// graph.extend_with_edges([(a, b), (a, knot), (b, knot), (c, d), (c, knot), (d, knot)]);
///
/// let cut = geospanner::separator::ring_separator(&graph)?;
/// assert_eq!(cut.separator, [knot]);
/// assert_eq!((cut.inside.len(), cut.outside.len()), (2, 2));
/// # Ok::<(), geospanner::Error>(())
/// ```
pub fn ring_separator<G, const D: usize>(graph: G) -> Result<Separator<G::NodeId>>
where
    G: GraphView + IntoNodeReferences,
    G::NodeWeight: Point<D>,
{
    Cutter::new().separate(graph)
}

/// The options of [`ring_separator`], and the recursive cuts that share them:
/// [`dissect`](Self::dissect) and [`partition`](Self::partition). The same graph and options give
/// the same result on any number of threads.
///
/// ```
/// use geospanner::petgraph::graph::UnGraph;
/// use geospanner::separator::Cutter;
///
/// let path = UnGraph::<(), ()>::from_edges((0..100).map(|i| (i, i + 1)));
/// let cut = Cutter::new().balance(0.5).seed(7).separate_with(&path, |n| [n.index() as f64])?;
/// assert_eq!((cut.inside.len(), cut.separator.len(), cut.outside.len()), (50, 1, 50));
/// # Ok::<(), geospanner::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
#[must_use]
pub struct Cutter {
    pub(super) balance: f64,
    pub(super) centres: usize,
    seed: u64,
    pub(crate) control: Control,
}

impl Default for Cutter {
    fn default() -> Self {
        Cutter { balance: 0.6, centres: 16, seed: 0, control: Control::default() }
    }
}

impl Cutter {
    /// Balance 0.6, 16 centres and seed 0.
    pub fn new() -> Self {
        Self::default()
    }

    /// The largest share of all nodes that a side may hold: at least 0.5, and below 1. Of `n`
    /// nodes that is `balance · n`, rounded down. A looser balance allows a smaller separator.
    pub fn balance(self, balance: f64) -> Self {
        Cutter { balance, ..self }
    }

    /// How many rings to try, from 1 to 1024. Each costs one maximum flow, in a large graph on clusters of its nodes.
    pub fn centres(self, centres: usize) -> Self {
        Cutter { centres, ..self }
    }

    /// The seed from which the centres are drawn.
    pub fn seed(self, seed: u64) -> Self {
        Cutter { seed, ..self }
    }

    monitor_setter!(control);

    /// Cuts a graph whose node weights are its points, as [`ring_separator`] does.
    ///
    /// # Errors
    /// Names the option that is out of range, or the node whose position is outside the
    /// [`limits`](crate::limits). Also [`Error::Cancelled`].
    pub fn separate<G, const D: usize>(&self, graph: G) -> Result<Separator<G::NodeId>>
    where
        G: GraphView + IntoNodeReferences,
        G::NodeWeight: Point<D>,
    {
        self.separate_at(graph, network::stored_positions(graph)?.into())
    }

    /// Like [`separate`](Self::separate), where `position` gives the point of each node.
    pub fn separate_with<G: GraphView, P: Point<D>, const D: usize>(
        &self,
        graph: G,
        position: impl FnMut(G::NodeId) -> P,
    ) -> Result<Separator<G::NodeId>> {
        self.separate_at(graph, network::positions(graph, position)?.into())
    }

    fn separate_at<G: GraphView>(
        &self,
        graph: G,
        points: Positions,
    ) -> Result<Separator<G::NodeId>> {
        let NamedGraph { nodes, graph } = self.read(graph)?;
        let Bisection { cut, ring } =
            self.halve(&Mesh { graph, points }, &self.counter(nodes.len(), 1))?;
        let named = |side| cut.nodes(side).map(|node| nodes[node as usize]).collect();
        Ok(Separator {
            inside: named(Side::Inside),
            outside: named(Side::Outside),
            separator: named(Side::Separator),
            ring,
        })
    }

    /// Checks the options, and numbers the caller's graph.
    pub(super) fn read<G: GraphView>(&self, graph: G) -> Result<NamedGraph<G::NodeId>> {
        self.validate()?;
        let Network { nodes, edges, .. } = Network::read_in_order(graph, |_| 0.0)?;
        Ok(NamedGraph { graph: undirected(nodes.len(), &edges), nodes })
    }

    /// The progress of cutting `nodes` nodes over about this many `levels`.
    pub(super) fn counter(&self, nodes: usize, levels: u32) -> Counter<'_> {
        let passes = levels as usize * PASSES;
        self.control.counter(Stage::Cuts, nodes.saturating_mul(passes))
    }

    /// A cut that meets the balance.
    pub(super) fn halve(&self, mesh: &Mesh, counter: &Counter) -> Result<Bisection> {
        let limit = side_limit(self.balance, mesh.points.len());
        self.bisect(mesh, Room { inside: limit, outside: limit }, counter)
    }

    /// A cut that fits `room`. It depends on the mesh and the options alone.
    pub(super) fn bisect(&self, mesh: &Mesh, room: Room, counter: &Counter) -> Result<Bisection> {
        bisect(mesh, room, self.centres, &mut generator(self.seed), counter)
    }

    fn validate(&self) -> Result<()> {
        let refuse = |name, value, expected| Err(Error::InvalidParameter { name, value, expected });
        if !(0.5..1.0).contains(&self.balance) {
            return refuse("the balance", self.balance, "at least 0.5 and below 1");
        }
        if !(1..=MAX_CENTRES).contains(&self.centres) {
            return refuse("the number of centres", self.centres as f64, "from 1 to 1024");
        }
        Ok(())
    }
}

/// A graph by number, with the caller's name for each node.
pub(super) struct NamedGraph<N> {
    pub nodes: Vec<N>,
    pub graph: Neighbours,
}

/// The most nodes of `count` that a side may hold. It is 0 for a balance that is NaN.
pub(super) fn side_limit(balance: f64, count: usize) -> usize {
    (balance * count as f64) as usize
}
