//! Routes between places on edges.

use std::fmt::Debug;
use std::hash::Hash;

use super::locator::EdgePlace;
use super::prepared::PreparedGraph;
use super::router::{EdgeRoute, Router};
use super::search::{RankedPath, Terminal};
use crate::geometry::Id;
use crate::{Error, Result};

/// A place between two nodes, by their ranks.
#[derive(Clone, Copy)]
struct Between {
    ends: [Id; 2],
    share: f64,
}

/// A part of an edge between a place and a node. There is no edge if the place is the node.
#[derive(Clone, Copy)]
struct Access {
    terminal: Terminal,
    edge: Option<usize>,
}

impl<N: Copy + Eq + Hash + Debug> Router<N> {
    /// The best route between two places on edges, which a [`GraphLocator`](super::GraphLocator) finds.
    ///
    /// A part of an edge costs its share of the weight. A place counts as on every open edge between the
    /// same two nodes, so it can be left in each direction that one allows. The route's edges include the
    /// first and the last, which it may use in part. Its nodes are those that it touches, and there may be
    /// none.
    ///
    /// # Errors
    /// A node was not in the graph, or a share is not from 0 to 1.
    pub fn trip<const D: usize>(
        &self,
        from: &EdgePlace<N, D>,
        to: &EdgePlace<N, D>,
    ) -> Result<Option<EdgeRoute<N>>> {
        let between = |&EdgePlace { ends: [a, b], share, .. }: &EdgePlace<N, D>| {
            if (0.0..=1.0).contains(&share) {
                Ok(Between { ends: [self.rank(a)?, self.rank(b)?], share })
            } else {
                Err(Error::InvalidParameter {
                    name: "the share",
                    value: share,
                    expected: "from 0 to 1",
                })
            }
        };
        Ok(self.graph.trip(between(from)?, between(to)?).map(|path| self.named(path)))
    }
}

impl PreparedGraph {
    fn trip(&self, from: Between, to: Between) -> Option<RankedPath> {
        let [firsts, lasts] = [self.accesses(from, |way| way), self.accesses(to, |[a, b]| [b, a])];
        let [starts, ends] =
            [&firsts, &lasts].map(|list| list.iter().map(|it| it.terminal).collect::<Vec<_>>());
        let by_nodes = self.best_path([&starts, &ends]).map(|mut path| {
            let part = |list: &[Access], node: Option<&Id>| {
                list.iter().find(|it| Some(&it.terminal.node) == node)?.edge
            };
            path.edges.splice(..0, part(&firsts, path.nodes.first()));
            path.edges.extend(part(&lasts, path.nodes.last()));
            path
        });
        [by_nodes, self.along_one_edge(from, to)]
            .into_iter()
            .flatten()
            .min_by(|a, b| a.length.total_cmp(&b.length))
    }

    /// How to get from a place to each end of its edge, or back if `direct` turns the way round.
    fn accesses(
        &self,
        Between { ends: [a, b], share }: Between,
        direct: impl Fn([Id; 2]) -> [Id; 2],
    ) -> Vec<Access> {
        let towards = |node: Id, other: Id, part: f64| {
            if part == 0.0 || node == other {
                return Some(Access { terminal: Terminal { node, offset: 0.0 }, edge: None });
            }
            let edge = self.lightest(direct([other, node]))?;
            Some(Access {
                terminal: Terminal { node, offset: part * self.weights.edges[edge] },
                edge: Some(edge),
            })
        };
        towards(a, b, share).into_iter().chain(towards(b, a, 1.0 - share)).collect()
    }

    fn along_one_edge(&self, from: Between, to: Between) -> Option<RankedPath> {
        let [a, b] = from.ends;
        let share = [([a, b], to.share), ([b, a], 1.0 - to.share)]
            .into_iter()
            .find(|it| it.0 == to.ends)?
            .1;
        let part = (share - from.share).abs();
        // The same place, told from either end, differs by a rounding.
        if part <= f64::EPSILON {
            return Some(RankedPath { length: 0.0, nodes: Vec::new(), edges: Vec::new() });
        }
        let edge = self.lightest(if share > from.share { [a, b] } else { [b, a] })?;
        Some(RankedPath {
            length: part * self.weights.edges[edge],
            nodes: Vec::new(),
            edges: vec![edge],
        })
    }

    /// The lightest open edge from one node to another.
    fn lightest(&self, [from, to]: [Id; 2]) -> Option<usize> {
        let edges = self
            .table
            .between(from, to)
            .filter(|own| own.is_down == (self.table.is_directed && from > to));
        let open =
            edges.map(|own| own.edge as usize).filter(|&edge| self.weights.edges[edge].is_finite());
        open.min_by(|&a, &b| self.weights.edges[a].total_cmp(&self.weights.edges[b]))
    }
}
