//! A router by ranks. It is compiled once, whatever the caller's type of node.

use std::sync::Arc;

use super::customize::customize;
use super::edges::EdgeTable;
use super::hierarchy::ContractionHierarchy;
use super::search::{RankedPath, Terminal};
use super::shortcuts::{WeightedArcs, Weights};
use super::update::update;
use crate::Result;
use crate::control::Control;
use crate::geometry::Id;
use crate::graph::network::WeightedEdge;

/// If more than one edge in this many changes, weighing all arcs is quicker.
const MANY_CHANGES: usize = 256;

/// Routers share each part until it changes.
#[derive(Clone)]
pub(super) struct PreparedGraph {
    pub tree: Arc<ContractionHierarchy>,
    pub table: Arc<EdgeTable>,
    pub weights: Arc<Weights>,
}

/// Evaluates an expression with the arcs, for the number of ways that they have.
macro_rules! with_arcs {
    ($graph:expr, |$arcs:ident| $work:expr) => {{
        let tree = &*$graph.tree;
        let table = &*$graph.table;
        let weights = &*$graph.weights;
        if table.is_directed {
            let $arcs = WeightedArcs::<2> { tree, table, weights };
            $work
        } else {
            let $arcs = WeightedArcs::<1> { tree, table, weights };
            $work
        }
    }};
}

pub(super) use with_arcs;

impl PreparedGraph {
    pub fn new(
        tree: Arc<ContractionHierarchy>,
        table: Arc<EdgeTable>,
        weights: Vec<f64>,
        control: &Control,
    ) -> Result<Self> {
        let weights = Arc::new(customize(&tree, &table, weights, control)?);
        Ok(PreparedGraph { tree, table, weights })
    }

    /// Eliminates the nodes with the numbers `places` in turn. `more` joins further nodes.
    pub fn contract(
        edges: &[WeightedEdge],
        is_directed: bool,
        places: &[Id],
        more: &[[Id; 2]],
        control: &Control,
    ) -> Result<Self> {
        let mut turns = vec![0; places.len()];
        (0..).zip(places).for_each(|(turn, &node)| turns[node as usize] = turn);
        let joined = edges.iter().map(|edge| [edge.from, edge.to]).chain(more.iter().copied());
        let joined: Vec<_> = joined.map(|ends| ends.map(|end| turns[end as usize])).collect();
        let (tree, by_turn) = ContractionHierarchy::new(places.len(), &joined, control)?;
        let ranks = turns.iter().map(|&turn| by_turn[turn as usize]).collect();
        let ends = joined[..edges.len()]
            .iter()
            .map(|ends| ends.map(|turn| by_turn[turn as usize]))
            .collect();
        let table =
            EdgeTable::new(&tree, is_directed, ranks, ends).expect("every edge has its arc");
        Self::new(
            Arc::new(tree),
            Arc::new(table),
            edges.iter().map(|edge| edge.weight).collect(),
            control,
        )
    }

    /// The table of a graph on the same nodes, which is this one's if only weights differ. It fails as
    /// [`EdgeTable::new`] does.
    pub fn table_of(
        &self,
        edges: &[WeightedEdge],
        is_directed: bool,
        ranks: Vec<Id>,
    ) -> Result<Arc<EdgeTable>, [Id; 2]> {
        let own = &self.table;
        let ends = edges.iter().map(|edge| [edge.from, edge.to].map(|end| ranks[end as usize]));
        if own.is_directed == is_directed
            && own.ranks == ranks
            && ends.clone().eq(own.ends.iter().copied())
        {
            return Ok(Arc::clone(own));
        }
        let ends = ends.collect();
        EdgeTable::new(&self.tree, is_directed, ranks, ends).map(Arc::new)
    }

    /// Gives edges that exist new weights, which are infinite for closed ones.
    pub fn update(&mut self, changes: &[(usize, f64)]) -> Result<()> {
        let change =
            |edges: &mut [f64]| changes.iter().for_each(|&(edge, weight)| edges[edge] = weight);
        if changes.len() > (self.table.ends.len() / MANY_CHANGES).max(16) {
            let mut edges = self.weights.edges.clone();
            change(&mut edges);
            self.weights =
                Arc::new(customize(&self.tree, &self.table, edges, &Control::default())?);
            return Ok(());
        }
        let weights = Arc::make_mut(&mut self.weights);
        let changed: Vec<_> = changes.iter().map(|it| it.0).collect();
        change(&mut weights.edges);
        if self.table.is_directed {
            update::<2>(&self.tree, &self.table, weights, &changed)
        } else {
            update::<1>(&self.tree, &self.table, weights, &changed)
        }
        Ok(())
    }

    /// The terminals of each end must be one node, or the ends of one edge.
    pub fn distance(&self, ends: [&[Terminal]; 2]) -> Option<f64> {
        with_arcs!(self, |arcs| arcs.distance(ends))
    }

    /// The same goes for these.
    pub fn path(&self, ends: [&[Terminal]; 2]) -> Option<RankedPath> {
        with_arcs!(self, |arcs| arcs.path(ends))
    }

    pub fn best_path(&self, terminals: [&[Terminal]; 2]) -> Option<RankedPath> {
        with_arcs!(self, |arcs| arcs.best_path(terminals))
    }

    /// And for these.
    pub fn within(&self, starts: &[Terminal], limit: f64) -> Vec<(Id, f64)> {
        let starts: Vec<_> = starts.iter().map(|it| (it.node, it.offset)).collect();
        with_arcs!(self, |arcs| arcs.within(&starts, limit.min(f64::MAX)))
    }

    pub fn bytes(&self) -> usize {
        let Weights { edges, lengths, vias } = &*self.weights;
        let weights = size_of_val(&edges[..]) + size_of_val(&lengths[..]) + size_of_val(&vias[..]);
        self.tree.bytes() + self.table.bytes() + weights
    }
}
