//! Merges members that are close together, compared with what they owe, so that they sweep as one.

use std::mem::take;

use crate::paths::owns;
use crate::space::vector::{larger, rounding, smaller};
use crate::space::{Cells, Id, Tree};
use crate::spanner::crowd::Member;

/// Merges members into clusters whose radius is at most `share` of the shortest chord that they
/// owe. A cluster's first site by coordinates sweeps for it, since it owns the most.
pub(super) fn merge<const D: usize>(
    tree: &Tree<D>,
    mut members: Vec<Member>,
    share: f64,
) -> Vec<Member> {
    let points = Vec::from_iter(members.iter().map(|member| tree.points()[member.site as usize]));
    let (mut cells, mut merged) = (Cells::default(), Vec::new());
    let mut open = vec![cells.add_root(&points, 0..points.len() as Id)];
    while let Some(cell) = open.pop() {
        let indices = cells.ids(cell).iter().map(|&index| index as usize);
        let first = |a: usize, b: usize| if owns(&points[a], &points[b]) { a } else { b };
        let Some(leader) = indices.clone().reduce(first) else { continue };
        let (site, parts) = (members[leader].site, indices.map(|index| &members[index]));
        let owed = parts.clone().map(|part| part.settled).fold(f64::INFINITY, smaller);
        let reach = |part: &Member| tree.distance(site, part.site) + part.radius;
        let radius = parts.clone().map(reach).fold(0.0, larger);
        if parts.len() == 1 {
            merged.push(take(&mut members[leader]));
        } else if radius <= share * owed {
            let others = parts.map(|part| 1 + part.others).sum::<usize>() - 1;
            let radius = radius + rounding::<D>() * owed;
            let settled = owed - radius;
            merged.push(Member { radius, others, settled, ..take(&mut members[leader]) });
        } else {
            open.extend(cells.split(&points, cell).into_iter().flatten());
        }
    }
    merged
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Shape, Surface};

    #[test]
    fn a_cluster_owes_every_pair_that_its_sites_did() {
        let points = Shape::Uniform.generate::<2>(500, 1);
        let tree = Tree::new(&points, 0..500, Surface::Flat);
        let single = |site: Id| Member::single(site, 1.0 + f64::from(site % 7) / 7.0);
        let clusters = merge(&tree, (0..500).map(single).collect(), 0.1);
        assert!(clusters.len() < 250);
        assert_eq!(clusters.iter().map(|cluster| 1 + cluster.others).sum::<usize>(), 500);
        for Member { site, settled, .. } in (0..500).map(single) {
            assert!(clusters.iter().any(|cluster| {
                let distance = tree.distance(cluster.site, site);
                tree.points()[cluster.site as usize] <= tree.points()[site as usize]
                    && distance <= cluster.radius
                    && cluster.settled + distance <= settled
            }));
        }
    }
}
