//! Nested nets, grown one point at a time.
//!
//! Each point has a *cover*, a power of two. The points whose cover is at least `r` are more than
//! `r` apart, so they are a net at that scale. A point's parent has a greater cover, and is within
//! twice the point's own. In doubling dimension `d` a point has `2^O(d)` children at each scale.

use super::space::MetricSpace;
use crate::Result;
use crate::control::{Control, Stage};
use crate::geometry::Id;
use crate::random::{generator, permutation};

/// The points inserted between two reports. Each can cost a distance to every earlier one.
const POINTS_PER_REPORT: usize = 64;

/// A point's place in the nets.
#[derive(Debug, Clone, Default)]
pub(super) struct NetPoint {
    parent: Option<Id>,
    cover: f64,
    /// The greatest distance to a descendant.
    radius: f64,
    pub to_parent: f64,
    /// The greatest distance from the parent to this point or a descendant.
    pub reach: f64,
    pub children: Vec<Id>,
    /// Later points at distance zero. They are in no net.
    pub copies: Vec<Id>,
}

pub(super) struct Nets {
    pub root: Option<Id>,
    pub net_points: Vec<NetPoint>,
    /// The distance from the new point to each point that its search has met.
    seen: Vec<f64>,
    stack: Vec<Id>,
}

impl Nets {
    /// Inserts the points in random order. A net point is then likely to lie where most points
    /// near it do, so that a deep cluster keeps one centre over many scales.
    pub fn new(space: &MetricSpace, seed: u64, control: &Control) -> Result<Self> {
        let mut ids = permutation(&mut generator(seed), space.len() as Id);
        let net_points = vec![NetPoint::default(); ids.len()];
        let mut nets =
            Nets { root: ids.pop(), net_points, seen: vec![0.0; space.len()], stack: vec![] };
        let Some(root) = nets.root else { return Ok(nets) };
        nets.net_points[root as usize].cover = f64::INFINITY;
        let counter = control.counter(Stage::Nets, ids.len());
        for batch in ids.chunks(POINTS_PER_REPORT) {
            for &id in batch {
                let parent = nets.nearest_cover(space, root, id);
                space.check()?;
                nets.attach(id, parent);
            }
            counter.add(batch.len())?;
        }
        Ok(nets)
    }

    /// The nearest point that has `new` within its cover.
    ///
    /// With a cover below that distance, `new` keeps every net separated: a point too close to it
    /// in some net would cover it, and be nearer.
    fn nearest_cover(&mut self, space: &MetricSpace, root: Id, new: Id) -> Id {
        let Nets { net_points, seen, stack, .. } = self;
        let mut nearest = root;
        let mut least = space.distance(new, root);
        seen[root as usize] = least;
        stack.clear();
        stack.push(root);
        while let Some(id) = stack.pop().filter(|_| least > 0.0) {
            let net_point = &net_points[id as usize];
            let distance = seen[id as usize];
            if distance > net_point.radius + least.min(net_point.cover / 2.0) {
                continue;
            }
            let waiting = stack.len();
            for &id in &net_point.children {
                let child = &net_points[id as usize];
                let within = child.cover.max(child.radius + child.cover / 2.0);
                if (distance - child.to_parent).abs() > within.min(child.radius + least) {
                    continue;
                }
                let distance = space.distance(new, id);
                seen[id as usize] = distance;
                if distance <= child.cover && distance < least {
                    (nearest, least) = (id, distance);
                }
                stack.push(id);
            }
            stack[waiting..].sort_by(|&a, &b| seen[b as usize].total_cmp(&seen[a as usize]));
        }
        nearest
    }

    /// The search has met all ancestors, so their radii stay exact at no further cost.
    fn attach(&mut self, new: Id, parent: Id) {
        let distance = self.seen[parent as usize];
        if distance == 0.0 {
            return self.net_points[parent as usize].copies.push(new);
        }
        self.net_points[parent as usize].children.push(new);
        let net_point = &mut self.net_points[new as usize];
        (net_point.parent, net_point.to_parent) = (Some(parent), distance);
        net_point.cover = power_of_two_below(distance);
        let mut id = new as usize;
        while let Some(parent) = self.net_points[id].parent.map(|parent| parent as usize) {
            self.net_points[id].reach = self.net_points[id].reach.max(self.seen[parent]);
            self.net_points[parent].radius = self.net_points[parent].radius.max(self.seen[parent]);
            id = parent;
        }
    }
}

fn power_of_two_below(positive: f64) -> f64 {
    f64::from_bits(positive.next_down().to_bits() & f64::INFINITY.to_bits())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Shape;
    use crate::metric::Manhattan;

    #[test]
    fn nets_are_separated_and_parents_are_near() {
        for &shape in Shape::ALL {
            let points = shape.generate::<2>(300, 1);
            let space = MetricSpace::new(&points, &Manhattan).unwrap();
            let net_points = Nets::new(&space, 2, &Control::default()).unwrap().net_points;
            let apart = |a: u32, b: u32| -> f64 {
                (0..2).map(|k| (points[a as usize][k] - points[b as usize][k]).abs()).sum()
            };
            let in_nets = || (0..).zip(&net_points).filter(|(_, net_point)| net_point.cover > 0.0);
            for (a, net_point) in in_nets() {
                for (b, other) in in_nets().filter(|&(b, _)| a < b) {
                    assert!(apart(a, b) > net_point.cover.min(other.cover), "{shape:?}");
                }
                if let Some(parent) = net_point.parent {
                    assert!(apart(a, parent) <= 2.0 * net_point.cover);
                    assert!(net_points[parent as usize].cover > net_point.cover);
                }
            }
        }
    }
}
