//! Queries with several starts or several ends.

use std::fmt::Debug;
use std::hash::Hash;

use super::router::{EdgeRoute, Router};
use super::search::Terminal;
use super::terminals::Choices;
use crate::control::Control;
use crate::{Error, Monitor, Result};

/// The distance from each of some sources to each of some targets.
#[derive(Debug, Clone, PartialEq)]
pub struct DistanceTable {
    cells: Vec<f64>,
    sources: usize,
    targets: usize,
    /// An error for each source that is a position and could not be placed, which names it by its place in
    /// the list. Its row has no distances.
    pub refused_sources: Vec<Error>,
    /// The same for the targets.
    pub refused_targets: Vec<Error>,
}

impl DistanceTable {
    /// `cells` holds a row of `targets` distances for each source, with infinity for no path.
    pub(crate) fn new(cells: Vec<f64>, sources: usize, targets: usize) -> Self {
        debug_assert_eq!(cells.len(), sources * targets);
        DistanceTable {
            cells,
            sources,
            targets,
            refused_sources: Vec::new(),
            refused_targets: Vec::new(),
        }
    }

    /// The distance between a source and a target, each by its place in its list. It is `None` if there is
    /// no path, or no such place.
    pub fn get(&self, source: usize, target: usize) -> Option<f64> {
        self.row(source)?.get(target).copied().filter(|length| length.is_finite())
    }

    /// The distances from a source, with infinity where there is no path.
    pub fn row(&self, source: usize) -> Option<&[f64]> {
        (source < self.sources).then(|| &self.cells[source * self.targets..][..self.targets])
    }

    /// All [rows](Self::row), one after another, without a copy.
    pub fn into_cells(self) -> Vec<f64> {
        self.cells
    }
}

impl<N: Copy + Eq + Hash + Debug> Router<N> {
    /// The distance from one node to each of `targets`, or `None` where there is no path.
    ///
    /// # Complexity
    /// It reads the arcs of all the nodes' ancestors once, and so at most all arcs.
    ///
    /// # Errors
    /// Names the node that was not in the graph.
    pub fn distances(&self, from: N, targets: &[N]) -> Result<Vec<Option<f64>>> {
        let lengths = self.table(&[from], targets)?.cells;
        Ok(lengths.into_iter().map(|length| length.is_finite().then_some(length)).collect())
    }

    /// Each node that `from` has a path to, with its distance, in no set order. With a `limit` it is
    /// those at most so far away, and the parts of the graph beyond are not read.
    ///
    /// # Errors
    /// The node was not in the graph, or the limit is negative or NaN.
    pub fn reachable(&self, from: N, limit: Option<f64>) -> Result<Vec<(N, f64)>> {
        let limit = limit.unwrap_or(f64::INFINITY);
        Error::check_not_negative("the limit", limit)?;
        let found = self.graph.within(&[Terminal::at(self.rank(from)?)], limit).into_iter();
        Ok(found.map(|(rank, length)| (self.node(rank), length)).collect())
    }

    /// The distances from all `sources` to all `targets`, found on all threads.
    ///
    /// # Complexity
    /// Eight sources take little longer than one call of [`distances`](Self::distances). With far fewer targets than
    /// sources it searches from the targets.
    ///
    /// # Errors
    /// A node was not in the graph, or the table is beyond the [`limits`](crate::limits).
    ///
    /// ```
    /// use geospanner::petgraph::graph::DiGraph;
    ///
    /// let streets = DiGraph::<[f64; 2], f64>::from_edges([(0, 1, 2.0), (1, 2, 3.0)]);
    /// let nodes: Vec<_> = streets.node_indices().collect();
    /// let table = geospanner::routing::Router::new(&streets)?.table(&nodes, &nodes)?;
    /// assert_eq!((table.get(0, 2), table.get(2, 0)), (Some(5.0), None));
    /// # Ok::<(), geospanner::Error>(())
    /// ```
    pub fn table(&self, sources: &[N], targets: &[N]) -> Result<DistanceTable> {
        self.table_monitored(sources, targets, &Monitor::default())
    }

    /// Like [`table`](Self::table), and reports its rows to `monitor`.
    ///
    /// # Errors
    /// Those of [`table`](Self::table), and [`Error::Cancelled`].
    pub fn table_monitored(
        &self,
        sources: &[N],
        targets: &[N],
        monitor: &Monitor,
    ) -> Result<DistanceTable> {
        let lists = [self.ranks(sources)?, self.ranks(targets)?].map(|it| Choices::of_nodes(&it));
        let cells = self.graph.best_table(lists, &|_, _, _, _| {}, &Control::of(monitor))?;
        Ok(DistanceTable::new(cells, sources.len(), targets.len()))
    }

    /// The best route from any of `starts` to any of `ends`, each a node and the cost of using it. The
    /// route's first and last nodes are those chosen, and its length includes their two costs.
    ///
    /// # Errors
    /// A node was not in the graph, or a cost is negative, NaN or infinite.
    pub fn best_route(
        &self,
        starts: &[(N, f64)],
        ends: &[(N, f64)],
    ) -> Result<Option<EdgeRoute<N>>> {
        let found = self.graph.best_path([&self.terminals(starts)?, &self.terminals(ends)?]);
        Ok(found.map(|path| self.named(path)))
    }

    fn terminals(&self, list: &[(N, f64)]) -> Result<Vec<Terminal>> {
        let terminal = |&(node, offset): &(N, f64)| {
            if !(offset >= 0.0 && offset.is_finite()) {
                let expected = "finite and not negative";
                return Err(Error::InvalidParameter { name: "an offset", value: offset, expected });
            }
            Ok(Terminal { node: self.rank(node)?, offset })
        };
        list.iter().map(terminal).collect()
    }
}
