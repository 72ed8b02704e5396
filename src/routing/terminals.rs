//! Tables in which each source and each target is a choice among nodes, as in
//! [`best_route`](super::Router::best_route). A plain node is the only one of its choice.

use std::sync::atomic::{AtomicU64, Ordering};

use super::prepared::{PreparedGraph, with_arcs};
use super::search::Terminal;
use super::shortcuts::WeightedArcs;
use super::sweep::{Label, Swept};
use crate::control::{Control, Stage};
use crate::geometry::Id;
use crate::{Error, Result, limits, parallel};

/// The roots of one sweep, one in each vector lane.
const LANES: usize = 8;

/// The lengths of a root that are handed on at a time, so that they stay in the cache.
const PIECE: usize = 512;

/// A table is searched from its targets if it has this many times as many sources. Columns are slower to fill than rows.
const LOPSIDED: usize = 4;

/// Whether the roots of searches are the sources of a table, or its targets.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Direction {
    Forward,
    Backward,
}

impl Direction {
    /// The source and the target.
    pub fn ordered(self, root: usize, other: usize) -> [usize; 2] {
        if self == Direction::Forward { [root, other] } else { [other, root] }
    }
}

/// Gets the numbers of a root and of the first of some others, and the lengths between them, with infinity for no
/// path. It is called on the thread that found them.
pub(crate) type TakeRow<'a> = &'a (dyn Fn(usize, usize, &mut [f64]) -> Result<()> + Sync);

/// Gets the direction of the searches and then what a [`TakeRow`] does, and may change the lengths.
type Amend<'a> = &'a (dyn Fn(Direction, usize, usize, &mut [f64]) + Sync);

/// A row of lengths for each source. Any thread writes any cell, by the bits of its length.
pub(crate) struct Cells {
    bits: Vec<AtomicU64>,
    targets: usize,
}

impl Cells {
    pub fn new(sources: usize, targets: usize) -> Result<Self> {
        let count = sources.saturating_mul(targets);
        Error::check_count("distances in one table", count, limits::MAX_TABLE_CELLS)?;
        // Zeros come from the system untouched, and both conversions keep the memory.
        Ok(Cells { bits: vec![0; count].into_iter().map(AtomicU64::new).collect(), targets })
    }

    /// Stores the `lengths` between a root and the others from the `first` on.
    pub fn store(&self, direction: Direction, root: usize, first: usize, lengths: &[f64]) {
        let [source, target] = direction.ordered(root, first);
        let cells = &self.bits[source * self.targets + target..];
        let step = if direction == Direction::Forward { 1 } else { self.targets };
        for (at, length) in lengths.iter().enumerate() {
            cells[at * step].store(length.to_bits(), Ordering::Relaxed);
        }
    }

    pub fn into_lengths(self) -> Vec<f64> {
        self.bits.into_iter().map(|cell| f64::from_bits(cell.into_inner())).collect()
    }
}

/// The terminals of each of some sources or targets.
pub(super) struct Choices {
    terminals: Vec<Terminal>,
    /// Where those of each start, and where the last end.
    starts: Vec<usize>,
}

impl Choices {
    pub fn new(lists: impl ExactSizeIterator<Item: Iterator<Item = Terminal>>) -> Self {
        let mut terminals = Vec::with_capacity(lists.len());
        let ends = lists.map(|list| {
            terminals.extend(list);
            terminals.len()
        });
        let starts = std::iter::once(0).chain(ends).collect();
        Choices { terminals, starts }
    }

    pub fn of_nodes(nodes: &[Id]) -> Self {
        Choices::new(nodes.iter().map(|&node| std::iter::once(Terminal::at(node))))
    }

    pub fn len(&self) -> usize {
        self.starts.len() - 1
    }

    pub fn iter(&self) -> impl Iterator<Item = &[Terminal]> + Clone {
        self.starts.windows(2).map(|span| &self.terminals[span[0]..span[1]])
    }
}

#[cfg(feature = "obstacles")]
impl super::Router<petgraph::graph::NodeIndex> {
    /// The lengths between each of some roots and all others, in the router of a `Graph`. The offsets must be valid.
    pub(crate) fn best_rows(
        &self,
        lists: [&[Vec<(petgraph::graph::NodeIndex, f64)>]; 2],
        direction: Direction,
        take: TakeRow,
    ) -> Result<()> {
        self.graph.rows(lists.map(|it| self.choices(it)), direction, take)
    }

    pub(super) fn choices(&self, lists: &[Vec<(petgraph::graph::NodeIndex, f64)>]) -> Choices {
        let ranks = &self.graph.table.ranks;
        Choices::new(lists.iter().map(|list| {
            list.iter().map(|&(node, offset)| Terminal { node: ranks[node.index()], offset })
        }))
    }
}

impl PreparedGraph {
    /// A row of lengths for each source, with infinity for no path.
    pub(super) fn best_table(
        &self,
        [sources, targets]: [Choices; 2],
        amend: Amend,
        control: &Control,
    ) -> Result<Vec<f64>> {
        let cells = Cells::new(sources.len(), targets.len())?;
        let (direction, lists) = if sources.len() >= LOPSIDED * targets.len() {
            (Direction::Backward, [targets, sources])
        } else {
            (Direction::Forward, [sources, targets])
        };
        let counter = control.counter(Stage::Rows, lists[0].len());
        counter.stop_if_cancelled()?;
        self.rows(lists, direction, &|root, first, lengths| {
            amend(direction, root, first, lengths);
            cells.store(direction, root, first, lengths);
            counter.add(usize::from(first == 0))
        })?;
        Ok(cells.into_lengths())
    }

    /// Climbs from the nodes of each root, and sweeps down to the nodes of all others.
    fn rows(
        &self,
        [roots, mut others]: [Choices; 2],
        direction: Direction,
        take: TakeRow,
    ) -> Result<()> {
        if others.len() == 0 {
            return Ok(());
        }
        let swept = Swept::new(&self.tree, others.terminals.iter().map(|it| it.node));
        for Terminal { node, .. } in &mut others.terminals {
            *node = swept.place(*node).expect("every target is swept") as Id;
        }
        let sweep = RowSweep { swept, others, direction, take };
        let roots: Vec<_> = roots.iter().collect();
        if roots.len() == 1 {
            return with_arcs!(self, |arcs| sweep.run::<1, _>(arcs, 0, &roots));
        }
        let tasks = roots.chunks(LANES).zip((0..).step_by(LANES));
        parallel::try_map(tasks, |(roots, first)| {
            with_arcs!(self, |arcs| sweep.run::<LANES, _>(arcs, first, roots))
        })
        .map(drop)
    }
}

/// What the sweeps of one table share.
struct RowSweep<'a> {
    swept: Swept,
    /// Their nodes are places among the swept.
    others: Choices,
    direction: Direction,
    take: TakeRow<'a>,
}

impl RowSweep<'_> {
    /// Finds the lengths of up to `L` roots, whose numbers start at `first_root`.
    fn run<const L: usize, const W: usize>(
        &self,
        arcs: WeightedArcs<W>,
        first_root: usize,
        roots: &[&[Terminal]],
    ) -> Result<()> {
        // Backwards, a climb is against the ways down, and the sweep against those up.
        let [up, down] = [false, true].map(WeightedArcs::<W>::way);
        let [climb, sweep] = self.direction.ordered(up, down);
        let mut found = vec![<[f64; L]>::NONE; self.swept.nodes.len()];
        for (lane, terminals) in roots.iter().enumerate() {
            let starts = terminals.iter().map(|it| (it.node, [it.offset]));
            for (node, [length]) in arcs.climb_from(starts, climb) {
                self.swept.place(node).into_iter().for_each(|place| found[place][lane] = length);
            }
        }
        arcs.descend(&self.swept, &mut found, sweep);
        let mut others = self.others.iter();
        let mut pieces = [[0.0; PIECE]; L];
        for first in (0..self.others.len()).step_by(PIECE) {
            let width = PIECE.min(self.others.len() - first);
            for (column, terminals) in (0..width).zip(&mut others) {
                let via = |best: [f64; L], it: &Terminal| {
                    best.or_via(&found[it.node as usize], it.offset)
                };
                let best = terminals.iter().fold(Label::NONE, via);
                pieces.iter_mut().zip(best).for_each(|(piece, length)| piece[column] = length);
            }
            for (lane, piece) in pieces.iter_mut().enumerate().take(roots.len()) {
                (self.take)(first_root + lane, first, &mut piece[..width])?;
            }
        }
        Ok(())
    }
}
