//! Dropping the tangents that no shortest path between points can take.
//!
//! Such a path is *taut*: at each corner it turns towards the obstacle, or goes straight on. So it takes no
//! edge that has no taut continuation, as those into a bay without points have not.

use std::collections::VecDeque;

use super::boundary::Boundary;
use super::free_space::Turning;
use super::predicates::Position;
use super::sectors::order;
use crate::geometry::{Id, Link};
use crate::graph::AdjacencyArray;

/// Drops edges until every one can be continued at each end that is a corner.
pub(super) fn keep_taut<'a>(
    links: &mut Vec<Link>,
    nodes: usize,
    boundary: &Boundary,
    turning: impl Fn(Id) -> Turning,
    position: impl Fn(Id) -> &'a Position,
) {
    let ends = links
        .iter()
        .zip(0_u32..)
        .flat_map(|(link, number)| [(link.low, number), (link.high, number)]);
    let mut lists = AdjacencyArray::new(nodes, ends);
    let other =
        |number: u32, node: Id| links[number as usize].low ^ links[number as usize].high ^ node;
    let mut queue = VecDeque::new();
    let mut is_queued = vec![false; nodes];
    for node in 0..nodes as Id {
        if let Turning::Around([first, _]) = turning(node) {
            let far = |number| position(other(number, node));
            lists[node].sort_unstable_by(|&a, &b| {
                order(boundary, position(node), boundary.point(first), [far(a), far(b)])
            });
            queue.push_back(node);
            is_queued[node as usize] = true;
        }
    }
    let mut is_kept = vec![true; links.len()];
    let mut left = Vec::new();
    while let Some(node) = queue.pop_front() {
        is_queued[node as usize] = false;
        left.clear();
        left.extend(lists[node].iter().copied().filter(|&number| is_kept[number as usize]));
        let (Some(&first), Some(&last)) = (left.first(), left.last()) else { continue };
        // Whether there is at least half a turn of free space from one edge to a later one.
        let is_taut = |earlier: u32, later: u32| {
            let [centre, a, b] = [node, other(earlier, node), other(later, node)].map(&position);
            let turn = boundary.surface.orient(centre, a, b);
            turn < 0 || (turn == 0 && !boundary.surface.is_ahead(centre, a, b))
        };
        let slack = &left[left.partition_point(|&number| is_taut(number, last))..];
        for &number in &slack[..slack.partition_point(|&number| !is_taut(first, number))] {
            is_kept[number as usize] = false;
            let end = other(number, node);
            if matches!(turning(end), Turning::Around(_))
                && !std::mem::replace(&mut is_queued[end as usize], true)
            {
                queue.push_back(end);
            }
        }
    }
    let mut is_kept = is_kept.into_iter();
    links.retain(|_| is_kept.next() == Some(true));
}
