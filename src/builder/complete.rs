//! Completing a caller's graph to a spanner, and adding points to one.

use petgraph::EdgeType;
use petgraph::graph::{Graph, IndexType, NodeIndex, UnGraph};
use petgraph::visit::GraphBase;

use super::{Builder, Method};
use crate::analysis::measure_network;
use crate::geometry::{Cloud, Id, Link, precompiled};
use crate::graph::network::{self, Network, WeightedEdge};
use crate::lighten::{OpenSpace, lightened};
use crate::spanner::Options;
use crate::spanner::complete::{Completion, missing_links, reliable_edges};
use crate::spanner::insert::inserted_links;
use crate::{Error, GraphView, Point, Result};

type MissingEdge<G> = (<G as GraphBase>::NodeId, <G as GraphBase>::NodeId, f64);

impl Builder {
    /// A copy of `graph` with few more edges, whose [`stretch`](crate::stretch) is within this builder's.
    ///
    /// Every node and edge keeps its index, and the new edges follow, each as long as the distance
    /// between its ends. The graph's own edges may be of any length. One that holds already gets no
    /// edge. [`insert`](Self::insert) is quicker for a few new points in a graph that is known to hold.
    ///
    /// In a directed graph each new edge is two arcs, and only the streets with an arc each way are
    /// counted on. With [`Method::Greedy`], an undirected graph gets the edges that the textbook
    /// algorithm would add to it, where no weight is below its distance.
    ///
    /// # Complexity
    /// That of measuring the graph, and then of [`build`](Self::build).
    ///
    /// # Errors
    /// Those of [`build`](Self::build) and [`stretch`](crate::stretch), and [`Error::Unsupported`]
    /// for a method other than the default and greedy.
    ///
    /// ```
    /// let points = geospanner::Shape::Uniform.generate::<2>(300, 1);
    /// let mut graph = geospanner::spanner(&points, 1.5)?;
    /// graph.add_node([0.5, 0.5]);
    /// let grown = geospanner::Builder::new(1.5).complete(&graph)?;
    /// geospanner::assert_stretch(&grown, 1.5);
    /// # Ok::<(), geospanner::Error>(())
    /// ```
    pub fn complete<P: Point<D> + Clone, Ty: EdgeType, Ix: IndexType, const D: usize>(
        &self,
        graph: &Graph<P, f64, Ty, Ix>,
    ) -> Result<Graph<P, f64, Ty, Ix>> {
        let missing = self.missing_edges(graph, |node| &graph[node], |edge| *edge.weight())?;
        Error::check_count(
            "edges",
            graph.edge_count() + missing.len(),
            <Ix as IndexType>::max().index(),
        )?;
        let mut whole = graph.clone();
        missing.into_iter().for_each(|(from, to, length)| _ = whole.add_edge(from, to, length));
        Ok(whole)
    }

    /// Adds `points` to a spanner as its last nodes, with the edges that the greedy rule gives them.
    ///
    /// `graph` must have this builder's stretch already, as one from [`build`](Self::build) has. That is
    /// not checked, which is why this is quicker than [`complete`](Self::complete). The method and the
    /// seed play no part.
    ///
    /// # Complexity
    /// O(n log n + m) to read the graph, and for each new point several times what a build takes for one.
    /// So add points in batches, and build anew once they are more than about a tenth. For one point
    /// at a time, keep a [`DynamicSpanner`](crate::DynamicSpanner).
    ///
    /// # Errors
    /// Those of [`build`](Self::build), which name a point by the node that it would be, and
    /// [`InvalidEdgeWeight`](Error::InvalidEdgeWeight). The graph is then unchanged.
    ///
    /// ```
    /// let builder = geospanner::Builder::new(1.5);
    /// let mut graph = builder.build(&geospanner::Shape::Uniform.generate::<2>(300, 1))?;
    /// builder.insert(&mut graph, &[[0.5, 0.5], [2.0, 0.0]])?;
    /// geospanner::assert_stretch(&graph, 1.5);
    /// # Ok::<(), geospanner::Error>(())
    /// ```
    pub fn insert<P: Point<D> + Clone, const D: usize>(
        &self,
        graph: &mut UnGraph<P, f64>,
        points: &[P],
    ) -> Result<()> {
        self.refuse_lightening("lightening while inserting")?;
        Error::check_stretch(self.options.stretch)?;
        let cloud = &Cloud::with_names(graph.node_weights().chain(points), |index| index)?;
        let (_, network) = Network::read_in_order(&*graph, |edge| *edge.weight())?.numbered()?;
        let edges = &network.edges[..];
        let first_new = graph.node_count() as Id;
        let options = &self.options;
        let links = precompiled!(
            inserted_links(cloud, edges: &[WeightedEdge], first_new: Id, options: &Options) -> Result<Vec<Link>>
        )?;
        Error::check_count("edges", graph.edge_count() + links.len(), crate::limits::MAX_EDGES)?;
        points.iter().for_each(|point| _ = graph.add_node(point.clone()));
        for Link { low, high } in links {
            graph.add_edge(NodeIndex::from(low), NodeIndex::from(high), cloud.distance(low, high));
        }
        Ok(())
    }

    /// The edges that [`complete`](Self::complete) would add, for any kind of graph, where `position`
    /// gives the point of each node and `cost` the length of each edge. Each is its two ends and its length.
    ///
    /// # Errors
    /// Those of [`complete`](Self::complete).
    pub fn missing_edges<G: GraphView, P: Point<D>, const D: usize>(
        &self,
        graph: G,
        position: impl FnMut(G::NodeId) -> P,
        cost: impl FnMut(G::EdgeRef) -> f64,
    ) -> Result<Vec<MissingEdge<G>>> {
        Error::check_stretch(self.options.stretch)?;
        let completion = match self.method {
            Method::Ring => Completion::Ring,
            Method::Greedy => Completion::Greedy,
            _ => {
                let reason = "only ring and greedy can start from a graph";
                return Err(Error::Unsupported { what: "keeping edges with this method", reason });
            }
        };
        let cloud = &network::positions(graph, position)?;
        let (options, lightens) = (&self.options, self.lightens);
        let (nodes, ref network) = Network::read(graph, cost)?.numbered()?;
        let links = precompiled!(
            added_links(cloud, network: &Network<Id>, completion: Completion, lightens: bool, options: &Options) -> Result<Vec<Link>>
        )?;
        let ways = links.into_iter().flat_map(|Link { low, high }| {
            [[low, high], [high, low]].into_iter().take(1 + usize::from(network.directed))
        });
        let edge = |[from, to]: [Id; 2]| {
            (nodes[from as usize], nodes[to as usize], cloud.distance(from, to))
        };
        Ok(ways.map(edge).collect())
    }
}

/// The links that a network lacks.
pub(crate) fn added_links<const D: usize>(
    cloud: &Cloud<D>,
    network: &Network<Id>,
    completion: Completion,
    lightens: bool,
    options: &Options,
) -> Result<Vec<Link>> {
    // The searches of `ring` are bounded, and could miss a path that is there.
    if measure_network(cloud, network, &options.control)?.is_within(options.stretch) {
        return Ok(Vec::new());
    }
    let links = missing_links(cloud, network, completion, options)?;
    if !lightens {
        return Ok(links);
    }
    let kept = reliable_edges(network, &|a, b| cloud.distance(a, b));
    let mut links = lightened(cloud, &OpenSpace(cloud), &kept, links, options)?;
    links.sort_unstable();
    Ok(links)
}
