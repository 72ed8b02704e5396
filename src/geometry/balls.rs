//! A tree of bounding balls, for items that have an extent, such as segments.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::Range;

use super::{Bounds, Id, NodeId, Surface, Tree, vector};

#[derive(Debug, Clone, Copy)]
pub(crate) struct BoundingBall<const D: usize> {
    pub centre: [f64; D],
    pub radius: f64,
}

impl<const D: usize> BoundingBall<D> {
    pub fn at(centre: [f64; D]) -> Self {
        BoundingBall { centre, radius: 0.0 }
    }

    /// Holds the shortest way between two positions on either surface, since an arc of up to half a
    /// circle lies in the ball that has its chord for a diameter.
    pub fn between(a: &[f64; D], b: &[f64; D]) -> Self {
        Self::around([a, b].into_iter().map(|&end| Self::at(end)))
    }

    /// Holds at least one ball, with room for rounding.
    pub fn around(balls: impl Iterator<Item = Self> + Clone) -> Self {
        let grow = |bounds: Bounds<D>, Self { centre, radius }| {
            let [low, high] = [-radius, radius].map(|step| centre.map(|x| x + step));
            bounds.union(&Bounds { low, high })
        };
        let centre = balls.clone().fold(Bounds::EMPTY, grow).centre();
        let reach = balls.map(|ball| vector::chord(&centre, &ball.centre) + ball.radius);
        let size = centre.iter().fold(0.0, |size, x| x.abs().max(size));
        let radius = reach.fold(0.0, f64::max) * (1.0 + 1e-9) + size * vector::rounding::<D>();
        BoundingBall { centre, radius }
    }

    /// The least chord from a point to the ball.
    #[inline]
    pub fn gap(&self, point: &[f64; D]) -> f64 {
        vector::larger(vector::chord(&self.centre, point) - self.radius, 0.0)
    }
}

/// What lies below a node of a [`BallTree`].
#[derive(Debug, Clone)]
pub(crate) enum Below {
    Nodes(Range<NodeId>),
    Item(Id),
}

#[derive(Debug, Clone)]
pub(crate) struct BallNode<const D: usize> {
    pub ball: BoundingBall<D>,
    pub below: Below,
}

/// It has the shape of the k-d tree over the centres. The root is node 0, unless there is no item.
#[derive(Debug, Clone)]
pub(crate) struct BallTree<const D: usize> {
    pub nodes: Vec<BallNode<D>>,
}

impl<const D: usize> BallTree<D> {
    /// Item `i` lies in `balls[i]`.
    pub fn new(balls: &[BoundingBall<D>]) -> Self {
        let centres: Vec<_> = balls.iter().map(|ball| ball.centre).collect();
        let tree = Tree::new(&centres, 0..balls.len() as Id, Surface::Flat);
        let items = |at: NodeId| tree.inputs[tree.nodes[at as usize].sites()].iter();
        let inner = |at: NodeId| BallNode {
            ball: BoundingBall::around(items(at).map(|&item| balls[item as usize])),
            below: Below::Nodes(0..0),
        };
        let leaf = |&item: &Id| BallNode { ball: balls[item as usize], below: Below::Item(item) };
        let mut nodes: Vec<_> = (!balls.is_empty()).then(|| inner(0)).into_iter().collect();
        let mut stack = vec![(0, 0); nodes.len()];
        while let Some((own, at)) = stack.pop() {
            let first = nodes.len();
            match tree.nodes[at as usize].children(at) {
                Some([left, right]) => {
                    nodes.extend([inner(left), inner(right)]);
                    stack.extend([(first + 1, right), (first, left)]);
                }
                None => nodes.extend(items(at).map(leaf)),
            }
            nodes[own].below = Below::Nodes(first as NodeId..nodes.len() as NodeId);
        }
        BallTree { nodes }
    }

    /// Visits the items whose balls, and all above them, are wanted.
    pub fn visit(&self, is_wanted: impl Fn(&BoundingBall<D>) -> bool, mut visit: impl FnMut(Id)) {
        self.visit_among(0..self.nodes.len().min(1) as NodeId, &is_wanted, &mut visit);
    }

    fn visit_among(
        &self,
        nodes: Range<NodeId>,
        is_wanted: &impl Fn(&BoundingBall<D>) -> bool,
        visit: &mut impl FnMut(Id),
    ) {
        let nodes = self.nodes[nodes.start as usize..nodes.end as usize].iter();
        nodes.filter(|node| is_wanted(&node.ball)).for_each(|node| match &node.below {
            Below::Nodes(children) => self.visit_among(children.clone(), is_wanted, visit),
            &Below::Item(item) => visit(item),
        });
    }

    /// Visits items nearest ball first. Each visit returns the chord beyond which none is wanted.
    pub fn visit_near(&self, point: &[f64; D], mut visit: impl FnMut(Id) -> f64) {
        // The bits of a number that is not negative order as it does.
        let entry = |at: NodeId| Reverse((self.nodes[at as usize].ball.gap(point).to_bits(), at));
        let mut heap = BinaryHeap::with_capacity(64);
        heap.extend((0..self.nodes.len().min(1) as NodeId).map(entry));
        let mut limit = f64::INFINITY;
        while let Some((_, at)) = heap.pop().map(|it| it.0).filter(|it| it.0 <= limit.to_bits()) {
            match &self.nodes[at as usize].below {
                Below::Nodes(children) => heap.extend(children.clone().map(entry)),
                &Below::Item(item) => limit = visit(item),
            }
        }
    }
}
