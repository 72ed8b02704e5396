//! The net-tree, as a binary tree of balls.

use std::ops::{Index, Range};

use super::nets::{NetPoint, Nets};
use super::space::MetricSpace;
use crate::Result;
use crate::control::Control;
use crate::geometry::Id;

/// A position in [`NetTree::order`].
pub(super) type Site = u32;

/// A position in [`NetTree::balls`]. The root is 0.
pub(super) type BallId = u32;

/// A run of sites, all within `radius` of the first, which is the centre.
#[derive(Debug, Clone, Copy)]
pub(super) struct Ball {
    pub centre: Site,
    pub end: Site,
    pub radius: f64,
    /// The distance between the centres of the halves.
    between: f64,
    /// The first of two consecutive halves, or 0 for a single point.
    first_half: BallId,
}

impl Ball {
    /// The half that keeps the centre, and the other. A single point has none.
    pub fn halves(&self) -> Option<[BallId; 2]> {
        (self.first_half != 0).then_some([self.first_half, self.first_half + 1])
    }

    pub fn sites(&self) -> Range<usize> {
        self.centre as usize..self.end as usize
    }
}

/// Two disjoint balls. It stands for the pairs with a point in each.
#[derive(Debug, Clone, Copy)]
pub(super) struct BallPair {
    pub balls: [BallId; 2],
    /// The distance between their centres.
    pub distance: f64,
}

/// Each step down parts a net point from its farthest child, so that radii shrink as fast as they
/// can and only one new centre appears. Points at distance zero are halved.
pub(super) struct NetTree<'a> {
    pub space: &'a MetricSpace<'a>,
    /// The point at each site.
    pub order: Vec<Id>,
    /// Every ball comes before its halves.
    pub balls: Vec<Ball>,
}

impl<'a> NetTree<'a> {
    pub fn new(space: &'a MetricSpace<'a>, seed: u64, control: &Control) -> Result<Self> {
        let Nets { root, mut net_points, .. } = Nets::new(space, seed, control)?;
        let reach: Vec<_> = net_points.iter().map(|net_point| net_point.reach).collect();
        let mut order = Vec::new();
        let mut sites = vec![0; space.len()];
        let mut stack: Vec<_> = root.into_iter().collect();
        while let Some(id) = stack.pop() {
            let NetPoint { children, copies, .. } = &mut net_points[id as usize];
            children.sort_by(|&a, &b| reach[a as usize].total_cmp(&reach[b as usize]));
            sites[id as usize] = order.len() as Site;
            order.push(id);
            order.append(copies);
            stack.extend(children.iter().rev());
        }

        let ball = |centre, end| Ball { centre, end, radius: 0.0, between: 0.0, first_half: 0 };
        let mut balls: Vec<_> = root.map(|_| ball(0, order.len() as Site)).into_iter().collect();
        let mut next = 0;
        while let Some(&Ball { centre, end, .. }) = balls.get(next) {
            if end - centre > 1 {
                let child = net_points[order[centre as usize] as usize].children.pop();
                let (middle, radius, between) = match child.map(|child| child as usize) {
                    Some(child) => (sites[child], reach[child], net_points[child].to_parent),
                    None => (centre.midpoint(end), 0.0, 0.0),
                };
                let first_half = balls.len() as BallId;
                balls[next] = Ball { centre, end, radius, between, first_half };
                balls.extend([ball(centre, middle), ball(middle, end)]);
            }
            next += 1;
        }
        Ok(NetTree { space, order, balls })
    }

    /// The site of each point.
    pub fn sites(&self) -> Vec<Site> {
        let mut sites = vec![0; self.order.len()];
        (0..).zip(&self.order).for_each(|(site, &id)| sites[id as usize] = site);
        sites
    }

    pub fn distance(&self, a: Site, b: Site) -> f64 {
        self.space.distance(self.order[a as usize], self.order[b as usize])
    }

    /// The halves of every ball. Together they hold each pair of points exactly once.
    pub fn siblings(&self) -> impl Iterator<Item = BallPair> {
        let pair = |ball: &Ball| Some(BallPair { balls: ball.halves()?, distance: ball.between });
        self.balls.iter().filter_map(pair)
    }

    pub fn centres(&self, pair: BallPair) -> [Site; 2] {
        pair.balls.map(|ball| self[ball].centre)
    }

    pub fn radii(&self, pair: BallPair) -> [f64; 2] {
        pair.balls.map(|ball| self[ball].radius)
    }

    pub fn larger_side(&self, pair: BallPair) -> usize {
        usize::from(self[pair.balls[0]].radius < self[pair.balls[1]].radius)
    }

    /// The sum of the two radii. No two points of the pair are nearer than its distance less this.
    pub fn radius_sum(&self, pair: BallPair) -> f64 {
        self[pair.balls[0]].radius + self[pair.balls[1]].radius
    }

    /// Halves one side of a pair, for the price of one distance. A single point gives nothing.
    pub fn split(&self, pair: BallPair, side: usize) -> impl Iterator<Item = BallPair> + use<> {
        let pairs = self[pair.balls[side]].halves().map(|[kept, parted]| {
            let mut first = pair;
            let mut second = pair;
            (first.balls[side], second.balls[side]) = (kept, parted);
            let [a, b] = self.centres(second);
            second.distance = self.distance(a, b);
            [first, second]
        });
        pairs.into_iter().flatten()
    }
}

impl Index<BallId> for NetTree<'_> {
    type Output = Ball;

    fn index(&self, ball: BallId) -> &Ball {
        &self.balls[ball as usize]
    }
}
