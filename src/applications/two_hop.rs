//! The spanner in which every trip takes at most two edges.

use petgraph::graph::{NodeIndex, UnGraph};

use super::ground::Ground;
use super::stars::{decompose, far_edges, gather, star};
use crate::control::Control;
use crate::metric::{self, Metric, Space};
use crate::pairs::Sspd;
use crate::space::{Cloud, Id, Link};
use crate::spanner::emit;
use crate::{Builder, Error, Point, Result};

/// A spanner in which every two points have a path of at most two edges within the stretch, and
/// the index that finds that path. [`Builder::two_hop`] makes one.
#[derive(Debug, Clone)]
pub struct TwoHop<P> {
    graph: UnGraph<P, f64>,
    /// For each point, the hubs of the small sides that hold it.
    hubs: Vec<Vec<Id>>,
}

impl<P> TwoHop<P> {
    fn new(graph: UnGraph<P, f64>, sspd: &Sspd) -> Self {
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

impl Builder {
    /// Builds a spanner in which every two points have a path of at most two edges within the
    /// stretch `t`. It has `O(n·log n/(t - 1)^d)` edges, and takes the time to sort them.
    ///
    /// # Errors
    /// Those of [`build`](Self::build). A request far beyond the size limit fails early.
    ///
    /// # Example
    /// ```
    /// use geospanner::{Builder, Shape, distance};
    ///
    /// let points = Shape::Uniform.generate::<2>(500, 1);
    /// let flights = Builder::new(2.0).two_hop(&points)?;
    /// if let Some(change) = flights.middle(3.into(), 4.into())? {
    ///     let [a, via, b] = [3, change.index(), 4].map(|index| &points[index]);
    ///     assert!(distance(a, via) + distance(via, b) <= 2.0 * distance(a, b));
    /// }
    /// # Ok::<(), geospanner::Error>(())
    /// ```
    pub fn two_hop<P: Point<D> + Clone, const D: usize>(&self, points: &[P]) -> Result<TwoHop<P>> {
        let cloud = Cloud::new(points)?;
        let (links, sspd) = links(&cloud, self)?;
        Ok(TwoHop::new(emit::graph(points, &cloud, links), &sspd))
    }

    /// Like [`two_hop`](Self::two_hop), under a metric.
    ///
    /// # Errors
    /// Those of [`build_metric`](Self::build_metric).
    pub fn two_hop_metric<P: Clone + Sync>(
        &self,
        points: &[P],
        metric: &impl Metric<P>,
    ) -> Result<TwoHop<P>> {
        let space = Space::new(points, metric)?;
        let (links, sspd) = links(&space, self)?;
        Ok(TwoHop::new(metric::graph(points, &space, links)?, &sspd))
    }
}

/// The edges of the two-hop spanner of all points, copies included.
pub(crate) fn two_hop_links<const D: usize>(
    cloud: &Cloud<D>,
    stretch: f64,
    seed: u64,
    control: &Control,
) -> Result<Vec<Link>> {
    let options = Builder { seed, control: control.clone(), ..Builder::new(stretch) };
    Ok(links(cloud, &options)?.0)
}

/// Joins each hub to both sides of its pair.
///
/// For `a` on the small side and `b` on the large, `|ah| ≤ |ab|/s`. So the trip through the hub
/// `h` is at most `|ab| + 2|ah| ≤ (1 + 2/s)·|ab|`.
fn links(ground: &dyn Ground, options: &Builder) -> Result<(Vec<Link>, Sspd)> {
    Error::check_stretch(options.stretch)?;
    let sspd = decompose(ground, 2.0 / (options.stretch - 1.0), options, far_edges)?;
    let links = gather(&sspd, &options.control, |_, block, pair, links| {
        star(pair.hub, block.side(pair.small).iter().chain(block.side(pair.large)).copied(), links);
    })?;
    Ok((links, sspd))
}
