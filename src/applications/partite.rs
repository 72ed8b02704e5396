//! The spanner of a complete bipartite or k-partite graph.

use std::collections::HashMap;
use std::hash::Hash;

use petgraph::graph::UnGraph;

use super::ground::Ground;
use super::stars::{check_length, check_stretch_above, decompose, gather, star};
use crate::metric::{self, Metric, Space};
use crate::pairs::{Block, Record, Span, Sspd};
use crate::space::{Cloud, Id, Link};
use crate::spanner::emit;
use crate::{Builder, Point, Result};

impl Builder {
    /// Builds a graph whose edges all join different colours, and in which every two points of
    /// different colours have a path within the stretch `t`. Point `i` has `colours[i]`.
    ///
    /// The stretch must be above 3, because a missing edge between two colours takes three others.
    /// There are `O(n·log n/(t - 3)^d)` edges, for any number of colours.
    ///
    /// # Errors
    /// Those of [`build`](Self::build), [`InvalidParameter`](crate::Error::InvalidParameter) for a
    /// stretch of 3 or less, and [`LengthMismatch`](crate::Error::LengthMismatch) unless each point
    /// has a colour.
    ///
    /// # Example
    /// ```
    /// use geospanner::{Builder, Shape, applications, distance};
    ///
    /// let points = Shape::Uniform.generate::<2>(300, 1);
    /// let roles = Vec::from_iter((0..300).map(|i| if i < 100 { "depot" } else { "shop" }));
    /// let graph = Builder::new(4.0).partite(&points, &roles)?;
    /// assert!(applications::partite_stretch(&graph, &distance, &roles)?.holds(4.0));
    /// # Ok::<(), geospanner::Error>(())
    /// ```
    pub fn partite<P: Point<D> + Clone, const D: usize>(
        &self,
        points: &[P],
        colours: &[impl Eq + Hash],
    ) -> Result<UnGraph<P, f64>> {
        let cloud = Cloud::new(points)?;
        Ok(emit::graph(points, &cloud, links(&cloud, &numbered(colours), self)?))
    }

    /// Like [`partite`](Self::partite), under a metric.
    ///
    /// # Errors
    /// Those of [`partite`](Self::partite) and [`build_metric`](Self::build_metric).
    pub fn partite_metric<P: Clone + Sync>(
        &self,
        points: &[P],
        metric: &impl Metric<P>,
        colours: &[impl Eq + Hash],
    ) -> Result<UnGraph<P, f64>> {
        let space = Space::new(points, metric)?;
        metric::graph(points, &space, links(&space, &numbered(colours), self)?)
    }
}

/// For each entry, the position of the first that equals it.
pub(super) fn numbered(colours: &[impl Eq + Hash]) -> Vec<usize> {
    let mut firsts = HashMap::new();
    colours
        .iter()
        .enumerate()
        .map(|(index, colour)| *firsts.entry(colour).or_insert(index))
        .collect()
}

/// A block with its runs of one colour marked, so that a side which is nearly all of one colour
/// costs no more than its other points.
struct Painted<'a> {
    block: &'a Block,
    colours: &'a [usize],
    /// For each position, the next that has another colour.
    run_ends: Vec<u32>,
}

impl<'a> Painted<'a> {
    fn new(block: &'a Block, colours: &'a [usize]) -> Self {
        let mut run_ends = Vec::with_capacity(block.ids.len());
        for run in block.ids.chunk_by(|&a, &b| colours[a as usize] == colours[b as usize]) {
            let end = run_ends.len() + run.len();
            run_ends.resize(end, end as u32);
        }
        Painted { block, colours, run_ends }
    }

    fn is_like(&self, id: Id, hub: Id) -> bool {
        self.colours[id as usize] == self.colours[hub as usize]
    }

    /// The points of a side that have the hub's colour.
    fn like(&self, side: Span, hub: Id) -> impl Iterator<Item = Id> {
        self.block.side(side).iter().copied().filter(move |&id| self.is_like(id, hub))
    }

    /// The points of a side that have another colour than the hub.
    fn unlike(&self, side: Span, hub: Id) -> impl Iterator<Item = Id> {
        let from = move |place: u32| {
            let is_like = place < side.end && self.is_like(self.block.ids[place as usize], hub);
            Some(if is_like { self.run_ends[place as usize] } else { place })
                .filter(|&it| it < side.end)
        };
        let places = std::iter::successors(from(side.start), move |&place| from(place + 1));
        places.map(|place| self.block.ids[place as usize])
    }

    /// Call the colour of the hub `h` red. For `a` on the small side and `b` on the large:
    ///
    /// - if neither is red, `a, h, b` is at most `(1 + 2/s)·|ab|`;
    /// - if `a` is red, `a, q, h, b` is at most `(3 + 4/s)·|ab|`, where `q` is the point of the
    ///   large side that is nearest `h` and not red, so that `|hq| ≤ |hb|`;
    /// - if `b` is red, `a, h, p, b` is at most `(1 + 3/s)·|ab|`, where `p` is any point of the
    ///   small side that is not red.
    fn join(
        &self,
        ground: &dyn Ground,
        Record { small, large, hub }: Record,
        links: &mut Vec<Link>,
    ) {
        star(hub, self.unlike(small, hub).chain(self.unlike(large, hub)), links);
        if self.like(small, hub).any(|id| id != hub) {
            let nearest =
                self.unlike(large, hub).min_by_key(|&id| ground.distance(hub, id).to_bits());
            nearest.into_iter().for_each(|q| star(q, self.like(small, hub), links));
        }
        if let Some(p) = self.unlike(small, hub).next() {
            star(p, self.like(large, hub), links);
        }
    }
}

fn links(ground: &dyn Ground, colours: &[usize], options: &Builder) -> Result<Vec<Link>> {
    check_stretch_above(3.0, options.stretch, "a finite number above 3 between colours")?;
    check_length("colours", ground.len(), colours.len())?;
    let far_edges = |sspd: &Sspd, ids: &[Id]| {
        let colours = Vec::from_iter(ids.iter().map(|&id| colours[id as usize]));
        let mut count = 0;
        for painted in sspd.blocks().iter().map(|block| Painted::new(block, &colours)) {
            for pair in &painted.block.records {
                count += painted.unlike(pair.large, pair.hub).count();
                if count > options.control.size_limit {
                    return count;
                }
            }
        }
        count
    };
    let sspd = decompose(ground, 4.0 / (options.stretch - 3.0), options, far_edges)?;
    let painted = Vec::from_iter(sspd.blocks().iter().map(|block| Painted::new(block, colours)));
    gather(&sspd, &options.control, |block, _, pair, links| {
        painted[block].join(ground, pair, links)
    })
}
