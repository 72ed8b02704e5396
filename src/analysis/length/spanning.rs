//! The exact Euclidean minimum spanning tree, by Borůvka's rounds over a balanced k-d tree.

use std::ops::Range;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use petgraph::unionfind::UnionFind;

use crate::parallel;
use crate::space::vector::{self, larger};
use crate::space::{Bounds, Copies, Id, Link};

/// The most points in a leaf: more means fewer boxes to test, and more distances.
const LEAF: usize = 16;

/// The points in one task: more means less overhead, and a less even load.
const TASK: usize = 4096;

/// Stands for no point, and for a box that holds several components.
const NONE: Id = Id::MAX;

/// The edges of a minimum spanning tree of the distinct points. Copies would add no length.
///
/// Each round joins every component to its nearest other one, which at least halves their number.
/// A cycle among those edges has edges of one length only, so it does not matter which is dropped.
pub(super) fn minimum_spanning_tree<const D: usize>(points: &[[f64; D]]) -> Vec<Link> {
    let originals = Copies::find(points).originals;
    let mut tree = Tree::new(originals.iter().map(|&id| Site { at: points[id as usize], id }));
    let count = originals.len();
    let mut components = UnionFind::<Id>::new(count);
    let mut nearest = vec![Nearest { square: 0.0, site: NONE }; count];
    let mut links = Vec::with_capacity(count);
    while links.len() + 1 < count {
        tree.colour(|site| components.find_mut(site));
        let shortest = tree.shortest_exits(&mut nearest);
        for (from, exit) in nearest.iter().enumerate() {
            let length = &shortest[tree.site_colours[from] as usize];
            if exit.site != NONE && exit.square.to_bits() == length.load(Relaxed) {
                // One edge to a component and round. NaN equals no square.
                length.store(f64::NAN.to_bits(), Relaxed);
                if components.union(from as Id, exit.site) {
                    links.push(Link::new(tree.sites[from].id, tree.sites[exit.site as usize].id));
                }
            }
        }
    }
    links
}

struct Site<const D: usize> {
    at: [f64; D],
    id: Id,
}

/// A site's nearest site in another component, and the square of their distance. While `site` is
/// `NONE` the square is a lower bound, which stays one because components only grow.
#[derive(Clone, Copy)]
struct Nearest {
    square: f64,
    site: Id,
}

/// Box `b` has children `2b` and `2b + 1`, which halve its sites. The depth is below 32 whatever
/// the spread, which a tree that halves space cannot promise.
struct Tree<const D: usize> {
    sites: Vec<Site<D>>,
    boxes: Vec<Bounds<D>>,
    /// The component of each site.
    site_colours: Vec<Id>,
    /// The component of all the sites in each box, or `NONE`.
    box_colours: Vec<Id>,
}

/// A box of a [`Tree`] with its sites.
struct Branch {
    index: usize,
    sites: Range<usize>,
}

impl Branch {
    fn root(count: usize) -> Self {
        Branch { index: 1, sites: 0..count }
    }

    #[inline]
    fn halves(&self) -> Option<[Branch; 2]> {
        let Range { start, end } = self.sites;
        let middle = start + (end - start) / 2;
        (end - start > LEAF).then_some([
            Branch { index: 2 * self.index, sites: start..middle },
            Branch { index: 2 * self.index + 1, sites: middle..end },
        ])
    }
}

impl<const D: usize> Tree<D> {
    fn new(sites: impl Iterator<Item = Site<D>>) -> Self {
        let mut sites = Vec::from_iter(sites);
        let mut boxes = vec![Bounds::EMPTY; 2 * sites.len().div_ceil(LEAF).next_power_of_two()];
        let mut pending = vec![Branch::root(sites.len())];
        while let Some(branch) = pending.pop() {
            let own = &mut sites[branch.sites.clone()];
            boxes[branch.index] = Bounds::around(own.iter().map(|site| &site.at));
            if let Some(halves) = branch.halves() {
                let (middle, axis) = (halves[0].sites.len(), boxes[branch.index].longest_axis());
                own.select_nth_unstable_by(middle, |a, b| a.at[axis].total_cmp(&b.at[axis]));
                pending.extend(halves);
            }
        }
        Tree { box_colours: vec![NONE; boxes.len()], site_colours: Vec::new(), sites, boxes }
    }

    fn colour(&mut self, component: impl FnMut(Id) -> Id) {
        self.site_colours = (0..self.sites.len() as Id).map(component).collect();
        self.colour_box(Branch::root(self.sites.len()));
    }

    fn colour_box(&mut self, branch: Branch) -> Id {
        let common = |a, b| if a == b { a } else { NONE };
        let colour = match branch.halves() {
            Some([low, high]) => common(self.colour_box(low), self.colour_box(high)),
            None => self.site_colours[branch.sites].iter().copied().reduce(common).unwrap_or(NONE),
        };
        self.box_colours[branch.index] = colour;
        colour
    }

    /// For each component, the bits of the squared length of its shortest edge to another. The
    /// bits of positive floats are ordered as the floats are.
    ///
    /// Threads share these bounds only to skip longer edges. Every site that ties for the shortest
    /// ends with its exit in `nearest`, so the tree does not depend on their timing.
    fn shortest_exits(&self, nearest: &mut [Nearest]) -> Vec<AtomicU64> {
        let shortest =
            Vec::from_iter(nearest.iter().map(|_| AtomicU64::new(f64::INFINITY.to_bits())));
        for (exit, &colour) in nearest.iter_mut().zip(&self.site_colours) {
            if exit.site == NONE || self.site_colours[exit.site as usize] == colour {
                exit.site = NONE;
            } else {
                shortest[colour as usize].fetch_min(exit.square.to_bits(), Relaxed);
            }
        }
        parallel::map(nearest.chunks_mut(TASK).enumerate(), |(task, exits)| {
            for (from, exit) in (task * TASK..).zip(exits) {
                let shortest = &shortest[self.site_colours[from] as usize];
                let bound = f64::from_bits(shortest.load(Relaxed));
                if exit.site == NONE && exit.square <= bound {
                    *exit = Nearest { square: bound.next_up(), site: NONE };
                    self.search(from, Branch::root(self.sites.len()), exit);
                    if exit.site != NONE {
                        shortest.fetch_min(exit.square.to_bits(), Relaxed);
                    }
                }
            }
        });
        shortest
    }

    /// Lowers `best` to the nearest site of the branch that is in another component than `from`.
    fn search(&self, from: usize, branch: Branch, best: &mut Nearest) {
        let (at, colour) = (&self.sites[from].at, self.site_colours[from]);
        let Some([low, high]) = branch.halves() else {
            for to in branch.sites {
                let square = vector::chord_squared(at, &self.sites[to].at);
                if square < best.square && self.site_colours[to] != colour {
                    *best = Nearest { square, site: to as Id };
                }
            }
            return;
        };
        let gap_squared = |half: &Branch| {
            if self.box_colours[half.index] == colour {
                return f64::INFINITY;
            }
            let Bounds { low, high } = &self.boxes[half.index];
            let gap = std::array::from_fn(|k| larger(larger(low[k] - at[k], at[k] - high[k]), 0.0));
            vector::dot::<D>(&gap, &gap)
        };
        let (low, high) = ((gap_squared(&low), low), (gap_squared(&high), high));
        for (square, half) in if low.0 <= high.0 { [low, high] } else { [high, low] } {
            if square < best.square {
                self.search(from, half, best);
            }
        }
    }
}
