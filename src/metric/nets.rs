//! Nested nets, grown one point at a time.
//!
//! Each point has a *cover*, a power of two. The points whose cover is at least `r` are more than
//! `r` apart, so they are a net at that scale. A point's parent has a greater cover, and is within
//! twice the point's own. In doubling dimension `d` a point has `2^O(d)` children at each scale.

use rand::seq::SliceRandom;

use super::space::Space;
use crate::Result;
use crate::random::generator;
use crate::space::Id;

/// A point's place in the nets.
#[derive(Debug, Clone, Default)]
pub(super) struct Member {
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
    pub members: Vec<Member>,
    /// The distance from the new point to each point that its search has met.
    seen: Vec<f64>,
    stack: Vec<Id>,
}

impl Nets {
    /// Inserts the points in random order. A net point is then likely to lie where most points
    /// near it do, so that a deep cluster keeps one centre over many scales.
    pub fn new(space: &Space, seed: u64) -> Result<Self> {
        let mut ids = Vec::from_iter(0..space.len() as Id);
        ids.shuffle(&mut generator(seed));
        let members = vec![Member::default(); ids.len()];
        let mut nets =
            Nets { root: ids.pop(), members, seen: vec![0.0; space.len()], stack: vec![] };
        let Some(root) = nets.root else { return Ok(nets) };
        nets.members[root as usize].cover = f64::INFINITY;
        for id in ids {
            let parent = nets.nearest_cover(space, root, id);
            space.check()?;
            nets.attach(id, parent);
        }
        Ok(nets)
    }

    /// The nearest point that has `new` within its cover.
    ///
    /// With a cover below that distance, `new` keeps every net separated: a point too close to it
    /// in some net would cover it, and be nearer.
    fn nearest_cover(&mut self, space: &Space, root: Id, new: Id) -> Id {
        let Nets { members, seen, stack, .. } = self;
        let (mut nearest, mut least) = (root, space.distance(new, root));
        seen[root as usize] = least;
        stack.clear();
        stack.push(root);
        while let Some(id) = stack.pop().filter(|_| least > 0.0) {
            let (member, distance) = (&members[id as usize], seen[id as usize]);
            if distance > member.radius + least.min(member.cover / 2.0) {
                continue;
            }
            let waiting = stack.len();
            for &id in &member.children {
                let child = &members[id as usize];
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
            return self.members[parent as usize].copies.push(new);
        }
        self.members[parent as usize].children.push(new);
        let member = &mut self.members[new as usize];
        (member.parent, member.to_parent) = (Some(parent), distance);
        member.cover = power_of_two_below(distance);
        let mut id = new as usize;
        while let Some(parent) = self.members[id].parent.map(|parent| parent as usize) {
            self.members[id].reach = self.members[id].reach.max(self.seen[parent]);
            self.members[parent].radius = self.members[parent].radius.max(self.seen[parent]);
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
            let space = Space::new(&points, &Manhattan).unwrap();
            let members = Nets::new(&space, 2).unwrap().members;
            let in_nets = || (0..).zip(&members).filter(|(_, member)| member.cover > 0.0);
            for (a, member) in in_nets() {
                for (b, other) in in_nets().filter(|&(b, _)| a < b) {
                    assert!(space.distance(a, b) > member.cover.min(other.cover), "{shape:?}");
                }
                if let Some(parent) = member.parent {
                    assert!(space.distance(a, parent) <= 2.0 * member.cover);
                    assert!(members[parent as usize].cover > member.cover);
                }
            }
        }
    }
}
