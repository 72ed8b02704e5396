//! The elimination order of a cell that is too small to be worth cutting.

use super::mesh::Neighbours;
use crate::geometry::Id;

const WORD: usize = u64::BITS as usize;

/// `nodes`, which must ascend, in minimum-degree order: each has the fewest neighbours once those
/// before it are eliminated, which joins their neighbours to each other.
///
/// Degrees count the separators around the cell too, so the nodes beside them go late. Each node's
/// neighbours are a row of bits: first the cell's own nodes, then those around it.
pub(super) fn minimum_degree(graph: &Neighbours, nodes: &[Id]) -> Vec<Id> {
    let neighbours = nodes.iter().flat_map(|&node| &graph[node]);
    let mut halo: Vec<_> =
        neighbours.filter(|n| nodes.binary_search(n).is_err()).copied().collect();
    halo.sort_unstable();
    halo.dedup();
    let column = |node: &Id| {
        nodes
            .binary_search(node)
            .unwrap_or_else(|_| nodes.len() + halo.partition_point(|n| n < node))
    };
    let width = (nodes.len() + halo.len()).div_ceil(WORD);
    let mut rows = vec![0u64; nodes.len() * width];
    let span = |row: usize| row * width..(row + 1) * width;
    for (row, node) in nodes.iter().enumerate() {
        // A node counts as its own neighbour, so that merging rows needs no exception.
        for bit in graph[*node].iter().map(column).chain([row]) {
            rows[span(row)][bit / WORD] |= 1 << (bit % WORD);
        }
    }
    let ones = |row: &[u64]| row.iter().map(|word| word.count_ones()).sum::<u32>();
    let mut degrees: Vec<_> = (0..nodes.len()).map(|row| ones(&rows[span(row)])).collect();
    let mut left: Vec<_> = (0..nodes.len()).collect();
    let mut order = Vec::with_capacity(nodes.len());
    let mut clique = vec![0; width];
    while let Some(at) = (0..left.len()).min_by_key(|&at| degrees[left[at]]) {
        let pivot = left.swap_remove(at);
        order.push(nodes[pivot]);
        clique.copy_from_slice(&rows[span(pivot)]);
        for &other in left.iter().filter(|&&bit| clique[bit / WORD] >> (bit % WORD) & 1 == 1) {
            let row = &mut rows[span(other)];
            row.iter_mut().zip(&clique).for_each(|(word, joined)| *word |= joined);
            row[pivot / WORD] &= !(1 << (pivot % WORD));
            degrees[other] = ones(row);
        }
    }
    order
}
