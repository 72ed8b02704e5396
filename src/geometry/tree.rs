//! A balanced k-d tree that stores its points in spatial order.

use std::cmp::Ordering;
use std::ops::Range;

use super::capsule::Capsule;
use super::{Bounds, Id, Surface, vector};
use crate::parallel;

/// Points in a leaf. They are tested together, in vector lanes.
pub(crate) const LEAF: usize = 8;

/// Each aligned run of this many points is a subtree, so it can be given to one thread. Larger
/// blocks have less seam between them, and smaller ones fit the cache and spread more evenly.
pub(crate) const BLOCK: usize = 8192;

/// The number of a node in its [`Tree`]. The root is 0, and a left child follows its parent.
pub(crate) type NodeId = u32;

#[derive(Debug, Clone, Copy)]
pub(crate) struct Node<const D: usize> {
    pub bounds: Bounds<D>,
    /// The first of the node's points.
    pub start: Id,
    pub len: u32,
    /// The right child, or 0 in a leaf.
    right: NodeId,
    /// Whether the node's capsule is so thin that it is a better bound than its box.
    pub is_thin: bool,
}

impl<const D: usize> Node<D> {
    #[inline]
    pub fn sites(&self) -> Range<usize> {
        self.start as usize..(self.start + self.len) as usize
    }

    #[inline]
    pub fn children(&self, own: NodeId) -> Option<[NodeId; 2]> {
        (self.right != 0).then_some([own + 1, self.right])
    }
}

/// A point's number here is its *site*: its place in the order of the leaves.
#[derive(Debug)]
pub(crate) struct Tree<const D: usize> {
    points: Vec<[f64; D]>,
    /// The same positions by leaf and axis. The last one repeats to fill its leaf.
    lanes: Vec<[[f64; LEAF]; D]>,
    /// The input index of each site.
    pub inputs: Vec<Id>,
    pub nodes: Vec<Node<D>>,
    pub capsules: Vec<Capsule<D>>,
    pub surface: Surface,
}

#[derive(Clone, Copy)]
struct Item<const D: usize> {
    position: [f64; D],
    input: Id,
}

impl<const D: usize> Tree<D> {
    /// The tree over some of `points`, which has no node if there are none.
    pub fn new(points: &[[f64; D]], inputs: impl Iterator<Item = Id>, surface: Surface) -> Self {
        let mut items: Vec<_> =
            inputs.map(|input| Item { position: points[input as usize], input }).collect();
        let count = node_count(items.len());
        let blank = Node { bounds: Bounds::EMPTY, start: 0, len: 0, right: 0, is_thin: false };
        let mut nodes = vec![blank; count];
        let mut capsules = vec![Capsule::NONE; count];
        if count > 0 {
            Subtree {
                items: &mut items,
                start: 0,
                root: 0,
                nodes: &mut nodes,
                capsules: &mut capsules,
            }
            .build();
        }
        let points: Vec<_> = items.iter().map(|item| item.position).collect();
        let inputs = items.iter().map(|item| item.input).collect();
        let axis =
            |leaf: &[[f64; D]], k: usize| std::array::from_fn(|i| leaf[i.min(leaf.len() - 1)][k]);
        let lanes =
            points.chunks(LEAF).map(|leaf| std::array::from_fn(|k| axis(leaf, k))).collect();
        Tree { points, lanes, inputs, nodes, capsules, surface }
    }

    #[inline]
    pub fn len(&self) -> usize {
        self.inputs.len()
    }

    /// The input index of each site, with the rest of the tree freed.
    pub fn into_inputs(self) -> Vec<Id> {
        self.inputs
    }

    /// Reflects every point in the origin. Sites keep their numbers and their distances.
    pub fn mirror(&mut self) {
        let opposite = |point: [f64; D]| point.map(|x| 0.0 - x);
        self.points.iter_mut().for_each(|point| *point = opposite(*point));
        self.lanes.as_flattened_mut().as_flattened_mut().iter_mut().for_each(|x| *x = 0.0 - *x);
        self.capsules.iter_mut().for_each(|capsule| capsule.ends = capsule.ends.map(opposite));
        for Node { bounds, .. } in &mut self.nodes {
            *bounds = Bounds { low: opposite(bounds.high), high: opposite(bounds.low) };
        }
    }

    /// The number of axes up to the last along which any sites differ, and at least 1.
    pub fn dimension(&self) -> usize {
        let is_used = |&axis: &usize| {
            self.nodes.first().is_some_and(|root| root.bounds.low[axis] < root.bounds.high[axis])
        };
        (0..D).rfind(is_used).map_or(1, |axis| axis + 1)
    }

    /// The position of each site.
    #[inline]
    pub fn points(&self) -> &[[f64; D]] {
        &self.points
    }

    /// The positions in the leaf of a site.
    pub fn leaf(&self, site: Id) -> &[[f64; D]] {
        let start = site as usize / LEAF * LEAF;
        &self.points[start..self.len().min(start + LEAF)]
    }

    /// The coordinates in the leaf of a site, one site to a lane.
    #[inline]
    pub fn lanes(&self, site: Id) -> &[[f64; LEAF]; D] {
        &self.lanes[site as usize / LEAF]
    }

    /// The distance between two sites on the surface.
    #[inline]
    pub fn distance(&self, a: Id, b: Id) -> f64 {
        self.surface.distance(&self.points[a as usize], &self.points[b as usize])
    }

    /// Whether at most `most` points are within a chord of `radius` from `bounds`. It counts small
    /// nodes whole, so it may refuse a ball that is nearly full.
    pub fn holds_at_most(&self, bounds: &Bounds<D>, radius: f64, most: usize) -> bool {
        let whole = (most / 8).max(LEAF);
        let mut at = 0;
        let mut count = 0;
        while let Some(node) = self.nodes.get(at) {
            let is_near = node.bounds.gap(bounds) <= radius;
            if is_near && node.len as usize > whole {
                at += 1;
                continue;
            }
            count += if is_near { node.len as usize } else { 0 };
            if count > most {
                return false;
            }
            at += node_count(node.len as usize);
        }
        true
    }

    /// Whether no other point is within a chord of `radius` from a site.
    pub fn is_alone(&self, site: Id, radius: f64) -> bool {
        let point = &self.points[site as usize];
        let mut at = 0;
        while let Some(node) = self.nodes.get(at) {
            if node.bounds.gap(&Bounds::at(point)) > radius {
                at += node_count(node.len as usize);
                continue;
            }
            let is_near =
                |other: &[f64; D]| other != point && vector::chord(other, point) <= radius;
            if node.right == 0 && self.leaf(node.start).iter().any(is_near) {
                return false;
            }
            at += 1;
        }
        true
    }

    /// Roughly how many points are within a chord of `radius` from `centre`, and at least 1.
    pub fn count_near(&self, centre: &[f64; D], radius: f64) -> usize {
        let here = Bounds::at(centre);
        let mut at = 0;
        let mut count = 1;
        while let Some(node) = self.nodes.get(at) {
            let is_near = node.bounds.gap(&here) <= radius;
            let is_cut = is_near && node.bounds.span(&here) > radius;
            let is_large =
                node.len as usize > LEAF.max(count / 32) && node.bounds.diameter() > 0.5 * radius;
            if is_cut && is_large {
                at += 1;
                continue;
            }
            count += if is_near { node.len as usize >> u32::from(is_cut) } else { 0 };
            at += node_count(node.len as usize);
        }
        count
    }
}

fn node_count(points: usize) -> usize {
    (2 * points.div_ceil(LEAF)).saturating_sub(1)
}

/// The part of a tree that one call builds.
struct Subtree<'a, const D: usize> {
    items: &'a mut [Item<D>],
    start: usize,
    root: usize,
    nodes: &'a mut [Node<D>],
    capsules: &'a mut [Capsule<D>],
}

impl<const D: usize> Subtree<'_, D> {
    fn build(self) {
        let Subtree { items, start, root, nodes, capsules } = self;
        let len = items.len();
        let positions = items.iter().map(|item| &item.position);
        let bounds = Bounds::around(positions.clone());
        let axis = bounds.longest_axis();
        let mut right = 0;
        if len <= LEAF {
            capsules[0] = Capsule::around(positions.map(|&position| (position, 0.0)), axis);
        } else {
            let unit = if len > BLOCK { BLOCK } else { LEAF };
            let middle = len.div_ceil(unit) / 2 * unit;
            // Breaking ties along the next axis keeps the halves of a grid compact.
            let key = |item: &Item<D>| [item.position[axis], item.position[(axis + 1) % D]];
            items.select_nth_unstable_by(middle, |a, b| {
                let [a, a_next] = key(a);
                let [b, b_next] = key(b);
                if (a < b) | ((a == b) & (a_next < b_next)) {
                    Ordering::Less
                } else if (a == b) & (a_next == b_next) {
                    Ordering::Equal
                } else {
                    Ordering::Greater
                }
            });
            let skip = node_count(middle);
            right = root + 1 + skip;
            let (items, more_items) = items.split_at_mut(middle);
            let (first_nodes, more_nodes) = nodes[1..].split_at_mut(skip);
            let (first_capsules, more_capsules) = capsules[1..].split_at_mut(skip);
            let first = Subtree {
                items,
                start,
                root: root + 1,
                nodes: first_nodes,
                capsules: first_capsules,
            };
            let second = Subtree {
                items: more_items,
                start: start + middle,
                root: right,
                nodes: more_nodes,
                capsules: more_capsules,
            };
            if len > BLOCK {
                parallel::join(|| first.build(), || second.build());
            } else {
                first.build();
                second.build();
            }
            let halves = [capsules[1], capsules[1 + skip]];
            let balls = halves.iter().flat_map(|half| half.ends.map(|end| (end, half.radius)));
            capsules[0] = Capsule::around(balls, axis);
        }
        let is_thin = capsules[0].is_thin();
        nodes[0] =
            Node { bounds, start: start as Id, len: len as u32, right: right as NodeId, is_thin };
    }
}
