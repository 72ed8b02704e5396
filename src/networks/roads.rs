//! A network that can be searched either way, and can grow.

use crate::geometry::Id;
use crate::graph::network::{Network, WeightedEdge};
use crate::graph::{Adjacency, Dijkstra, Direction};
use crate::parallel::Pool;

/// The index of what belongs to the starts of trips, or to the paths from a node.
pub(super) const FROM: usize = 0;

/// The same for their ends, or the paths to a node.
pub(super) const TO: usize = 1;

pub(super) struct Roads {
    /// The arcs as they are, and reversed.
    pub arcs: [Adjacency; 2],
    searches: Pool<Dijkstra>,
}

impl Roads {
    pub fn new(Network { nodes, edges, directed }: &Network<Id>) -> Self {
        let (nodes, directed) = (nodes.len(), *directed);
        let ways =
            if directed { [Direction::Forward, Direction::Backward] } else { [Direction::Both; 2] };
        Roads { arcs: ways.map(|it| Adjacency::of_edges(nodes, edges, it)), searches: Pool::new() }
    }

    pub fn node_count(&self) -> usize {
        self.arcs[FROM].node_count()
    }

    pub fn add(&mut self, arc: WeightedEdge) {
        for (arcs, way) in self.arcs.iter_mut().zip([Direction::Forward, Direction::Backward]) {
            way.arcs(arc).for_each(|(from, arc)| arcs.push(from, arc));
        }
    }

    /// Runs `work` with a search that has started at a node.
    pub fn start<R>(&self, node: Id, work: impl FnOnce(&mut Dijkstra) -> R) -> R {
        self.searches.with(Dijkstra::default, |search| work(search.start(self.node_count(), node)))
    }

    /// The same, once the search has settled every path [`FROM`] or [`TO`] the node.
    pub fn search<R>(&self, way: usize, node: Id, work: impl FnOnce(&mut Dijkstra) -> R) -> R {
        self.start(node, |search| {
            while search.settle(&self.arcs[way], f64::INFINITY).is_some() {}
            work(search)
        })
    }

    /// The length of the path [`FROM`] or [`TO`] a node for each other, which is infinite if there is none.
    pub fn paths(&self, way: usize, node: Id) -> Vec<f64> {
        let nodes = 0..self.node_count() as Id;
        self.search(way, node, |search| nodes.map(|it| search.tentative_distance(it)).collect())
    }

    /// For each node, the place in `centres` of the nearest one of its own piece, whichever way the streets run.
    pub fn nearest(&self, centres: &[Id], pieces: &[Id]) -> Vec<Option<u32>> {
        let mut owners = vec![None; self.node_count()];
        let Some(&first) = centres.first() else { return owners };
        let mut search = Dijkstra::default();
        search.start(self.node_count(), first);
        for (place, &centre) in (0..).zip(centres) {
            search.restart_at(centre, 0.0);
            owners[centre as usize] = Some(place);
        }
        let arcs = |node: Id| {
            let all = self.arcs.iter().flat_map(move |arcs| arcs.arcs(node)).copied();
            all.filter(move |arc| pieces[arc.to as usize] == pieces[node as usize])
        };
        while let Some(node) = search.settle_along(arcs, f64::INFINITY) {
            owners[node as usize] = owners[search.predecessor(node) as usize];
        }
        owners
    }
}
