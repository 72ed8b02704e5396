//! Tables in which each source and each target is a choice among nodes, as in
//! [`best_route`](Router::best_route).

use std::sync::{Mutex, PoisonError};

use super::prepared::{PreparedGraph, with_arcs};
use super::search::Terminal;
use super::shortcuts::WeightedArcs;
use super::sweep::LANES;
use crate::control::{Control, Stage};
use crate::geometry::Id;
use crate::geometry::vector::smaller;
use crate::{Result, parallel};

/// Whether the roots of searches are the sources of a table, or its targets.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Direction {
    Forward,
    #[cfg_attr(not(feature = "obstacles"), expect(dead_code))]
    Backward,
}

impl Direction {
    /// The source and the target.
    pub fn ordered(self, root: usize, other: usize) -> [usize; 2] {
        if self == Direction::Forward { [root, other] } else { [other, root] }
    }
}

/// Gets the number of a root and its lengths, with infinity for no path, on the thread that found them.
pub(crate) type TakeRow<'a> = &'a (dyn Fn(usize, &mut [f64]) -> Result<()> + Sync);

#[cfg(feature = "obstacles")]
impl super::Router<petgraph::graph::NodeIndex> {
    /// The lengths between each of some roots and all others, in the router of a `Graph`. The offsets must be valid.
    pub(crate) fn best_rows(
        &self,
        lists: [&[Vec<(petgraph::graph::NodeIndex, f64)>]; 2],
        direction: Direction,
        take: TakeRow,
    ) -> Result<()> {
        let ranks = &self.graph.table.ranks;
        let [roots, others]: [Vec<Vec<_>>; 2] = lists.map(|lists| {
            let ranked = lists.iter().map(|list| {
                list.iter().map(|&(node, offset)| Terminal { node: ranks[node.index()], offset })
            });
            ranked.map(Iterator::collect).collect()
        });
        with_arcs!(self.graph, |arcs| arcs.best_rows([&roots, &others], direction, take))
    }
}

impl PreparedGraph {
    /// A row of lengths for each source, with infinity for no path. `amend` may change each row, which it gets with
    /// its number on the thread that filled it.
    pub(super) fn best_table(
        &self,
        sources: &[Vec<Terminal>],
        targets: &[Vec<Terminal>],
        amend: &(dyn Fn(usize, &mut [f64]) + Sync),
        control: &Control,
    ) -> Result<Vec<f64>> {
        let mut cells = vec![f64::INFINITY; sources.len() * targets.len()];
        let rows: Vec<_> = cells.chunks_mut(targets.len().max(1)).map(Mutex::new).collect();
        let counter = control.counter(Stage::Rows, sources.len());
        let take: TakeRow = &|source, lengths| {
            amend(source, lengths);
            rows[source].lock().unwrap_or_else(PoisonError::into_inner).copy_from_slice(lengths);
            counter.add(1)
        };
        with_arcs!(self, |arcs| arcs.best_rows([sources, targets], Direction::Forward, take))?;
        Ok(cells)
    }
}

impl<const W: usize> WeightedArcs<'_, W> {
    /// Climbs from the nodes of each root, and sweeps down to the nodes of all others.
    fn best_rows(
        &self,
        [roots, others]: [&[Vec<Terminal>]; 2],
        direction: Direction,
        take: TakeRow,
    ) -> Result<()> {
        if others.is_empty() {
            return Ok(());
        }
        // First 1 for each node that is listed, and then the place of each among those that are swept.
        let mut places: Vec<Id> = vec![0; self.tree.node_count()];
        let nodes = others.iter().flatten().map(|it| it.node);
        let distinct = nodes.filter(|&it| std::mem::replace(&mut places[it as usize], 1) == 0);
        let swept = self.tree.ancestries(distinct);
        (0..).zip(&swept).for_each(|(place, &node)| places[node as usize] = place);
        parallel::try_map(roots.chunks(LANES).enumerate(), |(task, roots)| {
            let found = self.sweep_from(roots, &swept, direction);
            let mut rows = vec![0.0; roots.len() * others.len()];
            for (column, list) in others.iter().enumerate() {
                let best = list.iter().fold([f64::INFINITY; LANES], |best, terminal| {
                    let own = &found[places[terminal.node as usize] as usize];
                    std::array::from_fn(|lane| smaller(best[lane], own[lane] + terminal.offset))
                });
                (0..roots.len()).for_each(|lane| rows[lane * others.len() + column] = best[lane]);
            }
            let mut rows = (task * LANES..).zip(rows.chunks_mut(others.len()));
            rows.try_for_each(|(root, row)| take(root, row))
        })
        .map(drop)
    }

    /// The distances of each of `swept` from or to up to [`LANES`] roots. That list holds the ancestors of its nodes.
    fn sweep_from(
        &self,
        roots: &[Vec<Terminal>],
        swept: &[Id],
        direction: Direction,
    ) -> Vec<[f64; LANES]> {
        // Backwards, a climb is against the ways down, and the sweep against those up.
        let [climb, sweep] = direction.ordered(Self::way(false), Self::way(true));
        let tree = self.tree;
        let mut found = vec![[f64::INFINITY; LANES]; swept.len()];
        for (lane, terminals) in roots.iter().enumerate() {
            let mut labels = vec![f64::INFINITY; tree.height];
            for (node, [offset, _]) in self.ancestries_with_offsets([terminals, &[]]) {
                let label = smaller(
                    std::mem::replace(&mut labels[tree.depth(node)], f64::INFINITY),
                    offset,
                );
                for (depth, lengths) in self.along(tree.arcs(node)) {
                    labels[depth] = smaller(labels[depth], label + lengths[climb]);
                }
                if let Ok(place) = swept.binary_search(&node) {
                    found[place][lane] = label;
                }
            }
        }
        let mut labels = vec![[f64::INFINITY; LANES]; tree.height];
        for (&node, own) in swept.iter().zip(&mut found).rev() {
            let mut best = *own;
            for (depth, lengths) in self.along(tree.arcs(node)) {
                best = std::array::from_fn(|lane| {
                    smaller(best[lane], labels[depth][lane] + lengths[sweep])
                });
            }
            labels[tree.depth(node)] = best;
            *own = best;
        }
        found
    }
}
