//! A graph and the distances between its nodes, without their dimension.

use crate::WorstPair;
use crate::control::Control;
use crate::geometry::Id;
use crate::graph::network::Network;
use crate::graph::{Adjacency, Dijkstra, Direction};
use crate::parallel::Pool;

pub(super) struct Trips<'a> {
    pub network: &'a Network<Id>,
    pub graph: Adjacency,
    pub distance: &'a (dyn Fn(Id, Id) -> f64 + Sync),
    /// Nearer pairs do not count. It is above zero.
    pub least: f64,
    pub searches: Pool<Dijkstra>,
    pub control: &'a Control,
}

/// A pair with a path.
#[derive(Debug, Clone, Copy)]
pub(super) struct Trip {
    pub from: Id,
    pub to: Id,
    pub detour: f64,
}

impl<'a> Trips<'a> {
    pub fn new(
        network: &'a Network<Id>,
        distance: &'a (dyn Fn(Id, Id) -> f64 + Sync),
        least: f64,
        control: &'a Control,
    ) -> Self {
        let graph = Adjacency::of_edges(
            network.nodes.len(),
            &network.edges,
            Direction::of(network.directed),
        );
        Trips {
            network,
            graph,
            distance,
            least: least.max(f64::MIN_POSITIVE),
            searches: Pool::new(),
            control,
        }
    }

    pub fn node_count(&self) -> usize {
        self.graph.node_count()
    }

    /// Runs `work` with a search that has started from a node.
    pub fn from<R>(&self, source: Id, work: impl FnOnce(&mut Dijkstra) -> R) -> R {
        self.searches
            .with(Dijkstra::default, |search| work(search.start(self.node_count(), source)))
    }

    /// The same, once the search has settled all that it can reach.
    pub fn all_from<R>(&self, source: Id, work: impl FnOnce(&Dijkstra) -> R) -> R {
        self.from(source, |search| {
            while search.settle(&self.graph, f64::INFINITY).is_some() {}
            work(search)
        })
    }

    pub fn trace(&self, Trip { from, to, .. }: Trip) -> WorstPair<Id> {
        self.from(from, |search| {
            let length = search.distance(&self.graph, to);
            WorstPair {
                from,
                to,
                distance: (self.distance)(from, to),
                length,
                path: search.path(to),
            }
        })
    }
}
