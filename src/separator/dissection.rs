//! Cutting the sides again and again: the separator tree, and the elimination order that it gives.

use std::fmt;
use std::ops::Range;

use petgraph::visit::IntoNodeReferences;

use super::cutter::{Cutter, NamedGraph};
use super::mesh::{Mesh, Neighbours, Piece, Pieces};
use super::positions::Positions;
use crate::geometry::Id;
use crate::graph::network;
use crate::{GraphView, Point, Result, parallel};

/// A cell with at most this many nodes is not cut. Larger is quicker, and adds fill.
const LEAF_SIZE: usize = 128;

/// A cell below the root with fewer nodes than this tries only [`FEW_CENTRES`], since more gain nothing there.
const SMALL_CELL: usize = 1024;
const FEW_CENTRES: usize = 4;

const WORD: usize = u64::BITS as usize;

/// The nodes of `graph` in nested-dissection order, first eliminated first.
///
/// Each separator comes after the two sides that it parts. Eliminating nodes in this order, as a
/// sparse Cholesky factorisation or a [`Router`](crate::routing::Router) does, adds few edges:
/// O(n log n) on a spanner in the plane. The node weights are the points; edge weights and
/// directions play no part. [`Cutter::dissect`] takes options, and gives the tree too.
///
/// # Complexity
/// It costs O(log n) times as much as one [`ring_separator`](super::ring_separator).
///
/// # Errors
/// Names the node whose position is outside the [`limits`](crate::limits).
///
/// ```
/// let points = geospanner::Shape::Uniform.generate::<2>(500, 1);
/// let graph = geospanner::spanner(&points, 1.5)?;
/// let order = geospanner::separator::dissection_order(&graph)?;
/// assert_eq!(order.len(), 500);
/// assert!(order.ends_with(&geospanner::ring_separator(&graph)?.separator));
/// # Ok::<(), geospanner::Error>(())
/// ```
pub fn dissection_order<G, const D: usize>(graph: G) -> Result<Vec<G::NodeId>>
where
    G: GraphView + IntoNodeReferences,
    G::NodeWeight: Point<D>,
{
    Ok(Cutter::new().dissect(graph)?.into_order())
}

/// A separator tree, made by [`Cutter::dissect`], and its elimination order.
///
/// The root is the whole graph. A cell of more than 128 nodes has a separator and two sides, which
/// are cells again and meet the balance. Smaller cells are leaves.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Dissection<N> {
    order: Vec<N>,
    /// Level by level from the root.
    spans: Vec<CellSpan>,
}

/// Where a cell is stored.
#[derive(Debug, Clone, PartialEq, Eq)]
struct CellSpan {
    /// Its place in the order: the inside, the outside, then the separator.
    nodes: Range<usize>,
    /// The span of its inside, which that of its outside follows.
    inside: Option<usize>,
}

impl<N> Dissection<N> {
    /// Every node once, first eliminated first. A cell's nodes are consecutive: its inside, its
    /// outside, then its separator. A leaf is in minimum-degree order.
    pub fn order(&self) -> &[N] {
        &self.order
    }

    /// The [`order`](Self::order), without the tree.
    pub fn into_order(self) -> Vec<N> {
        self.order
    }

    /// The cell that holds every node.
    pub fn root(&self) -> Cell<'_, N> {
        Cell { tree: self, index: 0 }
    }
}

/// A part of the graph in a [`Dissection`]. Edges leave it only for the separators of the cells
/// above it.
#[derive(Clone, Copy)]
pub struct Cell<'a, N> {
    tree: &'a Dissection<N>,
    index: usize,
}

impl<'a, N> Cell<'a, N> {
    /// All its nodes, those of its sides too, in elimination order.
    pub fn nodes(&self) -> &'a [N] {
        &self.tree.order[self.tree.spans[self.index].nodes.clone()]
    }

    /// Its inside and its outside, or `None` for a leaf. No edge joins the two.
    pub fn sides(&self) -> Option<[Cell<'a, N>; 2]> {
        let inside = self.tree.spans[self.index].inside?;
        Some([inside, inside + 1].map(|index| Cell { tree: self.tree, index }))
    }

    /// The nodes that part its sides. A leaf has none, and nor has a cell that was in pieces
    /// which met the balance.
    pub fn separator(&self) -> &'a [N] {
        self.sides().map_or(&[], |[a, b]| &self.nodes()[a.nodes().len() + b.nodes().len()..])
    }
}

impl<N: fmt::Debug> fmt::Debug for Cell<'_, N> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut cell = f.debug_struct("Cell");
        cell.field("nodes", &self.nodes()).field("separator", &self.separator()).finish()
    }
}

/// What becomes of a cell.
enum CellOutcome {
    Leaf(Vec<Id>),
    Cut(Box<Pieces>),
}

impl Cutter {
    /// Cuts a graph whose node weights are its points, then each side, and so on down to cells of
    /// at most 128 nodes. The first cut is that of [`separate`](Self::separate).
    ///
    /// # Complexity
    /// It takes O(n + m) space, and each of the O(log n) levels about as long as the first cut.
    ///
    /// # Errors
    /// As for [`separate`](Self::separate).
    ///
    /// ```
    /// use geospanner::separator::Cutter;
    ///
    /// let points = geospanner::Shape::Uniform.generate::<2>(1000, 1);
    /// let tree = Cutter::new().dissect(&geospanner::spanner(&points, 1.5)?)?;
    /// let mut cell = tree.root();
    /// while let Some([inside, _outside]) = cell.sides() {
    ///     println!("{} of {} nodes", cell.separator().len(), cell.nodes().len());
    ///     cell = inside;
    /// }
    /// assert!(tree.order().starts_with(cell.nodes()));
    /// # Ok::<(), geospanner::Error>(())
    /// ```
    pub fn dissect<G, const D: usize>(&self, graph: G) -> Result<Dissection<G::NodeId>>
    where
        G: GraphView + IntoNodeReferences,
        G::NodeWeight: Point<D>,
    {
        self.dissect_at(graph, network::stored_positions(graph)?.into())
    }

    /// Like [`dissect`](Self::dissect), where `position` gives the point of each node.
    pub fn dissect_with<G: GraphView, P: Point<D>, const D: usize>(
        &self,
        graph: G,
        position: impl FnMut(G::NodeId) -> P,
    ) -> Result<Dissection<G::NodeId>> {
        self.dissect_at(graph, network::positions(graph, position)?.into())
    }

    pub(crate) fn dissect_at<G: GraphView>(
        &self,
        graph: G,
        points: Positions,
    ) -> Result<Dissection<G::NodeId>> {
        let NamedGraph { nodes, graph } = self.read(graph)?;
        let Dissection { order, spans } = dissect(Mesh { graph, points }, self)?;
        Ok(Dissection { order: order.iter().map(|&node| nodes[node as usize]).collect(), spans })
    }
}

/// Works a level at a time, since a loose balance can make the tree too deep for the stack.
fn dissect(mesh: Mesh, cutter: &Cutter) -> Result<Dissection<Id>> {
    let whole = Piece::whole(mesh);
    let counter = cutter.counter(whole.len(), (whole.len() / LEAF_SIZE).max(1).ilog2() + 1);
    let graph = whole.mesh.graph.clone();
    let hasty = cutter.clone().centres(cutter.centres.min(FEW_CENTRES));
    let mut order = vec![0; whole.len()];
    let mut spans = vec![CellSpan { nodes: 0..whole.len(), inside: None }];
    let mut level = vec![whole];
    while !level.is_empty() {
        let first = spans.len() - level.len();
        let outcomes = parallel::map(std::mem::take(&mut level), |piece| {
            if piece.len() <= LEAF_SIZE {
                return Ok(CellOutcome::Leaf(minimum_degree(&graph, &piece.origins)));
            }
            let cutter = if first > 0 && piece.len() < SMALL_CELL { &hasty } else { cutter };
            let cut = cutter.halve(&piece.mesh, &counter);
            cut.map(|found| CellOutcome::Cut(Box::new(piece.split(&found.cut))))
        });
        for (index, outcome) in (first..).zip(outcomes) {
            let Range { mut start, end } = spans[index].nodes;
            match outcome? {
                CellOutcome::Leaf(nodes) => order[start..end].copy_from_slice(&nodes),
                CellOutcome::Cut(split) => {
                    spans[index].inside = Some(spans.len());
                    for side in [split.inside, split.outside] {
                        spans.push(CellSpan { nodes: start..start + side.len(), inside: None });
                        start += side.len();
                        level.push(side);
                    }
                    order[start..end].copy_from_slice(&split.separator);
                }
            }
        }
    }
    Ok(Dissection { order, spans })
}

/// The elimination order of a cell that is too small to be worth cutting.
///
/// It is `nodes`, which must ascend, in minimum-degree order: each has the fewest neighbours once
/// those before it are eliminated, which joins their neighbours to each other. Of equal degrees the lowest
/// in the elimination tree goes first, so that a chain of nodes makes a shallow tree.
///
/// Degrees count the separators around the cell too, so the nodes beside them go late. Each node's
/// neighbours are a row of bits: first the cell's own nodes, then those around it.
fn minimum_degree(graph: &Neighbours, nodes: &[Id]) -> Vec<Id> {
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
    // Each node's degree, and its height so far in the elimination tree.
    let mut keys: Vec<_> = (0..nodes.len()).map(|row| (ones(&rows[span(row)]), 0_u32)).collect();
    let mut left: Vec<_> = (0..nodes.len()).collect();
    let mut order = Vec::with_capacity(nodes.len());
    let mut clique = vec![0; width];
    while let Some(at) = (0..left.len()).min_by_key(|&at| keys[left[at]]) {
        let pivot = left.swap_remove(at);
        order.push(nodes[pivot]);
        clique.copy_from_slice(&rows[span(pivot)]);
        for &other in left.iter().filter(|&&bit| clique[bit / WORD] >> (bit % WORD) & 1 == 1) {
            let row = &mut rows[span(other)];
            row.iter_mut().zip(&clique).for_each(|(word, joined)| *word |= joined);
            row[pivot / WORD] &= !(1 << (pivot % WORD));
            keys[other] = (ones(row), keys[other].1.max(keys[pivot].1 + 1));
        }
    }
    order
}
