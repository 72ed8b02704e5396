//! The exact Euclidean minimum spanning tree, by Borůvka's rounds over the k-d tree.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use petgraph::unionfind::UnionFind;

use crate::control::{Control, Counter, Stage};
use crate::geometry::vector::{self, larger};
use crate::geometry::{Bounds, Cloud, Copies, Id, Link, NodeId, Tree};
use crate::{Result, parallel};

/// The points in one task: more means less overhead, and a less even load.
const TASK: usize = 4096;

/// The searches between two looks at the monitor. In many dimensions each reads most of the points.
const SEARCHES_PER_REPORT: usize = 256;

/// Stands for no point, and for a node that holds several components.
const NONE: Id = Id::MAX;

/// The edges of a minimum spanning tree of the distinct points. Copies would add no length.
///
/// Each round joins every component to its nearest other one, which at least halves their number.
/// A cycle among those edges has edges of one length only, so it does not matter which is dropped.
pub(super) fn minimum_spanning_tree<const D: usize>(
    cloud: &Cloud<D>,
    control: &Control,
) -> Result<Vec<Link>> {
    let originals = Copies::find(&cloud.points).originals;
    let sites = &Tree::new(&cloud.points, originals.into_iter(), cloud.surface);
    let count = sites.len();
    let mut components = UnionFind::<Id>::new(count);
    let mut nearest = vec![Nearest { square: 0.0, site: NONE }; count];
    let mut links = Vec::with_capacity(count);
    let counter = control.counter(Stage::SpanningTree, count.saturating_sub(1));
    counter.add(0)?;
    while links.len() + 1 < count {
        let tree = ColouredTree::new(sites, |site| components.find_mut(site));
        let shortest = tree.shortest_exits(&mut nearest, &counter)?;
        let joined_before = links.len();
        for (from, exit) in nearest.iter().enumerate() {
            let length = &shortest[tree.site_colours[from] as usize];
            if exit.site != NONE && exit.square.to_bits() == length.load(Relaxed) {
                // One edge to a component and round. NaN equals no square.
                length.store(f64::NAN.to_bits(), Relaxed);
                if components.union(from as Id, exit.site) {
                    links.push(Link::new(sites.inputs[from], sites.inputs[exit.site as usize]));
                }
            }
        }
        counter.add(links.len() - joined_before)?;
    }
    Ok(links)
}

/// A site's nearest site in another component, and the square of their distance. While `site` is
/// `NONE` the square is a lower bound, which stays one because components only grow.
#[derive(Clone, Copy)]
struct Nearest {
    square: f64,
    site: Id,
}

/// The tree, with the components of one round.
struct ColouredTree<'a, const D: usize> {
    tree: &'a Tree<D>,
    /// The component of each site.
    site_colours: Vec<Id>,
    /// The component of all the sites in each node, or `NONE`.
    node_colours: Vec<Id>,
}

impl<'a, const D: usize> ColouredTree<'a, D> {
    fn new(tree: &'a Tree<D>, component: impl FnMut(Id) -> Id) -> Self {
        let site_colours: Vec<_> = (0..tree.len() as Id).map(component).collect();
        let mut node_colours = vec![NONE; tree.nodes.len()];
        let common = |a, b| if a == b { a } else { NONE };
        for (at, node) in tree.nodes.iter().enumerate().rev() {
            node_colours[at] = match node.children(at as NodeId) {
                Some([low, high]) => {
                    common(node_colours[low as usize], node_colours[high as usize])
                }
                None => site_colours[node.sites()].iter().copied().reduce(common).unwrap_or(NONE),
            };
        }
        ColouredTree { tree, site_colours, node_colours }
    }

    /// For each component, the bits of the squared length of its shortest edge to another. The
    /// bits of positive floats are ordered as the floats are.
    ///
    /// Threads share these bounds only to skip longer edges. Every site that ties for the shortest
    /// ends with its exit in `nearest`, so the tree does not depend on their timing.
    fn shortest_exits(&self, nearest: &mut [Nearest], counter: &Counter) -> Result<Vec<AtomicU64>> {
        let shortest: Vec<_> =
            nearest.iter().map(|_| AtomicU64::new(f64::INFINITY.to_bits())).collect();
        for (exit, &colour) in nearest.iter_mut().zip(&self.site_colours) {
            if exit.site == NONE || self.site_colours[exit.site as usize] == colour {
                exit.site = NONE;
            } else {
                shortest[colour as usize].fetch_min(exit.square.to_bits(), Relaxed);
            }
        }
        parallel::try_map(nearest.chunks_mut(TASK).enumerate(), |(task, exits)| -> Result<()> {
            for (from, exit) in (task * TASK..).zip(exits) {
                if from % SEARCHES_PER_REPORT == 0 {
                    counter.add(0)?;
                }
                let shortest = &shortest[self.site_colours[from] as usize];
                let bound = f64::from_bits(shortest.load(Relaxed));
                if exit.site == NONE && exit.square <= bound {
                    *exit = Nearest { square: bound.next_up(), site: NONE };
                    self.search(from, 0, exit);
                    if exit.site != NONE {
                        shortest.fetch_min(exit.square.to_bits(), Relaxed);
                    }
                }
            }
            Ok(())
        })?;
        Ok(shortest)
    }

    /// Lowers `best` to the nearest site of a node that is in another component than `from`.
    fn search(&self, from: usize, node: NodeId, best: &mut Nearest) {
        let points = self.tree.points();
        let nodes = &self.tree.nodes;
        let at = &points[from];
        let colour = self.site_colours[from];
        let Some([low, high]) = nodes[node as usize].children(node) else {
            for to in nodes[node as usize].sites() {
                let square = vector::chord_squared(at, &points[to]);
                if square < best.square && self.site_colours[to] != colour {
                    *best = Nearest { square, site: to as Id };
                }
            }
            return;
        };
        let gap_squared = |half: NodeId| {
            if self.node_colours[half as usize] == colour {
                return f64::INFINITY;
            }
            let Bounds { low, high } = &nodes[half as usize].bounds;
            let gap = std::array::from_fn(|k| larger(larger(low[k] - at[k], at[k] - high[k]), 0.0));
            vector::dot::<D>(&gap, &gap)
        };
        let low = (gap_squared(low), low);
        let high = (gap_squared(high), high);
        for (square, half) in if low.0 <= high.0 { [low, high] } else { [high, low] } {
            if square < best.square {
                self.search(from, half, best);
            }
        }
    }
}
