//! Distances to many nodes: a climb from each source, and one sweep down the tree for several at once
//! (Delling, Goldberg, Nowatzyk and Werneck, "PHAST: Hardware-Accelerated Shortest Path Trees").
//!
//! From the highest rank down, the last node at each depth is the ancestor there. So one label for each
//! depth is enough here too.

use super::hierarchy::NONE;
use super::shortcuts::WeightedArcs;
use crate::control::Counter;
use crate::geometry::Id;
use crate::geometry::vector::smaller;
use crate::{Result, parallel};

/// The sources of one sweep, one in each vector lane.
pub(super) const LANES: usize = 8;

/// What the climbs of `L` sources found at one depth.
#[derive(Clone, Copy)]
struct Climbed<const L: usize> {
    ancestors: [Id; L],
    lengths: [f64; L],
}

impl<const W: usize> WeightedArcs<'_, W> {
    /// Fills a cell for each target. There must be one.
    pub fn fill_row(&self, source: Id, targets: &[Id], cells: &mut [f64]) {
        let (nodes, places) = self.swept_nodes(targets);
        self.fill_rows::<1>(&[source], &nodes, &places, cells);
    }

    /// Fills a row of `cells` for each source, and counts it. There must be a target.
    pub fn fill_table(
        &self,
        sources: &[Id],
        targets: &[Id],
        cells: &mut [f64],
        counter: &Counter,
    ) -> Result<()> {
        let (nodes, places) = self.swept_nodes(targets);
        let tasks = sources.chunks(LANES).zip(cells.chunks_mut(LANES * targets.len()));
        parallel::try_map(tasks, |(sources, rows)| {
            self.fill_rows::<LANES>(sources, &nodes, &places, rows);
            counter.add(sources.len())
        })?;
        Ok(())
    }

    /// The targets and their ancestors, ascending, and the place of each target among them.
    fn swept_nodes(&self, targets: &[Id]) -> (Vec<Id>, Vec<usize>) {
        let nodes = self.tree.ancestries(targets.iter().copied());
        let place = |target| nodes.partition_point(|node| node < target);
        let places = targets.iter().map(place).collect();
        (nodes, places)
    }

    fn fill_rows<const L: usize>(
        &self,
        sources: &[Id],
        nodes: &[Id],
        places: &[usize],
        rows: &mut [f64],
    ) {
        let climbed = self.climb_from::<L>(sources);
        let mut labels = vec![[f64::INFINITY; L]; self.tree.height];
        let mut found: Vec<_> =
            nodes.iter().rev().map(|&node| self.settle(node, &climbed, &mut labels)).collect();
        found.reverse();
        for (lane, row) in rows.chunks_mut(places.len()).enumerate() {
            row.iter_mut().zip(places).for_each(|(cell, &place)| *cell = found[place][lane]);
        }
    }

    /// Lists each node within a finite `limit` of the source, with its distance.
    pub fn within(&self, source: Id, limit: f64, mut list: impl FnMut(Id, f64)) {
        let tree = self.tree;
        let climbed = self.climb_from::<1>(&[source]);
        let mut labels = vec![[f64::INFINITY]; tree.height];
        let root = tree.ancestry(source).last().unwrap_or(source);
        let mut end = root + 1;
        while let Some(node) = end.checked_sub(1).filter(|&node| node >= tree.first_below(root)) {
            let [length] = self.settle(node, &climbed, &mut labels);
            end = node;
            if length <= limit {
                list(node, length);
            } else if !(tree.first_below(node)..node).contains(&source)
                && tree
                    .heads(tree.arcs(node))
                    .iter()
                    .all(|&depth| labels[depth as usize][0] > limit)
            {
                // Every way into a subtree is through a head of its root.
                end = tree.first_below(node);
            }
        }
    }

    fn climb_from<const L: usize>(&self, sources: &[Id]) -> Vec<Climbed<L>> {
        let tree = self.tree;
        let mut climbed =
            vec![Climbed { ancestors: [NONE; L], lengths: [f64::INFINITY; L] }; tree.height];
        for (lane, &source) in sources.iter().enumerate().take(L) {
            climbed[tree.depth(source)].lengths[lane] = 0.0;
            for node in tree.ancestry(source) {
                let own = &mut climbed[tree.depth(node)];
                own.ancestors[lane] = node;
                let here = own.lengths[lane];
                for (depth, lengths) in self.along(tree.arcs(node)) {
                    let known = &mut climbed[depth].lengths[lane];
                    *known = smaller(*known, here + lengths[0]);
                }
            }
        }
        climbed
    }

    /// The distances to a node whose ancestors are settled.
    #[inline(always)]
    fn settle<const L: usize>(
        &self,
        node: Id,
        climbed: &[Climbed<L>],
        labels: &mut [[f64; L]],
    ) -> [f64; L] {
        let Climbed { ancestors, lengths } = &climbed[self.tree.depth(node)];
        let mut best = std::array::from_fn(|lane| {
            if ancestors[lane] == node { lengths[lane] } else { f64::INFINITY }
        });
        for (depth, lengths) in self.along(self.tree.arcs(node)) {
            let above = &labels[depth];
            best = std::array::from_fn(|lane| smaller(best[lane], above[lane] + lengths[W - 1]));
        }
        labels[self.tree.depth(node)] = best;
        best
    }
}
