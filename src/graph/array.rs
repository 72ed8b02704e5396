//! The adjacency array: a list for each node, end to end, for graphs that do not grow.

use std::ops::{Index, IndexMut, Range};

use crate::geometry::Id;

/// Indexing by a node gives its list.
#[derive(Debug, Clone)]
pub(crate) struct AdjacencyArray<T> {
    /// Where each list starts, and where the last ends.
    starts: Vec<usize>,
    /// It may run on past the last list, to be reused.
    items: Vec<T>,
}

impl<T> Default for AdjacencyArray<T> {
    fn default() -> Self {
        AdjacencyArray { starts: vec![0], items: Vec::new() }
    }
}

impl<T: Copy + Default> AdjacencyArray<T> {
    /// The lists of `nodes` nodes, from pairs of a node and its next item.
    pub fn new(nodes: usize, pairs: impl Iterator<Item = (Id, T)> + Clone) -> Self {
        let mut array = Self::default();
        array.resize(nodes, pairs.clone().map(|(node, _)| (node, 1)));
        let mut ends = array.starts.clone();
        for (node, item) in pairs {
            array.items[ends[node as usize]] = item;
            ends[node as usize] += 1;
        }
        array
    }

    /// Makes lists for the caller to fill, from pairs of a node and some room to add to its list.
    pub fn resize(&mut self, nodes: usize, sizes: impl Iterator<Item = (Id, usize)>) {
        self.starts.clear();
        self.starts.resize(nodes + 1, 0);
        sizes.for_each(|(node, size)| self.starts[node as usize + 1] += size);
        let mut end = 0;
        for start in &mut self.starts {
            end += *start;
            *start = end;
        }
        if self.items.len() < end {
            self.items.resize(end, T::default());
        }
    }
}

impl<T> AdjacencyArray<T> {
    #[inline]
    pub fn node_count(&self) -> usize {
        self.starts.len() - 1
    }

    /// All lists, end to end.
    #[inline]
    pub fn items(&self) -> &[T] {
        &self.items[..self.starts[self.node_count()]]
    }

    pub fn items_mut(&mut self) -> &mut [T] {
        let end = self.starts[self.node_count()];
        &mut self.items[..end]
    }

    /// Where the list of a node stands among the [`items`](Self::items).
    #[inline(always)]
    pub fn range(&self, node: Id) -> Range<usize> {
        self.starts[node as usize]..self.starts[node as usize + 1]
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.starts[..]) + size_of_val(&self.items[..])
    }
}

impl AdjacencyArray<Id> {
    /// The graph on some distinct nodes, in which `nodes[i]` has number `i`.
    pub fn subgraph(&self, nodes: &[Id]) -> Self {
        let mut numbers = vec![Id::MAX; self.node_count()];
        (0..).zip(nodes).for_each(|(number, &node)| numbers[node as usize] = number);
        let mut items = vec![0; nodes.iter().map(|&node| self[node].len()).sum()];
        let mut starts = Vec::with_capacity(nodes.len() + 1);
        let mut end = 0;
        for &node in nodes {
            starts.push(end);
            for &other in &self[node] {
                items[end] = numbers[other as usize];
                end += usize::from(items[end] != Id::MAX);
            }
        }
        starts.push(end);
        items.truncate(end);
        AdjacencyArray { starts, items }
    }

    /// The connected components of an undirected graph, largest first, each in breadth-first order.
    pub fn components(&self) -> Vec<Vec<Id>> {
        let mut seen = vec![false; self.node_count()];
        let mut is_new = |&node: &Id| !std::mem::replace(&mut seen[node as usize], true);
        let mut components = Vec::new();
        for root in 0..self.node_count() as Id {
            if !is_new(&root) {
                continue;
            }
            let mut nodes = vec![root];
            let mut done = 0;
            while let Some(&node) = nodes.get(done) {
                nodes.extend(self[node].iter().copied().filter(&mut is_new));
                done += 1;
            }
            components.push(nodes);
        }
        components.sort_by_key(|nodes| std::cmp::Reverse(nodes.len()));
        components
    }
}

impl<T> Index<Id> for AdjacencyArray<T> {
    type Output = [T];

    #[inline(always)]
    fn index(&self, node: Id) -> &[T] {
        &self.items[self.range(node)]
    }
}

impl<T> IndexMut<Id> for AdjacencyArray<T> {
    #[inline(always)]
    fn index_mut(&mut self, node: Id) -> &mut [T] {
        let range = self.range(node);
        &mut self.items[range]
    }
}
