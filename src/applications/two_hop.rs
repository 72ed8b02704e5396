//! The spanner in which every trip takes at most two edges.

use petgraph::graph::{NodeIndex, UnGraph};

use super::decomposable::Decomposable;
use super::stars::{decompose, far_edges, gather, star};
use crate::geometry::{Id, Link};
use crate::pairs::Sspd;
use crate::spanner::Options;
use crate::{Error, Result};

/// A spanner in which every two points have a path of at most two edges within the stretch, and
/// the index that finds that path. [`Builder::two_hop`](crate::Builder::two_hop) makes one.
#[derive(Debug, Clone)]
pub struct TwoHop<P> {
    graph: UnGraph<P, f64>,
    /// For each point, the hubs of the small sides that hold it.
    hubs: Vec<Vec<Id>>,
}

impl<P> TwoHop<P> {
    pub(crate) fn new(graph: UnGraph<P, f64>, sspd: &Sspd) -> Self {
        let mut hubs = vec![Vec::new(); graph.node_count()];
        for pair in sspd.pairs() {
            for &id in pair.small.iter().filter(|&&id| id != pair.hub) {
                let own = &mut hubs[id as usize];
                if let Err(place) = own.binary_search(&pair.hub) {
                    own.insert(place, pair.hub);
                }
            }
        }
        TwoHop { graph, hubs }
    }

    /// The graph. Node `i` holds point `i`, and an edge's weight is its length.
    pub fn graph(&self) -> &UnGraph<P, f64> {
        &self.graph
    }

    /// The graph without the index.
    pub fn into_graph(self) -> UnGraph<P, f64> {
        self.graph
    }

    /// Where to change on the way from `a` to `b`, or `None` if an edge joins them or they are one
    /// node. The trip is within the stretch, though another may be shorter.
    ///
    /// It tries the `O(log n)` hubs of each end, by binary searches among the edges.
    ///
    /// # Errors
    /// [`Error::UnknownIndex`] if a node does not exist.
    pub fn middle(&self, a: NodeIndex, b: NodeIndex) -> Result<Option<NodeIndex>> {
        let hubs = |node: NodeIndex| {
            self.hubs.get(node.index()).ok_or(Error::UnknownIndex { index: node.index() })
        };
        let hubs = hubs(a)?.iter().chain(hubs(b)?).map(|&hub| NodeIndex::from(hub));
        if a == b || self.length(a, b).is_some() {
            return Ok(None);
        }
        let trips = hubs.filter_map(|hub| Some((self.length(a, hub)? + self.length(hub, b)?, hub)));
        Ok(trips.min_by(|x, y| x.0.total_cmp(&y.0).then(x.1.cmp(&y.1))).map(|(_, hub)| hub))
    }

    /// Edges are stored in ascending order of their ends.
    fn length(&self, a: NodeIndex, b: NodeIndex) -> Option<f64> {
        let edges = self.graph.raw_edges();
        let found =
            edges.binary_search_by_key(&(a.min(b), a.max(b)), |it| (it.source(), it.target()));
        found.ok().map(|index| edges[index].weight)
    }
}

/// The edges of the two-hop spanner, and the decomposition that they come from.
pub(crate) struct TwoHopLinks {
    pub links: Vec<Link>,
    pub sspd: Sspd,
}

/// Joins each hub to both sides of its pair.
///
/// For `a` on the small side and `b` on the large, `|ah| ≤ |ab|/s`. So the trip through the hub
/// `h` is at most `|ab| + 2|ah| ≤ (1 + 2/s)·|ab|`.
pub(crate) fn two_hop_links(space: &dyn Decomposable, options: &Options) -> Result<TwoHopLinks> {
    Error::check_stretch(options.stretch)?;
    let sspd = decompose(space, 2.0 / (options.stretch - 1.0), options, far_edges)?;
    let links = gather(&sspd, &options.control, |_, block, pair, links| {
        star(pair.hub, block.side(pair.small).iter().chain(block.side(pair.large)).copied(), links);
    })?;
    Ok(TwoHopLinks { links, sspd })
}
