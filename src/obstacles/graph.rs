//! The construction: tangents, the paths between points among them, and the greedy spanner of those.

use super::free_space::{FreeSpace, Turning};
use super::predicates::Position;
use super::sectors::WindingSectors;
use super::select::{PathSelection, straighten};
use super::sweep::WitnessRule;
use super::tangents::NodeSweeps;
use super::taut::keep_taut;
use crate::Result;
use crate::control::Control;
use crate::geometry::{Copies, Id, Link};
use crate::graph::network::WeightedEdge;
use crate::graph::{Adjacency, Direction, emit};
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
    pub fn links(&self) -> Result<Vec<Link>> {
        let points = self.points.len();
        let nodes = self.points.len() + self.turnings.len();
        if points < 2 {
            return Ok(Vec::new());
        }
        // More of the stretch for the witnesses saves time, and leaves less for saving edges.
        let witness_stretch = self.stretch.sqrt().sqrt();
        let copies = Copies::find(&self.points.iter().map(|it| it.centre).collect::<Vec<_>>());
        let TangentSpanner { space, turnings, control, .. } = *self;
        let sweeps =
            NodeSweeps::new(space, turnings, self.points, &copies.originals, witness_stretch);
        let rule = sweeps.cheaper_rule(control)?;
        let mut links = sweeps.links(rule, control)?;
        drop(sweeps);
        let mut stretch = self.stretch / witness_stretch;
        if rule == WitnessRule::Points {
            let turning = |node: Id| {
                (node as usize)
                    .checked_sub(points)
                    .map_or(Turning::Through, |vertex| self.turnings[vertex])
            };
            let position = |node| &self.sectors(node).centre;
            keep_taut(&mut links, nodes, &self.space.boundary, turning, position);
        }
        let graph = Adjacency::of_edges(nodes, &self.weighted(&links), Direction::Both);
        let length = &|link| self.length(link);
        let sees =
            &|link: Link| self.space.sees(self.sectors(link.low), &self.sectors(link.high).centre);
        let selection =
            PathSelection { graph: &graph, points, stretch: witness_stretch, rule, length, sees };
        if let Some(selected) = selection.run(control)? {
            links.retain(|link| (link.high as usize) < points);
            links.extend(selected);
            if rule == WitnessRule::PointsAndCorners {
                stretch /= witness_stretch;
            }
        }
        drop(graph);
        links.extend(copies.chains());
        emit::sort_descending(&mut links);

        let edges = &self.weighted(&links);
        let greedy = GraphGreedy { nodes, edges, directed: false, stretch, control };
        let kept: Vec<_> =
            greedy.run(&mut |_| true)?.into_iter().map(|edge| links[edge as usize]).collect();
        Ok(straighten(nodes, points, &kept, sees))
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
