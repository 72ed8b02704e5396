//! A spatial index for points that come and go: a few fixed k-d trees of falling size, as in the
//! logarithmic method of Bentley and Saxe.

use crate::geometry::{Bounds, Cloud, Id, NodeId, Tree, vector};
use crate::graph::Heap;

/// Each tree has at least this many times the points of the next. More makes fewer trees to walk,
/// and builds each of them more often.
const GROWTH: usize = 16;

/// A removed point stays in its tree, and is passed over, until that tree is built again.
pub(super) struct Forest<const D: usize> {
    trees: Vec<Tree<D>>,
    /// For each point that is present, the number of the tree that stands for it.
    homes: Vec<Option<u8>>,
    /// The removals since all trees were last built.
    removals: usize,
}

impl<const D: usize> Forest<D> {
    pub fn new(cloud: &Cloud<D>, points: Vec<Id>) -> Self {
        let mut forest = Forest { trees: Vec::new(), homes: vec![None; cloud.len()], removals: 0 };
        forest.push_tree(cloud, points);
        forest
    }

    /// The points that are present, ascending.
    pub fn points(&self) -> Vec<Id> {
        (0..).zip(&self.homes).filter_map(|(point, home)| home.map(|_| point)).collect()
    }

    pub fn insert(&mut self, cloud: &Cloud<D>, point: Id) {
        self.homes.resize(cloud.len(), None);
        let mut points = vec![point];
        // A number that is used again goes to the last tree, so an earlier entry stays passed over.
        while let Some(last) = self.trees.last().filter(|it| it.len() < GROWTH * points.len()) {
            let number = self.trees.len() - 1;
            points.extend(last.inputs.iter().filter(|&&it| self.is_home(number, it)));
            self.trees.pop();
        }
        self.push_tree(cloud, points);
    }

    pub fn remove(&mut self, cloud: &Cloud<D>, point: Id) {
        self.homes[point as usize] = None;
        self.removals += 1;
        if 2 * self.removals > self.trees.first().map_or(0, Tree::len) {
            *self = Forest::new(cloud, self.points());
        }
    }

    fn push_tree(&mut self, cloud: &Cloud<D>, points: Vec<Id>) {
        if points.is_empty() {
            return;
        }
        let number = self.trees.len() as u8;
        points.iter().for_each(|&point| self.homes[point as usize] = Some(number));
        self.trees.push(Tree::new(&cloud.points, points.into_iter(), cloud.surface));
    }

    fn is_home(&self, tree: usize, point: Id) -> bool {
        self.homes[point as usize] == Some(tree as u8)
    }
}

#[derive(Clone, Copy)]
enum Entry<'a, const D: usize> {
    Node { tree: usize, node: NodeId },
    Point { point: Id, position: &'a [f64; D] },
}

/// The boxes and points of a forest, nearest first.
pub(super) struct Walk<'a, const D: usize> {
    forest: &'a Forest<D>,
    origin: [f64; D],
    /// It names entries from the end, so that of equally near ones the latest comes first. Many
    /// equal points then cost one way down a tree.
    heap: Heap,
    entries: Vec<Entry<'a, D>>,
}

impl<'a, const D: usize> Walk<'a, D> {
    pub fn new(forest: &'a Forest<D>, origin: [f64; D]) -> Self {
        let mut walk = Walk { forest, origin, heap: Heap::default(), entries: Vec::new() };
        (0..forest.trees.len()).for_each(|tree| walk.push_node(tree, 0));
        walk
    }

    /// The next point within a chord of `radius` that lies in no box for which `may_skip` holds. A
    /// point is tried as a box of no size.
    pub fn next(
        &mut self,
        radius: f64,
        mut may_skip: impl FnMut(&Bounds<D>) -> bool,
    ) -> Option<Id> {
        loop {
            let (_, name) = self.heap.pop().filter(|&(chord, _)| chord <= radius)?;
            let (number, at) = match self.entries[!name as usize] {
                // The answer may have changed since the point's leaf was opened.
                Entry::Point { position, .. } if may_skip(&Bounds::at(position)) => continue,
                Entry::Point { point, .. } => return Some(point),
                Entry::Node { tree, node } => (tree, node),
            };
            let tree = &self.forest.trees[number];
            let node = &tree.nodes[at as usize];
            if may_skip(&node.bounds) {
                continue;
            }
            if let Some(children) = node.children(at) {
                children.into_iter().for_each(|child| self.push_node(number, child));
                continue;
            }
            for site in node.sites() {
                let point = tree.inputs[site];
                let position = &tree.points()[site];
                if !may_skip(&Bounds::at(position)) && self.forest.is_home(number, point) {
                    self.push(
                        vector::chord(&self.origin, position),
                        Entry::Point { point, position },
                    );
                }
            }
        }
    }

    fn push_node(&mut self, tree: usize, node: NodeId) {
        let bounds = &self.forest.trees[tree].nodes[node as usize].bounds;
        self.push(bounds.gap(&Bounds::at(&self.origin)), Entry::Node { tree, node });
    }

    fn push(&mut self, chord: f64, entry: Entry<'a, D>) {
        self.heap.push(chord, !(self.entries.len() as Id));
        self.entries.push(entry);
    }
}
