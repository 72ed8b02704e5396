//! A graph with whole weights, as the routers of `cch` and `fast_paths` take it.

use petgraph::visit::EdgeRef;
use petgraph::{EdgeType, Graph};

pub struct PeerInput {
    pub graph: cch::graph::Graph,
    /// The start of each arc, ascending.
    tails: Vec<u32>,
    xs: Vec<f32>,
    ys: Vec<f32>,
}

impl PeerInput {
    /// An undirected edge becomes an arc in each direction.
    pub fn new<Ty: EdgeType>(graph: &Graph<[f64; 2], f64, Ty>) -> Self {
        let leaving = graph.node_indices().flat_map(|node| graph.edges(node));
        let mut arcs: Vec<[u32; 3]> = leaving
            .map(|edge| {
                [edge.source().index() as u32, edge.target().index() as u32, *edge.weight() as u32]
            })
            .collect();
        arcs.sort_unstable();
        let [tails, head, weight]: [Vec<u32>; 3] =
            [0, 1, 2].map(|k| arcs.iter().map(|arc| arc[k]).collect());
        let first_out = (0..=graph.node_count() as u32)
            .map(|node| tails.partition_point(|&tail| tail < node) as u32)
            .collect();
        let [xs, ys] =
            [0, 1].map(|axis| graph.node_weights().map(|point| point[axis] as f32).collect());
        PeerInput { graph: cch::graph::Graph { first_out, head, weight }, tails, xs, ys }
    }

    /// The nested dissection of `cch`, by inertial flow.
    pub fn order(&self) -> Vec<u32> {
        cch::inertial_order(self.xs.len() as u32, &self.tails, &self.graph.head, &self.ys, &self.xs)
    }

    /// The hierarchy of `cch`, and its weights.
    pub fn prepare_cch(&self) -> (cch::Cch, cch::Metric) {
        let hierarchy = cch::Cch::build(&self.graph, &self.order());
        let metric = hierarchy.customize(&self.graph.weight);
        (hierarchy, metric)
    }

    /// It takes no loops.
    pub fn for_fast_paths(&self) -> fast_paths::InputGraph {
        let mut input = fast_paths::InputGraph::new();
        for ((&tail, &head), &weight) in
            self.tails.iter().zip(&self.graph.head).zip(&self.graph.weight)
        {
            if tail != head {
                input.add_edge(tail as usize, head as usize, weight as usize);
            }
        }
        input.freeze();
        input
    }
}
