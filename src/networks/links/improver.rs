//! The options of choosing links, and the way in from a caller's graph.

use std::collections::HashMap;
use std::fmt::Debug;
use std::hash::Hash;

use petgraph::graph::NodeIndex;
use petgraph::visit::{EdgeRef, IntoNodeReferences};

use super::plan::{Goal, Options, Task};
use super::report::{Candidate, Improvement};
use crate::analysis::check_unit;
use crate::control::{Control, monitor_setter};
use crate::geometry::{Cloud, Id};
use crate::graph::network::{self, Network, WeightedEdge};
use crate::{Error, GraphView, Point, Result, Weight};

/// Chooses the new links that shorten the trips of a graph most, whose nodes are named by `N`.
///
/// Each link in turn is the one that takes most off the mean trip, given those before it. It runs both ways, also
/// in a directed graph. The same graph and options give the same result on any number of threads.
///
/// - **Trips** are all ordered pairs of nodes, or [your own](Self::trips). All pairs leave out the stray pieces: the
///   strongly connected components with under 2% of the nodes of the largest.
/// - **A trip with no path** counts as twice the longest path, plus the network's width. So parts are joined
///   first, the larger before the smaller, and each where that makes its trips shortest.
/// - **Candidates** are the straight lines between any two nodes, or [your own](Self::candidates).
/// - **Samples.** Up to 1,024 nodes, all trips have a say in the choice. Beyond, the ends of trips are moved to a
///   sample of them. The savings are then measured on the true trips, and up to 5,000 nodes on all of them.
///
/// ```
/// use geospanner::networks::Improver;
/// use geospanner::petgraph::graph::UnGraph;
///
/// // Three sides of a square.
/// let mut town = UnGraph::new_undirected();
/// let [a, b, c, d] = [[0.0, 0.0], [0.0, 3.0], [3.0, 3.0], [3.0, 0.0]].map(|it| town.add_node(it));
/// town.extend_with_edges([(a, b, 3.0), (b, c, 3.0), (c, d, 3.0)]);
///
/// let plan = Improver::links(1).improve(&town)?;
/// let link = plan.links[0];
/// assert_eq!((link.source, link.target, link.length), (a, d, 3.0));
/// assert!((plan.mean - 5.0).abs() < 1e-9 && (link.saving - 1.0).abs() < 1e-9);
/// # Ok::<(), geospanner::Error>(())
/// ```
#[derive(Debug, Clone)]
#[must_use]
pub struct Improver<N = NodeIndex> {
    pub(crate) options: Options,
    trips: Option<Vec<(N, N, f64)>>,
    candidates: Option<Vec<(N, N, Option<f64>)>>,
}

impl<N: Copy + Eq + Hash + Debug + Sync> Improver<N> {
    /// Options for up to `count` links.
    pub fn links(count: usize) -> Self {
        Self::for_goal(Goal::Links(count))
    }

    /// Options for links of up to this total `length`. They are chosen once by their savings and once by their
    /// savings per length, and the better plan is taken.
    pub fn budget(length: f64) -> Self {
        Self::for_goal(Goal::Budget(length))
    }

    fn for_goal(goal: Goal) -> Self {
        let control = Control::default();
        let options = Options { goal, max_length: f64::INFINITY, speed: None, seed: 0, control };
        Improver { options, trips: None, candidates: None }
    }

    /// Leaves out the candidates that are longer than this.
    pub fn max_length(mut self, length: f64) -> Self {
        self.options.max_length = length;
        self
    }

    /// For weights that are not lengths, such as times: a link weighs its length over this.
    pub fn speed(mut self, speed: f64) -> Self {
        self.options.speed = Some(speed);
        self
    }

    /// The trips that count: each from one node to another, with a weight such as its travellers.
    pub fn trips(self, trips: impl IntoIterator<Item = (N, N, f64)>) -> Self {
        Improver { trips: Some(trips.into_iter().collect()), ..self }
    }

    /// The links to choose from: each two nodes and a length, which is their distance if it is `None`.
    pub fn candidates(self, links: impl IntoIterator<Item = (N, N, Option<f64>)>) -> Self {
        Improver { candidates: Some(links.into_iter().collect()), ..self }
    }

    /// The seed from which samples are drawn.
    pub fn seed(mut self, seed: u64) -> Self {
        self.options.seed = seed;
        self
    }

    monitor_setter!(options.control);

    /// The links for a graph whose node weights are its points and whose edge weights are lengths.
    ///
    /// # Complexity
    /// Some thousand searches of the whole graph, and bounded work for each link. The table takes 200 MB, or 800
    /// bytes a node if that is more, and twice that with your own trips.
    ///
    /// # Errors
    /// Names an option, a weight or a length that is negative or not finite, a node that is not in the graph, or a
    /// point beyond the [`limits`](crate::limits). Also [`Error::WeightUnit`] if the weights are not lengths and there
    /// is no [speed](Self::speed), and [`Error::Cancelled`].
    pub fn improve<G, const D: usize>(&self, graph: G) -> Result<Improvement<N>>
    where
        G: GraphView<NodeId = N, NodeWeight: Point<D>, EdgeWeight: Weight> + IntoNodeReferences,
    {
        let cloud = network::stored_positions(graph)?;
        self.improve_at(Network::read(graph, |edge| edge.weight().length())?, &cloud, &|_, _| true)
    }

    /// Like [`improve`](Self::improve), with positions and weights from closures, and only with links whose way
    /// `is_free`, as `Obstacles::is_free` tells. Above 2,048 nodes, it stops asking about two small groups of nodes
    /// far apart once 16 links between them are refused.
    ///
    /// # Errors
    /// Those of [`improve`](Self::improve).
    pub fn improve_with<G: GraphView<NodeId = N>, P: Point<D>, const D: usize>(
        &self,
        graph: G,
        position: impl FnMut(N) -> P,
        cost: impl FnMut(G::EdgeRef) -> f64,
        is_free: impl Fn(N, N) -> bool + Sync,
    ) -> Result<Improvement<N>> {
        let cloud = network::positions(graph, position)?;
        self.improve_at(Network::read(graph, cost)?, &cloud, &is_free)
    }

    fn improve_at<const D: usize>(
        &self,
        network: Network<N>,
        cloud: &Cloud<D>,
        is_free: &(dyn Fn(N, N) -> bool + Sync),
    ) -> Result<Improvement<N>> {
        let (nodes, network) = network.numbered()?;
        let name = |node: Id| nodes[node as usize];
        let (distance, is_free) = (|a, b| cloud.distance(a, b), |a, b| is_free(name(a), name(b)));
        let in_space = |point: &[f64; D]| [0, 1, 2].map(|axis| *point.get(axis).unwrap_or(&0.0));
        let points = cloud.points.iter().map(in_space).collect();
        let task = self.task(&nodes, network, points, &distance, &is_free)?;
        let edges = &task.network.edges;
        if self.options.speed.is_none() {
            check_unit(edges, &distance, &|edge| distance(edges[edge].from, edges[edge].to))?;
        }
        Ok(task.solve(&self.options)?.map(name))
    }

    /// Checks the options, and numbers the trips and the free candidates as the `nodes` are.
    pub(crate) fn task<'a>(
        &self,
        nodes: &[N],
        network: Network<Id>,
        points: Vec<[f64; 3]>,
        distance: &'a (dyn Fn(Id, Id) -> f64 + Sync),
        is_free: &'a (dyn Fn(Id, Id) -> bool + Sync),
    ) -> Result<Task<'a>> {
        self.options.check()?;
        let numbers: HashMap<N, Id> = nodes.iter().copied().zip(0..).collect();
        let number = |node: N| {
            numbers.get(&node).copied().ok_or_else(|| Error::UnknownName {
                what: "node in the graph that is called",
                name: format!("{node:?}"),
            })
        };
        let trip = |&(from, to, weight): &(N, N, f64)| {
            let weight = checked("the weight of a trip", weight)?;
            Ok(WeightedEdge { from: number(from)?, to: number(to)?, weight })
        };
        let candidate = |(at, &(from, to, length)): (usize, &(N, N, Option<f64>))| {
            let [a, b] = [number(from)?, number(to)?];
            let length = checked("the length of a candidate", length.unwrap_or(distance(a, b)))?;
            let weights = [self.options.weight(length); 2];
            Ok(is_free(a, b).then_some(Candidate {
                ends: [a, b],
                length,
                weights,
                number: Some(at),
            }))
        };
        let trips = self.trips.as_ref().map(|all| all.iter().map(trip).collect::<Result<_>>());
        let candidates = self.candidates.as_ref().map(|all| {
            all.iter().enumerate().filter_map(|it| candidate(it).transpose()).collect::<Result<_>>()
        });
        Ok(Task {
            network,
            own_nodes: points.len(),
            points,
            trips: trips.transpose()?,
            candidates: candidates.transpose()?,
            distance,
            may_end: &|_| true,
            is_free,
        })
    }
}

fn checked(name: &'static str, value: f64) -> Result<f64> {
    if value >= 0.0 && value.is_finite() {
        return Ok(value + 0.0);
    }
    Err(Error::InvalidParameter { name, value, expected: "finite and at least 0" })
}
