//! Tables in which each source and each target is a choice among nodes, as in
//! [`best_route`](Router::best_route).

use std::hash::Hash;

use super::prepared::{PreparedGraph, with_arcs};
use super::router::Router;
use super::search::Terminal;
use super::shortcuts::WeightedArcs;
use super::sweep::LANES;
use crate::control::{Control, Stage};
use crate::geometry::Id;
use crate::geometry::vector::smaller;
use crate::{Result, parallel};

impl<N: Copy + Eq + Hash + std::fmt::Debug> Router<N> {
    /// A row of lengths for each source, with infinity for no path. `amend` may change each row, which it gets with
    /// its number on the thread that filled it.
    pub(crate) fn best_table(
        &self,
        sources: &[Vec<(N, f64)>],
        targets: &[Vec<(N, f64)>],
        amend: &(dyn Fn(usize, &mut [f64]) + Sync),
        control: &Control,
    ) -> Result<Vec<f64>> {
        let ranked = |lists: &[Vec<(N, f64)>]| {
            lists.iter().map(|it| self.terminals(it)).collect::<Result<Vec<_>>>()
        };
        let [sources, targets] = [ranked(sources)?, ranked(targets)?];
        self.graph.best_table(&sources, &targets, amend, control)
    }
}

impl PreparedGraph {
    pub(super) fn best_table(
        &self,
        sources: &[Vec<Terminal>],
        targets: &[Vec<Terminal>],
        amend: &(dyn Fn(usize, &mut [f64]) + Sync),
        control: &Control,
    ) -> Result<Vec<f64>> {
        with_arcs!(self, |arcs| arcs.best_table(sources, targets, amend, control))
    }
}

impl<const W: usize> WeightedArcs<'_, W> {
    /// Climbs from the nodes of each source, and sweeps down to the nodes of all targets.
    fn best_table(
        &self,
        sources: &[Vec<Terminal>],
        targets: &[Vec<Terminal>],
        amend: &(dyn Fn(usize, &mut [f64]) + Sync),
        control: &Control,
    ) -> Result<Vec<f64>> {
        let mut cells = vec![f64::INFINITY; sources.len() * targets.len()];
        let swept = self.tree.ancestries(targets.iter().flatten().map(|it| it.node));
        let placed = |it: &Terminal| (swept.partition_point(|&node| node < it.node), it.offset);
        let targets: Vec<Vec<_>> =
            targets.iter().map(|list| list.iter().map(placed).collect()).collect();
        let counter = control.counter(Stage::Rows, sources.len());
        let tasks = sources.chunks(LANES).zip(cells.chunks_mut(LANES * targets.len().max(1)));
        parallel::try_map(tasks.zip((0..).step_by(LANES)), |((sources, rows), first)| {
            let found = self.sweep_from(sources, &swept);
            for (lane, row) in rows.chunks_mut(targets.len()).enumerate() {
                for (cell, list) in row.iter_mut().zip(&targets) {
                    *cell = list
                        .iter()
                        .map(|&(place, offset)| found[place][lane] + offset)
                        .fold(*cell, smaller);
                }
                amend(first + lane, row);
            }
            counter.add(sources.len())
        })?;
        Ok(cells)
    }

    /// The distances of each of `swept` from up to [`LANES`] sources. That list holds the ancestors of its nodes.
    fn sweep_from(&self, sources: &[Vec<Terminal>], swept: &[Id]) -> Vec<[f64; LANES]> {
        let tree = self.tree;
        let mut found = vec![[f64::INFINITY; LANES]; swept.len()];
        for (lane, terminals) in sources.iter().enumerate() {
            let mut labels = vec![f64::INFINITY; tree.height];
            for (node, [offset, _]) in self.ancestries_with_offsets([terminals, &[]]) {
                let label = smaller(
                    std::mem::replace(&mut labels[tree.depth(node)], f64::INFINITY),
                    offset,
                );
                for (depth, lengths) in self.along(tree.arcs(node)) {
                    labels[depth] = smaller(labels[depth], label + lengths[0]);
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
                    smaller(best[lane], labels[depth][lane] + lengths[W - 1])
                });
            }
            labels[tree.depth(node)] = best;
            *own = best;
        }
        found
    }
}
