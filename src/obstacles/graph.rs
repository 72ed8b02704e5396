//! The construction: tangents, the paths between points among them, and the greedy spanner of those.

use std::collections::VecDeque;

use super::boundary::Boundary;
use super::free_space::{FreeSpace, Turning};
use super::predicates::Position;
use super::sectors::{WindingSectors, order};
use super::select::{PathSelection, straighten};
use super::sweep::WitnessRule;
use super::tangents::NodeSweeps;
use crate::Result;
use crate::control::Control;
use crate::geometry::{Copies, Id, Link};
use crate::graph::network::WeightedEdge;
use crate::graph::{Adjacency, AdjacencyArray, Direction, emit};
use crate::networks::GraphGreedy;

/// Node `i` is point `i`, and node `points.len() + v` is vertex `v`.
pub(super) struct TangentSpanner<'a> {
    pub space: &'a FreeSpace,
    pub turnings: &'a [Turning],
    /// From where each point looks.
    pub points: &'a [WindingSectors],
    /// Where each point is, which on the globe may differ by the deviation of a side.
    pub positions: &'a [Position],
    pub stretch: f64,
    pub control: &'a Control,
}

impl TangentSpanner<'_> {
    /// The four steps of `docs/obstacles.md`. Each says which share of the stretch it has used.
    pub fn links(&self) -> Result<Vec<Link>> {
        if self.points.len() < 2 {
            return Ok(Vec::new());
        }
        // More of the stretch for the witnesses saves time, and leaves less for saving edges.
        let share = self.stretch.sqrt().sqrt();
        let centres: Vec<Position> = self.points.iter().map(|it| it.centre).collect();
        let copies = Copies::find(&centres);

        // Every two distinct points now have a path within `share` of their shortest.
        let (mut links, rule) = self.tangents(&copies.originals, share)?;
        let mut used = share;

        // With points as the only witnesses, selecting continues the same induction, and costs nothing more.
        if self.select(&mut links, rule, share)? && rule == WitnessRule::PointsAndCorners {
            used *= share;
        }
        links.extend(copies.chains());
        emit::sort_descending(&mut links);

        // Pruning takes what is left of the stretch, and straightening makes no path longer.
        debug_assert!(1.0 <= used && used <= self.stretch);
        let kept = self.prune(&links, self.stretch / used)?;
        Ok(straighten(self.node_count(), self.points.len(), &kept, |link| self.sees(link)))
    }

    /// The edges that sweeps from the distinct points and the corners find, and the rule that they followed.
    fn tangents(&self, originals: &[Id], stretch: f64) -> Result<(Vec<Link>, WitnessRule)> {
        let sweeps = NodeSweeps::new(self.space, self.turnings, self.points, originals, stretch);
        let rule = sweeps.cheaper_rule(self.control)?;
        let mut links = sweeps.links(rule, self.control)?;
        // A path by way of a witness need not be taut there, so this is sound only if no corner is one.
        if rule == WitnessRule::Points {
            let vertex = |node: Id| (node as usize).checked_sub(self.points.len());
            let turning = |node| vertex(node).map_or(Turning::Through, |it| self.turnings[it]);
            let position = |node| &self.sectors(node).centre;
            keep_taut(&mut links, self.node_count(), &self.space.boundary, turning, position);
        }
        Ok((links, rule))
    }

    /// Keeps only the links that paths between points need, and tells whether that was worth doing.
    fn select(&self, links: &mut Vec<Link>, rule: WitnessRule, stretch: f64) -> Result<bool> {
        let graph = &Adjacency::of_edges(self.node_count(), &self.weighted(links), Direction::Both);
        let points = self.points.len();
        let length = &|link| self.length(link);
        let sees = &|link| self.sees(link);
        let selection = PathSelection { graph, points, stretch, rule, length, sees };
        let Some(selected) = selection.run(self.control)? else { return Ok(false) };
        links.retain(|link| (link.high as usize) < points);
        links.extend(selected);
        Ok(true)
    }

    /// The greedy spanner of the links.
    fn prune(&self, links: &[Link], stretch: f64) -> Result<Vec<Link>> {
        let edges = &self.weighted(links);
        let nodes = self.node_count();
        let greedy = GraphGreedy { nodes, edges, directed: false, stretch, control: self.control };
        Ok(greedy.run(&mut |_| true)?.into_iter().map(|edge| links[edge as usize]).collect())
    }

    fn node_count(&self) -> usize {
        self.points.len() + self.turnings.len()
    }

    fn sees(&self, link: Link) -> bool {
        self.space.sees(self.sectors(link.low), &self.sectors(link.high).centre)
    }

    fn sectors(&self, node: Id) -> &WindingSectors {
        self.points
            .get(node as usize)
            .unwrap_or_else(|| &self.space.sectors[node as usize - self.points.len()])
    }

    pub fn length(&self, link: Link) -> f64 {
        let position = |node: Id| {
            self.positions.get(node as usize).unwrap_or_else(|| &self.sectors(node).centre)
        };
        self.space.surface().distance(position(link.low), position(link.high))
    }

    fn weighted(&self, links: &[Link]) -> Vec<WeightedEdge> {
        links
            .iter()
            .map(|&link| WeightedEdge { from: link.low, to: link.high, weight: self.length(link) })
            .collect()
    }
}

/// Drops edges until every one can be continued at each end that is a corner.
///
/// A shortest path between points is *taut*: at each corner it turns towards the obstacle, or goes straight
/// on. So it takes no edge that has no taut continuation, as those into a bay without points have not.
fn keep_taut<'a>(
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
